using Perdure.Analysis.Performance;
using Perdure.Analysis.Summary;
using Perdure.Pipeline.Copies;
using Perdure.Pipeline.Split;
using Perdure.Structure;
using static Perdure.Validation.Range;

namespace Perdure.Pipeline;

/// <summary>Solves a two-level code one level after the other. See docs/estimator.md.</summary>
internal sealed class SplitEvaluation
{
    // Shares of the time that is left.
    private const double TimeOfInner = 0.5;
    private const double TimeOfLesser = 0.4;

    // Fewer lives than this before a loss, and the MTTDL owes much to the first drives' ages.
    private const double LivesToSettle = 10;

    private readonly Notes notes = new();
    private readonly List<Result> runs = [];
    private readonly LevelSplit split;
    private readonly TwoLevels levels;
    private readonly EvaluationOptions options;
    private readonly CancellationToken cancellation;
    private readonly TimeBudget budget;

    /// <exception cref="ScenarioException">The scenario is invalid, or a key or an option cannot be honoured.</exception>
    public SplitEvaluation(Scenario scenario, EvaluationOptions options, CancellationToken cancellation)
    {
        budget = new(options.MaxTime);
        split = new(scenario, options.Seed, ModelBuilder.Build, notes);
        levels = split.Levels;
        this.options = options;
        this.cancellation = cancellation;
        Require(
            options.Engine != Engine.Exact,
            scenario.SplitKey!,
            "With this the two levels are solved apart, which is not exact.",
            "Use the simulation engine.");
    }

    private bool HasErrors => split.Inner.Features.Has(Features.SectorErrors);

    private bool Ages => split.Inner.Features.Has(Features.Ageing);

    // Then a beaten set is just a drive of the outer level.
    private bool AreSetsDrives => levels.IsRepairedWhole && !Ages;

    // The highest power in which the lost share enters a figure: by the length of an earlier repair, and by the stripes in common.
    private int PowerOfShare => levels.IsRepairedWhole ? HasErrors ? 1 : 0
        : (levels.NetworkRepair == NetworkRepair.Failed ? 0 : levels.Outer.Parity) + (levels.IsInnerDeclustered ? levels.Outer.Distance : 1);

    /// <summary>The size and the fault tolerance of such a system. Working them out finds every fault of the scenario.</summary>
    /// <exception cref="ScenarioException">The scenario is invalid.</exception>
    public static Result Describe(Scenario scenario, long seed) =>
        SplitFigures.Describe(new(scenario, seed, ModelBuilder.Build, new()), Engine.Simulation, new());

    /// <summary>Its drives each stand for an inner set.</summary>
    public static SystemModel OuterLevel(Scenario scenario, long seed) => new LevelSplit(scenario, seed, ModelBuilder.Build, new()).Outer;

    /// <summary>The most requests a second that the healthy system of this result can serve.</summary>
    public static double HealthyIops(Result result)
    {
        var (array, arrays) = SplitFigures.AsArrays(result);
        return arrays * PerformanceModel.HealthyIops(ModelBuilder.Build(array, result.Seed, new()), result.Seed);
    }

    public Result Run()
    {
        Assumptions.State(split.Inner, notes);
        var result = SplitFigures.Describe(split, options.Engine == Engine.Plain ? Engine.Plain : Engine.Simulation, notes) with
        {
            Seed = options.Seed,
            AtOnce = SplitFigures.AtOnceOf(split, options, cancellation),
        };
        if (WithRisk(result) is { } solved)
        {
            result = ThreatFigures.AddTo(solved, options);
            result = result with { TimeQuantiles = TimeToLoss.Quantiles(Ages ? split.Inner : split.Outer, result) };
        }
        else
        {
            notes.Warn("One of the two levels could not be estimated, so no risk is given.");
            result = result with { Converged = false };
        }

        Assumptions.Qualify(result, notes);
        Assumptions.WarnOfOmissions(split.Outer, notes, split.Inner);
        var (array, arrays) = SplitFigures.AsArrays(result);
        return result with
        {
            Performance = options.SkipsPerformance || array.Workload is null
                ? null
                : SplitFigures.Performance(result, ModelBuilder.Build(array, options.Seed, new()), arrays, notes),
            Work = runs.Sum(run => run.Work),
            Converged = result.Converged && runs.TrueForAll(run => run.Converged),
            LacksTime = runs.Exists(run => run.LacksTime),
            Doubts = [.. runs.SelectMany(run => run.Doubts).Concat(result.Doubts).Distinct()],
            Assumptions = notes.Assumptions,
            Warnings = notes.Warnings,
        };
    }

