using Perdure.Structure;

namespace Perdure.Engines.Simulation.Process.Exposure;

/// <summary>
/// Drives over which stripes are spread and rebuilt: a declustered set, or one family's drives in one scope.
/// </summary>
internal sealed class Region
{
    private readonly Dictionary<int, Holding> parts = [];
    private readonly SystemModel model;
    private readonly PartTree tree;
    private readonly Unit? unit;

    public Region(Unit unit, StripeFamily family, int[] drives)
        : this(unit.Model, unit, family, drives) => Scope = unit.Scope[drives[0]];

    /// <summary>One that is numbered as in the whole system, and counts the bytes of all pools. Its drives may hold none.</summary>
    public Region(SystemModel model, StripeFamily family, int[] drives)
        : this(model, unit: null, family, drives)
    {
    }

    private Region(SystemModel model, Unit? unit, StripeFamily family, int[] drives)
    {
        this.model = model;
        this.unit = unit;
        tree = unit?.Tree ?? model.Tree;
        Family = family;
        Drives = drives;
        foreach (var drive in drives)
        {
            var holding = OfDrive(drive);
            All += holding;
            for (var part = tree.Parent[drive]; part >= 0; part = tree.Parent[part])
                parts[part] = parts.GetValueOrDefault(part) + (holding with { Rank = 0 });
        }

        var rank = RankParts();
        All = All with { Rank = rank };
        CapRanksFromAbove();
        if (unit is not null && family.IsDeclustered)
            Full = FullDomains.Of(tree, family, drives);
    }

    public StripeFamily Family { get; }

    /// <summary>In rising order.</summary>
    public int[] Drives { get; }

    public Holding All { get; }

    /// <summary>Of a declustered set that has any.</summary>
    public FullDomains? Full { get; }

    /// <summary>In its unit.</summary>
    public int Scope { get; }

    /// <summary>Those that hold any of its drives.</summary>
    public IEnumerable<int> Parts => parts.Keys;

    /// <summary>What a component holds of the region; nothing if it lies outside.</summary>
    public Holding Of(int component)
    {
        if (component >= tree.Drives)
            return parts.GetValueOrDefault(component);
        var isInside = Drives.Length == tree.Drives || Array.BinarySearch(Drives, component) >= 0;
        return isInside ? OfDrive(component) : default;
    }

    /// <inheritdoc cref="StripeFamily.DomainOf"/>
    public int DomainOf(int component) => Family.DomainOf(tree, component);

    // A part's rank is the sum of its children's, up to its own cap. Returns the rank of the whole region.
    private int RankParts()
    {
        var whole = 0;
        foreach (var drive in Drives)
            PassUp(drive, rank: 1);

        // Children are numbered after their parents, so each part's sum is complete before it is capped.
        foreach (var part in parts.Keys.OrderDescending().ToArray())
        {
            CapRank(part, tree.Level(part));
            PassUp(part, parts[part].Rank);
        }

        return whole;

        void PassUp(int component, int rank)
        {
            if (tree.Parent[component] is >= 0 and var parent)
                parts[parent] = parts[parent] with { Rank = parts[parent].Rank + rank };
            else
                whole += rank;
        }
    }

    // Nor can a part hold more than any part around it may.
    private void CapRanksFromAbove()
    {
        foreach (var part in parts.Keys.ToArray())
        {
            for (var above = tree.Parent[part]; above >= 0; above = tree.Parent[above])
                CapRank(part, tree.Level(above));
        }
    }

    private void CapRank(int part, int level) =>
        parts[part] = parts[part] with { Rank = Math.Min(parts[part].Rank, Family.Caps[level]) };

    private Holding OfDrive(int drive)
    {
        var number = unit?.InSystem(drive) ?? drive;
        if (model.BehaviourOf[number] < 0)
            return OfIdle(model.Hardware.Drive(number));
        var behaviour = model.Behaviours[model.BehaviourOf[number]];
        var freeBytes = double.IsFinite(behaviour.FreeBytes) ? behaviour.FreeBytes : 0;
        var load = unit is not null && Family.IsDeclustered ? Family.Loads[drive] : behaviour.Load;
        return new(Drives: 1, Rank: 1, load, behaviour.Bandwidth, behaviour.SharedBandwidth, freeBytes);
    }

    private Holding OfIdle(LoweredDrive drive)
    {
        var bandwidth = drive.Repair.Bandwidth?.BytesPerHour ?? 0;
        var freeBytes = FreeSpace.IsReserved(model.Scenario, drive) ? 0 : FreeSpace.WhenEmpty(model.Scenario, drive);
        return new(Drives: 1, Rank: 1, Load: 0, bandwidth, bandwidth, freeBytes);
    }
}
