namespace Perdure.Formats.Importing.Ceph;

/// <summary>What a cluster's dumps say between them. Each dump fills in its part.</summary>
internal sealed class Cluster
{
    /// <summary>In a PG's list of OSDs: a shard that has none.</summary>
    public const int NoOsd = int.MaxValue;

    public string? Fsid { get; set; }

    /// <summary>Whether an OSD map was read, which lists every OSD that exists.</summary>
    public bool HasOsdMap { get; set; }

    /// <summary>When the report was made, or else when the OSD map last changed.</summary>
    public DateTimeOffset? Time { get; set; }

    /// <summary>The oldest OSD map that the monitors keep. They drop none since some PG was last clean.</summary>
    public double OldestEpoch { get; set; }

    public string[] Flags { get; set; } = [];

    /// <summary>Flags such as noout that are set on a bucket, by its name.</summary>
    public Dictionary<string, string[]> BucketFlags { get; } = [];

    /// <summary>The same by device class.</summary>
    public Dictionary<string, string[]> ClassFlags { get; } = [];

    public double? BackfillFullRatio { get; set; }

    /// <summary>The name of the CRUSH type of an OSD.</summary>
    public string LeafType { get; set; } = "osd";

    /// <summary>The number of each CRUSH type. Larger buckets have larger ones.</summary>
    public Dictionary<string, double> TypeIds { get; } = [];

    public SortedDictionary<int, Osd> Osds { get; } = [];

    /// <summary>By their negative ids, with the shadow buckets of device classes.</summary>
    public Dictionary<int, Bucket> Buckets { get; } = [];

    public Dictionary<int, Rule> Rules { get; } = [];

    public SortedDictionary<int, CephPool> Pools { get; } = [];

    public Dictionary<string, Profile> Profiles { get; } = [];

    /// <summary>The ids of each file system's metadata pool and data pools.</summary>
    public List<(int Metadata, int[] Data)> FileSystems { get; } = [];

    public ClusterState State { get; set; } = new();

    /// <summary>User bytes by pool.</summary>
    public Dictionary<int, double> Stored { get; } = [];

    /// <summary>The share of raw space in use by device class, and under the empty name for all.</summary>
    public Dictionary<string, double> Fill { get; } = [];

    public Osd Osd(int id) => Osds.TryGetValue(id, out var osd) ? osd : Osds[id] = new(id);

    public bool Exists(Osd osd) => osd.IsInOsdMap || !HasOsdMap;

    /// <summary>The OSDs inside a bucket, by every link.</summary>
    public List<Osd> Under(Bucket bucket)
    {
        var seen = new HashSet<int>();
        var pending = new Stack<int>(bucket.Items);
        var osds = new List<Osd>();
        while (pending.TryPop(out var item))
        {
            if (!seen.Add(item))
                continue;
            if (item < 0)
                Array.ForEach(Buckets[item].Items, pending.Push);
            else if (Exists(Osds[item]))
                osds.Add(Osds[item]);
        }

        return osds;
    }
}

internal sealed class Osd(int id)
{
    public int Id => id;

    public string Name { get; init; } = $"osd.{id}";

    /// <summary>Whether it only stands for whatever held shards that are missing now.</summary>
    public bool IsStandIn { get; init; }

    public string? Class { get; set; }

    /// <summary>What its metadata say that its data lie on.</summary>
    public Medium? Medium { get; set; }

    /// <summary>Whether its data lie on bcache, which hides the drives beneath.</summary>
    public bool IsCached { get; set; }

    /// <summary>Its CRUSH weight, which by custom is its size in TiB.</summary>
    public double Weight { get; set; }

    public double? Bytes { get; set; }

    public double? UsedBytes { get; set; }

    public bool IsUp { get; set; } = true;

    /// <summary>Whether CRUSH places data on it.</summary>
    public bool IsIn { get; set; } = true;

    public bool IsInOsdMap { get; set; }

    /// <summary>Such as noout and destroyed.</summary>
    public string[] Flags { get; set; } = [];

    /// <summary>The epoch in which it last went down.</summary>
    public double DownAt { get; set; }

    public DateTimeOffset? DownSince { get; set; }

    /// <summary>The machine that it runs on, whatever CRUSH says.</summary>
    public string? Host { get; set; }

    /// <summary>The block devices that it uses: data, DB, WAL and journal.</summary>
    public List<string> Devices { get; set; } = [];

    /// <summary>The volumes of its DB and WAL.</summary>
    public List<Volume> Volumes { get; set; } = [];
}

internal enum Medium
{
    HardDrive,
    Ssd,
    Nvme,
}

/// <param name="Devices">The drives beneath it.</param>
/// <param name="IsMd">Whether it is a Linux md array.</param>
/// <param name="IsMultipath">Whether its devices are paths to one drive.</param>
internal sealed record Volume(string[] Devices, bool IsMd, bool IsMultipath);

internal sealed record Bucket(int Id, string Name, string Type, int[] Items)
{
    public bool IsShadow => Name.Contains('~');
}

internal sealed record Rule(string Name, List<RuleStep> Steps);

/// <param name="Operation">Such as take, chooseleaf_indep or emit.</param>
/// <param name="Number">How many to choose, or the id of the bucket to take.</param>
/// <param name="Name">The type to choose, or the name of the bucket to take.</param>
internal sealed record RuleStep(string Operation, int Number, string? Name);

internal sealed record CephPool(int Id, string Name, bool IsErasure, int Size, int Rule, int PgCount, string? Profile)
{
    /// <summary>With fewer shards than this, a PG serves no requests.</summary>
    public int? MinSize { get; init; }

    public int Priority { get; init; }

    /// <summary>The pool that it is a cache of.</summary>
    public int? TierOf { get; init; }

    public string? CacheMode { get; init; }

    public string[] Applications { get; init; } = [];

    /// <summary>The file system whose metadata it holds.</summary>
    public string? MetadataOf { get; init; }

    /// <summary>The file system whose files it holds.</summary>
    public string? DataOf { get; init; }
}

/// <summary>An erasure code profile. All but the plugin, k and m belong to lrc or shec.</summary>
internal sealed record Profile(
    string Plugin,
    double? K,
    double? M,
    double? L,
    double? C,
    string? Mapping,
    string? Layers,
    double? D);
