using MathNet.Numerics;
using Perdure.Analysis.Formulas;
using Perdure.Formats.Tables;
using Perdure.Numerics;
using Series = Perdure.Formats.Tables.Series;

namespace Perdure.Studies.Papers;

/// <summary>Figure 4, which sets equation 6.4 against a simulation of six clusters.</summary>
internal static class Dire
{
    // Which sets of nodes are fatal depends on the parity alone.
    private const int DataSymbols = 6;

    private const int MissionYears = 5;

    private static readonly (DireCluster Cluster, int Simulation, int Equation)[] Printed =
    [
        (Cluster(10, 8, 150, 75, 48, 8, 1), 754, 731),
        (Cluster(10, 16, 150, 75, 24, 6, 1), 316, 307),
        (Cluster(20, 12, 50, 50, 36, 10, 2), 3015, 4432),
        (Cluster(20, 24, 50, 50, 30, 5, 2), 1435, 2493),
        (Cluster(100, 16, 100, 100, 40, 9, 3), 1836, 6744),
        (Cluster(100, 32, 100, 100, 30, 7, 3), 534, 1321),
    ];

    public static Paper Paper { get; } = new(
        "dire",
        "Dire, Reliability of a Clustered File System (2006)",
        "MTTDL of nodes and drives together, by equation and under two repair disciplines",
        Exhibits)
    { Simulations = 2 * Printed.Length };

    private static IEnumerable<Exhibit> Exhibits(PaperRun run)
    {
        yield return Settings();
        var restarted = Simulate(run, Discipline.Restart, Metrics.Mttdl | Metrics.LossProbability);
        var restart = InYears(restarted);
        var parallel = InYears(Simulate(run, Discipline.Parallel, Metrics.Mttdl));
        Column[] columns =
        [
            Column.Numbers("Row", "row"),
            Column.Numbers("Printed 6.4", "printed_equation"),
            Column.Numbers("Equation", "equation"),
            Column.Numbers("Printed simulation", "printed_simulation"),
            Column.Numbers("Restart", "restart"),
            Column.Numbers("95%", "restart_margin"),
            Column.Numbers("Parallel", "parallel"),
            Column.Numbers("95%", "parallel_margin"),
        ];
        var rows = Printed.Select((row, i) => new[]
        {
            Cell.Count(i + 1),
            Cell.Count(row.Equation),
            Cell.Number(Years(row.Cluster.Combined), 5),
            Cell.Count(row.Simulation),
            Cell.Number(restart[i]?.Value),
            Exhibit.Margin(restart[i]),
            Cell.Number(parallel[i]?.Value),
            Exhibit.Margin(parallel[i]),
        });
        var gap = Printed
            .Zip(restart, (row, ours) => ours?.Value / row.Simulation - 1)
            .OfType<double>()
            .Select(Math.Abs)
            .DefaultIfEmpty(double.NaN)
            .Max();
        var overFactorial = Printed.Zip(parallel, (row, ours) =>
            ours?.Value / Years(row.Cluster.Combined) / SpecialFunctions.Factorial(row.Cluster.Parity));
        yield return new("figure_4", "Figure 4: MTTDL in years", new(columns, [.. rows]))
        {
            Notes =
            [
                "Restart: a failure in a healthy node restarts every repair, and all end with the longest. "
                    + $"It comes within {Words.Percent(gap, 2)} of the printed simulation, "
                    + "whose gap to the equation the paper leaves open. "
                    + "That is our inference: the text says that its simulator kept repairs independent.",
                "Parallel: Resch and Volvovski predict that independent repairs give m! times the equation. "
                    + $"We get {Exhibit.Span(overFactorial)} times that.",
            ],
            Charts =
            [
                new(
                    "MTTDL of the six clusters",
                    new("Row"),
                    new("MTTDL (years)", IsLogarithmic: true),
                    [
                        Points(
                            "Equation 6.4",
                            Printed.Select(row => (Estimate?)Estimate.Exactly(Years(row.Cluster.Combined)))),
                        Points("Printed simulation", Printed.Select(row => (Estimate?)Estimate.Exactly(row.Simulation))),
                        Points("Restart", restart),
                        Points("Parallel", parallel),
                    ]),
            ],
        };
        yield return Percentiles(restarted);
    }

