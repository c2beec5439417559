using System.Text.Json;

namespace Perdure.Tests.Results;

/// <summary>Where nothing fails after the start, no run is long enough to find an MTTDL, and none is tried.</summary>
public class NothingFailsTests
{
    private const double Sectors = 1e13 / 512, Bad = 1e-10;

    private const string Mirror = "code: 2x\ndrive: {capacity: 10TB, failure: {afr: 0%}, repair: 1d, sector_errors: {probability: 1e-10}}\n";

    [Theory]
    [InlineData("topology: {drives: 6}", 3 * Sectors * Bad * Bad, 1e-6)]
    [InlineData("degraded: [{drive: 0}]", Sectors * Bad, 0.05)]
    public void The_bad_sectors_of_the_start_are_the_whole_risk(string more, double expectedLosses, double tolerance)
    {
        var run = CommandRun.WithInput(Mirror + more, "eval", "-", "--format=json", "--precision=2%");
        Relative.Equal(-MathNet.Numerics.SpecialFunctions.Expm1(-expectedLosses), Value(run.Json, "loss_probability"), tolerance);
        Assert.Equal(0, Value(run.Json, "outright_loss_probability"));
        Assert.True(run.Json.GetProperty("converged").GetBoolean());
        Assert.Contains("it has no MTTDL", run.Error);
        Assert.DoesNotContain("--max-time", run.Error);
    }

    [Fact]
    public void The_share_lost_is_that_of_the_sectors_whose_twin_is_bad_too() => Relative.Equal(
        Bad * Bad,
        Value(CommandRun.WithInput(Mirror + "topology: {drives: 6}", "eval", "-", "--format=json").Json, "annual_fraction_lost"),
        1e-6);

    private static double Value(JsonElement result, string key) => result.GetProperty(key).GetProperty("value").GetDouble();
}
