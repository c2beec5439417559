using Perdure.Structure;

namespace Perdure.Analysis.Performance;

/// <summary>Chooses the failures to show: more and more parts of each level, all sharing stripes with the busiest drive.</summary>
internal static class OperatingStates
{
    // Beyond this, only the most failures that are survived.
    private const int ListedInFull = 4;

    public static IEnumerable<(OperatingMode Mode, string Level, int Failed, Load Load)> Of(SystemModel model, Traffic traffic)
    {
        yield return (OperatingMode.Healthy, Topology.DriveLevel, 0, traffic.Healthy);
        if (model.DrivesDown.ToList() is { Count: > 0 } degraded && traffic.Under(degraded) is { } start)
            yield return (OperatingMode.Start, Topology.DriveLevel, degraded.Count, start);

        var tree = model.Tree;
        var busiest = traffic.Healthy.Drive;
        var set = traffic.SetOf(busiest);
        var code = model.Families[set.Family].Code;
        var neighbours = Neighbours(model.Families[set.Family], set.Number, busiest);
        foreach (var level in model.Hardware.LevelsUpward())
        {
            var name = model.Hardware.Levels[level];
            var guard = (level == PartTree.DriveLevel ? code.Levels?.Inner : code.Levels?.Outer) ?? code;
            var holders = neighbours.Select(drive => tree.At(drive, level)).Where(part => part >= 0).Distinct();
            int[] parts = [.. holders.OrderBy(part => tree.Holds(part, busiest)).Take(guard.Distance - 1)];
            var most = parts.Length;
            while (most > 0 && traffic.Loses(Drives(most)))
                most--;
            int[] counts = [.. Enumerable.Range(1, most).Where(count => count <= ListedInFull || count == most)];
            foreach (var count in counts)
                yield return (OperatingMode.Degraded, name, count, traffic.Under(Drives(count), Restriping.None)!);

            // Copies gain nothing from restriping.
            if (guard is { LocalGroups: 0, Data: > 1 }
                && (level == PartTree.DriveLevel || (code.Levels is not null && name == Topology.NodeLevel)))
            {
                foreach (var count in counts)
                {
                    yield return (
                        OperatingMode.Restriped,
                        name,
                        count,
                        traffic.Under(Drives(count), Restriping.Drives | Restriping.Nodes)!);
                }
            }

            IEnumerable<int> Drives(int count) => parts.Take(count).SelectMany(tree.DrivesIn);
        }
    }

    /// <summary>The drives of one stripe of a set; under a two-level code, starting with the node of this drive.</summary>
    private static int[] Neighbours(StripeFamily family, int set, int drive)
    {
        var drives = family[set].ToArray();
        var width = family.Code.Width;
        var first = family.Code.Levels?.Inner.Width is { } row ? Array.IndexOf(drives, drive) / row * row : 0;
        return [.. Enumerable.Range(first, width)
            .Select(position => drives[(long)position * drives.Length / width % drives.Length])];
    }
}
