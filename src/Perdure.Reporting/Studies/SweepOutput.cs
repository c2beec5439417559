using System.Globalization;
using System.Text.Json;
using Perdure.Formats.Results;
using Perdure.Formats.Tables;
using Perdure.Formats.Text;
using Perdure.Reporting.Reports;
using Perdure.Reporting.Results;
using Perdure.Studies;
using Perdure.Studies.Sweeps;

namespace Perdure.Reporting.Studies;

/// <summary>A sweep's table for people, as JSON and as CSV.</summary>
internal static class SweepOutput
{
    private const int MostWarnings = 10;

    private static readonly (Column Column, Func<SweepRow, string?> Text)[] Shown =
    [
        (
            "Loss probability",
            row => row.Estimate("loss_probability") is { } loss ? Figures.WithInterval(loss, Phrases.Number) : null),
        (Column.Numbers("Nines"), row => row.Number("annual_nines") is { } nines ? Figures.Nines(nines) : null),
        (Column.Numbers("MTTDL"), row => row.Estimate("mttdl_hours") is { } mttdl ? Figures.Value(mttdl, Words.Time) : null),
        (Column.Numbers("EAFDL"), row => row.Estimate("eafdl") is { } eafdl ? Figures.Value(eafdl, Phrases.Number) : null),
        (Column.Numbers("Usable"), row => row.Number("usable_bytes") is { } bytes ? Words.Size(bytes) : null),
        (Column.Numbers("Cost/TB"), row => row.Number("cost_per_usable_tb") is { } cost ? Words.Number(cost) : null),
        ("Note", row => row.Error ?? (row.IsUnconverged ? "not converged" : null)),
    ];

    public static Report Report(SweepTable table, bool withWarnings = true)
    {
        var grid = table.Plan.Grid;
        var shown = Array.FindAll(Shown, column => table.Rows.Any(row => column.Text(row) is not null));
        var title = $"{Words.Count(grid.Count, "point")} over {Words.List(grid.Dimensions.Select(dimension => dimension.Key))}";
        return new(table.Plan.Document.Get("name") is { Length: > 0 } name ? $"{name}: {title}" : title)
        {
            Lead = Answer(table),
            Sections =
            [
                new()
                {
                    Table = new(
                        [
                            .. grid.Dimensions.Select(dimension => new Column(dimension.Key)),
                            .. shown.Select(column => column.Column),
                        ],
                        [.. table.Rows.Select(row => (Cell[])
                        [
                            .. grid[row.Point].Select(setting => setting.Value),
                            .. shown.Select(column => column.Text(row)),
                        ])]),
                },
                new("Warnings") { Notes = withWarnings ? [.. Warnings(table)] : [] },
            ],
        };
    }

    /// <summary>What is wrong with the table, and then the commonest warnings of its points.</summary>
    public static IEnumerable<string> Warnings(SweepTable table)
    {
        var invalid = table.Rows.Count(row => row.Error is not null);
        var unconverged = table.Rows.Count(row => row.IsUnconverged);
        if (!table.IsComplete)
        {
            yield return "The sweep was interrupted, "
                + $"with {Words.Count(table.Rows.Count)} of {Words.Count(table.Plan.Grid.Count, "point")} done.";
        }

        if (invalid > 0)
        {
            yield return $"{Words.Count(invalid, "point")} of {Words.Count(table.Rows.Count)} "
                + $"{(invalid == 1 ? "is" : "are")} invalid. The table gives the reason.";
        }

        if (unconverged > 0)
        {
            yield return $"{Words.Count(unconverged, "point")} of {Words.Count(table.Rows.Count)} did not converge. "
                + "Raise --max-time or --precision, or ask for fewer --metrics.";
        }

        foreach (var build in table.Rows.GroupBy(row => row.ProductVersion).Where(build => build.Key != SweepPlan.ProductVersion))
        {
            var lacked = build.SelectMany(row => row.LackedColumns).Distinct().ToList();
            yield return $"{Words.Count(build.Count(), "point")} of {Words.Count(table.Rows.Count)} "
                + $"came from Perdure {build.Key}, whose figures may differ from this one's. "
                + $"{(lacked.Count > 0 ? $"Those rows have no {string.Join(", ", lacked)}. " : "")}To solve "
                + "every point with this Perdure, start again in a new folder.";
        }

        var warnings = table.Rows
            .SelectMany(row => row.Warnings.Distinct())
            .CountBy(warning => warning)
            .OrderByDescending(each => each.Value)
            .ToList();
        foreach (var (warning, count) in warnings.Take(MostWarnings))
            yield return count == table.Rows.Count - invalid ? warning : $"At {Words.Count(count, "point")}: {warning}";
        if (warnings.Count > MostWarnings)
            yield return $"CSV and JSON give {Words.Count(warnings.Count - MostWarnings, "more warning")}.";
    }

