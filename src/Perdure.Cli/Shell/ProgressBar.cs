using System.Diagnostics;
using Perdure.Formats.Text;
using Perdure.Studies.Assessments;

namespace Perdure.Cli.Shell;

/// <summary>
/// One line on standard error, shown only on a terminal and only once a run has proved slow. Safe on any thread.
/// </summary>
internal sealed class ProgressBar(Terminal terminal) : IDisposable
{
    private const int Cells = 24;
    private static readonly TimeSpan Quiet = TimeSpan.FromMilliseconds(400), Interval = TimeSpan.FromMilliseconds(100);

    private readonly Lock gate = new();
    private readonly long start = Stopwatch.GetTimestamp();
    private TimeSpan next = Quiet;
    private int shown;

    /// <param name="done">The share of the work that is done, from 0 to 1.</param>
    /// <param name="status">A few words to show after the bar.</param>
    public void Report(double done, string status = "") => Report(done, status, estimates: null);

    /// <summary>With the figures so far, for a watcher that can show more than words.</summary>
    public void Report(double done, string status, RunProgress? estimates)
    {
        if (!terminal.ShowsProgress)
            return;
        lock (gate)
        {
            var elapsed = Stopwatch.GetElapsedTime(start);
            if (elapsed < next)
                return;
            next = elapsed + Interval;
            var share = done > 0 ? Math.Min(done, 1) : 0;
            if (terminal.Watcher is { } watcher)
            {
                watcher(share, status, estimates);
                return;
            }

            var line = $"[{new string('#', (int)(share * Cells)).PadRight(Cells, '.')}] "
                + $"{(int)(100 * share),3}%  {SafeText.Line(status)}";
            line = line[..Math.Min(line.Length, terminal.Width)].PadRight(shown);
            terminal.Error.Write("\r" + line);
            shown = line.Length;
        }
    }

    /// <summary>Wipes the line. Dispose of the bar before writing results.</summary>
    public void Dispose()
    {
        lock (gate)
        {
            if (shown > 0)
                terminal.Error.Write($"\r{new string(' ', shown)}\r");
            shown = 0;
            next = TimeSpan.MaxValue;
        }
    }
}

internal static class Watching
{
    /// <summary>Runs a study under one progress bar. The work is given what to report to, if anything.</summary>
    public static T Watch<T>(this Terminal terminal, Func<Action<RunProgress>?, T> work)
    {
        using var bar = new ProgressBar(terminal);
        return work(terminal.ShowsProgress ? progress => bar.Report(progress.Done, progress.Status ?? "") : null);
    }

    /// <summary>Runs many evaluations under one progress bar.</summary>
    public static T Run<T>(this Terminal terminal, EvaluationOptions options, Func<Batch, T> work) =>
        terminal.Watch(progress => work(Batch.Of(options with { Progress = progress }, terminal.Cancellation)));
}
