using System.CommandLine;
using Perdure.Formats.Text;

namespace Perdure.Cli.Flags;

/// <summary>Adds <c>--format</c> to a command.</summary>
internal sealed class FormatOption
{
    private readonly Option<string> format;
    private readonly bool hasMetrics;

    /// <param name="command">The command to add to.</param>
    /// <param name="hasMetrics">Whether it can write for Prometheus.</param>
    public FormatOption(Command command, bool hasMetrics = false)
    {
        this.hasMetrics = hasMetrics;
        format = Flag.Create(
            "--format",
            $"table|json|csv|markdown|html{(hasMetrics ? "|prometheus" : "")}",
            "How to write the result. Default: table.");
        command.Options.Add(format);
    }

    /// <summary>Call this before the work, so that a mistyped format costs no wait.</summary>
    public OutputFormat Read(ParseResult parsed) => parsed.Read(format, Flag.Choice<OutputFormat>) switch
    {
        OutputFormat.Prometheus when !hasMetrics => throw new InputException("--format: Only eval writes prometheus."),
        var chosen => chosen ?? OutputFormat.Table,
    };
}
