namespace Perdure.Tests.Simulation;

/// <summary>The draws for a repair threshold, which combines with only some of the features.</summary>
internal sealed partial class MixedScenarios
{
    /// <summary>A system whose symbols are lost at a constant rate, as the sampler of cycles needs. Losses are common.</summary>
    public static (Scenario Scenario, string Features) Lazy(int seed)
    {
        var drawn = new MixedScenarios(seed, rate: 2);
        return (drawn.BuildLazy(), $"seed {seed}: {string.Join(", ", drawn.features)}");
    }

    /// <summary>Groups whose drives age or differ, or have bad sectors. Losses are common.</summary>
    public static (Scenario Scenario, string Features) LazyAndAgeing(int seed)
    {
        var drawn = new MixedScenarios(seed, rate: 2);
        return (drawn.BuildAgeing(), $"seed {seed}: {string.Join(", ", drawn.features)}");
    }

    /// <summary>Groups with one parity under the features that the general simulator combines with a threshold.</summary>
    public static (Scenario Scenario, string Features) OneParity(int seed)
    {
        var drawn = new MixedScenarios(seed, rate: 0.5);
        return (drawn.BuildOneParity(), $"seed {seed}: {string.Join(", ", drawn.features)}");
    }

    private Scenario BuildLazy()
    {
        var code = Named(Code.Parse(Pick("3x", "4+2", "3+3", "6+3")));
        var isSpread = Chance(0.35, "spread");
        var repair = !isSpread && Chance(0.2, "bandwidth") ? Repair.Rebuild(new Bandwidth(2e6)) : Time(600);
        if (!isSpread && Chance(0.3, "replacement"))
            repair = repair with { Replacement = Duration.FromHours(Between(50, 300)) };
        var drive = new Drive(Lifetime.FromAfr(rate), repair)
        {
            Capacity = DataSize.FromTerabytes(4),
            Prediction = Chance(0.3, "prediction") ? 0.3 : null,
        };
        var scenario = new Scenario(code, drive)
        {
            Mission = Duration.FromYears(Pick(1, 3)),
            Topology = new() { Nodes = 2 * code.Width, Drives = 4 * code.Width },
            Repair = new()
            {
                Threshold = code.Data + random.Below(code.Parity),
                DetectionDelay = Chance(0.4, "delay") ? Duration.FromHours(Between(20, 200)) : null,
            },
        };
        if (!isSpread)
            return Chance(0.4, "degraded") ? scenario with { Degraded = [new(0, 0)] } : scenario;
        return scenario with
        {
            Placement = new() { Scheme = Named(Pick(PlacementScheme.Declustered, PlacementScheme.Copysets)), Domain = "node" },
            Levels = Chance(0.6, "node failures") ? new Dictionary<string, Part> { ["node"] = new(Lifetime.FromAfr(0.5), null) } : [],
        };
    }

    private Scenario BuildAgeing()
    {
        var code = Named(Code.Parse(Pick("3x", "4+2", "3+3", "6+3")));
        var drive = new Drive(Life(1), Time(500))
        {
            Capacity = DataSize.FromTerabytes(4),
            Age = Chance(0.3, "aged") ? Duration.FromYears(0.2) : null,
            SectorErrors = Chance(0.4, "sector errors") ? new SectorErrors { BitErrorRate = 1e-15 } : null,
        };
        var others = Chance(0.5, "unlike drives") ? drive with { Failure = Life(2) } : drive;
        return new Scenario(code, drive)
        {
            Topology = new() { Tree = [new("drive") { Count = code.Width - 1 }, new("drive") { Count = code.Width + 1, DriveType = "other" }] },
            DriveTypes = new Dictionary<string, Drive> { ["other"] = others },
            Repair = new()
            {
                Threshold = code.Data + random.Below(code.Parity),
                DetectionDelay = Chance(0.4, "delay") ? Duration.FromHours(Between(20, 200)) : null,
            },
        };
    }

    private Scenario BuildOneParity()
    {
        var code = Named(Code.Parse(Pick("2x", "3+1", "5+1")));
        var drive = new Drive(Life(1), Time(300))
        {
            Capacity = DataSize.FromTerabytes(4),
            Age = Chance(0.3, "aged") ? Duration.FromYears(0.5) : null,
            Coverage = Chance(0.3, "coverage") ? 0.98 : null,
            SectorErrors = Chance(0.3, "sector errors") ? new SectorErrors { BitErrorRate = 3e-16 } : null,
        };
        return new Scenario(code, drive)
        {
            Topology = new() { Nodes = code.Width, Drives = 2 * code.Width },
            Degraded = Chance(0.3, "degraded") ? [new(0, 0)] : [],
            Repair = new() { DetectionDelay = Chance(0.3, "delay") ? Duration.FromHours(100) : null },
            Correlation = new()
            {
                Peers = Chance(0.3, "peers") ? new PeerHazard(3) : null,
                Batches = Chance(0.3, "batches") ? new BadBatches(0.15, 4) : null,
                Bursts = Chance(0.3, "bursts") ? new Bursts(0.3, 0.2, Topology.DriveLevel) : null,
                Shocks = Chance(0.3, "shocks") ? [new Shock("node", 0.02, [new(2, 1)])] : [],
            },
        };
    }
}
