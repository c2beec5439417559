using Perdure.Formats.Importing.Common;
using Perdure.Formats.Provenance;

namespace Perdure.Formats.Importing.Ceph;

/// <summary>
/// What each OSD gives to recovery: as the dumps show if one is under way, and else as is usual for its medium.
/// </summary>
internal sealed class RecoverySpeeds
{
    private const string Key = "drive.repair.bandwidth";

    // A reading of a few seconds, which may catch the start or the tail of a recovery, is trusted only this far from the usual.
    private const double MostFactor = 4;

    private readonly (Medium Medium, double Bandwidth)? measured;
    private readonly double rate;

    public RecoverySpeeds(Cluster cluster, List<PoolLayout> pools)
    {
        var state = cluster.State;
        rate = state.RecoveryRate;
        var busyPgs = state.Count(PgState.Recovering | PgState.Queued);
        if (rate <= 0 || busyPgs == 0)
            return;
        var pool = pools.MaxBy(pool => (
            pool.Missing * cluster.Stored.GetValueOrDefault(pool.Pool.Id, 1) / pool.Pool.PgCount,
            cluster.Stored.GetValueOrDefault(pool.Pool.Id)))!;
        var up = pool.Reach.Select(osd => cluster.Osds[osd]).Where(osd => osd.IsUp).ToList();
        var medium = up.CountBy(MediumOf).MaxBy(entry => entry.Value).Key;

        // The inverse of the simulator's rebuild. Ceph counts whole objects, of which a kth is written; each byte written
        // costs its reads + 1 among the OSDs that share the busy PGs; and each PG writes to one OSD.
        var data = pool.Coding.Data;
        var helpers = up.Count * (1 - Math.Pow(1 - Math.Min((double)pool.Width / up.Count, 1), busyPgs));
        var bandwidth = rate / data * Math.Max((pool.Code.RepairReads + 1) / helpers, 1.0 / busyPgs);

        // Ceph moves whole data more gently than it restores missing data, so a slow rebalance shows nothing.
        if (pool.Missing > 0 || bandwidth > Usual(medium))
            measured = (medium, Defaults.Round(Math.Clamp(bandwidth, Usual(medium) / MostFactor, Usual(medium) * MostFactor)));
    }

    public Bandwidth Of(Osd osd) => Of(MediumOf(osd));

    public void State(IEnumerable<Osd> osds, Remarks remarks)
    {
        var usual = osds.Select(MediumOf).Distinct().Order().Where(medium => medium != measured?.Medium).ToList();
        if (measured is var (kind, _))
        {
            remarks.Assume(
                $"Recovery runs at {new Bandwidth(rate)} now, so each OSD is taken to give {Describe(kind)}, "
                    + $"which is kept within {MostFactor} times of the usual {new Bandwidth(Usual(kind))}.",
                Key);
        }

        if (usual.Count > 0)
        {
            remarks.Assume(
                $"Each OSD gives to recovery {Words.List(usual.Select(Describe))}, after Ceph's own measurements under load. "
                    + "Add ceph status -f json from a recovery, or give --repair, for yours.",
                Key);
        }
    }

    // Bytes a second. Ceph's "QoS Study with mClock and WPQ Schedulers" backfilled one OSD beside client load, at 16.5 MiB/s
    // (balanced) to 23 MiB/s (WPQ's defaults) on a hard drive, and 388 to 480 MiB/s on NVMe. The latter is about a
    // quarter of that drive's bandwidth, and other SSDs get a quarter of a SATA link.
    private static double Usual(Medium medium) => medium switch
    {
        Medium.Nvme => 400e6,
        Medium.Ssd => 150e6,
        _ => 20e6,
    };

    // Ceph gives NVMe drives the class ssd, and a hard drive behind bcache too.
    private static Medium MediumOf(Osd osd)
    {
        bool Says(string word) => osd.Class?.Contains(word, StringComparison.OrdinalIgnoreCase) == true;
        return Says("hdd") || osd.IsCached ? Medium.HardDrive
            : Says("nvme") || osd.Medium == Medium.Nvme ? Medium.Nvme
            : Says("ssd") ? Medium.Ssd
            : osd.Medium ?? Medium.HardDrive;
    }

    private Bandwidth Of(Medium medium) => new(medium == measured?.Medium ? measured.Value.Bandwidth : Usual(medium));

    private string Describe(Medium medium) =>
        $"{Of(medium)} on {medium switch { Medium.Nvme => "NVMe", Medium.Ssd => "an SSD", _ => "a hard drive" }}";
}
