using MathNet.Numerics;
using Perdure.Analysis.Formulas;
using Perdure.Formats.Tables;
using Perdure.Numerics;
using Series = Perdure.Formats.Tables.Series;

namespace Perdure.Studies.Papers;

/// <summary>Answers to the three problems that Resch and Volvovski leave open. They give no setting, so it is ours.</summary>
internal static class ReschOpenProblems
{
    private const int Drives = 10, Data = 8;
    private const double Mttf = 100_000, Mttr = 24, Years = 5, BitErrorRate = 1e-14;

    private static readonly int[] Parities = [1, 2, 3, 4, 5], AddedParities = [1, 2, 3, 4, 5, 8];
    private static readonly double[] Shapes = [0.7, 1, 1.5, 3];

    private static readonly (string Heading, string Key, Correlation Correlation)[] Correlations =
    [
        ("Independent", "independent", new()),
        ("Bad batch", "bad_batch", new() { Batches = new(0.05, 10) }),
        ("Tenfold once", "tenfold_once", new() { Peers = new(10) }),
        ("Chen's rule", "chen_rule", new() { Peers = new(10, Compounds: true) }),
    ];

    private static readonly Drive Disk = new(Lifetime.FromMttf(Duration.FromHours(Mttf)), Repair.Fixed(Duration.FromHours(Mttr)));

    public static int Simulations => Parities.Length * (Correlations.Length + 1) + Shapes.Length + AddedParities.Length;

    public static IEnumerable<Exhibit> Exhibits(PaperRun run)
    {
        yield return ReadErrors(run);
        yield return Correlated(run);
        yield return Ageing(run);
        yield return AddedDrives(run);
    }

    /// <summary>
    /// That a rebuild with no redundancy left meets an error, where reading the drives whole would meet so many on average.
    /// What is left of the oldest repair is the least of parity - 1 uniform shares, whose moments give this series.
    /// </summary>
    public static double CriticalFailure(int parity, double errors)
    {
        double term = -1, sum = 0;
        for (var power = 1; power < 40; power++)
            sum += term *= -errors / (power + parity - 1);
        return sum;
    }

    private static Exhibit ReadErrors(PaperRun run)
    {
        var errors = BitErrorRate * 8 * Data * DataSize.BytesPerTerabyte;
        var drive = Disk with { Capacity = DataSize.FromTerabytes(1), SectorErrors = new() { BitErrorRate = BitErrorRate } };
        Column[] columns =
        [
            Column.Numbers("Parities", "parity"),
            Column.Numbers("Whole drives (%)", "whole_percent"),
            Column.Numbers("Not yet rebuilt (%)", "formula_percent"),
            Column.Numbers("Simulated", "simulated_percent"),
            Column.Numbers("MTTDL (h)", "mttdl_hours"),
            Column.Numbers("95%", "mttdl_margin"),
        ];
        Cell[][] rows = [.. Parities.Select(parity =>
        {
            var result = run.Evaluate(new(Code.Erasure(Data, parity), drive), Metrics.Mttdl);
            var criticalPerHour =
                parity * SpecialFunctions.Binomial(Data + parity, parity) * Math.Pow(Mttr / Mttf, parity) / Mttr;
            return new[]
            {
                Cell.Count(parity),
                Cell.Number(100 * -Precise.ExpM1(-errors)),
                Cell.Number(100 * CriticalFailure(parity, errors)),
                Cell.Number(
                    100 * result.FirstLossCauses.GetValueOrDefault(Cause.SectorErrors)
                        / result.MttdlHours?.Value
                        / criticalPerHour),
                Cell.Number(result.MttdlHours?.Value),
                Exhibit.Margin(result.MttdlHours),
            };
        })];
        return new("read_errors", "Open problem: read errors", new(columns, rows))
        {
            Text = "How often a rebuild with no redundancy left meets an error, "
                + $"with {Data} data drives of 1 TB at {Words.Number(BitErrorRate)} a bit. "
                + $"Here and below, drives have an MTTF of {Words.Number(Mttf)} hours and repairs take {Mttr} hours.",
            Notes =
            [
                "Their example is the row with 2 parities, where they read the drives whole. They suspect that only "
                    + "the part not yet rebuilt counts, on average 1/f of it after f failures. The simulation gives "
                    + $"{Exhibit.Span(rows.Select(row => row[3].Value / row[2].Value))} times what follows from that.",
            ],
        };
    }

