using System.Globalization;
using System.Text.RegularExpressions;

namespace Perdure.Studies.FailureLogs;

/// <summary>Reads dates as people and spreadsheets write them, as day numbers. A time of day is dropped.</summary>
internal sealed partial class DateCells(bool? dayFirst)
{
    private const int FirstYear = 1970, LastYear = 2099;

    private static readonly string[] Months = CultureInfo.InvariantCulture.DateTimeFormat.MonthNames;
    private static readonly int SpreadsheetEpoch = new DateOnly(1899, 12, 30).DayNumber;

    public Convention DayFirst { get; } = new(dayFirst);

    public static string Spell(int day) => DateOnly.FromDayNumber(day).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);

    /// <summary>Null if the cell holds no date.</summary>
    public int? Read(Rows row, int column)
    {
        var text = row.Text(column);
        if (YearFirst().Match(text) is { Success: true } iso)
            return Day(Number(iso, "y"), Number(iso, "m"), Number(iso, "d"));
        if (Named().Match(text) is { Success: true } named)
        {
            var month = Array.FindIndex(
                Months,
                name => name.StartsWith(named.Groups["m"].Value, StringComparison.OrdinalIgnoreCase));
            return Day(Number(named, "y"), month + 1, Number(named, "d"));
        }

        if (SpreadsheetSerial().Match(text) is { Success: true } serial)
            return SpreadsheetEpoch + Number(serial, "d");
        if (YearLast().Match(text) is not { Success: true } parts)
            return null;

        int year = Number(parts, "y"), left = Number(parts, "a"), right = Number(parts, "b");
        int? asDayFirst = Day(year, right, left), asMonthFirst = Day(year, left, right);
        if (asDayFirst == asMonthFirst)
            return asDayFirst;
        if (asDayFirst is null || asMonthFirst is null)
        {
            DayFirst.See(asMonthFirst is null);
            return (DayFirst.Given ?? asMonthFirst is null) ? asDayFirst : asMonthFirst;
        }

        // Dotted dates are day first wherever they are used, and a daily file is named after its day.
        if (DayFirst.Given is null && (parts.Groups["s"].Value == "." || row.FileName.Contains(Spell(asDayFirst.Value))))
            return asDayFirst;
        if (DayFirst.Given is null && row.FileName.Contains(Spell(asMonthFirst.Value)))
            return asMonthFirst;
        return DayFirst.Guess(() => new(
            "",
            $"The date '{text}' is ambiguous: {Spell(asDayFirst.Value)} or {Spell(asMonthFirst.Value)}.",
            "Say which with --dates dmy or --dates mdy.",
            row.Location))
            ? asDayFirst
            : asMonthFirst;
    }

    private static int? Day(int year, int month, int day)
    {
        if (year < 100)
            year += year < FirstYear % 100 ? 2000 : 1900;
        var isReal = year is >= FirstYear and <= LastYear
            && month is >= 1 and <= 12
            && day >= 1
            && day <= DateTime.DaysInMonth(year, month);
        return isReal ? new DateOnly(year, month, day).DayNumber : null;
    }

    private static int Number(Match match, string group) =>
        int.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture);

    [GeneratedRegex(
        @"^'?(?:(?<y>[0-9]{4})[-/.](?<m>[0-9]{1,2})[-/.](?<d>[0-9]{1,2})"
        + @"|(?<y>[0-9]{4})(?<m>[0-9]{2})(?<d>[0-9]{2}))(?:$|[T ,])")]
    private static partial Regex YearFirst();

    [GeneratedRegex(@"^(?<a>[0-9]{1,2})(?<s>[-/.])(?<b>[0-9]{1,2})\k<s>(?<y>[0-9]{4}|[0-9]{2})(?:$|[ ,])")]
    private static partial Regex YearLast();

    [GeneratedRegex(
        @"^(?:[a-z]{3,9},? )?(?:(?<d>[0-9]{1,2})(?:st|nd|rd|th|\.)?[-/ ]?(?<m>[a-z]{3,9})\.?"
        + @"|(?<m>[a-z]{3,9})\.?[-/ ](?<d>[0-9]{1,2})(?:st|nd|rd|th)?)"
        + @"(?:, ?|[-/ ])(?<y>[0-9]{4}|[0-9]{2})(?:$|[ ,])",
        RegexOptions.IgnoreCase)]
    private static partial Regex Named();

    [GeneratedRegex(@"^(?<d>[3-6][0-9]{4})(?:[.,][0-9]+)?$")]
    private static partial Regex SpreadsheetSerial();
}
