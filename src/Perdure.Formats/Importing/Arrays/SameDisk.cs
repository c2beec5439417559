using Perdure.Formats.Importing.Drives;
using Perdure.Formats.Provenance;

namespace Perdure.Formats.Importing.Arrays;

/// <summary>An array with several members on one disk loses them together, so it is only as safe as a narrower one.</summary>
internal static class SameDisk
{
    /// <summary>
    /// The array itself, or for each of its sets an array on the distinct disks that survives as many of them as it is
    /// sure to.
    /// </summary>
    public static IEnumerable<DiskArray> Fold(DiskArray array, Inventory inventory, Remarks remarks)
    {
        // A name that recurs, or a disk beside its own partition, has been masked. A failed device's name may since
        // have gone to another.
        var names = array.Members.Where(member => member.Fault is null).Select(member => DeviceNames.Short(member.Name)).ToList();
        var isMasked = names.Distinct().Count() < names.Count
            || names.Exists(name => DeviceNames.WholeDisk(name) is var disk && disk != name && names.Contains(disk));
        var keys = array.Members
            .Select((member, slot) => isMasked || member.Fault is not null ? $"\n{slot}" : Disks.Key(member, inventory))
            .ToList();
        if (array.Sets.All(set => set.DistinctBy(slot => keys[slot]).Count() == set.Length))
            return [array];
        return [.. array.Sets.Select(set =>
            Folded(array, [.. set.GroupBy(slot => keys[slot], slot => array.Members[slot])], remarks))];
    }

    private static DiskArray Folded(DiskArray array, List<IGrouping<string, Member>> disks, Remarks remarks)
    {
        var survives = 0;
        var lost = 0;
        foreach (var count in disks.Select(disk => disk.Count()).OrderDescending())
        {
            lost += count;
            survives += lost <= array.Code.Parity ? 1 : 0;
        }

        if (array.Code.Parity > 0 && disks.Find(disk => disk.Count() > 1) is { } shared)
        {
            remarks.Urge($"{array.Name} has {Words.List(shared.Select(member => member.Name))} "
                + $"on the one disk {shared.Key}, so it is sure to survive "
                + $"{(survives == 0 ? "no failed drive" : "only " + Words.Count(survives, "failed drive"))}.");
        }

        var isMirror = array.Code is { Data: 1, Parity: > 0 } && !array.IsDeclustered;
        var members = disks.ConvertAll(disk => isMirror || disk.Any(member => (member.Bytes ?? array.MemberBytes) is null)
            ? disk.First()
            : disk.First() with { Bytes = disk.Sum(member => member.Bytes ?? array.MemberBytes) });
        return array with
        {
            Code = survives == 0 ? Code.Parse($"raid0:{members.Count}") : Code.Erasure(members.Count - survives, survives),
            Members = members,
            Sets = [[.. Enumerable.Range(0, members.Count)]],
            IsDeclustered = false,
        };
    }
}
