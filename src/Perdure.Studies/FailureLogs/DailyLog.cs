using System.Runtime.CompilerServices;
using Perdure.Fitting;
using Perdure.Formats.Text;

namespace Perdure.Studies.FailureLogs;

/// <summary>
/// Follows each drive through daily files such as Backblaze's, which may come in any order, or through snapshots.
/// </summary>
internal sealed class DailyLog(Tally tally, bool? areSnapshots)
{
    // Some drives pack other counters into SMART attribute 9.
    private const int OldestYears = 20;

    private readonly Dictionary<byte[], ModelTally> models = new(BytesComparer.Instance);
    private readonly Dictionary<ModelTally, Dictionary<byte[], Watched>> drives = [];
    private byte[] dateCell = [];
    private int? day;
    private int firstDay = int.MaxValue, lastDay, datesInFile;
    private string? fileOfManyDays;
    private bool hasSmartHours;
    private Watched? previous;

    public void StartTable(Columns columns)
    {
        dateCell = [];
        day = null;
        datesInFile = 0;
        hasSmartHours |= columns.Is(Role.Hours, Columns.SmartHours);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Rows row, Columns columns)
    {
        if (!row[columns[Role.Date]].SequenceEqual(dateCell))
            ChangeDate(row, columns[Role.Date]);
        var serial = row[columns[Role.Serial]];
        var outcome = row[columns[Role.Failed]];
        var failed = outcome is [(byte)'0'] ? false : tally.IsFailure(Rows.Decode(outcome));
        if (day is not { } today)
            tally.Reject(row, "the date cannot be read", columns[Role.Date]);
        else if (serial.IsEmpty)
            tally.Reject(row, "there is no serial number");
        else if (failed is null && !Outcome.IsMissing(Rows.Decode(outcome)))
            throw Outcome.Unclear(row, columns[Role.Failed], columns.Header);
        else if (failed is null)
            tally.Reject(row, "it does not say whether the drive failed", columns[Role.Failed]);
        else
            Add(Find(row, columns, serial), today, failed.Value, row, columns);
    }

    public void Finish()
    {
        var all = drives.Values.SelectMany(model => model.Values).ToList();
        if (all.Count == 0)
            return;
        var isRowPerDrive = all.Count(drive => drive.Days.IsSingleDay) > 0.95 * all.Count;
        var ageless = all.Count(drive => drive.BirthHour is null);
        if (isRowPerDrive && (fileOfManyDays is not null || (!hasSmartHours && ageless < all.Count)))
        {
            FinishLastDays(all, ageless);
            return;
        }

        List<List<(int Start, int End)>> runs = [.. all.Select(drive => drive.Days.Runs)];
        var snapshots = SnapshotCadence(runs, all);
        if (ageless > 0 && ageless < all.Count)
        {
            tally.Note($"Drives with no power-on hours, or with over {OldestYears} years of them, "
                + $"count towards the AFR but not the figures by age: {Words.Count(ageless)}.");
        }

        foreach (var (drive, own) in all.Zip(runs))
            AddRuns(drive, snapshots?.Join(own) ?? own);
    }

