namespace Perdure.Studies.Papers;

/// <summary>Solves a paper's scenarios with the user's precision, seed and time limit.</summary>
/// <param name="options">The time limit is for each scenario.</param>
/// <param name="progress">Told how many simulations are done, counting part of the one under way.</param>
/// <param name="cancellation">Ends the run with an <see cref="OperationCanceledException"/>.</param>
internal sealed class PaperRun(EvaluationOptions options, Action<double>? progress, CancellationToken cancellation)
{
    public int Simulations { get; private set; }

    /// <summary>How many simulations ran out of time.</summary>
    public int Unconverged { get; private set; }

    /// <param name="scenario">What to solve.</param>
    /// <param name="metrics">The figures wanted.</param>
    /// <param name="engine">How to solve it.</param>
    /// <param name="withPerformance">Whether a workload's throughput is wanted too.</param>
    /// <param name="finest">Bounds the precision of a figure that is too dear to have finer.</param>
    public Result Evaluate(
        Scenario scenario,
        Metrics metrics,
        Engine engine = Engine.Auto,
        bool withPerformance = true,
        double finest = 0)
    {
        var own = options.NoFinerThan(finest) with
        {
            Engine = engine,
            Metrics = metrics,
            FurtherRuns = false,
            SkipsPerformance = !withPerformance,
            Progress = run => progress?.Invoke(Simulations + run.Done),
        };
        var result = Durability.Evaluate(scenario, own, cancellation);
        cancellation.ThrowIfCancellationRequested();
        Simulations += result.Engine == Engine.Exact ? 0 : 1;
        Unconverged += result.Converged ? 0 : 1;
        progress?.Invoke(Simulations);
        return result;
    }
}
