namespace Perdure.Structure;

/// <summary>
/// A scenario as the engines see it: load, scrubbing, intra-disk parity and sparing have become plain rates, times and placements.
/// </summary>
/// <param name="Written">The scenario as its user wrote it. Constructing from it alone applies none of its effects.</param>
internal sealed record LoweredScenario(Scenario Written)
{
    public LoweredDrive Drive { get; init; } = new(Written.Drive);

    public IReadOnlyDictionary<string, LoweredDrive> DriveTypes { get; init; } =
        Written.DriveTypes.ToDictionary(type => type.Key, type => new LoweredDrive(type.Value));

    public IReadOnlyDictionary<string, Part> Levels { get; init; } = Written.Levels;

    public Topology Topology { get; init; } = Written.Topology;

    public Placement Placement { get; init; } = Written.Placement.For(Written.Code);

    public Spares? Spares { get; init; } = Written.Spares;

    /// <summary>The idle drives that the spares add to the topology's.</summary>
    public long SpareDrives { get; init; }

    public Code? Code { get; init; } = Written.Code;

    public IReadOnlyList<GroupSet> Groups { get; init; } = Written.Groups;

    public IReadOnlyList<Pool> Pools { get; } =
        [.. Written.Pools.Select(pool => pool with { Placement = pool.Placement.For(pool.Code) })];

    public RepairPolicy Repair { get; init; } = Written.Repair;

    public IReadOnlyList<FailedDrive> Degraded => Written.Degraded;

    public Correlation Correlation { get; init; } = Written.Correlation;

    /// <summary>Those that hold up repairs. Under a threshold they only add to the traffic.</summary>
    public IReadOnlyList<Outage> Outages => Repair.Threshold is null ? Written.Outages : [];

    public bool HasOutages => Repair.Threshold is null && Written.HasOutages;

    public Workload? Workload => Written.Workload;

    public double MissionHours => Written.MissionHours;

    public IEnumerable<LoweredDrive> AllDrives => DriveTypes.Values.Prepend(Drive);

    /// <summary>Changes every type of drive, given with its key.</summary>
    public LoweredScenario WithDrives(Func<LoweredDrive, string, LoweredDrive> change) => this with
    {
        Drive = change(Drive, Validation.Keys.Drive(null)),
        DriveTypes = DriveTypes.ToDictionary(type => type.Key, type => change(type.Value, Validation.Keys.Drive(type.Key))),
    };
}
