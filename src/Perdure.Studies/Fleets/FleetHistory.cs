using Perdure.Fitting.Fleets;
using Perdure.Formats.Text;
using Perdure.Studies.FailureLogs;

namespace Perdure.Studies.Fleets;

/// <summary>A fleet's log made ready for study: in order, on one clock, and without repeats or breaks.</summary>
internal sealed class FleetHistory
{
    private const int RepeatSeconds = 7 * TimeCells.Day;

    // A silence is a break in the log if it is so many mean gaps long, which chance all but never gives, and over two weeks.
    private const int BreakGaps = 40, ShortestBreak = 14 * TimeCells.Day;

    // With more than this share of bare dates, all times are taken as dates.
    private const double FewDates = 0.05;

    // Han et al. (FAST 2021) give these round figures for the fleet behind Alibaba's log.
    private static readonly Dictionary<string, int> AlibabaParts =
        new() { ["drive"] = 1_000_000, ["node"] = 200_000, ["rack"] = 30_000 };

    private readonly FleetReader reader;
    private readonly Tally tally;
    private readonly long[] calendar;

    private FleetHistory(FleetReader reader, Tally tally, ReplayOptions options)
    {
        this.reader = reader;
        this.tally = tally;
        Records = reader.Moments.Count;
        var (order, seconds) = InOrder();
        var isRepeat = Repeats(order, seconds);
        RepeatsDropped = isRepeat.Count(repeat => repeat);
        int[] kept = [.. order.Where((_, i) => !isRepeat[i])];
        calendar = [.. seconds.Where((_, i) => !isRepeat[i])];
        SlotOf = [.. kept.Select(record => reader.SlotOf[record])];

        var resolution = IsDaily
            ? TimeCells.Day
            : new[] { TimeCells.Day, 3600, 60, 1 }.First(step => calendar.All(time => (time - calendar[0]) % step == 0));
        Start = IsDaily ? (long)reader.Days.Min() * TimeCells.Day : calendar[0];
        End = IsDaily ? (long)reader.Days.Max() * TimeCells.Day : calendar[^1];
        var (times, span) = WithoutBreaks(resolution);
        var parts = PartCounts(options);
        var levels = reader.Levels.Select(level => Level(level.Name, [.. kept.Select(record => level.PartOf[record])], parts));
        Log = new(times, span, resolution, [.. levels.OrderBy(level => level.Parts ?? level.PartOf.Max())])
        {
            Drives = parts.TryGetValue(Topology.DriveLevel, out var drives) ? drives : null,
        };
    }

    public FleetLog Log { get; }

    /// <summary>By failure, as in <see cref="FleetLevel.PartOf"/>.</summary>
    public int[] SlotOf { get; }

    /// <summary>The failures read, repeats included.</summary>
    public int Records { get; }

    public int RepeatsDropped { get; }

    /// <summary>The log's first moment, in seconds since 1970.</summary>
    public long Start { get; }

    public long End { get; }

    public IReadOnlyList<SkippedRows> Skipped => [.. tally.Skipped];

    public IReadOnlyList<string> Notes => tally.Notes;

    // Files that list every drive on every day have hundreds of sound rows to a failure, on each day that they cover.
    private bool IsDaily =>
        reader.SoundRows > 10L * reader.Moments.Count
        && reader.Moments.TrueForAll(moment => moment.Seconds % TimeCells.Day == 0);

    /// <exception cref="ScenarioException">A file is no such log, is cut short or is ambiguous.</exception>
    public static FleetHistory Read(IReadOnlyList<LogSource> sources, LogOptions logOptions, ReplayOptions options)
    {
        var (tally, reader) = LogFiles.Read(sources, logOptions, (tally, _) => new FleetReader(tally, options));
        var name = sources.Count == 1 ? sources[0].Name : null;
        reader.CheckFound(name);
        return reader.Moments.Count >= 2
            ? new(reader, tally, options)
            : throw new ScenarioException(
                "",
                $"The log has {Words.Count(reader.Moments.Count, "failure")}, and an overlap takes two.",
                tally.Skipped.FirstOrDefault()?.ToString(),
                name);
    }

    public string When(int failure) => Spell(calendar[failure]);

    public string Spell(long seconds) => TimeCells.Spell(seconds, hasClock: Log.Resolution < TimeCells.Day);

    // The records by time. Bare dates among times would all seem to have come at midnight together.
    private (int[] Order, long[] Seconds) InOrder()
    {
        var moments = reader.Moments;
        var bare = moments.Count(moment => !moment.HasClock);
        var usesDates = bare > FewDates * moments.Count;
        if (usesDates && bare < moments.Count)
            tally.Note($"{Words.Count(bare)} of the failures have only a date, so all are taken by their dates.");
        if (!usesDates && bare > 0)
        {
            tally.Skip(
                "it has only a date, where the others have times",
                () => TimeCells.Spell(moments.Find(moment => !moment.HasClock).Seconds, false),
                bare);
        }

        if (moments.Exists(moment => moment.HasZone) && moments.Exists(moment => moment is { HasClock: true, HasZone: false }))
            tally.Note("Some times have a zone and others do not. Those are taken as UTC.");

        int[] order = [.. Enumerable.Range(0, moments.Count).Where(record => usesDates || moments[record].HasClock)];
        long[] seconds = [.. order.Select(record =>
            moments[record].Seconds - (usesDates ? moments[record].Seconds % TimeCells.Day : 0))];
        Array.Sort(seconds, order);
        return (order, seconds);
    }

