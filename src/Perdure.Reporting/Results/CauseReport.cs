using System.Globalization;
using Perdure.Formats.Results;

namespace Perdure.Reporting.Results;

/// <summary>The figures that stand beside the answer: the same without the error rate, and the availability.</summary>
internal static class CauseReport
{
    private const int MostDecimals = 12;

    public static IEnumerable<(string Label, string? Value)> Rows(Result result)
    {
        yield return ("Without the error rate", result.WithoutErrorRate is { } clean ? Headline(clean.Run) : null);
        yield return ("All data readable", Readable(result.Unavailability?.AnyData));
        yield return ("A given stripe readable", Readable(result.Unavailability?.Stripe));
        yield return ("All data writable", Readable(result.Writes?.Blocked?.AnyData));
        yield return ("A given stripe writable", Readable(result.Writes?.Blocked?.Stripe));
    }

    /// <summary>A share of the time as so long a year.</summary>
    public static string? TimeOut(Estimate? unreadable) => unreadable is not { } share ? null
        : share.High == 0 ? "never"
        : Figures.WithInterval(share, value => Words.Time(value * Duration.HoursPerYear) + " a year");

    private static string Headline(Result result)
    {
        string?[] parts =
        [
            Phrases.OfMission(result, result.LossProbability) is { } loss
                ? Figures.WithInterval(loss, value => Words.Number(value))
                    + (result.AnnualNines is { } nines ? $" ({Figures.Nines(nines)} nines)" : "")
                : null,
            result.MttdlHours is { } mttdl ? "MTTDL " + Figures.WithInterval(mttdl, Words.Time) : null,
        ];
        return string.Join(", ", parts.OfType<string>());
    }

    // The percentage keeps two digits after its nines, rounded down.
    private static string? Readable(Estimate? unreadable)
    {
        if (unreadable is not { } share)
            return null;
        if (share.High == 0)
            return "always";
        var worst = share.Value > 0 ? share.Value : share.High;
        var decimals = Math.Clamp(1 - (int)Math.Floor(Math.Log10(100 * worst)), 1, MostDecimals);
        var percent = 100
            - Math.Max(
                decimal.Round(100 * (decimal)worst, decimals, MidpointRounding.ToPositiveInfinity),
                new decimal(1, 0, 0, false, MostDecimals));
        return $"{(share.Value == 0 || 100 * worst < Math.Pow(10, -MostDecimals) ? "over " : "")}"
            + $"{percent.ToString(CultureInfo.InvariantCulture)}% of the time; out {TimeOut(share)}";
    }
}
