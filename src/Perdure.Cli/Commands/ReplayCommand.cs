using System.CommandLine;
using Perdure.Cli.Flags;
using Perdure.Cli.Shell;
using Perdure.Formats.Text;
using Perdure.Reporting.Studies;
using Perdure.Studies;

namespace Perdure.Cli.Commands;

/// <summary>A log of failures with their places in, the correlation of the fleet out.</summary>
internal sealed class ReplayCommand : Command
{
    private readonly Argument<string[]> files = new("log")
    {
        Description = "Failures with a time and locations, or Backblaze's daily files: "
            + "CSV, TSV, xlsx, zip, gzip, a folder, or - for standard input.",
    };

    private readonly Option<string> time = Flag.Create("--time", "column", "The column that says when a drive failed.");
    private readonly Option<string[]> levels = new("--level")
    {
        HelpName = "name=column[+column]",
        Description = "A level, and the columns that name one of its parts, as in node=hostname. Repeatable.",
    };

    private readonly Option<string[]> parts = new("--parts")
    {
        HelpName = "name=number",
        Description = "How many parts of a level, or drives, the whole fleet has, as in node=400 or drive=9600. Repeatable.",
    };

    private readonly Option<string> slot = Flag.Create(
        "--slot",
        "column[+column]",
        "The columns that name a drive's slot, so that repeated tickets are dropped.");
    private readonly Option<string> windows = Flag.Create(
        "--window",
        "times",
        "How close failures must be to overlap. Default: 30min,1d,7d, as far as the log's times allow.");
    private readonly Option<string> scenario =
        Flag.Create("--scenario", "file", "Replays the log against this code, placement and repair.");
    private readonly Option<bool> block = new("--block") { Description = "Write only the fitted block for a scenario." };
    private readonly Option<string> seed = Flag.Create("--seed", "number", "Seeds the shuffles and the assignments. Default: 1.");
    private readonly LogFlags logFlags;
    private readonly FormatOption format;
    private readonly Terminal terminal;

    public ReplayCommand(Terminal terminal)
        : base("replay", "How a fleet's failures came together, and whether a layout would have survived them.")
    {
        this.terminal = terminal;
        Arguments.Add(files);
        foreach (var option in new Option[] { time, levels, parts, slot, windows, scenario, block, seed })
            Options.Add(option);
        logFlags = new LogFlags(this);
        format = new FormatOption(this);
        SetAction(Run);
    }

    private static (string Name, string Value) Named(string text, string example) =>
        text.Split('=', 2, StringSplitOptions.TrimEntries) is [var name, { Length: > 0 } value] && LevelColumns.IsName(name)
            ? (name, value)
            : throw new ScenarioException("", $"Expected a word, = and a value, such as {example}, not '{text}'.");

    private static string[] Split(string? text, char separator) =>
        text?.Split(separator, StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? [];

    private int Run(ParseResult parsed)
    {
        var output = format.Read(parsed);
        if (parsed.GetValue(files) is not [_, ..] paths)
            throw new InputException("Name a log of failures, or - for standard input. See perdure replay --help.");
        if (parsed.GetValue(block) && (output != OutputFormat.Table || parsed.GetValue(scenario) is not null))
            throw new InputException("--block writes YAML alone, so it takes no --format or --scenario.");
        var options = ReadOptions(parsed);
        var document = parsed.GetValue(scenario) is { } path ? ScenarioOptions.Load(terminal, path) : null;
        var study = LogFlags.Run(
            terminal,
            (open, progress) => Study.Replay(paths, open, options with { Progress = progress }, document, terminal.Cancellation));

        if (parsed.GetValue(block))
        {
            study.RequireFit();
            terminal.Output.Write(FleetOutput.Block(study.Fit));
        }
        else
        {
            terminal.Write(output, FleetReport.Of(study), json => FleetOutput.Write(json, study), FleetOutput.Csv(study));
        }

        // These two outputs have no place for them.
        if (parsed.GetValue(block) || output == OutputFormat.Csv)
            terminal.Warn(study.Skipped.Concat(study.Assumptions));
        return ExitCode.Done;
    }

    private ReplayOptions ReadOptions(ParseResult parsed)
    {
        var named = parsed.ReadEach(levels, text => Named(text, "node=hostname"));
        var counts = parsed.ReadEach(parts, text => Named(text, "node=400") is var (name, count)
            ? (name, (int)Units.Integer(count, 1, ReplayOptions.MostParts))
            : default);
        if (counts.DistinctBy(count => count.Item1).Count() < counts.Length)
            throw new InputException("--parts: Give each level once.");
        List<Duration> lengths = [];
        parsed.Read(windows, text =>
        {
            lengths.AddRange(Split(text, ',').Select(Units.Time).Distinct());
            return lengths.Count > 0
                ? true
                : throw new ScenarioException(
                    "",
                    $"Expected 1 to {ReplayOptions.MostWindows} times, such as 30min,1d,7d.");
        });
        return new()
        {
            Time = parsed.GetValue(time),
            Levels = [.. named.Select(level => new LevelColumns(level.Name, Split(level.Value, '+')))],
            Slot = Split(parsed.GetValue(slot), '+'),
            Parts = counts.ToDictionary(),
            Windows = lengths,
            Seed = parsed.Read(seed, text => Units.Integer(text, 0, long.MaxValue)) ?? 1,
            DayFirst = logFlags.DayFirst(parsed),
            MaxUnpacked = logFlags.MaxUnpacked(parsed),
        };
    }
}
