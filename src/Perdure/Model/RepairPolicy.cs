namespace Perdure;

/// <summary>How repairs that overlap proceed.</summary>
internal sealed record RepairPolicy
{
    /// <summary>Parallel by default.</summary>
    public Discipline? Discipline { get; init; }

    /// <summary>Time from a failure until its repair can start. None by default.</summary>
    public Duration? DetectionDelay { get; init; }

    /// <summary>In place of <see cref="DetectionDelay"/> for some parts, by level or by type of drive.</summary>
    public IReadOnlyDictionary<string, Duration> Delays { get; init => field = ValueMap.Of(value); } = ValueMap.Empty<Duration>();

    /// <summary>A stripe is left alone until at most so many symbols remain. By default each failure is repaired.</summary>
    public int? Threshold { get; init; }

    /// <summary>Caps the rebuild traffic in and out of each node.</summary>
    public Bandwidth? NodeBandwidth { get; init; }

    /// <summary>Caps the rebuild traffic between each rack and the others.</summary>
    public Bandwidth? RackBandwidth { get; init; }

    /// <summary>Which stripes a rebuild by bandwidth takes first. The most exposed by default.</summary>
    public RebuildOrder? Order { get; init; }

    /// <summary>The <see cref="Threshold"/> of one code. A pool that is too narrow for it is repaired at every failure.</summary>
    internal int ThresholdFor(Code code) => Math.Min(Threshold!.Value, code.Width - 1);

    /// <summary>The share of a drive's capacity up to which rebuilds may fill it. All of it by default.</summary>
    public double? FillLimit { get; init; }

    public override string ToString() => Printed.Of(this);
}

internal enum RebuildOrder
{
    /// <summary>The stripes with the least redundancy left.</summary>
    MostExposed,

    /// <summary>One sweep in stripe order, which starts again whenever a further rebuild joins it.</summary>
    Address,
}

internal enum Discipline
{
    /// <summary>Every repair runs on its own clock.</summary>
    Parallel,

    /// <summary>One at a time, oldest first.</summary>
    Serial,

    /// <summary>A failure in a healthy domain restarts every repair under way, and all end together after the longest.</summary>
    Restart,
}
