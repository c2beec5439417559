using System.Globalization;

namespace Perdure;

/// <summary>
/// Reads quantities as people type them, the same in every locale. None may be negative.
/// A failure is a <see cref="ScenarioException"/> without a key, which the caller adds.
/// </summary>
internal static class Units
{
    private const string SizePrefixes = "kmgtpe";

    /// <summary>Gives false where the reader would refuse the text.</summary>
    public static bool TryRead<T>(string? text, Func<string, T> read, out T? result)
    {
        result = default;
        if (text is null)
            return false;
        try
        {
            result = read(text);
            return true;
        }
        catch (ScenarioException)
        {
            return false;
        }
    }

    /// <summary>Such as 24h, 6.5 days or 1e6 hours.</summary>
    public static Duration Time(string text)
    {
        var (number, unit) = Split(text, "a time, such as 24h or 6.5d");
        if (unit.Length == 0 && number != 0)
            throw NoUnit(text, "h", "d", "y");
        if (unit.Length > 0 && InHours(number, unit) is null)
        {
            throw new ScenarioException(
                "",
                $"'{unit}' is not a unit of time.",
                unit is "m" or "M" ? "Write min for minutes or mo for months." : "Use ms, s, min, h, d, w, mo or y.");
        }

        return Duration.FromHours(Finite(InHours(number, unit) ?? 0, text));
    }

    /// <summary>Such as 12TB or 10.9 TiB.</summary>
    public static DataSize Size(string text)
    {
        var (number, unit) = Split(text, "a size, such as 12TB");
        if (unit.Length == 0)
            throw NoUnit(text, "TB", "GB", "B");
        if (unit is [var prefix] && SizePrefixes.Contains(char.ToLowerInvariant(prefix)))
        {
            throw new ScenarioException(
                "",
                $"{text} could be decimal or binary.",
                $"Write {Plain(number)}{unit.ToUpperInvariant()}B or {Plain(number)}{unit.ToUpperInvariant()}iB.");
        }

        var bytes = Bytes(unit) ?? throw new ScenarioException("", $"'{unit}' is not a unit of size.", "Use B, kB, MB, GB, TB or PB, or KiB to PiB.");
        return DataSize.FromBytes(Finite(number * bytes, text));
    }

    /// <summary>Such as 100MB/s, 2TB/d, 10Gbit/s or 25Gbps.</summary>
    public static Bandwidth Bandwidth(string text)
    {
        var (number, unit) = Split(text, "a bandwidth, such as 100MB/s");
        if (unit.Length == 0)
            throw NoUnit(text, "MB/s", "Gbit/s");
        var parts = unit.EndsWith("ps", StringComparison.Ordinal) ? [unit[..^2], "s"] : unit.Split('/', StringSplitOptions.TrimEntries);
        if (parts is not [var size, var time] || InHours(Duration.SecondsPerHour, time) is not { } seconds)
            throw Unknown();

        // By convention Gb is bits and GB is bytes, but all in lower case could be either.
        if (size is [>= 'a' and <= 'z', .., 'b'])
            throw new ScenarioException("", $"{text} could be bits or bytes.", $"Write {char.ToUpperInvariant(size[0])}B/s or {char.ToUpperInvariant(size[0])}bit/s.");
        var bytes = size.EndsWith("bit", StringComparison.OrdinalIgnoreCase) ? Bytes(size[..^2]) / 8 : size.EndsWith('b') ? Bytes(size) / 8 : Bytes(size);
        return new(Finite(number * (bytes ?? throw Unknown()) / seconds, text));

        ScenarioException Unknown() => new("", $"'{unit}' is not a unit of bandwidth.", "Use a size over a time, such as MB/s, Gbit/s or TB/d.");
    }

