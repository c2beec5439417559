namespace Perdure.Structure;

/// <summary>A valid scenario made concrete: which drives hold which stripes, and how every component behaves.</summary>
/// <param name="Scenario">What it was built from.</param>
/// <param name="Hardware">The components.</param>
/// <param name="Families">The stripes.</param>
/// <param name="Behaviours">The behaviours.</param>
/// <param name="BehaviourOf">Each component's index in <paramref name="Behaviours"/>, or -1 for a part that cannot go down.</param>
internal sealed record SystemModel(
    LoweredScenario Scenario,
    Hardware Hardware,
    IReadOnlyList<StripeFamily> Families,
    IReadOnlyList<ComponentBehaviour> Behaviours,
    int[] BehaviourOf)
{
    /// <summary>What the engines must honour.</summary>
    public Features Features { get; } = FeatureTable.InUse(Scenario, Behaviours, Families, Scenario.Degraded.Count > 0);

    /// <summary>All of its data, even where <see cref="Families"/> has been cut down to those that count.</summary>
    public required PlacedData Placed { get; init; }

    /// <summary>What has failed before the start, in the <see cref="StartingOrder"/>.</summary>
    public IReadOnlyList<GivenFailure> Start { get; init; } = [];

    /// <summary>The drives whose data is exposed at the start, alone or with a larger part.</summary>
    public IEnumerable<int> DrivesDown =>
        Start.Where(failure => failure.Progress.IsDown).SelectMany(failure => Tree.DrivesIn(failure.Component));

    public PoolTies Ties { get; } = new(Scenario.Pools);

    public PartTree Tree => Hardware.Tree;

    /// <summary>Of a component that can go down.</summary>
    public ComponentBehaviour Behaviour(int component) => Behaviours[BehaviourOf[component]];

    public Placement PlacementOf(StripeFamily family) =>
        Scenario.Pools.Count > 0 ? Scenario.Pools[family.Pool].Placement : Scenario.Placement;

    public string PlacementKey(StripeFamily family) => Scenario.Code is null ? $"pools.{family.Pool}.placement" : "placement";

    /// <summary>The bytes of one symbol of one stripe; 0 without a capacity, where stripes are endlessly many.</summary>
    public double SymbolBytes(StripeFamily family) =>
        HasCapacity ? PlacementOf(family).SymbolSize?.Bytes ?? Placement.DefaultSymbolBytes : 0;

    /// <summary>How many stripes a set holds; infinite without a capacity.</summary>
    public double StripesIn(StripeFamily family, int set) => Math.Max(family.Sizes[set] / SymbolBytes(family), 1);

    /// <summary>Stored user bytes; in drives if no capacity is given.</summary>
    public double UserData => Families.Sum(family => family.UserData);

    public bool HasCapacity => Hardware.Drive(0).Capacity is not null;

    /// <summary>The level that bursts strike, or -1.</summary>
    public int BurstLevel => LevelChecks.BurstLevel(Scenario, Hardware);

    public bool PoolsShareDrives => Scenario.Pools.Count > 1
        && StripeFamily.DrivesOf(Families).Length < Families.Sum(family => StripeFamily.DrivesOf(family).Length);

    public bool HasPendingSectors => Behaviours.Any(kind => kind.Unreadable is { Pending: > 0 });

    public bool IsNeverRepaired => Behaviours.All(kind => kind.IsNeverRepaired);

    /// <summary>By drive: whether it is one of <see cref="DrivesDown"/>.</summary>
    public bool[] DownAtStart()
    {
        var isDown = new bool[Hardware.Drives];
        foreach (var drive in DrivesDown)
            isDown[drive] = true;
        return isDown;
    }

    /// <summary>The stored user bytes of <see cref="PoolsLostWith"/>; null if there are none.</summary>
    public double? DataLostWhole(int pool) => PoolsLostWith(pool) is [_, ..] lost ? lost.Sum(each => each.Data) : null;

    /// <summary>
    /// The pools that are lost whole when failures beat this one's code, with their stored user bytes: those of that kind
    /// that need it, and itself. Empty if only its stripes are lost.
    /// </summary>
    public (int Number, double Data)[] PoolsLostWith(int pool)
    {
        var tied = Families.Where(family => Ties.Needs(family.Pool, pool)).GroupBy(family => family.Pool).ToList();
        return tied.Exists(IsLostWhole)
            ? [.. tied
                .Where(each => each.Key == pool || IsLostWhole(each))
                .Select(each => (each.Key, each.Sum(family => family.UserData)))]
            : [];

        bool IsLostWhole(IGrouping<int, StripeFamily> families) =>
            ((Scenario.Pools.Count > 0 ? Scenario.Pools[families.Key].Loss : null) ?? Scenario.Written.Loss) is { } extent
                ? extent == LossExtent.Pool
                : families.Any(family => family.Code.Vdev is Vdev.Raidz or Vdev.Draid);
    }

    /// <exception cref="ScenarioException">Its keys do not fit its hardware.</exception>
    public static SystemModel Of(LoweredScenario scenario, long seed, Notes notes)
    {
        var bare = HardwareBuilder.Build(scenario, notes);
        var placed = PlacedData.Of(PlacementPlan.Of(scenario, seed), bare);
        var hardware = placed.On(bare.Types);
        var families = placed.Families;
        DriveChecks.Check(scenario, hardware, families, notes);
        LevelChecks.CheckNames(scenario, hardware);
        Successor.Check(scenario, notes);
        var failed = DegradedStart.Locate(scenario, hardware);
        var builder = new BehaviourBuilder(scenario, hardware, families, notes);
        var (behaviours, behaviourOf) = builder.Build(failed);
        LevelChecks.CheckPolicy(scenario.Repair, hardware, behaviours);
        var model = new SystemModel(scenario, hardware, families, behaviours, behaviourOf)
        {
            Placed = placed,
            Start = builder.WithWaits(DegradedStart.Failures(scenario, hardware, failed, behaviours, behaviourOf)),
        };
        DegradedStart.Check(model, failed);
        Combinations.Check(model);
        LazyLayout.Check(model);
        return model with { Start = StartingOrder.Of(model) };
    }
}
