using System.Globalization;
using Perdure.Formats.Tables;

namespace Perdure.Reporting.Charts;

/// <summary>An axis fitted to some values: its ends, and ticks at round numbers.</summary>
internal sealed record Scale(double Low, double High, bool IsLogarithmic, IReadOnlyList<Tick> Ticks)
{
    private static readonly int[] DecadeSteps = [1, 2, 3, 5, 10, 20, 25, 50, 100, 200, 1000];

    public static bool CanShow(Axis axis, double value) => Math.Abs(value) < 1e300 && (!axis.IsLogarithmic || value > 1e-300);

    /// <param name="axis">Its kind, and how its ticks are written.</param>
    /// <param name="values">What must fit. Those that the axis cannot show are passed over.</param>
    /// <param name="mostSteps">How many gaps between labels there is room for.</param>
    /// <param name="isTight">Whether the axis ends at the values, not at the ticks beyond them.</param>
    public static Scale Of(Axis axis, IEnumerable<double> values, int mostSteps, bool isTight = false)
    {
        double[] shown = [.. values.Where(value => CanShow(axis, value)).DefaultIfEmpty(1)];
        var low = shown.Min();
        var high = shown.Max();
        var steps = Math.Max(mostSteps, 2);
        var areWhole = shown.All(double.IsInteger);
        if (high - low <= 1e-9 * Math.Abs(high))
        {
            (low, high) = axis.IsLogarithmic ? (low / 3, high * 3)
                : high == 0 ? (0, 1)
                : (Math.Min(0, 2 * low), Math.Max(0, 2 * high));
        }

        var ticks = axis.IsLogarithmic ? Logarithmic(low, high, steps, isTight) : Linear(low, high, steps, areWhole, isTight);
        if (!isTight)
        {
            low = Math.Min(low, ticks[0]);
            high = Math.Max(high, ticks[^1]);
        }

        var isScientific = ticks.Any(tick => tick != 0 && Math.Abs(tick) is < 1e-3 or >= 1e6);
        return new(
            low,
            high,
            axis.IsLogarithmic,
            [.. ticks.Select(tick =>
                axis.Format is { } format ? new Tick(tick, format(tick)) : Tick.Of(tick, isScientific))]);
    }

    /// <summary>
    /// From 0 at the low end to 1 at the high end.
    /// Values beyond an end, such as an interval's 0 on a log axis, are drawn at it.
    /// </summary>
    public double Share(double value) => value <= Low ? 0 : value >= High ? 1
        : IsLogarithmic ? (Math.Log(value) - Math.Log(Low)) / (Math.Log(High) - Math.Log(Low))
        : (value - Low) / (High - Low);

    private static double[] Linear(double low, double high, int steps, bool areWhole, bool isTight)
    {
        for (var exponent = (int)Math.Floor(Math.Log10((high - low) / steps)); ; exponent++)
        {
            foreach (var digit in (ReadOnlySpan<int>)[1, 2, 5])
            {
                var step = Round(digit, exponent);
                var (first, last) = Ends(low / step, high / step, isTight);
                if ((last - first <= steps || step > high - low) && (step >= 1 || !areWhole))
                {
                    return [.. Enumerable.Range(0, (int)(last - first) + 1)
                        .Select(index => Round((first + index) * digit, exponent))];
                }
            }
        }
    }

    private static double[] Logarithmic(double low, double high, int steps, bool isTight)
    {
        var bottom = Math.Log10(low);
        var top = Math.Log10(high);
        if (top - bottom < 0.6)
            return [.. Linear(low, high, Math.Max(steps * 2 / 3, 2), areWhole: false, isTight).Where(tick => tick > 0)];
        foreach (var digits in (int[][])[[1, 2, 5], [1, 3]])
        {
            if (top - bottom > 2.5)
                break;
            var all = (from exponent in Enumerable.Range((int)Math.Floor(Math.Log10(low)) - 1, 6)
                       from digit in digits
                       select Round(digit, exponent))
                .ToList();
            var (first, last) = isTight
                ? (all.FindIndex(tick => tick >= low * 0.999999), all.FindLastIndex(tick => tick <= high * 1.000001))
                : (all.FindLastIndex(tick => tick <= low * 1.000001), all.FindIndex(tick => tick >= high * 0.999999));
            if (last - first <= steps)
                return [.. all[first..(last + 1)]];
        }

        foreach (var step in DecadeSteps)
        {
            var (first, last) = Ends(bottom / step, top / step, isTight);
            if (last - first <= steps)
            {
                return [.. Enumerable.Range(0, (int)(last - first) + 1)
                    .Select(index => Round(1, (int)Math.Clamp((first + index) * step, -300, 300)))
                    .Distinct()];
            }
        }

        throw new InvalidOperationException("A double has fewer decades than the largest step.");
    }

    private static (long First, long Last) Ends(double low, double high, bool isTight) => isTight
        ? ((long)Math.Ceiling(low - 1e-6), (long)Math.Floor(high + 1e-6))
        : ((long)Math.Floor(low + 1e-6), (long)Math.Ceiling(high - 1e-6));

    // Parsed, since 3 * 0.1 is not 0.3.
    private static double Round(long digits, int exponent) =>
        double.Parse(string.Create(CultureInfo.InvariantCulture, $"{digits}e{exponent}"), CultureInfo.InvariantCulture);
}

/// <summary>A labelled place on an axis. The exponent, if there is one, is raised after the text.</summary>
internal readonly record struct Tick(double Value, string Text, string? Exponent = null)
{
    public double Width => Canvas.Measure(Text) + 0.85 * Canvas.Measure(Exponent ?? "");

    public static Tick Of(double value, bool isScientific)
    {
        if (!isScientific || value is 0 or 1 or 10)
            return new(value, value.ToString("#,0.####################", CultureInfo.InvariantCulture).Replace('-', '−'));
        var parts = value.ToString("0.##############e0", CultureInfo.InvariantCulture).Replace('-', '−').Split('e');
        return new(value, parts[0] == "1" ? "10" : parts[0] + "×10", parts[1]);
    }
}