    private static Exhibit Correlated(PaperRun run)
    {
        var mission = Duration.FromYears(Years);
        var losses = Correlations.Select(column => Array.ConvertAll(Parities, parity =>
            run.Evaluate(
                new(Code.Erasure(Drives - parity, parity), Disk) { Mission = mission, Correlation = column.Correlation },
                Metrics.LossProbability,
                Best(column.Correlation)).LossProbability)).ToArray();
        var formula = Array.ConvertAll(
            Parities,
            parity => -Precise.ExpM1(
                -mission.Hours * Math.Pow(10, parity * (parity + 1) / 2)
                    / new RaidGroup(Drives, parity, Mttf, Mttr).Chen));
        var rows = Parities.Select((parity, row) => (Cell[])
        [
            Cell.Count(parity),
            .. losses.Select(column => Cell.Number(column[row]?.Value)),
            Cell.Number(formula[row]),
        ]);
        var title = "Open problem: correlated failures";
        return new("correlated_failures", title, new(
            [Column.Numbers("Parities", "parity"), .. Correlations.Select(column => Column.Numbers(column.Heading, column.Key)),
                Column.Numbers("Its formula", "chen_formula")], [.. rows]))
        {
            Text = $"The probability that {Drives} drives lose data in {Years} years. "
                + "They are one batch, which is bad 5% of the time and then fails ten times as often. "
                + "Tenfold once raises the hazard while any drive is down; Chen's rule does so again for each.",
            Notes =
            [
                "They object that under Chen's rule more parity can lose more data. "
                    + "By its formula, which needs failures to be rare during a repair, "
                    + $"the risk {Trend(Parities, [.. formula.Select(loss => (Estimate?)Estimate.Exactly(loss))])}.",
                $"Simulated on these {Drives} drives, it {Trend(Parities, losses[^1])}. "
                    + $"With a factor that applies once, it {Trend(Parities, losses[^2])}.",
            ],
            Charts =
            [
                new(
                    title,
                    new("Failures tolerated"),
                    new("Loss probability", IsLogarithmic: true),
                    [
                        .. Correlations.Select((column, index) => Series.Of(
                            column.Heading,
                            Parities.Select((parity, row) => ((double)parity, losses[index][row])),
                            Mark.Line)),
                        new(
                            "Chen's formula",
                            [.. Parities.Select((parity, row) => new ChartPoint(parity, formula[row]))]),
                    ]),
            ],
        };
    }

    private static Exhibit AddedDrives(PaperRun run)
    {
        var rule = Correlations[^1].Correlation;
        var losses = Array.ConvertAll(AddedParities, parity => run.Evaluate(
            new(Code.Erasure(Data, parity), Disk) { Mission = Duration.FromYears(Years), Correlation = rule },
            Metrics.LossProbability,
            Best(rule)).LossProbability);
        Column[] columns =
        [
            new("Code") { Key = "code" },
            Column.Numbers("Loss probability", "loss_probability"),
            Column.Numbers("95%", "loss_margin"),
        ];
        var rows = AddedParities.Zip(
            losses,
            (parity, loss) => new[] { $"{Data}+{parity}", Cell.Number(loss?.Value), Exhibit.Margin(loss) });
        return new("added_parity", "Chen's rule when each parity adds a drive", new(columns, [.. rows]))
        {
            Text = "Under that rule a few failures make the rest certain, and more drives start such a cascade more often.",
            Notes = [$"With {Data} data drives, the risk {Trend(AddedParities, losses)}."],
        };
    }

    // What a risk does as parity is added, as far as its intervals tell.
    private static string Trend(int[] parities, Estimate?[] losses)
    {
        Estimate[] known = [.. losses.OfType<Estimate>()];
        if (known.Length < losses.Length)
            return "could not be estimated for every parity";
        var least = known.Index().MinBy(loss => loss.Item.Value);
        if (known[^1].Low > least.Item.High)
        {
            return $"is least at m = {parities[least.Index]}, "
                + $"and {Words.Number(known[^1].Value / least.Item.Value)} times as high at m = {parities[^1]}";
        }

        var level = Array.FindIndex(known, loss => loss.Low <= known[^1].High);
        return level < known.Length - 1
            ? $"levels off from m = {parities[level]}"
            : $"is least with the most parity, m = {parities[^1]}";
    }

    // Under Chen's rule losses are common, and a cascade runs by itself: there is nothing to accelerate.
    private static Engine Best(Correlation correlation) => correlation.Peers is { Compounds: true } ? Engine.Plain : Engine.Auto;

    private static Exhibit Ageing(PaperRun run)
    {
        var angus = new RaidGroup(Drives, Drives - Data, Mttf, Mttr).Angus;
        var mission = Duration.FromYears(Years);
        Column[] columns =
        [
            Column.Numbers("Shape", "shape"),
            Column.Numbers("MTTDL (h)", "mttdl_hours"),
            Column.Numbers("Over Angus", "mttdl_ratio"),
            Column.Numbers("Loss probability", "loss_probability"),
            Column.Numbers("95%", "loss_margin"),
            Column.Numbers("Over Angus", "loss_ratio"),
        ];
        Cell[][] rows = [.. Shapes.Select(shape =>
        {
            var drive = Disk with { Failure = Lifetime.Weibull(shape, Duration.FromHours(Mttf)) };
            var result = run.Evaluate(
                new(Code.Erasure(Data, Drives - Data), drive) { Mission = mission },
                Metrics.Mttdl | Metrics.LossProbability);
            return new[]
            {
                Cell.Number(shape),
                Cell.Number(result.MttdlHours?.Value),
                Cell.Number(result.MttdlHours?.Value / angus),
                Cell.Number(result.LossProbability?.Value),
                Exhibit.Margin(result.LossProbability),
                Cell.Number(result.LossProbability?.Value / (mission.Hours / angus)),
            };
        })];
        return new("weibull_lifetimes", "Open problem: Weibull lifetimes", new(columns, rows))
        {
            Text = $"{Data}+{Drives - Data} on new drives of one mean life. The loss probability is over {Years} years.",
            Notes =
            [
                "Over these shapes the MTTDL, which spans many generations of drives, "
                    + $"is {Exhibit.Span(rows.Select(row => row[2].Value))} times Angus's. The risk of the first years "
                    + $"is {Exhibit.Span(rows.Select(row => row[5].Value))} times what his formula gives.",
            ],
        };
    }
}
