namespace Perdure.Cli.Web;

/// <summary>A command that the API offers.</summary>
/// <param name="Command">Its name on the command line.</param>
/// <param name="Input">The key of the request that holds what the command would read from files, or its one argument.</param>
/// <param name="Options">The options that a request may give, with underscores for hyphens. None may name a file.</param>
internal sealed record Route(string Command, string Input, string[] Options)
{
    public const string OneScenario = "scenario", Scenarios = "scenarios", Files = "files";

    private static readonly string[] Solving = ["set", "format", "engine", "precision", "metrics", "max_time", "seed"];

    public static IReadOnlyList<Route> All { get; } =
    [
        new(
            "eval",
            OneScenario,
            [.. Solving, "details", "require_nines", "require_object_nines", "pool", "at_once", "advice", "sensitivity"]),
        new("compare", Scenarios, [.. Solving, "details"]),
        new(
            "design",
            OneScenario,
            [
                .. Solving,
                "details",
                "nines",
                "object_nines",
                "max_eafdl",
                "max_loss",
                "survive",
                "min_usable",
                "min_iops",
                "max_width",
                "max_parity",
                "search",
                "pool",
                "copy",
            ]),
        new("sweep", OneScenario, [.. Solving, "vary"]),
        new("import", Files, ["set"]),
        new("fit", Files, ["format", "model", "column", "decimal", "rows", "until", "dates"]),
        new("replay", Files, ["format", OneScenario, "time", "level", "parts", "slot", "window", "seed", "dates"]),
        new("layout", OneScenario, ["set", "format", "stripes", "write", "failed_drives", "failed_nodes"]),
        new("reproduce", "paper", ["format", "precision", "max_time", "seed"]),
        new("keys", "key", ["format", "all"]),
    ];

    public string Path => "/api/v1/" + Command;

    /// <summary>Whether its input is a word that may be left out, and not text that stands for files.</summary>
    public bool TakesWord => Input is not (OneScenario or Scenarios or Files);

    public bool ReadsLogs => Command is "fit" or "replay";

    public int MostBytes => Input == Files ? RequestBody.MostBytes : RequestBody.MostScenarioBytes;
}
