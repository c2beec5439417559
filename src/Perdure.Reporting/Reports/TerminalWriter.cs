using System.Text;
using Perdure.Formats.Tables;
using Perdure.Formats.Text;

namespace Perdure.Reporting.Reports;

/// <summary>Writes a report as plain text with aligned columns.</summary>
internal static class TerminalWriter
{
    public const int DefaultWidth = 100;

    private const string Gap = "  ";
    private const int NarrowestWrappedColumn = 24;

    public static void Write(Report report, TextWriter output, int width = DefaultWidth)
    {
        foreach (var alert in report.Alerts)
            FixedWidth.Wrap(output, "", alert, width);
        if (report.Alerts.Count > 0)
            output.WriteLine();
        if (report.Lead is { } lead)
        {
            FixedWidth.Wrap(output, "", lead, width);
            output.WriteLine();
        }

        FixedWidth.Wrap(output, "", report.Title, width);
        var isFirst = true;
        foreach (var section in report.Sections.Where(section => !section.IsEmpty))
        {
            if (!isFirst || section.Heading is not null)
                output.WriteLine();
            isFirst = false;
            if (section.Heading is { } heading)
                FixedWidth.Wrap(output, "", heading, width);
            if (section.Text is { } text)
                FixedWidth.Wrap(output, Gap, text, width);
            if (section.Table is { Rows.Count: > 0 } table)
                Write(table, output, width);
            foreach (var line in section.Verbatim?.TrimEnd().Split('\n') ?? [])
                output.WriteLine((Gap + SafeText.Line(line)).TrimEnd());
            foreach (var note in section.Notes)
                FixedWidth.Wrap(output, Gap + "- ", note, width);
        }
    }

    private static void Write(Table table, TextWriter output, int width)
    {
        var rows = table.Rows.Select(row => row.Select(cell => SafeText.Line(cell.Text)).ToArray()).ToList();
        if (table.ShowsHeadings)
            rows.Insert(0, [.. table.Columns.Select(column => SafeText.Line(column.Heading))]);
        var widths = table.Columns.Select((_, i) => rows.Max(row => FixedWidth.Width(row[i]))).ToArray();
        var last = widths.Length - 1;
        var wrapsLast = !table.Columns[last].IsNumeric
            && width - widths[..last].Sum() - Gap.Length * widths.Length >= NarrowestWrappedColumn;
        foreach (var row in rows)
        {
            var line = new StringBuilder();
            for (var i = 0; i < (wrapsLast ? last : widths.Length); i++)
            {
                var padding = new string(' ', widths[i] - FixedWidth.Width(row[i]));
                line.Append(Gap).Append(table.Columns[i].IsNumeric ? padding + row[i] : row[i] + padding);
            }

            if (wrapsLast && row[last].Length > 0)
                FixedWidth.Wrap(output, line + Gap, row[last], width);
            else
                output.WriteLine(line.ToString().TrimEnd());
        }
    }
}
