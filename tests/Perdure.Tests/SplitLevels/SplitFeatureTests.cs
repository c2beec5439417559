using static Perdure.Tests.SplitLevels.Systems;

namespace Perdure.Tests.SplitLevels;

/// <summary>
/// Other keys beside levels that are solved apart, mostly on fixed arrays, where the engines can solve them together
/// too.
/// </summary>
public class SplitFeatureTests
{
    private const string Errors = "drive.sector_errors.bit_error_rate=1e-14";
    private const string Wear = "drive.failure={scale: 12y, distribution: weibull, shape: 2}";
    private const string Nodes = "node={failure: {afr: 0.002%}, repair: 2d}";

    [Theory]
    [InlineData("repair.detection_delay=2h", "repair.node_bandwidth=1Gbit/s")]
    [InlineData(Nodes)]
    [InlineData("node.repair=5d")]
    [InlineData(Errors)]
    [InlineData("code={outer: 3+2, inner: 2+2}", "drive.sector_errors={latent_rate: 0.5/y, scrub: 30d}")]
    [InlineData("code.outer=3+2", Errors, "node={failure: {afr: 1%}, repair: 2d}",
        "drive.sector_errors.intra_disk=single_parity", "drive.sector_errors.pattern=bursty")]
    [InlineData("code.outer=3+2", "drive.sector_errors.probability=1e-8")]
    [InlineData("mission=2d")]
    [InlineData(Wear, "mission=3y")]
    [InlineData("drive.failure={afr: 2%, distribution: weibull, shape: 0.9}")]
    [InlineData("drive.failure={afr: 2%, distribution: weibull, shape: 0.8}", "drive.age=6mo", Nodes)]
    [InlineData("spares={scheme: manual, restock: 3d}")]
    [InlineData("workload.requests_per_second=500", "drive.failure.load={model: linear, coefficient: 0.002}")]
    public void Fixed_arrays_have_the_same_figures_with_their_levels_apart(params string[] settings)
    {
        var scenario = Read(Small, settings);
        var joint = Solve(scenario, 0.04);
        var apart = Apart(scenario, 0.04);
        Near(joint.LossProbability?.Value, apart.LossProbability?.Value, 0.07);
        Near(joint.MttdlHours?.Value, apart.MttdlHours?.Value, 0.07);
        Near(joint.Eafdl?.Value, apart.Eafdl?.Value, 0.07);
        Assert.All(
            joint.Causes, cause => Assert.Equal(cause.Value, apart.Causes.GetValueOrDefault(cause.Key), tolerance: 0.05));
        Near(joint.UsableCapacity?.Bytes, apart.UsableCapacity?.Bytes, 1e-9);
        Near(joint.StorageEfficiency, apart.StorageEfficiency, 1e-9);
        Near(joint.Cost, apart.Cost, 1e-9);
        Near(joint.MissionAfr, apart.MissionAfr, 1e-9);
        Near(joint.RepairBytesPerYear, apart.RepairBytesPerYear, 0.01);
        Near(joint.Performance?.States[0].Load.MaxIops ?? 0, apart.Performance?.States[0].Load.MaxIops ?? 0, 1e-9);
        Assert.Equal(joint.NetworkBytesPerBeatenSet, apart.NetworkBytesPerBeatenSet);
        Assert.Equal(joint.FaultTolerance, apart.FaultTolerance);
    }

    // Drives that age ever so little go by sampled overlaps, and those that do not by the engine.
    [Theory]
    [InlineData("placement.scheme=declustered", "node.failure.afr=0.01%")]
    [InlineData("placement={scheme: copysets, scatter_width: 8}")]
    [InlineData("placement.placement_groups=40", "node.failure.afr=0.01%")]
    [InlineData("placement={scheme: declustered, domain: rack}", "topology.racks=10",
        "rack={failure: {afr: 0.02%}, repair: 1d}")]
    [InlineData("placement={domain: rack, symbols_per_domain: 2}", "topology.racks=5", "code.outer=8+2",
        "rack={failure: {afr: 1e-8%}, repair: 1d}")]
    public void Sampled_overlaps_agree_with_the_engine_on_whole_sets(params string[] settings)
    {
        string[] wide = ["code={outer: 3+2, inner: 3+1, inner_spread: 8}", "topology={nodes: 20, drives: 320}", .. settings];
        var steady = Solve(Read(Small, wide), 0.04);
        var sampled = Solve(Read(Small, [.. wide, "drive.failure={afr: 2%, distribution: weibull, shape: 1.000001}"]), 0.04);
        Near(steady.LossProbability?.Value, sampled.LossProbability?.Value, 0.08);
        Near(steady.Eafdl?.Value, sampled.Eafdl?.Value, 0.12);
    }

