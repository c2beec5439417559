using System.CommandLine;

namespace Perdure.Cli.Flags;

/// <summary>Adds the options that say how scenarios are solved to a command.</summary>
internal sealed class EngineOptions
{
    private const int MostThreads = 4096;
    private static readonly TimeSpan LongestRun = TimeSpan.FromDays(24);

    private readonly Option<string> engine = Flag.Create(
        "--engine",
        "auto|exact|simulation|plain",
        "How to solve it. Default: auto, which is exact where that applies.");
    private readonly Option<string> precision = Flag.Create(
        "--precision",
        "percent",
        "Half-width of the 95% interval that a simulation must reach. "
            + "Default: 1%, or 5% if that takes more than a few seconds.");
    private readonly Option<string> metrics =
        Flag.Create("--metrics", "list", "What to estimate, of loss_probability,mttdl_hours,eafdl. Default: all.");
    private readonly Option<string> maxTime =
        Flag.Create("--max-time", "time", "When a simulation stops and reports what it has. Default: 60s.");
    private readonly Option<string> seed = Flag.Create("--seed", "number", "Seed of the random streams. Default: 1.");
    private readonly Option<string> threads = Flag.Create("--threads", "number", "The most threads to use. Default: every core.");

    public EngineOptions(Command command)
    {
        foreach (var option in new[] { engine, precision, metrics, maxTime, seed, threads })
            command.Options.Add(option);
    }

    public EvaluationOptions Read(ParseResult parsed)
    {
        var defaults = new EvaluationOptions();
        return defaults with
        {
            Engine = parsed.Read(engine, Flag.Choice<Engine>) ?? defaults.Engine,
            GivenPrecision = parsed.Read(precision, ReadPrecision) ?? defaults.GivenPrecision,
            Metrics = parsed.Read(metrics, ReadMetrics) ?? defaults.Metrics,
            MaxTime = parsed.Read(maxTime, ReadMaxTime) ?? defaults.MaxTime,
            Seed = parsed.Read(seed, text => Units.Integer(text, 0, long.MaxValue)) ?? defaults.Seed,
            Threads = parsed.Read(threads, text => (int)Units.Integer(text, 1, MostThreads)) ?? defaults.Threads,
        };
    }

    private static double ReadPrecision(string text) => Units.Share(text) is >= 1e-4 and <= 0.5 and var share
        ? share
        : throw new ScenarioException("", $"Expected 0.01% to 50%, not {text}.", "Try 1%.");

    public static TimeSpan ReadMaxTime(string text) =>
        Units.Time(text).Hours is > 0 and var hours && hours <= LongestRun.TotalHours
            ? TimeSpan.FromHours(hours)
            : throw new ScenarioException(
                "",
                $"Expected more than 0 and at most {LongestRun.Days} days, not {text}.",
                "Try 30s.");

    private static Metrics ReadMetrics(string text) => text.Split(',', StringSplitOptions.TrimEntries)
        .Aggregate(default(Metrics), (all, name) =>
            all
            | name switch
            {
                "loss_probability" => Metrics.LossProbability,
                "mttdl_hours" => Metrics.Mttdl,
                "eafdl" => Metrics.Eafdl,
                "all" => Metrics.All,
                _ => throw new ScenarioException(
                    "",
                    $"'{name}' is not a metric.",
                    Spelling.Suggest(name, ["loss_probability", "mttdl_hours", "eafdl"])),
            });
}
