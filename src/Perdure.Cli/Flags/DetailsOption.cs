using System.CommandLine;
using Perdure.Reporting.Reports;

namespace Perdure.Cli.Flags;

/// <summary>Adds <c>--details</c> to a command whose screen is brief.</summary>
internal sealed class DetailsOption
{
    private readonly Option<bool> details = new("--details")
    {
        Description = "Also shows the further figures, tables and assumptions that the other formats always have.",
    };

    public DetailsOption(Command command) => command.Options.Add(details);

    /// <summary>
    /// The report as this format gives it.
    /// Only Markdown has its warnings inside: a screen has them after it, and a page above.
    /// </summary>
    public Report Fit(ParseResult parsed, OutputFormat format, Report report, IEnumerable<string> warnings) => format switch
    {
        OutputFormat.Table when !parsed.GetValue(details) => report.InBrief(),
        OutputFormat.Markdown => report with
        {
            Sections = [.. report.Sections
                .Append(new("Warnings") { Notes = [.. warnings] })
                .OrderBy(section => section.Detail is not null)],
        },
        _ => report,
    };
}
