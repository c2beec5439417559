using Perdure.Formats.Provenance;

namespace Perdure.Formats.Importing.Ceph;

/// <summary>
/// Finds where Ceph will not start recovery by itself. It does so once it has marked an OSD out, which flags forbid, as
/// does mon_osd_down_out_subtree_limit when a whole rack is down.
/// </summary>
internal sealed class RecoveryHolds
{
    public const string Key = "repair.detection_delay", PartsKey = "repair.delays";

    private const string SubtreeLimit = "rack";

    private static readonly string[] OsdFlags = ["noout", "nodown"];
    private static readonly string[] ClusterFlags = [.. OsdFlags, "norecover", "nobackfill"];
    private static readonly string[] LargeTypes = [SubtreeLimit, "row", "pdu", "pod", "room", "datacenter", "zone", "region"];

    // Well past mon_osd_down_out_interval, even as it is stretched for an OSD that flaps.
    private static readonly TimeSpan Overdue = TimeSpan.FromHours(1);

    private readonly Cluster cluster;
    private readonly HashSet<Osd> held = [];
    private readonly List<string> reasons = [];

    public RecoveryHolds(Cluster cluster, IEnumerable<int> failed)
    {
        this.cluster = cluster;
        Flags = [.. cluster.Flags.Intersect(ClusterFlags)];
        var buckets = cluster.Buckets.Values
            .Where(bucket => !bucket.IsShadow)
            .OrderBy(bucket => bucket.Name, StringComparer.Ordinal)
            .ToList();
        foreach (var bucket in buckets)
        {
            if (Flag(cluster.BucketFlags.GetValueOrDefault(bucket.Name)) is { } flag)
                Hold(cluster.Under(bucket), _ => $"{bucket.Type} {bucket.Name} has {flag} set");
        }

        foreach (var (name, flags) in cluster.ClassFlags.Where(entry => Flag(entry.Value) is not null))
            Hold(cluster.Osds.Values.Where(osd => osd.Class == name), _ => $"the class {name} has {Flag(flags)} set");
        foreach (var flag in OsdFlags)
            Hold(cluster.Osds.Values.Where(osd => osd.Flags.Contains(flag)), osds => $"{flag} is set on {osds}");

        var down = failed.Order().Select(osd => cluster.Osds[osd]).ToList();
        foreach (var bucket in buckets.Where(bucket => IsLarge(bucket.Type) && down.Count > 0))
        {
            if (cluster.Under(bucket) is var osds && osds.TrueForAll(osd => !osd.IsUp))
            {
                Hold(
                    osds.Where(osd => osd.IsIn),
                    _ => $"all of {bucket.Type} {bucket.Name} is down, which Ceph does not mark out");
            }
        }

        Hold(
            down.Where(osd => osd.IsIn && cluster.Time - osd.DownSince > Overdue),
            osds => $"Ceph has left {osds} in, though down for over an hour");
        if (cluster.State.Count(pg => pg.Has(PgState.TooFull) && pg.Has(PgState.Degraded | PgState.Undersized)) > 0)
            Hold(down, _ => "degraded PGs have no room");
    }

    /// <summary>Those that hold back every recovery.</summary>
    public string[] Flags { get; }

    /// <summary>Whether this OSD waits for a person though others do not.</summary>
    public bool Holds(Osd osd) => Flags.Length == 0 && held.Contains(osd);

    /// <summary>Whether a bucket of this CRUSH type is never marked out as a whole.</summary>
    public bool IsLarge(string type) =>
        cluster.TypeIds.TryGetValue(SubtreeLimit, out var limit) && cluster.TypeIds.TryGetValue(type, out var id)
            ? id >= limit
            : LargeTypes.Contains(type);

    public void State(Duration wait, Remarks remarks)
    {
        var assumed = $"waits for a person, who is taken to act after {Words.Time(wait.Hours)}";
        if (Flags.Length > 0)
            remarks.Warn($"The cluster has {Words.List(Flags)} set, so every recovery {assumed}.", Key);
        else if (reasons.Count > 0)
            remarks.Warn($"Recovery from {Words.Count(held.Count, "OSD")} {assumed}: {Remarks.Some(reasons, 3)}.", PartsKey);
    }

    private static string? Flag(string[]? flags) => flags?.Intersect(OsdFlags).FirstOrDefault();

    private void Hold(IEnumerable<Osd> osds, Func<string, string> reason)
    {
        if (osds.Where(held.Add).ToList() is [_, ..] added)
            reasons.Add(reason(Remarks.Some(added.Select(osd => osd.Name), 3)));
    }
}
