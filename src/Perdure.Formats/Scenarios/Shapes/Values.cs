using System.Globalization;
using System.Text.Json;

namespace Perdure.Formats.Scenarios;

/// <summary>The kinds of single value that keys take.</summary>
internal static class Values
{
    private const string AnyText = """{"type": ["string", "number"]}""";

    /// <summary>The schema of a number with a unit. Zero needs none.</summary>
    private const string Quantity =
        """{"type": ["string", "integer"], "pattern": "[0-9.]\\s*[^0-9.,\\s]|^0$", "minimum": 0, "maximum": 0}""";

    public static Scalar<string> Text { get; } = new("some text", text => text, text => text, AnyText);

    public static Scalar<string> Title { get; } = new("some text", text => text, text => text, AnyText) { MayBeEmpty = true };

    public static Scalar<Duration> Time { get; } = new("a time, such as 24h or 6.5d", Units.Time, Spell, Quantity);

    public static Scalar<DataSize> Size { get; } = new("a size, such as 12TB", Units.Size, size => Spell(size.Bytes), Quantity);

    public static Scalar<Bandwidth> Bandwidth { get; } =
        new("a bandwidth, such as 100MB/s", Units.Bandwidth, rate => Spell(rate.BytesPerSecond) + "/s", Quantity);

    /// <summary>A rate that may pass 100%, and so must carry its sign.</summary>
    public static Scalar<double> Percent { get; } =
        new("a percentage, such as 1.5%", Units.Percent, SpellPercent, """{"type": "string", "pattern": "%\\s*$"}""");

    public static Scalar<double> Share { get; } = new(
        "a share, such as 80%",
        Units.Share,
        SpellPercent,
        """{"type": ["string", "number"], "minimum": 0, "maximum": 1}""");

    public static Scalar<double> Number { get; } = new("a number", Units.Number, Spell15, """{"type": "number", "minimum": 0}""");

    /// <summary>A number such as 1e-15, which YAML 1.1 takes for text.</summary>
    public static Scalar<double> Tiny { get; } = new(
        "a number, such as 1e-15",
        Units.Number,
        Spell15,
        """{"type": ["number", "string"], "minimum": 0, "maximum": 1}""");

    public static Scalar<double> PerYear { get; } = new(
        "a rate, such as 4/y or 0.1/d",
        Units.PerYear,
        rate => Shortest([(rate, "/y"), (rate / 365, "/d")]),
        Quantity);

    public static Scalar<double> Positive { get; } = new(
        "a number above 0",
        text => Units.Number(text) is > 0 and var number
            ? number
            : throw new ScenarioException("", $"Expected a number above 0, not {text}."),
        Spell15,
        """{"type": "number", "exclusiveMinimum": 0}""");

    public static Scalar<bool> Flag { get; } = new(
        "true or false",
        text => text.ToLowerInvariant() switch
        {
            "true" or "yes" => true,
            "false" or "no" => false,
            _ => throw new ScenarioException("", $"Expected true or false, not {text}."),
        },
        flag => flag ? "true" : "false",
        """{"type": ["boolean", "string"], "pattern": "^(true|false|yes|no)$"}""")
    {
        IsKeyword = true,
    };

    public static Scalar<int> Count { get; } = Integer(1, (int)Limits.PlacedSymbols);

    /// <summary>A count of drives, or of parts that each hold some.</summary>
    public static Scalar<int> Parts { get; } = Integer(1, Limits.Drives);

    public static Scalar<int> DriveNumber { get; } = Integer(0, Limits.Drives - 1);

    public static Scalar<int> Integer(int least, int most) => new(
        $"a whole number from {least} up",
        text => (int)Units.Integer(text, least, most),
        number => number.ToString(CultureInfo.InvariantCulture),
        $$"""{"type": "integer", "minimum": {{least}}, "maximum": {{most}}}""");

    /// <summary>One of these words, in any case.</summary>
    public static Scalar<string> Word(params string[] words) => new(
        Words.List(words, "or"),
        text => Array.Find(words, word => word.Equals(text, StringComparison.OrdinalIgnoreCase))
            ?? throw new ScenarioException("", $"'{text}' is not one of the choices.", Spelling.Suggest(text, words)),
        word => word,
        $$"""{"enum": ["{{string.Join("\", \"", words)}}"]}""");

    /// <summary>A member of an enumeration, by its name in snake case.</summary>
    public static Shape<T> Choice<T>()
        where T : struct, Enum
    {
        var names = Array.ConvertAll(Enum.GetNames<T>(), JsonNamingPolicy.SnakeCaseLower.ConvertName);
        var members = Enum.GetValues<T>();
        return Word(names).As(name => members[Array.IndexOf(names, name)], member => names[Array.IndexOf(members, member)]);
    }

    /// <summary>Fifteen digits: all that a double always keeps, and none of the noise that a change of unit adds.</summary>
    public static string Spell15(double number) =>
        number.ToString("G15", CultureInfo.InvariantCulture).Replace("E+", "e").Replace("E-", "e-");

    public static string SpellPercent(double share) => Spell15(100 * share) + "%";

    public static string Spell(Duration time) => Shortest(time.Hours switch
    {
        0 => [(0, "h")],
        < 1.0 / 3600 => [(time.Hours * 3.6e6, "ms")],
        < 1 => [(time.Hours * 60, "min"), (time.Hours * 3600, "s")],
        < 72 => [(time.Hours, "h"), (time.Hours * 60, "min")],
        < Duration.HoursPerYear => [(time.Hours / 24, "d"), (time.Hours, "h")],
        _ => [(time.Years, "y"), (time.Hours, "h"), (time.Hours / 24, "d")],
    });

    private static string Spell(double bytes)
    {
        string[] prefixes = ["", "k", "M", "G", "T", "P"];
        var power = bytes < 1000 ? 0 : Math.Min((int)(Math.Log10(bytes) / 3), prefixes.Length - 1);
        var binary = power == 0 ? "B" : prefixes[power].ToUpperInvariant() + "iB";
        return Shortest([(bytes / Math.Pow(1000, power), prefixes[power] + "B"), (bytes / Math.Pow(1024, power), binary)]);
    }

    private static string Shortest((double Number, string Unit)[] spellings)
    {
        // A unit is worth changing to only if it gives a round number.
        var (number, unit) = spellings.MinBy(spelling =>
            Spell15(spelling.Number).Length is <= 9 and var digits ? digits : int.MaxValue);
        return Spell15(number) + unit;
    }
}
