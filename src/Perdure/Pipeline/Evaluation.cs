using Perdure.Analysis.Performance;
using Perdure.Analysis.Summary;
using Perdure.Structure;
using Perdure.Validation;

namespace Perdure.Pipeline;

/// <summary>One scenario's way to its result: the main run, the further runs, and the analyses beside them.</summary>
internal static class Evaluation
{
    private const double ShareOfWhole = 0.7;

    public static Result Run(Scenario scenario, EvaluationOptions options, CancellationToken cancellation)
    {
        Validator.Check(options);
        var result = Solved(scenario, options, cancellation);
        return Doubted(result) with
        {
            Warnings = [.. scenario.Caveats, .. result.Warnings],
            Pools = [.. result.Pools.Select(pool => pool with { Result = Doubted(pool.Result) })],
        };

        // A pool's own result meets no target either, as with --pool.
        Result Doubted(Result own) => own with
        {
            Doubts = [.. scenario.Caveats.Select(caveat => new Doubt(DoubtKind.Input, caveat)), .. own.Doubts],
        };
    }

    private static Result Solved(Scenario scenario, EvaluationOptions options, CancellationToken cancellation)
    {
        var budget = new TimeBudget(options.MaxTime);
        return LargeSystems.Solve(scenario, budget, Solve, cancellation)
            ?? throw new ScenarioException(
                "max-time",
                $"A system this large cannot be placed and prepared within {Words.Time(options.MaxTime.TotalHours)}.",
                "Allow more time, or evaluate one independent part of it.");

        Result Solve(Action<Result> keep, CancellationToken stop) =>
            scenario.Copies.Count > 0 ? new CopyEvaluation(scenario, options, stop).Run()
            : scenario.SplitKey is not null ? LevelsApart(scenario, options, budget, stop)
            : Explained(scenario, options, budget, keep, stop);
    }

    /// <summary>Returns the scenario once all that can be checked without solving it has been.</summary>
    /// <remarks>A large system is not built here, where no time limit holds.</remarks>
    /// <exception cref="ScenarioException">The scenario is invalid.</exception>
    public static Scenario Check(Scenario scenario, long seed)
    {
        if (LargeSystems.IsLarge(scenario))
            Validator.Check(scenario);
        else if (scenario.SplitKey is null)
            CopyEvaluation.Systems(scenario, seed);
        else
            SplitEvaluation.Describe(scenario, seed);
        return scenario;
    }

    /// <summary>
    /// The engine's own figures, for a variant of a scenario that has been evaluated; null if it took too long to
    /// build.
    /// </summary>
    public static Result? EngineAlone(Scenario scenario, EvaluationOptions options, CancellationToken cancellation)
    {
        var budget = new TimeBudget(options.MaxTime);
        return LargeSystems.Solve(scenario, budget, Solve, cancellation);

        Result Solve(Action<Result> keep, CancellationToken stop) => scenario.Copies.Count > 0
            ? new CopyEvaluation(scenario, options, stop) { IsBrief = true }.Run()
            : scenario.SplitKey is not null ? new SplitEvaluation(scenario, options, stop).Run()
            : new Solver(ModelBuilder.Build(scenario, options.Seed, new()), options, stop)
                .Run(scenario.PoolNumber(options.Pool), budget, new());
    }

    private static Result LevelsApart(
        Scenario scenario,
        EvaluationOptions options,
        TimeBudget budget,
        CancellationToken cancellation)
    {
        var result = new SplitEvaluation(scenario, options, cancellation).Run();
        if (!options.FurtherRuns)
            return result;
        var notes = new Notes();
        result = new Contrasts(options, result.Work, budget, notes, cancellation).AddTo(result);
        return result with { Warnings = [.. result.Warnings, .. notes.Warnings] };
    }

    private static Result Explained(
        Scenario scenario, EvaluationOptions options, TimeBudget budget, Action<Result> keep, CancellationToken cancellation)
    {
        var notes = new Notes();
        var model = ModelBuilder.Build(scenario, options.Seed, notes);
        Assumptions.State(model, notes);
        var cost = Cost.Of(model, notes);

        var solver = new Solver(model, options, cancellation) { WantsAvailability = true, AfterMainRun = keep };
        var result = WholeAndPools(model, solver, options, budget, notes);
        Misreadings.Warn(model, result, notes);
        Assumptions.WarnOfOmissions(model, notes);
        keep(result with { Cost = cost, Warnings = [.. notes.Warnings] });
        if (options.FurtherRuns)
        {
            result = new Contrasts(options, result.Work, budget, notes, cancellation).AddTo(result);
            result = result with { Groups = GroupRuns.Of(result, options, budget, cancellation) };
        }

        return result with
        {
            Cost = cost,
            Controllers = scenario.HasThreats
                ? null
                : ControllerRun.For(model, result, options with { MaxTime = budget.Left }, cancellation),
            Performance = options.SkipsPerformance ? null : PerformanceModel.For(model, result, options, notes, cancellation),
            Assumptions = notes.Assumptions,
            Warnings = notes.Warnings,
        };
    }

    // The whole system gets most of the time, and the pools share what it leaves.
    private static Result WholeAndPools(SystemModel model, Solver solver, EvaluationOptions options, TimeBudget budget, Notes notes)
    {
        var pools = model.Scenario.Pools;
        if (pools.Count <= 1)
            return solver.Solve(null, budget, notes);
        if (model.Scenario.Written.PoolNumber(options.Pool) is { } only)
            return solver.Solve(only, budget, notes) with { PoolName = options.Pool };

        var whole = solver.Solve(null, budget.Share(ShareOfWhole), notes);
        return LaterLosses.ByPools(new PoolRuns(model, solver, options).AddTo(whole, budget), model, options.Precision);
    }
}
