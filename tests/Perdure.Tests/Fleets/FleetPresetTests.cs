using Perdure.Pipeline;
using Perdure.Structure;
using Perdure.Tests.Simulation;

namespace Perdure.Tests.Fleets;

/// <summary><c>correlation.fleet</c>, and what the sensitivity says of it.</summary>
public class FleetPresetTests
{
    private const string Drive = "drive: {failure: {afr: 2%}, repair: 24h}";

    [Theory]
    [InlineData("backblaze", "{drives: 12}")]
    [InlineData("backblaze", "{racks: 2, nodes: 40, drives: 2400}")]
    [InlineData("alibaba", "{nodes: 6, drives: 6}")]
    [InlineData("alibaba", "{racks: 6, nodes: 24, drives: 288}")]
    public void The_failures_of_a_mission_stay_as_many(string fleet, string topology)
    {
        const int Steps = 5000;
        var model = Model($"{{mission: 5y, code: 4+2, topology: {topology}, {Drive}, correlation: {{fleet: {fleet}}}}}");
        var (probability, factor, _) = model.Scenario.Correlation.Batches!;
        var sound = Duration.HoursPerYear / model.Behaviours[0].Life!.Mean;

        // Follows the share of the places that still hold a bad drive.
        var failures = 5 * Duration.HoursPerYear * ShockStream.RateOfDrive(ShockStream.Of(model), 0);
        var bad = probability;
        for (var step = 0; step < Steps; step++)
        {
            failures += sound * (1 - bad + bad * factor) * 5 / Steps;
            bad -= bad * factor * sound * 5 / Steps;
        }

        Relative.Equal(5 * 0.02, failures, 1e-3);
    }

    /// <summary>Backblaze's pods were hit 0.0201 times a year, and its vaults 0.377 times, at an AFR of 1.464%.</summary>
    [Fact]
    public void A_system_like_the_fleet_gets_the_fitted_shocks()
    {
        var shocks = Model("""
            {code: 17+3, topology: {racks: 1, nodes: 20, drives: 1200}, drive: {failure: {afr: 1.464%}, repair: 24h},
             correlation: {fleet: backblaze}}
            """).Scenario.Correlation.Shocks;

        Assert.Equal(["node", "rack"], shocks.Select(shock => shock.Level));
        Relative.Equal(0.0201, shocks[0].PerYear, 0.01);
        Relative.Equal(0.377, shocks[1].PerYear, 0.01);
    }

    [Fact]
    public void Drives_of_a_smaller_part_fail_together_as_often_as_in_the_fleet()
    {
        Relative.Equal(PairRate(drives: 60), PairRate(drives: 12), 0.1);

        static double PairRate(int drives)
        {
            var ofNodes = ShockStream.Of(Model($"{{code: 4+2, topology: {{nodes: 1, drives: {drives}}}, {Drive}, correlation: {{fleet: backblaze}}}}"))[0];
            return ofNodes.RateOfTaking(ofNodes.Parts.Single(), named: 2);
        }
    }

    [Theory]
    [InlineData("{drives: 24}", "system system")]
    [InlineData("{nodes: 6, drives: 24}", "node system")]
    [InlineData("{racks: 6, drives: 24}", "rack rack")]
    [InlineData("{nodes: 24, drives: 24}", "system")]
    public void A_missing_level_falls_to_the_next_larger(string topology, string levels)
    {
        var model = Model($"{{code: 4+2, topology: {topology}, {Drive}, correlation: {{fleet: alibaba}}}}");

        Assert.Equal(levels.Split(' '), model.Scenario.Correlation.Shocks.Select(shock => shock.Level));
    }

    [Fact]
    public void Probes_agree_with_plain_paths()
    {
        var yaml = "{code: 4+2, topology: {nodes: 3, drives: 24}, placement: {scheme: declustered}, "
            + "drive: {failure: {afr: 5%}, repair: 24h}, correlation: {fleet: alibaba}}";

        var probed = Run.Probed(Run.Parse(yaml), 0.05, Metrics.LossProbability, mostRounds: 3, seed: 1);

        Run.Agree(probed.LossProbability, Run.Plain(yaml, 0.06, Metrics.LossProbability).LossProbability);
        Assert.Contains(probed.Assumptions, assumption => assumption.Contains("Han et al.", StringComparison.Ordinal));
        Relative.Equal(0.05, probed.MissionAfr!.Value, 1e-9);
    }

    [Fact]
    public void A_fleet_brings_its_own_batches() => Assert.Equal(
        "correlation.batches",
        Assert.Throws<ScenarioException>(() => Model($"{{code: 4+2, {Drive}, correlation: {{fleet: alibaba, batches: {{probability: 1%, factor: 2}}}}}}")).Key);

    [Theory]
    [InlineData("", 2)]
    [InlineData(", correlation: {peers: 2}", 0)]
    public void The_sensitivity_tries_each_fleet_where_there_is_no_correlation(string correlation, int count)
    {
        string[] line = ["eval", "-", "--sensitivity", "--format", "json", "--threads", "1", "--precision", "10%", "--metrics", "loss_probability"];

        var fleets = CommandRun.WithInput($"{{code: 4+2, {Drive}{correlation}}}", line).Json.GetProperty("fleets");

        Assert.Equal(count, fleets.GetArrayLength());
        Assert.All(fleets.EnumerateArray(), fleet => Assert.True(fleet.GetProperty("nines_gained").GetProperty("high").GetDouble() < 0));
    }

    [Theory]
    [InlineData("drives: 20", 0)]
    [InlineData("drives: 1200", 1)]
    [InlineData("drives: 1200, nodes: 20", 0)]
    public void Shocks_that_are_spread_over_a_far_larger_system_draw_a_warning(string topology, int warnings)
    {
        var notes = new Notes();
        ModelBuilder.Build(Run.Parse($"{{code: 17+3, topology: {{{topology}}}, correlation: {{fleet: backblaze}}, {Drive}}}"), seed: 1, notes);
        Assert.Equal(warnings, notes.Warnings.Count(warning => warning.StartsWith("The topology has no", StringComparison.Ordinal)));
    }

    private static SystemModel Model(string yaml) => ModelBuilder.Build(Run.Parse(yaml), seed: 1, new());
}
