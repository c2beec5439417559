using Perdure.Formats.Tables;

namespace Perdure.Studies.Papers;

/// <summary>The cost effectiveness of redundancy, which Thomasian and Tang leave as future work. The measures are ours.</summary>
internal static class HraidCost
{
    /// <param name="arrays">Every k/l, solved under a workload.</param>
    /// <param name="controllerRate">Theirs.</param>
    public static Exhibit Of(IReadOnlyList<Result> arrays, double controllerRate)
    {
        Row[] rows = [.. arrays.Select(result => new Row(result))];
        Column[] columns =
        [
            new("k/l") { Key = "hraid" },
            Column.Numbers("Raw/usable", "raw_per_usable"),
            Column.Numbers("MTTDL (h)", "mttdl_hours"),
            Column.Numbers("Over cost", "mttdl_over_cost"),
            Column.Numbers("Max IOPS", "max_iops"),
            Column.Numbers("I/Os until loss", "ios_until_loss"),
            Column.Numbers("Over cost", "ios_over_cost"),
            new("Beaten by") { Key = "beaten_by" },
        ];
        var cells = rows.Select(row => new[]
        {
            row.Name,
            Cell.Number(row.Cost),
            Cell.Number(row.Mttdl),
            Cell.Number(row.Mttdl / row.Cost),
            Cell.Number(row.Result.Performance!.States[0].Load.MaxIops),
            Cell.Number(row.Ios.Value),
            Cell.Number(row.Ios.Value / row.Cost),
            BeatenBy(row, rows)?.Name,
        });
        return new("cost_effectiveness", "The cost effectiveness of redundancy", new(columns, [.. cells]))
        {
            Text = "The paper leaves this open. The cost is the raw capacity of a usable byte, "
                + $"γ = {Words.Number(controllerRate)}, and half the requests write. "
                + "A layout is beaten by one that costs no more, lasts longer and serves more before its loss.",
            Notes = [.. Findings(rows)],
            Charts =
            [
                new(
                    "MTTDL by cost",
                    new("Raw/usable"),
                    new("MTTDL (hours)"),
                    [
                        .. rows.GroupBy(row => row.K)
                            .Select(same => new Series(
                                $"k = {same.Key}",
                                [.. same.Select(row => new ChartPoint(row.Cost, row.Mttdl) { Label = row.Name })])),
                    ]),
            ],
        };
    }

    private static Row? BeatenBy(Row row, Row[] rows) => rows.Where(other =>
            other.Cost <= row.Cost * (1 + 1e-9) && other.Mttdl > row.Mttdl && other.Ios.Low > row.Ios.High)
        .MaxBy(other => other.Mttdl);

    private static IEnumerable<string> Findings(Row[] rows)
    {
        var longest = rows.MaxBy(row => row.Mttdl / row.Cost)!;
        var busiest = rows.MaxBy(row => row.Ios.Value / row.Cost)!;
        var close = rows.Where(row => row.Ios.High / row.Cost >= busiest.Ios.Low / busiest.Cost).Select(row => row.Name);
        yield return $"For its cost, {longest.Name} lasts longest, "
            + $"and {Words.List(close, "or")} serves the most I/Os before the loss.";

        var gains = rows.Where(row => row.L > row.K)
            .Select(row => row.Mttdl / rows.Single(other => (other.K, other.L) == (row.L, row.K)).Mttdl);
        yield return "k/l and l/k cost the same. "
            + $"With the larger number inside the nodes, the MTTDL is {Exhibit.Span(gains)} times as long.";
    }

    private sealed record Row(Result Result)
    {
        public int K => Result.Scenario.Code!.Levels!.Outer.Parity;

        public int L => Result.Scenario.Code!.Levels!.Inner.Parity;

        public string Name => $"{K}/{L}";

        public double Cost => 1 / Result.StorageEfficiency;

        public double Mttdl => Result.MttdlHours!.Value.Value;

        public Estimate Ios => Result.Performance!.IosUntilLoss!.Value;
    }
}
