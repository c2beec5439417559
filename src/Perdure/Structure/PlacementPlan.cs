namespace Perdure.Structure;

/// <summary>All that a scenario says of where its data lies, apart from its hardware. Placing reads nothing else.</summary>
internal sealed class PlacementPlan(LoweredScenario scenario, long seed)
{
    public IReadOnlyList<GroupSet> Groups { get; } = scenario.Groups;

    /// <summary>A system of one code has one pool, without a name. Empty if there are <see cref="Groups"/>.</summary>
    public IReadOnlyList<Pool> Pools { get; } =
        scenario.Code is { } code ? [new Pool("", code) { Placement = scenario.Placement }] : scenario.Pools;

    public bool HasOneCode { get; } = scenario.Code is not null;

    public DataSize? RecordSize { get; } = scenario.Written.RecordSize;

    public long Seed => seed;

    /// <summary>Whether the two put the same data in the same places, on the same hardware.</summary>
    public bool IsLike(PlacementPlan other) =>
        Seed == other.Seed && HasOneCode == other.HasOneCode && RecordSize == other.RecordSize
        && Groups.SequenceEqual(other.Groups)
        && Pools.Count == other.Pools.Count && Pools.Zip(other.Pools, AreAlike).All(areAlike => areAlike);

    // The lists are compared by what they hold, and then made the same, so that the records compare all the rest.
    private static bool AreAlike(Pool one, Pool other) =>
        one.DriveTypes.SequenceEqual(other.DriveTypes) && AreAlike(one.Placement, other.Placement)
        && one with { DriveTypes = other.DriveTypes, Needs = other.Needs, Placement = other.Placement } == other;

    private static bool AreAlike(Placement one, Placement other) =>
        one with { MaxSymbols = other.MaxSymbols, Groups = other.Groups } == other
        && one.MaxSymbols.SequenceEqual(other.MaxSymbols)
        && one.Groups.Count == other.Groups.Count
        && one.Groups.Zip(other.Groups).All(pair => pair.First.AsSpan().SequenceEqual(pair.Second));
}
