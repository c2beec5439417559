using Perdure.Distributions;
using Perdure.Numerics;

namespace Perdure.Tests.Simulation;

/// <summary>Draws small systems that combine features at random, with failure rates set to make losses common.</summary>
internal sealed partial class MixedScenarios
{
    // Each costs as much as ten others, or more.
    private static readonly int[] SlowSeeds = [290, 461, 511, 549];

    private readonly RandomStream random;
    private readonly double rate;
    private readonly List<string> features = [];
    private readonly HashSet<string> offered = [];

    private MixedScenarios(int seed, double rate) => (random, this.rate) = (new RandomStream(seed), rate);

    /// <summary>The scenario of a seed with about this chance of a loss in its mission, and its features in words.</summary>
    /// <remarks>A few plain paths at each rate show the way, and the risk is taken to grow as a power of the rate.</remarks>
    public static (Scenario Scenario, string Features) Draw(int seed, double lossProbability, Duration? mission = null)
    {
        const double Near = 0.25, LeastSeen = 0.003, MostSeen = 0.99;
        var options = Run.Options(Engine.Plain, 0.01, Metrics.LossProbability, seed);
        var (rate, power) = (0.3, 3.0);
        (double Step, double Gap)? last = null;
        for (var attempt = 0; ; attempt++)
        {
            var (scenario, features) = At(seed, rate);
            scenario = scenario with { Mission = mission ?? scenario.Mission };
            var found = Run.Whole(scenario with { Threats = [] }, options, mostRounds: 1).LossProbability!.Value.Value;
            var gap = Math.Log(Math.Log(1 - lossProbability) / Math.Log(1 - Math.Clamp(found, LeastSeen, MostSeen)));
            if (Math.Abs(gap) < Near || attempt == 12)
                return (scenario, features);
            var isSeen = found is > LeastSeen and < MostSeen;
            if (isSeen && last is var (lastStep, lastGap))
                power = Math.Clamp((lastGap - gap) / lastStep, 0.7, 8);
            var step = Math.Clamp(gap / power, -2.5, 1.5) * (isSeen ? 1 : Math.Pow(0.9, attempt));
            last = isSeen ? (step, gap) : null;
            rate *= Math.Exp(step);
        }
    }

    /// <summary>The scenario of a seed in which drives fail so many times a year.</summary>
    public static (Scenario Scenario, string Features) At(int seed, double rate)
    {
        var drawn = new MixedScenarios(seed, rate);
        return (drawn.Build(), $"seed {seed}, rate {rate:G3}: {string.Join(", ", drawn.features)}");
    }

    /// <summary>The features that a seed's scenario has, and those that it might have had.</summary>
    public static (HashSet<string> Drawn, HashSet<string> Offered) Features(int seed)
    {
        var drawn = new MixedScenarios(seed, rate: 1);
        drawn.Build();
        return ([.. drawn.features], [.. drawn.features, .. drawn.offered]);
    }

    /// <summary>Few seeds that between them have every feature so many times: each adds the most that is still wanted.</summary>
    public static int[] Covering(int times)
    {
        var candidates = Enumerable.Range(200, 1000).Except(SlowSeeds).ToDictionary(seed => seed, seed => Features(seed).Drawn);
        var wanted = candidates.Values.SelectMany(drawn => drawn).Distinct().ToDictionary(feature => feature, _ => times);
        var seeds = new List<int>();
        while (candidates.Count > 0 && wanted.Values.Any(count => count > 0))
        {
            var (seed, drawn) = candidates.MaxBy(candidate => candidate.Value.Sum(feature => Math.Max(wanted[feature], 0)));
            foreach (var feature in drawn)
                wanted[feature]--;
            candidates.Remove(seed);
            seeds.Add(seed);
        }

        return [.. seeds];
    }

