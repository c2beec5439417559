using System.Buffers.Text;
using System.Globalization;
using System.Text.RegularExpressions;
using Perdure.Studies.FailureLogs;

namespace Perdure.Studies.Fleets;

/// <summary>Reads moments as seconds since 1970: a date with perhaps a time and a zone, or a Unix time.</summary>
internal sealed partial class TimeCells(Tally tally)
{
    public const int Day = 86_400;

    private static readonly int Epoch = new DateOnly(1970, 1, 1).DayNumber;

    // Hours east. Names with several meanings, such as CST and IST, are not among them.
    private static readonly Dictionary<string, int> Zones = new(StringComparer.OrdinalIgnoreCase)
    {
        ["Z"] = 0,
        ["UTC"] = 0,
        ["GMT"] = 0,
        ["CET"] = 1,
        ["CEST"] = 2,
        ["EET"] = 2,
        ["EEST"] = 3,
        ["JST"] = 9,
        ["EST"] = -5,
        ["EDT"] = -4,
        ["MST"] = -7,
        ["MDT"] = -6,
        ["PST"] = -8,
        ["PDT"] = -7,
    };

    private byte[] lastCell = [];
    private Moment? last;

    public static string Spell(long seconds, bool hasClock) => DateTime.UnixEpoch
        .AddSeconds(seconds)
        .ToString(hasClock ? "yyyy-MM-dd HH:mm" : "yyyy-MM-dd", CultureInfo.InvariantCulture);

    /// <summary>Null if the cell holds none.</summary>
    public Moment? Read(Rows row, int column)
    {
        // Every row of a daily file has the same.
        var cell = row[column];
        if (cell.Length > 0 && cell.SequenceEqual(lastCell))
            return last;
        lastCell = cell.ToArray();
        return last = Plain(cell) ?? Unix(cell) ?? Spelled(row, column);
    }

    // 2024-01-31 12:00:00, the commonest by far.
    private static Moment? Plain(ReadOnlySpan<byte> cell)
    {
        if (cell
            is not [_, _, _, _, (byte)'-', _, _, (byte)'-', _, _, (byte)' ' or (byte)'T', _, _, (byte)':', _, _, (byte)':', _, _])
            return null;
        Span<byte> full = stackalloc byte[27];
        "0000-00-00T00:00:00.0000000"u8.CopyTo(full);
        cell.CopyTo(full);
        full[10] = (byte)'T';
        return Utf8Parser.TryParse(full, out DateTime time, out _, 'O') && time.Year is >= 1970 and < 2100
            ? new((long)(time - DateTime.UnixEpoch).TotalSeconds, HasClock: true, HasZone: false)
            : null;
    }

    // In seconds or milliseconds, from 1973 to 2096.
    private static Moment? Unix(ReadOnlySpan<byte> cell) =>
        !Utf8Parser.TryParse(cell, out double number, out var length) || length < cell.Length ? null
            : number is >= 1e8 and < 4e9 ? new((long)number, HasClock: true, HasZone: true)
            : number is >= 1e11 and < 4e12 ? new((long)(number / 1000), HasClock: true, HasZone: true)
            : null;

    private static int Number(Match match, string group) =>
        match.Groups[group].Success ? int.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture) : 0;

    private Moment? Spelled(Rows row, int column)
    {
        if (tally.Dates.Read(row, column) is not { } day)
            return null;
        var midnight = (long)(day - Epoch) * Day;
        var text = row.Text(column);
        if (SerialFraction().Match(text) is { Success: true } serial)
        {
            return new(
                midnight
                    + (long)Math.Round(Day * double.Parse("0." + serial.Groups[1].Value, CultureInfo.InvariantCulture)),
                HasClock: true,
                HasZone: false);
        }

        if (Clock().Match(text) is not { Success: true } clock)
            return text.Contains(':') ? null : new(midnight, HasClock: false, HasZone: false);

        var hour = Number(clock, "h");
        if (clock.Groups["half"].Success)
            hour = hour % 12 + (clock.Groups["half"].Value is "p" or "P" ? 12 : 0);
        if (hour > 24)
            return null;
        var east = MinutesEast(clock);
        return new(
            midnight + 3600 * hour + 60 * (Number(clock, "m") - (east ?? 0)) + Number(clock, "s"),
            HasClock: true,
            HasZone: east is not null);
    }

    private int? MinutesEast(Match clock)
    {
        if (clock.Groups["sign"].Success)
            return (clock.Groups["sign"].Value == "-" ? -1 : 1) * (60 * Number(clock, "zh") + Number(clock, "zm"));
        var name = clock.Groups["zone"].Value;
        if (Zones.TryGetValue(name, out var hours))
            return 60 * hours;
        if (name.Length > 0)
        {
            tally.Note($"The time zone {name.ToUpperInvariant()} is not known, so its times are taken as they stand. "
                + "An offset such as +08:00 is read.");
        }

        return null;
    }

    [GeneratedRegex(@"^[3-6][0-9]{4}[.,]([0-9]+)$")]
    private static partial Regex SerialFraction();

    [GeneratedRegex(
        @"[T ,](?<h>[0-9]{1,2}):(?<m>[0-5][0-9])(?::(?<s>[0-6][0-9])(?:[.,][0-9]+)?)?\s*(?:(?<half>[ap])\.?m\.?)?\s*"
        + @"(?<zone>[a-z]{1,5})?\s*(?:(?<sign>[-+])(?<zh>[0-9]{1,2}):?(?<zm>[0-9]{2})?(?: [a-z]+)?)?$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Clock();

    internal readonly record struct Moment(long Seconds, bool HasClock, bool HasZone);
}
