using Perdure.Engines.Simulation.Estimation;

namespace Perdure.Studies.Assessments;

/// <summary>Told how far some evaluations have come, on any thread.</summary>
/// <param name="done">From 0 to 1. It starts again with each stage of a search.</param>
/// <param name="status">A few words.</param>
internal delegate void BatchProgress(double done, string status);

/// <summary>Runs many evaluations on the threads that one may use. No figure depends on how they are shared out.</summary>
/// <param name="Options">For each evaluation, its time limit included.</param>
/// <param name="Progress">Null for none.</param>
/// <param name="Cancellation">Stops the evaluations under way, and skips the rest.</param>
internal sealed record Batch(EvaluationOptions Options, BatchProgress? Progress = null, CancellationToken Cancellation = default)
{
    public EvaluationOptions Options { get; init; } = Options with { FurtherRuns = false };

    /// <summary>Tells <see cref="EvaluationOptions.Progress"/> of the whole batch, one thread at a time.</summary>
    public static Batch Of(EvaluationOptions options, CancellationToken cancellation)
    {
        var gate = new Lock();
        return new(options with { Progress = null }, options.Progress is null ? null : Report, cancellation);

        void Report(double done, string status)
        {
            lock (gate)
                options.Progress!(new(done, null, null) { Status = status });
        }
    }

    /// <summary>Calls the job with each item and the options for its evaluation.</summary>
    public void ForEach<T>(IReadOnlyList<T> items, string noun, Action<T, EvaluationOptions> job)
    {
        var threads = Options.Threads ?? Environment.ProcessorCount;
        var done = 0;
        var each = Options with { Threads = Math.Max(1, threads / Math.Max(1, items.Count)), Progress = null };
        Progress?.Invoke(0, $"0 of {Words.Count(items.Count, noun)}");
        new JobRunner(threads, Cancellation).Run(items.Count, (index, _) =>
        {
            if (Cancellation.IsCancellationRequested)
                return;
            job(items[index], each);
            var count = Interlocked.Increment(ref done);
            Progress?.Invoke((double)count / items.Count, $"{Words.Count(count)} of {Words.Count(items.Count, noun)}");
        });
    }

    /// <summary>The job's result for each item, in order; null for an item that was skipped.</summary>
    public TResult?[] Select<T, TResult>(IReadOnlyList<T> items, string noun, Func<T, EvaluationOptions, TResult?> job)
        where TResult : class
    {
        var results = new TResult?[items.Count];
        ForEach([.. Enumerable.Range(0, items.Count)], noun, (index, options) => results[index] = job(items[index], options));
        return results;
    }
}
