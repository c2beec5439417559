using Perdure.Studies.FailureLogs;

namespace Perdure.Studies.Fleets;

/// <summary>
/// Collects the failures of some tables with their times and places, and counts the rows of drives that did not fail.
/// </summary>
internal sealed class FleetReader(Tally tally, ReplayOptions options) : TableSink<FleetColumns>(tally)
{
    public const int MostFailures = 20_000_000;

    private readonly TimeCells times = new(tally);
    private readonly HashSet<int> days = [];
    private int lastDay = -1;

    /// <summary>Those of the first table; null until one has been read.</summary>
    public FleetColumns? FirstColumns { get; private set; }

    public List<TimeCells.Moment> Moments { get; } = [];

    /// <summary>By level: its parts, and each failure's.</summary>
    public List<(string Name, Places Places, List<int> PartOf)> Levels { get; } = [];

    public Places Slots { get; } = new();

    public List<int> SlotOf { get; } = [];

    /// <summary>The rows of drives that did not fail.</summary>
    public long SoundRows { get; private set; }

    /// <summary>The days since 1970 on which there is a row of any kind.</summary>
    public IReadOnlySet<int> Days => days;

    protected override FleetColumns ColumnsOf(string[] header) => new(header, options);

    protected override ScenarioException Lacking(FleetColumns nearest, string names, string file)
    {
        var listed = $"The columns are: {names}.";
        return nearest switch
        {
            { Missing: { } heading } => new("", $"There is no column '{heading}'.", listed, file),
            { Time: < 0 } => new("", "No column gives the time of a failure.", $"Name it with --time COLUMN. {listed}", file),
            _ => new("", "No column says where a drive was.", $"Name one, as in --level node=COLUMN. {listed}", file),
        };
    }

    // A ticket may lack its last cells.
    protected override bool IsCut(Rows row, FleetColumns columns, bool isFirstShortRow) => !row.IsTerminated;

    protected override void StartTable(Rows header, FleetColumns columns)
    {
        FirstColumns ??= columns;
        if (Levels.Count == 0)
            Levels.AddRange(columns.Levels.Select(level => (level.Name, new Places(), new List<int>())));
        if (!Levels.Select(level => level.Name).SequenceEqual(columns.Levels.Select(level => level.Name)))
        {
            throw new ScenarioException(
                "",
                "This table has other levels than the one before.",
                "Name those that all have with --level.",
                header.Location);
        }
    }

    protected override void Add(Rows row, FleetColumns columns, bool isShort)
    {
        var failed = HasFailed(row, columns);
        if (times.Read(row, columns.Time) is not { } moment)
        {
            if (failed)
                Tally.Reject(row, "the time cannot be read", columns.Time);
            return;
        }

        var day = (int)(moment.Seconds / TimeCells.Day);
        if (day != lastDay)
            days.Add(lastDay = day);
        for (var level = 0; level < Levels.Count; level++)
        {
            var part = Levels[level].Places.Find(row, columns.Levels[level].Columns, day);
            if (failed)
                Levels[level].PartOf.Add(part);
        }

        if (!failed)
        {
            SoundRows++;
            return;
        }

        if (Moments.Count == MostFailures)
        {
            throw new ScenarioException(
                "",
                $"There are more than the limit of {Words.Count(MostFailures)} failures.",
                "Replay a shorter time.",
                row.Location);
        }

        Moments.Add(moment);
        SlotOf.Add(Slots.Find(row, columns.Slot, day));
    }

    // Tickets may have a column of that name for the kind of failure, so only a word that means "no" leaves a row out.
    private static bool HasFailed(Rows row, FleetColumns columns)
    {
        if (columns.Outcome < 0)
            return true;
        if (row[columns.Outcome] is [(byte)'0'])
            return false;
        var text = row.Text(columns.Outcome);
        return !Outcome.IsMissing(text) && Outcome.IsFailure(text) != false;
    }
}
