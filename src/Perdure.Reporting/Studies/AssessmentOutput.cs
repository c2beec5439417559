using System.Text.Json;
using Perdure.Formats.Results;
using Perdure.Formats.Tables;
using Perdure.Formats.Text;
using Perdure.Reporting.Reports;
using Perdure.Reporting.Results;
using Perdure.Studies;
using Perdure.Studies.Assessments;

namespace Perdure.Reporting.Studies;

/// <summary>The tables and JSON that <c>compare</c> and <c>design</c> share.</summary>
internal static class AssessmentOutput
{
    private static readonly (Column Column, Func<Assessment, string?> Text)[] Shown =
    [
        ("Layout", each => each.Name + (each.Result.Converged ? "" : " (not converged)")),
        ("Nines", each => Nines.Text(each.Nines)),
        (Column.Numbers("Per object"), each => Value(each.Result.NinesOf(NinesKind.Object), Figures.Nines)),
        (Column.Numbers("Large loss"), each => LargeLoss(each.Result)),
        (Column.Numbers("Unreadable"), each =>
            CauseReport.TimeOut(each.Result.Unavailability?.AnyData is { } share ? Estimate.Exactly(share.Value) : null)),
        (Column.Numbers("Usable"), each => each.Result.UsableCapacity?.ToString()),
        (
            Column.Numbers("Raw/usable"),
            each => each.RawPerUsable.ToString("0.00", System.Globalization.CultureInfo.InvariantCulture)),
        (Column.Numbers("Cost/TB"), each => each.Result.CostPerUsableTerabyte is { } cost ? Words.Number(cost) : null),
        (
            Column.Numbers("Cost"),
            each => each.Result is { CostPerUsableTerabyte: null, Cost: { } cost } ? Words.Number(cost, 6) : null),
        (Column.Numbers("Rebuild"), each => each.Result.RebuildHours is { } hours ? Words.Time(hours) : null),
        (
            Column.Numbers("Traffic"),
            each => each.Result.RepairBytesPerUserByte is { } times ? $"{Words.Number(times)}x a year" : null),
        (Column.Numbers("IOPS"), each => Words.Number(each.Iops)),
        (
            Column.Numbers("I/Os until loss"),
            each => Value(each.Result.Performance?.IosUntilLoss, count => Words.Number(count, 2))),
        ("Survives", each => each.Result.FaultTolerance.LastOrDefault(level => level.Count > 0) is { Count: > 0 } most
            ? Words.Count(most.Count, most.Level)
            : "nothing"),
    ];

    /// <summary>For people: a row for each system, without the columns that none has a figure for.</summary>
    public static Table Table(IEnumerable<Assessment> assessments) => new Table(
        [.. Shown.Select(shown => shown.Column)],
        [.. assessments.Select(each => Array.ConvertAll(Shown, shown => (Cell)shown.Text(each)))]).WithoutEmptyColumns();

    /// <summary>The figures that describe the far future, and where the mission parts from them.</summary>
    public static Section LongRun(IReadOnlyList<Assessment> assessments) => new("In the long run")
    {
        Detail = "the long-run figures",
        Table = new Table(
            ["Layout", Column.Numbers("MTTDL"), Column.Numbers("EAFDL"), Column.Numbers("Mean loss"), "Unlike the mission"],
            [.. assessments.Where(each => (each.Result.MttdlHours ?? each.Result.Eafdl) is not null).Select(each => new Cell[]
            {
                each.Name,
                Value(each.Result.MttdlHours, Words.Time),
                Value(each.Result.Eafdl, share => Words.Number(share, 2)),
                Value(each.Result.FractionLostPerEvent, share => Phrases.Size(each.Result, share)),
                MainFigures.Parting(each.Result),
            })]).WithoutEmptyColumns(),
    };

    /// <summary>For CSV: the same columns whatever the scenario, with a command's own after the layout's name.</summary>
    public static Table Csv(IEnumerable<Assessment> assessments, params (string Key, Func<Assessment, Cell> Cell)[] own) => new(
        ["layout", "code", .. own.Select(column => new Column(column.Key)), "raw_per_usable", "iops", .. ResultCsv.Columns],
        [.. assessments.Select(each => (Cell[])
            [each.Name, each.Result.Scenario.Code?.ToString(), .. own.Select(column => column.Cell(each)),
                Cell.Number(each.RawPerUsable), Cell.Number(each.Iops), .. ResultCsv.Cells(each.Result)])]);

    /// <summary>Writes into an open object: what makes the system, and then every key that <c>eval</c> gives.</summary>
    public static void Write(Utf8JsonWriter json, Assessment assessment)
    {
        WriteBrief(json, assessment);
        json.WriteFigure("iops", assessment.Iops);
        ResultJson.Write(json, assessment.Result);
    }

    /// <summary>Enough to place the system on a chart of cost and nines.</summary>
    public static void WritePoint(Utf8JsonWriter json, Assessment assessment)
    {
        WriteBrief(json, assessment);
        json.WriteFigure("cost_per_usable_tb", assessment.Result.CostPerUsableTerabyte);
        json.WriteFigure("annual_nines", assessment.Result.AnnualNines);
        json.WriteEstimate("loss_probability", assessment.Result.LossProbability);
    }

    /// <summary>The notes that all the systems share, and then the others, each once after the names that it holds for.</summary>
    public static IEnumerable<string> Notes(
        IReadOnlyList<Assessment> assessments,
        Func<Result, IEnumerable<string>> notes) => assessments
        .SelectMany(each => notes(each.Result).Distinct().Select(note => (each.Name, Note: note)))
        .GroupBy(pair => pair.Note, pair => pair.Name)
        .OrderBy(names => names.Count() < assessments.Count)
        .Select(names => names.Count() == assessments.Count ? names.Key : $"{string.Join("; ", names)}: {names.Key}");

    private static void WriteBrief(Utf8JsonWriter json, Assessment assessment)
    {
        var scenario = assessment.Result.Scenario;
        var code = scenario.Code ?? (scenario.Pools is [var only] ? only.Code : null);
        if (code?.Levels is { } levels)
        {
            json.WriteObject("code", levels, _ =>
            {
                json.WriteString("outer", levels.Outer.ToString());
                json.WriteString("inner", levels.Inner.ToString());
                json.WriteString("recovery", levels.IsChained ? "chained" : "node");
            });
        }
        else
        {
            json.WriteString("code", code?.ToString());
        }

        json.WriteString("layout", assessment.Name);
        json.WriteSettings(assessment.Choice.Settings);
        json.WriteFigure("raw_per_usable", assessment.RawPerUsable);
    }

    private static string? LargeLoss(Result result) => result.FractionLostOutright is not (> 0 and var share) ? null
        : result.StoredUserBytes is { } bytes ? Words.Size(share * bytes)
        : Words.Percent(share);

    private static string? Value(Estimate? estimate, Func<double, string> words) => estimate is not { } known
        ? null
        : (known is { Value: > 0, RelativeError: > 0.05 } ? "~" : "") + Figures.Value(known, words);
}