    private Scenario Build()
    {
        var isRebuilt = Chance(0.35, "bandwidth");
        var drive = new Drive(Life(1), isRebuilt ? Repair.Rebuild(new Bandwidth(Between(3e6, 2e7)), Chance(0.3, "replacement") ? Duration.FromHours(Between(10, 200)) : null) : Time(100))
        {
            Capacity = DataSize.FromTerabytes(4),
            Age = Chance(0.1, "aged") ? Duration.FromYears(0.3 / rate) : null,
            Prediction = Chance(0.08, "prediction") ? 0.4 : null,
            Coverage = Chance(0.08, "coverage") ? 0.999 : null,
            SectorErrors = Chance(0.25, "sector errors") ? new SectorErrors { BitErrorRate = Between(1e-15, 5e-14) / 8 } : null,
        };
        var scenario = Chance(0.15, "two levels") ? TwoLevel(drive) : OneLevel(drive);
        var isSpread = isRebuilt && scenario.Code?.Levels is null && (scenario.Code is null || scenario.Placement.Scheme != PlacementScheme.Clustered);
        var levels = new Dictionary<string, Part>();
        if (Chance(0.5, "node failures"))
            levels["node"] = new(Life(0.3), isRebuilt && Chance(0.6, "node rebuilds") ? null : Time(200));
        if (scenario.Code?.Levels is null && Chance(0.35, "rack failures"))
            levels["rack"] = new(Life(0.03), isRebuilt && Chance(0.5, "rack rebuilds") ? null : Time(400));
        scenario = scenario with
        {
            Levels = levels,
            Mission = Duration.FromYears(Pick(0.2, 1, 3)),
            Repair = new()
            {
                Discipline = isSpread ? null : Named(Pick(Discipline.Parallel, Discipline.Parallel, Discipline.Serial, Discipline.Restart)),
                DetectionDelay = Chance(0.3, "delay") ? Duration.FromHours(Between(2, 50)) : null,
                NodeBandwidth = isRebuilt && Chance(0.3, "node cap") ? new Bandwidth(2e7) : null,
            },
            Spares = Chance(0.15, "spares") ? new Spares(random.Below(4), Duration.FromHours(Between(100, 800))) { PerGroup = Chance(0.4, "per group") && levels.Count == 0 && scenario.Code is { Levels: null } } : null,
            Outages = Chance(0.12, "outages") ? [new Outage(Named(Pick("node", Outage.WholeSystem)), 6, new Exponential(80))] : [],
            Correlation = new()
            {
                Peers = Chance(0.12, "peers") ? new PeerHazard(3, Chance(0.5, "compounding")) : null,
                Batches = Chance(0.12, "batches") ? new BadBatches(0.15, 4, Pick<int?>(null, 6)) : null,
                Bursts = Chance(0.12, "bursts") ? new Bursts(rate, Between(0.06, 0.2)) : null,
            },
        };
        scenario = WithStripesAndSectors(scenario);
        if (scenario is { Spares.PerGroup: true, Correlation.Bursts: not null })
            scenario = scenario with { Spares = scenario.Spares with { PerGroup = false } };
        scenario = WithNewHardware(scenario);
        if (scenario.Spares is not { PerGroup: true })
            features.Remove("per group");
        scenario = WithDegradedStart(scenario);
        return WithWhatEnginesPassOn(WithOtherProtection(WithShocks(isSpread ? WithRebuildRules(scenario) : scenario), isSpread));
    }

    private Scenario WithWhatEnginesPassOn(Scenario scenario)
    {
        if (Chance(0.15, "quorum"))
            scenario = scenario with { Quorum = new(new WriteQuorum(QuorumBasis.Data)) };
        if (Chance(0.1, "threat"))
            scenario = scenario with { Threats = [new("fire", 0.03 * Duration.HoursPerYear / scenario.MissionHours)] };
        if (scenario is { Outages: [{ Level: "node" }], Repair.DetectionDelay: not null })
            features.Add("timeouts");
        return scenario;
    }

    private Scenario WithOtherProtection(Scenario scenario, bool isSpread)
    {
        if (scenario.Code is not { IsMds: true } code || scenario.Spares?.Scheme == SparingScheme.Parity)
            return scenario;
        if (isSpread && code is { Data: > 1, Parity: > 1 } && scenario.Repair.NodeBandwidth is null && Chance(0.5, "regenerating"))
            return scenario with { Code = Code.Parse($"msr:{code.Data},{code.Parity},{code.Data + Pick(1, code.Parity - 1)}") };
        if (scenario.Placement.Scheme != PlacementScheme.Clustered)
            return scenario;
        if (Chance(0.35, "unstriped"))
            return scenario with { Placement = scenario.Placement with { IsStriped = false } };
        if (scenario.Correlation.Peers is { Compounds: true } || !Chance(0.4, "several symbols on a drive"))
            return scenario;

        // The drives hold two symbols or three, and any two of them can be lost.
        return scenario with
        {
            Code = Code.Erasure(18, 7),
            Topology = new() { Racks = 5, Nodes = 10, Drives = 10 },
            Placement = new() { SymbolsPerDomain = 3 },
        };
    }