    /// <summary>How often in a year: 4/y, 0.1/d, 10%/day, or 1/10y for once in ten years.</summary>
    public static double PerYear(string text)
    {
        var (number, unit) = Split(text, "a rate, such as 4/y or 0.1/d");
        if (unit is "" or "%")
            return number == 0 ? 0 : throw NoUnit(text, "/y", "/d");
        if (unit.Split('/', StringSplitOptions.TrimEntries) is not [("" or "%") and var scale, [var first, ..] time])
            throw new ScenarioException("", $"Expected a rate, such as 4/y or 0.1/d, not '{text}'.");
        return Finite(number / (scale == "%" ? 100 : 1) / Time(char.IsLetter(first) ? "1" + time : time).Years, text);
    }

    /// <summary>A percentage, as a fraction. It must carry its sign: a bare 0.5 may mean 0.5% or 50%.</summary>
    public static double Percent(string text)
    {
        var (number, unit) = Split(text, "a percentage, such as 1.5%");
        if (unit.Length == 0 && number != 0)
        {
            var fraction = number <= 1 ? $", or {Plain(100 * number)}% if it is a fraction" : "";
            throw new ScenarioException("", $"{text} has no unit.", $"Write {Plain(number)}%{fraction}.");
        }

        return unit is "%" or "" ? number / 100 : throw new ScenarioException("", $"Expected a percentage, not '{text}'.", $"Write {Plain(number)}%.");
    }

    /// <summary>A part of a whole, as 80% or 0.8.</summary>
    public static double Share(string text)
    {
        var (number, unit) = Split(text, "a share, such as 80%");
        var share = unit.Length == 0 ? number : Percent(text);
        return share <= 1 ? share : throw new ScenarioException(
            "",
            $"Expected a share of at most 100%, not {text}.",
            unit.Length == 0 && number <= 100 ? $"Write {Plain(number)}%." : null);
    }

    /// <summary>A number without a unit.</summary>
    public static double Number(string text) =>
        Split(text, "a number") is (var number, "") ? number : throw new ScenarioException("", $"Expected a number without a unit, not '{text}'.");

    public static long Integer(string text, long least, long most)
    {
        if (long.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out var whole) && whole >= least && whole <= most)
            return whole;
        var expected = most == long.MaxValue ? $"a whole number from {least} up" : $"a whole number from {least} to {Words.Count(most)}";

