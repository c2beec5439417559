namespace Perdure.Structure;

/// <summary>
/// How fast rebuilds can go, given the drives' bandwidth and the caps on nodes and racks. Speeds are in bytes an hour.
/// </summary>
internal sealed class RebuildSpeeds(
    LoweredScenario scenario,
    Hardware hardware,
    IReadOnlyList<StripeFamily> families,
    DriveRoles roles)
{
    private readonly PartTree tree = hardware.Tree;
    private readonly Dictionary<int, (double Load, double Bandwidth)> totals = [];
    private HashSet<int>? straddled;

    /// <summary>A drive's speed when it alone is busy in its node and rack.</summary>
    public double Alone(int drive) => Caps(drive).Select(cap => cap.BytesPerHour).Append(Own(drive)).Min();

    /// <summary>The same when every drive there is busy, and each has its share of the caps.</summary>
    public double Shared(int drive) => Own(drive) == 0
        ? 0
        : Caps(drive).Select(cap => Own(drive) * cap.BytesPerHour / Total(cap.Part).Bandwidth).Append(Alone(drive)).Min();

    /// <summary>Each replacement is written at its own bandwidth, and the reads from other nodes and racks flow in to it.</summary>
    public double ClusteredHours(int component)
    {
        var hours = 0.0;
        foreach (var drive in roles.UsedDrives(component))
        {
            hours = Math.Max(hours, hardware.Stored[drive] / Own(drive));
            foreach (var (part, cap) in Caps(drive).Where(cap => ReadsFromOutside(cap.Part, component)))
            {
                var load = Total(tree.Holds(component, part) ? part : component).Load;
                var symbolsRead = component < tree.Drives
                    ? roles.Reads(drive)
                    : scenario.Code?.Levels?.Outer.Data ?? roles.Reads(drive);
                hours = Math.Max(hours, load * symbolsRead / cap);
            }
        }

        return hours;
    }

    private double Own(int drive) => hardware.Drive(drive).Repair.Bandwidth?.BytesPerHour ?? 0;

    private bool ReadsFromOutside(int part, int component) =>
        tree.Holds(component, part) || (scenario.Code?.Levels is null ? Straddled().Contains(part) : component >= tree.Drives);

    // The parts that hold some, but not all, of a group.
    private HashSet<int> Straddled()
    {
        if (straddled is not null)
            return straddled;
        straddled = [];
        foreach (var family in families.Where(family => family.Form == SetForm.Clustered))
        {
            for (var set = 0; set < family.Count; set++)
            {
                var drives = family[set].ToArray();
                var lowest = drives.Min();
                var highest = drives.Max();
                var parts = drives.SelectMany(Caps).Select(cap => cap.Part);
                straddled.UnionWith(parts.Where(part => lowest < tree.First(part) || highest >= tree.End(part)));
            }
        }

        return straddled;
    }

    private IEnumerable<(int Part, double BytesPerHour)> Caps(int drive)
    {
        if (scenario.Repair.NodeBandwidth is { } node
            && tree.At(drive, hardware.LevelNamed(Topology.NodeLevel)) is >= 0 and var inNode)
            yield return (inNode, node.BytesPerHour);
        if (scenario.Repair.RackBandwidth is not { } rack)
            yield break;
        var inRack = tree.At(drive, hardware.LevelNamed(Topology.RackLevel));
        if (inRack >= 0 && tree.End(inRack) - tree.First(inRack) < tree.Drives)
            yield return (inRack, rack.BytesPerHour);
    }

    private (double Load, double Bandwidth) Total(int component)
    {
        if (totals.TryGetValue(component, out var total))
            return total;
        foreach (var drive in roles.UsedDrives(component))
        {
            total.Load += hardware.Stored[drive];
            total.Bandwidth += Own(drive);
        }

        return totals[component] = total;
    }
}