    private Scenario WithRebuildRules(Scenario scenario)
    {
        if (Chance(0.5, "fill"))
        {
            var fill = Pick(0.7, 0.85, 0.93);
            var limit = Chance(0.5, "fill limit") ? 0.95 : (double?)null;
            scenario = scenario.WithDrives(drive => drive with { Fill = fill }) with { Repair = scenario.Repair with { FillLimit = limit } };
        }

        if (Chance(0.3, "address order"))
            scenario = scenario with { Repair = scenario.Repair with { Order = RebuildOrder.Address } };
        if (scenario is { Code: not null, Spares: not null } && scenario.Placement is { Spread: null, PlacementGroups: null, Scheme: PlacementScheme.Declustered }
            && Chance(0.5, "distributed spares"))
        {
            scenario = scenario with { Spares = scenario.Spares with { Scheme = SparingScheme.Distributed } };
        }

        if (scenario.Code is not null && Chance(0.2, "rebuild within"))
            scenario = scenario with { Placement = scenario.Placement with { RebuildWithin = Pick("node", "rack") } };
        if (scenario.Pools is [var first, var second] && Chance(0.5, "priority"))
            scenario = scenario with { Pools = [first, second with { Priority = Pick(-1, 1) }] };
        return scenario;
    }

    private Scenario WithShocks(Scenario scenario)
    {
        if (scenario.Spares is { PerGroup: true } || !Chance(0.2, "shocks"))
            return scenario;
        List<Shock> shocks = [new("node", rate * Between(0.1, 1), [new(1, 0.2), new(2, 0.6), new(5, 0.2)])];
        if (Chance(0.5, "wide shocks"))
            shocks.Add(new(scenario.Code?.Levels is null ? "rack" : Shock.WholeSystem, rate * Between(0.05, 0.5), [new(2, 0.7), new(4, 0.3)]));
        return scenario with { Correlation = scenario.Correlation with { Shocks = shocks } };
    }

    private Scenario WithNewHardware(Scenario scenario)
    {
        if (scenario.Drive.Repair.Time is not null && Chance(0.2, "timed replacement"))
        {
            var wait = Duration.FromHours(Between(20, 200));
            scenario = scenario.WithDrives(drive => drive with { Repair = drive.Repair with { Replacement = wait } });
        }

        if (Chance(0.15, "replaced by"))
        {
            var types = new Dictionary<string, Drive>(scenario.DriveTypes) { ["new"] = scenario.Drive with { Failure = Life(Pick(0.3, 2)) } };
            scenario = (scenario with { DriveTypes = types }).WithDrives(drive => drive with { ReplacedBy = "new" });
        }

        var canMerge = scenario is { Code: { IsMds: true, Levels: null }, Placement.Scheme: PlacementScheme.Clustered };
        return canMerge && Chance(0.4, "parity sparing")
            ? scenario with { Spares = new Spares(1, Duration.FromHours(Between(300, 1500))) { Scheme = SparingScheme.Parity } }
            : scenario;
    }

    private Scenario WithDegradedStart(Scenario scenario)
    {
        if (scenario.Code is not { Levels: null, Distance: > 2 } || !Chance(0.25, "degraded"))
            return scenario;
        var failed = new FailedDrive(0, Pick(0, 0.4));
        if (scenario.Placement is { Domain: not "drive", SymbolsPerDomain: null } && Chance(0.4, "degraded node"))
            failed = failed with { Level = "node" };
        if (Chance(0.3, "time left"))
            failed = failed with { TimeLeft = Duration.FromHours(Between(50, 500)) };
        var holdsSpare = scenario.Spares is { Count: > 0 } && Chance(0.6, "spare in use");
        return scenario with { Degraded = holdsSpare ? [failed, new(9, Rebuilt: 1)] : [failed] };
    }

    // Symbols and sectors so large that a beaten code often meets no stripe, and bad sectors often meet each other.
    private Scenario WithStripesAndSectors(Scenario scenario)
    {
        if (scenario.Placement is { Scheme: PlacementScheme.Declustered, PlacementGroups: null } && Chance(0.5, "few stripes"))
            scenario = scenario with { Placement = scenario.Placement with { SymbolSize = DataSize.FromBytes(Between(2e10, 5e11)) } };
        var errors = scenario.Drive.SectorErrors;
        if (errors is null && Chance(0.12, "rot"))
            errors = new() { LatentPerYear = Math.Min(50 * rate, 200), SectorSize = DataSize.FromBytes(1e9), Scrub = new(Duration.FromHours(720)) };
        else if (Chance(0.08, "pending sectors"))
            errors = (errors ?? new()) with { Pending = 1 };
        return scenario.WithDrives(drive => drive with { SectorErrors = errors });
    }

