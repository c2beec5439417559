using System.Globalization;
using Perdure.Formats.Results;

namespace Perdure.Studies.Assessments;

/// <summary>Annual nines with their interval.</summary>
internal static class Nines
{
    // An interval so many times wider than its part below the value is a pair of bounds, not an error.
    private const double Lopsided = 5;

    /// <summary>Null if the loss probability is unknown. Where only a bound is known, all but the low end are infinite.</summary>
    public static Estimate? Of(Result result, NinesKind kind = NinesKind.System) =>
        result.LossProbability is not null || result.IsTooUnlikely ? result.NinesOf(kind) : null;

    /// <summary>The figure to rank by: the estimate, or else the bound.</summary>
    public static double Rank(Estimate? nines) =>
        nines is not { } known ? double.NegativeInfinity : double.IsFinite(known.Value) ? known.Value : known.Low;

    /// <summary>"11.42", "11.42 ±0.05", "4.02 to 12.42", "above 7.10" or "infinite".</summary>
    public static string Text(Estimate? nines) => nines switch
    {
        null => "",
        { Value: double.PositiveInfinity } bound => Figures.Value(bound, Figures.Nines),
        { Low: 0, Value: > 0 } rough => $"{Figures.Nines(rough.Value)} (may be far fewer)",
        { High: double.PositiveInfinity } wide => $"{Figures.Nines(wide.Value)} (at least {Figures.Nines(wide.Low)})",
        { } bounds when bounds.High - bounds.Low > Math.Max(Lopsided * (bounds.Value - bounds.Low), 0.2) =>
            $"{Figures.Nines(bounds.Low)} to {Figures.Nines(bounds.High)}",
        { } known =>
            Figures.Nines(known.Value)
                + ((known.High - known.Low) / 2 is >= 0.005 and var error ? " ±" + Hundredths(error) : ""),
    };

    public static string Hundredths(double nines) => nines.ToString("0.00", CultureInfo.InvariantCulture);
}
