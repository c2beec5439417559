using MathNet.Numerics;
using Perdure.Formats.Tables;
using static Perdure.Studies.Papers.ThomasianTang;
using Series = Perdure.Formats.Tables.Series;

namespace Perdure.Studies.Papers;

/// <summary>Thomasian and Tang's exhibits on failures, and the chained recovery that they leave open.</summary>
internal static class HraidReliability
{
    private static readonly Printed[] Table4 =
    [
        new(1, 1, 8, 0.06, 2.9, 11, 0.08, 6), new(1, 2, 16, 0.11, 1.6, 21, 0.16, 3), new(1, 3, 25, 0.18, 1.0, 31, 0.24, 2),
        new(2, 1, 10, 0.07, 3.9, 13, 0.10, 6), new(2, 2, 19, 0.14, 2.0, 23, 0.17, 4), new(2, 3, 29, 0.22, 1.2, 34, 0.27, 3),
        new(3, 1, 12, 0.09, 4.3, 15, 0.11, 7), new(3, 2, 22, 0.16, 2.4, 26, 0.20, 4), new(3, 3, 32, 0.25, 1.5, 37, 0.30, 3),
    ];

    private static readonly double[] ControllerRates = [0, 0.5, 1, 2, 3, 4, 6];

    public static int Simulations => Table4.Length;

    public static IEnumerable<Exhibit> Exhibits(PaperRun run)
    {
        Result Solve(Scenario scenario) => run.Evaluate(scenario, Metrics.Mttdl);

        var results =
            Array.ConvertAll(Table4, row => Array.ConvertAll(ControllerRates, rate => Solve(Hraid(row.K, row.L, rate))));
        var drivesOnly = Array.ConvertAll(results, byRate => byRate[0]);
        int[] rates = [0, 1, 3, 6], shapes = [9, 12, 16];
        yield return DesignStudy(drivesOnly);
        yield return WorkedExamples();
        yield return Distributions(
            "figure_6",
            "Figure 6: drive failures up to the loss, HRAID2/2",
            [.. rates.Select(rate => ($"γ = {rate}", Solve(Hraid(2, 2, rate))))]) with
        {
            Text = "γ is a controller's failures in a million hours. Chances below 0.001 are left out.",
        };
        yield return Distributions(
            "figure_7",
            "Figure 7: drive failures up to the loss, HRAID1/2 by nodes and drives per node",
            [.. shapes.Select(nodes => ($"{nodes}x{Side * Side / nodes}", Solve(Hraid(1, 2, 0, nodes, Side * Side / nodes))))]);
        yield return ByControllerRate(
            "figure_8",
            "Figure 8: MTTDL in thousands of hours",
            "MTTDL (1,000 hours)",
            results,
            result => result.MttdlHours!.Value.Map(hours => hours / 1000));
        yield return ByControllerRate(
            "figure_9",
            "Figure 9: percentage of losses due to drives alone",
            "Losses (%)",
            results,
            result => Estimate.Exactly(100 * (1 - result.ControllerShare!.Value)));
        var busy = UnderLoad(1, Solve);
        yield return Performability("figure_10", "Figure 10", 1, busy) with
        {
            Text = "Half the requests write. The array always runs at the rate that saturates its busiest drive. "
                + "The figures are sampled to half the precision asked for.",
        };
        yield return Performability("figure_11", "Figure 11", 6, UnderLoad(6, Solve));
        yield return Chained(drivesOnly, Array.ConvertAll(Table4, row => Solve(Hraid(row.K, row.L, recovery: Recovery.Chained))));
        yield return HraidCost.Of(busy, 1);
    }