    private Scenario TwoLevel(Drive drive)
    {
        var code = Named(Code.TwoLevel(Code.Parse(Pick("3+1", "2+2", "4+1")), Code.Parse(Pick("3+1", "2+2", "3+0")), Named(Pick(Recovery.Node, Recovery.Chained))));
        return new Scenario(code, drive) { Topology = new() { Nodes = code.Levels!.Outer.Width, Drives = code.Width * Pick(1, 2) } };
    }

    private Scenario OneLevel(Drive drive)
    {
        var (racks, nodesInRack, drivesInNode) = (Pick(9, 12), Pick(1, 2), Pick(2, 3));
        var topology = new Topology { Racks = racks, Nodes = racks * nodesInRack, Drives = racks * nodesInRack * drivesInNode };
        if (Chance(0.2, "uneven tree"))
        {
            Branch Racks(int count, int nodes, int drives, string? type) => new("rack") { Count = count, Children = [new("node") { Count = nodes, Children = [new("drive") { Count = drives, DriveType = type }] }] };
            topology = new() { Tree = [Racks(5, 2, 2, null), Racks(4, 1, 3, "other"), Racks(1, 3, 3, null)] };
        }

        var types = topology.Tree.Count > 0 ? new Dictionary<string, Drive> { ["other"] = drive with { Failure = Life(3), Capacity = DataSize.FromTerabytes(8) } } : [];
        if (Chance(0.12, "two pools"))
            return new Scenario(drive) { Topology = topology, DriveTypes = types, Pools = [Pool("a", PlacementScheme.Declustered), Pool("b", null)] };
        var only = Pool("", null);
        return new Scenario(only.Code, drive) { Topology = topology, DriveTypes = types, Placement = only.Placement };
    }

    private Pool Pool(string name, PlacementScheme? scheme)
    {
        var code = Named(Code.Parse(Pick("2x", "3x", "4+2", "3+3", "6+3", "5+1", "lrc:4,2,1", "lrc:4,2,2")));
        var placement = new Placement { Scheme = Named(scheme ?? Pick(PlacementScheme.Clustered, PlacementScheme.Declustered, PlacementScheme.Declustered, PlacementScheme.Copysets)), Domain = Named(Pick("drive", "node", "rack")) };
        if (placement.Domain == "rack" && code.Distance > 2 && Chance(0.4, "two to a rack"))
            placement = placement with { SymbolsPerDomain = 2, MaxSymbols = Chance(0.5, "one to a node") ? new Dictionary<string, int> { ["node"] = 1 } : [] };
        if (placement.Scheme == PlacementScheme.Declustered && Chance(0.5, "placement groups"))
            placement = placement with { PlacementGroups = Pick(8, 60) };
        else if (placement.Scheme == PlacementScheme.Declustered && Chance(0.3, "spread"))
            placement = placement with { Spread = code.Width + 3 };
        return new Pool(name, code) { Placement = placement.Scheme == PlacementScheme.Copysets ? placement with { ScatterWidth = Math.Min(2 * (code.Width - 1), 16) } : placement };
    }

    private Lifetime Life(double share)
    {
        var mean = Duration.HoursPerYear / (rate * share);
        Distribution law = random.Below(10) switch
        {
            < 5 => new Exponential(mean),
            5 or 6 => Weibull.FromMean(1.5, mean),
            7 => Weibull.FromMean(0.8, mean),
            8 => new Gamma(2, mean),
            _ => new Bathtub([(0, 3 / mean), (mean / 30, 0.7 / mean), (mean / 2, 2 / mean)]),
        };
        features.Add(law.GetType().Name + " life");
        return new Lifetime(law);
    }

    private Repair Time(double hours)
    {
        var law = Pick<Distribution>(new Fixed(hours), new Fixed(hours / 2), new Exponential(hours), new Lognormal(0.8, hours), new Uniform(hours / 4, hours), Weibull.FromMean(2, hours));
        features.Add(law.GetType().Name + " repair");
        return Repair.Timed(law);
    }

    private bool Chance(double chance, string feature)
    {
        offered.Add(feature);
        var holds = random.Uniform() < chance;
        if (holds)
            features.Add(feature);
        return holds;
    }

    private T Named<T>(T value)
        where T : notnull
    {
        features.Add(value.ToString()!);
        return value;
    }

    private T Pick<T>(params T[] options) => options[random.Below(options.Length)];

    private double Between(double low, double high) => low * Math.Pow(high / low, random.Uniform());
}
