namespace Perdure;

/// <summary>A storage system and the time for which it must keep its data.</summary>
/// <remarks>
/// This type exposes the settings of an array or an even cluster. A scenario from a file may have others. They count in its
/// equality, <see cref="ToString"/> shows them, and <c>with</c> keeps them.
/// </remarks>
public sealed record Scenario
{
    /// <summary>One group of these drives under this code, for a year.</summary>
    public Scenario(Code code, Drive drive)
        : this(Arguments.NotNull(drive)) => Code = Arguments.NotNull(code);

    /// <summary>For a system described by <see cref="Groups"/> or <see cref="Pools"/>.</summary>
    internal Scenario(Drive drive) => Drive = drive;

    /// <summary>For a reader that fills in the drive.</summary>
    internal Scenario()
    {
    }

    /// <summary>A title for reports.</summary>
    public string? Name { get; init; }

    /// <summary>The time over which the loss probability is taken. One year if null.</summary>
    public Duration? Mission { get; init; }

    /// <summary>The code of every stripe; null in a system whose groups or pools each have their own.</summary>
    public Code? Code { get; init; }

    /// <summary>The drives.</summary>
    /// <remarks>The further types of drive that a file names follow a change, in every setting that they shared with this one.</remarks>
    public Drive Drive
    {
        get;
        init
        {
            var before = field;
            field = Arguments.NotNull(value);
            if (before is not null && DriveTypes.Count > 0)
                DriveTypes = DriveTypes.ToDictionary(type => type.Key, type => type.Value.Following(before, value));
        }
    } = null!;

    /// <summary>The total number of drives, which is that of <see cref="Topology"/>. One group if null.</summary>
    public int? Drives
    {
        get => Topology.Drives;
        init => Topology = Topology with { Drives = value };
    }

    /// <summary>The hardware. By default one group of drives, in no nodes or racks.</summary>
    public Topology Topology { get; init => field = Arguments.NotNull(value); } = new();

    /// <summary>Where the stripes of <see cref="Code"/> lie. By default in disjoint groups, with the drive as the failure domain.</summary>
    public Placement Placement { get; init => field = Arguments.NotNull(value); } = new();

    /// <summary>How the nodes of the <see cref="Topology"/> fail and are repaired. They never fail if null.</summary>
    public Part? Node
    {
        get => Levels.GetValueOrDefault(Topology.NodeLevel);
        init => Levels = LevelsWith(Topology.NodeLevel, value);
    }

    /// <summary>How the racks of the <see cref="Topology"/> fail and are repaired. They never fail if null.</summary>
    public Part? Rack
    {
        get => Levels.GetValueOrDefault(Topology.RackLevel);
        init => Levels = LevelsWith(Topology.RackLevel, value);
    }

    /// <summary>The size of the records of raidz and dRAID. 128 KiB by default.</summary>
    internal DataSize? RecordSize { get; init; }

    /// <summary>In place of a code and topology: groups of different codes, their drives numbered from 0 in order.</summary>
    internal IReadOnlyList<GroupSet> Groups { get; init => field = ValueList.Of(value); } = [];

    /// <summary>In place of a code and placement: several pools on the topology.</summary>
    internal IReadOnlyList<Pool> Pools { get; init => field = ValueList.Of(value); } = [];

    /// <summary>By default the whole pool where it has a raidz or dRAID code, and otherwise the stripes.</summary>
    internal LossExtent? Loss { get; init; }

    /// <summary>Of every code whose pool has none of its own.</summary>
    internal Quorum? Quorum { get; init; }

    /// <summary>Further types of drive, by name.</summary>
    internal IReadOnlyDictionary<string, Drive> DriveTypes { get; init => field = ValueMap.Of(value); } = ValueMap.Empty<Drive>();

    /// <summary>How the parts of each level above the drive fail, by level. A level not listed never fails.</summary>
    internal IReadOnlyDictionary<string, Part> Levels { get; init => field = ValueMap.Of(value); } = ValueMap.Empty<Part>();

    internal RepairPolicy Repair { get; init; } = new();

    /// <summary>The drives and larger parts that are already failed at the start.</summary>
    internal IReadOnlyList<FailedDrive> Degraded { get; init => field = ValueList.Of(value); } = [];

    /// <summary>Without a limit by default.</summary>
    internal Spares? Spares { get; init; }

    internal Correlation Correlation { get; init; } = new();

    internal IReadOnlyList<Outage> Outages { get; init => field = ValueList.Of(value); } = [];

    internal Workload? Workload { get; init; }

