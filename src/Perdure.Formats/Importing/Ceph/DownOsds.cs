using Perdure.Formats.Provenance;

namespace Perdure.Formats.Importing.Ceph;

/// <summary>Decides which OSDs that are down may still leave data exposed.</summary>
internal static class DownOsds
{
    // Without stamps: as many OSD maps as the monitors always keep (mon_min_osdmap_epochs).
    private const int RecentEpochs = 500;

    private static readonly TimeSpan RecentTime = TimeSpan.FromDays(14);

    /// <summary>
    /// Their ids. None does if every PG is whole. One that is out may have died long ago, so it counts only while PGs
    /// lack shards, and if it went down at about the time of the last.
    /// </summary>
    public static HashSet<int> Find(Cluster cluster, Hierarchy hierarchy)
    {
        var down = cluster.Osds.Values
            .Where(osd => !osd.IsUp && osd.Weight > 0 && hierarchy.Holds(osd) && cluster.Exists(osd))
            .ToList();
        var state = cluster.State;
        var lacksShards = state.Count(PgState.Undersized | PgState.Degraded | PgState.Offline | PgState.Unknown) > 0
            || cluster.Pools.Values.Any(pool => state.PgsOf(pool.Id).Values.Any(pg => pg.Acting.Count(IsUp) < pool.Size));
        if (down.Count == 0 || (!lacksShards && state.Covers(cluster.Pools.Values)))
            return [];

        var lastEpoch = down.Max(osd => osd.DownAt);
        var lastTime = down.Max(osd => osd.DownSince);
        return [.. down.Where(osd => osd.IsIn || (lacksShards && IsRecent(osd))).Select(osd => osd.Id)];

        bool IsUp(int osd) => cluster.Osds.GetValueOrDefault(osd) is { IsUp: true };

        // The monitors drop a map only once every PG has been clean since, but a stuck PG can keep them for months.
        bool IsRecent(Osd osd) => (osd.DownAt == lastEpoch || osd.DownAt >= cluster.OldestEpoch)
            && (osd.DownSince is { } since ? lastTime - since <= RecentTime : lastEpoch - osd.DownAt <= RecentEpochs);
    }

    /// <summary>These OSDs as their owner knows them: a host's name for all of its OSDs.</summary>
    public static IEnumerable<string> Names(IEnumerable<Osd> osds, Cluster cluster, Hierarchy hierarchy)
    {
        foreach (var inHost in osds.OrderBy(osd => osd.Id).GroupBy(osd => hierarchy.Around(osd.Id, Hierarchy.HostType)))
        {
            var names = inHost.Select(osd => osd.Name);
            if (inHost.Key is not { } host)
                yield return Remarks.Some(names, 3);
            else if (cluster.Under(host).TrueForAll(osd => !osd.IsUp))
                yield return $"host {host.Name} ({Remarks.Some(names, 3)})";
            else
                yield return $"{Remarks.Some(names, 3)} on {host.Name}";
        }
    }
}
