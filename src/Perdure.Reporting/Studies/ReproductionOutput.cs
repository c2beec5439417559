using System.Text.Json;
using Perdure.Formats.Tables;
using Perdure.Formats.Text;
using Perdure.Reporting.Charts;
using Perdure.Reporting.Reports;
using Perdure.Studies.Papers;

namespace Perdure.Reporting.Studies;

/// <summary>A paper's exhibits for people, as CSV and as JSON.</summary>
internal static class ReproductionOutput
{
    public static Report Report(Reproduction reproduction) => new(reproduction.Paper.Citation)
    {
        Sections = [.. reproduction.Exhibits.Select(exhibit => new Section(exhibit.Title)
        {
            Text = exhibit.Text,
            Pictures = [.. exhibit.Charts.Select(Picture.Of)],
            Table = exhibit.Table,
            Notes = exhibit.Notes,
        })],
    };

    /// <summary>One row for each cell, since the exhibits have no columns in common.</summary>
    public static Table Csv(Reproduction reproduction) => new(
        ["exhibit", "row", "column", "value"],
        [.. from exhibit in reproduction.Exhibits
            from row in exhibit.Table.Rows.Index()
            from cell in row.Item.Zip(exhibit.Table.Columns)
            select new Cell[] { exhibit.Key, Cell.Count(row.Index + 1), KeyOf(cell.Second), cell.First }]);

    /// <summary>Writes the properties into an open object.</summary>
    public static void Write(Utf8JsonWriter json, Reproduction reproduction)
    {
        json.WriteString("paper", reproduction.Paper.Name);
        json.WriteString("citation", reproduction.Paper.Citation);
        json.WriteNumber("seed", reproduction.Seed);
        json.WriteBoolean("converged", reproduction.Warnings.Count == 0);
        json.WriteObjects("exhibits", reproduction.Exhibits, exhibit =>
        {
            json.WriteString("key", exhibit.Key);
            json.WriteString("title", exhibit.Title);
            json.WriteString("text", exhibit.Text);
            json.WriteObjects("rows", exhibit.Table.Rows, row => Write(json, row, exhibit.Table.Columns));
            json.WriteStrings("notes", exhibit.Notes);
            json.WriteObjects("charts", exhibit.Charts, chart => Write(json, chart));
        });
        json.WriteStrings("warnings", reproduction.Warnings);
    }

    private static string KeyOf(Column column) => column.Key ?? column.Heading;

    private static void Write(Utf8JsonWriter json, IReadOnlyList<Cell> row, IReadOnlyList<Column> columns)
    {
        foreach (var (cell, column) in row.Zip(columns))
        {
            if (cell.Value is null && !string.IsNullOrEmpty(cell.Text))
                json.WriteString(KeyOf(column), cell.Text);
            else
                json.WriteFigure(KeyOf(column), cell.Value);
        }
    }

    private static void Write(Utf8JsonWriter json, Chart chart)
    {
        json.WriteString("title", chart.Title);
        foreach (var (name, axis) in new[] { ("x", chart.X), ("y", chart.Y) })
        {
            json.WriteStartObject(name);
            json.WriteString("label", axis.Label);
            json.WriteString("scale", axis.IsLogarithmic ? "log" : "linear");
            json.WriteEndObject();
        }

        json.WriteObjects("series", chart.Series, series =>
        {
            json.WriteString("name", series.Name);
            json.WriteString("mark", series.Mark.ToString().ToLowerInvariant());
            json.WriteObjects("points", series.Points, point =>
            {
                json.WriteFigure("x", point.X);
                json.WriteEstimate("y", point.Y);
            });
        });
    }
}
