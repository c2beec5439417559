using System.Globalization;
using MathNet.Numerics;
using Perdure.Analysis.Formulas;
using Perdure.Formats.Tables;
using Series = Perdure.Formats.Tables.Series;

namespace Perdure.Studies.Papers;

/// <summary>The five tables, which set four formulas against a simulation of ten drives with fixed repairs.</summary>
internal static class ReschVolvovski
{
    private const int Drives = 10;

    private static readonly Setting[] Reliable =
    [
        new(10, 2000, 1, "1.988e2"),
        new(9, 2000, 1, "4.488e4"),
        new(8, 1500, 1, "9.446e6"),
        new(7, 500, 1, "7.786e7"),
        new(6, 150, 1, "6.407e7") { PrintedMttf = 200 },
    ];

    private static readonly Setting[] Fragile =
    [
        new(6, 20, 1, "4423.75"),
        new(6, 10, 1, "234.28"),
        new(6, 1, 1, "0.67"),
        new(6, 1, 10, "0.65"),
        new(6, 1, 20, "0.65"),
    ];

    public static Paper Paper { get; } = new(
        "resch-volvovski",
        "Resch and Volvovski, Reliability Models for Highly Fault-tolerant Storage Systems",
        "Chen's, Angus's and their own MTTDL formulas against simulation; their open problems",
        Exhibits)
    { Simulations = Reliable.Length + Fragile.Length + ReschOpenProblems.Simulations };

    private static IEnumerable<Exhibit> Exhibits(PaperRun run)
    {
        var simulated = Simulate(run, Reliable);
        yield return Compare(
            "chen",
            "Chen's formula",
            Reliable,
            simulated,
            group => group.Chen,
            ["2.000e2", "4.444e4", "4.688e6", "1.240e7", "2.511e6"],
            "The formula lets only one drive be repaired at a time, so it should fall short by (N-K)!. "
                + $"Our simulation is {Over(Reliable, group => group.Chen * SpecialFunctions.Factorial(group.Parity))} "
                + "times the formula so corrected.") with
        {
            Text = $"MTTDL in hours of N = {Drives} drives, any K of which hold the data. "
                + "Each figure of ours follows the printed one. Repairs in the simulations take a fixed time.",
        };
        yield return Compare(
            "angus",
            "Angus's formula",
            Reliable,
            simulated,
            group => group.Angus,
            ["2.000e2", "4.467e4", "9.438e6", "7.591e7", "6.441e7"]);
        yield return Compare(
            "simplified_angus",
            "Angus's formula, simplified",
            Reliable,
            simulated,
            group => group.SimplifiedAngus,
            ["2.000e2", "4.444e4", "9.375e6", "7.440e7", "6.027e7"]);

        simulated = Simulate(run, Fragile);
        yield return Compare(
            "angus_fragile",
            "Angus's formula when repairs are slow",
            Fragile,
            simulated,
            group => group.Angus,
            ["4136.67", "205.63", "0.31", "0.18", "0.17"],
            $"Our simulation is {Over(Fragile, group => group.Angus)} times the formula, "
                + "which gives the time between the losses of a system that carries on, not the time to the first.");
        yield return Compare(
            "resch_volvovski",
            "Formula (1)",
            Fragile,
            simulated,
            group => group.ReschVolvovski,
            ["4491.17", "246.26", "0.89", "0.66", "0.66"],
            $"Our simulation is {Over(Fragile, group => group.ReschVolvovski)} times formula (1), "
                + "which is exact for exponential repairs. The simulations have fixed ones.");
        yield return WorkedExamples();
        foreach (var answer in ReschOpenProblems.Exhibits(run))
            yield return answer;

        string Over(Setting[] settings, Func<RaidGroup, double> formula) =>
            Exhibit.Span(settings.Zip(simulated, (setting, ours) => ours?.Value / formula(setting.Group)));
    }

    private static Estimate?[] Simulate(PaperRun run, Setting[] settings) => Array.ConvertAll(settings, setting =>
    {
        var drive = new Drive(
            Lifetime.FromMttf(Duration.FromHours(setting.Mttf)),
            Repair.Fixed(Duration.FromHours(setting.Mttr)));
        return run.Evaluate(
            new(Code.Erasure(setting.Data, Drives - setting.Data), drive),
            Metrics.Mttdl,
            Engine.Simulation).MttdlHours;
    });

