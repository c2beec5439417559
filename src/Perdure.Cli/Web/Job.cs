using System.Globalization;
using System.Text.Json;
using Perdure.Cli.Commands;
using Perdure.Cli.Flags;
using Perdure.Cli.Shell;
using Perdure.Formats;
using Perdure.Formats.Text;
using Perdure.Studies;

namespace Perdure.Cli.Web;

/// <summary>
/// A request turned into a command line, so that the API returns just what the command does.
/// Its files exist only in memory.
/// </summary>
internal sealed class Job
{
    private const int MostScenarios = 12, MostFiles = 500, MostSettings = 100, LongestName = 100;
    private const string ScenarioName = "scenario.yaml";

    private readonly Route route;
    private readonly ServerOptions limits;
    private readonly Dictionary<string, JsonElement> given;
    private readonly Dictionary<string, string> files = [];
    private readonly List<string> scenarios = [];
    private readonly List<Setting> settings = [];
    private readonly List<string> arguments;

    public Job(Route route, JsonElement body, ServerOptions limits)
    {
        this.route = route;
        this.limits = limits;
        arguments = [route.Command];
        given = body.EnumerateObject()
            .Where(property => property.Value.ValueKind != JsonValueKind.Null)
            .ToDictionary(property => property.Name, property => property.Value);
        if (given.Keys.FirstOrDefault(key => key != route.Input && !route.Options.Contains(key)) is { } unknown)
        {
            throw Refusal.Malformed($"{route.Command} takes no '{Shortened(unknown)}'. "
                + $"{Spelling.Suggest(unknown, [route.Input, .. route.Options])}");
        }

        ReadScenario();
        ReadFiles();
        ReadSettings();
        ContentType = route.Options.Contains("format") ? ReadFormat() : "application/yaml";
        ReadLimits();
        foreach (var key in given.Keys.Except([route.Input, Route.OneScenario, "set", "format", "max_time"]))
            arguments.AddRange(RequestOptions.Arguments(key, given[key]));
        if (route.TakesWord && given.TryGetValue(route.Input, out var word))
            arguments.AddRange("--", RequestOptions.ShortText(route.Input, word));
    }

    public string ContentType { get; }

    /// <summary>Checks the cost, runs the command on this thread, and returns its output and its warnings.</summary>
    public (string Output, string[] Warnings) Run(Action<double, string, RunProgress?> watcher, CancellationToken cancellation)
    {
        using var output = new StringWriter { NewLine = "\n" };
        var terminal = new Terminal(Stream.Null, output, TextWriter.Null, cancellation)
        {
            Files = files,
            Warnings = [],
            Watcher = watcher,
            ShowsProgress = true,
        };
        foreach (var name in scenarios)
        {
            var document = ScenarioOptions.Load(terminal, name);
            CheckCost(
                settings.Aggregate(document, (changed, setting) => changed.With(setting.Key, setting.Value, "--set")),
                cancellation);
        }

        Dispatcher.Invoke(arguments, terminal, Dispatcher.Commands);
        return (output.ToString(), [.. terminal.Warnings]);
    }

    private static string Shortened(string name) => name[..Math.Min(name.Length, LongestName)];

    private void CheckCost(ScenarioDocument document, CancellationToken cancellation)
    {
        switch (route.Command)
        {
            case "design":
                var widest = Option("max_width", text => (int)Units.Integer(text, 2, Budget.WidestSearch));
                Budget.Check(document, limits, widest ?? DesignSpace.DefaultMaxWidth);
                break;
            case "sweep":
                var varied = given.TryGetValue("vary", out var vary) ? RequestOptions.Items("vary", vary) : [];
                Budget.CheckSweep(document, varied, limits, cancellation);
                break;
            case "layout":
                var stripes = Option("stripes", text => Units.Integer(text, 1, int.MaxValue));
                Budget.CheckLayout(ScenarioOptions.WithAnyDrive(document), stripes ?? 1, limits);
                break;
            default:
                Budget.Check(document, limits);
                break;
        }
    }

