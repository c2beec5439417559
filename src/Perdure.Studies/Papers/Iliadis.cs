using Perdure.Analysis.Formulas;
using Perdure.Formats.Tables;
using Perdure.Structure;

namespace Perdure.Studies.Papers;

/// <summary>
/// The charts of MTTDL and EAFDL against the number of nodes, by placement. The slides print no figures for them.
/// </summary>
internal static class Iliadis
{
    private const double UsualMttf = 10_000, Shape = 1.5;

    // Each number of nodes is a whole number of clustered groups.
    private static readonly int[] PowersOfTwo = [4, 8, 16, 32, 64], Threes = [6, 9, 18, 33, 63];

    private static readonly Setting[] Charts =
    [
        new(2, PowersOfTwo, UsualMttf),
        new(3, Threes, UsualMttf),
        new(4, PowersOfTwo, UsualMttf),
        // With rebuilds this long on so few nodes, the probes' amounts have too heavy a tail, and losses are easy to count.
        new(4, PowersOfTwo, 350, FinestPrecision: 0.2, PlainSpread: 8),
        new(3, Threes, 50_000),
    ];

    private static readonly PlacementScheme[] Schemes = [PlacementScheme.Clustered, PlacementScheme.Declustered];

    public static Paper Paper { get; } = new(
        "iliadis",
        "Iliadis, Reliability of Data Storage Systems (2015)",
        "MTTDL and EAFDL of 2, 3 and 4 copies by placement; RAID with sector errors",
        run => Exhibits(run).Concat(IliadisSectors.Exhibits(run)))
    { Simulations = Schemes.Length * Charts.Sum(chart => chart.Nodes.Length) + IliadisSectors.Simulations };

    private static IEnumerable<Exhibit> Exhibits(PaperRun run) => Charts.Select((chart, index) =>
    {
        Row[] rows = [.. from scheme in Schemes from nodes in chart.Nodes select Solve(run, chart, scheme, nodes)];
        Column[] columns =
        [
            new("Placement") { Key = "placement" },
            Column.Numbers("Nodes", "nodes"),
            Column.Numbers("MTTDL (h)", "formula_mttdl_hours"),
            Column.Numbers("Simulated", "mttdl_hours"),
            Column.Numbers("95%", "mttdl_margin"),
            Column.Numbers("EAFDL", "formula_eafdl"),
            Column.Numbers("Simulated", "eafdl"),
            Column.Numbers("95%", "eafdl_margin"),
        ];
        var cells = rows.Select(row => new[]
        {
            row.Placement, Cell.Count(row.Nodes),
            Cell.Number(row.Mttdl), Cell.Number(row.Result.MttdlHours?.Value), Exhibit.Margin(row.Result.MttdlHours),
            Cell.Number(row.Eafdl), Cell.Number(row.Result.Eafdl?.Value), Exhibit.Margin(row.Result.Eafdl),
        });
        return new Exhibit(chart.Key, chart.Title, new(columns, [.. cells]))
        {
            Text = index > 0
                ? null
                : $"Each formula's figure is followed by our simulation. A node holds {chart.Node.Capacity}, "
                    + $"rebuilds at {chart.Node.Repair.Bandwidth}, and has a Weibull lifetime of shape "
                    + $"{Words.Number(Shape)} and mean {Words.Number(UsualMttf)} hours, unless the title gives another.",
            Notes = [.. Findings(chart, rows)],
            Charts =
            [
                Draw($"MTTDL of {chart.Title}", "MTTDL (hours)", rows, row => row.Mttdl, row => row.Result.MttdlHours),
                Draw($"EAFDL of {chart.Title}", "EAFDL", rows, row => row.Eafdl, row => row.Result.Eafdl),
            ],
        };
    });

