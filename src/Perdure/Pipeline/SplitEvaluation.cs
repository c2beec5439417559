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
    // Rebuilds that take up more of the mission than this make its healthy start count.
    private const double ShortBesideMission = 0.1;

    // However little the sampled overlaps count, their runs are only so much rougher.
    private const double LeastWeight = 0.2;

    // Fewer lives than this before a loss, and the MTTDL owes much to the first drives' ages.
    private const double LivesToSettle = 10;

    private readonly Notes notes = new();
    private readonly LevelRuns runs;
    private readonly LevelSplit split;
    private readonly TwoLevels levels;
    private readonly EvaluationOptions options;
    private readonly CancellationToken cancellation;

    /// <exception cref="ScenarioException">The scenario is invalid, or a key or an option cannot be honoured.</exception>
    public SplitEvaluation(Scenario scenario, EvaluationOptions options, CancellationToken cancellation)
    {
        var budget = new TimeBudget(options.MaxTime);
        split = new(scenario, options.Seed, ModelBuilder.Build, notes);
        runs = new(split, options, budget, notes, cancellation);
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

    /// <summary>
    /// The size and the fault tolerance of such a system. Working them out finds every fault of the scenario.
    /// </summary>
    /// <exception cref="ScenarioException">The scenario is invalid.</exception>
    public static Result Describe(Scenario scenario, long seed) =>
        SplitFigures.Describe(new(scenario, seed, ModelBuilder.Build, new()), Engine.Simulation, new());

    /// <summary>Its drives each stand for an inner set.</summary>
    public static SystemModel OuterLevel(Scenario scenario, long seed) =>
        new LevelSplit(scenario, seed, ModelBuilder.Build, new()).Outer;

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
        return runs.AddTo(result) with
        {
            Performance = options.SkipsPerformance || array.Workload is null
                ? null
                : SplitFigures.Performance(result, ModelBuilder.Build(array, options.Seed, new()), arrays, notes),
            Assumptions = notes.Assumptions,
            Warnings = notes.Warnings,
        };
    }

    // Null if a level gave no figure.
    private Result? WithRisk(Result described)
    {
        if (runs.Beaten() is not { } beaten)
            return null;
        if (!levels.IsRepairedWhole)
            beaten = beaten.WithFurther(
                split, levels.Inner.Parity, areMadeWhole: levels.NetworkRepair != NetworkRepair.Minimum);
        described = described with
        {
            RebuildHours = levels.Inner.Parity > 0 ? beaten.RebuildHours : null,
            RepairBytesPerYear = described.RepairBytesPerYear + SplitFigures.NetworkBytesPerYear(split, beaten),
        };

        // Then a beaten set is just a drive of the outer level, which fails at a steady rate from the start.
        var areSetsDrives = levels.IsRepairedWhole && !Ages
            && levels.Outer.Distance * beaten.RebuildHours < ShortBesideMission * split.Written.MissionHours;
        var needsOverlaps = !areSetsDrives || HasErrors;
        var found = AddedLosses.None(described);
        if (areSetsDrives || split.Outer.Features.Has(Features.PartFailures))
        {
            var model = areSetsDrives ? split.WithSets(beaten.Rate) : split.Outer;
            var metrics = needsOverlaps && options.Metrics.HasFlag(Metrics.Eafdl) ? Metrics.All : options.Metrics;
            var outer = runs.SolveOuter(model, power: 1, metrics, isLast: !needsOverlaps);
            var error = areSetsDrives ? runs.ShareOfSets(beaten) * levels.Outer.Distance * beaten.RateError : 0;
            found = described.WithRiskOf(outer, error);
            if (!needsOverlaps)
                StateMethod(beaten, outer);
        }

        var all = needsOverlaps ? WithOverlaps(found, beaten, countsSets: !areSetsDrives) : found;
        return all is null ? null : SplitFigures.WithSpareCause(all, beaten);
    }

    private Result? WithOverlaps(Result found, Beatings beaten, bool countsSets)
    {
        var exposed = HasErrors ? runs.Exposed() : null;
        var model = split.SetsAlone(beaten.Rate, BeatenSet.RestoredShare(levels, beaten.Share.Mean));
        var weight = HasErrors ? 1 : Math.Max(runs.ShareOfSets(beaten), LeastWeight);
        var alone = runs.SolveOuter(model, 1.5 * weight, Metrics.Mttdl, isLast: true, seeksCauses: false);
        if (alone.MttdlHours is not { Value: > 0 and < double.PositiveInfinity } || (HasErrors && exposed is null))
            return null;
        StateMethod(beaten, alone);
        var risk = new OverlapRisk(split, beaten, exposed, model, alone, runs.Finer(3 * weight));
        var result = risk.AddTo(found, countsSets, options, notes);
        if (!Ages || !(result.MttdlHours?.Value < LivesToSettle * split.Drive.Life!.Mean))
            return result;
        const string Rough =
            "The MTTDL and the EAFDL take the drives to fail at their long-run rate, but a loss comes within a few lives.";
        notes.Warn(Rough);
        return result with { Doubts = [new(DoubtKind.Model, Rough, Metrics.Mttdl | Metrics.Eafdl)] };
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
        notes.Assume(
            $"The two levels are solved apart. In the long run an inner set is beaten once in {Words.Time(1 / beaten.Rate)}, "
            + $"and {restored} then restored across the network{time}.");
        if (split.Outer.Families[0].IsDeclustered && !split.Outer.HasCapacity)
            notes.Assume("Without a capacity, every allowed choice of inner sets holds a stripe of the outer code.");
    }
}
