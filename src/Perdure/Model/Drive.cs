namespace Perdure;

/// <summary>One type of drive: how it fails, how it is repaired and what it holds.</summary>
public sealed record Drive
{
    /// <summary>A drive that fails and is repaired like this.</summary>
    public Drive(Lifetime failure, Repair repair)
    {
        Failure = Arguments.NotNull(failure);
        Repair = Arguments.NotNull(repair);
    }

    /// <summary>For a reader that fills in both.</summary>
    internal Drive()
    {
    }

    /// <summary>Time to failure of a new drive.</summary>
    public Lifetime Failure { get; init => field = Arguments.NotNull(value); } = null!;

    /// <summary>How a failed drive's data comes back. Its replacement is new.</summary>
    public Repair Repair { get; init => field = Arguments.NotNull(value); } = null!;

    /// <summary>Raw capacity. Without one, results give shares of the data but no bytes.</summary>
    public DataSize? Capacity { get; init; }

    /// <summary>The share of the capacity in use, above 0 and at most 1. All of it if null.</summary>
    public double? Fill { get; init; }

    /// <summary>How long the drives have already run at the start. New by default.</summary>
    internal Duration? Age { get; init; }

    /// <summary>The share of faults that the array survives; any other fault loses the group's data at once. 1 by default.</summary>
    internal double? Coverage { get; init; }

    /// <summary>The share of faults seen early enough to copy the drive, so that nothing is exposed. 0 by default.</summary>
    internal double? Prediction { get; init; }

    /// <summary>
    /// The type whose failures its replacement has: a key of <see cref="Scenario.DriveTypes"/>, or
    /// <see cref="Topology.DriveLevel"/> for the plain drive. Its own by default.
    /// </summary>
    internal string? ReplacedBy { get; init; }

    /// <summary>How long one access takes, for the performance model.</summary>
    internal AccessTime Access { get; init; } = new();

    /// <summary>None by default.</summary>
    internal SectorErrors? SectorErrors { get; init; }

    internal double? FilledBytes => Capacity?.Bytes * (Fill ?? 1);

    /// <summary>Every setting that is given, those that only a scenario file can give included.</summary>
    public override string ToString() => Printed.Of(this);

    /// <summary>This type of drive once the plain one has changed. It follows in all that the two had in common.</summary>
    internal Drive Following(Drive before, Drive after)
    {
        T Follow<T>(Func<Drive, T> setting) => setting(Equals(setting(this), setting(before)) ? after : this);

        return new(Follow(drive => drive.Failure), Follow(drive => drive.Repair))
        {
            Capacity = Follow(drive => drive.Capacity),
            Fill = Follow(drive => drive.Fill),
            Age = Follow(drive => drive.Age),
            Coverage = Follow(drive => drive.Coverage),
            Prediction = Follow(drive => drive.Prediction),
            ReplacedBy = Follow(drive => drive.ReplacedBy),
            Access = Follow(drive => drive.Access),
            SectorErrors = Follow(drive => drive.SectorErrors),
        };
    }
}
