using System.Text.Json;
using Perdure.Tests.Studies;

namespace Perdure.Tests.Results;

public class GroupRiskTests
{
    private const string Drives = """
        drive: {capacity: 8TB, failure: {afr: 1%}, repair: {time: 1d, distribution: exponential}}
        drive_types: {worn: {failure: {afr: 40%}, repair: {time: 20d, distribution: exponential}}}

        """;

    // The entry with the most redundancy has the worst drives.
    private const string Pool = Drives + "groups: [{code: 2x, count: 2}, {code: 'raidz2:8', drive_type: worn}, {code: 3x}]\n";

    [Theory]
    [InlineData("", "", 1e-6)]
    [InlineData("", " --engine simulation", 0.25)]
    [InlineData("threats: [{name: fire, rate: 0.01/y}]", "", 1e-6)]
    public void Each_entry_has_the_risk_that_it_would_have_alone(string more, string options, double tolerance)
    {
        var groups = Runs.JsonOn(Pool + more, "eval --precision 10%" + options).List("groups");

        Assert.Equal([1, 0, 2], groups.Select(group => group.Number("index")));
        Relative.Equal(Alone("{code: 'raidz2:8', drive_type: worn}"), Loss(groups[0]), tolerance);
        Relative.Equal(Alone("{code: 2x, count: 2}"), Loss(groups[1]), tolerance);
        Relative.Equal(Alone("{code: 3x}"), Loss(groups[2]), tolerance);
    }

    [Fact]
    public void A_drive_that_is_down_puts_its_own_entry_first()
    {
        var result = Runs.JsonOn(Drives + "groups: [{code: 2x}, {code: 2+1}, {code: 2x}]\ndegraded: [{drive: 5}]", "eval --precision 10%");
        Assert.Equal([2, 1, 0], result.List("groups").Select(group => group.Number("index")));
        Relative.Equal(Loss(result), result.List("groups").Sum(Loss), 0.2);
    }

    [Fact]
    public void The_screen_and_the_advice_go_by_risk_and_not_by_redundancy()
    {
        var screen = Runs.On(Pool, "eval").Succeeded().Prose();
        Assert.Matches("Groups, riskiest first .* groups.1 .* raidz2:8 worn groups.0 .* groups.2", screen);
        Assert.Contains("one more parity (raidz3:8)", screen);
    }

    private static double Alone(string entry) => Loss(Runs.JsonOn($"{Drives}groups: [{entry}]", "eval"));

    private static double Loss(JsonElement result) => result.Number("loss_probability", "value");
}