    private static Exhibit Percentiles(Result[] results)
    {
        double[] levels =
            [.. results.SelectMany(result => result.TimeQuantiles).Select(quantile => quantile.Level).Distinct().Order()];
        Column[] columns =
        [
            Column.Numbers("Row", "row"),
            Column.Numbers("Mean", "mean_years"),
            .. levels.Select(level => Column.Numbers(Words.Percent(level), $"p{Words.Number(100 * level)}_years")),
            Column.Numbers($"Loss in {MissionYears} years", "loss_probability"),
            Column.Numbers("95%", "loss_margin"),
        ];
        var rows = results.Select((result, i) => (Cell[])
        [
            Cell.Count(i + 1),
            Cell.Number(result.MttdlHours?.Map(Years).Value),
            .. levels.Select(level => Cell.Number(
                result.TimeQuantiles.Where(each => each.Level == level).Max(each => (double?)Years(each.Hours.Value)))),
            Cell.Number(result.LossProbability?.Value),
            Exhibit.Margin(result.LossProbability),
        ]);
        var fit = results.Select(result =>
            result.LossProbability?.Value
            / -Precise.ExpM1(-result.Scenario.MissionHours / result.MttdlHours?.Value ?? double.NaN));
        return new("percentiles", "Years until data is lost with each probability", new(columns, [.. rows]))
        {
            Text = $"The paper suggests the 10th percentile, or the risk in {MissionYears} years, "
                + "in place of the mean, and prints neither. These are with restarted repairs.",
            Notes =
            [
                $"Percentiles beyond {MissionYears} years take the time to loss as exponential. "
                    + $"The simulated risk is {Exhibit.Span(fit)} times what that gives.",
            ],
        };
    }

    private static Estimate?[] InYears(Result[] results) => Array.ConvertAll(results, result => result.MttdlHours?.Map(Years));

    private static Exhibit Settings()
    {
        Column[] columns =
        [
            Column.Numbers("Row", "row"),
            Column.Numbers("Nodes", "nodes"),
            Column.Numbers("Drives each", "drives_per_node"),
            Column.Numbers("m", "parity"),
            Column.Numbers("Node MTTF (y)", "node_mttf_years"),
            Column.Numbers("Drive MTTF (y)", "drive_mttf_years"),
            Column.Numbers("Node repair (h)", "node_repair_hours"),
            Column.Numbers("Drive repair (h)", "drive_repair_hours"),
        ];
        var rows = Printed.Select(row => row.Cluster).Select((cluster, i) => Array.ConvertAll(
            [
                i + 1,
                cluster.Nodes,
                cluster.DrivesPerNode,
                cluster.Parity,
                Years(cluster.NodeMttf),
                Years(cluster.DriveMttf),
                cluster.NodeMttr,
                cluster.DriveMttr,
            ],
            figure => Cell.Number(figure)));
        return new("clusters", "The clusters", new(columns, [.. rows]))
        {
            Text = "Data is lost once more than m nodes each hold a failed part. Repairs take a fixed time.",
        };
    }

    private static Result[] Simulate(PaperRun run, Discipline discipline, Metrics metrics) =>
        [.. Printed.Select(row => row.Cluster).Select(cluster =>
        {
            static Lifetime Life(double hours) => Lifetime.FromMttf(Duration.FromHours(hours));
            static Repair Takes(double hours) => Repair.Fixed(Duration.FromHours(hours));
            var scenario = new Scenario(
                Code.Erasure(DataSymbols, cluster.Parity),
                new(Life(cluster.DriveMttf), Takes(cluster.DriveMttr)))
            {
                Topology = new() { Nodes = cluster.Nodes, Drives = cluster.Nodes * (int)cluster.DrivesPerNode },
                Placement = new() { Scheme = PlacementScheme.Declustered, Domain = Topology.NodeLevel },
                Levels = new Dictionary<string, Part>
                {
                    [Topology.NodeLevel] = new(Life(cluster.NodeMttf), Takes(cluster.NodeMttr)),
                },
                Mission = Duration.FromYears(MissionYears),
                Repair = new() { Discipline = discipline },
            };
            return run.Evaluate(scenario, metrics);
        })];

    private static Series Points(string name, IEnumerable<Estimate?> figures) =>
        Series.Of(name, figures.Select((figure, i) => (i + 1.0, figure)), Mark.Point);

    private static DireCluster Cluster(
        int nodes,
        int drives,
        double nodeYears,
        double driveYears,
        double nodeRepair,
        double driveRepair,
        int parity) =>
        new(
            nodes,
            drives,
            parity,
            nodeYears * Duration.HoursPerYear,
            nodeRepair,
            driveYears * Duration.HoursPerYear,
            driveRepair);

    private static double Years(double hours) => hours / Duration.HoursPerYear;
}
