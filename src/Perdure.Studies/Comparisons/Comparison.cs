using Perdure.Formats;
using Perdure.Pipeline;
using Perdure.Studies.Assessments;
using Perdure.Studies.Variants;

namespace Perdure.Studies;

/// <summary>Several systems side by side.</summary>
public sealed class Comparison
{
    internal const int MostChoices = 100;

    internal Comparison(IReadOnlyList<Assessment> assessments, bool isComplete)
    {
        Assessments = assessments;
        IsComplete = isComplete;
    }

    /// <summary>The systems, in the order given.</summary>
    public IReadOnlyList<Assessment> Assessments { get; }

    /// <summary>False if the run was stopped, when some may be missing.</summary>
    public bool IsComplete { get; }

    /// <summary>The same, safest first. <see cref="Differences"/> says whether the order is beyond the error.</summary>
    public IReadOnlyList<Assessment> Ranked => [.. Assessments
        .OrderByDescending(each => Nines.Rank(each.Nines))
        .ThenByDescending(each => each.Result.MttdlHours?.Value)
        .ThenBy(each => each.Result.Eafdl?.Value)];

    /// <summary>Every pair, the safer first.</summary>
    public IEnumerable<Difference> Differences => Ranked is var ranked
        ? ranked.SelectMany((safer, index) => ranked.Skip(index + 1).Select(other => new Difference(safer, other)))
        : [];

    /// <summary>Each scenario at each point of the grid.</summary>
    /// <param name="scenarios">One without a name of its own goes by that of its file.</param>
    /// <param name="grid">What to vary in each.</param>
    /// <exception cref="ScenarioException">There are fewer than two, or too many.</exception>
    internal static IReadOnlyList<Choice> Choices(IReadOnlyList<ScenarioDocument> scenarios, Grid grid)
    {
        var count = (long)scenarios.Count * grid.Count;
        if (count is < 2 or > MostChoices)
        {
            throw new ScenarioException(
                "",
                $"Expected 2 to {MostChoices} systems to compare, not {Words.Count(count)}.",
                count < 2 ? "Name several files, or give --code several times." : "Use sweep for more.");
        }

        string[] sources = [.. scenarios.Select(scenario => scenario.Source ?? "scenario")];
        string[] titles = [.. scenarios.Select((scenario, index) =>
            scenario.Get("name") is { Length: > 0 } title ? title : sources[index])];
        if (titles.Distinct().Count() < titles.Length)
            titles = sources;
        if (titles.Distinct().Count() < titles.Length)
            titles = [.. titles.Select((title, index) => $"{title} ({index + 1})")];

        var keepsDrives = grid.Dimensions.Any(dimension => dimension.Key == "code")
            && !grid.Dimensions.Any(dimension => dimension.Key.StartsWith("topology", StringComparison.Ordinal));
        return [.. scenarios.SelectMany((scenario, index) => grid.Points.Select(point =>
        {
            Setting[] settings = [.. keepsDrives ? Baseline.DrivesOfGroups(scenario) : [], .. point];
            var parts = point
                .Where((_, dimension) => grid.Dimensions[dimension].Values.Count > 1)
                .Select(setting => Label(setting, grid));
            return new Choice(
                string.Join(", ", scenarios.Count > 1 ? parts.Prepend(titles[index]) : parts),
                Setting.Apply(scenario, settings, Origin(point)),
                settings);
        }))];
    }

    /// <summary>A setting in a few words: such as "8+2", "repair time 2d" or "rack afr 1%".</summary>
    internal static string Label(Setting setting, Grid grid)
    {
        var name = ShortName(setting.Key);
        return grid.Dimensions.Count(dimension => ShortName(dimension.Key) == name) > 1
            ? setting.ToString()
            : $"{name} {setting.Value}".TrimStart();

        static string ShortName(string key) => key is "code" or "placement.scheme" ? ""
            : string.Join(' ', key.Split('.')
                .Where(part => part != "failure" || key.EndsWith(part, StringComparison.Ordinal))
                .Skip(key.Split('.') is ["drive" or "placement" or "topology" or "copies" or "threats", _, ..] ? 1 : 0));
    }

    /// <exception cref="ScenarioException">One of the systems is invalid. That is found before any is solved.</exception>
    internal static Comparison Run(IReadOnlyList<Choice> choices, Batch batch)
    {
        foreach (var choice in choices)
        {
            Named(
                choice,
                () => choice.Document.Located(() => Evaluation.Check(choice.Document.ToScenario(), batch.Options.Seed)));
        }

        // One at a time on all threads, since one system often takes most of the time.
        var assessments = new List<Assessment>();
        foreach (var choice in choices.TakeWhile(_ => !batch.Cancellation.IsCancellationRequested))
        {
            void Report(double done) => batch.Progress?.Invoke((assessments.Count + done) / choices.Count, choice.Name);
            Report(0);
            assessments.Add(Named(choice, () =>
                choice.Assess(batch.Options with { Progress = progress => Report(progress.Done) }, batch.Cancellation)));
        }

        return assessments.Count > 0
            ? new(assessments, !batch.Cancellation.IsCancellationRequested)
            : throw new OperationCanceledException(batch.Cancellation);
    }

    private static string Origin(Setting[] point) => point is [{ Key: "code" }] ? "--code" : "--vary";

    private static T Named<T>(Choice choice, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (ScenarioException error) when (error.Location?.StartsWith(choice.Name + ":", StringComparison.Ordinal) != true)
        {
            throw error.At(error.Location is null ? choice.Name : $"{choice.Name}: {error.Location}");
        }
    }
}