    private static Exhibit Compare(
        string key,
        string title,
        Setting[] settings,
        Estimate?[] simulated,
        Func<RaidGroup, double> formula,
        string[] printed,
        params string[] notes)
    {
        var computed = Array.ConvertAll(settings, setting => formula(setting.Group));
        Column[] columns =
        [
            Column.Numbers("K", "k"),
            Column.Numbers("MTTF", "mttf_hours"),
            Column.Numbers("MTTR", "mttr_hours"),
            Column.Numbers("Predicted", "printed_formula"),
            Column.Numbers("Ours", "formula"),
            Column.Numbers("Observed", "printed_simulation"),
            Column.Numbers("Ours", "simulation"),
            Column.Numbers("95%", "simulation_margin"),
            Column.Numbers("Our O/P", "ratio"),
            new("Misprint") { Key = "misprint" },
        ];
        var rows = settings.Select((setting, i) => new[]
        {
            Cell.Count(setting.Data), Cell.Number(setting.Mttf), Cell.Number(setting.Mttr),
            Printed(printed[i]), Like(printed[i], computed[i]),
            Printed(setting.Observed), Like(setting.Observed, simulated[i]?.Value), Exhibit.Margin(simulated[i]),
            Cell.Number(simulated[i]?.Value / computed[i]), setting.PrintedMttf is { } wrong ? $"MTTF printed as {wrong}" : null,
        });
        var misprints = settings
            .Where(setting => setting.PrintedMttf is not null)
            .Select(setting =>
                $"K = {setting.Data} is printed with MTTF {setting.PrintedMttf}, which would give "
                    + $"{Words.Number(formula(setting.Group with { Mttf = setting.PrintedMttf!.Value }), 4)}. "
                    + $"Its figures are those of {setting.Mttf}.");
        return new(key, title, new(columns, [.. rows]))
        {
            Notes = [.. notes, .. misprints],
            Charts = [Draw(title, settings, computed, simulated)],
        };
    }

    private static Chart Draw(string title, Setting[] settings, double[] computed, Estimate?[] simulated)
    {
        var byParity = settings[0].Data != settings[^1].Data;
        Series Of(string name, Mark mark, Func<int, Estimate?> figure) => Series.Of(
            name,
            settings.Select((setting, i) => (byParity ? Drives - setting.Data : setting.Mttf / setting.Mttr, figure(i))),
            mark);
        return new(
            title,
            byParity ? new("Failures tolerated") : new("MTTF over MTTR", IsLogarithmic: true),
            new("MTTDL (hours)", IsLogarithmic: true),
            [
                Of("Formula", Mark.Line, i => Estimate.Exactly(computed[i])),
                Of("Printed simulation", Mark.Point, i => Estimate.Exactly(Printed(settings[i].Observed).Value!.Value)),
                Of("Our simulation", Mark.Point, i => simulated[i]),
            ]);
    }

    private static Exhibit WorkedExamples()
    {
        static Cell[] Row(string figure, string printed, double computed) =>
            [figure, Printed(printed), Like(printed, computed), Like(printed, computed).Text == printed ? null : "yes"];
        return new("worked_examples", "Worked examples in the text", new(
            [
                new("Figure") { Key = "figure" },
                Column.Numbers("Printed", "printed"),
                Column.Numbers("Ours", "computed"),
                new("Misprint") { Key = "misprint" },
            ],
            [
                Row("Hours to write 1 TB at 100 MB/s", "2.9", DataSize.BytesPerTerabyte / new Bandwidth(100e6).BytesPerHour),
                Row(
                    "Chance (%) of reading 8 TB without error at 1e-14 a bit",
                    "52.76",
                    100 * Math.Exp(-1e-14 * 8 * 8 * DataSize.BytesPerTerabyte)),
            ]));
    }

    private static Cell Printed(string text) => new(text, double.Parse(text, CultureInfo.InvariantCulture));

    /// <summary>
    /// Our figure, to the digits of the printed one. A tie rounds up, as in the paper, even if it came out a hair
    /// short.
    /// </summary>
    private static Cell Like(string printed, double? value)
    {
        var format = string.Concat(printed[printed.IndexOf('.')..].Select(c => char.IsDigit(c) ? '0' : c).Prepend('0'));
        return new((value * (1 + 1e-12))?.ToString(format, CultureInfo.InvariantCulture) ?? "", value);
    }

    private sealed record Setting(int Data, double Mttf, double Mttr, string Observed)
    {
        public double? PrintedMttf { get; init; }

        public RaidGroup Group => new(Drives, Drives - Data, Mttf, Mttr);
    }
}
