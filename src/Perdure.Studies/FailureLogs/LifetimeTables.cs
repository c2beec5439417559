using System.Globalization;
using Perdure.Fitting;

namespace Perdure.Studies.FailureLogs;

/// <summary>
/// Reads tables with a row for each drive or batch of drives, by age or by date, and tables of totals by model.
/// </summary>
internal sealed class LifetimeTables(Tally tally, DateOnly? until)
{
    private const double MostDrives = 1e9, MostHours = 1e8, MostDays = 1e15;
    private const string Undated = "This drive failed, but no date says when, and leaving it out would lower the rate.";

    private readonly List<Life> lives = [];
    private readonly Totals totals = new(tally);
    private OutcomeColumn outcomes = null!;
    private int latestDay;

    public void StartTable(Columns columns) => outcomes = new(columns);

    public void Add(Rows row, Columns columns)
    {
        if (Totals.IsSum(row, columns))
            tally.Skip("it is a total of other rows", () => row.Location);
        else if (Count(row, columns[Role.Count], "the count", ifEmpty: 1) is not { } count)
            return;
        else if (columns.Kind == TableKind.Totals)
            AddTotals(row, columns, (long)count);
        else
            AddLife(row, columns, (long)count);
    }

    public void Finish()
    {
        if (lives.Count > 0 && lives.TrueForAll(life => life is { Failed: null, Number: null }))
        {
            throw new ScenarioException(
                "",
                "No row says whether its drive failed.",
                "Write 1 for a failure and 0 for none.",
                lives[0].File);
        }

        var lastDay = until?.DayNumber ?? latestDay;
        var seen = new Dictionary<(ModelTally, string), List<(double From, double To)>>();
        foreach (var life in lives.Select(Decoded))
        {
            var isOpen = double.IsNaN(life.Hours);
            var hours = isOpen ? 24.0 * (lastDay + 1 - life.StartDay) : life.Hours;
            var from = life.StartDay > 0 ? 24.0 * life.StartDay : life.EntryHours;
            List<(double From, double To)> earlier = [];
            if (life.Serial.Length > 0 && !seen.TryAdd((life.Model, life.Serial), earlier))
                earlier = seen[(life.Model, life.Serial)];
            if (life.Failed is null && life.Outcomes.MarksSurvivors)
                tally.Skip("it does not say whether the drive failed", life.Location);
            else if (isOpen && hours <= 0)
                tally.Skip("it starts after the last day", life.Location);
            else if (life.Number is { } failures)
                totals.Add(new(life.Model, life.Count, new(failures, life.Count * hours), life.File, life.Line, life.IsSheet));
            else if (earlier.Exists(other => from == other.From || (from < other.To && other.From < from + hours)))
                tally.Skip("an earlier row covers the same drive at the same time", life.Location);
            else
            {
                if (life.Failed is null)
                    tally.Note("Only failures are marked, so a blank is taken for a drive that did not fail.");
                life.Model.Drives += earlier.Count == 0 ? life.Count : 0;
                earlier.Add((from, from + hours));
                life.Model.Add(
                    new Spell(life.EntryHours, life.EntryHours + hours, life.Failed == true, life.Count),
                    life.IsRelative);
            }

            if (isOpen && until is null)
            {
                tally.Note("Drives with no end date are taken to run until the latest date in the data, "
                    + $"{DateCells.Spell(lastDay)}. Give a later one with --until.");
            }
        }

        totals.Finish();
    }

