using System.Globalization;

namespace Perdure;

/// <summary>Numbers as people read them, the same in every locale.</summary>
internal static class Words
{
    private static readonly string[] SizeUnits = ["B", "kB", "MB", "GB", "TB", "PB", "EB"];

    /// <summary>So many significant digits: plain from 0.001 to a million, else as 2.84e-11.</summary>
    public static string Number(double value, int digits = 3)
    {
        if (value == 0 || !double.IsFinite(value))
            return value.ToString(CultureInfo.InvariantCulture);
        var rounded = Rounded(value, digits);
        var format = Math.Abs(rounded) is >= 1e-3 and < 1e6 ? "#,0.###############" : "0." + new string('#', digits - 1) + "e0";
        return rounded.ToString(format, CultureInfo.InvariantCulture);
    }

    /// <summary>The number that so many significant digits spell.</summary>
    public static double Rounded(double value, int digits) =>
        double.Parse(value.ToString("E" + (digits - 1), CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>A count with its noun, such as "1 drive" or "1,152 drives".</summary>
    public static string Count(long count, string noun) => $"{Count(count)} {(count == 1 ? noun : Plural(noun))}";

    /// <summary>For nouns that users choose, such as the levels of a tree: chassis, shelves, switches, bays, facilities.</summary>
    public static string Plural(string noun) => noun switch
    {
        [.., 's' or 'u', 's'] or [.., 'x' or 'z'] or [.., 'c' or 's', 'h'] => noun + "es",
        [.., 's'] => noun,
        [.., 'l', 'f'] or [.., 'e', 'a', 'f'] => noun[..^1] + "ves",
        [.., not ('a' or 'e' or 'o' or 'u'), 'y'] => noun[..^1] + "ies",
        _ => noun + "s",
    };

    /// <summary>The words after "a" or "an", as they are spoken: an enclosure, a unit, an SSD, an 8+2 stripe.</summary>
    public static string A(string words) => (StartsWithVowelSound(words) ? "an " : "a ") + words;

    /// <summary>The words as they begin a sentence.</summary>
    public static string Capital(string words) => words.Length == 0 ? words : char.ToUpperInvariant(words[0]) + words[1..];

    public static string Percent(double share, int digits = 3) => Number(100 * share, digits) + "%";

    public static string Time(double hours)
    {
        var (amount, unit) = Math.Abs(hours) switch
        {
            >= Duration.HoursPerYear => (hours / Duration.HoursPerYear, "year"),
            >= 72 => (hours / 24, "day"),
            >= 1 or 0 => (hours, "hour"),
            >= 1.0 / 60 => (hours * 60, "minute"),
            _ => (hours * Duration.SecondsPerHour, "second"),
        };
        var number = Number(amount);
        return $"{number} {unit}{(number == "1" ? "" : "s")}";
    }

    public static string Size(double bytes)
    {
        var unit = 0;
        for (; bytes >= 999.5 && unit < SizeUnits.Length - 1; unit++)
            bytes /= 1000;
        return $"{Number(bytes)} {SizeUnits[unit]}";
    }

    /// <summary>"a", "a and b", "a, b and c".</summary>
    public static string List(IEnumerable<string> items, string conjunction = "and")
    {
        var all = items.ToArray();
        return all.Length < 2 ? string.Concat(all) : $"{string.Join(", ", all[..^1])} {conjunction} {all[^1]}";
    }

    private static bool StartsWithVowelSound(string words)
    {
        var digits = string.Concat(words.TakeWhile(char.IsAsciiDigit));
        if (digits.Length > 0)
            return digits is ['8', ..] or "11" or "18";
        var word = string.Concat(words.TakeWhile(char.IsAsciiLetter)).ToLowerInvariant();
        var isSpelledOut = word is "hba" or "nvme" or "ups" or "lrc" || !word.Any("aeiouy".Contains);
        if (isSpelledOut)
            return word is ['f' or 'h' or 'l' or 'm' or 'n' or 'r' or 's' or 'x', ..];
        return word is ['a' or 'e' or 'i' or 'o' or 'u', ..] and not (['u', 'n', 'i', ..] or ['u', 's', ..] or ['e', 'u', ..] or "one");
    }
}