    // Backblaze's files mark a failure only on its day, so a few days picked from them are still single days.
    private Cadence? SnapshotCadence(List<List<(int Start, int End)>> runs, List<Watched> all)
    {
        var span = $"from {DateCells.Spell(firstDay)} to {DateCells.Spell(lastDay)}";
        var areFilesOfOneDay = hasSmartHours && fileOfManyDays is null;
        var found = Cadence.Of(runs);
        if (found is not { } cadence || !(areSnapshots ?? !areFilesOfOneDay))
        {
            tally.Note($"Daily rows run {span}. Each is one drive-day.");
            if (found is not null && areSnapshots is null)
            {
                tally.Note("Many days are missing. "
                    + "If each row also reports failures since the one before, give --rows snapshots.");
            }

            return null;
        }

        tally.Note($"The rows are snapshots {span}, usually {Words.Count(cadence.UsualDays, "day")} apart. "
            + $"A drive runs from one to the next, if that is within {cadence.LongestDays} days. "
            + "If they are single days picked from a daily log, give --rows days.");
        var gone = all.Count(drive =>
            drive.FailureDay == int.MaxValue && drive.Days.Last <= lastDay - cadence.LongestDays);
        if (gone > 0)
        {
            tally.Note("Drives that vanish without being marked failed are taken to have been retired: "
                + $"{Words.Count(gone)}. If they failed, the rates are too low.");
        }

        return cadence;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(Watched drive, int today, bool failed, Rows row, Columns columns)
    {
        if (failed)
            drive.FailureDay = Math.Min(drive.FailureDay, today);
        if (!drive.Days.Add(today))
            SkipRepeat(row);

        // The earliest sound reading fixes the drive's age on every day, so most rows need no more parsing.
        if (today < drive.ReadingDay
            && tally.Numbers.Read(row, columns[Role.Hours], isWhole: true)
                is >= 0 and <= OldestYears * Duration.HoursPerYear and var hours)
            (drive.ReadingDay, drive.BirthHour) = (today, 24.0 * today - hours);
    }

    private void SkipRepeat(Rows row) => tally.Skip("the drive already has a row for that day", () => row.Location);

    private void ChangeDate(Rows row, int column)
    {
        var before = day;
        dateCell = row[column].ToArray();
        day = tally.Dates.Read(row, column);
        if (day is not { } today)
            return;
        firstDay = Math.Min(firstDay, today);
        lastDay = Math.Max(lastDay, today);
        if (today != before && ++datesInFile > 1 && firstDay < lastDay)
            fileOfManyDays ??= row.FileName;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Watched Find(Rows row, Columns columns, ReadOnlySpan<byte> serial)
    {
        // Drives come in much the same order every day, which saves two look-ups.
        var modelCell = row[columns[Role.Model]];
        if (previous?.Next is { } expected
            && serial.SequenceEqual(expected.Serial)
            && modelCell.SequenceEqual(expected.ModelCell))
            return previous = expected;

        if (!models.GetAlternateLookup<ReadOnlySpan<byte>>().TryGetValue(modelCell, out var modelKey, out var model))
        {
            models[modelKey = modelCell.ToArray()] = model = tally.Model(row, columns);
            drives.TryAdd(model, new(BytesComparer.Instance));
        }

        var ofModel = drives[model];
        if (!ofModel.GetAlternateLookup<ReadOnlySpan<byte>>().TryGetValue(serial, out var drive))
        {
            drive = new(serial.ToArray(), modelKey, model);
            ofModel[drive.Serial] = drive;
        }

        previous?.Next = drive;
        return previous = drive;
    }

    private void AddRuns(Watched drive, List<(int Start, int End)> runs)
    {
        var birth = drive.BirthHour is { } hour ? Math.Min(hour, 24.0 * runs[0].Start) : 24.0 * runs[0].Start;
        drive.Model.Drives++;
        foreach (var (start, end) in runs)
        {
            var kept = (int)Math.Clamp(drive.FailureDay + 1L, start, end);
            if (kept > start)
            {
                drive.Model.Add(
                    new Spell(24.0 * start - birth, 24.0 * kept - birth, kept - 1 == drive.FailureDay),
                    isRelative: drive.BirthHour is null);
            }

            if (kept < end)
            {
                tally.Skip(
                    "the drive had already failed",
                    () => $"serial {SafeText.Shorten(Rows.Decode(drive.Serial))} on {DateCells.Spell(kept)}",
                    end - kept);
            }
        }
    }

    /// <summary>
    /// An extract of each drive's last row from a daily log misses the drives that failed before the log began, so
    /// only the time since then may count. Any other table of one row a drive is taken to cover whole lives.
    /// </summary>
    private void FinishLastDays(List<Watched> all, int ageless)
    {
        if (ageless == all.Count)
        {
            throw new ScenarioException(
                "", "Each drive has one row, on different dates, and no power-on hours, so its running time is unknown.",
                "Give every daily row, or add a column of hours or of start dates.", fileOfManyDays);
        }

        tally.Note(hasSmartHours
            ? "Each drive has only its last daily row. "
                + $"The log is taken to begin on its earliest date, {DateCells.Spell(firstDay)}, "
                + "and each drive to have run since then, or for its power-on hours if they are fewer."
            : "Each drive has one row, so its hours are taken as its whole life, watched from new.");
        foreach (var drive in all)
        {
            var last = Math.Min(drive.Days.Last, drive.FailureDay);
            if (drive.BirthHour is not { } birth)
            {
                tally.Skip(
                    "there are no believable power-on hours",
                    () => $"serial {SafeText.Shorten(Rows.Decode(drive.Serial))}");
                continue;
            }

            var age = Math.Max(0, 24.0 * last - birth);
            drive.Model.Drives++;
            drive.Model.Add(new Spell(
                hasSmartHours ? Math.Max(0, age - 24.0 * (last + 1 - firstDay)) : 0,
                age,
                last == drive.FailureDay));
        }
    }

    private sealed class Watched(byte[] serial, byte[] modelCell, ModelTally model)
    {
        public readonly byte[] Serial = serial, ModelCell = modelCell;
        public readonly ModelTally Model = model;
        public DaySet Days;
        public int FailureDay = int.MaxValue, ReadingDay = int.MaxValue;

        /// <summary>When its power-on hours would have been zero, in hours from day 0.</summary>
        public double? BirthHour;

        /// <summary>The drive on the row after it, when last seen.</summary>
        public Watched? Next;
    }
}
