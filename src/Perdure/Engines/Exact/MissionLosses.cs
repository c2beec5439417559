using Perdure.Numerics;

namespace Perdure.Engines.Exact;

/// <summary>The causes and the amounts of the losses within the mission.</summary>
internal static class MissionLosses
{
    // Less likely losses than this recur too seldom to move a figure's tenth digit.
    private const double TooRareToRecur = 1e-10;

    // The tail of the sizes is fitted to a millionth of the whole, so it says nothing below this share.
    private const double LeastTail = 1e-5;

    // The shares of a group between which the sizes are classed.
    private static readonly double[] Edges =
        [.. Enumerable.Range(-24, 23).Select(step => Math.Pow(2, step / 2.0)), 0.6, 0.7, 0.8, 0.9, 0.99];

    /// <summary>Shares of the groups' first losses. Empty if there can be none.</summary>
    public static Dictionary<string, double> Causes(Groups[] system, double hours)
    {
        if (system.All(groups => !groups.Law.ByCause.Any()))
            return system.Any(groups => groups.Law.CanLose) ? Shares([]) : [];
        var all = system.Sum(groups => groups.Count * groups.Law.At(hours).Lost);
        return all < TooSafe.SmallestProbability
            ? []
            : Shares(system.SelectMany(groups => groups.Law.ByCause
                .Select(law => (law.OtherCause!, groups.Count * law.OtherLost(hours) / all))));
    }

    /// <summary>Adds up the shares of each cause, and gives the rest to the drives.</summary>
    public static Dictionary<string, double> Shares(IEnumerable<(string Cause, double Share)> others)
    {
        var causes = others.GroupBy(other => other.Cause)
            .ToDictionary(cause => cause.Key, cause => Math.Min(cause.Sum(other => other.Share), 1));
        return new(causes.Prepend(new(Cause.Drives, Math.Max(1 - causes.Values.Sum(), 0))));
    }

    /// <summary>Null if that is too much work.</summary>
    public static Result? WithAmounts(Result result, IEnumerable<(Groups Groups, LostShare Share)> system)
    {
        var hours = result.Scenario.MissionHours;
        var lost = 0.0;
        var firstLosses = 0.0;
        var firstAmounts = 0.0;
        var sizes = new List<SizeClass>();
        var hazardOfPool = new Dictionary<(int Number, double DataShare), double>();
        foreach (var (groups, share) in system)
        {
            if (share.Within(hours) is not { } first)
                return null;
            var risk = groups.Law.At(hours);
            if (risk.Lost == 0)
                continue;
            firstLosses += groups.Count * risk.Lost;
            firstAmounts += groups.Count * groups.AtStake * first.Mean;
            sizes.AddRange(Sizes(groups, first, risk));
            foreach (var pool in groups.WholePools ?? [])
                hazardOfPool[pool] = hazardOfPool.GetValueOrDefault(pool) + groups.Count * risk.Cumulative;
            if (groups.WholePools is null)
                lost += groups.Count * groups.DataShare * (first.Mean + LostLater(groups.Law, first.Mean / risk.Lost, hours));
        }

        lost += hazardOfPool.Sum(pool => pool.Key.DataShare * -Precise.ExpM1(-pool.Value));
        return lost < TooSafe.SmallestProbability ? result : result with
        {
            FractionLostInMission = Estimate.Exactly(lost),
            FractionLostOutright = firstAmounts / firstLosses,
            SizeClasses = sizes,
        };
    }

    // After its first loss, a group goes on losing the same mean share a of what is left, at the hazard h that it has come
    // to by the end T. With F the law of the first loss and r = a h, it later loses (1 - a) ∫ F(t) r exp(-r (T - t)) dt.
    private static double LostLater(GroupLaw law, double meanShare, double hours)
    {
        var end = law.At(hours);
        if (meanShare >= 1 || end.Lost < TooRareToRecur)
            return 0;
        if (end.Alive == 0)
            return 1 - meanShare;
        var rate = meanShare * end.Hazard;
        var again = law.Integral(time => law.At(time).Lost * rate * Math.Exp(-rate * (hours - time)), hours, 1e-8 * end.Lost);
        return (1 - meanShare) * again;
    }

    private static IEnumerable<SizeClass> Sizes(Groups groups, LostShare.Tail first, Risk risk)
    {
        // The hazard is infinite once survival underflows.
        const double CertainHazard = 745;
        var hazardPerChance = groups.Count * Math.Min(risk.Cumulative, CertainHazard) / risk.Lost;
        var larger = first.Whole;
        if (larger > 0)
            yield return new(groups.AtStake, hazardPerChance * larger, IsOutright: true);
        foreach (var edge in Edges.OrderDescending())
        {
            var exceeds = first.Exceeds(edge);
            if (exceeds <= larger || exceeds < LeastTail * risk.Lost)
                continue;
            yield return new(edge * groups.AtStake, hazardPerChance * (exceeds - larger), IsOutright: true);
            larger = exceeds;
        }
    }
}
