namespace Perdure.Formats.Importing.Ceph;

/// <summary>What a pool is for: which others it cannot do without, and whether it holds user data at all.</summary>
internal static class PoolRoles
{
    /// <summary>The manager's records of drive health, and a cache that takes no writes.</summary>
    public static bool IsExpendable(CephPool pool) =>
        pool is { TierOf: not null, CacheMode: "readonly" }
        || pool.Applications switch
        {
            [] => pool.Name is ".mgr" or "device_health_metrics",
            ["mgr" or "mgr_devicehealth"] => true,
            _ => false,
        };

    /// <summary>Its file system's metadata, and any tier that may hold writes which have not reached it.</summary>
    public static IEnumerable<CephPool> Needs(CephPool pool, Cluster cluster) => cluster.Pools.Values.Where(other =>
        other.Id != pool.Id
        && ((other.TierOf == pool.Id && other.CacheMode is not (null or "none" or "readonly"))
            || cluster.FileSystems.Exists(system => system.Metadata == other.Id && system.Data.Contains(pool.Id))
            || (pool.DataOf is not null && pool.DataOf == other.MetadataOf)));
}
