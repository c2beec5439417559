namespace Perdure;

/// <summary>The sectors that cannot be read when a rebuild needs them, and what is done about them.</summary>
internal sealed record SectorErrors
{
    /// <summary>Unrecoverable errors for each bit read, as on a data sheet.</summary>
    public double? BitErrorRate { get; init; }

    /// <summary>In place of <see cref="BitErrorRate"/>: that a sector is unreadable, without scrubbing.</summary>
    public double? Probability { get; init; }

    /// <summary>Whether <see cref="Probability"/> is that of each write leaving its sector unreadable: Iliadis's P_w.</summary>
    public bool IsPerWrite { get; init; }

    /// <summary>With <see cref="IsPerWrite"/>: the share of the accesses that write, his r_w.</summary>
    public double? WriteFraction { get; init; }

    /// <summary>Errors a drive-year that arrive unseen and stay until a scrub. A burst counts as one.</summary>
    public double? LatentPerYear { get; init; }

    /// <summary>Sectors of stored data that are unreadable at the start. The drive's replacement has none.</summary>
    public int? Pending { get; init; }

    public DataSize? SectorSize { get; init; }

    /// <summary>Independent by default, unless there are <see cref="BurstLengths"/>.</summary>
    public ErrorPattern? Pattern { get; init; }

    /// <summary>The share of the bursts that are 1, 2, 3 and more sectors long.</summary>
    public IReadOnlyList<double> BurstLengths { get; init => field = ValueList.Of(value); } = [];

    public Scrub? Scrub { get; init; }

    public IntraDisk? IntraDisk { get; init; }

    public override string ToString() => Printed.Of(this);
}

internal enum ErrorPattern
{
    Independent,
    Bursty,
}

/// <summary>Reads every sector in the background, and mends those that cannot be read.</summary>
/// <param name="Period">The mean time between two checks of a sector.</param>
internal sealed record Scrub(Duration Period)
{
    /// <summary>Periodic by default.</summary>
    public ScrubSchedule? Schedule { get; init; }

    /// <summary>How often users read or write a given sector.</summary>
    public double? AccessesPerYear { get; init; }
}

internal enum ScrubSchedule
{
    Periodic,
    Random,
}

/// <summary>Parity sectors on the same drive as their data.</summary>
internal sealed record IntraDisk(IntraDiskScheme Scheme)
{
    /// <summary>Sectors to a segment, its parity included.</summary>
    public int? Segment { get; init; }

    /// <summary>Parity sectors to a segment.</summary>
    public int? Parity { get; init; }
}

internal enum IntraDiskScheme
{
    SingleParity,
    InterleavedParity,
    ReedSolomon,
}
