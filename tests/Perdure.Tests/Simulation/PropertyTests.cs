using Perdure.Distributions;
using Perdure.Numerics;

namespace Perdure.Tests.Simulation;

public class PropertyTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 12)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Simulation_agrees_with_the_exact_engine(int seed)
    {
        var scenario = Array(seed, repair: Repair.Exponential);
        var (exact, simulated) = (Run.Of(scenario, Engine.Exact, 0.01), Run.Of(scenario, Engine.Simulation, 0.03, seed: seed));

        Relative.Covers(exact.LossProbability!.Value.Value, simulated.LossProbability);
        Relative.Covers(exact.MttdlHours!.Value.Value, simulated.MttdlHours);
        Relative.Covers(exact.Eafdl!.Value.Value, simulated.Eafdl);
        Relative.Covers(exact.FractionLostInMission!.Value.Value, simulated.FractionLostInMission);
        Relative.Covers(exact.LossCurve[^9].LossProbability.Value, simulated.LossCurve[^9].LossProbability, widest: 0.15);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void More_parity_or_faster_repair_never_hurts(int seed)
    {
        static Estimate Risk(Scenario scenario) => Run.Of(scenario, Engine.Simulation, 0.05, Metrics.LossProbability).LossProbability!.Value;
        var risk = Risk(Array(seed, Repair.Fixed));

        Assert.True(Risk(Array(seed, Repair.Fixed, moreParity: 1)).High < risk.Low);
        Assert.True(Risk(Array(seed, time => Repair.Fixed(Duration.FromHours(time.Hours / 2)))).High < risk.Low);
    }

    [Theory]
    [InlineData(5, Engine.Simulation)]
    [InlineData(8, Engine.Simulation)]
    [InlineData(9, Engine.Plain)]
    public void The_thread_count_changes_nothing(int seed, Engine engine)
    {
        var scenario = MixedScenarios.Draw(seed, 0.3).Scenario;
        Result With(int threads) => Durability.Evaluate(scenario, Run.Options(engine, 0.15) with { Threads = threads }, TestContext.Current.CancellationToken);
        var (one, five) = (With(1), With(5));

        Assert.NotNull(one.Eafdl);
        Assert.Equal((one.LossProbability, one.MttdlHours, one.Eafdl), (five.LossProbability, five.MttdlHours, five.Eafdl));
        Assert.Equal(one.Causes, five.Causes);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(6)]
    public void A_feature_at_zero_strength_changes_nothing(int seed)
    {
        var drawn = MixedScenarios.At(seed, 0.2).Scenario;
        var bare = drawn with { Drive = drawn.Drive with { SectorErrors = null }, Spares = null, Correlation = new(), Outages = [], Quorum = null, Threats = [] };
        Scenario[] idle =
        [
            bare with { Drive = bare.Drive with { SectorErrors = new() { BitErrorRate = 0 } } },

            // A hot spare that never runs out still slows a shared rebuild, which it takes alone.
            bare.Drive.Repair.IsRebuild ? bare : bare with { Spares = new(2, Duration.FromHours(0)) },
            bare with { Correlation = new() { Peers = new(1, true) } },
            bare with { Correlation = new() { Batches = new(0, 10) } },
            bare with { Correlation = new() { Batches = new(0.5, 1) } },
            bare with { Correlation = new() { Bursts = new(0, 0.5) } },
            bare with { Correlation = new() { Bursts = new(1, 0) } },
            bare with { Outages = [new(Outage.WholeSystem, 0, new Fixed(10))] },
            bare with { Quorum = new(new WriteQuorum(QuorumBasis.Data)) },
            bare with { Threats = [new("fire", 0)] },
            MixedScenarios.AsCopies(bare),

            // A backup that is lost at once and for good.
            MixedScenarios.AsCopies(bare, MixedScenarios.LostAtOnce),
        ];
        var expected = Run.Of(bare, Engine.Simulation, 0.1, Metrics.LossProbability).LossProbability;

        Assert.All(idle, scenario => Run.Agree(expected, Run.Of(scenario, Engine.Simulation, 0.1, Metrics.LossProbability).LossProbability));
    }

    [Fact]
    public void No_observed_loss_gives_an_upper_bound()
    {
        using var stop = new CancellationTokenSource();
        var options = Run.Options(Engine.Plain, 0.01) with { Progress = _ => stop.Cancel() };
        var result = Durability.Evaluate(Run.Parse("{code: 17+3, drive: {failure: {afr: 0.4%}, repair: 6d}}"), options, stop.Token);

        Assert.False(result.Converged);
        Assert.True(result.LossProbability is { Value: 0, Low: 0, High: > 1e-9 and < 1e-3 });
        Assert.Null(result.MttdlHours);
        Assert.Contains(result.Warnings, warning => warning.Contains("known only to be below", StringComparison.Ordinal));
    }

    private static Scenario Array(int seed, Func<Duration, Repair> repair, int moreParity = 0)
    {
        var random = new RandomStream(seed);
        var code = Code.Erasure(1 + random.Below(16), 1 + random.Below(5) + moreParity);
        var drive = new Drive(Lifetime.FromAfr(0.005 * Math.Pow(60, random.Uniform())), repair(Duration.FromHours(5 + 200 * random.Uniform())));
        return new Scenario(code, drive)
        {
            Drives = code.Width * (1 + random.Below(2) * random.Below(50)),
            Mission = Duration.FromYears(0.2 + 5 * random.Uniform()),
            Repair = new() { Discipline = (Discipline)random.Below(3) },
        };
    }
}
