using Perdure.Distributions;
using Perdure.Engines.Simulation.Estimation;
using Perdure.Engines.Simulation.Lazy;

namespace Perdure.Tests.Simulation;

/// <summary>A repair threshold on stripes that share their drives.</summary>
public class SpreadLazyTests
{
    private const string Endless = """
        code: 4+3
        topology: {drives: 50}
        placement: declustered
        drive: {failure: {afr: 0.01%}, repair: {time: 1h}}
        repair: {threshold: 5}
        """;

    private const string Wide = """
        code: 29+51
        topology: {drives: 2000}
        placement: {scheme: declustered, symbol_size: 2MB}
        drive: {capacity: 2TB, failure: {afr: 120%}, repair: 1d}
        repair: {threshold: 35}

        """;

    private static readonly Dictionary<string, LazyCluster> Clusters = new()
    {
        ["few stripes"] = new(Nodes: 40, Stripes: 4, Data: 2, Width: 5, Threshold: 3, MeanLife: 0.4, RepairDays: 20),
        ["few drives"] = new(Nodes: 8, Stripes: 100, Data: 2, Width: 5, Threshold: 3, MeanLife: 0.5, RepairDays: 10),
        ["every overlap is a loss"] = new(Nodes: 10, Stripes: 400, Data: 2, Width: 5, Threshold: 3, MeanLife: 1.5, RepairDays: 30),
        ["random repairs"] = new(Nodes: 12, Stripes: 150, Data: 3, Width: 6, Threshold: 4, MeanLife: 1.5, RepairDays: 10) { IsRepairRandom = true },
        ["failing nodes"] = new(Nodes: 8, Stripes: 150, Data: 3, Width: 5, Threshold: 4, MeanLife: 2, RepairDays: 8) { DrivesInNode = 4, Node = (0.4, 20) },
        ["wearing out"] = new(Nodes: 60, Stripes: 40, Data: 2, Width: 5, Threshold: 3, MeanLife: 0.8, RepairDays: 15) { Shape = 2 },
        ["dying young"] = new(Nodes: 20, Stripes: 100, Data: 2, Width: 5, Threshold: 3, MeanLife: 1.5, RepairDays: 15) { Shape = 0.7 },
        ["bad sectors"] = new(Nodes: 12, Stripes: 100, Data: 2, Width: 5, Threshold: 3, MeanLife: 1.5, RepairDays: 20) { BadSectors = 0.03 },
    };

    private static readonly EvaluationOptions Options = Run.Options(Engine.Simulation, 0.04, Metrics.LossProbability) with { SeeksMissionAmounts = true };

    public static TheoryData<string> Names => [.. Clusters.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Spread_stripes_agree_with_a_direct_simulation(string name)
    {
        var cluster = Clusters[name];
        var missions = 1_000_000 / (cluster.Stripes + 50);

        var result = Durability.Evaluate(Run.Parse(cluster.Yaml), Options, TestContext.Current.CancellationToken);
        var (anyLoss, shareLost, error) = cluster.Simulate(missions);

        // Within three standard errors. In clusters this small, whose drives come and go, the method is up to 6% too cautious.
        var (any, share) = (result.LossProbability!.Value, result.FractionLostInMission!.Value);
        var noise = 3 * double.Hypot(Math.Sqrt((1 - anyLoss) / anyLoss / missions), any.RelativeError / 2);
        Assert.True(result is { IsBounded: false, Converged: true, MttdlHours: null });
        Assert.InRange(any.Value / anyLoss, 1 - noise, 1.06 + noise);
        Relative.Equal(shareLost, share.Value, 3 * double.Hypot(error, share.RelativeError / 2));
    }

    [Fact]
    public void Endless_stripes_are_lost_in_every_overlap_that_finds_one_at_its_threshold()
    {
        // One failure at any time, and then three more of other drives within an hour.
        var runs = 50 * 49 * 48 * 47 * Math.Pow(1e-4, 4) / 2 * Math.Pow(1 / 8760.0, 2) / 2;
        Relative.Covers(runs, Run.Simulated(Endless, 0.03).LossProbability);
    }

    [Fact]
    public void An_engine_that_may_not_sample_gives_bounds()
    {
        var scenario = Run.Parse(Endless.Replace("1h", "1h, distribution: exponential").Replace("{failure", "{capacity: 1MB, failure"));

        var bounds = Run.Of(scenario, Engine.Exact, 0.05);
        var estimate = Run.Of(scenario, Engine.Auto, 0.05);

        Assert.True(bounds.IsBounded && !estimate.IsBounded);
        Assert.InRange(estimate.LossProbability!.Value.Value, bounds.LossProbability!.Value.Low, bounds.LossProbability.Value.High);
    }

    [Fact]
    public void Wide_stripes_on_many_drives_are_lost_one_by_one()
    {
        var result = Run.Simulated(Wide, 0.05);

        Relative.Equal(2000 * 2e12 / 80 / 2e6 * result.FractionLostInMission!.Value.Value, result.LossProbability!.Value.Value, 0.01);
        Assert.Equal(result.LossProbability, result.LossCurve[^1].LossProbability);
    }

    [Fact]
    public void A_few_racks_lose_stripes_together_however_many_drives_fail()
    {
        const double Year = 8760, RackRate = 0.5 / Year;
        var drive = new Holder(Level: 0, new Exponential(Year / 1.1e-5), Age: 0, Delay: 0, new Fixed(1));
        var rack = drive with { Level = 1, Life = new Exponential(1 / RackRate) };
        var mirror = new LazyStripe(Code.Erasure(1, 1), Threshold: 1, [([drive, rack], 1)], IsSpread: true);
        var stripes = new ManyStripes(mirror, count: 1e4, [(drive, 1_000_000_000, 1), (rack, 10, 1)], domains: 10, Year);

        var any = stripes.AnyLoss(Estimate.Exactly(2 * RackRate * RackRate * Year), 0.3, new JobRunner(1, default), seed: 1);

        // Any two racks within an hour. The 11,000 failures of drives add 1%.
        Relative.Covers(10 * 9 * RackRate * RackRate * Year, any, widest: 0.35);
    }

    [Fact]
    public void A_threat_adds_its_rate_to_every_figure()
    {
        var result = Run.Simulated(Wide + "threats: [{name: deletion, rate: 0.1/y}]", 0.05);

        Relative.Equal(1 - Math.Exp(-0.1), result.FractionLostInMission!.Value.Value, 1e-6);
        Relative.Equal(0.1, result.Eafdl!.Value.Value, 1e-6);
        Assert.Null(result.MttdlHours);
    }

    [Fact]
    public void A_repair_by_bandwidth_lasts_until_all_that_began_with_it_are_done()
    {
        var result = Run.Simulated(
            "{code: 6+6, topology: {drives: 100}, placement: declustered, repair: {threshold: 8}, drive: {capacity: 3.6TB, failure: {afr: 1%}, repair: 10MB/s}}",
            0.2,
            Metrics.LossProbability);

        // Half of a drive's stripes move 10 symbols each, at 100 times 36 GB an hour.
        Relative.Equal(3600 / 2 * 10 / 3600.0, result.RebuildHours!.Value, 1e-3);
        Assert.Contains(result.Warnings, warning => warning.Contains("overstated", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("exact")]
    [InlineData("plain")]
    public void Only_the_sampler_follows_ages_there(string engine) =>
        CommandRun.WithInput(Clusters["wearing out"].Yaml, "eval", "-", "--engine", engine).Refused("repair.threshold", "one constant failure rate");
}
