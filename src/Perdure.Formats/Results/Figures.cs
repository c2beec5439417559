using System.Globalization;

namespace Perdure.Formats.Results;

/// <summary>A result's figures in words.</summary>
internal static class Figures
{
    private static readonly string[] Illions = ["million", "billion", "trillion"];

    /// <summary>Rounded down, so that 10.999 never reads as 11.</summary>
    public static string Nines(double nines) =>
        (Math.Floor(100 * nines + 1e-9) / 100).ToString("0.00", CultureInfo.InvariantCulture);

    /// <summary>"12.5%", "1 in 2,970", "1 in 34.4 billion" or "1 in 3.43e21".</summary>
    public static string Chance(double probability)
    {
        if (probability >= 0.01)
            return probability is > 0.999 and < 1 ? "over 99.9%" : Words.Percent(probability);
        var odds = 1 / probability;
        return double.IsFinite(odds) ? $"1 in {Large(odds)}" : "less than 1 in 1e308";
    }

    /// <summary>"2,970", "34.4 billion" or "3.43e21".</summary>
    public static string Large(double number, int digits = 3)
    {
        // What rounds up to a million is named as one.
        var illion = (int)Math.Floor(Math.Log10(number / (1 - 0.5 / Math.Pow(10, digits))) / 3) - 2;
        return illion >= 0 && illion < Illions.Length
            ? $"{Words.Number(number / Math.Pow(1000, illion + 2), digits)} {Illions[illion]}"
            : Words.Number(number, digits);
    }

    /// <summary>The figure, or the bound that is all a run without a loss can give.</summary>
    public static string Value(Estimate estimate, Func<double, string> words) => estimate switch
    {
        { Value: 0, High: > 0 } => "below " + words(estimate.High),
        { Low: double.PositiveInfinity } => "infinite",
        { Value: double.PositiveInfinity } => "above " + words(estimate.Low),
        _ => words(estimate.Value),
    };

    /// <summary>"±0.8%" for a narrow interval, both ends for a wide one, and nothing for an exact figure or a bound.</summary>
    public static string Interval(Estimate estimate, Func<double, string> words) => estimate switch
    {
        _ when estimate.Low == estimate.High || estimate.Value is 0 or double.PositiveInfinity => "",
        { RelativeError: < 1e-4 } => "±0.01%",
        { RelativeError: <= 0.1 } => "±" + Words.Percent(estimate.RelativeError, 2),
        { High: double.PositiveInfinity } => $"(at least {words(estimate.Low)})",
        { Low: 0 } => $"(at most {words(estimate.High)})",
        _ => $"({words(estimate.Low)} to {words(estimate.High)})",
    };

    public static string WithInterval(Estimate estimate, Func<double, string> words) =>
        $"{Value(estimate, words)} {Interval(estimate, words)}".TrimEnd();

    /// <summary>A key of <see cref="Result.Causes"/> in words.</summary>
    public static string Cause(string key) => key switch
    {
        Perdure.Cause.Drives => "drives alone",
        Perdure.Cause.NoSpare => "after a wait for a spare",
        Perdure.Cause.Outage => "after an outage held up a repair",
        Perdure.Cause.PeerHazard => "stress on peers",
        Perdure.Cause.UncoveredFault => "uncovered faults",
        _ when key.StartsWith(Perdure.Cause.With(""), StringComparison.Ordinal) =>
            $"with a failed {key[Perdure.Cause.With("").Length..]}",
        _ => key.Replace('_', ' '),
    };
}