    private static Row Solve(PaperRun run, Setting chart, PlacementScheme scheme, int nodes)
    {
        var copies = chart.Copies;
        var code = Code.Erasure(1, copies - 1);
        var set = new IliadisSet(
            code,
            scheme == PlacementScheme.Clustered || nodes == copies ? null : nodes,
            chart.Mttf,
            chart.RebuildHours);
        var scenario = new Scenario(code, chart.Node) { Drives = nodes, Placement = new() { Scheme = scheme } };
        var engine = set.Spread <= chart.PlainSpread ? Engine.Plain : Engine.Auto;
        var result = run.Evaluate(scenario, Metrics.Mttdl | Metrics.Eafdl, engine, finest: chart.FinestPrecision);
        return new(
            scheme.ToString().ToLowerInvariant(),
            nodes,
            set.MttdlHours * (set.Spread ?? copies) / nodes,
            set.Eafdl,
            result);
    }

    private static IEnumerable<string> Findings(Setting chart, Row[] rows)
    {
        foreach (var placement in rows.GroupBy(row => row.Placement))
        {
            var fewer = placement.ElementAt(^2);
            var most = placement.Last();
            yield return $"{Words.Capital(placement.Key)}, from n = {fewer.Nodes} to {most.Nodes} nodes: "
                + $"the MTTDL goes as {Power(row => row.Result.MttdlHours?.Value)} (by the formula, {Power(row => row.Mttdl)}), "
                + $"and the EAFDL as {Power(row => row.Result.Eafdl?.Value)} ({Power(row => row.Eafdl)}).";

            string Power(Func<Row, double?> figure) => figure(most) / figure(fewer) is > 0 and var ratio
                ? "n^" + Words.Number(Math.Round(Math.Log(ratio, (double)most.Nodes / fewer.Nodes), 1) + 0.0)
                : "n^?";
        }

        yield return "The simulated MTTDL is "
            + $"{Exhibit.Span(rows.Select(row => row.Result.MttdlHours?.Value / row.Mttdl), 2)} times the formula's, "
            + $"and the EAFDL {Exhibit.Span(rows.Select(row => row.Result.Eafdl?.Value / row.Eafdl), 2)} times. "
            + "The formulas need short rebuilds and many lifetimes before a loss. "
            + $"Here a rebuild takes {Words.Percent(chart.RebuildHours / chart.Mttf, 2)} of a lifetime, and the first "
            + $"loss comes after as few as {Words.Number(rows.Min(row => row.Mttdl) / chart.Mttf, 2)} lifetimes.";
    }

    private static Chart Draw(string title, string axis, Row[] rows, Func<Row, double> formula, Func<Row, Estimate?> simulated) =>
        new(
            title,
            new("Nodes", IsLogarithmic: true),
            new(axis, IsLogarithmic: true),
            [.. rows.GroupBy(row => row.Placement)
                .SelectMany(placement => new[]
                {
                    new(
                        placement.Key + ", formula",
                        [.. placement.Select(row => new ChartPoint(row.Nodes, formula(row)))]),
                    Series.Of(
                        placement.Key + ", simulation",
                        placement.Select(row => ((double)row.Nodes, simulated(row))),
                        Mark.Point),
                })]);

    private sealed record Setting(int Copies, int[] Nodes, double Mttf, double FinestPrecision = 0, int PlainSpread = 0)
    {
        public string Key => Mttf == UsualMttf ? $"copies_{Copies}" : $"copies_{Copies}_mttf_{(int)Mttf}";

        public string Title => Mttf == UsualMttf ? $"{Copies} copies" : $"{Copies} copies, MTTF {Words.Number(Mttf)} hours";

        public Drive Node => new(Lifetime.Weibull(Shape, Duration.FromHours(Mttf)), Repair.Rebuild(new(96e6)))
        {
            Capacity = DataSize.FromTerabytes(12),
        };

        public double RebuildHours => new LoweredDrive(Node).HoursAtOwnBandwidth!.Value;
    }

    private sealed record Row(string Placement, int Nodes, double Mttdl, double Eafdl, Result Result);
}
