using Perdure.Formats.Results;
using Perdure.Formats.Tables;
using Perdure.Reporting.Reports;
using Perdure.Studies;

namespace Perdure.Reporting.Results;

/// <summary>One result for people: the answer, why, and what to do; then the details.</summary>
internal static class ResultReport
{
    /// <summary>Without the warnings, which each format places in its own way.</summary>
    public static Report Create(Result result, NinesTarget? target = null, Advice? advice = null) =>
        new(Title(result))
        {
            Alerts = [.. Headline.Alerts(result)],
            Lead = $"{Headline.Answer(result)} {target}".TrimEnd(),
            Sections =
            [
                new() { Table = Facts(MainFigures.Rows(result)) },
                PoolReport.Riskiest(result),
                GroupReport.Riskiest(result),
                CopyReport.Section(result),
                AdviceOutput.Section(result, advice),
                new("More figures") { Detail = "more figures", Table = Facts(FurtherFigures.Rows(result)) },
                PoolReport.All(result),
                GroupReport.All(result),
                PerformanceReport.Create(result.Performance) with { Detail = "the performance" },
                FormulaReport.Create(result) with { Detail = "the formulas" },
                new("Assumptions") { Detail = "the assumptions", Notes = result.Assumptions },
            ],
        };

    /// <summary>Those that the alerts have not given already.</summary>
    public static IEnumerable<string> Warnings(Result result) => ResultWarnings.Of(result).Except(Headline.Alerts(result));

    private static string Title(Result result)
    {
        string?[] names = [result.Scenario.Name, result.PoolName is { } pool ? $"pool {pool}" : null];
        return string.Join(", ", names.OfType<string>()) is { Length: > 0 } name
            ? $"{name}: {result.Description}"
            : result.Description;
    }

    private static Table Facts(IEnumerable<(string Label, string? Value)> rows) =>
        new(["Figure", "Value"], [.. rows.Where(row => row.Value?.Length > 0).Select(row => new Cell[] { row.Label, row.Value })])
        {
            ShowsHeadings = false,
        };
}
