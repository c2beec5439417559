using Perdure.Studies.Variants;
using static Perdure.Tests.Studies.Runs;

namespace Perdure.Tests.Studies;

public class SensitivityTests
{
    private static readonly double Halving = Math.Log10(2);

    // Where losses are rare, their rate goes as (failure rate)^(m+1) times (repair time)^m.
    [Theory]
    [InlineData("exact", 0.003)]
    [InlineData("simulation", 0.04)]
    public void Gains_follow_the_powers_of_the_rare_loss_limit(string engine, double tolerance)
    {
        var effects = JsonOn(Shelf, $"eval --sensitivity --metrics loss_probability --code 7+3 --repair 6h --engine {engine}").List("sensitivity");
        Assert.Equal(["the parity", "the drive failure rate", "the drive repair time"], effects.Select(effect => effect.Text("input")));
        foreach (var (effect, power) in effects[1..].Zip([4, 3]))
        {
            Relative.Equal(power * Halving, effect.Number("better", "nines_gained", "value"), tolerance);
            Relative.Equal(-power * Halving, effect.Number("worse", "nines_gained", "value"), tolerance);
        }
    }

    [Theory]
    [InlineData("raidz2:6", "raidz3:6", "raidz1:6")]
    [InlineData("raid5:6", "raid6:6", "6+0")]
    [InlineData("3x", "4x", "2x")]
    [InlineData("draid2:4d:12c:1s", "draid3:3d:12c:1s", "draid1:5d:12c:1s")]
    [InlineData("raidz3:8", null, "raidz2:8")]
    [InlineData("raidz1:4", "raidz2:4", null)]
    public void A_change_of_parity_keeps_the_family_of_the_code(string code, string? more, string? less) =>
        Assert.Equal((more, less), (CodeVariants.WithMoreParity(Code.Parse(code), 1), CodeVariants.WithMoreParity(Code.Parse(code), -1)));

    [Fact]
    public void The_warning_points_to_it_only_until_it_is_asked_for()
    {
        const string Line = "eval --metrics loss_probability --precision 50% --advice false --set topology.drives=10";
        Assert.Contains("--sensitivity", On(Shelf, Line).Error);
        Assert.DoesNotContain("--sensitivity", On(Shelf, Line, "--sensitivity").Succeeded().Error);
    }

    [Fact]
    public void Every_type_of_drive_changes_and_each_change_can_be_replayed()
    {
        const string Types = """
            groups: [{code: 4+2}, {code: 4+2, drive_type: old}]
            drive: {failure: {afr: 2%}, repair: {time: 12h, distribution: exponential}, coverage: 99.99999%}
            drive_types: {old: {repair: {time: 24h, distribution: exponential}}}
            """;
        var effects = JsonOn(Types, "eval --sensitivity --metrics loss_probability").List("sensitivity");
        var repair = effects.Single(effect => effect.Text("input") == "the drive repair time").GetProperty("better");
        Assert.Equal(["drive.repair.time=6h", "drive_types.old.repair.time=12h"], repair.GetProperty("set").EnumerateObject().Select(key => $"{key.Name}={key.Value}"));
        Assert.Contains(effects, effect => effect.Text("input") == "the share of faults not covered");
        Assert.All(effects.SelectMany(effect => new[] { effect.GetProperty("better"), effect.GetProperty("worse") }), change =>
            Relative.Equal(Replay(Types, "--metrics loss_probability", change).Number("annual_nines"), change.Number("annual_nines"), 1e-9));
    }

    [Fact]
    public void Twice_the_bandwidth_is_as_good_as_half_the_capacity()
    {
        var effects = JsonOn(Shelf, "eval --sensitivity --metrics loss_probability --repair 50MB/s").List("sensitivity");
        foreach (var input in new[] { "the rebuild bandwidth", "the drive capacity" })
            Relative.Equal(2 * Halving, effects.Single(effect => effect.Text("input") == input).Number("better", "nines_gained", "value"), 0.04);
    }

    [Theory]
    [InlineData("{failures: 20, drive_days: 365000}")]
    [InlineData("{model: ST16000NM001G}")]
    [InlineData("{mttf: 777777h}")]
    public void Failure_rates_move_together_however_they_are_given(string failure)
    {
        var types = $$$"""
            groups: [{code: 4+2}, {code: 4+2, drive_type: other}]
            drive: {failure: {afr: 1%}, repair: {time: 6h, distribution: exponential}}
            drive_types: {other: {failure: {{{failure}}} }}
            """;
        var rate = JsonOn(types, "eval --sensitivity --metrics loss_probability").List("sensitivity")[0];
        Relative.Equal(3 * Halving, rate.Number("better", "nines_gained", "value"), 0.001);
    }

    [Fact]
    public void Every_cause_has_its_input()
    {
        var causes = Shelf + """
            workload: {requests_per_second: 100}
            spares: {count: 1, restock: 7d}
            correlation: {peers: chen, batches: {probability: 5%, factor: 3}, bursts: {rate: 0.1/y, share: 4%}}
            outages: [{level: system, rate: 2/y, time: 1h}]
            """;
        var scenario = Formats.ScenarioDocument.Parse(causes).With("drive.sector_errors", "{bit_error_rate: 1e-15, latent_rate: 0.1/y, scrub: 14d}").With("drive.failure.load", "{model: linear, coefficient: 0.01}").ToScenario();
        Assert.Equal(
            "drive.failure.afr=1% drive.repair.time=24h drive.capacity=5TB drive.sector_errors.bit_error_rate=5e-16 drive.sector_errors.latent_rate=0.05/y drive.sector_errors.scrub.period=7d "
            + "spares.count=2 spares.restock=3.5d correlation.peers.factor=5.5 correlation.batches.factor=2 correlation.batches.probability=2.5% correlation.bursts.rate=0.05/y "
            + "correlation.bursts.share=2% outages.0.rate=1/y outages.0.time=0.5h workload.requests_per_second=50",
            string.Join(' ', Lever.Of(scenario).SelectMany(lever => lever.Settings(2))));
    }

    [Fact]
    public void The_screen_says_it_in_words_and_draws_the_curve()
    {
        var screen = On(Shelf, "eval --sensitivity --mission 4y").Succeeded().Prose();
        Assert.Contains("Halving the drive failure rate adds 0.90 nines. Halving the drive repair time adds 0.60 nines.", screen);
        Assert.Matches("Loss probability over time .* 2 years \\S+ █{20} .* 4 years \\S+ █{40} ", screen);
        Assert.Equal(1 + 6 + 2, On(Shelf, "eval --sensitivity --format csv").Output.Count(c => c == '\n'));
    }

    [Fact]
    public void It_needs_the_loss_probability() => On(Shelf, "eval --sensitivity --metrics eafdl").Refused("--sensitivity", "loss_probability");
}
