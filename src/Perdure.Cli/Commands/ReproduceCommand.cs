using System.CommandLine;
using Perdure.Cli.Flags;
using Perdure.Cli.Shell;
using Perdure.Formats.Tables;
using Perdure.Formats.Text;
using Perdure.Reporting.Studies;
using Perdure.Studies.Papers;

namespace Perdure.Cli.Commands;

/// <summary><c>perdure reproduce</c>: a paper's tables beside our own figures.</summary>
internal sealed class ReproduceCommand : Command
{
    private static readonly string[] Names = [.. Paper.All.Select(paper => paper.Name)];

    private readonly Argument<string?> name = new("paper")
    {
        Arity = ArgumentArity.ZeroOrOne,
        Description = $"{Words.List(Names, "or")}. Leave it out for the list.",
    };
    private readonly Terminal terminal;
    private readonly FormatOption format;
    private readonly EngineOptions engine;

    public ReproduceCommand(Terminal terminal)
        : base("reproduce", "Published tables beside our own figures.")
    {
        this.terminal = terminal;
        Arguments.Add(name);
        format = new(this);
        engine = new(this);

        // Each paper fixes its own engines and metrics.
        foreach (var option in Options.Where(option => option.Name is "--engine" or "--metrics").ToList())
            Options.Remove(option);
        SetAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        var output = format.Read(parsed);
        var options = engine.Read(parsed);
        if (parsed.GetValue(name) is not { } typed)
            return ListPapers(output);
        var paper = Paper.All.FirstOrDefault(paper => paper.Name.Equals(typed.Trim(), StringComparison.OrdinalIgnoreCase))
            ?? throw new InputException($"Unknown paper '{typed}'. {Spelling.Suggest(typed, Names)}");

        Reproduction reproduction;
        using (var bar = new ProgressBar(terminal))
            reproduction = Reproduction.Of(paper, options, done => bar.Report(done, paper.Name), terminal.Cancellation);
        terminal.Write(
            output,
            ReproductionOutput.Report(reproduction),
            json => ReproductionOutput.Write(json, reproduction),
            ReproductionOutput.Csv(reproduction),
            report => new(report with { Lead = $"Worked out again: {paper.Summary}." })
            {
                Warnings = reproduction.Warnings,
                Options = options,
            });
        terminal.Warn(reproduction.Warnings);
        return ExitCode.Done;
    }

    private int ListPapers(OutputFormat output)
    {
        var table = new Table(
            [new("Paper") { Key = "paper" }, new("Contents") { Key = "contents" }],
            [.. Paper.All.Select(paper => new Cell[] { paper.Name, $"{paper.Citation}: {paper.Summary}." })]);
        terminal.Write(
            output,
            new("Run perdure reproduce PAPER with one of these.") { Sections = [new() { Table = table }] },
            json => json.WriteObjects("papers", Paper.All, paper =>
            {
                json.WriteString("paper", paper.Name);
                json.WriteString("citation", paper.Citation);
                json.WriteString("summary", paper.Summary);
            }));
        return ExitCode.Done;
    }
}
