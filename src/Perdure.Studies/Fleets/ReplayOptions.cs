using Perdure.Studies.FailureLogs;

namespace Perdure.Studies;

/// <summary>What a log of failures with their places does not say by its headings.</summary>
public sealed record ReplayOptions
{
    internal const int MostLevels = 8, MostWindows = 10, MostParts = 200_000_000;

    /// <summary>The heading of the column that says when a drive failed. Found by the usual ones if null.</summary>
    public string? Time { get; init; }

    /// <summary>Up to 8 levels above the drive. By default, those with the usual headings.</summary>
    public IReadOnlyList<LevelColumns> Levels { get; init => field = ValueList.Of(Arguments.Items(value)); } = [];

    /// <summary>
    /// The headings that together name a drive's slot, so that repeated tickets are dropped. By default, the usual
    /// ones.
    /// </summary>
    public IReadOnlyList<string> Slot { get; init => field = ValueList.Of(Arguments.Items(value)); } = [];

    /// <summary>
    /// How many parts the whole fleet has, from 1 up, by level or of "drive".
    /// Nothing is fitted for a level without its number.
    /// </summary>
    public IReadOnlyDictionary<string, int> Parts { get; init => field = ValueMap.Of(value); } = ValueMap.Empty<int>();

    /// <summary>
    /// Up to 10 times within which failures overlap.
    /// By default 30 minutes, a day and a week, as far as the log's clock allows.
    /// </summary>
    public IReadOnlyList<Duration> Windows { get; init => field = ValueList.Of(value); } = [];

    /// <summary>Seeds the shuffles and the assignments. 1 by default.</summary>
    public long Seed { get; init; } = 1;

    /// <inheritdoc cref="FitOptions.DayFirst"/>
    public bool? DayFirst { get; init; }

    /// <inheritdoc cref="FitOptions.MaxUnpacked"/>
    public DataSize? MaxUnpacked { get; init; }

    /// <inheritdoc cref="FitOptions.Progress"/>
    public Action<RunProgress>? Progress { get; init; }

    internal LogOptions Reading(CancellationToken cancellation) =>
        LogOptions.Watched(Progress, cancellation) with { DayFirst = DayFirst, MaxUnpacked = (long?)MaxUnpacked?.Bytes };

    internal void Validate()
    {
        var names = Levels.Select(level => level.Name).ToHashSet();
        Require(
            Levels.Count <= MostLevels && names.Count == Levels.Count && !names.Contains(Topology.DriveLevel),
            "--level",
            $"Give up to {MostLevels} levels above the drive, each once.");
        Require(
            Levels.All(level => LevelColumns.IsName(level.Name) && level.Headings.Count > 0),
            "--level",
            "Give each level one plain word as its name, and at least one column.");
        Require(
            Parts.Values.All(count => count is >= 1 and <= MostParts),
            "--parts",
            $"Expected whole numbers from 1 to {Words.Count(MostParts)}.");
        Require(
            Windows.Count <= MostWindows && Windows.All(window => window.Hours >= 0),
            "--window",
            $"Expected 1 to {MostWindows} times, such as 30min,1d,7d.");
    }

    private static void Require(bool holds, string option, string problem)
    {
        if (!holds)
            throw new ScenarioException("", problem, location: option);
    }
}

/// <summary>A level of a fleet, and the columns of its log that together name one of that level's parts.</summary>
public sealed record LevelColumns
{
    /// <summary>A level such as "node", named by one or more columns such as "hostname".</summary>
    public LevelColumns(string name, params IEnumerable<string> headings)
    {
        Name = Arguments.NotNull(name);
        Headings = ValueList.Of(Arguments.Items(headings));
    }

    /// <summary>
    /// One plain word. A system that the log is replayed against keeps together what shared a level of the same name.
    /// </summary>
    public string Name { get; }

    /// <summary>The headings of the columns.</summary>
    public IReadOnlyList<string> Headings { get; }

    // It goes into a scenario.
    internal static bool IsName(string text) =>
        text is [var first, ..]
        && char.IsLetter(first)
        && text.All(letter => char.IsLetterOrDigit(letter) || letter is '_' or '-');
}
