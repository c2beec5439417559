using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Engines.Simulation.Lazy;

/// <summary>
/// The figures of independent groups, whose hazards add. An outright loss takes all of its group, or of its pool.
/// </summary>
/// <param name="groups">The kinds of group.</param>
/// <param name="sums">The life table of each.</param>
/// <param name="errorShares">The share of each that a loss to sector errors takes.</param>
internal sealed class GroupsInTime(IReadOnlyList<GroupArray> groups, CycleSums[] sums, double[] errorShares)
{
    private readonly Func<double, double>[] hazards = Array.ConvertAll(sums, table => table.Hazard());

    public double LossProbability(double hours) => Lost(Hazards(hours).Sum());

    public double FractionLost(double hours)
    {
        var kinds = groups
            .Select((kind, index) => (Kind: kind, Hazard: hazards[index](hours) * (1 - sums[index].ShareOfErrors)))
            .ToList();
        var ofGroups = kinds
            .Where(each => each.Kind.WholePools is null)
            .Sum(each => each.Kind.Count * each.Kind.DataShare * Lost(each.Hazard));
        var ofPools = kinds
            .SelectMany(each => each.Kind.WholePools ?? [], (each, pool) => (Pool: pool, Hazard: each.Kind.Count * each.Hazard))
            .GroupBy(each => each.Pool)
            .Sum(pool => pool.Key.DataShare * Lost(pool.Sum(each => each.Hazard)));
        return ofGroups + ofPools + Sizes(hours).Where(size => !size.IsOutright).Sum(size => size.Hazard * size.Fraction);
    }

    public SizeClass[] Sizes(double hours) =>
        [.. Hazards(hours).SelectMany((hazard, kind) => SizesOf(kind, hazard, sums[kind].ShareOfErrors))];

    /// <summary>The mean time to the first loss, and the chance that it has each size, in the place of a hazard.</summary>
    /// <param name="times">Between these, and after the last, every hazard is constant.</param>
    public (double Hours, SizeClass[] Sizes) FirstLoss(double[] times)
    {
        var chances = new double[groups.Count];
        var before = new double[groups.Count];
        var mean = 0.0;
        var start = 0.0;
        foreach (var end in times)
        {
            var after = Hazards(end);
            var rise = after.Sum() - before.Sum();
            Pass(
                [.. after.Zip(before, (late, early) => (late - early) / (end - start))],
                rise > 0 ? Lost(rise) / rise * (end - start) : end - start);
            before = after;
            start = end;
        }

        double[] lastRates = [.. groups.Zip(sums, (kind, table) => kind.Count * table.LastRate)];
        var early = chances.SelectMany((chance, kind) => SizesOf(kind, chance, sums[kind].ShareOfErrors)).ToList();
        Array.Clear(chances);
        Pass(lastRates, 1 / lastRates.Sum());
        return (mean, [.. early, .. chances.SelectMany((chance, kind) => SizesOf(kind, chance, sums[kind].LastShareOfErrors))]);

        // The hours are those that a system which enters the stretch spends in it.
        void Pass(double[] rates, double hours)
        {
            var lived = Math.Exp(-before.Sum()) * hours;
            mean += lived;
            for (var kind = 0; kind < rates.Length; kind++)
                chances[kind] += lived * rates[kind];
        }
    }

    private static double Lost(double hazard) => -Precise.ExpM1(-hazard);

    private static double AtStake(GroupArray kind) => kind.WholePools?.Sum(pool => pool.DataShare) ?? kind.DataShare;

    private IEnumerable<SizeClass> SizesOf(int kind, double hazard, double shareOfErrors)
    {
        yield return new(AtStake(groups[kind]), hazard * (1 - shareOfErrors), IsOutright: true);
        if (shareOfErrors > 0)
            yield return new(groups[kind].DataShare * errorShares[kind], hazard * shareOfErrors, IsOutright: false);
    }

    private double[] Hazards(double hours) => [.. groups.Zip(hazards, (kind, hazard) => kind.Count * hazard(hours))];
}