    private T? Option<T>(string key, Func<string, T> read)
        where T : struct
    {
        try
        {
            return given.TryGetValue(key, out var value) ? read(value.Text()) : null;
        }
        catch (ScenarioException error)
        {
            throw new InputException($"{RequestOptions.Flag(key)}: {error.Problem} {error.Fix}".TrimEnd());
        }
    }

    private void ReadScenario()
    {
        if (!route.TakesWord && !given.ContainsKey(route.Input))
            throw Refusal.Malformed($"The request has no '{route.Input}'.");
        if (!given.TryGetValue(Route.OneScenario, out var scenario))
            return;
        files.Add(ScenarioName, scenario.Text());
        scenarios.Add(ScenarioName);
        arguments.Add(route.Input == Route.OneScenario ? ScenarioName : "--scenario=" + ScenarioName);
    }

    private void ReadFiles()
    {
        if (route.Input is not (Route.Scenarios or Route.Files))
            return;

        // An import may come with a file from smartctl for each drive.
        var input = given[route.Input];
        var most = route.Input == Route.Scenarios ? MostScenarios : MostFiles;
        if (input.ValueKind != JsonValueKind.Array || input.GetArrayLength() == 0 || input.GetArrayLength() > most)
            throw Refusal.Malformed($"'{route.Input}' must be a list of 1 to {most} items.");
        foreach (var (index, item) in input.EnumerateArray().Index())
        {
            // An item is the text itself, or {name, text}.
            var isNamed = item.ValueKind == JsonValueKind.Object && item.TryGetProperty("text", out _);
            var name = isNamed && item.TryGetProperty("name", out var own) ? own.Text().Trim().TrimStart('-', ' ') : "";
            name = name.Length > 0 ? Shortened(name) : $"{route.Input[..^1]}-{index + 1}";
            while (!files.TryAdd(name, (isNamed ? item.GetProperty("text") : item).Text()))
                name += $" ({index + 1})";
            arguments.Add(name);
            if (route.Input == Route.Scenarios)
                scenarios.Add(name);
        }
    }

    private void ReadSettings()
    {
        if (!given.TryGetValue("set", out var set))
            return;
        if (set.ValueKind != JsonValueKind.Object
            || set.GetPropertyCount() > MostSettings
            || set.EnumerateObject().Any(setting => setting.Name.Contains('=')))
        {
            throw Refusal.Malformed(
                $"'set' must be an object of at most {MostSettings} keys, such as {{\"drive.failure.afr\": \"2%\"}}.");
        }

        settings.AddRange(set.EnumerateObject().Select(setting => new Setting(setting.Name, setting.Value.Text())));
        arguments.AddRange(settings.Select(setting => $"--set={setting}"));
    }

    // Returns the type of the content.
    private string ReadFormat()
    {
        var format = Option("format", Flag.Choice<OutputFormat>) ?? OutputFormat.Json;
        arguments.Add($"--format={format.ToString().ToLowerInvariant()}");
        return format switch
        {
            OutputFormat.Json => Reply.Json,
            OutputFormat.Html => "text/html",
            OutputFormat.Csv => "text/csv",
            OutputFormat.Markdown => "text/markdown",
            _ => "text/plain",
        };
    }

    private void ReadLimits()
    {
        var seconds = Math.Min(
            (Option("max_time", EngineOptions.ReadMaxTime) ?? limits.MaxTime).TotalSeconds,
            limits.MaxTime.TotalSeconds);
        if (route.Options.Contains("max_time"))
            arguments.Add(string.Create(CultureInfo.InvariantCulture, $"--max-time={seconds}s"));
        if (route.ReadsLogs)
            arguments.Add($"--max-unpacked={RequestBody.MostBytes}B");
    }
}
