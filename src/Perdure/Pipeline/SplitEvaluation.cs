using Perdure.Analysis.Summary;
using Perdure.Numerics;
using Perdure.Structure;
using static Perdure.Validation.Range;

namespace Perdure.Pipeline;

/// <summary>Solves a two-level code one level after the other. See docs/estimator.md.</summary>
internal sealed class SplitEvaluation
{
    private const double TimeOfInner = 0.6;

    // The largest share of the risk that further failures in beaten sets may add, for the first order still to tell it.
    private const double MostLeftOut = 0.5;

    // Overlaps that lose nothing are counted from the first one, which gives their rate only while they are not common.
    private const double MostOverlaps = 0.5;

    private readonly Notes notes = new();
    private readonly LevelSplit split;
    private readonly TwoLevels levels;
    private readonly EvaluationOptions options;
    private readonly CancellationToken cancellation;
    private readonly TimeBudget budget;

    /// <exception cref="ScenarioException">The scenario is invalid, or a key or an option cannot be honoured.</exception>
    public SplitEvaluation(Scenario scenario, EvaluationOptions options, CancellationToken cancellation)
    {
        budget = new(options.MaxTime);
        split = new(scenario, options.Seed, notes);
        levels = split.Levels;
        this.options = options;
        this.cancellation = cancellation;
        Require(
            options.Engine is Engine.Auto or Engine.Simulation,
            scenario.SplitKey!,
            "With this the two levels are solved apart, which neither the exact nor the plain engine does.",
            "Use the simulation engine.");
        Require(options.AtOnce is null, scenario.SplitKey!, "With this, parts that fail together cannot be judged.", "Leave out --at-once.");
    }

    private bool CountsSharedStripes => !levels.IsRepairedWhole && !split.HasPartFailures;

    // The highest power in which the lost share enters a figure: by the length of each earlier repair, and by the stripes.
    private int PowerOfShare => (levels.NetworkRepair is NetworkRepair.Lost or NetworkRepair.Minimum ? levels.Outer.Parity : 0)
        + (!CountsSharedStripes ? 0 : levels.IsInnerDeclustered ? levels.Outer.Distance : 1);

    public Result Run()
    {
        Assumptions.State(split.Inner, notes);
        var inner = SolveInner();
        var lost = levels.IsRepairedWhole ? new([(1, 1)]) : ShareLaw.OfLosses(inner);
        if (inner.MttdlHours is not { Value: > 0 and < double.PositiveInfinity } beaten || lost is null)
        {
            notes.Warn("How often an inner set is beaten could not be estimated, so no risk is given.");
            var unsolved = new Result(split.Written, Engine.Simulation) { Converged = false, LacksTime = inner.LacksTime };
            return Described(unsolved, inner);
        }

        CheckFurtherFailures(inner);
        WarnOfFewStripes(lost.Mean);
        var model = split.Outer(beaten.Value, lost.Mean);
        var outer = SolveOuter(model);
        StateMethod(model, outer, beaten.Value);
        var error = double.Hypot(
            levels.Outer.Distance * LogError(beaten),
            PowerOfShare > 0 && inner.FractionLostPerEvent is { } share ? PowerOfShare * LogError(share) : 0);
        var result = Risk(CountsSharedStripes ? WithSharedStripes(outer, model, lost) : outer, error) with
        {
            Work = inner.Work + outer.Work,
            Converged = inner.Converged && outer.Converged,
            LacksTime = inner.LacksTime || outer.LacksTime,
            Doubts = [.. inner.Doubts.Select(doubt => new Doubt(doubt.Kind, doubt.Reason)), .. outer.Doubts],
        };
        Assumptions.Qualify(result, notes);
        Assumptions.WarnOfOmissions(model, notes);
        return Described(WithSize(result, outer, model, inner, BeatenSet.RestoredShare(levels, lost.Mean) / beaten.Value), inner);
    }

    private static double LogError(Estimate estimate) => Math.Log(estimate.High / estimate.Low) / 2;

    // The two levels' errors are independent, and add in squares on the log scale.
    private static Estimate Widened(Estimate estimate, double error, double most = double.PositiveInfinity)
    {
        var (value, low, high) = estimate;
        var upper = value > 0 ? value * Math.Exp(double.Hypot(Math.Log(high / value), error)) : high > 0 ? high * Math.Exp(error) : 0;
        var lower = low > 0 ? value * Math.Exp(-double.Hypot(Math.Log(value / low), error)) : 0;
        return new(value, lower, double.IsFinite(upper) ? Math.Min(upper, most) : upper);
    }

    // For one of the two levels, whose error counts in this power. It has no more patience for being finer.
    private EvaluationOptions Finer(double power)
    {
        var finer = options.Coarser(1 / (Math.Sqrt(2) * power));
        return finer with
        {
            Engine = Engine.Auto,
            Progress = null,
            Patience = options.Patience.WhateverTheRisk() with { SettlesFor = finer.RequiredPrecision },
        };
    }