    private static Exhibit DesignStudy(Result[] results)
    {
        static Column[] Pair(string heading, string key) =>
            [Column.Numbers(heading, "printed_" + key), Column.Numbers("Ours", key)];
        static Cell[] Row(Printed row, Result result)
        {
            var failures = result.FailuresToLoss!;
            var time = result.MttdlHours!.Value.Value / MillionHours;
            var rate = MillionHours / result.Controllers!.MttfHours.Value;
            var timeAtP95 = Enumerable.Range(1, failures.P95).Sum(failed => 1.0 / (Side * Side - failed));
            return
            [
                row.Name,
                Cell.Count(row.Mean),
                Cell.Number(failures.Mean.Value, 4),
                Cell.Number(row.Time),
                Cell.Number(time),
                Cell.Number(row.Rate),
                Cell.Number(rate),
                Cell.Count(row.P95),
                Cell.Count(failures.P95),
                Cell.Number(row.TimeAtP95),
                Cell.Number(timeAtP95),
                Cell.Number(row.RateAtP95),
                Cell.Number(ControllerTimeAtP95(row.K) / timeAtP95),
            ];
        }

        var fromPrinted = Table4.Count(row => Math.Ceiling(ControllerTimeAtP95(row.K) / row.TimeAtP95) == row.RateAtP95);
        var excess = Table4.Zip(results, (row, result) => row.Rate * result.Controllers!.MttfHours.Value / MillionHours);
        return new("table_4", "Table 4: the design study", new(
            [
                new("k/l") { Key = "hraid" },
                .. Pair("d", "mean_failures"),
                .. Pair("T", "time"),
                .. Pair("γ", "controller_rate"),
                .. Pair("d95", "p95_failures"),
                .. Pair("T95", "time_at_p95"),
                .. Pair("γ95", "controller_rate_at_p95"),
            ],
            [.. Table4.Zip(results, Row)]))
        {
            Text = "d is the mean number of drive failures up to the loss, T the time that takes in millions of hours, "
                + "and γ the controller failure rate at which controllers alone lose data as soon. "
                + "The 95 columns are the same for the 95th percentile. Nothing is repaired.",
            Notes =
            [
                $"The printed γ, from times cut to two places, is {Exhibit.Span(excess)} times ours. "
                    + "Our T is the exact MTTDL, in which the drives of a failed node stop counting.",
                "The paper's formula does not give its γ95. We infer t / T95, where t is the 95th percentile of the "
                    + $"time to k+1 of {Side} controller failures at unit rate. Rounded up, and with the printed T95, "
                    + $"that gives {fromPrinted} of the {Table4.Length} printed figures.",
            ],
        };
    }

    // The (k+1)th of so many uniform times is a beta variable.
    private static double ControllerTimeAtP95(int k) =>
        -Math.Log(1 - MathNet.Numerics.Distributions.Beta.InvCDF(k + 1, Side - k, 0.95));

    private static Exhibit WorkedExamples()
    {
        var pairs = Combinatorics.Combinations(Side, 2);
        var triples = Combinatorics.Combinations(Side, 3);
        var fours = Combinatorics.Combinations(Side * Side, 4);
        static Cell[] Row(string figure, double? printed, double computed, string? misprint = null) =>
            [figure, Cell.Number(printed, 8), Cell.Number(computed, printed > 1 ? 8 : 4), misprint];
        return new("worked_examples", "Figures in the text", new(
            [
                new("Figure") { Key = "figure" },
                Column.Numbers("Printed", "printed"),
                Column.Numbers("Ours", "computed"),
                new("Misprint") { Key = "misprint" },
            ],
            [
                Row("HRAID2/2: failures always survived", 8, FailureLimits.Of(Hraid(2, 2).Code!).Fewest),
                Row("HRAID2/2: most failures survived", 44, FailureLimits.Of(Hraid(2, 2).Code!).Most),
                Row("HRAID1/1: share of four failures fatal, chained", 2.5e-4, pairs * pairs / fours),
                Row("The same under node recovery", null, pairs * pairs * pairs / fours),
                Row(
                    "HRAID1/2: loss probability over ε^6",
                    Side * (Side - 1) * Math.Pow(Side * (Side - 1) * (Side - 2), 2) / 72,
                    pairs * triples * triples),
                Row(
                    "HRAID2/1: loss probability over ε^6",
                    Side * (Side - 1) * (Side - 2) * Math.Pow(Side * (Side - 1), 3) / 24,
                    triples * pairs * pairs * pairs,
                    "24 for 48"),
            ]))
        { Text = "ε is the small chance that a drive has failed." };
    }