    /// <summary>Leaves <c>Number</c> only where it counts the failures, and otherwise turns it into <c>Failed</c>.</summary>
    private Life Decoded(Life life)
    {
        if (life.Number is not { } number)
            return life;
        switch (life.Outcomes.Coding())
        {
            case OutcomeCoding.Counts:
                tally.Note("The outcome column counts the failures among each row's drives. "
                    + "Their ages are unknown, and every drive's time counts in full.");
                return life with { Failed = number > 0 };
            case OutcomeCoding.OneTwo:
                tally.Note("The outcomes are all 1 or 2, and are read as R's survival package does: "
                    + "2 is a failure, and 1 is none.");
                return WithOutcome(number == 2);
            default:
                return WithOutcome(number == (life.Outcomes.Role == Role.Censored ? 0 : 1));
        }

        Life WithOutcome(bool failed) => failed && double.IsNaN(life.Hours)
            ? throw new ScenarioException("", Undated, "Give its end date.", life.Location())
            : life with { Failed = failed, Number = null };
    }

    private void AddTotals(Rows row, Columns columns, long drives)
    {
        var column = columns[columns.Has(Role.Failures) ? Role.Failures : Role.Failed];
        var word = columns.Has(Role.Failures) ? null : tally.IsFailure(row.Text(column));
        var failures = word is { } failed ? (failed ? 1 : 0) : Count(row, column, "the failures");
        var days = failures is null
            ? null
            : Amount(row, columns[Role.DriveDays], "the drive-days", MostDays, isWhole: row.Separator != ',');
        if (failures is null || days is null)
            return;
        long? given = Outcome.IsMissing(row.Text(columns[Role.Count])) ? null : drives;
        totals.Add(new(
            tally.Model(row, columns),
            given,
            new((long)failures, 24 * days.Value),
            row.FileName,
            row.Line,
            row.IsSheet));
    }

    private void AddLife(Rows row, Columns columns, long drives)
    {
        if (!TryDate(row, columns[Role.FailureDate], out var failureDay))
            return;
        var number = failureDay is null ? WholeNumber(row.Text(columns[outcomes.Role])) : null;
        var failed = number is null ? Worded(row, columns, ref failureDay) : null;
        if (number is null && failed is null && outcomes.Role == Role.Censored)
        {
            tally.Reject(row, "it does not say whether the drive failed");
            return;
        }

        outcomes.MarksSurvivors |= failed == false || number == (outcomes.Role == Role.Censored ? 1 : 0);
        if ((columns.Kind == TableKind.Ages ? ByAge(row, columns) : ByDate(row, columns, failureDay, failed)) is not { } life)
            return;
        var model = tally.Model(row, columns);
        outcomes.See(number, drives, model, row);
        lives.Add(life with
        {
            Model = model,
            Serial = row.Text(columns[Role.Serial]),
            Failed = failed,
            Number = number,
            Outcomes = outcomes,
            Count = drives,
            File = row.FileName,
            Line = row.Line,
            IsSheet = row.IsSheet,
        });
    }

    // Spreadsheets may add ".0" or ",00". Longer numbers are dates, such as 20240131.
    private static long? WholeNumber(string text) =>
        text.Split('.', ',') is [{ Length: < 8 } digits, .. var rest]
            && rest is [] or ["0" or "00"]
            && long.TryParse(digits, NumberStyles.None, null, out var number)
            ? number
            : null;

    /// <summary>
    /// An outcome that is a word or a date.
    /// Null for a blank, which means survival only in a table that marks nothing else so.
    /// </summary>
    private bool? Worded(Rows row, Columns columns, ref int? failureDay)
    {
        var column = columns[outcomes.Role];
        var text = row.Text(column);
        if (failureDay is not null)
            return true;
        if (Outcome.IsMissing(text))
            return columns.Has(Role.FailureDate) ? false : null;

        // F is "failed" beside S or C, but "false" beside T: only the heading tells which.
        var asksCensored = outcomes.Role == Role.Censored;
        var asksYesOrNo = asksCensored || columns.Is(Role.Failed, "failed");
        if (text is "T" or "t" && !asksYesOrNo || text is "S" or "s" or "C" or "c" && asksYesOrNo)
            throw Outcome.Unclear(row, column, columns.Header);
        if (text is "F" or "f")
            return asksCensored || !asksYesOrNo;
        if (tally.IsFailure(text, asksCensored) is { } failed)
            return failed;
        failureDay = asksCensored ? null : tally.Dates.Read(row, column);
        return failureDay is not null ? true : throw Outcome.Unclear(row, column, columns.Header);
    }

