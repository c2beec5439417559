using System.Text.Json;
using Perdure.Analysis.Summary;
using Perdure.Formats.Results;
using Perdure.Formats.Tables;
using Perdure.Formats.Text;
using Perdure.Reporting.Reports;
using Perdure.Reporting.Results;
using Perdure.Studies.Assessments;
using Perdure.Studies.Sensitivities;

namespace Perdure.Reporting.Studies;

/// <summary>The sensitivity and the loss curve, as additions to one result's output.</summary>
internal static class SensitivityOutput
{
    public const string CurveHeading = "Loss probability over time";

    /// <summary>Without the hint to ask for what is now shown.</summary>
    public static Result WithoutPointer(Result result) =>
        result with { Warnings = [.. result.Warnings.Select(warning => warning.Replace(Assumptions.PointerToSensitivity, ""))] };

    private const int BarCells = 40;

    /// <summary>The report with both after its figures, and the strongest change in its lead.</summary>
    public static Report AddTo(Report report, Result result, Sensitivity sensitivity) => report with
    {
        Lead = $"{report.Lead} {Answer(sensitivity)}".TrimEnd(),
        Sections = [report.Sections[0], Effects(sensitivity), .. Fleets(sensitivity), Curve(result), .. report.Sections.Skip(1)],
    };

    /// <summary>Such as "Halving the drive repair time adds 0.90 nines." A change of code is left to the table.</summary>
    public static string Answer(Sensitivity sensitivity) => string.Join(
        ' ',
        sensitivity.Effects
            .Select(effect => effect.Better)
            .OfType<Change>()
            .Where(change =>
                change.Settings[0].Key != "code"
                && change.Gain is { Low: > 0, Value: >= 0.005 and < double.PositiveInfinity })
            .OrderByDescending(change => change.Size)
            .Take(2)
            .Select(change => $"{change.Name} adds {Nines.Hundredths(change.Size)} nines."));

    /// <summary>Writes <c>sensitivity</c> into an open object.</summary>
    public static void Write(Utf8JsonWriter json, Sensitivity sensitivity)
    {
        json.WriteObjects("sensitivity", sensitivity.Effects, effect =>
        {
            json.WriteString("input", effect.Input);
            json.WriteMap("present", effect.Present, setting => json.WriteString(setting.Key, setting.Value));
            Write(json, "better", effect.Better);
            Write(json, "worse", effect.Worse);
        });
        json.WriteObjects("fleets", sensitivity.Fleets, change => Write(json, change));
    }

    /// <summary>A row for each change.</summary>
    public static Table Csv(Sensitivity sensitivity) => new(
        ["input", "change", "set", "annual_nines", "nines_gained", "nines_gained_low", "nines_gained_high", "converged"],
        [
            .. sensitivity.Effects.SelectMany(effect =>
                new[] { effect.Better, effect.Worse }.OfType<Change>().Select(change => Row(effect.Input, change))),
            .. sensitivity.Fleets.Select(change => Row("the correlation", change)),
        ]);

    private static Cell[] Row(string input, Change change) =>
    [
        input,
        change.Name,
        string.Join(' ', change.Settings),
        Cell.Number(change.Nines.Value),
        Cell.Number(change.Gain.Value),
        Cell.Number(change.Gain.Low),
        Cell.Number(change.Gain.High),
        change.Converged ? "true" : "false",
    ];

    private static void Write(Utf8JsonWriter json, string name, Change? change) =>
        json.WriteObject(name, change, known => Write(json, known));

    private static void Write(Utf8JsonWriter json, Change known)
    {
        json.WriteString("change", known.Name);
        json.WriteSettings(known.Settings);
        json.WriteFigure("annual_nines", known.Nines.Value);
        json.WriteEstimate("nines_gained", known.Gain);
        json.WriteBoolean("converged", known.Converged);
    }

    private static Section[] Fleets(Sensitivity sensitivity) => sensitivity.Fleets.Count == 0 ? [] :
    [
        new("If failures came together as in a real fleet")
        {
            Text = "The drives fail as often as now, but partly in shocks and bad batches. "
                + "Fleets differ widely: perdure replay measures yours."
                + string.Concat(sensitivity.UnsolvedFleets.Select(setting =>
                    $" There is no figure for {setting}; set it to see why.")),
            Table = new(
                ["Change", "Key", Column.Numbers("Nines a year"), "Gain"],
                [.. sensitivity.Fleets.Select(change => (Cell[])
                [
                    change.Name,
                    change.Settings[0].ToString(),
                    double.IsFinite(change.Nines.Value) ? Nines.Hundredths(change.Nines.Value) : "",
                    Gain(change),
                ])]),
        },
    ];

    private static Section Effects(Sensitivity sensitivity) => new("What moves the answer, in nines a year")
    {
        Text = !sensitivity.IsComplete ? "The run was interrupted, so some inputs may be missing."
            : sensitivity.Effects.Count == 0 ? "There is no loss probability to move."
            : null,
        Table = new(
            ["Change", "Now", "Gain", "Gain if reversed"],
            [.. sensitivity.Effects.Select(effect => (Cell[])(effect.Better is { } better
                ? [better.Name, Present(effect), Gain(better), Gain(effect.Worse)]
                : [effect.Worse!.Name, Present(effect), Gain(effect.Worse), ""]))]),
    };

    private static string Present(Effect effect) =>
        effect.Present.Select(setting => setting.Value).Distinct().ToArray() is { Length: <= 3 } values
            ? string.Join(", ", values)
            : "various";

    private static string Gain(Change? change) => change switch
    {
        null => "",
        { Gain.Low: double.PositiveInfinity } => "no loss",
        { IsWithinError: true, Gain: var gain } when gain.High - gain.Low > 0.1 => "unknown",
        { IsWithinError: true } => "within the error",
        { Gain: { Value: double.PositiveInfinity } bound } => $"at least +{Nines.Hundredths(bound.Low)}",
        { Gain: var gain } => (change.Size < 0.005 ? "" : gain.Value < 0 ? "-" : "+") + Nines.Hundredths(change.Size)
            + ((gain.High - gain.Low) / 2 is >= 0.02 and var error ? " ±" + Nines.Hundredths(error) : ""),
    };

    // The points nearest to even steps, since a bar is read against an even axis.
    private static Section Curve(Result result)
    {
        var points = result.LossCurve.Count == 0
            ? []
            : Enumerable.Range(1, 8)
                .Select(step =>
                    result.LossCurve.MinBy(point => Math.Abs(point.Hours - result.Scenario.MissionHours * step / 8)))
                .Distinct()
                .ToArray();
        var most = points.Select(point => point.LossProbability.Value).DefaultIfEmpty().Max();
        return new(CurveHeading)
        {
            Table = new(
                [Column.Numbers("By"), "Loss probability", ""],
                [.. points.Where(_ => most > 0).Select(point => (Cell[])
                [
                    Words.Time(point.Hours),
                    Figures.WithInterval(
                        Phrases.OfMission(result, point.LossProbability)!.Value,
                        probability => Words.Number(probability)),
                    new string('█', (int)Math.Round(BarCells * point.LossProbability.Value / most)),
                ])]),
        };
    }
}
