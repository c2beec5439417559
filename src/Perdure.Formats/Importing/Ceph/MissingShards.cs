namespace Perdure.Formats.Importing.Ceph;

/// <summary>
/// Puts each missing shard on an OSD that is down. A PG does not say which OSD it lost, and any that fits the rule
/// exposes it alike. Where none fits, as after an OSD is purged, a stand-in does.
/// </summary>
internal sealed class MissingShards(Cluster cluster, Hierarchy hierarchy, HashSet<int> failed)
{
    public void Fill(PoolLayout pool)
    {
        if (pool.Pgs.TrueForAll(pg => pg.Osds.Count == pool.Width))
            return;
        var classes = pool.Reach.Select(osd => cluster.Osds[osd].Class).ToHashSet();
        var held = failed.Order()
            .Select(osd => cluster.Osds[osd])
            .Where(osd => pool.Reach.Contains(osd.Id) || (osd.IsStandIn && classes.Contains(osd.Class)))
            .ToDictionary(osd => osd, _ => 0);
        foreach (var osd in pool.Pgs.SelectMany(pg => pg.Osds).Select(osd => cluster.Osds[osd]).Where(held.ContainsKey))
            held[osd]++;

        // Its replacement keeps these shards for the whole mission, so a stand-in takes no more than an OSD's usual share.
        var usual = Math.Ceiling((double)pool.Pgs.Count * pool.Width / pool.Reach.Count);
        foreach (var pg in pool.Pgs)
        {
            while (pg.Osds.Count < pool.Width)
            {
                var osd = held.Keys
                    .Where(osd => !(osd.IsStandIn && held[osd] >= usual))
                    .OrderBy(osd => osd.IsStandIn)
                    .ThenBy(osd => held[osd])
                    .FirstOrDefault(osd => Fits(osd, pg, pool)) ?? StandIn(like: cluster.Osds[pg.Osds[0]]);
                held[osd] = held.GetValueOrDefault(osd) + 1;
                pool.Reach.Add(osd.Id);
                pg.Osds.Add(osd.Id);
            }
        }
    }

    private bool Fits(Osd osd, PgLayout pg, PoolLayout pool) =>
        !pg.Osds.Contains(osd.Id)
        && pool.Caps.TrueForAll(cap => hierarchy.MostInOne(pg.Osds.Append(osd.Id), cap.Type) <= cap.Most);

    private Osd StandIn(Osd like)
    {
        var id = Enumerable.Range(0, int.MaxValue).First(free => !cluster.Osds.ContainsKey(free));
        var number = failed.Count(osd => cluster.Osds[osd].IsStandIn) + 1;
        failed.Add(id);
        return cluster.Osds[id] = new(id)
        {
            Name = number == 1 ? "missing shards" : $"missing shards {number}",
            IsStandIn = true,
            Class = like.Class,
            Medium = like.Medium,
            IsCached = like.IsCached,
            Weight = like.Weight,
            Bytes = like.Bytes,
            IsUp = false,
            IsIn = false,
        };
    }
}
