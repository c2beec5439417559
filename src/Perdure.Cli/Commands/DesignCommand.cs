using System.CommandLine;
using Perdure.Cli.Flags;
using Perdure.Cli.Shell;
using Perdure.Formats.Text;
using Perdure.Reporting.Pages;
using Perdure.Reporting.Studies;
using Perdure.Studies;

namespace Perdure.Cli.Commands;

/// <summary><c>perdure design</c>: the cheapest layout that meets a target.</summary>
internal sealed class DesignCommand : Command
{
    private static readonly Dictionary<string, Search> Searches = new()
    {
        ["placement"] = Search.Placement,
        ["two-level"] = Search.TwoLevel,
        ["lrc"] = Search.Lrc,
        ["spares"] = Search.Spares,
        ["scrub"] = Search.Scrub,
        ["threshold"] = Search.Threshold,
    };

    private readonly Option<string> maxEafdl =
        Flag.Create("--max-eafdl", "number", "The largest share of the data lost in an average year, such as 1e-15.");
    private readonly Option<string> maxLoss =
        Flag.Create("--max-loss", "size|percent", "The largest mean loss per event, such as 1TB or 0.1%.");
    private readonly Option<string[]> survive = new("--survive")
    {
        HelpName = "level=count",
        Description = "Parts that can always be lost together, such as rack=2. Repeatable.",
    };
    private readonly Option<string> minUsable = Flag.Create("--min-usable", "size", "The least usable capacity, such as 10PB.");
    private readonly Option<string> minIops = Flag.Create(
        "--min-iops",
        "number",
        "The fewest small requests a second that the healthy system must be able to serve.");
    private readonly Option<string> maxWidth =
        Flag.Create("--max-width", "number", $"The widest code to try. Default: {DesignSpace.DefaultMaxWidth}.");
    private readonly Option<string> maxParity = Flag.Create(
        "--max-parity",
        "number",
        $"The most parities to try. Default: {DesignSpace.UsualParity}, and more where those are not enough.");
    private readonly Option<string[]> search = new("--search")
    {
        HelpName = "list",
        Description = $"What else to search, of {string.Join(',', Searches.Keys)}.",
    };
    private readonly Option<string> pool = Flag.Create("--pool", "name", "Which of the scenario's pools to design.");
    private readonly Option<string> copy =
        Flag.Create("--copy", "name", "Which of the scenario's copies to design. Default: the first.");
    private readonly Terminal terminal;
    private readonly NinesOptions nines;
    private readonly VaryOptions vary;
    private readonly ScenarioOptions scenario;
    private readonly FormatOption format;
    private readonly DetailsOption details;
    private readonly EngineOptions engine;

    public DesignCommand(Terminal terminal)
        : base("design", "The cheapest layout that meets a target on the scenario's hardware.")
    {
        this.terminal = terminal;
        nines = new(this, "--", "The whole 95% interval must reach this many");
        Option[] own = [maxEafdl, maxLoss, survive, minUsable, minIops, maxWidth, maxParity, search, pool, copy];
        foreach (var option in own)
            Options.Add(option);
        vary = new(this, "Tries only these codes, such as 4+2,8+3,3x. Repeatable.");
        scenario = new(this, takesFile: true, "--code");
        format = new(this);
        details = new(this);
        engine = new(this);
        SetAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        var outputFormat = format.Read(parsed);
        var options = engine.Read(parsed);
        var goal = ReadGoal(parsed);
        var space = ReadSpace(parsed);
        var document = scenario.Read(parsed, terminal, varied: space.Varied);
        var design = terminal.Watch(progress =>
            Study.Design(document, goal, space, options with { Progress = progress }, terminal.Cancellation));

        var report = details.Fit(parsed, outputFormat, DesignOutput.Report(design), DesignOutput.Warnings(design));
        terminal.Write(
            outputFormat,
            report,
            json => DesignOutput.Write(json, design),
            DesignOutput.Csv(design),
            shown => DecisionPages.Of(shown, design, document) with { Options = options });
        terminal.Warn(DesignOutput.Warnings(design));
        if (outputFormat is OutputFormat.Json or OutputFormat.Csv && (design.Passing.Count == 0 || !design.IsComplete))
            terminal.Error.WriteLine(SafeText.Line(DesignOutput.Answer(design)));
        return design.Passing.Count > 0 ? ExitCode.Done : ExitCode.TargetMissed;
    }

    private Goal ReadGoal(ParseResult parsed)
    {
        var isShare = parsed.GetValue(maxLoss)?.TrimEnd().EndsWith('%') == true;
        var target = nines.Read(parsed, Positive);
        var goal = new Goal
        {
            Nines = target?.Nines,
            IsPerObject = target?.Kind == NinesKind.Object,
            MaxEafdl = parsed.Read(maxEafdl, Positive),
            MaxLoss = isShare ? null : parsed.Read(maxLoss, Units.Size),
            MaxLossFraction = isShare ? parsed.Read(maxLoss, Units.Share) : null,
            Survives = [.. parsed.ReadEach(survive, text => text.Split(',').Select(ReadTolerance).ToArray())
                .SelectMany(list => list)
                .OrderByDescending(limit => limit.Count)
                .DistinctBy(limit => limit.Level)],
            MinUsable = parsed.Read(minUsable, Units.Size),
            MinIops = parsed.Read(minIops, Positive),
        };

        // Before a scenario is waited for.
        goal.Validate();
        return goal;
    }

    private DesignSpace ReadSpace(ParseResult parsed) => new()
    {
        MaxWidth = parsed.Read(maxWidth, text => (int)Units.Integer(text, 2, Limits.CodeWidth)),
        MaxParity = parsed.Read(maxParity, text => (int)Units.Integer(text, 1, Limits.CodeWidth - 1)),
        Codes = vary.Codes(parsed),
        Search = parsed.ReadEach(search, ReadSearch).Aggregate(Search.None, (all, each) => all | each),
        Varied = vary.Dimensions(parsed),
        Pool = parsed.GetValue(pool),
        Copy = parsed.GetValue(copy),
    };

    private static double Positive(string text) => Units.Number(text) is > 0 and var number
        ? number
        : throw new ScenarioException("", $"Expected a number above 0, not {text}.");

    private static Tolerance ReadTolerance(string text)
    {
        var (level, count) = Flag.LevelAndCount(text, Limits.CodeWidth);
        return new(level, count);
    }

    private static Search ReadSearch(string text) =>
        text.Split(',', StringSplitOptions.TrimEntries).Aggregate(default(Search), (all, name) => all | SearchNamed(name));

    private static Search SearchNamed(string name) => Searches.TryGetValue(name, out var search)
        ? search
        : throw new ScenarioException("", $"'{name}' cannot be searched.", Spelling.Suggest(name, Searches.Keys));
}
