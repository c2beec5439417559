using System.CommandLine;
using Perdure.Cli.Shell;
using Perdure.Formats;
using Perdure.Formats.Importing;
using Perdure.Formats.Importing.Common;
using Perdure.Formats.Scenarios;
using Perdure.Formats.Text;
using Perdure.Studies;

namespace Perdure.Cli.Flags;

/// <summary>Adds the options that describe or change a scenario to a command: the short flags and <c>--set</c>.</summary>
internal sealed class ScenarioOptions
{
    private readonly (Option<string> Option, string Key)[] flags =
    [
        (
            Flag.Create(
                "--code",
                "code",
                "k+m, or 3x, raid6:8, raidz2:10, draid2:8d:24c:2s, lrc:12,2,2, \"10+2 over 11+1\"."),
            "code"),
        (Flag.Create("--drives", "number", "The total number of drives. Default: one group."), "topology.drives"),
        (Flag.Create("--nodes", "number", "The number of nodes (hosts) that the drives are spread over."), "topology.nodes"),
        (Flag.Create("--racks", "number", "The number of racks that the nodes are spread over."), "topology.racks"),
        (
            Flag.Create("--domain", "drive|node|rack", "The failure domain: no two pieces of a stripe share one."),
            "placement.domain"),
        (Flag.Create("--afr", "percent", "Failures per drive-year, such as 1.5%."), "drive.failure.afr"),
        (Flag.Create("--repair", "time|bandwidth|none", "How a drive is repaired, such as 24h or 100MB/s."), "drive.repair"),
        (Flag.Create("--capacity", "size", "The capacity of a drive, such as 12TB."), "drive.capacity"),
        (
            Flag.Create("--read-errors", "rate", "Unrecoverable errors per bit read, such as 1e-15."),
            "drive.sector_errors.bit_error_rate"),
        (Flag.Create("--scrub", "time|none", "The time between scrubs, such as 30d."), "drive.sector_errors.scrub"),
        (Flag.Create("--mission", "time", "The time over which the loss probability is taken. Default: 1y."), "mission"),
    ];

    private readonly Option<string[]> set = new("--set")
    {
        HelpName = "key=value",
        Description = "Sets any scenario key, such as repair.discipline=serial; perdure keys lists them. Repeatable.",
    };
    private readonly Argument<string[]> file = new("file")
    {
        Description = "A scenario in YAML or JSON, or the files that import takes; - reads standard input.",
    };

    /// <param name="command">The command to add to.</param>
    /// <param name="takesFile">
    /// False for a command that has file arguments of its own, and calls <see cref="Load"/> and <see cref="Apply"/>.
    /// </param>
    /// <param name="except">Flags to leave out, such as "--code".</param>
    public ScenarioOptions(Command command, bool takesFile = true, params string[] except)
    {
        flags = [.. flags.Where(flag => !except.Contains(flag.Option.Name))];
        if (takesFile)
            command.Arguments.Add(file);
        foreach (var (option, _) in flags)
            command.Options.Add(option);
        command.Options.Add(set);
    }

    /// <summary>The scenario in a file argument, or the system that several describe, where "-" is standard input.</summary>
    public static ScenarioDocument Load(Terminal terminal, params string[] paths) =>
        // A request to the server brings all its files, and may name no other.
        ScenarioDocument.Load(paths, path => ReadFile(terminal, path), opensCopies: terminal.Files is null);

    public static SystemFile ReadFile(Terminal terminal, string path)
    {
        var (text, warning) = terminal.ReadText(path, Importer.MaxBytes);
        return new(Terminal.NameOf(path), text) { Warning = warning };
    }

    /// <summary>For a command that needs only the layout. A drive that is not described never fails.</summary>
    public static ScenarioDocument WithAnyDrive(ScenarioDocument document)
    {
        if (document.Has("copies"))
            return document;
        if (!document.Has("drive.failure"))
            document = document.With("drive.failure.afr", "0%");
        return document.Has("drive.repair") ? document : document.With("drive.repair", "none");
    }

    /// <summary>The file, if one is named, with the options applied.</summary>
    /// <param name="parsed">The command line.</param>
    /// <param name="terminal">For standard input.</param>
    /// <param name="needsDrive">False for a command that needs only the layout.</param>
    /// <param name="varied">Keys that the command will set, which therefore need no flag.</param>
    public ScenarioDocument Read(
        ParseResult parsed,
        Terminal terminal,
        bool needsDrive = true,
        IEnumerable<Dimension>? varied = null)
    {
        var paths = parsed.GetValue(file) ?? [];
        var document = Apply(parsed, paths.Length == 0 ? ScenarioDocument.Empty : Load(terminal, paths));
        if (!needsDrive)
            document = WithAnyDrive(document);
        if (paths.Length > 0 || document.Has("copies"))
            return document;
        var missing = new (string Flag, string Example, string[] Keys)[]
        {
            ("--code", "8+2", ["code", "groups", "pools"]),
            ("--afr", "1.5%", ["drive.failure"]),
            ("--repair", "24h", ["drive.repair"]),
        }
            .Where(need =>
                flags.Any(flag => flag.Option.Name == need.Flag)
                && need.Keys.All(key =>
                    document.Get(key) is null
                    && varied?.Any(each => each.Key.StartsWith(key, StringComparison.Ordinal)) != true))
            .ToArray();
        return missing.Length == 0
            ? document
            : throw new InputException($"Name a scenario file, or add {Words.List(missing.Select(need => need.Flag))}, "
                + $"as in {string.Join(' ', missing.Select(need => $"{need.Flag} {need.Example}"))}.");
    }

    /// <summary>The document with the flags applied, and then each <c>--set</c> in order.</summary>
    public ScenarioDocument Apply(ParseResult parsed, ScenarioDocument document)
    {
        foreach (var (option, key) in flags)
        {
            if (parsed.GetValue(option) is { } value)
                document = document.With(InnerKey(key, value.Trim()), value, option.Name);
        }

        foreach (var setting in parsed.GetValue(set) ?? [])
        {
            document = setting.Split('=', 2) is [var key, var value]
                ? document.With(key, value, set.Name)
                : throw new InputException($"--set: Expected key=value, such as drive.failure.afr=2%, not '{setting}'.");
        }

        return document;
    }

    // A time goes to the key inside, so that the file's distribution or schedule stays.
    private static string InnerKey(string key, string value) => (key, value) switch
    {
        ("drive.repair", not ['{', ..]) => Node.Join(key, RepairKeys.KeyFor(value) ?? ""),
        ("drive.sector_errors.scrub", [>= '0' and <= '9', ..]) => Node.Join(key, "period"),
        _ => key,
    };
}
