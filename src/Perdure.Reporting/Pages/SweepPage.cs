using Perdure.Formats.Results;
using Perdure.Formats.Tables;
using Perdure.Reporting.Charts;
using Perdure.Reporting.Html;
using Perdure.Reporting.Reports;
using Perdure.Reporting.Studies;
using Perdure.Studies;
using Perdure.Studies.Sweeps;

namespace Perdure.Reporting.Pages;

/// <summary>
/// The page of a sweep: the longest numeric key runs along the charts, the next makes the lines, and any others make a
/// chart each.
/// </summary>
internal static class SweepPage
{
    private const int MostLines = 8, MostCharts = 8, MostRows = 30;

    private static readonly (string Key, string Title, string Axis)[] Metrics =
    [
        ("loss_probability", "Chance of loss", "Loss probability over the mission"),
        ("eafdl", "Data lost in an average year", "Share of the data (EAFDL)"),
        ("mttdl_hours", "Mean time to loss", "MTTDL (hours)"),
    ];

    public static HtmlReport Create(Report report, SweepTable table)
    {
        var grid = table.Plan.Grid;
        var solved = table.Rows
            .Where(row => row.Number("annual_nines") is not null)
            .OrderBy(row => row.Number("annual_nines"))
            .ToList();
        string At(SweepRow row) => Words.List(grid[row.Point].Select(setting => Comparison.Label(setting, grid)));
        var range = solved is [var worst, .., var best]
            ? $"{Figures.Nines(worst.Number("annual_nines")!.Value)} to {Figures.Nines(best.Number("annual_nines")!.Value)} nines"
            : null;
        return new(report with
        {
            Lead = range is null
                ? report.Lead
                : $"The durability ranges from {range} a year. "
                    + $"It is lowest with {At(solved[0])}, and highest with {At(solved[^1])}.",
            Sections = [.. report.Sections
                .Where(section => section.Heading != "Warnings")
                .Select(section => section with { Heading = section.Heading ?? "Every point" })],
        })
        {
            Emphasis = range,
            Warnings = [.. SweepOutput.Warnings(table)],
            Pictures = [.. Pictures(table)],
            Scenarios =
            [
                ("Scenario", table.Plan.Scenario),
                (
                    "Values",
                    string.Join(
                        '\n',
                        grid.Dimensions.Select(dimension => $"{dimension.Key}={string.Join(',', dimension.Values)}"))),
            ],
            Options = table.Plan.Options,
        };
    }

    private static IEnumerable<Picture> Pictures(SweepTable table)
    {
        var grid = table.Plan.Grid;
        var metrics = Array.FindAll(Metrics, metric => table.Rows.Any(row => IsDrawn(row.Estimate(metric.Key))));
        var varied = grid.Dimensions
            .Index()
            .Where(each => each.Item.Values.Count > 1)
            .OrderByDescending(each => each.Item.Values.Count)
            .ToList();
        string Name(SweepRow row, IEnumerable<int> dimensions) =>
            string.Join(" and ", dimensions.Order().Select(index => Comparison.Label(grid[row.Point][index], grid)));
        if (varied.Find(each => each.Item.InBaseUnits() is not null) is not (var along, not null))
        {
            return metrics.Take(2).Select(metric =>
            {
                var rows = table.Rows.Where(row => IsDrawn(row.Estimate(metric.Key))).ToList();
                var chart = new RowChart(
                    new(metric.Axis, IsLogarithmic: true),
                    [.. Spread(rows, MostRows)
                        .Select(row => new RowChart.Row(
                            Name(row, varied.Select(each => each.Index)),
                            row.Estimate(metric.Key)!.Value,
                            Words.Number(row.Estimate(metric.Key)!.Value.Value, 2)))]);
                return new Picture(metric.Title, chart.Draw) { Caption = Omitted(rows.Count, MostRows, "points") };
            });
        }

        int[] others = [.. varied.Select(each => each.Index).Where(index => index != along)];
        var (axis, places) = AxisOf(grid.Dimensions[along]);
        var facets = table.Rows.GroupBy(row => Name(row, others.Skip(1))).ToList();
        return
            from metric in metrics.Take(facets.Count > 1 ? 1 : 2)
            from facet in Spread(facets, MostCharts)
            let lines = facet.GroupBy(row => Name(row, others.Take(1))).ToList()
            let series = Spread(lines, MostLines)
                .Select(line => Series.Of(
                    line.Key is "" ? metric.Title : line.Key,
                    line.Select(row => (places[grid.Indices(row.Point)[along]], row.Estimate(metric.Key))),
                    Mark.Line))
            select Picture.Of(new(
                facet.Key is "" ? metric.Title : $"{metric.Title} with {facet.Key}",
                axis,
                new(metric.Axis, IsLogarithmic: true),
                [.. series])) with
            {
                Caption =
                    $"{Omitted(lines.Count, MostLines, "lines")} {Omitted(facets.Count, MostCharts, "charts")}"
                        .Trim() is [_, ..] note
                        ? note
                        : null,
            };
    }

    private static bool IsDrawn(Estimate? estimate) => estimate is { Value: > 1e-300 and < 1e300 };

    private static string? Omitted(int all, int most, string nouns) =>
        all > most ? $"{most} of the {Words.Count(all)} {nouns} are drawn." : null;

    /// <summary>At most so many, evenly spaced from the first to the last.</summary>
    private static IEnumerable<T> Spread<T>(List<T> items, int most) => items.Count <= most
        ? items
        : Enumerable.Range(0, most).Select(step => items[(int)((long)step * (items.Count - 1) / (most - 1))]);

    private static (Axis Axis, double[] Places) AxisOf(Dimension dimension)
    {
        var (unit, numbers) = dimension.InBaseUnits()!.Value;

        // Values that crowd at the low end were spaced by factors.
        var isLogarithmic = numbers.Min() > 0
            && numbers.Max() >= 8 * numbers.Min()
            && numbers.Average() < 0.85 * (numbers.Min() + numbers.Max()) / 2;
        var (name, scale) = unit switch
        {
            "hours" => ResultPage.TimeUnit(isLogarithmic ? numbers.Min() : numbers.Max()),
            "per_year" => ("a year", 1),
            _ => ("", 1),
        };
        Func<double, string>? format = unit switch
        {
            "fraction" => share => Words.Percent(share, 6),
            "bytes" => Words.Size,
            "bytes_per_second" => rate => Words.Size(rate) + "/s",
            _ => null,
        };
        return (
            new(name is "" ? dimension.Key : $"{dimension.Key} ({name.ToLowerInvariant()})", isLogarithmic)
            {
                Format = format,
            },
            [.. numbers.Select(number => number / scale)]);
    }
}
