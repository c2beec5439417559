using Perdure.Engines.Simulation.Estimation;
using Perdure.Structure;

namespace Perdure.Pipeline;

/// <summary>Adds each pool's own figures to the system's, and spends work on them where the risk is.</summary>
/// <remarks>
/// A probe forces the loss of one pool, and says next to nothing of another's, so each pool needs probes of its own. All share
/// one allowance of work. Only a pool with a large part of the system's risk goes beyond it, and can hold up the answer.
/// </remarks>
/// <param name="model">The system.</param>
/// <param name="solver">That of the main run.</param>
/// <param name="options">Those of the main run.</param>
internal sealed class PoolRuns(SystemModel model, Solver solver, EvaluationOptions options)
{
    private const double ShareThatMatters = 0.2;

    private IReadOnlyList<Pool> Pools => model.Scenario.Pools;

    /// <summary>The pools are solved side by side, since much of a short run is on one thread.</summary>
    public Result AddTo(Result whole, TimeBudget budget)
    {
        var threads = options.Threads ?? Environment.ProcessorCount;
        var results = new Result[Pools.Count];
        var started = 0;
        new JobRunner(threads, CancellationToken.None).Run(Pools.Count, (pool, _) =>
        {
            var waiting = Pools.Count - Interlocked.Increment(ref started) + 1;
            var time = budget.Share(Math.Min((double)threads / waiting, 1));
            results[pool] = solver.Solve(pool, time, new Notes(), PatienceFor(pool, whole));
        });

        var lacksTime = whole.LacksTime || results.Any(result => result.LacksTime);
        return whole with
        {
            Pools = [.. Pools.Zip(results, (pool, result) => new NamedResult(pool.Name, result with { PoolName = pool.Name }))],
            Converged = whole.Converged && !lacksTime,
            LacksTime = lacksTime,
        };
    }

    private Patience PatienceFor(int pool, Result whole)
    {
        var patience = Patience.Beside(whole.Work, options.RequiredPrecision, share: 1.0 / Pools.Count);
        if (!model.Families.Any(family => family.Pool == pool && model.Ties.Counts(family, null)))
            return patience;
        return patience with
        {
            MattersFrom = whole.LossProbability is { Value: > 0 } loss ? ShareThatMatters * loss.Value : double.PositiveInfinity,
            MattersBelowHours = whole.MttdlHours?.Value / ShareThatMatters ?? 0,
        };
    }
}
