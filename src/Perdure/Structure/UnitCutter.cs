using System.Runtime.InteropServices;

namespace Perdure.Structure;

/// <summary>Takes the units of a system out of it one at a time, each numbered on its own.</summary>
/// <remarks>A million units may be alike, so one can be compared by its fingerprint without being made.</remarks>
internal sealed class UnitCutter
{
    private const int None = -1;

    private readonly SystemModel model;
    private readonly PartTree tree;
    private readonly int[] scopeOf, batchOf;
    private readonly int? pool;
    private readonly ILookup<int, GivenFailure> degradedOf;
    private readonly bool[] isShockedLevel;

    // Equal for families, and for given failures, that differ only in where they lie.
    private readonly int[] kindOfFamily;
    private readonly Dictionary<(FailedDrive, double), int> kindOfFailure = [];

    // Each unit's drives, and its sets, as a linked list in rising order. The sets of all families are numbered through.
    private readonly int[] firstDriveOf, nextDrive, firstSetOf, nextSet, firstSetOfFamily;

    // Of the unit at hand: its drives and then its parts, by their numbers in the system, and each one's number in the unit.
    private readonly List<int> components = [];
    private readonly int[] local;
    private readonly List<(int Family, int Set)> sets = [];
    private readonly List<int> fingerprint = [];
    private int drives;

    /// <param name="model">The system.</param>
    /// <param name="unitOf">By drive: the name of its unit, which is less than the number of drives, or -1 for none.</param>
    /// <param name="scopeOf">By drive: the lowest drive of its scope.</param>
    /// <param name="batchOf">By drive, or empty.</param>
    /// <param name="pool">The only pool whose losses count, or null for all.</param>
    public UnitCutter(SystemModel model, int[] unitOf, int[] scopeOf, int[] batchOf, int? pool)
    {
        this.model = model;
        this.scopeOf = scopeOf;
        this.batchOf = batchOf;
        this.pool = pool;
        tree = model.Tree;
        local = new int[tree.Count];
        degradedOf = model.Start.ToLookup(failed => tree.DrivesIn(failed.Component).Max(drive => unitOf[drive]));
        var shocks = ShockStream.Of(model);
        isShockedLevel = [.. model.Hardware.Levels.Select((_, level) => shocks.Any(stream => stream.Level == level))];
        kindOfFamily = KindsOfFamilies();

        firstSetOfFamily = new int[model.Families.Count + 1];
        foreach (var (number, family) in model.Families.Index())
            firstSetOfFamily[number + 1] = firstSetOfFamily[number] + family.Count;
        int[] unitOfSet = [.. model.Families.SelectMany(family =>
            family.Starts.SkipLast(1).Select(start => unitOf[family.Drives[start]]))];
        (firstDriveOf, nextDrive) = Linked(unitOf);
        (firstSetOf, nextSet) = Linked(unitOfSet);
    }

    /// <summary>The names of the units that hold data which counts.</summary>
    public IEnumerable<int> Names =>
        Enumerable.Range(0, tree.Drives).Where(name => firstSetOf[name] != None && HoldsCountedData(name));

    /// <summary>Numbers each different item from 0, in the order in which they first appear.</summary>
    public static int[] Renumbered<T>(IEnumerable<T> items)
        where T : notnull
    {
        var numbers = new Dictionary<T, int>();
        return [.. items.Select(item => NumberOf(numbers, item))];
    }

    /// <summary>Equal for units that behave alike. It holds until the next call.</summary>
    public ReadOnlySpan<int> Fingerprint(int name)
    {
        TakeUp(name);
        fingerprint.Clear();
        fingerprint.AddRange(drives, components.Count, sets.Count);
        foreach (var component in components)
        {
            var level = tree.Level(component);
            var held = isShockedLevel[level] ? tree.End(component) - tree.First(component) : 0;
            fingerprint.AddRange(
                LocalParent(component),
                model.BehaviourOf[component],
                level,
                component < tree.Drives ? local[scopeOf[component]] : held);
        }

        if (batchOf.Length > 0)
            fingerprint.AddRange(LocalBatches());
        var previous = None;
        foreach (var (number, set) in sets)
        {
            fingerprint.Add(number == previous ? None : kindOfFamily[number]);
            AddSet(model.Families[number], set);
            previous = number;
        }

        foreach (var failed in degradedOf[name])
            fingerprint.AddRange(local[failed.Component], NumberOf(kindOfFailure, (failed.Progress, failed.Wait)));
        return CollectionsMarshal.AsSpan(fingerprint);
    }

