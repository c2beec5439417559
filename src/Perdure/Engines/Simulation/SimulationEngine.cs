using Perdure.Engines.Simulation.Estimation;
using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Engines.Simulation;

/// <summary>Estimates a system's figures by Monte Carlo, with probes or plainly. See docs/engines.md#simulation.</summary>
internal sealed class SimulationEngine
{
    // The features under which nothing goes down but by its own life, a burst or a shock. With any other, the system is simulated
    // even if it seems unable to lose data.
    private const Features KnownToNeedAFailure =
        Features.Ageing | Features.PartFailures | Features.UncoveredFaults | Features.PredictedFaults
        | Features.Unstriped | Features.SharedDrives | Features.RegeneratingCodes | Features.WriteQuorum
        | Features.SectorErrors | Features.PeerHazard | Features.BadBatches | Features.Bursts | Features.DegradedStart
        | Features.LocalGroups | Features.TwoLevels | Features.SpreadPlacement | Features.SeveralPools
        | Features.NoRepair | Features.SerialRepair | Features.RestartedRepair | Features.DetectionDelay
        | Features.ReplacementWait | Features.UnlikeReplacements
        | Features.SharedBandwidth | Features.NetworkCaps | Features.SpareShortage | Features.Outages
        | Features.AddressOrder | Features.LimitedRoom | Features.LazyRepair | Features.Shocks;

    // The features under which a target's prior is within a few powers of ten of its rate of losses, or above it.
    private const Features WithSoundPriors =
        Features.PartFailures | Features.PredictedFaults | Features.RegeneratingCodes | Features.WriteQuorum | Features.SectorErrors
        | Features.LocalGroups | Features.SpreadPlacement | Features.SeveralPools | Features.DetectionDelay
        | Features.SharedBandwidth | Features.NetworkCaps;

    // Thirty powers of ten below the least that is given, and about where scores underflow.
    private const double LeastPriorLosses = 1e-280;

    // A round has no more jobs than this.
    private const int MostThreads = 64;

    private const string NothingFails = "No part fails in this scenario after its start, so it has no MTTDL from failures.";

    private readonly UnitBuilder builder;
    private readonly SystemModel model;
    private readonly int? pool;
    private readonly EvaluationOptions options;
    private readonly Notes notes;
    private readonly PreparedUnit[] units;

    /// <summary>With a pool, only its losses count.</summary>
    public SimulationEngine(SystemModel model, UnitBuilder builder, int? pool, EvaluationOptions options, Notes notes)
    {
        this.model = model;
        this.builder = builder;
        this.pool = pool;
        this.options = options;
        this.notes = notes;
        units =
        [
            .. builder.Independent(pool).Select(alike => options.Engine == Engine.Plain
                ? UnitPreparation.Plain(alike.Unit, alike.Count)
                : UnitPreparation.Probed(alike.Unit, alike.Count, notes)),
        ];
    }

    /// <summary>The mean hours from a drive's failure until its data is back; null without repair.</summary>
    public double? RebuildHours => Averages.Weighted(units.SelectMany(unit => unit.Populations
        .Where(population => population.Behaviour is { IsDrive: true, IsNeverRepaired: false })
        .Select(population => (population.DownHours, (double)unit.Copies * population.Count))));

    /// <summary>The same for each behaviour of component; infinite without repair.</summary>
    public IReadOnlyDictionary<ComponentBehaviour, double> DownHours => units
        .SelectMany(unit => unit.Populations)
        .GroupBy(population => population.Behaviour)
        .ToDictionary(alike => alike.Key, alike => alike.Average(population => population.DownHours));

    /// <summary>Whether some unit holds more than one group, so that its first loss may be followed by others elsewhere.</summary>
    public bool HasWideUnits => units.Any(unit => unit.Index is not { SetCount: 1, GroupCount: 1 });

    private bool WantsMission => options.Metrics.HasFlag(Metrics.LossProbability);