    private Result SolveInner()
    {
        var own = Finer(double.Hypot(levels.Outer.Distance, PowerOfShare)) with
        {
            Metrics = levels.IsRepairedWhole ? Metrics.Mttdl : Metrics.All,
            FurtherRuns = false,
            SeeksCauses = false,
            SeeksMissionAmounts = false,
        };
        var result = new Solver(split.Inner, own, cancellation).Run(null, budget.Share(TimeOfInner), new());
        foreach (var warning in result.Warnings)
            notes.Warn(result.Doubts.Any(doubt => doubt.Reason == warning) ? warning : "Inner code: " + warning);
        Misreadings.Warn(split.Inner, result, notes);
        return result;
    }

    private Result SolveOuter(SystemModel model)
    {
        var own = Finer(power: 1) with
        {
            Metrics = CountsSharedStripes ? options.Metrics | Metrics.LossProbability : options.Metrics,
            SeeksMissionAmounts = options.SeeksMissionAmounts || CountsSharedStripes,
        };
        var across = new Notes();
        var result = new Solver(model, own, cancellation).Solve(null, budget, across);
        LevelSplit.Tell(across, notes);
        return result;
    }

    // A whole repair leaves the set as new. After any other it is still rebuilding, and a further failure beats it again.
    private void CheckFurtherFailures(Result inner)
    {
        if (levels.IsRepairedWhole)
            return;
        var drive = split.Inner.Behaviours[0];
        var inOneSet = (levels.SetSize - levels.Inner.Distance) * (1 - drive.Prediction) * inner.RebuildHours / drive.Life!.Mean;

        // That raises both the rate and the mean lost share, each of which counts in its power.
        var leftOut = (levels.Outer.Distance + PowerOfShare) * inOneSet ?? 0;
        Require(
            leftOut <= MostLeftOut,
            "code.network_repair",
            $"Drives fail too often for this: further failures in a beaten set could add {Words.Percent(leftOut, 2)} to the risk, "
                + $"and the method holds up to {Words.Percent(MostLeftOut)}.",
            "Use a whole network repair.");
        if (leftOut > options.RequiredPrecision)
            notes.Warn($"Further failures in a beaten set are left out, which understates the risk by up to about {Words.Percent(leftOut, 2)}.");
    }

    // Among n stripes, the chance spread of their number adds up to 1 / n to the time for which an earlier set exposes one.
    // So does a stripe being safe only at the end of its turn.
    private void WarnOfFewStripes(double lostShare)
    {
        if (levels.NetworkRepair is not (NetworkRepair.Lost or NetworkRepair.Minimum))
            return;
        var stripes = lostShare * split.Inner.Hardware.Stored.Sum() / split.InnerStripeBytes;
        var leftOut = Math.Pow(1 + 2 / Math.Max(stripes, 2), levels.Outer.Parity) - 1;
        if (leftOut > options.RequiredPrecision)
        {
            notes.Warn($"A beaten set loses only about {Words.Count((long)Math.Max(Math.Round(stripes), 1), "stripe")}. Their repair is taken "
                + $"as a smooth flow, which understates the risk by up to about {Words.Percent(leftOut, 2)}.");
        }
    }

    private void StateMethod(SystemModel model, Result outer, double hoursToBeat)
    {
        var restored = levels.NetworkRepair switch
        {
            NetworkRepair.Failed => "its failed drives are",
            NetworkRepair.Lost => "its lost stripes are",
            NetworkRepair.Minimum => "one symbol of each lost stripe is",
            _ => "all its drives are",
        };
        var time = outer.RebuildHours is { } hours ? $" in {Words.Time(hours)} on average" : "";
        notes.Assume($"The two levels are solved apart. An inner set is beaten once in {Words.Time(hoursToBeat)}, "
            + $"and {restored} then restored across the network{time}.");
        if (!levels.IsRepairedWhole && split.HasPartFailures)
            notes.Assume("Since larger parts fail too, a beaten set counts as having lost all its stripes, which overstates its part of the risk.");
        if (model.Families[0].IsDeclustered && !model.HasCapacity)
            notes.Assume("Without a capacity, every allowed choice of inner sets holds a stripe of the outer code.");
    }

