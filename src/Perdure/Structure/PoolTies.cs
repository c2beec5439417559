namespace Perdure.Structure;

/// <summary>Tells whose losses count as a pool's, or as the whole system's.</summary>
internal sealed class PoolTies
{
    private readonly HashSet<int>[] ofPool;
    private readonly HashSet<int> ofSystem;

    /// <summary>The pools' needs must name pools.</summary>
    public PoolTies(IReadOnlyList<Pool> pools)
    {
        var named = pools.Index().ToLookup(pool => pool.Item.Name, pool => pool.Index);
        ofPool = [.. Enumerable.Range(0, pools.Count).Select(pool => WithNeeds([pool]))];
        ofSystem = WithNeeds(pools.Index().Where(pool => pool.Item.IsExpendable != true).Select(pool => pool.Index));

        HashSet<int> WithNeeds(IEnumerable<int> first)
        {
            var found = new HashSet<int>();
            var pending = new Stack<int>(first);
            while (pending.TryPop(out var pool))
            {
                if (!found.Add(pool))
                    continue;
                foreach (var needed in pools[pool].Needs.SelectMany(name => named[name]))
                    pending.Push(needed);
            }

            return found;
        }
    }

    /// <summary>
    /// Whether a loss in the second pool is one of the first: it is the same, or needed directly or through others.
    /// </summary>
    public bool Needs(int pool, int other) => pool == other || ofPool[pool].Contains(other);

    /// <summary>Whether a loss in this family is one of this pool, or without a pool, of the system.</summary>
    public bool Counts(StripeFamily family, int? pool) =>
        ofPool.Length == 0 || (pool is { } number ? ofPool[number] : ofSystem).Contains(family.Pool);
}
