using Perdure.Structure;

namespace Perdure.Engines.Simulation.Process.Exposure;

/// <summary>A unit's sets of stripes in one numbering, and the sets on each component. Threads share it.</summary>
/// <remarks>The groups, which are as wide as their code, come first, and then the declustered sets.</remarks>
internal sealed class StripeIndex
{
    // Under these the stripes of one pool do nothing to another's, so pools that are not watched can be left out.
    // Rebuilds that share bandwidth and peers that raise the hazard are not among them.
    private const Features SupportedWithoutOtherPools =
        Features.Ageing | Features.PartFailures | Features.UncoveredFaults | Features.PredictedFaults
        | Features.Unstriped | Features.SharedDrives | Features.RegeneratingCodes | Features.WriteQuorum
        | Features.SectorErrors | Features.BadBatches | Features.Bursts | Features.DegradedStart
        | Features.LocalGroups | Features.TwoLevels | Features.SpreadPlacement | Features.SeveralPools
        | Features.NoRepair | Features.SerialRepair | Features.RestartedRepair | Features.DetectionDelay
        | Features.ReplacementWait | Features.UnlikeReplacements
        | Features.NetworkCaps | Features.SpareShortage | Features.Outages | Features.Shocks;

    private readonly short[] familyOf;
    private readonly double[] sizes;
    private readonly int[] regionOfGroup = [];

    public StripeIndex(Unit unit)
    {
        Unit = unit;
        IsRebuilt = unit.Features.Has(Features.SharedBandwidth);
        var pairs = GroupPairs.Of(unit);
        HasPairs = pairs is not null;
        Families = NumberFamilies(unit, pairs);
        foreach (var stripes in Families.SkipLast(HasPairs ? 1 : 0))
        {
            Rot += OfUserData(stripes.Errors?.PerHour, stripes);
            RottenAtStart += OfUserData(stripes.Errors?.AtStart, stripes);
        }

        SetCount = Families.Sum(stripes => stripes.Family.Count);
        GroupCount = Families.Where(stripes => !stripes.Family.IsDeclustered).Sum(stripes => stripes.Family.Count);
        sizes = Families is [var only] ? only.Family.Sizes : [.. Families.SelectMany(stripes => stripes.Family.Sizes)];
        familyOf = new short[SetCount];
        foreach (var (number, stripes) in Families.Index())
            familyOf.AsSpan(stripes.FirstSet, stripes.Family.Count).Fill((short)number);
        GroupsOn = new Adjacency(unit.Tree.Drives, 0, GroupCount, Drives);
        DeclusteredOn = new Adjacency(unit.Tree.Count, GroupCount, SetCount, set => WithPartsAround(Drives(set)));

        var regions = Enumerable.Range(GroupCount, SetCount - GroupCount)
            .Select(set => new Region(unit, Of(set).Family, Drives(set).ToArray()))
            .ToList();
        if (IsRebuilt)
            regionOfGroup = AddRegionsOfGroups(regions);
        Regions = [.. regions];
        Spaces = IsRebuilt ? RebuildSpace.Of(unit, Regions) : [];
    }

    public Unit Unit { get; private set; }

    /// <summary>Whether some repairs share bandwidth.</summary>
    public bool IsRebuilt { get; }

    /// <summary>Whether the last family is the pairs of groups that parity sparing can merge.</summary>
    public bool HasPairs { get; }

    public Stripes[] Families { get; }

    /// <summary>The losses in an hour to bad sectors alone. Here and in the next, bytes are fractions of the user data.</summary>
    public BadSectors Rot { get; }

    /// <summary>Those that stand at the start.</summary>
    public BadSectors RottenAtStart { get; }

    public int GroupCount { get; }

    public int SetCount { get; }

    /// <summary>The declustered sets, then the regions that groups are rebuilt in.</summary>
    public Region[] Regions { get; }

    /// <summary>By region, if <see cref="IsRebuilt"/>: the drives that its symbols may be rebuilt onto.</summary>
    public RebuildSpace[] Spaces { get; }

    /// <summary>By drive: its groups.</summary>
    public Adjacency GroupsOn { get; }

    /// <summary>By component: the declustered sets that have a drive in it.</summary>
    public Adjacency DeclusteredOn { get; }

    public bool IsGroup(int set) => set < GroupCount;

    public Stripes Of(int set) => Families[familyOf[set]];

    public ReadOnlySpan<int> Drives(int set) => Of(set).Family[set - Of(set).FirstSet];

    /// <summary>The bytes of one symbol of all its stripes.</summary>
    public double Size(int set) => sizes[set];

    /// <summary>A group has one only if <see cref="IsRebuilt"/>.</summary>
    public Region RegionOfSet(int set) => Regions[RegionNumberOf(set)];

    public int RegionNumberOf(int set) => IsGroup(set) ? regionOfGroup[set] : set - GroupCount;

    /// <summary>The same stripes, in a unit that differs only in how its components fail.</summary>
    public StripeIndex For(Unit unit)
    {
        var index = (StripeIndex)MemberwiseClone();
        index.Unit = unit;
        return index;
    }

    private static BadSectors OfUserData(BadSectors? found, Stripes stripes) =>
        found is var (count, bytes) ? new(count, bytes * stripes.ErrorDataShare) : default;

    private static Stripes[] NumberFamilies(Unit unit, StripeFamily? pairs)
    {
        var watchedData = unit.Model.Families.Where(unit.Watches).Sum(family => family.UserData);
        var needsAllPools = !unit.Features.AreWithin(SupportedWithoutOtherPools);
        var needed = unit.Families.Where(family => needsAllPools || unit.Watches(family));
        if (pairs is not null)
            needed = needed.Append(pairs);
        var families = new List<Stripes>();
        var firstSet = 0;
        foreach (var family in needed.OrderBy(family => family.IsDeclustered))
        {
            families.Add(new Stripes(unit, family, firstSet, watchedData));
            firstSet += family.Count;
        }

        return [.. families];
    }

    private int[] WithPartsAround(ReadOnlySpan<int> drives)
    {
        var parts = new HashSet<int>();
        foreach (var drive in drives)
        {
            for (var part = Unit.Tree.Parent[drive]; part >= 0 && !parts.Contains(part); part = Unit.Tree.Parent[part])
                parts.Add(part);
        }

        return [.. drives, .. parts];
    }

    // A family's groups are rebuilt among its drives in their scope. Returns the number of each group's region.
    private int[] AddRegionsOfGroups(List<Region> regions)
    {
        var regionOf = new int[GroupCount];
        foreach (var stripes in Families.Where(stripes => !stripes.Family.IsDeclustered))
        {
            var regionOfScope = new Dictionary<int, int>();
            foreach (var scope in stripes.UsedDrives.GroupBy(drive => Unit.Scope[drive]))
            {
                regionOfScope[scope.Key] = regions.Count;
                regions.Add(new Region(Unit, stripes.Family, [.. scope]));
            }

            for (var set = stripes.FirstSet; set < stripes.FirstSet + stripes.Family.Count; set++)
                regionOf[set] = regionOfScope[Unit.Scope[Drives(set)[0]]];
        }

        return regionOf;
    }
}
