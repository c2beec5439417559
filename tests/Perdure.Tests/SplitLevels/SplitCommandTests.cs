using System.Globalization;
using System.Text.Json;

namespace Perdure.Tests.SplitLevels;

/// <summary>The commands take a code whose levels are solved apart as they take any other.</summary>
public class SplitCommandTests
{
    private const string Keys = """
        code: {outer: 3+1, inner: 3+1, inner_spread: 8, network_repair: lost}, topology: {nodes: 6}, placement: {scheme: declustered},
          drive: {capacity: 4TB, failure: {afr: 5%}, repair: {bandwidth: 20MB/s}}
        """;

    private const string Cluster = "{" + Keys + "}";

    [Fact]
    public void The_traffic_of_a_beaten_set_has_a_column()
    {
        var rows = Run(Cluster, "eval", "--format", "csv").Output.Split('\n');
        var fromEnd = rows[0].Trim().Split(',').Reverse().ToList().IndexOf("network_bytes_per_beaten_set");
        var bytes = double.Parse(rows[1].Trim().Split(',')[^(fromEnd + 1)], CultureInfo.InvariantCulture);
        Relative.Equal(8 * 4e12 * (4.0 / 8 * 3 / 7) * 2 / 4 * 4, bytes, 1e-6);
    }

    [Fact]
    public void There_is_advice() =>
        Assert.Contains("Use one more parity (2+2 over 3+1)", Run(Cluster, "eval").Output, StringComparison.Ordinal);

    [Fact]
    public void A_search_of_two_levels_keeps_the_spread_and_the_repair()
    {
        var page = Run(Cluster, "design", "--search", "two-level", "--max-width", "3", "--max-parity", "1", "--nines", "5", "--format", "html").Output;
        Assert.Contains("2+1 over 3+1 spread 8 repair lost", page, StringComparison.Ordinal);
    }

    // Neither is ever restored, so the data is lost if each loses it at some time.
    [Fact]
    public void It_may_be_one_of_several_copies()
    {
        const string Backup =
            "{name: backup, restore: never, code: 1x, drive: {capacity: 200TB, failure: {afr: 10%}, repair: none}}";
        var result = Run(
            "{copies: [{name: cluster, restore: never, " + Keys + "}, " + Backup + "]}", "eval", "--format", "json").Json;
        var each = result.GetProperty("copies").EnumerateArray().Select(Loss).ToList();
        Relative.Equal(each[0] * each[1], Loss(result), 0.01);
        Assert.InRange(each[0], double.Epsilon, 1e-3);

        static double Loss(JsonElement figures) => figures.GetProperty("loss_probability").GetProperty("value").GetDouble();
    }

    private static CommandRun Run(string scenario, string command, params string[] flags) =>
        CommandRun.WithInput(scenario, [command, "-", "--precision", "30%", "--threads", "1", .. flags]).Succeeded();
}