    private bool[] Repeats(int[] order, long[] seconds)
    {
        if (reader.FirstColumns!.Slot.Length == 0)
            tally.Note("No slots are named, so a ticket that was raised twice counts as two failures. Name them with --slot.");
        var isRepeat = new bool[order.Length];
        var lastOf = new long?[reader.Slots.Count];
        foreach (var (i, record) in order.Index())
        {
            if (reader.SlotOf[record] is not FleetLevel.Unknown and var slot)
            {
                isRepeat[i] = seconds[i] - lastOf[slot] < RepeatSeconds;
                lastOf[slot] = seconds[i];
            }
        }

        return isRepeat;
    }

    // A break shrinks to a week, so that no usual window reaches across it and little time is counted that nobody watched.
    private (long[] Times, long Span) WithoutBreaks(int resolution)
    {
        long[] seen = IsDaily ? [.. reader.Days.Order().Select(day => (long)day * TimeCells.Day)] : calendar;
        var shortest = IsDaily ? RepeatSeconds : Math.Max(ShortestBreak, BreakGaps * UsualGap());
        var breaks = seen.Zip(seen.Skip(1)).Where(gap => gap.Second - gap.First > shortest).ToList();
        if (breaks.Count > 0)
        {
            tally.Note($"The log has {Words.Count(breaks.Count, "break")}, "
                + $"first from {TimeCells.Spell(breaks[0].First, false)} to {TimeCells.Spell(breaks[0].Second, false)}. "
                + $"That leaves out {Words.Time(breaks.Sum(Cut) / Duration.SecondsPerHour)}.");
        }

        var times = new long[calendar.Length];
        var passed = 0;
        var origin = Start;
        for (var i = 0; i < times.Length; i++)
        {
            for (; passed < breaks.Count && breaks[passed].Second <= calendar[i]; passed++)
                origin += Cut(breaks[passed]);
            times[i] = calendar[i] - origin;
        }

        return (times, End - Start + resolution - breaks.Sum(Cut));

        static long Cut((long First, long Second) gap) => gap.Second - gap.First - RepeatSeconds;
    }

    // The mean of all but the longest hundredth, between moments that differ, so that neither breaks nor shocks count.
    private double UsualGap()
    {
        long[] gaps = [.. calendar.Zip(calendar.Skip(1), (earlier, later) => later - earlier).Where(gap => gap >= 1800).Order()];
        return gaps.Length == 0 ? 0 : gaps.Take(Math.Max(1, gaps.Length * 99 / 100)).Average();
    }

    private Dictionary<string, int> PartCounts(ReplayOptions options)
    {
        string[] names = [.. reader.Levels.Select(level => level.Name), Topology.DriveLevel];
        if (options.Parts.Keys.FirstOrDefault(name => !names.Contains(name)) is { } unknown)
            throw new InputException($"--parts: The log has no level '{unknown}'. Give {Words.List(names, "or")}.");
        Dictionary<string, int> parts = [];
        if (IsDaily)
        {
            double days = reader.Days.Count;
            parts = reader.Levels.ToDictionary(
                level => level.Name,
                level => Math.Max(1, (int)Math.Round(level.Places.PartDays / days)));
            parts[Topology.DriveLevel] = Math.Max(1, (int)Math.Round((reader.SoundRows + Records) / days));
            tally.Note("The numbers of drives and parts are the means over the log's days.");
        }
        else if (reader.FirstColumns!.IsAlibaba && options.Levels.Count == 0)
        {
            parts = new(AlibabaParts);
            tally.Note("This is Alibaba's log of SSDs, whose fleet had about a million drives, 200,000 nodes and 30,000 racks.");
        }

        foreach (var (name, count) in options.Parts)
        {
            // Parts come and go, so a log may name somewhat more than are ever in service.
            if (reader.Levels.Find(level => level.Name == name).Places?.Count is { } seen && seen > 3L * count)
            {
                throw new InputException($"--parts: The log names {Words.Count(seen, name)}, "
                    + $"far more than {Words.Count(count)}. Give the number in the whole fleet.");
            }

            parts[name] = count;
        }

        return parts;
    }

    private FleetLevel Level(string name, int[] partOf, Dictionary<string, int> parts)
    {
        var level = new FleetLevel(name, partOf, parts.TryGetValue(name, out var count) ? count : null);
        if (level.Located < partOf.Length)
        {
            tally.Note($"Failures that name no {name} are left out of its overlaps: "
                + $"{Words.Count(partOf.Length - level.Located)}.");
        }

        if (level.Parts is null)
        {
            tally.Note($"The number of {Words.Plural(name)} is not known, so nothing is predicted or fitted for them. "
                + $"Give it with --parts {name}=N.");
        }

        return level;
    }
}
