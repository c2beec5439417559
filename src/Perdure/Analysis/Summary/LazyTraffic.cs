using Perdure.Structure;

namespace Perdure.Analysis.Summary;

/// <summary>The traffic of repairs under <c>repair.threshold</c>.</summary>
/// <remarks>
/// With each of n symbols lost at the rate λ, a stripe waits Σ 1/(iλ) over i from m + 1 to n for the threshold m. Its
/// repair takes a time D, reads k symbols, and writes the n − m and the m (1 − e^(−λD)) lost meanwhile. The traffic is the
/// mean of those symbols over the mean of that cycle. With D = 0 and the sum taken as ln(n/m)/λ it is Storj's formula.
/// </remarks>
internal static class LazyTraffic
{
    private const int RepairQuantiles = 64;

    /// <summary>
    /// The bytes that a family's repairs read and write, given how often a year each drive's symbols are given up.
    /// </summary>
    public static double PerYear(SystemModel model, StripeFamily family, Func<int, double> lossesPerYear)
    {
        var threshold = model.Scenario.Repair.ThresholdFor(family.Code);
        return Enumerable.Range(0, family.Count)
            .GroupBy(set => (Losses: family[set].ToArray().Average(lossesPerYear), Behaviour: model.BehaviourOf[family[set][0]]))
            .Sum(alike => alike.Sum(set => family.Sizes[set])
                * SymbolsPerYear(family.Code, threshold, alike.Key.Losses, model.Behaviours[alike.Key.Behaviour]));
    }

    private static double SymbolsPerYear(Code code, int threshold, double lossesPerYear, ComponentBehaviour drive)
    {
        var rate = lossesPerYear / Duration.HoursPerYear;
        var wait = Enumerable.Range(threshold + 1, code.Width - threshold).Sum(symbols => 1 / (symbols * rate));
        var surviving = Enumerable.Range(0, RepairQuantiles)
            .Select(step => drive.Delay + drive.Repair!.TimeAt(-Math.Log((step + 0.5) / RepairQuantiles)))
            .Average(hours => Math.Exp(-rate * hours));
        var moved = code.Data + code.Width - threshold * surviving;
        return moved * Duration.HoursPerYear / (wait + drive.Delay + drive.Repair!.Mean);
    }
}
