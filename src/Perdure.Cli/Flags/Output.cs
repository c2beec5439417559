using System.Text.Json;
using Perdure.Cli.Shell;
using Perdure.Formats.Tables;
using Perdure.Formats.Text;
using Perdure.Reporting.Html;
using Perdure.Reporting.Reports;

namespace Perdure.Cli.Flags;

internal static class Output
{
    /// <summary>Writes a command's result to standard output.</summary>
    /// <param name="terminal">Where to write.</param>
    /// <param name="format">The format asked for.</param>
    /// <param name="report">What people read.</param>
    /// <param name="json">Writes the properties of the JSON object, after its version.</param>
    /// <param name="csv">One tidy table for CSV; the report's tables if null.</param>
    /// <param name="page">Adds charts and sources to the report, for HTML.</param>
    public static void Write(
        this Terminal terminal,
        OutputFormat format,
        Report report,
        Action<Utf8JsonWriter> json,
        Table? csv = null,
        Func<Report, HtmlReport>? page = null)
    {
        switch (format)
        {
            case OutputFormat.Json:
                terminal.Output.WriteLine(JsonOutput.Document(json));
                break;
            case OutputFormat.Csv when csv is not null:
                CsvWriter.Write(csv, terminal.Output);
                break;
            case OutputFormat.Csv:
                CsvWriter.Write(report.Tables, terminal.Output);
                break;
            case OutputFormat.Markdown:
                MarkdownWriter.Write(report, terminal.Output);
                break;
            case OutputFormat.Html:
                terminal.Output.Write(
                    HtmlWriter.Write((page?.Invoke(report) ?? new(report)) with { Command = terminal.CommandLine }));
                break;
            default:
                TerminalWriter.Write(report, terminal.Output, terminal.Width);
                break;
        }
    }
}