    public Result Solve(TimeSpan time, CancellationToken cancellationToken)
    {
        var result = new Result(model.Scenario.Written, options.Engine == Engine.Plain ? Engine.Plain : Engine.Simulation);
        if (!units.Any(MayLoseData))
            return WithoutFailures(result);
        if (units.All(IsBeyondArithmetic))
            return TooSafeToGive(result);
        if (units.Any(KeepsFailing) || options.Metrics == Metrics.LossProbability)
            return Simulate(result, options, time, cancellationToken);

        // A path that outlives the repairs of the start goes on for ever.
        notes.Warn(NothingFails);
        var ofMission = options with { Metrics = Metrics.LossProbability, SeeksMissionAmounts = options.WantsMissionAmounts };
        return WantsMission ? Simulate(result, ofMission, time, cancellationToken) : result;
    }

    private Result Simulate(Result result, EvaluationOptions own, TimeSpan time, CancellationToken cancellationToken)
    {
        using var stop = Deadline.After(time, cancellationToken);
        var runner = new JobRunner(Math.Min(options.Threads ?? Environment.ProcessorCount, MostThreads), stop.Token);
        var seed = RandomStream.Derive(options.Seed, pool + 1 ?? 0);
        var run = new SimulationRun(model, units, WholeSystem, own, runner, seed);
        run.Refine(time);
        var assembler = new ResultAssembler(units, run.Planner, own, notes);
        result = result with { Converged = run.IsConverged, LacksTime = !run.IsDone, Work = run.Work };
        return assembler.Assemble(result, run.OfMission, run.OfFirstLoss);
    }

    // The bad sectors that stand at the start are then the only risk, and their number is Poisson.
    private Result WithoutFailures(Result result)
    {
        var count = units.Sum(unit => unit.Copies * unit.Index.RottenAtStart.Count);
        notes.Warn(count > 0 ? NothingFails : "No failure in this scenario loses data, so it has no MTTDL.");
        if (!WantsMission)
            return result;
        var loss = Estimate.Exactly(count > 0 ? -Precise.ExpM1(-count) : 0);
        if (count == 0)
            return result with { LossProbability = loss };
        var lost = units.Sum(unit => unit.Copies * unit.Index.RottenAtStart.Bytes);
        return result with
        {
            LossProbability = loss,
            LossCurve = [.. CurvePoint.Times(model.Scenario.MissionHours).Select(hours => new CurvePoint(hours, loss))],
            Causes = new Dictionary<string, double> { [Cause.SectorErrors] = 1 },
            OutrightLossProbability = Estimate.Exactly(0),
            FractionLostInMission = Estimate.Exactly(lost),
            SizeClasses = [new(lost / count, count, IsOutright: false)],
        };
    }

    // Its probes would score 0, and the run would go on to its time limit for a bound that says next to nothing.
    private bool IsBeyondArithmetic(PreparedUnit unit) =>
        unit is { Targets: { } targets, StartsWithErrors: false }
        && unit.Features.AreWithin(WithSoundPriors)
        && targets.All(target => target.LogPrior + Math.Log(unit.Copies * model.Scenario.MissionHours) < Math.Log(LeastPriorLosses));

    private Result TooSafeToGive(Result result)
    {
        List<string> warnings = WantsMission ? [TooSafe.TooUnlikely] : [];
        if (options.Metrics != Metrics.LossProbability)
            warnings.Add(TooSafe.TooLong);
        return result with { Warnings = warnings };
    }

    private static bool KeepsFailing(PreparedUnit unit) =>
        !unit.Features.AreWithin(KnownToNeedAFailure)
        || unit.Index.Rot.Count > 0
        || unit.Features.Has(Features.Bursts | Features.Shocks)
        || unit.Populations.Any(population => population.Life is not null);

    // Other than to the bad sectors that stand at the start.
    private static bool MayLoseData(PreparedUnit unit)
    {
        if (!unit.Features.AreWithin(KnownToNeedAFailure) || unit.Index.Rot.Count > 0)
            return true;
        if (unit.Targets is null)
            return KeepsFailing(unit) || unit.Features.Has(Features.DegradedStart);

        // The targets hold every loss but those that the state at the start brings.
        var hasLuck = unit.HasSectorErrors || unit.Index.Families.Any(stripes => stripes.AreFinite);
        return unit.Targets.Length > 0 || (unit.Features.Has(Features.DegradedStart) && hasLuck);
    }

    private PreparedUnit WholeSystem() =>
        units is [{ Copies: 1 } only] ? only : UnitPreparation.Plain(builder.Whole(pool), copies: 1);
}
