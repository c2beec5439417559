using Perdure.Formats.Results;

namespace Perdure.Reporting.Results;

/// <summary>The words for a result's figures that its report and its page share.</summary>
internal static class Phrases
{
    // Nines this sure need no range.
    private const double NarrowNines = 0.02;

    /// <summary>Whether the mission's figures rest on a few large samples, and so have no upper end.</summary>
    public static bool IsRough(Result result) =>
        result.Doubts.Any(doubt => doubt.Kind == DoubtKind.FewSamples && doubt.Touches.HasFlag(Metrics.LossProbability));

    /// <summary>A loss probability in a cell of a table.</summary>
    public static string Chance(Estimate? lossProbability, bool isRough) => lossProbability switch
    {
        null => "unknown",
        { High: 0 } => "none",
        { } loss => Figures.Value(loss, Figures.Chance) + (isRough ? " (rough)" : ""),
    };

    public static string Number(double value) => Words.Number(value);

    public static string? Show(Estimate? estimate, Func<double, string> words, string suffix = "") =>
        estimate is { } known ? Figures.WithInterval(known, words) + suffix : null;

    /// <summary>One of the mission's figures, as it is to be shown.</summary>
    public static Estimate? OfMission(Result result, Estimate? figure) =>
        IsRough(result) && figure is { Value: > 0 } known ? known with { High = double.PositiveInfinity } : figure;

    /// <summary>
    /// "4.57", "4.57 (4.41 to 4.80)", "above 5.99", or "15.10 (may be far fewer)"; null if there are none to give.
    /// </summary>
    public static string? Nines(Result result, NinesKind kind) => result.NinesOf(kind) switch
    {
        null or { Low: double.PositiveInfinity } => null,
        { Value: double.PositiveInfinity } bound => "above " + Figures.Nines(bound.Low),
        { } nines when IsRough(result) => $"{Figures.Nines(nines.Value)} (may be far fewer)",
        { High: double.PositiveInfinity } nines => $"{Figures.Nines(nines.Value)} (at least {Figures.Nines(nines.Low)})",
        { } nines when nines.High - nines.Low <= NarrowNines => Figures.Nines(nines.Value),
        { } nines => $"{Figures.Nines(nines.Value)} ({Figures.Nines(nines.Low)} to {Figures.Nines(nines.High)})",
    };

    /// <summary>A share of the stored data: in bytes where they are known.</summary>
    public static string Size(Result result, double share) =>
        result.StoredUserBytes is { } bytes ? Words.Size(share * bytes) : $"{Words.Percent(share)} of the data";

    public static string Share(double share) => share switch
    {
        < 1e-4 => "under 0.01%",
        > 0.999 and < 1 => "over 99.9%",
        _ => Words.Percent(share, share < 0.1 ? 2 : 3),
    };

    /// <summary>A factor to two digits: "2.4 times", "72,000 times".</summary>
    public static string Times(double factor) => $"{Figures.Large(factor, 2)} times";

    /// <summary>"any 2 drives or 1 node", with "more" after each count if asked; null if nothing is survived.</summary>
    public static string? Survived(IReadOnlyList<Tolerance> levels, string more = "") =>
        levels.Where(level => level.Count > 0).ToArray() is [_, ..] survived
            ? "any " + Words.List(survived.Select(level => Words.Count(level.Count, more + level.Level)), "or")
            : null;

    public static string Join(string separator, params string?[] parts) => string.Join(separator, parts.OfType<string>());
}
