using Perdure.Analysis.Performance;
using Perdure.Formats.Tables;
using Perdure.Pipeline;
using static Perdure.Studies.Papers.ThomasianTang;

namespace Perdure.Studies.Papers;

/// <summary>Thomasian and Tang's exhibits on speed.</summary>
internal static class HraidThroughput
{
    private const double Writes = 0.5;

    // The paper's waiting times take the service time as exponential. It gives no mean, so this is our default drive's.
    private static readonly ServiceTime Service = ServiceTime.Exponential(ServiceTime.Of(new()).Mean);

    private static string Drive =>
        $"The paper names no drive, so an access takes our default {Words.Number(1000 * Service.Mean)} ms.";

    public static IEnumerable<Exhibit> Exhibits(PaperRun run)
    {
        IReadOnlyList<OperatingState> States(Scenario scenario, double writes) =>
            run.Evaluate(scenario.Under(writes), Metrics.LossProbability).Performance!.States;

        yield return Ratios();
        (double Writes, IReadOnlyList<OperatingState> States)[] raid7 =
            [.. new[] { 0, 0.2, 0.5, 1 }.Select(writes => (writes, States(Raid(3), writes)))];
        yield return MaxIops("figure_2", "Figure 2: maximum IOPS of RAID-7, degraded", raid7, OperatingMode.Degraded) with
        {
            Text = $"{Side} drives. {Drive}",
            Notes =
            [
                "A write to a missing strip costs a little less here than in the paper's list, "
                    + "since no block is read twice or without need.",
            ],
        };
        yield return MaxIops(
            "figure_3",
            "Figure 3: maximum IOPS of RAID-7, restriped to RAID-6, 5 and 0",
            raid7,
            OperatingMode.Restriped);

        OperatingState[] nodesDown = [.. States(Hraid(2, 2), Writes)
            .Where(state =>
                state.Mode == OperatingMode.Healthy
                || state is { Mode: OperatingMode.Degraded, Level: Topology.NodeLevel })];
        yield return Costs(nodesDown);
        yield return Responses(
            [
                .. Enumerable.Range(0, 4)
                    .Select(parity =>
                        ($"RAID-{(parity == 0 ? 0 : parity + 4)}", Side, States(Raid(parity), Writes)[0].Load)),
                ("HRAID1/1", Side * Side, States(Hraid(1, 1), Writes)[0].Load),
                .. nodesDown.Select(state => ($"2/2 ({state.Failed})", Side * Side, state.Load)),
            ]);
        yield return Waits();
    }

    private static Exhibit Ratios()
    {
        static Cell[] Row(string name, Scenario scenario, int k, int l, double writes, double printed, string? misprint = null) =>
        [
            name,
            Cell.Number(1 - writes),
            Cell.Number(printed),
            Cell.Number(1 / (1 + writes + 2 * writes * (l * k + l + k))),
            Cell.Number(
                HealthyIops(scenario.Under(writes)) / scenario.Code!.Width / (HealthyIops(Raid(0).Under(writes)) / Side)),
            misprint,
        ];
        return new("throughput_ratios", "Maximum IOPS over that of RAID-0 on the same drives", new(
            [
                new("Layout") { Key = "layout" },
                Column.Numbers("Reads", "read_fraction"),
                Column.Numbers("Printed", "printed"),
                Column.Numbers("Its formula", "formula"),
                Column.Numbers("Ours", "computed"),
                new("Misprint") { Key = "misprint" },
            ],
            [
                Row("RAID-6", Raid(2), 0, 2, 0.2, 0.42, "the figure of RAID-7"),
                Row("RAID-6", Raid(2), 0, 2, 0.5, 0.40, "the figure of RAID-5"),
                Row("HRAID1/2", Hraid(1, 2), 1, 2, 0.2, 0.31),
                Row("HRAID1/2", Hraid(1, 2), 1, 2, 0.5, 0.15),
            ]));
    }