    // Where nodes alone do not lose data, all that errors need is a node that is down and a set that rebuilds a drive. The share
    // of the stripes with no parity left is then w λ R / 2, and it gains w λ an hour. Each stripe in both is lost with the chance p.
    [Fact]
    public void Sector_errors_in_declustered_sets_follow_the_closed_form()
    {
        const double Drive =
            0.02 / Duration.HoursPerYear, Node = 0.01 / Duration.HoursPerYear, NodeHours = 48, BitErrors = 1e-17;
        var scenario = Read(
            Small, "code.inner_spread=8", "code.network_repair=lost", "node={failure: {afr: 1%}, repair: 48h}", $"drive.sector_errors.bit_error_rate={BitErrors}");
        var rebuildHours = 4e12 * 4 / 7 / 50e6 / 3600;
        var exposedPerHour = Node * (4 * Drive * rebuildHours / 2) + 4 * Drive * (Node * NodeHours / 2);
        var errors = 3 * 8 * BitErrors * (8 * 4e12 / 4);
        var result = Solve(scenario);
        Near(2 * 5 * 4 * exposedPerHour * errors, result.FirstLossCauses[Cause.SectorErrors] / result.MttdlHours?.Value, 0.06);
    }

    [Fact]
    public void Spare_space_within_a_set_takes_capacity_and_makes_it_wait_once_it_is_used_up()
    {
        string[] settings = ["code.inner_spread=8", "node.repair=2d"];
        var spares = "spares={scheme: distributed, count: 1, restock: 30d}";
        var system = Solve(Read(Small, [.. settings, spares]), metrics: Metrics.Mttdl);
        var set = Solve(Read(Small, "code=3+1", "topology={drives: 8}", "prices=null", "placement.scheme=declustered", spares), 0.02, metrics: Metrics.Mttdl);
        Near(2 * 5 * 4 * 48 / Math.Pow(set.MttdlHours!.Value.Value, 2), 1 / system.MttdlHours?.Value, 0.07);
        Near(4.0 / 5 * 3 / 4 * 7 / 8, system.StorageEfficiency, 1e-9);
    }

    [Fact]
    public void Failed_nodes_take_as_long_under_every_network_repair()
    {
        string[] settings = ["node.failure.afr=5%", "placement.scheme=declustered"];
        var whole = Solve(Read(Small, settings));
        var minimum = Solve(Read(Small, [.. settings, "code.network_repair=minimum"]));
        Near(whole.LossProbability?.Value, minimum.LossProbability?.Value, 0.08);
    }

    [Fact]
    public void A_node_repair_needs_no_node_failure()
    {
        double? Risk(params string[] settings) =>
            Solve(Read(Small, ["code.inner_spread=8", .. settings]), metrics: Metrics.Mttdl).MttdlHours?.Value;

        Near(3, Risk("node.repair=1d") / Risk("node.repair=3d"), 0.01);
        var partial = Solve(Read(Small, "code.network_repair=lost", "node.repair=1d"), 0.3);
        Assert.Contains(partial.Warnings, warning => warning.StartsWith("node.repair has no effect", StringComparison.Ordinal));
    }

    [Fact]
    public void A_threat_adds_its_rate()
    {
        var alone = Solve(Read(Small, "code.network_repair=lost"), 0.2).LossProbability!.Value.Value;
        var threatened = Solve(Read(Small, "code.network_repair=lost", $"threats=[{{name: fire, rate: {alone:E6}/y}}]"), 0.2);
        Near(2 * alone, threatened.LossProbability?.Value, 1e-4);
        Near(0.5, threatened.Causes["fire"], 1e-4);
    }

    // Two of ten nodes are in the same one of two arrays of five with the chance 4 / 9, and always share a declustered stripe.
    [Theory]
    [InlineData("clustered", 4.0 / 9)]
    [InlineData("declustered", 1)]
    public void Nodes_may_fail_at_once(string scheme, double chance)
    {
        var scenario = Read(Small, "code.inner_spread=8", "placement.scheme=" + scheme);
        var options = Options(0.3, Metrics.LossProbability);
        Result At(string level) =>
            Durability.Evaluate(scenario, options with { AtOnce = new(level, 2) }, TestContext.Current.CancellationToken);

        Near(chance, At("node").AtOnce?.LossProbability.Value, 1e-9);
        Assert.Equal("code.inner_spread", Assert.Throws<ScenarioException>(() => At("drive")).Key);
    }
}