    private Result WithSharedStripes(Result outer, SystemModel model, ShareLaw lost)
    {
        if (ShareLaw.OfLosses(outer) is not { } found)
        {
            notes.Warn("The stripes that beaten sets share could not be estimated, so each counts as having lost all, which overstates the risk.");
            return outer;
        }

        var set = model.Behaviours[0];
        var repairHours = set.Repair?.Mean ?? Math.Max((outer.RebuildHours ?? 0) - set.Delay, double.Epsilon);
        var stripes = model.Families[0].Sizes.Sum() / split.InnerStripeBytes;
        var (chance, size) = new BeatenOverlap(levels, lost, set.Delay, repairHours).Of(found, stripes);
        Require(
            chance > 1 - options.Precision || outer.LossProbability!.Value.Value <= MostOverlaps,
            "code.network_repair",
            "Inner sets are beaten together too often for the method, which needs that to be rare.",
            "Use a shorter mission, or a whole network repair.");
        var bySize = size.Mean / found.Mean;
        var hazard = chance * outer.SizeClasses.Sum(each => each.Hazard);
        return outer with
        {
            LossProbability = outer.LossProbability?.Map(Thinned),
            LossCurve = [.. outer.LossCurve.Select(point => point with { LossProbability = point.LossProbability.Map(Thinned) })],
            MttdlHours = outer.MttdlHours?.Map(hours => hours / chance),
            TimeQuantiles = [.. outer.TimeQuantiles.Select(time => time with { Hours = time.Hours.Map(hours => hours / chance) })],
            Eafdl = outer.Eafdl?.Map(share => share * chance * bySize),
            FractionLostInMission = outer.FractionLostInMission?.Map(share => share * chance * bySize),
            FractionLostPerEvent = outer.FractionLostPerEvent?.Map(share => share * bySize),
            FractionLostOutright = size.Mean,
            SizeClasses = [.. size.Points.Select(point => new SizeClass(point.Share, hazard * point.Chance, IsOutright: true))],
            LossQuantiles = [.. outer.LossQuantiles.Select(each => each with { Fraction = size.Quantile(each.Level) })],
        };

        double Thinned(double probability) => probability >= 1 ? probability : -Precise.ExpM1(chance * Precise.Log1P(-probability));
    }

    // Only what is named here is taken from the outer level, where anything said of drives is of sets.
    private Result Risk(Result outer, double error)
    {
        var probability = options.Metrics.HasFlag(Metrics.LossProbability) ? Wide(outer.LossProbability, most: 1) : null;
        return new(split.Written, Engine.Simulation)
        {
            LossProbability = probability,
            OutrightLossProbability = probability,
            LossCurve = probability is null
                ? []
                : [.. outer.LossCurve.Select(point => point with { LossProbability = Widened(point.LossProbability, error, most: 1) })],
            MttdlHours = Wide(outer.MttdlHours),
            TimeQuantiles = [.. outer.TimeQuantiles.Select(time => time with { Hours = Widened(time.Hours, error) })],
            Eafdl = Wide(outer.Eafdl),
            FractionLostInMission = Wide(outer.FractionLostInMission, most: 1),
            FractionLostPerEvent = CountsSharedStripes ? Wide(outer.FractionLostPerEvent, most: 1) : outer.FractionLostPerEvent,
            FractionLostOutright = outer.FractionLostOutright,
            SizeClasses = outer.SizeClasses,
            LossQuantiles = outer.LossQuantiles,
            Causes = outer.Causes,
            FirstLossCauses = outer.FirstLossCauses,
        };

        Estimate? Wide(Estimate? estimate, double most = double.PositiveInfinity) => estimate is { } known ? Widened(known, error, most) : null;
    }

    private Result WithSize(Result result, Result outer, SystemModel model, Result inner, double restoredPerHour)
    {
        var dataShare = (double)levels.Inner.Data / levels.Inner.Width;
        var drives = new Tolerance(Topology.DriveLevel, split.Written.Code!.Distance - 1);
        ToleranceByLevel tolerance = [.. outer.FaultTolerance.Select(each => each.Level == drives.Level ? drives : each)];

        // The outer level counts all the bytes of a beaten set.
        var stored = model.Hardware.Stored.Sum();
        var notRestored = levels.Outer.Parity == 0 ? 0
            : stored * (levels.Outer.Data + 1) * Duration.HoursPerYear * (1 / inner.MttdlHours!.Value.Value - restoredPerHour);
        var withinSets = RepairTraffic.PerYear(split.Inner, split.Inner.Families) * stored / split.Inner.Hardware.Stored.Sum();
        return result with
        {
            UsableCapacity = outer.UsableCapacity is { } usable ? DataSize.FromBytes(usable.Bytes * dataShare) : null,
            StoredUserBytes = outer.StoredUserBytes * dataShare,
            StorageEfficiency = outer.StorageEfficiency * dataShare,
            Cost = Cost.Of(model, notes),
            FaultTolerance = tolerance,
            FaultToleranceNow = tolerance,
            DomainName = outer.DomainName,
            RepairBytesPerYear = withinSets + outer.RepairBytesPerYear - notRestored,
        };
    }

    private Result Described(Result result, Result inner) => result with
    {
        Seed = options.Seed,
        Description = Description.OfLevels(split.Hardware, split.Written),
        CodeName = split.Written.Code!.ToString(),
        DriveCount = split.Hardware.Drives,
        MissionAfr = MissionRate.Of(split.Inner, [.. split.Inner.Families]),
        RebuildHours = levels.Inner.Parity > 0 ? inner.RebuildHours : null,
        NetworkBytesPerBeatenSet = BeatenSet.NetworkBytes(split.Written),
        Assumptions = notes.Assumptions,
        Warnings = notes.Warnings,
    };
}
