using Perdure.Formats.Importing.Common;
using Perdure.Formats.Provenance;

namespace Perdure.Formats.Importing.Ceph;

/// <summary>Says what was read of a cluster's hardware, and what stands in for what its dumps lack.</summary>
internal sealed class ClusterRemarks(Cluster cluster, Hierarchy hierarchy, List<Osd> osds, Remarks remarks)
{
    public void StateHardware(Dictionary<string, int> levels)
    {
        var counts = levels
            .Select(level => Words.Count(level.Value, level.Key))
            .Prepend(Words.Count(osds.Count(osd => !osd.IsStandIn), "OSD"));
        remarks.Read(
            $"{Words.List(counts)}. A CRUSH host is a node. Drives are numbered in the order written, not by OSD id.",
            "topology");
        var unused = cluster.Osds.Values
            .Except(osds)
            .Where(osd => hierarchy.Holds(osd) && cluster.Exists(osd))
            .ToLookup(osd => osd.IsUp, osd => osd.Name);
        if (unused[true].Any())
        {
            remarks.Read("OSDs that are out, have no weight or serve none of these pools are left out: "
                + $"{Remarks.Some(unused[true])}.");
        }

        if (unused[false].Any())
            remarks.Assume($"OSDs that are down but that no PG here lacks are left out: {Remarks.Some(unused[false])}.");
        if (hierarchy.SplitMachines.Count > 0)
        {
            var machines = hierarchy.SplitMachines.Select(machine => $"{machine.Name} ({Remarks.Some(machine.Buckets, 3)})");
            remarks.Assume($"Host buckets whose OSDs give one hostname are one node: {Remarks.Some(machines, 3)}.", "topology");
        }

        if (levels.ContainsKey(ImportNotes.SharedDevice))
        {
            remarks.Assume(
                $"A {ImportNotes.SharedDevice} is one that several OSDs keep their DB, WAL or data on. "
                    + "It fails as often as a drive, and destroys them all.",
                $"levels.{ImportNotes.SharedDevice}");
        }

        if (levels.ContainsKey(SharedDevices.Mirror))
        {
            remarks.Assume(
                "A DB or WAL on md or on several drives is taken as a mirror that never fails whole. "
                    + $"If it is striped, add --set levels.{SharedDevices.Mirror}.failure.afr=3%.",
                $"levels.{SharedDevices.Mirror}");
        }

        if (osds.Exists(osd => osd.IsCached))
        {
            remarks.Warn("Some OSDs are on bcache, whose cache drives Ceph does not show. "
                + "One in writeback mode takes all its OSDs with it, which the figures leave out.");
        }

        if (osds.TrueForAll(osd => osd.Host is null))
        {
            remarks.Warn("The files do not show whether OSDs share DB devices, so none is taken to. "
                + "Add ceph osd metadata, or give ceph report.");
        }
    }

    public void StateDefaults(Dictionary<string, int> levels, List<PoolLayout> pools, RecoverySpeeds speeds, bool hasFill)
    {
        Defaults.StateAfr(remarks);
        speeds.State(osds, remarks);
        remarks.Assume(
            "Where Ceph has nowhere to recover to, "
                + $"a person fits new hardware after {Words.Time(Defaults.Replacement.Hours)}.",
            "drive.repair.replacement");
        remarks.Assume(
            hasFill
                ? "OSDs stay as full as their class is now."
                : "The files give no usage, so OSDs are full, yet recovery always finds room.",
            "drive.fill");
        if (osds.Exists(osd => osd.IsUp && osd.Bytes is null))
            remarks.Assume("Where the files give no size, an OSD's CRUSH weight is taken as its TiB.", "drive.capacity");
        if (pools.Exists(pool => pool.Pgs.Count == 0 || pool.Pgs.Exists(pg => pg.Listed is null)))
        {
            remarks.Assume(
                "PGs that the files do not list are placed at random by their rules. "
                    + "Add ceph pg dump -f json for the real placement.",
                "pools");
        }

        if (levels.ContainsKey(Topology.NodeLevel))
        {
            remarks.Assume(
                "No host is ever destroyed with its drives. Give that a rate with --set node.failure.afr=0.5%.",
                Topology.NodeLevel);
        }
    }
}