    public Unit Cut(int name)
    {
        TakeUp(name);
        var localTree = new PartTree(drives, [.. components.Select(LocalParent)], LocalParts());
        return new Unit(
            model,
            localTree,
            [.. components.Select(component => model.BehaviourOf[component])],
            Renumbered(Enumerable.Range(0, components.Count).Select(component => scopeOf[components[localTree.First(component)]])),
            [.. sets.GroupBy(
                entry => entry.Family,
                entry => entry.Set,
                (family, numbers) => LocalFamily(model.Families[family], [.. numbers]))],
            batchOf.Length == 0 ? [] : LocalBatches(),
            [.. degradedOf[name].Select(failed => failed with { Component = local[failed.Component] })],
            pool)
        {
            SystemNumbers = [.. components],
        };
    }

    private static int NumberOf<T>(Dictionary<T, int> numbers, T item)
        where T : notnull => numbers.TryAdd(item, numbers.Count) ? numbers.Count - 1 : numbers[item];

    // By all that the simulator asks of a family, but for its sets.
    private int[] KindsOfFamilies() => Renumbered(model.Families.Select(family => new
    {
        family.Code,
        family.Form,
        family.Domain,
        family.Room,
        family.RebuildWithin,
        family.Priority,
        family.IsUnstriped,
        Caps = string.Join(',', family.Caps),
        LostWhole = model.DataLostWhole(family.Pool),
        SymbolBytes = model.SymbolBytes(family),
        Counts = model.Ties.Counts(family, pool),
    }));

    private (int[] FirstOfUnit, int[] Next) Linked(int[] unitOfItem)
    {
        var first = new int[tree.Drives];
        var next = new int[unitOfItem.Length];
        Array.Fill(first, None);
        for (var item = unitOfItem.Length - 1; item >= 0; item--)
        {
            if (unitOfItem[item] == None)
                continue;
            next[item] = first[unitOfItem[item]];
            first[unitOfItem[item]] = item;
        }

        return (first, next);
    }

    private bool HoldsCountedData(int name)
    {
        ListSets(name);
        return sets.Exists(entry => model.Ties.Counts(model.Families[entry.Family], pool));
    }

    private void ListSets(int name)
    {
        sets.Clear();
        var family = 0;
        for (var set = firstSetOf[name]; set != None; set = nextSet[set])
        {
            while (set >= firstSetOfFamily[family + 1])
                family++;
            sets.Add((family, set - firstSetOfFamily[family]));
        }
    }

    private void TakeUp(int name)
    {
        ListSets(name);
        components.Clear();
        for (var drive = firstDriveOf[name]; drive != None; drive = nextDrive[drive])
            components.Add(drive);
        drives = components.Count;

        // A part holds a run of drives, so it has been listed already if it holds the drive before.
        for (var i = 0; i < drives; i++)
        {
            var before = i == 0 ? None : components[i - 1];
            for (var part = tree.Parent[components[i]]; part >= 0 && tree.First(part) > before; part = tree.Parent[part])
                components.Add(part);
        }

        CollectionsMarshal.AsSpan(components)[drives..].Sort();
        for (var i = 0; i < components.Count; i++)
            local[components[i]] = i;
    }

    private void AddSet(StripeFamily family, int set)
    {
        fingerprint.Add(family[set].Length);
        AddBytes(family.Sizes[set]);
        foreach (var drive in family[set])
        {
            fingerprint.Add(local[drive]);
            if (family.Loads.Length > 0)
                AddBytes(family.Loads[drive]);
        }

        void AddBytes(double bytes) => fingerprint.AddRange(MemoryMarshal.Cast<double, int>(new ReadOnlySpan<double>(in bytes)));
    }

    private int LocalParent(int component) => tree.Parent[component] is >= 0 and var parent ? local[parent] : None;

    private int[] LocalBatches() => Renumbered(components.Take(drives).Select(drive => batchOf[drive]));

    private PartTree.Node[] LocalParts()
    {
        PartTree.Node[] parts =
            [.. components.Skip(drives).Select(part => new PartTree.Node(tree.Level(part), First: drives, End: 0))];
        for (var drive = 0; drive < drives; drive++)
        {
            for (var part = tree.Parent[components[drive]]; part >= 0; part = tree.Parent[part])
            {
                ref var node = ref parts[local[part] - drives];
                node = node with { First = Math.Min(node.First, drive), End = drive + 1 };
            }
        }

        return parts;
    }

    private StripeFamily LocalFamily(StripeFamily family, int[] numbers)
    {
        var starts = new int[numbers.Length + 1];
        for (var i = 0; i < numbers.Length; i++)
            starts[i + 1] = starts[i] + family[numbers[i]].Length;
        var members = new int[starts[^1]];
        var next = 0;
        foreach (var set in numbers)
        {
            foreach (var drive in family[set])
                members[next++] = local[drive];
        }

        return family with
        {
            Starts = starts,
            Drives = members,
            Sizes = [.. numbers.Select(set => family.Sizes[set])],
            Loads = family.Loads.Length > 0 ? [.. components.Take(drives).Select(drive => family.Loads[drive])] : [],
        };
    }
}
