using Perdure.Analysis.Performance;
using Perdure.Analysis.Simultaneous;
using Perdure.Analysis.Summary;
using Perdure.Structure;
using static Perdure.Validation.Range;

namespace Perdure.Pipeline.Split;

/// <summary>The figures of a system with its levels apart that need no engine.</summary>
internal static class SplitFigures
{
    /// <summary>Its size, cost and fault tolerance, as a result that has no risk yet.</summary>
    public static Result Describe(LevelSplit split, Engine engine, Notes notes)
    {
        var (written, outer, inner) = (split.Written, split.Outer, split.Levels.Inner);
        var sets = SystemFigures.AddTo(new(written, engine), outer, pool: null);
        var dataShare = (double)inner.Data / inner.Width;
        var across = new Notes();
        ToleranceByLevel tolerance = [.. FaultTolerance.Of(outer, outer.Families, across)
            .Select(each => each.Level == Topology.DriveLevel ? each with { Count = written.Code!.Distance - 1 } : each)];
        LevelSplit.Tell(across, notes);
        return sets with
        {
            DriveCount = split.Hardware.Drives,
            Description = Description.OfLevels(split.Hardware, written),
            CodeName = written.Code!.ToString(),
            UsableCapacity = sets.UsableCapacity is { } usable ? DataSize.FromBytes(usable.Bytes * dataShare) : null,
            StoredUserBytes = sets.StoredUserBytes * dataShare,
            StorageEfficiency = sets.StorageEfficiency * dataShare * split.Inner.Scenario.Drive.Yield,
            Cost = Cost.Of(outer, notes),
            FaultTolerance = tolerance,
            FaultToleranceNow = tolerance,
            MissionAfr = split.Drive.Life is { } life ? MissionRate.Of(life, split.Drive.Age, written.MissionHours) : null,
            RepairBytesPerYear = sets.RepairBytesPerYear
                + RepairTraffic.PerYear(split.Inner, split.Inner.Families)
                    * outer.Hardware.Stored.Sum() / split.Inner.Hardware.Stored.Sum(),
            NetworkBytesPerBeatenSet = BeatenSet.NetworkBytes(written),
        };
    }

    /// <summary>The bytes that the repairs of beaten sets read and write in a year.</summary>
    public static double NetworkBytesPerYear(LevelSplit split, Beatings beaten) => split.Levels.Outer.Parity == 0 ? 0
        : split.Outer.Hardware.Stored.Sum() * BeatenSet.RestoredShare(split.Levels, beaten.Share.Mean)
            * (split.Levels.Outer.Data + 1)
            * beaten.Rate * Duration.HoursPerYear;

    /// <summary>
    /// Of the losses to beaten sets alone, blames the lack of a spare for those in which any of the sets had to wait.
    /// </summary>
    public static Result WithSpareCause(Result result, Beatings beaten)
    {
        var share = 1 - Math.Pow(1 - beaten.WithoutSpare, result.Scenario.Code!.Levels!.Outer.Distance);
        return share > 0
            ? result with { Causes = Divided(result.Causes), FirstLossCauses = Divided(result.FirstLossCauses) }
            : result;

        IReadOnlyDictionary<string, double> Divided(IReadOnlyDictionary<string, double> causes) =>
            causes.TryGetValue(Cause.Drives, out var drives)
                ? new Dictionary<string, double>(causes) { [Cause.Drives] = drives * (1 - share), [Cause.NoSpare] = drives * share }
                : causes;
    }

    /// <summary>Nodes and larger parts take whole sets, so the outer level answers for them.</summary>
    /// <exception cref="ScenarioException">Drives are asked for, or there are not so many such parts.</exception>
    public static AtOnceRisk? AtOnceOf(LevelSplit split, EvaluationOptions options, CancellationToken cancellation)
    {
        if (options.AtOnce is not var (level, count))
            return null;
        Require(
            level != Topology.DriveLevel && level != Words.Plural(Topology.DriveLevel),
            split.Written.SplitKey!,
            "With this the two levels are solved apart, so drives that fail together cannot be judged.",
            "Give --at-once nodes or a larger part.");
        return AtOnce.Of(split.Outer, level, count, options, cancellation);
    }

    /// <summary>
    /// With nothing down, a request costs the same however the stripes are spread, so the drives in use count as so many fixed
    /// arrays. This is one of them, with its part of the workload.
    /// </summary>
    public static (Scenario Array, double Count) AsArrays(Result described)
    {
        var written = described.Scenario;
        var levels = written.Code!.Levels!;
        var drive = written.Drive with { Failure = Part.NeverFails, Repair = Repair.None };
        var array = new Scenario(Code.TwoLevel(levels.Outer, levels.Inner), drive);
        var sets = described.DriveCount / levels.SetSize;
        var used = written.Placement.For(written.Code).EffectiveScheme == PlacementScheme.Clustered
            ? sets - sets % levels.Outer.Width
            : sets;
        var count = (double)used * levels.SetSize / array.Code!.Width;
        var workload = written.Workload is { } whole
            ? whole with { RequestsPerSecond = whole.RequestsPerSecond / count }
            : null;
        return (array with { Workload = workload }, count);
    }

    /// <summary>That of the healthy system. Null without a workload.</summary>
    public static PerformanceResult? Performance(Result described, SystemModel array, double count, Notes notes)
    {
        var own = new Notes();
        var one = PerformanceModel.For(
            array, described, new() { Metrics = Metrics.LossProbability }, own, CancellationToken.None);
        foreach (var assumption in own.Assumptions)
            notes.Assume(assumption);
        if (one is not { States: [var healthy, ..] })
            return null;
        var requests = described.Scenario.Workload!.RequestsPerSecond;
        var load = healthy.Load with { OnDrive = 1 / count * healthy.Load.OnDrive, MaxIops = count * healthy.Load.MaxIops };
        notes.Assume("With the levels solved apart, the IOPS are given only for the healthy system.");
        if (healthy.Queue.IsSaturated)
        {
            notes.Warn($"{Words.Number(requests)} requests a second saturate the drives even when healthy: "
                + $"they can serve {Words.Number(load.MaxIops)}.");
        }

        return new(requests, one.WriteFraction, [new(healthy.Mode, healthy.Level, healthy.Failed, load, healthy.Queue)]);
    }
}
