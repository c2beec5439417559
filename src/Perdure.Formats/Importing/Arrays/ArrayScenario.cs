using Perdure.Formats.Importing.Common;
using Perdure.Formats.Importing.Drives;
using Perdure.Formats.Provenance;

namespace Perdure.Formats.Importing.Arrays;

/// <summary>Writes arrays as the plainest scenario that holds them: one code, groups, or pools on listed disks.</summary>
internal sealed class ArrayScenario
{
    private readonly List<List<DiskArray>> parts;
    private readonly List<DiskArray> arrays;
    private readonly Remarks remarks;
    private readonly Disks disks;
    private readonly Sparing sparing;
    private readonly DriveCatalogue catalogue;
    private readonly bool isShared, hasHosts;

    /// <param name="found">Not empty.</param>
    /// <param name="inventory">What else is known of their drives.</param>
    /// <param name="remarks">Takes what is assumed.</param>
    public ArrayScenario(IEnumerable<DiskArray> found, Inventory inventory, Remarks remarks)
    {
        this.remarks = remarks;

        // A scenario's pool has one code and one placement.
        parts = [.. found
            .Select(array => Sized(array, inventory))
            .SelectMany(array => SameDisk.Fold(array, inventory, remarks))
            .GroupBy(array => (array.Pool, array.Class, array.Code, IsSpread(array) ? array.Name : null))
            .Select(part => part.ToList())];
        if (parts.Count > Limits.Pools)
        {
            throw new ScenarioException(
                "",
                $"There are more than the limit of {Words.Count(Limits.Pools)} pools.",
                "Import fewer at a time.");
        }

        arrays = [.. parts.SelectMany(part => part)];
        disks = new(arrays, inventory, remarks);
        isShared = disks.All.Exists(disk => disk.Slots.Count > 1);
        hasHosts = disks.All.DistinctBy(disk => disk.Host).Count() > 1;
        sparing = new(arrays, isShared);
        var confined = parts.Where(IsConfined).Select(part => part.SelectMany(disks.Of).ToHashSet()).ToList();
        catalogue = new(disks.All, sparing, disk =>
            string.Join(' ', confined.Index().Where(part => part.Item.Contains(disk)).Select(part => part.Index)));
        DriveAdvice.Give(disks.All, inventory, remarks);
    }

    /// <inheritdoc cref="DriveCatalogue.RaisedRates"/>
    public IReadOnlyDictionary<string, double> RaisedRates => catalogue.RaisedRates;

    public Scenario Build()
    {
        catalogue.State(remarks);
        sparing.State(remarks);
        if (hasHosts)
        {
            remarks.Assume(
                "No server is ever destroyed with its drives. Give that a rate with --set node.failure.afr=0.5%.",
                Topology.NodeLevel);
        }

        var logical = disks.All.Where(disk => DeviceNames.MayBeAnArray(disk.Name) || disk.Facts?.IsVolume == true);
        if (Remarks.Some(logical.Select(disk => disk.Name)) is [_, ..] names)
            remarks.Warn($"Each of these is taken to be one drive, and any RAID beneath it is left out: {names}.");
        return Layout() with
        {
            Name = Remarks.Some(arrays.Select(array => array.Pool).Distinct(), 3),
            DriveTypes = catalogue.Types,
            Degraded = DownDisks.List(disks.All, remarks),
            Spares = sparing.Stock,
            Quorum = arrays[0].Quorum,

            // None of these systems rebuilds its most exposed stripes first.
            Repair = new()
            {
                Order = arrays.Exists(array => IsSpread(array) || array.Overlaps) ? RebuildOrder.Address : null,
            },
        };
    }

    /// <summary>An array uses as much of each member as its smallest has.</summary>
    private DiskArray Sized(DiskArray array, Inventory inventory)
    {
        if (array.MemberBytes is not null || array.Members.Any(member => member.Bytes is not null))
            return array;
        var sizes = array.Members.Where(member => !member.IsAbsent).Select(member => inventory.Find(member.Name)?.Bytes).ToList();
        if (sizes.Min() is { } least && sizes.Contains(null))
        {
            remarks.Assume(
                $"Only some drives of {array.Name} have a known size, "
                    + $"so all hold {Words.Size(least)}, the least of those.",
                "drive.capacity");
        }

        return array with { MemberBytes = sizes.Min() };
    }

    /// <summary>Whether its stripes are spread though its code does not say so, as a dRAID's does.</summary>
    private static bool IsSpread(DiskArray array) => array.IsDeclustered && !array.Code.IsDeclustered;

    private static LossExtent? LossOf(DiskArray array) => array.LosesPool ? LossExtent.Pool : null;

    private static Placement Placed(DiskArray array) =>
        new() { Scheme = IsSpread(array) ? PlacementScheme.Declustered : null, IsStriped = array.IsUnstriped ? false : null };

