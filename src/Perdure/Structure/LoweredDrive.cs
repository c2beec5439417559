using Perdure.Distributions;

namespace Perdure.Structure;

/// <summary>One type of drive as the engines see it.</summary>
/// <param name="Written">The drive as its user wrote it. Constructing from it alone applies none of its effects.</param>
internal sealed record LoweredDrive(Drive Written)
{
    /// <summary>Under the workload.</summary>
    public Lifetime Failure { get; init; } = Written.Failure;

    /// <summary>
    /// The share of that hazard which is left to a sound drive by itself, where a fleet's correlation takes the rest.
    /// </summary>
    public double SoundShare { get; init; } = 1;

    /// <summary>The life of a sound drive by itself; null if it never fails.</summary>
    public Distribution? SoundLife => double.IsFinite(Failure.Hours.Mean) ? ScaledHazard.Of(Failure.Hours, SoundShare) : null;

    /// <summary>The same, but null too if every fault is predicted, so that none exposes data.</summary>
    public Distribution? ExposingLife => Prediction == 1 ? null : SoundLife;

    /// <summary>Under the workload.</summary>
    public Repair Repair { get; init; } = Written.Repair;

    /// <summary>The share of the capacity that intra-disk parity and spare space leave for stripes.</summary>
    public double Yield { get; init; } = 1;

    /// <summary>What its sector errors come to; null without any.</summary>
    public Unreadable? Unreadable { get; init; }

    /// <summary>The further bytes that a write passes over to update its intra-disk parity; 0 without any.</summary>
    public double BytesToParity { get; init; }

    public double? StoredBytes => Capacity?.Bytes * Yield * (Fill ?? 1);

    /// <summary>The time to move its data at its bandwidth; null unless it is rebuilt so.</summary>
    public double? HoursAtOwnBandwidth => StoredBytes / Repair.Bandwidth?.BytesPerHour;

    public DataSize? Capacity => Written.Capacity;

    public double? Fill => Written.Fill;

    public Duration? Age => Written.Age;

    public double? Coverage => Written.Coverage;

    public double? Prediction => Written.Prediction;

    public AccessTime Access => Written.Access;
}
