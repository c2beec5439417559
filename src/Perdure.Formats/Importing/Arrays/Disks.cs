using Perdure.Formats.Importing.Drives;
using Perdure.Formats.Provenance;

namespace Perdure.Formats.Importing.Arrays;

/// <summary>Works out which members are partitions of one disk, and so fail together.</summary>
internal sealed class Disks
{
    private readonly Dictionary<DiskArray, Disk[]> ofArray = new(ReferenceEqualityComparer.Instance);
    private readonly IReadOnlyList<DiskArray> arrays;
    private readonly Remarks remarks;

    public Disks(IReadOnlyList<DiskArray> arrays, Inventory inventory, Remarks remarks)
    {
        this.arrays = arrays;
        this.remarks = remarks;
        PlaceNamed(inventory);
        foreach (var array in arrays)
        {
            foreach (var index in Enumerable.Range(0, array.Members.Count).Where(index => ofArray[array][index] is null))
                Place(new(array, index), Sibling(array) ?? new(array.Members[index].Name, null));
        }

        var partlyDown = arrays
            .SelectMany(Of)
            .Distinct()
            .Where(disk => disk.IsDown && disk.Slots.Exists(slot => !slot.IsDown))
            .ToList();
        foreach (var disk in partlyDown)
            SettlePartlyFailed(disk);
        All = [.. arrays.SelectMany(Of).Distinct().GroupBy(disk => disk.Host).SelectMany(host => host)];
        foreach (var (number, disk) in All.Index())
            disk.Number = number;
    }

    /// <summary>By host, and then in the order first seen, which is their order in the scenario.</summary>
    public List<Disk> All { get; }

    /// <summary>Equal for members on one disk.</summary>
    public static string Key(Member member, Inventory inventory) =>
        inventory.Find(member.Name)?.Drive.Label ?? DeviceNames.WholeDisk(member.Name);

    public IReadOnlyList<Disk> Of(DiskArray array) => ofArray[array];

    private void PlaceNamed(Inventory inventory)
    {
        var byKey = new Dictionary<string, Disk>();
        var devices = new HashSet<string>();
        foreach (var array in arrays)
        {
            ofArray[array] = new Disk[array.Members.Count];
            foreach (var (index, member) in array.Members.Index().Where(slot => !slot.Item.IsAbsent))
            {
                var key = Key(member, inventory);
                var found = inventory.Find(member.Facts?.Device ?? member.Name)?.Drive;
                var facts = member.Facts is { } own ? found?.Or(own) ?? own : found;

                // A device is in one array only, so a name that recurs has been masked.
                var isMasked = !array.SharesDevices && !devices.Add(member.Name);
                var isOwn = isMasked || (!array.SharesDevices && (array.IsDeclustered || key == member.Name));
                if (isOwn || (byKey.TryGetValue(key, out var disk) && ofArray[array].Contains(disk)))
                    disk = new(member.Name, isMasked ? null : facts);
                else if (disk is null)
                    byKey[key] = disk = new(DeviceNames.WholeDisk(member.Name), facts);
                Place(new(array, index), disk);
            }
        }
    }

    private void Place(Slot slot, Disk disk)
    {
        ofArray[slot.Array][slot.Index] = disk;
        disk.Slots.Add(slot);
    }

    /// <summary>
    /// The disk that an empty slot was on, going by the arrays that share this one's other disks: one that is down there
    /// too, or else the one that an array on all the same disks still has.
    /// </summary>
    private Disk? Sibling(DiskArray array)
    {
        var present = ofArray[array].OfType<Disk>().ToList();
        var others = present
            .SelectMany(disk => disk.Slots)
            .Select(slot => slot.Array)
            .Distinct<DiskArray>(ReferenceEqualityComparer.Instance)
            .ToList();
        IEnumerable<Disk> Beyond(DiskArray other) => ofArray[other].OfType<Disk>().Except(present);
        return others.SelectMany(Beyond).FirstOrDefault(disk => disk.IsDead)
            ?? others
                .Where(other => other.Members.Count == array.Members.Count && present.TrueForAll(ofArray[other].Contains))
                .SelectMany(Beyond)
                .FirstOrDefault();
    }

    /// <summary>A drive is up or down as a whole. It is down, unless that would lose data which is still there.</summary>
    private void SettlePartlyFailed(Disk disk)
    {
        var down = disk.Slots.FindAll(slot => slot.IsDown);
        var working = disk.Slots.FindAll(slot => !slot.IsDown);
        var failedIn = Remarks.Some(down.Select(slot => slot.Array.Name));
        var workingIn = Remarks.Some(working.Select(slot => slot.Array.Name));
        var wouldLoseData = working.Exists(slot =>
            slot.Array.Sets.Any(set => set.Count(index => Of(slot.Array)[index].IsDown) > slot.Array.Code.Parity));
        if (!wouldLoseData)
        {
            if (disk.IsDead)
            {
                remarks.Assume(
                    $"{disk.Name} is out of {failedIn} but still works in {workingIn}. "
                        + "It is taken to be down in all, as it will be once it is pulled.",
                    "degraded");
            }

            return;
        }

        var part = new Disk($"{disk.Name} in {down[0].Array.Name}", null);
        disk.Slots.RemoveAll(slot => slot.IsDown);
        down.ForEach(slot => Place(slot, part));
        remarks.Urge(
            $"Do not pull {disk.Name}: it is out of {failedIn}, but {workingIn} cannot do without it. "
                + "Its failed part counts as a drive of its own.",
            "degraded");
    }
}
