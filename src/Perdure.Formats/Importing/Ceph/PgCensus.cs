namespace Perdure.Formats.Importing.Ceph;

/// <summary>
/// Makes the drawn PGs agree with what Ceph counted: as many below min_size, as many undersized, and as many shards
/// still catching up. The counts are for the whole cluster, and the pools' degraded objects tell where they lie.
/// </summary>
internal sealed class PgCensus(Cluster cluster, List<PoolLayout> pools)
{
    private readonly ClusterState state = cluster.State;

    // Ceph calls every PG of a pool undersized if its rule cannot place it whole, so its counts say nothing of those.
    private readonly ILookup<bool, PoolLayout> byIsNarrowed = pools.ToLookup(pool => pool.Width < pool.Coding.Width);

    private IEnumerable<(PoolLayout Pool, PgLayout Pg)> Counted =>
        byIsNarrowed[false].SelectMany(pool => pool.Pgs.Select(pg => (pool, pg)));

    public void Match(bool areStatesKnown)
    {
        if (areStatesKnown)
        {
            Match(
                "below min_size",
                PgState.Undersized | PgState.Peered,
                pool => Math.Min(pool.MinUp, pool.Width),
                pool => pool.Coding.Data);
            Match("undersized", PgState.Undersized, pool => pool.Width, pool => pool.MinUp);
        }
        else if (state.Count(PgState.Undersized | PgState.Unknown) == 0)
        {
            // A PG that is still being recovered from an OSD that is out would be in pg_temp.
            foreach (var (pool, pg) in Counted.Where(entry => entry.Pg.Listed is null && !AreIn(entry.Pg.Osds)))
                pool.Redraw(pg, "in", osds => AreIn(osds) && pool.Up(osds) >= pool.Coding.Data);
        }

        CatchUp();
    }

    private bool AreIn(List<int> osds) => osds.TrueForAll(osd => cluster.Osds[osd].IsIn);

    /// <summary>
    /// Brings the number of PGs with fewer than <paramref name="limit"/> shards to that in all of these states.
    /// </summary>
    /// <param name="name">Of the search.</param>
    /// <param name="states">What Ceph calls such a PG.</param>
    /// <param name="limit">By pool.</param>
    /// <param name="least">By pool: a PG with fewer shards is settled already.</param>
    private void Match(string name, PgState states, Func<PoolLayout, int> limit, Func<PoolLayout, int> least)
    {
        var isAboutMinSize = states.Has(PgState.Peered);
        var narrowed = byIsNarrowed[true]
            .Where(pool => !isAboutMinSize || pool.Width < pool.MinUp)
            .Sum(pool => (long)pool.Pool.PgCount);
        var wanted = state.Count(pg => pg.HasFlag(states) && !pg.Has(PgState.Offline)) - narrowed;
        var surplus = Counted.Count(entry =>
            IsShort(entry.Pool, entry.Pg.Osds) || entry.Pg.Listed?.State.HasFlag(states) == true) - wanted;
        var open = Likeliest().Where(entry => entry.Pool.Up(entry.Pg.Osds) >= least(entry.Pool)).ToList();

        foreach (var (pool, pg) in Enumerable.Reverse(open).Where(entry => IsShort(entry.Pool, entry.Pg.Osds)))
        {
            if (surplus > 0 && pool.Redraw(pg, "not " + name, osds => !IsShort(pool, osds)))
                surplus--;
        }

        var candidates = open.Where(entry =>
            !IsShort(entry.Pool, entry.Pg.Osds) && limit(entry.Pool) > least(entry.Pool));
        foreach (var (pool, pg) in candidates)
        {
            if (surplus >= 0)
                break;
            if (!pool.Redraw(pg, name, osds => IsShort(pool, osds) && pool.Up(osds) >= least(pool)))
                pool.Thin(pg, limit(pool) - 1);
            surplus++;
        }

        bool IsShort(PoolLayout pool, List<int> osds) => pool.Up(osds) < limit(pool);
    }

    // A degraded PG with all its OSDs lacks only some objects on one. They are gathered into as many whole shards.
    private void CatchUp()
    {
        var left = state.Count(pg => pg.Has(PgState.Degraded) && !pg.Has(PgState.Undersized | PgState.Offline));
        if (left == 0)
            return;
        var lacking = pools.ToDictionary(pool => pool, pool => pool.ReportedMissing - pool.Missing ?? double.PositiveInfinity);
        var listed = Counted.Where(entry =>
            entry.Pg.Listed is { State: var pg } && (pg == PgState.None || pg.Has(PgState.Degraded)));
        foreach (var (pool, pg) in listed.OrderBy(entry => entry.Pg.Listed!.State == PgState.None).Concat(Likeliest()))
        {
            if (left == 0 || lacking[pool] <= 0 || pool.Up(pg.Osds) < pool.Width || pool.Width == pool.Coding.Data)
                continue;
            pool.Thin(pg, pool.Width - 1);
            lacking[pool]--;
            left--;
        }
    }

    // The drawn PGs in a random order, weighted so that those of the pools that lack most come first.
    private List<(PoolLayout Pool, PgLayout Pg)> Likeliest()
    {
        const double Unlikely = 1e-9;
        var weights = pools.ToDictionary(
            pool => pool,
            pool => Unlikely + (pool.ReportedMissing / pool.Pool.PgCount
                ?? (double)pool.Width * pool.Reach.Count(osd => !cluster.Osds[osd].IsUp) / Math.Max(pool.Reach.Count, 1)));
        return [.. Counted
            .Where(entry => entry.Pg.Listed is null)
            .OrderBy(entry => entry.Pool.Random.Uniform() / weights[entry.Pool])];
    }
}