    private static Exhibit MaxIops(
        string key,
        string title,
        (double Writes, IReadOnlyList<OperatingState> States)[] mixes,
        OperatingMode mode) =>
        new(
            key,
            new Chart(
                title,
                new("Failed drives"),
                new("Maximum IOPS"),
                [.. mixes.Select(mix => new Series(
                    $"{Words.Percent(mix.Writes)} writes",
                    [.. mix.States
                        .Where(state => state.Mode == mode || state.Mode == OperatingMode.Healthy)
                        .Select(state => new ChartPoint(state.Failed, state.Load.MaxIops))]))]));

    private static Exhibit Costs(OperatingState[] states) =>
        new("table_3", "Table 3: accesses of HRAID2/2 with failed nodes", new(
            [
                Column.Numbers("Failed nodes", "failed_nodes"),
                Column.Numbers("Reads per read", "reads_per_read"),
                Column.Numbers("Reads per write", "reads_per_write"),
                Column.Numbers("Writes per write", "writes_per_write"),
                Column.Numbers("Max IOPS", "max_iops"),
            ],
            [.. states.Select(state => new[]
            {
                Cell.Count(state.Failed),
                Cell.Number(state.Load.Total.ReadsPerRead),
                Cell.Number(state.Load.Total.ReadsPerWrite),
                Cell.Number(state.Load.Total.WritesPerWrite),
                Cell.Number(state.Load.MaxIops),
            })]))
        {
            Text = $"HRAIDk/l has k outer and l inner parities, on {Side} nodes of {Side} drives. "
                + "Counted from our own plans, with as many reads as writes.",
        };

    private static Exhibit Responses((string Name, int Drives, Load Load)[] layouts)
    {
        double[] rates = [0, 2, 4, 6, 7, 8, 12, 16, 20, 30, 50, 80];
        Series Of(string name, int drives, Load load) => Curve(name, rates, rate =>
            DriveQueue.Of(Service, load.OnDrive, rate * drives, Writes) is var queue
                ? 1000 * queue.Response(queue.PriorityReadWait)
                : null);
        return new("figure_4", new Chart(
            "Figure 4: response time of reads that go first",
            new("Requests/s per drive"),
            new("Response time (ms)"),
            [.. layouts.Select(layout => Of(layout.Name, layout.Drives, layout.Load))]))
        {
            Text = "Milliseconds, with as many reads as writes and exponential service times. "
                + "HRAID2/2 has its failed nodes in brackets. A blank is a saturated drive.",
        };
    }

    private static Exhibit Waits()
    {
        double[] loads = [0.01, 0.02, 0.04, 0.06, 0.08, 0.1, 0.15, 0.2, 0.3, 0.5, 0.9];
        (int K, int L)[] splits = [(0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (1, 3), (2, 2), (2, 3), (3, 3)];
        Series Of(int k, int l)
        {
            var accesses = Side * AccessCounts.OfNode(Code.Erasure(Side - k, k), 0, Code.Erasure(Side - l, l), 0);
            return Curve(
                $"{(k + 1) * (l + 1)}",
                loads,
                load => DriveQueue.Of(ServiceTime.Exponential(1), accesses, load, Writes).PriorityReadWait);
        }

        return new("figure_5", new Chart(
            "Figure 5: wait of reads that go first, by (k+1)(l+1)",
            new("RAID-0 utilization"),
            new("Wait over service time"),
            [.. splits.Select(split => Of(split.K, split.L))]))
        {
            Text = "In service times, with as many reads as writes.",
            Notes = ["The paper's formula would charge RAID-0 two accesses for a write. It needs one."],
        };
    }

    private static Series Curve(string name, double[] xs, Func<double, double?> y) =>
        new(name, [.. xs.Where(x => y(x) is not null).Select(x => new ChartPoint(x, y(x)!.Value))]);

    private static double HealthyIops(Scenario scenario) =>
        PerformanceModel.HealthyIops(ModelBuilder.Build(scenario, 1, new()), 1);
}