    // Null if a level gave no figure.
    private Result? WithRisk(Result described)
    {
        if (SolveSet(split.SteadySet(), double.Hypot(levels.Outer.Distance, PowerOfShare), TimeOfInner) is not { } beaten)
            return null;
        Misreadings.Warn(split.Inner, runs[^1], notes);
        if (!levels.IsRepairedWhole)
            beaten = beaten.WithFurther(split, levels.Inner.Parity, areMadeWhole: levels.NetworkRepair != NetworkRepair.Minimum);
        described = described with
        {
            RebuildHours = levels.Inner.Parity > 0 ? beaten.RebuildHours : null,
            RepairBytesPerYear = described.RepairBytesPerYear + SplitFigures.NetworkBytesPerYear(split, beaten),
        };

        var needsOverlaps = !AreSetsDrives || HasErrors;
        var found = AddedLosses.None(described);
        if (AreSetsDrives || split.Outer.Features.Has(Features.PartFailures))
        {
            var model = AreSetsDrives ? split.WithSets(beaten.Rate) : split.Outer;
            var metrics = needsOverlaps && options.Metrics.HasFlag(Metrics.Eafdl) ? Metrics.All : options.Metrics;
            var outer = SolveOuter(model, Finer(power: 1) with { Metrics = metrics }, needsOverlaps ? TimeOfLesser : 1);
            found = described.WithRiskOf(outer, AreSetsDrives ? levels.Outer.Distance * beaten.RateError : 0);
        }

        if (!needsOverlaps)
            StateMethod(beaten, runs[^1]);
        return (needsOverlaps ? WithOverlaps(found, beaten) : found) is { } all ? SplitFigures.WithSpareCause(all, beaten) : null;
    }

    private Result? WithOverlaps(Result found, Beatings beaten)
    {
        var exposed = HasErrors ? Exposed() : null;
        var model = split.SetsAlone(beaten.Rate, BeatenSet.RestoredShare(levels, beaten.Share.Mean));
        var alone = SolveOuter(model, Finer(power: 1.5) with { Metrics = Metrics.Mttdl, SeeksCauses = false }, timeShare: 1);
        if (alone.MttdlHours is not { Value: > 0 and < double.PositiveInfinity } || (HasErrors && exposed is null))
            return null;
        StateMethod(beaten, alone);
        var risk = new OverlapRisk(split, beaten, exposed, model, alone, Finer(power: 3));
        var result = risk.AddTo(found, countsSets: !AreSetsDrives, options, notes);
        if (!Ages || !(result.MttdlHours?.Value < LivesToSettle * split.Drive.Life!.Mean))
            return result;
        const string Rough = "The MTTDL and the EAFDL take the drives to fail at their long-run rate, but a loss comes within a few lives.";
        notes.Warn(Rough);
        return result with { Doubts = [new(DoubtKind.Model, Rough, Metrics.Mttdl | Metrics.Eafdl)] };
    }

    // How often some stripes of a set lose their last parity.
    private Beatings? Exposed()
    {
        var (code, drive) = (levels.Inner, split.Drive);
        return code.Parity == 1
            ? new(levels.SetSize * (1 - drive.Prediction) / drive.Life!.Mean, new([((double)code.Width / levels.SetSize, 1)]))
            : SolveSet(split.WeakerSet(), power: 2, TimeOfLesser)?.WithFurther(split, code.Parity - 1, areMadeWhole: false);
    }

    // For one run, whose error counts in this power. It has no more patience for being finer.
    private EvaluationOptions Finer(double power)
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

    private Beatings? SolveSet(SystemModel set, double power, double timeShare)
    {
        var own = Finer(power) with { Metrics = PowerOfShare > 0 ? Metrics.All : Metrics.Mttdl, SeeksCauses = false, SeeksMissionAmounts = false };
        var result = new Solver(set, own, cancellation).Run(null, budget.Share(timeShare), new());
        foreach (var warning in result.Warnings)
            notes.Warn(result.Doubts.Any(doubt => doubt.Reason == warning) ? warning : "Inner code: " + warning);
        runs.Add(result with { Doubts = [.. result.Doubts.Select(doubt => new Doubt(doubt.Kind, doubt.Reason))] });
        return Beatings.Of(result, needsShare: PowerOfShare > 0);
    }

    private Result SolveOuter(SystemModel model, EvaluationOptions own, double timeShare)
    {
        var across = new Notes();
        var result = new Solver(model, own, cancellation).Solve(null, budget.Share(timeShare), across);
        LevelSplit.Tell(across, notes);
        runs.Add(result);
        return result;
    }

    private void StateMethod(Beatings beaten, Result outer)
    {
        var restored = levels.NetworkRepair switch
        {
            NetworkRepair.Failed => "its failed drives are",
            NetworkRepair.Lost => "its lost stripes are",
            NetworkRepair.Minimum => "one symbol of each lost stripe is",
            _ => "all its drives are",
        };
        var time = outer.RebuildHours is { } hours ? $" in {Words.Time(hours)} on average" : "";
        notes.Assume($"The two levels are solved apart. In the long run an inner set is beaten once in {Words.Time(1 / beaten.Rate)}, "
            + $"and {restored} then restored across the network{time}.");
        if (split.Outer.Families[0].IsDeclustered && !split.Outer.HasCapacity)
            notes.Assume("Without a capacity, every allowed choice of inner sets holds a stripe of the outer code.");
    }
}