    private static Exhibit Distributions(string key, string title, (string Name, Result Result)[] cases) => new(key, new Chart(
        title, new("Drive failures"), new("Probability"),
        [.. cases.Select(one => new Series(one.Name, [.. one.Result.FailuresToLoss!.Distribution
            .Select((chance, count) => new ChartPoint(count, chance))
            .Where(point => point.Y.Value >= 1e-3)], Mark.Bar))]));

    private static Exhibit ByControllerRate(
        string key,
        string title,
        string label,
        Result[][] results,
        Func<Result, Estimate> figure) =>
        new(
            key,
            new Chart(
                title,
                new("γ"),
                new(label),
                [.. Table4.Zip(results, (row, byRate) => new Series(
                    row.Name,
                    [.. ControllerRates.Zip(byRate, (rate, result) => new ChartPoint(rate, figure(result)))]))]));

    // Every k/l from 0/0 to 3/3, by k and then by l.
    private static Result[] UnderLoad(double controllerRate, Func<Scenario, Result> solve) =>
    [
        .. from k in Enumerable.Range(0, 4)
           from l in Enumerable.Range(0, 4)
           select solve(Hraid(k, l, controllerRate).Under(0.5)),
    ];

    private static Exhibit Performability(string key, string figure, double controllerRate, Result[] results) => new(
        key,
        new Chart(
            $"{figure}: billions of I/Os until the loss, γ = {controllerRate}",
            new("Outer parities k"),
            new("I/Os (billions)"),
            [.. Enumerable.Range(0, 4)
                .Select(l => new Series(
                    $"l = {l}",
                    [.. Enumerable.Range(0, 4)
                        .Select(k => new ChartPoint(
                            k,
                            results[4 * k + l].Performance!.IosUntilLoss!.Value.Map(served => served / 1e9)))],
                    Mark.Bar))]));

    private static Exhibit Chained(Result[] node, Result[] chained)
    {
        Series Of(string name, Result[] results) => new(
            name,
            [.. results
                .Select((result, i) => new ChartPoint(FailureLimits.Of(result.Scenario.Code!).Most, result.FailuresToLoss!.Mean))
                .Where((_, i) => Table4[i].K <= Table4[i].L)
                .OrderBy(point => point.X)],
            Mark.Point);
        return new("chained_recovery", "Chained against node recovery", new(
            [
                new("k/l") { Key = "hraid" }, Column.Numbers("Failures, node", "node_failures"),
                Column.Numbers("Chained", "chained_failures"), Column.Numbers("95%", "chained_failures_margin"),
                Column.Numbers("MTTDL, node", "node_mttdl_hours"), Column.Numbers("Chained", "chained_mttdl_hours"),
                Column.Numbers("95%", "chained_mttdl_margin"), Column.Numbers("Gain", "mttdl_ratio"),
            ],
            [.. Table4.Select((row, i) => new[]
            {
                row.Name,
                Cell.Number(node[i].FailuresToLoss!.Mean.Value),
                Cell.Number(chained[i].FailuresToLoss!.Mean.Value),
                Exhibit.Margin(chained[i].FailuresToLoss!.Mean),
                Cell.Number(node[i].MttdlHours?.Value),
                Cell.Number(chained[i].MttdlHours?.Value),
                Exhibit.Margin(chained[i].MttdlHours),
                Cell.Number(chained[i].MttdlHours?.Value / node[i].MttdlHours?.Value),
            })]))
        {
            Text = "The mean drive failures and hours up to the loss, when controllers do not fail. The paper leaves this open.",
            Notes =
            [
                "Chained recovery lifts the MTTDL "
                    + $"{Exhibit.Span(chained.Zip(node, (one, other) => one.MttdlHours?.Value / other.MttdlHours?.Value))} "
                    + "times. It treats rows and columns alike, so on a square array k/l and l/k are one code.",
            ],
            Charts = [new(
                "Drive failures up to the loss, for k up to l",
                new("Check strips in a stripe"),
                new("Mean drive failures"),
                [Of("Node recovery", node), Of("Chained recovery", chained)])],
        };
    }

    /// <summary>One row of Table 4.</summary>
    private sealed record Printed(int K, int L, int Mean, double Time, double Rate, int P95, double TimeAtP95, double RateAtP95)
    {
        public string Name => $"{K}/{L}";
    }
}