    /// <summary>The price of one part, by level or by type of drive, in any one currency.</summary>
    internal IReadOnlyDictionary<string, double> Prices { get; init => field = ValueMap.Of(value); } = ValueMap.Empty<double>();

    /// <summary>
    /// In place of the keys of one system: whole systems that hold the same data, the first of which takes the writes.
    /// <see cref="Drive"/> is then that of the first.
    /// </summary>
    internal IReadOnlyList<Scenario> Copies { get; init => field = ValueList.Of(value); } = [];

    /// <summary>For one of <see cref="Copies"/>: the time from its loss until it is whole again. Infinite for never.</summary>
    internal Duration? Restore { get; init; }

    /// <summary>For one of <see cref="Copies"/>: how far it is behind the first.</summary>
    internal Duration? Lag { get; init; }

    /// <summary>For one of <see cref="Copies"/>: whether its sector errors were taken out, to be counted against the others.</summary>
    internal bool HasErrorsApart { get; init; }

    internal IReadOnlyList<Threat> Threats { get; init => field = ValueList.Of(value); } = [];

    /// <summary>Risks of the real system that the scenario leaves out, as sentences. With any, no target is met.</summary>
    internal IReadOnlyList<string> Caveats { get; init => field = ValueList.Of(value); } = [];

    internal bool HasThreats => Threats.Any(threat => threat.PerYear > 0);

    internal double RestoreHours => Restore?.Hours ?? double.PositiveInfinity;

    /// <summary>Whether some data is exposed at the start. A drive that is wholly rebuilt only holds a spare.</summary>
    internal bool IsDegraded => Degraded.Any(failed => failed.IsDown);

    /// <summary>The key for which the levels of a two-level code must be solved apart; null if there is none.</summary>
    internal string? SplitKey => Code?.Levels switch
    {
        null => null,
        { IsInnerDeclustered: true } => "code.inner_spread",
        { IsRepairedWhole: false } => "code.network_repair",
        _ => Placement.For(Code).EffectiveScheme == PlacementScheme.Clustered ? null : "placement.scheme",
    };

    internal bool HasOutages => Outages.Any(outage => outage.PerYear > 0);

    internal double MissionHours => Mission?.Hours ?? Duration.HoursPerYear;

    /// <summary>The code of the system, or those of its groups, pools or copies.</summary>
    internal IEnumerable<Code> Codes => Code is { } code
        ? [code]
        : Groups.Select(set => set.Code).Concat(Pools.Select(pool => pool.Code)).Concat(Copies.SelectMany(copy => copy.Codes));

    internal IEnumerable<Drive> AllDrives => DriveTypes.Values.Prepend(Drive);

    /// <summary>Every setting that is given, those that only a scenario file can give included.</summary>
    public override string ToString() =>
        Printed.Of(this, nameof(Drives), nameof(Node), nameof(Rack), Copies.Count > 0 ? nameof(Drive) : "");

    /// <summary>The levels with one set, or with null removed.</summary>
    internal Dictionary<string, Part> LevelsWith(string level, Part? part)
    {
        var levels = Levels.ToDictionary();
        if (part is null)
            levels.Remove(level);
        else
            levels[level] = part;
        return levels;
    }

    /// <exception cref="ScenarioException">There is no such pool.</exception>
    internal Pool PoolNamed(string name)
    {
        if (Copies.Count > 0)
            throw new ScenarioException("copies", "--pool is for one system, and this scenario has copies.", "Leave it out: the result lists every copy.");
        if (Pools.Count == 0)
            throw new ScenarioException("", "The scenario has no pools.", "Leave --pool out.");
        return Pools.FirstOrDefault(pool => pool.Name == name)
            ?? throw new ScenarioException("pools", $"There is no pool '{name}'.", Spelling.Suggest(name, [.. Pools.Select(pool => pool.Name)]));
    }

    /// <summary>The place of the pool of this name among several; null where that is the whole system.</summary>
    internal int? PoolNumber(string? name) =>
        name is null || Pools.Count < 2 ? null : Pools.Index().First(pool => pool.Item.Name == name).Index;

    /// <summary>That of a pool, or of the whole system if it has no pools.</summary>
    internal WriteQuorum? WriteQuorumOf(int pool) => (Pools.Count > 0 ? Pools[pool].Quorum?.Write : null) ?? Quorum?.Write;

    /// <summary>Changes every type of drive.</summary>
    internal Scenario WithDrives(Func<Drive, Drive> change) => this with
    {
        Drive = change(Drive),
        DriveTypes = DriveTypes.ToDictionary(type => type.Key, type => change(type.Value)),
    };
}
