using Perdure.Numerics;

namespace Perdure.Pipeline.Split;

/// <summary>Several combinations of setbacks, sampled until their sum is precise enough.</summary>
internal sealed class Overlaps
{
    // No simulation or placement draws from it.
    private const long Stream = -7;

    private const int FirstDraws = 1024;
    private const int MostDraws = 1 << 20;

    private Overlaps(IEnumerable<Setback[]> combinations, OuterGeometry geometry, EvaluationOptions options)
    {
        var seed = RandomStream.Derive(options.Seed, Stream);
        List<Overlap> all = [.. combinations.Select((members, index) => new Overlap(members, geometry, new(seed, index)))];
        all.ForEach(overlap => overlap.Sample(FirstDraws));
        All = all.FindAll(overlap => overlap.Rate.Mean > 0);
        while (Error > options.Precision && All.Sum(overlap => overlap.Draws) < MostDraws)
        {
            var (rate, lost) = (Rate, ShareLost);
            var roughest = All.MaxBy(
                overlap => (Variance(overlap.Rate, rate) + Variance(overlap.ShareLost, lost)) / overlap.Draws)!;
            roughest.Sample(roughest.Draws);
        }
    }

    public IReadOnlyList<Overlap> All { get; }

    /// <summary>Losses an hour in the long run.</summary>
    public double Rate => All.Sum(overlap => overlap.Rate.Mean);

    /// <summary>The share of the data that they take in an hour.</summary>
    public double ShareLost => All.Sum(overlap => overlap.ShareLost.Mean);

    /// <summary>The relative half-width of the rougher of the two.</summary>
    public double Error
    {
        get
        {
            var (rate, lost) = (Rate, ShareLost);
            return Confidence.Z * Math.Sqrt(
                Math.Max(All.Sum(each => Variance(each.Rate, rate)), All.Sum(each => Variance(each.ShareLost, lost))));
        }
    }

    /// <summary>All the combinations that take just so many symbols of a stripe, and that are wanted.</summary>
    public static Overlaps Of(
        IEnumerable<Setback> setbacks, int symbols, Func<Setback[], bool> isWanted, OuterGeometry geometry, EvaluationOptions options)
    {
        var combinations = Combinations([.. setbacks.OrderBy(setback => setback.Kind)], symbols)
            .Where(members => members.Count(member => member.Kind == SetbackKind.ArrivingErrors) <= 1)
            .Where(members => members is [{ Kind: not SetbackKind.StandingErrors }, ..]);
        return new(combinations.Where(isWanted), geometry, options);
    }

    /// <summary>The mean of a figure over the losses, or over the data lost if that is larger.</summary>
    public double Mean(Func<Overlap, double> figure) => All.Count == 0 ? 0 : Math.Max(
        All.Sum(overlap => figure(overlap) * overlap.Rate.Mean) / Rate,
        ShareLost > 0 ? All.Sum(overlap => figure(overlap) * overlap.ShareLost.Mean) / ShareLost : 0);

    private static double Variance((double Mean, double RelativeVariance) part, double total) =>
        total > 0 ? part.RelativeVariance * Math.Pow(part.Mean / total, 2) : 0;

    private static IEnumerable<Setback[]> Combinations(Setback[] kinds, int symbols) =>
        symbols == 0 ? [[]]
        : symbols < 0 || kinds.Length == 0 ? []
        : Combinations(kinds, symbols - kinds[0].Symbols).Select(rest => (Setback[])[kinds[0], .. rest])
            .Concat(Combinations(kinds[1..], symbols));
}
