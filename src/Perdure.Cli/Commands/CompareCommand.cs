using System.CommandLine;
using Perdure.Cli.Flags;
using Perdure.Cli.Shell;
using Perdure.Formats;
using Perdure.Reporting.Pages;
using Perdure.Reporting.Studies;
using Perdure.Studies;

namespace Perdure.Cli.Commands;

/// <summary><c>perdure compare</c>: several systems side by side.</summary>
internal sealed class CompareCommand : Command
{
    private readonly Argument<string[]> files = new("file")
    {
        Description = "Scenarios in YAML or JSON, or files that import takes, one system to a file; - reads standard input.",
        Arity = ArgumentArity.ZeroOrMore,
    };
    private readonly Terminal terminal;
    private readonly VaryOptions vary;
    private readonly ScenarioOptions scenario;
    private readonly FormatOption format;
    private readonly DetailsOption details;
    private readonly EngineOptions engine;

    public CompareCommand(Terminal terminal)
        : base("compare", "Several scenarios, or one with several codes, side by side.")
    {
        this.terminal = terminal;
        Arguments.Add(files);
        vary = new(this, "The codes to compare, such as 8+2,8+3,3x. Repeatable.");
        scenario = new(this, takesFile: false, "--code");
        format = new(this);
        details = new(this);
        engine = new(this);
        SetAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        var outputFormat = format.Read(parsed);
        var options = engine.Read(parsed);
        var paths = parsed.GetValue(files) ?? [];
        var varied = vary.Dimensions(parsed);
        if (vary.Codes(parsed) is [_, ..] codes)
            varied = [new Dimension("code", codes), .. varied];
        ScenarioDocument[] documents = paths.Length == 0
            ? [scenario.Read(parsed, terminal, varied: varied)]
            : [.. paths.Select(path => scenario.Apply(parsed, ScenarioOptions.Load(terminal, path)))];
        var comparison = terminal.Watch(progress =>
            Study.Compare(documents, varied, options with { Progress = progress }, terminal.Cancellation));

        var report =
            details.Fit(parsed, outputFormat, ComparisonOutput.Report(comparison), ComparisonOutput.Warnings(comparison));
        terminal.Write(
            outputFormat,
            report,
            json => ComparisonOutput.Write(json, comparison),
            ComparisonOutput.Csv(comparison),
            shown => DecisionPages.Of(shown, comparison) with { Options = options });
        terminal.Warn(ComparisonOutput.Warnings(comparison));
        return ExitCode.Done;
    }
}
