using System.CommandLine;
using System.Globalization;
using Perdure.Cli.Flags;
using Perdure.Cli.Shell;
using Perdure.Fitting;
using Perdure.Formats.Text;
using Perdure.Reporting.Pages;
using Perdure.Reporting.Studies;
using Perdure.Studies;
using Perdure.Studies.FailureLogs;

namespace Perdure.Cli.Commands;

/// <summary>Failure logs in, failure rates out.</summary>
internal sealed class FitCommand : Command
{
    private readonly Argument<string[]> files = new("file")
    {
        Description = "Backblaze daily files or lifetime tables: CSV, TSV, xlsx, zip, gzip, a folder, or - for standard input.",
    };
    private readonly Option<string[]> models =
        new("--model") { HelpName = "name", Description = "Only the models with this in their name. Repeatable." };
    private readonly Option<string[]> columns = new("--column")
    {
        HelpName = "role=heading",
        Description = $"Names a column, as in hours=Runtime. Repeatable. Roles: {string.Join(", ", Columns.RoleNames)}.",
    };
    private readonly Option<string> decimalMark =
        Flag.Create("--decimal", "point|comma", "How to read 1,234, where the file does not show it.");
    private readonly Option<string> rows = Flag.Create(
        "--rows",
        "days|snapshots",
        "Whether rows that are days apart are single days, or cover the time between them.");
    private readonly Option<string> until = Flag.Create(
        "--until",
        "yyyy-mm-dd",
        "The last day of drives with no end date. Default: the latest date in the data.");
    private readonly Option<bool> scenario = new("--scenario") { Description = "Write only the block for a scenario." };
    private readonly Option<bool> builtIn = new("--built-in")
    {
        Description = "Show the built-in drive models, which a scenario can name, in place of files.",
    };
    private readonly LogFlags logFlags;
    private readonly FormatOption format;
    private readonly Terminal terminal;

    public FitCommand(Terminal terminal)
        : base("fit", "Failure logs to failure rates and lifetime distributions.")
    {
        this.terminal = terminal;
        Arguments.Add(files);
        foreach (var option in new Option[] { models, scenario, columns, decimalMark, rows, until, builtIn })
            Options.Add(option);
        logFlags = new LogFlags(this);
        format = new FormatOption(this);
        SetAction(Run);
    }

    private enum RowMeaning
    {
        Days,
        Snapshots,
    }

    private enum DecimalMark
    {
        Point,
        Comma,
    }

    private int Run(ParseResult parsed)
    {
        var output = format.Read(parsed);
        if (parsed.GetValue(scenario) && output != OutputFormat.Table)
        {
            throw new InputException(
                "--scenario writes YAML, so it takes no --format. In JSON, each group has its block under failure.");
        }

        var paths = parsed.GetValue(files) ?? [];
        if (parsed.GetValue(builtIn) == paths.Length > 0)
        {
            throw new InputException(paths.Length > 0
                ? "Give files or --built-in, not both."
                : "Name a failure log, or - for standard input. See perdure fit --help.");
        }

        var options = ReadOptions(parsed);
        var result = paths.Length > 0
            ? LogFlags.Run(
                terminal,
                (open, progress) => Study.Fit(paths, open, options with { Progress = progress }, terminal.Cancellation))
            : FitResult.Of(BuiltInLog(), options.Models, terminal.Cancellation);
        if (!parsed.GetValue(scenario))
            terminal.Write(
                output,
                paths.Length > 0
                    ? FitReport.Of(result, isDocument: output == OutputFormat.Markdown)
                    : FitReport.Of(result) with { Title = DriveModels.Source },
                json => FitOutput.Write(json, result),
                FitOutput.Csv(result),
                report => FitPage.Create(report, result));
        else if (result.Fits is [var only])
            terminal.Output.Write(FailureBlock.Yaml(only));
        else
            throw new InputException(
                $"There are {result.Fits.Count} models. Choose one, as in --model '{result.Fits[0].Data.Name}'.");

        // These two outputs have no place for them.
        if (parsed.GetValue(scenario) || output == OutputFormat.Csv)
        {
            foreach (var note in result.Skipped.Concat(result.Assumptions))
                terminal.Warn(note);
        }

        return ExitCode.Done;
    }

    private static FailureLog BuiltInLog() => new(
        [.. DriveModels.All
            .Select(model => new FieldData($"{model.Maker} {model.Name}", model.Drives, model.Count))
            .OrderByDescending(model => model.Count.DriveDays)],
        Tables: 1,
        DriveModels.All.Count,
        Skipped: [],
        [$"The counts are from {DriveModels.Source}: one operator's drives, at their ages then.",
            $"A scenario can name a model, as in failure: {{model: {DriveModels.All[0].Name}}}."]);

    private FitOptions ReadOptions(ParseResult parsed)
    {
        var named = new Dictionary<string, string>();
        foreach (var column in parsed.GetValue(columns) ?? [])
        {
            if (column.Split('=', 2, StringSplitOptions.TrimEntries) is not [var role, { Length: > 0 } heading])
                throw new InputException($"--column: Expected role=heading, such as hours=Runtime, not '{column}'.");
            named[role] = heading;
        }

        return new()
        {
            Models = parsed.GetValue(models) ?? [],
            DayFirst = logFlags.DayFirst(parsed),
            MaxUnpacked = logFlags.MaxUnpacked(parsed),
            Columns = named,
            Snapshots = parsed.Read(rows, text => Flag.Choice<RowMeaning>(text) == RowMeaning.Snapshots),
            DecimalComma = parsed.Read(decimalMark, text => Flag.Choice<DecimalMark>(text) == DecimalMark.Comma),
            Until = parsed.Read(until, text =>
                DateOnly.TryParseExact(
                    text.Trim(),
                    "yyyy-M-d",
                    CultureInfo.InvariantCulture,
                    DateTimeStyles.None,
                    out var day)
                    ? day
                    : throw new ScenarioException("", $"Expected a date such as 2025-12-31, not '{text}'.")),
        };
    }
}
