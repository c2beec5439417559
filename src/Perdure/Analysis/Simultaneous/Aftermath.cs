using Perdure.Structure;

namespace Perdure.Analysis.Simultaneous;

/// <summary>What the failure of some given drives does to a whole system, with those that are down already.</summary>
/// <param name="LossProbability">0 or 1, unless it depends on where a declustered set's stripes happen to lie.</param>
/// <param name="FractionLost">The mean share of the user data that is lost; null if a code is too wide to tell.</param>
/// <param name="LostPools">The pools that can lose data, where there are several.</param>
/// <param name="Code">That of the worst-hit stripe.</param>
/// <param name="Missing">The positions that it misses.</param>
internal sealed record Aftermath(
    double LossProbability,
    double? FractionLost,
    IReadOnlyList<string> LostPools,
    Code Code,
    int[] Missing)
{
    public static Aftermath Of(SystemModel model, IEnumerable<int> failedDrives)
    {
        model = GroupPairs.AsMergedAtStart(model);
        var isDown = model.DownAtStart();
        foreach (var drive in failedDrives)
            isDown[drive] = true;
        var probability = 0.0;
        var lostOfPool = new SortedDictionary<int, double?>();
        (int Margin, Code Code, int[] Missing) worst = (int.MaxValue, model.Families[0].Code, []);
        foreach (var family in model.Families)
        {
            var loss = new SetLoss(model, family);
            for (var set = 0; set < family.Count; set++)
            {
                var chance = loss.Chance(set, isDown);
                probability += (1 - probability) * chance;
                if (chance > 0)
                {
                    var wholePools = model.PoolsLostWith(family.Pool);
                    foreach (var (pool, whole) in wholePools)
                        lostOfPool[pool] = chance * whole + (1 - chance) * lostOfPool.GetValueOrDefault(pool, 0);
                    if (wholePools.Length == 0)
                    {
                        lostOfPool[family.Pool] = lostOfPool.GetValueOrDefault(family.Pool, 0)
                            + family.Sizes[set] * family.DataPerSymbol * loss.ShareOfStripes(set, isDown);
                    }
                }

                if (loss.Damage.Count == 0)
                    continue;
                int[] missing = [.. family.IsDeclustered ? Enumerable.Range(0, loss.Damage.Count) : loss.Damage.Positions];
                var margin = loss.Damage.IsLost ? -missing.Length : loss.Damage.Margin;
                if (margin < worst.Margin)
                    worst = (margin, family.Code, missing);
            }
        }

        var pools = model.Scenario.Pools;
        var fraction = lostOfPool.ContainsValue(null) ? null : lostOfPool.Values.Sum() / model.UserData;
        return new(
            probability,
            fraction,
            pools.Count > 1 ? [.. lostOfPool.Keys.Select(pool => pools[pool].Name)] : [],
            worst.Code,
            worst.Missing);
    }
}
