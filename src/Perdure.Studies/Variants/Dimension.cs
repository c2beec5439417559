using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Text.RegularExpressions;
using Perdure.Formats.Scenarios;
using Perdure.Formats.Text;

namespace Perdure.Studies;

/// <summary>A scenario key and the values to try for it.</summary>
public sealed partial record Dimension
{
    internal const int MostValues = 200_000;

    private const string RangeForms = "Write FROM..TO:COUNT, such as 6h..48h:8, and add :log for equal factors.";

    /// <summary>A key, such as <c>drive.failure.afr</c>, and one or more values as a scenario spells them.</summary>
    public Dimension(string key, params IEnumerable<string> values)
    {
        Key = Dotted(Arguments.NotNull(key));
        Values = ValueList.Of([.. Arguments.OneOrMore(values).Distinct()]);
    }

    /// <summary>The key, with dots between its parts.</summary>
    public string Key { get; }

    /// <summary>The values in the order given, each once.</summary>
    public IReadOnlyList<string> Values { get; }

    /// <summary>
    /// Reads <c>key=a,b,c</c>, in which any item may be a range: <c>6h..48h:8</c>, <c>1%..8%:4:log</c> or <c>2..6</c>.
    /// </summary>
    /// <exception cref="ScenarioException">The text is not of that form.</exception>
    public static Dimension Parse(string text)
    {
        if (Arguments.NotNull(text).Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } typed, var list])
        {
            throw new ScenarioException(
                "",
                $"Expected key=values, not '{SafeText.Shorten(text)}'.",
                "Try drive.failure.afr=1%,2% or drive.repair.time=6h..48h:8.");
        }

        var key = Dotted(typed);
        var values = new List<string>();
        try
        {
            foreach (var item in Items(list))
            {
                values.AddRange(item is not ['{' or '[' or '"' or '\'', ..]
                        && item.Contains("..", StringComparison.Ordinal)
                    ? Range(item, IsCount(key))
                    : [item]);
                if (values.Count > MostValues)
                    throw new ScenarioException("", $"There are more than the limit of {Words.Count(MostValues)} values.");
            }
        }
        catch (ScenarioException error)
        {
            throw new ScenarioException(key, error.Problem, error.Fix);
        }

        return new(key, values);
    }

    /// <summary>As <see cref="Parse"/>, but gives false and null for null or for text that is not of that form.</summary>
    public static bool TryParse([NotNullWhen(true)] string? text, [NotNullWhen(true)] out Dimension? result) =>
        Units.TryRead(text, Parse, out result);

    /// <summary>As <c>key=a,b,c</c>.</summary>
    public override string ToString() => $"{Key}={string.Join(',', Values)}";

    /// <summary>The items between commas, leaving whole what is in brackets or quotes, and an LRC's name.</summary>
    internal static List<string> Items(string list)
    {
        var items = new List<string>();
        int start = 0, depth = 0;
        for (var at = 0; at <= list.Length; at++)
        {
            if (at < list.Length && Whole().Match(list, at) is { Success: true } whole)
                at += whole.Length - 1;
            else if (at < list.Length && list[at] is '{' or '[' or '}' or ']')
                depth += list[at] is '{' or '[' ? 1 : -1;
            else if (at == list.Length || list[at] == ',' && depth == 0)
            {
                items.Add(list[start..at].Trim());
                start = at + 1;
            }
        }

        if (depth != 0)
            throw new ScenarioException("", $"The brackets in '{SafeText.Shorten(list)}' do not match.");
        return items.Contains("")
            ? throw new ScenarioException(
                "",
                "A value is missing.",
                "Put one comma between values, and none at the ends.")
            : items;
    }

    /// <summary>
    /// The values as plain numbers for a chart's axis, with the name of their unit; null unless all are quantities of
    /// one kind.
    /// </summary>
    internal (string Unit, double[] Numbers)? InBaseUnits()
    {
        var quantities = Values.Select(Quantity).ToArray();
        return Array.TrueForAll(quantities, quantity => quantity is not null && quantity.Value.Unit == quantities[0]!.Value.Unit)
            ? (quantities[0]!.Value.Unit, [.. quantities.Select(quantity => quantity!.Value.Number)])
            : null;
    }

    private static string Dotted(string key) => key.Trim().Replace("[", ".").Replace("]", "");

    private static (double Number, string Unit)? Quantity(string text)
    {
        if (text is not [>= '0' and <= '9' or '.', ..]
            || text.Contains('+') && !text.Contains("e+", StringComparison.OrdinalIgnoreCase))
            return null;
        try
        {
            var (number, unit) = Units.Split(text, "a number");
            return unit switch
            {
                "" => (number, ""),
                "%" => (number / 100, "fraction"),
                ['/', .. var per] =>
                    (number * Units.InHours(1, "y") / Units.InHours(1, per)) is { } rate ? (rate, "per_year") : null,
                ['%', '/', .. var per] => (number / 100 * Units.InHours(1, "y") / Units.InHours(1, per)) is { } rate
                    ? (rate, "per_year")
                    : null,
                _ when Units.InHours(number, unit) is { } hours => (hours, "hours"),
                _ when unit.Contains('/') || unit.EndsWith("ps", StringComparison.Ordinal) =>
                    (Units.Bandwidth(text).BytesPerSecond, "bytes_per_second"),
                _ => (Units.Size(text).Bytes, "bytes"),
            };
        }
        catch (ScenarioException)
        {
            return null;
        }
    }

    private static bool IsCount(string key) => key.Split('.').Aggregate(
        (Shape?)ScenarioKeys.Root,
        (shape, name) => shape?.Children.FirstOrDefault(child => child.Name == name || child.Name == "*").Shape) is Shape<int>;

    private static IEnumerable<string> Range(string text, bool isCount)
    {
        if (RangePattern().Match(text) is not { Success: true, Groups: var parts })
            throw new ScenarioException("", $"'{SafeText.Shorten(text)}' is not a range.", RangeForms);
        var first = parts["from"].Value.Trim();
        var last = parts["to"].Value.Trim();
        var ((from, fromUnit), (to, unit)) =
            (Units.Split(first, "a number to start the range"), Units.Split(last, "a number to end the range"));
        if (fromUnit != unit && (from != 0 || fromUnit.Length > 0))
        {
            // The values take the unit of the smaller end, in which they need no decimals.
            if ((Quantity(first), Quantity(last)) is not ({ } start, { } end)
                || start.Unit != end.Unit
                || start.Number == 0 && end.Number == 0)
                throw new ScenarioException("", $"{first} and {last} are not quantities of one kind.", "Give both ends a unit.");
            (from, to, unit) = start.Number > 0 && (start.Number < end.Number || end.Number == 0)
                ? (from, from * end.Number / start.Number, fromUnit)
                : (to * start.Number / end.Number, to, unit);
        }

        var isLog = parts["log"].Success;
        var isWhole = double.IsInteger(from) && double.IsInteger(to);
        if (!parts["count"].Success && (isLog || !isWhole || unit is not ("" or "x")))
            throw new ScenarioException("", $"{text} does not say how many values to take.", RangeForms);
        if (isLog && from * to == 0)
            throw new ScenarioException("", "A log range cannot reach 0.", "Start above 0, and list 0 as a value of its own.");
        var count = parts["count"].Success
            ? Units.Integer(parts["count"].Value, 2, MostValues)
            : (long)Math.Min(Math.Abs(to - from) + 1, MostValues + 1);
        var steps = Math.Max(count - 1, 1);
        double[] numbers = [.. Enumerable.Range(0, (int)count)
            .Select(step =>
                isLog ? from * Math.Pow(to / from, (double)step / steps) : (from * (steps - step) + to * step) / steps)];
        if (isCount || unit == "x")
            return numbers.Select(number => Math.Round(number).ToString("F0", CultureInfo.InvariantCulture) + unit);

        // Enough digits that rounding moves no value by a noticeable part of a step, and both ends as they were given.
        var gap = numbers.Zip(numbers.Skip(1), (a, b) => a == b ? 1 : Math.Abs(b - a) / Math.Max(a, b)).DefaultIfEmpty(1).Min();
        var digits = Math.Clamp(4 - (int)Math.Log10(gap), 4, 15);
        return numbers.Select((number, step) =>
            Formats.Scenarios.Values.Spell15(step == 0 || step == steps ? number : Words.Rounded(number, digits)) + unit);
    }

    [GeneratedRegex(
        """\G(?:lrc\s*:\s*[0-9]+\s*,\s*[0-9]+\s*,\s*[0-9]+|"(?:[^"\\]|\\.)*"|(?<![A-Za-z0-9])'[^']*')""",
        RegexOptions.IgnoreCase)]
    private static partial Regex Whole();

    [GeneratedRegex(
        @"^(?<from>[^:]+?)\.\.(?<to>[^.:][^:]*)(?::\s*(?<count>[0-9]+)\s*)?(?::\s*(?<log>log))?$",
        RegexOptions.IgnoreCase)]
    private static partial Regex RangePattern();
}
