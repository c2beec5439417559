using MathNet.Numerics;
using Perdure.Numerics;

namespace Perdure.Fitting.Fleets;

/// <summary>Finds the shocks of one level: more runs of failures close together in one part than chance would give.</summary>
/// <remarks>
/// Chance is measured by shuffling the locations, which keeps each part's total and the swings of the whole fleet. So
/// neither a bad part nor a bad day is taken for a shock. Of the runs of each size, the share beyond chance are shocks.
/// </remarks>
internal static class ShockFit
{
    // The chance of finding shocks where there are none, for each size that is tested.
    private const double Significance = 0.001;

    /// <summary>The number of shocks of each size. Their failures are marked as explained.</summary>
    /// <param name="log">The failures.</param>
    /// <param name="level">Where to look.</param>
    /// <param name="inner">The levels within it. A run that lies in one of their parts is left to them.</param>
    /// <param name="isExplained">By failure. Those already marked are passed over.</param>
    /// <param name="random">For the shuffles.</param>
    public static SortedDictionary<int, int> Find(
        FleetLog log,
        FleetLevel level,
        FleetLevel[] inner,
        bool[] isExplained,
        RandomStream random)
    {
        int[] failures = [.. Enumerable.Range(0, log.Times.Length)
            .Where(i => !isExplained[i] && level.PartOf[i] != FleetLevel.Unknown)];
        var seen = Runs(log, level, inner, failures, failures).ToLookup(run => run.Length);
        var byChance = ByChance(log, level, inner, failures, random);
        SortedDictionary<int, int> shocks = [];
        if (!seen.Any(size => IsBeyondChance(size.Key, seen, byChance, failures.Length)))
            return shocks;

        // A large shock, once shuffled, meets itself by chance. So chance is measured again with each shock as one failure.
        var followers = Excess(seen, byChance, random).SelectMany(run => run.Skip(1));
        byChance = ByChance(log, level, inner, [.. failures.Except(followers)], random);
        foreach (var run in Excess(seen, byChance, random))
        {
            shocks[run.Length] = shocks.GetValueOrDefault(run.Length) + 1;
            foreach (var failure in run)
                isExplained[failure] = true;
        }

        return shocks;
    }

    private static List<int[]> Excess(ILookup<int, int[]> seen, Dictionary<int, double> byChance, RandomStream random) =>
    [
        .. seen.SelectMany(ofSize =>
        {
            var runs = ofSize.ToArray();
            random.Shuffle<int[]>(runs);
            return runs.Skip((int)Math.Round(byChance.GetValueOrDefault(ofSize.Key)));
        }),
    ];

    // The i-th failure keeps its time, and takes the place of the i-th in `places`.
    private static IEnumerable<int[]> Runs(FleetLog log, FleetLevel level, FleetLevel[] inner, int[] failures, int[] places)
    {
        int[] order = [.. places];
        var timeline = new Timeline(
            [.. failures.Select((failure, i) => Timeline.Key(level.PartOf[places[i]], log.Times[failure]))],
            order);
        return timeline
            .Pieces(FleetFit.ShockWindow(log))
            .Select(piece => order.AsSpan(piece.Start, piece.Count).ToArray())
            .Where(run => !inner.Any(within =>
                within.PartOf[run[0]] is not FleetLevel.Unknown and var part && run.All(i => within.PartOf[i] == part)));
    }

    private static Dictionary<int, double> ByChance(
        FleetLog log,
        FleetLevel level,
        FleetLevel[] inner,
        int[] failures,
        RandomStream random)
    {
        var rounds = Math.Max(1, FleetFit.Rounds(failures.Length) / 4);
        var places = failures.ToArray();
        Dictionary<int, double> counts = new() { [2] = 0.5 / rounds };
        for (var round = 0; round < rounds; round++)
        {
            random.Shuffle<int>(places);
            foreach (var run in Runs(log, level, inner, failures, places))
                counts[run.Length] = counts.GetValueOrDefault(run.Length) + 1.0 / rounds;
        }

        return counts;
    }

    // A Poisson test of the runs of this size or more. Where no shuffle gave one, each further failure is taken to be
    // as unlikely as the second was.
    private static bool IsBeyondChance(int size, ILookup<int, int[]> seen, Dictionary<int, double> byChance, int failures)
    {
        var extrapolated = byChance[2] * Math.Pow(Math.Min(1, 2 * byChance[2] / failures), size - 2);
        var expected = Math.Max(byChance.Where(chance => chance.Key >= size).Sum(chance => chance.Value), extrapolated);
        var observed = seen.Where(runs => runs.Key >= size).Sum(runs => runs.Count());
        return SpecialFunctions.GammaLowerRegularized(observed, expected) < Significance;
    }
}
