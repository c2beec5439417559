using Perdure.Studies.FailureLogs;

namespace Perdure.Studies;

/// <summary>
/// Which models to fit, and what their logs do not say. A log that is ambiguous without one of these is refused.
/// </summary>
public sealed record FitOptions
{
    /// <summary>Only the models with these names or, failing that, with these words in their names. All by default.</summary>
    public IReadOnlyList<string> Models { get; init => field = ValueList.Of(Arguments.Items(value)); } = [];

    /// <summary>
    /// By role, such as "hours" or "failed": the headings of the columns that are not found by their usual ones.
    /// </summary>
    public IReadOnlyDictionary<string, string> Columns { get; init => field = ValueMap.Of(value); } = ValueMap.Empty<string>();

    /// <summary>Whether 01/02/2024 is in February. As the file shows if null.</summary>
    public bool? DayFirst { get; init; }

    /// <summary>Whether 1,234 is a little over one. As the file shows if null.</summary>
    public bool? DecimalComma { get; init; }

    /// <summary>
    /// Whether rows that are days apart cover the time between them, or are single days. As the file shows if null.
    /// </summary>
    public bool? Snapshots { get; init; }

    /// <summary>The last day of watching, for drives with no end date. The latest date in the data if null.</summary>
    public DateOnly? Until { get; init; }

    /// <summary>The most that one archive may unpack to. If null, 200 times its size, and at least 256 MB.</summary>
    public DataSize? MaxUnpacked { get; init; }

    /// <summary>Called after about each megabyte that is read. Null by default.</summary>
    public Action<RunProgress>? Progress { get; init; }

    internal LogOptions Reading(CancellationToken cancellation) => LogOptions.Watched(Progress, cancellation) with
    {
        Columns = Columns
            .GroupBy(column => RoleOf(column.Key))
            .ToDictionary(role => role.Key, role => Arguments.NotNull(role.Last().Value, nameof(Columns))),
        DayFirst = DayFirst,
        DecimalComma = DecimalComma,
        Snapshots = Snapshots,
        Until = Until,
        MaxUnpacked = (long?)MaxUnpacked?.Bytes,
    };

    private static Role RoleOf(string name) =>
        FailureLogs.Columns.ParseRole(name)
        ?? throw new ScenarioException(
            "",
            $"'{name}' is not a role.",
            Spelling.Suggest(name, [.. FailureLogs.Columns.RoleNames]),
            "--column");
}
