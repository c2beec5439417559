namespace Perdure.Structure;

/// <summary>All that a scenario says of where its data lies, apart from its hardware. Placing reads nothing else.</summary>
/// <param name="Groups">Those of a system whose groups differ.</param>
/// <param name="Pools">Empty if there are groups. A system of one code has one pool, without a name.</param>
/// <param name="HasOneCode">Whether it is such a system.</param>
/// <param name="RecordSize">As written.</param>
/// <param name="Seed">Of the random placements.</param>
internal sealed record PlacementPlan(
    IReadOnlyList<GroupSet> Groups,
    IReadOnlyList<Pool> Pools,
    bool HasOneCode,
    DataSize? RecordSize,
    long Seed)
{
    /// <summary>Two such plans are equal if their lists hold the same.</summary>
    public static PlacementPlan Of(LoweredScenario scenario, long seed)
    {
        var pools = scenario.Code is { } code ? [new Pool("", code) { Placement = scenario.Placement }] : scenario.Pools;
        return new(
            ValueList.Of(scenario.Groups),
            ValueList.Of(pools),
            scenario.Code is not null,
            scenario.Written.RecordSize,
            seed);
    }
}