    private Life? ByAge(Rows row, Columns columns)
    {
        if (Age(row, columns, Role.Hours, Role.Days, ifEmpty: null) is not { } exit
            || Age(row, columns, Role.EntryHours, Role.EntryDays, ifEmpty: 0) is not { } entry)
            return null;
        if (entry <= exit)
            return new Life { EntryHours = entry, Hours = exit - entry };
        tally.Reject(row, "it ends before it starts");
        return null;
    }

    private Life? ByDate(Rows row, Columns columns, int? failureDay, bool? failed)
    {
        if (!TryDate(row, columns[Role.Start], out var start)
            || !TryDate(row, columns[columns.Has(Role.End) ? Role.End : Role.Date], out var end)
            || Age(row, columns, Role.EntryHours, Role.EntryDays, ifEmpty: 0) is not { } entry)
        {
            return null;
        }

        var last = failureDay ?? end;
        if (failed == true && last is null)
            throw new ScenarioException("", Undated, "Give its end date.", row.Location);
        var fault = start is null ? "there is no start date" : last < start ? "it ends before it starts" : null;
        if (fault is not null)
        {
            tally.Reject(row, fault);
            return null;
        }

        tally.Note("A drive's first and last days both count as drive-days.");
        if (failureDay < end)
            tally.Note("Days after a drive's first failure are not counted.");
        latestDay = Math.Max(latestDay, Math.Max(end ?? 0, last ?? start!.Value));
        return new Life
        {
            EntryHours = entry,
            StartDay = start!.Value,
            Hours = 24.0 * (last + 1 - start) ?? double.NaN,
            IsRelative = columns.StartIsFirstSight && !columns.HasEntryAge,
        };
    }

    private double? Age(Rows row, Columns columns, Role hours, Role days, double? ifEmpty) => columns.Has(hours)
        ? Amount(row, columns[hours], "the hours", MostHours, ifEmpty)
        : 24 * Amount(row, columns[days], "the days", MostHours / 24, ifEmpty);

    private double? Amount(Rows row, int column, string what, double most, double? ifEmpty = null, bool isWhole = false)
    {
        var amount = Outcome.IsMissing(row.Text(column)) ? ifEmpty : tally.Numbers.Read(row, column, isWhole);
        if (amount is { } value && value >= 0 && value <= most)
            return value;
        tally.Reject(row, amount is null ? $"{what} cannot be read" : $"{what} cannot be right", column);
        return null;
    }

    private double? Count(Rows row, int column, string what, double? ifEmpty = null)
    {
        var count = Amount(row, column, what, MostDrives, ifEmpty, isWhole: true);
        if (count is not { } value || double.IsInteger(value))
            return count;
        tally.Reject(row, $"{what} cannot be right", column);
        return null;
    }

    private bool TryDate(Rows row, int column, out int? day)
    {
        day = null;
        if (Outcome.IsMissing(row.Text(column)) || (day = tally.Dates.Read(row, column)) is not null)
            return true;
        tally.Reject(row, "a date cannot be read", column);
        return false;
    }

    /// <summary>
    /// One row. <c>Hours</c> is the time watched, or NaN if it runs to the last day; <c>StartDay</c> is 0 in a table of
    /// ages.
    /// </summary>
    private readonly record struct Life(
        ModelTally Model,
        string Serial,
        double EntryHours,
        double Hours,
        int StartDay,
        bool? Failed,
        long? Number,
        OutcomeColumn Outcomes,
        long Count,
        bool IsRelative,
        string File,
        long Line,
        bool IsSheet)
    {
        public string Location() => $"{File}:{Line}";
    }
}
