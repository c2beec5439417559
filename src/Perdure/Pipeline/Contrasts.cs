using Perdure.Numerics;

namespace Perdure.Pipeline;

/// <summary>Solves a scenario again without one cause, to show what that cause does.</summary>
/// <param name="options">Those of the main run.</param>
/// <param name="mainWork">What that took.</param>
/// <param name="budget">What is left of its time limit.</param>
/// <param name="notes">Told why a figure is missing.</param>
/// <param name="cancellation">Skips what is left.</param>
internal sealed class Contrasts(
    EvaluationOptions options, double mainWork, TimeBudget budget, Notes notes, CancellationToken cancellation)
{
    // The two answers usually differ many times over, so a rough second one will do.
    private const double RoughPrecision = 0.05;

    private const double NearlyCertain = 0.95;

    public Result AddTo(Result result) => WithLoadShare(result with { WithoutErrorRate = WithoutErrorRate(result) });

    // A rate of losses, over the mission or in the long run.
    private static double? Risk(Result? result, bool byMttdl) =>
        byMttdl ? 1 / result?.MttdlHours?.Value : result?.LossProbability is { } loss ? -Precise.Log1P(-loss.Value) : null;

    private static Drive WithoutRate(Drive drive) => drive.SectorErrors is { } errors
        ? drive with { SectorErrors = errors with { BitErrorRate = 0, Probability = null } }
        : drive;

    private BriefResult? WithoutErrorRate(Result main)
    {
        var errors = main.Scenario.AllDrives.Select(drive => drive.SectorErrors).OfType<SectorErrors>().ToList();
        if (!errors.Exists(each => (each.BitErrorRate ?? each.Probability) > 0))
            return null;
        var clean = main.Scenario.WithDrives(WithoutRate);
        var rough = options.NoFinerThan(RoughPrecision) with { Patience = Patience.Beside(mainWork, RoughPrecision, share: 0.5) };

        // Where the rate is the only source of errors, the run for the outright losses has solved the mission already.
        var known = errors.Exists(each => each.LatentPerYear > 0 || each.Pending > 0) ? null : main.OutrightLossProbability;
        var metrics = options.Metrics == Metrics.Eafdl ? Metrics.Mttdl : options.Metrics & ~Metrics.Eafdl;
        if (known is not null)
            metrics &= ~Metrics.LossProbability;
        var result = metrics == 0 ? new(clean, main.Engine) : Solve(clean, rough with { Metrics = metrics });
        if (known is { } loss)
        {
            result ??= new(clean, main.Engine) { Converged = false };
            result = result with
            {
                LossProbability = loss,
                Converged = result.Converged && loss.RelativeError <= rough.RequiredPrecision,
            };
        }

        if (result is { LossProbability: not null } or { MttdlHours: not null })
            return new(result);
        notes.Warn(result is { LacksOnlyRisk: true }
            ? "Without the error rate, the risk is too small to give."
            : "The answer without the error rate could not be estimated in time. To get it, set the rate to 0.");
        return null;
    }

    private Result WithLoadShare(Result result)
    {
        var scenario = result.Scenario;
        var isLoaded = scenario.AllDrives.Any(drive => drive.Failure.Load?.Coefficient > 0 || drive.Repair.Load is not null)
            || scenario.Levels.Values.Any(part => part.Failure.Load?.Coefficient > 0);
        if (!isLoaded || scenario.Workload is not { RequestsPerSecond: > 0 } workload || result.Causes.Count == 0)
            return result;
        var mission = options with { Metrics = Metrics.LossProbability };
        var loaded = result.LossProbability is null ? Solve(scenario, mission) : result;

        // A loss that is all but certain says nothing of its rate, and comes early, so the MTTDL is then of the mission.
        var byMttdl = loaded?.LossProbability?.Value > NearlyCertain && result.MttdlHours is not null;
        var idle = Solve(
            scenario with { Workload = workload with { RequestsPerSecond = 0 } },
            byMttdl ? mission with { Metrics = Metrics.LossProbability | Metrics.Mttdl } : mission);
        if (idle is not { Converged: true, Causes.Count: > 0 }
            || Risk(idle, byMttdl) / Risk(byMttdl ? result : loaded, byMttdl)
                is not (> 0 and < double.PositiveInfinity and var ratio))
        {
            notes.Warn("The share of the risk that is due to load could not be estimated, "
                + "so it is counted under the other causes.");
            return result;
        }

        var rest = Math.Min(ratio, 1);
        return result with
        {
            Causes = idle.Causes
                .Select(cause => (cause.Key, rest * cause.Value))
                .Append((Cause.Load, 1 - rest))
                .ToDictionary(),
        };
    }

    private Result? Solve(Scenario scenario, EvaluationOptions own)
    {
        if (budget.Left <= TimeSpan.Zero || cancellation.IsCancellationRequested)
            return null;
        return Evaluation.EngineAlone(
            scenario,
            own with { Engine = Engine.Auto, MaxTime = budget.Left, Progress = null },
            cancellation);
    }
}