    /// <summary>Whether it is spread over only some of the disks, which their types must then set apart.</summary>
    private bool IsConfined(List<DiskArray> part) => IsSpread(part[0]) && part[0].Members.Count < disks.All.Count;

    private Scenario Layout()
    {
        var scenario = new Scenario(catalogue.Common) { Loss = LossOf(arrays[0]) };
        var isPlain = !isShared && !hasHosts && !arrays.Exists(array => array.Overlaps) && arrays.TrueForAll(IsInOrder);
        if (isPlain && parts is [var only])
        {
            var needsNames = catalogue.Types.Count > 0 || disks.All.Exists(disk => disk.IsDown);
            return scenario with
            {
                Code = only[0].Code,
                Topology = needsNames ? Tree() : new() { Drives = disks.All.Count },
                Placement = Placed(only[0]),
            };
        }

        if (isPlain && arrays.TrueForAll(IsGroup))
            return scenario with { Groups = Groups() };

        return scenario with { Topology = Tree(), Pools = Pools(), Loss = null };

        bool IsGroup(DiskArray array) =>
            array.Pool == arrays[0].Pool && !IsSpread(array) && disks.Of(array).DistinctBy(catalogue.TypeOf).Count() == 1;

        static bool IsInOrder(DiskArray array) =>
            array.Sets.SelectMany(set => set).SequenceEqual(Enumerable.Range(0, array.Members.Count));
    }

    private List<GroupSet> Groups()
    {
        var sets = new List<GroupSet>();
        foreach (var array in arrays)
        {
            var set = new GroupSet(array.Code) { Count = array.Sets.Count, DriveType = catalogue.TypeOf(disks.Of(array)[0]) };
            if (sets is [.., var last] && last with { Count = set.Count } == set)
                sets[^1] = last with { Count = last.Count + set.Count };
            else
                sets.Add(set);
            remarks.Read(array.Class is null ? array.Name : $"{array.Name}, {array.Class}", $"groups.{sets.Count - 1}");
        }

        return sets;
    }

    private Topology Tree()
    {
        var partitions = isShared ? " Partitions of one disk fail together, and its capacity is their sum." : "";
        remarks.Read("The disks, numbered from 0." + partitions, "topology");
        Branch[] Drives(IEnumerable<Disk> some) =>
            [.. some.Select(disk =>
                new Branch(Topology.DriveLevel) { Name = disk.Name, DriveType = catalogue.TypeOf(disk) })];
        return new()
        {
            Tree = hasHosts
                ? [.. disks.All
                    .GroupBy(disk => disk.Host)
                    .Select(host => new Branch(Topology.NodeLevel) { Name = host.Key, Children = Drives(host) })]
                : Drives(disks.All),
        };
    }

    /// <summary>
    /// A real pool whose parts differ becomes several. The first has its name, and is lost with any of the rest.
    /// </summary>
    private List<Pool> Pools()
    {
        var pools = new List<Pool>();
        foreach (var part in parts)
        {
            var first = part[0];
            string[] names =
                [first.Pool, $"{first.Pool} {first.Class}".TrimEnd(), $"{first.Pool} {first.Name.Split('/')[^1]}"];
            pools.Add(PoolOf(
                part,
                names.FirstOrDefault(name => !pools.Exists(pool => pool.Name == name), $"{names[^1]} {pools.Count}")));
        }

        var divided =
            Enumerable.Range(0, parts.Count).GroupBy(index => parts[index][0].Pool).Where(places => places.Count() > 1);
        foreach (var places in divided)
        {
            var rest = places.Skip(1).Select(index => pools[index].Name).ToList();
            pools[places.First()] = pools[places.First()] with { Needs = rest };
            remarks.Assume(
                $"The risk of {places.Key} includes that of its parts which are also shown apart: "
                    + $"{Words.List(rest.Select(name => $"'{name}'"))}.",
                "pools");
        }

        return pools;
    }

    private Pool PoolOf(List<DiskArray> part, string name)
    {
        var slots = part.SelectMany(array => array.Members.Select((_, index) => new Slot(array, index))).ToList();
        var isMeasured = isShared && disks.All.TrueForAll(disk => disk.Slots.TrueForAll(slot => slot.Bytes is not null));
        var groups = part.SelectMany(array =>
            array.Sets.Select(set => Array.ConvertAll(set, slot => disks.Of(array)[slot].Number)));
        return new(name, part[0].Code)
        {
            Placement = IsSpread(part[0])
                ? Placed(part[0])
                : new() { Groups = [.. groups.DistinctBy(group => string.Join(' ', group.Order()))] },
            Loss = LossOf(part[0]),
            DriveTypes = IsConfined(part)
                ? [.. part.SelectMany(disks.Of).Select(disk => catalogue.TypeOf(disk)!).Distinct()]
                : [],
            Share = isMeasured ? Defaults.Round(slots.Average(slot => slot.Bytes!.Value) / 1e9) : null,
        };
    }
}
