using Perdure.Analysis.Availability;
using Perdure.Analysis.Formulas;
using Perdure.Analysis.Simultaneous;
using Perdure.Analysis.Summary;
using Perdure.Engines.Exact;
using Perdure.Engines.Simulation;
using Perdure.Engines.Simulation.Lazy;
using Perdure.Engines.Simulation.Process.Mechanisms;
using Perdure.Pipeline.Copies;
using Perdure.Structure;

namespace Perdure.Pipeline;

/// <summary>Chooses the engine for one system, and has it solve the whole or one pool, on any thread.</summary>
internal sealed class Solver
{
    private readonly SystemModel model;
    private readonly EvaluationOptions options;
    private readonly CancellationToken cancellation;
    private readonly IReadOnlyList<GroupArray>? groups;
    private readonly bool isByStripe;
    private readonly MissionRuns missionRuns;
    private readonly Lazy<UnitBuilder> units;

    /// <exception cref="ScenarioException">The engine that was asked for cannot honour a key.</exception>
    public Solver(SystemModel model, EvaluationOptions options, CancellationToken cancellation)
    {
        this.model = model;
        this.options = options;
        this.cancellation = cancellation;
        units = new(() => new UnitBuilder(model));
        missionRuns = new(model, options, cancellation);
        (groups, var key, var reason) = GroupArrays.Of(model);
        isByStripe = model.Features.Has(Features.LazyRepair) && !LazyLayout.IsByGroup(model);
        if (isByStripe || options.Engine is not (Engine.Exact or Engine.Auto))
            return;
        var refusal = groups is null
            ? ExactEngine.Refusal(key, $"The exact engine needs independent groups, and here {reason}.")
            : ExactEngine.Decline(model, groups);
        if (refusal is not null && options.Engine == Engine.Exact)
            throw refusal;
        IsExact = refusal is null;
    }

    public bool IsExact { get; }

    /// <summary>Whether a simulation also works out the availability, which takes part of its time.</summary>
    public bool WantsAvailability { get; init; }

    /// <summary>Is given the result of the main run, before any further run adds to it.</summary>
    public Action<Result>? AfterMainRun { get; init; }

    /// <param name="pool">The only pool whose losses count, or null for all.</param>
    /// <param name="budget">The time that it may take.</param>
    /// <param name="notes">Told of defaults and doubts.</param>
    /// <param name="patience">In place of that of the options, for a run beside the main one.</param>
    public Result Solve(int? pool, TimeBudget budget, Notes notes, Patience? patience = null)
    {
        var part = PartOf(pool);
        var tolerance = FaultTolerance.Of(model, part.Families, notes);
        var atOnce = options.AtOnce is var (level, count) ? AtOnce.Of(part, level, count, options, cancellation) : null;
        var toleranceNow = model.Start.Count > 0 || model.HasPendingSectors ? FaultTolerance.Now(part) : tolerance;
        if (!toleranceNow.SequenceEqual(tolerance) && model.HasPendingSectors)
            notes.Assume("In the failures that can be survived now, a pending sector counts as a missing symbol of its stripe.");
        var result = Run(pool, budget.Share(missionRuns.MainShare), notes, patience);
        result = SystemFigures.AddTo(result, model, pool) with
        {
            Seed = options.Seed,
            FaultTolerance = tolerance,
            FaultToleranceNow = toleranceNow,
            AtOnce = atOnce,
        };
        if (patience is null)
            AfterMainRun?.Invoke(result with { Assumptions = [.. notes.Assumptions], Warnings = [.. notes.Warnings] });
        result = missionRuns.AddTo(result, pool, budget, notes, patience);
        Assumptions.Qualify(result, notes);
        result = result with { Assumptions = notes.Assumptions, Warnings = notes.Warnings };

        // The formulas know groups of like drives only, and no threats.
        var likeGroups = groups?.Any(group => group.Members.Count > 0) is true ? null : groups;
        return pool is null && !result.Scenario.HasThreats
            ? result with { Formulas = PublishedFormulas.For(model, likeGroups, result) }
            : result;
    }

    /// <summary>
    /// The engine's own figures, without further runs or analyses. The arguments are as for <see cref="Solve"/>.
    /// </summary>
    public Result Run(int? pool, TimeBudget budget, Notes notes, Patience? patience = null)
    {
        var part = PartOf(pool);
        var result = IsExact
            ? ExactEngine.Solve(
                model.Scenario,
                ReferenceEquals(part, model) ? groups! : GroupArrays.Of(part).Arrays!,
                options.Metrics,
                options.WantsMissionAmounts)
            : null;
        if (isByStripe)
            result = new SharedStripes(part, options, SolveGroups, cancellation).Solve(budget, notes);
        if (result is null || LacksAmount(result))
            result = Simulate(
                part,
                pool,
                budget,
                notes,
                patience is null ? options : options with { Patience = patience, Progress = null });
        else if (WantsAvailability)
            result = result with
            {
                Writes =
                    Writability.Of(part, downHours: null, options with { MaxTime = budget.Left }, notes, cancellation),
            };
        result = ThreatFigures.AddTo(result, options);
        foreach (var warning in result.Warnings)
            notes.Warn(warning);
        return result;
    }

    private Result SolveGroups(Scenario scenario, EvaluationOptions own, TimeBudget budget)
    {
        var notes = new Notes();
        var result = new Solver(SystemModel.Of(new(scenario), own.Seed, new()), own, cancellation).Run(null, budget, notes);
        return result with { Warnings = notes.Warnings };
    }

    private SystemModel PartOf(int? pool)
    {
        var counted = model.Families.Where(family => model.Ties.Counts(family, pool)).ToList();
        return counted.Count == model.Families.Count ? model : model with { Families = counted };
    }

    // The amount lost can need a larger chain than the other figures do.
    private bool LacksAmount(Result exact) =>
        options.Engine == Engine.Auto && exact.Warnings.Contains(ExactEngine.TooLargeForAmounts);

    private Result Simulate(SystemModel part, int? pool, TimeBudget budget, Notes notes, EvaluationOptions own)
    {
        MechanismTable.Check(model);
        if (own.Engine != Engine.Plain && groups is not null && LazyEngine.Supports(model, groups))
        {
            var sampled = new LazyEngine(part, GroupArrays.Of(part).Arrays!, own, cancellation).Solve(budget.Left);
            return sampled with
            {
                Writes = WantsAvailability ? Writability.Of(part, downHours: null, own, notes, cancellation) : null,
            };
        }

        var engine = new SimulationEngine(model, units.Value, pool, own, notes);
        var unavailability = WantsAvailability && model.Scenario.HasOutages
            ? AvailabilityModel.For(part, engine.DownHours, own with { MaxTime = budget.Left }, notes, cancellation)
            : null;
        var writes = WantsAvailability
            ? Writability.Of(part, engine.DownHours, own with { MaxTime = budget.Left }, notes, cancellation)
            : null;
        var result = engine.Solve(budget.Left, cancellation) with
        {
            RebuildHours = engine.RebuildHours,
            Unavailability = unavailability,
            Writes = writes,
        };
        return LaterLosses.AddTo(result, part, engine.HasWideUnits, own, notes, cancellation);
    }
}