    /// <summary>Writes the properties into an open object.</summary>
    public static void Write(Utf8JsonWriter json, SweepTable table)
    {
        json.WriteBoolean("complete", table.IsComplete);
        json.WriteString("scenario", table.Plan.Scenario);
        json.WriteNumber("seed", table.Plan.Options.Seed);
        json.WriteObjects("vary", table.Plan.Grid.Dimensions, dimension =>
        {
            json.WriteString("key", dimension.Key);
            json.WriteStrings("values", dimension.Values);
        });
        string[] keys = [.. SweepRow.Columns.Except(
            SweepRow.Columns.Where(SweepRow.IsEstimate).SelectMany(key => new[] { key + "_low", key + "_high" }))];
        json.WriteObjects("points", table.Rows, row =>
        {
            json.WriteSettings(table.Plan.Grid[row.Point]);
            json.WriteString("error", row.Error);
            foreach (var key in keys)
                Write(json, row, key);
            json.WriteStrings(SweepRow.WarningsKey, row.Warnings);
        });
    }

    /// <summary>A column for each varied key as it was typed, and another for it as a plain number if it has a unit.</summary>
    public static Table Csv(SweepTable table)
    {
        var grid = table.Plan.Grid;
        string[] keys = [.. ResultCsv.Columns.Select(column => column.Heading)];
        var inputs = grid.Dimensions
            .SelectMany((dimension, index) =>
                Inputs(dimension).Select(column => (column.Key, column.Cells, Dimension: index)))
            .ToArray();
        return new(
            [.. inputs.Select(input => input.Key), .. ResultCsv.WithOwn(ResultCsv.Columns, "error")],
            [.. table.Rows.Select(row => Cells(row, grid.Indices(row.Point)))]);

        Cell[] Cells(SweepRow row, int[] at) =>
        [
            .. inputs.Select(input => input.Cells[at[input.Dimension]]),
            .. ResultCsv.WithOwn<Cell>(
                keys.Select(key => key == SweepRow.WarningsKey ? string.Join(' ', row.Warnings) : row[key]),
                row.Error),
        ];
    }

    private static IEnumerable<(string Key, Cell[] Cells)> Inputs(Dimension dimension)
    {
        yield return (dimension.Key, [.. dimension.Values.Select(value => new Cell(value))]);
        if (dimension.InBaseUnits() is ({ Length: > 0 } unit, var numbers)
            && $"{dimension.Key}_{unit}" is var key
            && !SweepRow.Columns.Contains(key))
            yield return (key, [.. numbers.Select(number => new Cell("", Words.Rounded(number, 15)))]);
    }

    private static void Write(Utf8JsonWriter json, SweepRow row, string key)
    {
        if (SweepRow.IsEstimate(key))
            json.WriteEstimate(key, row.Estimate(key));
        else if (row[key].Text is not { Length: > 0 } text)
            json.WriteFigure(key, row.Number(key));
        else if (key == "converged")
            json.WriteBoolean(key, !row.IsUnconverged);
        else if (key == "seed")
            json.WriteNumber(key, long.Parse(text, CultureInfo.InvariantCulture));
        else
            json.WriteString(key, text);
    }

    private static string? Answer(SweepTable table)
    {
        var solved = table.Rows
            .Where(row => row.Number("annual_nines") is not null)
            .OrderBy(row => row.Number("annual_nines"))
            .ToList();
        return solved.Count < 2 ? null : $"The annual nines range from {At(solved[0])} to {At(solved[^1])}.";

        string At(SweepRow row) => $"{Figures.Nines(row.Number("annual_nines")!.Value)} "
            + $"({string.Join(", ", table.Plan.Grid[row.Point].Select(setting => Comparison.Label(setting, table.Plan.Grid)))})";
    }
}
