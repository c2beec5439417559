namespace Perdure;

/// <summary>How a stripe is made redundant: replication, RAID, a k+m erasure code or an LRC.</summary>
public sealed partial record Code
{
    private readonly string name;

    private Code(string name, long data, long globalParities, long localGroups = 0, long groups = 1, int widest = Limits.CodeWidth)
    {
        if (data < 1)
            throw new ScenarioException("code", $"{name} leaves no drive for data.", "Make it wider than its parity.");
        if (data + globalParities + localGroups > widest)
            throw new ScenarioException("code", $"{name} is wider than the limit of {Words.Count(widest)}.", "For many groups, keep the code narrow and set topology.drives.");
        this.name = name;
        Data = (int)data;
        GlobalParities = (int)globalParities;
        LocalGroups = (int)localGroups;
        Groups = (int)groups;
    }

    /// <summary>Data symbols in a stripe: k.</summary>
    internal int Data { get; }

    /// <summary>Parities over the whole stripe: m, or an LRC's g.</summary>
    internal int GlobalParities { get; }

    /// <summary>An LRC's local groups, each with one parity; otherwise 0.</summary>
    internal int LocalGroups { get; }

    /// <summary>How many groups the name stands for: 4 for raid10:8, otherwise 1.</summary>
    internal int Groups { get; }

    /// <summary>The kind of ZFS vdev that the name says it is.</summary>
    internal Vdev Vdev { get; private init; }

    /// <summary>Whether the name says that stripes are spread over all the drives of a set, as in dRAID and btrfs.</summary>
    internal bool IsDeclustered { get; private init; }

    /// <summary>The drives of each such set, if the name gives them: a dRAID's children.</summary>
    internal int? SetSize { get; private init; }

    /// <summary>The drives' worth of spare space in each dRAID.</summary>
    internal int DistributedSpares { get; private init; }

    /// <summary>For a regenerating code: the d symbols that each send a part of themselves to restore one.</summary>
    internal int? Helpers { get; private init; }

    /// <summary>How many drives the name stands for.</summary>
    internal int Drives => SetSize ?? Width * Groups;

    internal int Parity => GlobalParities + LocalGroups;

    internal int Width => Data + Parity;

    /// <summary>The parts of a two-level code, whose <see cref="Data"/> and <see cref="Width"/> count the whole array; otherwise null.</summary>
    internal TwoLevels? Levels { get; private init; }

    /// <summary>Whether any <see cref="Parity"/> missing symbols can be decoded.</summary>
    internal bool IsMds => LocalGroups <= 1 && Levels is null;

    /// <summary>The fewest missing symbols that can lose a stripe.</summary>
    internal int Distance => Levels is { } levels ? levels.Outer.Distance * levels.Inner.Distance : IsMds ? Parity + 1 : GlobalParities + 2;

    internal static Code Erasure(int data, int parity) => new($"{data}+{parity}", data, parity);

    internal static Code TwoLevel(Code outer, Code inner, Recovery? recovery = null)
    {
        foreach (var (key, level) in new[] { ("code.outer", outer), ("code.inner", inner) })
        {
            if (!level.IsMds || level.Drives > level.Width || level.Helpers is not null)
                throw new ScenarioException(key, $"{level} cannot be one level of a two-level code.", "Write k+m, copies, or a RAID 1, 5 or 6 name.");
        }

        var data = (long)outer.Data * inner.Data;
        var parities = (long)outer.Width * inner.Width - data;
        return new Code($"{outer} over {inner}", data, parities, widest: Limits.TwoLevelWidth) { Levels = new(outer, inner, recovery) };
    }

    internal static Code TwoLevel(TwoLevels levels)
    {
        var code = TwoLevel(levels.Outer, levels.Inner, levels.Recovery);
        if (levels.SetSize < levels.Inner.Width)
        {
            throw new ScenarioException(
                "code.inner_spread",
                $"A spread of {levels.SetSize} is less than the {levels.Inner.Width} symbols of {levels.Inner}.",
                $"Give {levels.Inner.Width} or more, or leave it out.");
        }

        if (levels.IsChained && (levels.IsInnerDeclustered || levels.NetworkRepair is not null))
        {
            throw new ScenarioException(
                levels.IsInnerDeclustered ? "code.inner_spread" : "code.network_repair",
                "Chained recovery decodes fixed rows and columns, and repairs drive by drive.",
                "Leave this out, or use recovery: node.");
        }

        return code with { Levels = levels };
    }

    /// <summary>One group of a code that stands for several, such as a span of a RAID 60.</summary>
    internal Code Span => Groups == 1 ? this : Parse($"raid{(Data == 1 && Parity == 1 ? 1 : Parity + 4)}:{Width}");

    /// <summary>A dRAID or btrfs profile like this one on the same drives, with other stripes; null if there is none.</summary>
    internal Code? SpreadAlike(int data, int parity) => Vdev == Vdev.Draid
        ? parity is >= 1 and <= DraidMostParity && data + parity + DistributedSpares <= Drives ? Draid(parity, data, Drives, DistributedSpares) : null
        : parity is 2 or 3 && !(SetSize <= parity) ? Btrfs($"raid1c{parity + 1}", parity + 1, SetSize) : null;

    /// <summary>
    /// The local group of a stripe position, or -1 for a global parity. Each local group's data and parity come
    /// together, earlier groups one larger where k does not divide; global parities come last.
    /// </summary>
    internal int LocalGroupOf(int position)
    {
        for (var group = 0; group < LocalGroups; group++)
        {
            position -= LocalGroupWidth(group);
            if (position < 0)
                return group;
        }

        return -1;
    }

    /// <summary>A local group's data symbols and its parity.</summary>
    internal int LocalGroupWidth(int group) => Data / LocalGroups + (group < Data % LocalGroups ? 2 : 1);

    /// <summary>Whether a stripe missing these positions, in rising order, cannot be decoded.</summary>
    internal bool Loses(ReadOnlySpan<int> missing)
    {
        if (missing.Length < Distance || missing.Length > Parity)
            return missing.Length > Parity;
        if (Levels is { } levels)
            return levels.Loses(missing);

        // Maximally recoverable (Huang et al., Erasure Coding in Windows Azure Storage, 2012): each local parity
        // mends one symbol of its group, and the global parities mend any g of the rest.
        int unmended = 0, previous = -1;
        foreach (var position in missing)
        {
            var group = LocalGroupOf(position);
            if (group < 0 || group == previous)
                unmended++;
            previous = group;
        }

        return unmended > GlobalParities;
    }

    /// <summary>Symbols read to restore a stripe's only missing one, averaged over positions.</summary>
    internal double RepairReads => LocalGroups == 0
        ? RegeneratingReads ?? Levels?.Inner.Data ?? Data
        : (Enumerable.Range(0, LocalGroups).Sum(group => LocalGroupWidth(group) * (LocalGroupWidth(group) - 1.0)) + GlobalParities * Data) / Width;

    // At the minimum-storage point each of d helpers sends 1 / (d - k + 1) of its symbol.
    private double? RegeneratingReads => Helpers / (Helpers - Data + 1.0);

    /// <summary>Symbols read to restore some of those that a stripe misses, in one pass.</summary>
    internal double ReadsToRestore(int missing, int restored = 1) => Helpers <= Width - missing
        ? Math.Min(restored * RepairReads, Data)
        : missing == 1 ? RepairReads : Data;

    /// <summary>The code as a scenario spells it. <see cref="Parse(string)"/> reads it back as an equal code.</summary>
    public override string ToString() => Levels?.ToString() ?? name;
}
