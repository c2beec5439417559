using Perdure.Formats.Results;
using Perdure.Formats.Tables;
using Perdure.Reporting.Reports;

namespace Perdure.Reporting.Results;

/// <summary>The part of a result that its workload adds.</summary>
internal static class PerformanceReport
{
    private const int MostStates = 8;

    /// <summary>The most that the system serves when healthy, and in its next state.</summary>
    public static string? Line(PerformanceResult? performance) => performance is null ? null : "at most "
        + string.Join("; ", performance.States.Take(2).Select(state =>
            $"{Words.Number(state.Load.MaxIops)} IOPS ({state}{(state.Queue.IsSaturated ? ", saturated" : "")})"));

    public static Section Create(PerformanceResult? performance)
    {
        if (performance is null)
            return new();
        var states = performance.States;
        var shown = states.Count <= MostStates ? states : FewestAndMost(states);
        return new("Performance")
        {
            Text = $"{Words.Number(performance.RequestsPerSecond, 6)} small requests a second, "
                + $"{Words.Percent(performance.WriteFraction)} of them writes. Per read and per write count drive "
                + "accesses. The rest is for the busiest drive: its load, and the response time of one access.",
            Table = new(
                [
                    "State",
                    Column.Numbers("Max IOPS"),
                    Column.Numbers("Per read"),
                    Column.Numbers("Per write"),
                    Column.Numbers("Busy"),
                    Column.Numbers("In order"),
                    Column.Numbers("Reads first: read, write"),
                ],
                [.. shown.Select(Row)]),
            Notes = [.. Averages(performance)],
        };
    }

    private static OperatingState[] FewestAndMost(IEnumerable<OperatingState> states) => [.. states
        .GroupBy(state => (state.Mode, state.Level))
        .SelectMany(kind => new[] { kind.First(), kind.Last() }.Distinct())];

    private static Cell[] Row(OperatingState state)
    {
        var load = state.Load;
        var queue = state.Queue;
        return
        [
            state.ToString(),
            Cell.Number(load.MaxIops),
            Cell.Number(load.Total.ReadsPerRead),
            Cell.Number(load.Total.PerWrite),
            Words.Percent(queue.Utilization),
            queue.IsSaturated ? "saturated" : $"{Milliseconds(queue, queue.Wait)} ms",
            queue.IsSaturated
                ? "saturated"
                : $"{Milliseconds(queue, queue.PriorityReadWait)}, {Milliseconds(queue, queue.PriorityWriteWait)} ms",
        ];
    }

    private static string Milliseconds(DriveQueue queue, double? wait) => Words.Number(1000 * queue.Response(wait)!.Value);

    private static IEnumerable<string> Averages(PerformanceResult performance)
    {
        if (performance.MeanIops is { } iops)
        {
            yield return "Max IOPS on average, "
                + $"{(performance.IsLongRun ? "in the long run under repair" : "up to the first loss")}: "
                + $"{Figures.WithInterval(iops, value => Words.Number(value, 4))}.";
        }

        if (performance.IosUntilLoss is { } served)
        {
            yield return "I/Os served at that rate until the first loss: "
                + $"{Figures.WithInterval(served, value => Words.Number(value))}.";
        }
    }
}