        // No count has decimals, so 1,152 can only be grouped thousands, while 1.000 may not be 1.
        var groups = text.Trim().Split(',', '.');
        var isGrouped = groups.Length > 1 && groups.Skip(1).All(group => group.Length == 3 && group.All(char.IsAsciiDigit));
        if (isGrouped && text.Contains('.'))
            throw new ScenarioException("", $"Expected {expected}, not {text}.", "Write it without a point.");
        var (number, unit) = Split(isGrouped ? string.Concat(groups) : text, expected);
        return unit.Length == 0 && double.IsInteger(number) && number >= least && number <= Math.Min(most, 1L << 53)
            ? (long)number
            : throw new ScenarioException("", $"Expected {expected}, not {text}.");
    }

    /// <summary>The number at the start of the text, and the unit after it.</summary>
    public static (double Number, string Unit) Split(string text, string expected)
    {
        var rest = text.AsSpan().Trim();
        var end = rest is ['+' or '-' or '−', ..] ? 1 : 0;
        while (end < rest.Length && (char.IsAsciiDigit(rest[end]) || rest[end] is '.' or ',' || IsGroupMark(rest, end)))
            end++;
        var digits = Decimal(string.Concat(rest[..end].ToString().Where(c => !IsSpacer(c))).Replace('−', '-'), text);
        var exponent = rest[end..] switch
        {
            ['e' or 'E', >= '0' and <= '9', ..] => 2,
            ['e' or 'E', '+' or '-', >= '0' and <= '9', ..] => 3,
            _ => 0,
        };
        while (exponent > 0 && end + exponent < rest.Length && char.IsAsciiDigit(rest[end + exponent]))
            exponent++;
        if (!double.TryParse(string.Concat(digits, rest.Slice(end, exponent)), NumberStyles.Float, CultureInfo.InvariantCulture, out var number))
            throw new ScenarioException("", $"Expected {expected}, not '{text}'.");
        if (number < 0)
            throw new ScenarioException("", $"{text} is negative.", $"Expected {expected}.");
        return (Finite(Math.Abs(number), text), rest[(end + exponent)..].Trim().ToString());
    }

    /// <summary>So many of a unit of time in hours, or null if it is not one.</summary>
    public static double? InHours(double number, string unit) => unit.ToLowerInvariant() switch
    {
        "us" or "µs" or "μs" => number / (1e6 * Duration.SecondsPerHour),
        "ms" or "millisecond" or "milliseconds" => number / (1e3 * Duration.SecondsPerHour),
        "s" or "sec" or "secs" or "second" or "seconds" => number / Duration.SecondsPerHour,
        "min" or "mins" or "minute" or "minutes" => number / 60,
        "h" or "hr" or "hrs" or "hour" or "hours" => number,
        "d" or "day" or "days" => number * 24,
        "w" or "wk" or "week" or "weeks" => number * 168,
        "mo" or "month" or "months" => number * (Duration.HoursPerYear / 12),
        "y" or "yr" or "yrs" or "year" or "years" => number * Duration.HoursPerYear,
        _ => null,
    };

    private static double? Bytes(string unit) => unit.ToLowerInvariant() switch
    {
        "b" or "byte" or "bytes" => 1,
        [var prefix, 'b'] when SizePrefixes.Contains(prefix) => Math.Pow(1000, SizePrefixes.IndexOf(prefix) + 1),
        [var prefix, 'i', 'b'] when SizePrefixes.Contains(prefix) => Math.Pow(1024, SizePrefixes.IndexOf(prefix) + 1),
        _ => null,
    };

    private static bool IsSpacer(char c) => c is '_' or '\'' or '’' || char.IsWhiteSpace(c);

    // As in 1 000 000 or 1_000: between a digit and exactly three more.
    private static bool IsGroupMark(ReadOnlySpan<char> text, int at) =>
        IsSpacer(text[at]) && at > 0 && char.IsAsciiDigit(text[at - 1])
        && (text[(at + 1)..].IndexOfAnyExceptInRange('0', '9') is >= 0 and var digits ? digits : text.Length - at - 1) == 3;

    /// <summary>The digits with a decimal point and no grouping. A lone point is always decimal, as YAML and JSON have it.</summary>
    private static string Decimal(string digits, string text)
    {
        int commas = digits.Count(c => c == ','), points = digits.Count(c => c == '.');
        if (commas == 0 && points <= 1)
            return digits;
        var last = digits.AsSpan().LastIndexOfAny(',', '.');
        var hasFraction = (digits[last] == ',' ? commas : points) == 1;
        var groups = (hasFraction ? digits[..last] : digits).Split(',', '.');
        if (groups.Skip(1).Any(group => group.Length != 3))
            return "";
        if (commas + points == 1 && digits.Length - last == 4 && groups[0].TrimStart('+') is [not '0', ..] and { Length: <= 3 })
            throw new ScenarioException("", $"The comma in {text} could mark decimals or thousands.", $"Write {digits.Replace(',', '.')} or {digits.Replace(",", "")}.");
        return string.Concat(groups) + (hasFraction ? "." + digits[(last + 1)..] : "");
    }

    private static double Finite(double number, string text) => double.IsFinite(number) ? number : throw new ScenarioException("", $"{text} is too large.");

    private static string Plain(double number) => number.ToString("G12", CultureInfo.InvariantCulture);

    private static ScenarioException NoUnit(string text, params string[] likely) =>
        new("", $"{text.Trim()} has no unit.", $"Write {Words.List(likely.Select(unit => text.Trim() + unit), "or")}.");
}
