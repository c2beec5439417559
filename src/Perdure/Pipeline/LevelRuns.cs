using Perdure.Pipeline.Split;
using Perdure.Structure;

namespace Perdure.Pipeline;

/// <summary>Runs the engines on the levels of a two-level code, each as finely as its error counts.</summary>
internal sealed class LevelRuns(
    LevelSplit split, EvaluationOptions options, TimeBudget budget, Notes notes, CancellationToken cancellation)
{
    // Shares of the time that is left.
    private const double TimeOfInner = 0.5;
    private const double TimeOfLesser = 0.4;

    private readonly TwoLevels levels = split.Levels;
    private readonly List<Result> runs = [];

    // The highest power in which the lost share enters a figure: by the lengths of earlier repairs, and by the stripes in common.
    private int PowerOfShare
    {
        get
        {
            if (levels.IsRepairedWhole)
                return split.Inner.Features.Has(Features.SectorErrors) ? 1 : 0;
            var lengths = levels.NetworkRepair == NetworkRepair.Failed ? 0 : levels.Outer.Parity;
            return lengths + (levels.IsInnerDeclustered ? levels.Outer.Distance : 1);
        }
    }

    /// <summary>
    /// Null if the engine gave no figure. A rough run shows how much its errors count, and so how fine it must be.
    /// </summary>
    public Beatings? Beaten()
    {
        const double RoughPower = 2;

        var set = split.SteadySet();
        var result = SolveSet(set, RoughPower * options.Precision / options.RequiredPrecision, TimeOfInner);
        if (Beatings.Of(result, needsShare: PowerOfShare > 0) is { } rough && result.Converged)
        {
            var error = ShareOfSets(rough)
                * double.Hypot(levels.Outer.Distance * rough.RateError, PowerOfShare * rough.ShareError);
            if (error > Finer(power: 1).Precision)
                result = Better(result, SolveSet(set, error / Math.Max(rough.RateError, rough.ShareError), TimeOfInner));
        }

        Misreadings.Warn(split.Inner, result, notes);
        return Kept(result);

        // A finer run that was stopped early may be the rougher.
        static Result Better(Result rough, Result fine) => fine.MttdlHours?.RelativeError <= rough.MttdlHours?.RelativeError
            ? fine with { Work = rough.Work + fine.Work }
            : rough with { Converged = fine.Converged, LacksTime = fine.LacksTime, Warnings = fine.Warnings };
    }

    /// <summary>
    /// A generous guess at the share of the risk that involves a beaten set. It only decides where precision is spent.
    /// </summary>
    public double ShareOfSets(Beatings beaten)
    {
        const double Margin = 30;

        var outer = split.Outer;
        var ofParts = outer.BehaviourOf.Where(number => number >= 0)
            .Sum(number => 1 / outer.Behaviours[number].Life?.Mean ?? 0);
        return Math.Min(Margin * levels.Outer.Distance * beaten.Rate * outer.Hardware.Drives / ofParts, 1);
    }

    /// <summary>How often some stripes of a set lose their last parity.</summary>
    public Beatings? Exposed()
    {
        var (code, drive) = (levels.Inner, split.Drive);
        return code.Parity == 1
            ? new(levels.SetSize * (1 - drive.Prediction) / drive.Life!.Mean, new([((double)code.Width / levels.SetSize, 1)]))
            : Kept(SolveSet(split.WeakerSet(), power: 2, TimeOfLesser))?.WithFurther(
                split, code.Parity - 1, areMadeWhole: false);
    }

    /// <summary>For one run, whose error counts in this power. It has no more patience for being finer.</summary>
    public EvaluationOptions Finer(double power)
    {
        var finer = options.Coarser(1 / (Math.Sqrt(2) * power));
        return finer with
        {
            Engine = options.Engine == Engine.Plain ? Engine.Plain : Engine.Auto,
            Progress = null,
            FurtherRuns = false,
            AtOnce = null,
            Patience = options.Patience.WhateverTheRisk() with { SettlesFor = finer.RequiredPrecision },
        };
    }

    public Result SolveOuter(SystemModel model, double power, Metrics metrics, bool isLast, bool seeksCauses = true)
    {
        var own = Finer(power) with { Metrics = metrics, SeeksCauses = seeksCauses && options.SeeksCauses };
        var across = new Notes();
        var result = new Solver(model, own, cancellation).Solve(null, budget.Share(isLast ? 1 : TimeOfLesser), across);
        LevelSplit.Tell(across, notes);
        runs.Add(result);
        return result;
    }

    /// <summary>Adds the work of the runs so far, and what they left in doubt.</summary>
    public Result AddTo(Result result) => result with
    {
        Work = runs.Sum(run => run.Work),
        Converged = result.Converged && runs.TrueForAll(run => run.Converged),
        LacksTime = runs.Exists(run => run.LacksTime),
        Doubts = [.. runs.SelectMany(run => run.Doubts).Concat(result.Doubts).Distinct()],
    };

    private Result SolveSet(SystemModel set, double power, double timeShare)
    {
        var own = Finer(power) with
        {
            Metrics = PowerOfShare > 0
            ? Metrics.All
            : Metrics.Mttdl,
            SeeksCauses = false,
            SeeksMissionAmounts = false
        };
        return new Solver(set, own, cancellation).Run(null, budget.Share(timeShare), new());
    }

    // Counts a run of an inner set among those that the answer rests on.
    private Beatings? Kept(Result result)
    {
        foreach (var warning in result.Warnings)
            notes.Warn(result.Doubts.Any(doubt => doubt.Reason == warning) ? warning : "Inner code: " + warning);
        runs.Add(result with { Doubts = [.. result.Doubts.Select(doubt => new Doubt(doubt.Kind, doubt.Reason))] });
        return Beatings.Of(result, needsShare: PowerOfShare > 0);
    }
}
