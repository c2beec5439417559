using static Perdure.Tests.SplitLevels.Systems;

namespace Perdure.Tests.SplitLevels;

/// <summary>Two-level codes with other keys drawn at random, at rates where plain paths see each level's losses.</summary>
public class MixedSplitTests
{
    private const string Base = """
        code: {outer: 2+1, inner: 2+1}
        topology: {racks: 3, nodes: 6}
        drive: {capacity: 1TB, failure: {mttf: 2000h}, repair: {bandwidth: 10MB/s}}
        """;

    private static readonly string[] Repairs = ["whole", "failed", "lost", "minimum"];

    private static readonly string[] Extras =
    [
        "repair.detection_delay=3h",
        "repair.node_bandwidth=12MB/s",
        "node.failure.mttf=20000h",
        "drive.sector_errors.bit_error_rate=1e-14",
        "drive.failure={mttf: 2000h, distribution: weibull, shape: 1.3}",
        "drive.prediction=20%",
        "drive.repair.replacement=4h",
        "threats=[{name: fire, rate: 0.001/y}]",
    ];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, Repairs.Length)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Simulation_agrees_with_plain_simulation(int seed)
    {
        const double Precision = 0.15;
        var scenario = Read(Base, [
            .. Draw(seed),
            "code.network_repair=" + Repairs[seed],
            "code.inner_spread=" + (seed % 2 == 0 ? 5 : 3),
            "placement.scheme=" + (seed is 1 or 2 ? "declustered" : "clustered")]);
        var options = Options(Precision, Metrics.LossProbability);
        var plain = Durability.Evaluate(
            scenario, options with { Engine = Engine.Plain }, TestContext.Current.CancellationToken);
        var found = Durability.Evaluate(scenario, options with { Engine = Engine.Simulation, Precision = Precision / 2 }, TestContext.Current.CancellationToken);
        Assert.Equal(Engine.Plain, plain.Engine);
        Near(plain.LossProbability?.Value, found.LossProbability?.Value, Precision);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Each_key_at_zero_strength_changes_nothing(int seed)
    {
        Estimate? Risk(params string[] settings) =>
            Solve(Read(Base, [.. Draw(seed), .. settings]), 0.3, metrics: Metrics.LossProbability).LossProbability;

        var without = Risk();
        Assert.True(without?.Value > 0);
        Assert.Equal(without, Risk("code.inner_spread=3", "code.network_repair=whole"));
        Assert.Equal(without, Risk("placement={scheme: declustered, spread: 9}"));
    }

    [Theory]
    [InlineData("drive.sector_errors.bit_error_rate=0")]
    [InlineData("drive.sector_errors.bit_error_rate=1e-24")]
    [InlineData("node.failure.afr=1e-9%")]
    [InlineData("drive.failure={afr: 2%, distribution: weibull, shape: 1.000001}")]
    [InlineData("workload.requests_per_second=0")]
    public void Nor_does_a_faint_key_beside_a_partial_repair(string setting)
    {
        double? Risk(params string[] settings) =>
            Solve(Read(Small, ["code.network_repair=minimum", .. settings]), 0.15, metrics: Metrics.LossProbability)
                .LossProbability?.Value;

        Near(Risk(), Risk(setting), 0.02);
    }

    // With timed repairs a level is beaten in proportion to its choices of two parts: 10 of five drives against 6 of four, and
    // 15 of six sets against 10 of five. Under an inner mirror, the failed drives are the whole set.
    [Theory]
    [InlineData("code.inner_spread=5", 100.0 / 36, "drive.repair=1d", "node.repair=2d")]
    [InlineData("topology.nodes=6", 1.5, "drive.repair=1d", "placement.scheme=declustered")]
    [InlineData("code.network_repair=failed", 1, "code.inner=2x")]
    public void The_first_step_from_zero_strength_is_as_large_as_it_should_be(
        string step, double times, params string[] settings)
    {
        string[] array = ["topology={nodes: 5}", .. settings];
        var joint = Solve(Read(Small, [.. array, "placement.scheme=clustered"]), 0.03, metrics: Metrics.LossProbability);
        var apart = Solve(Read(Small, [.. array, step]), 0.03, metrics: Metrics.LossProbability);
        Assert.Null(joint.Scenario.SplitKey);
        Assert.NotNull(apart.Scenario.SplitKey);
        Near(times * joint.LossProbability?.Value, apart.LossProbability?.Value, 0.05);
    }

    // Each key is in one seed for sure, and in the others by chance.
    private static string[] Draw(int seed)
    {
        var random = new Random(100 + seed);
        return [.. Extras.Where((_, index) => random.Next(4) == 0 || index % Repairs.Length == seed)];
    }
}
