using System.Text.Json;

namespace Perdure.Tests.Layout;

public class LayoutCommandTests
{
    private const string Small = "3+1 over 3+1";

    [Fact]
    public void The_map_of_RAID_5_rotates_to_the_left()
    {
        var lines = Layout("--code", "raid5:4").Succeeded().Output.Split('\n').Select(line => string.Join(' ', line.Split(' ', StringSplitOptions.RemoveEmptyEntries)));

        Assert.Equal(["0 D0 D1 D2 P", "1 D4 D5 P D3", "2 D8 P D6 D7", "3 P D9 D10 D11"], lines.SkipWhile(line => line != "Stripe 0 1 2 3").Skip(1).Take(4));
    }

    [Fact]
    public void A_write_shows_its_work_at_each_node_and_its_locks_in_rising_order()
    {
        var write = Layout("--code", "3+2 over 4+1", "--write", "D17", "--format", "json").Json.GetProperty("write");
        var locks = Numbers(write.GetProperty("locks"), "drive");

        Assert.Equal(1, write.GetProperty("stripe").GetInt32());
        Assert.Equal(locks.Order(), locks);
        Assert.All(["locks", "reads", "writes"], key => Assert.Equal([2, 2, 2], Numbers(write.GetProperty("nodes"), key)));
        Assert.Equal([0, 0, 2], Numbers(write.GetProperty("nodes"), "messages_sent").Order());
    }

    [Theory]
    [InlineData("node", "0.0,0.1,1.1,1.2", true)]
    [InlineData("chained", "0.0,0.1,1.1,1.2", false)]
    [InlineData("chained", "0.0-0.1,4,5", true)]
    public void Chained_recovery_loses_only_a_rectangle_of_four(string recovery, string failed, bool isLost)
    {
        var scenario = $"code: {{outer: 3+1, inner: 3+1, recovery: {recovery}}}";
        var json = CommandRun.WithInput(scenario, "layout", "-", "--failed-drives", failed, "--write", "0", "--format", "json").Json;

        Assert.Equal(isLost, json.GetProperty("data_lost").GetBoolean());
        Assert.Equal(isLost, json.GetProperty("write").ValueKind == JsonValueKind.Null);
        Assert.Equal(isLost, json.GetProperty("recovery")[0].GetProperty("lost").GetArrayLength() > 0);
        Assert.Equal(recovery == "node", CommandRun.WithInput(scenario, "layout", "-", "--failed-drives", failed).Output.ReplaceLineEndings(" ").Contains("Chained recovery would", StringComparison.Ordinal));
    }

    [Fact]
    public void Failed_nodes_and_drives_add_up()
    {
        var json = Layout("--code", Small, "--failed-nodes", "2", "--failed-drives", "0.1", "--failed-drives", "9", "--format", "json").Json;

        Assert.Equal([1, 8, 9, 10, 11], json.GetProperty("failed").EnumerateArray().Select(drive => drive.GetInt32()));
        Assert.False(json.GetProperty("data_lost").GetBoolean());
    }

    [Fact]
    public void HRAID_2_2_survives_any_8_failed_drives_and_at_best_44()
    {
        var limits = Layout("--code", "10+2 over 10+2", "--format", "json").Json.GetProperty("failures_tolerated");

        Assert.Equal((8, 44), (limits.GetProperty("fewest").GetInt32(), limits.GetProperty("most").GetInt32()));
    }

    [Theory]
    [InlineData("3+1 over 2+1")]
    [InlineData("2+1 over 2+2 chained")]
    [InlineData("lrc:6,2,2")]
    public void The_limits_are_those_found_by_trying_every_set(string text)
    {
        var code = Codes.Read(text);
        var sizes = Enumerable.Range(0, code.Width + 1).Select(size => Codes.Subsets(code.Width, size).Select(set => Perdure.Analysis.Layout.RecoveryPlan.For(new Perdure.Analysis.Layout.ArrayLayout(code).Stripe(0), set).IsLost).ToList()).ToList();

        Assert.Equal(new(sizes.FindLastIndex(lost => !lost.Contains(true)), sizes.FindLastIndex(lost => lost.Contains(false))), FailureLimits.Of(code));
    }

    [Theory]
    [InlineData("stripe,drive,node,kind,label")]
    [InlineData("step,node,action,block,detail", "--write", "0")]
    [InlineData("stripe,step,code,strips,restriped_over,sources", "--failed-drives", "0")]
    public void CSV_holds_the_table_that_was_asked_for(string heading, params string[] args) =>
        Assert.StartsWith(heading + "\n", Layout(["--code", Small, "--format", "csv", .. args]).Succeeded().Output, StringComparison.Ordinal);

    [Theory]
    [InlineData("raid0:1")]
    [InlineData("3x")]
    [InlineData("17+3")]
    [InlineData("lrc:12,2,2")]
    [InlineData("10+2 over 11+1")]
    public void Every_kind_of_code_has_a_Markdown_report(string code) =>
        Assert.Contains("## Recovery", Layout("--code", code, "--write", "7", "--failed-drives", "0", "--format", "markdown").Succeeded().Output, StringComparison.Ordinal);

    [Theory]
    [InlineData("raid6:8", "--failed-drives", "8", "numbered from 0 to 7")]
    [InlineData("raid6:8", "--failed-drives", "1.2", "one level")]
    [InlineData("raid6:8", "--failed-drives", "5-3", "backwards")]
    [InlineData("raid6:8", "--failed-drives", "1,,2", "not a number")]
    [InlineData("raid6:8", "--failed-drives", "99999999999", "no drive 99999999999")]
    [InlineData("raid6:8", "--failed-nodes", "0", "in one node")]
    [InlineData("raid6:8", "--write", "P", "whole number")]
    [InlineData("raid6:8", "--stripes", "0", "from 1 to 25,000")]
    [InlineData(Small, "--failed-drives", "1.4", "no drive 4 in a node")]
    [InlineData(Small, "--failed-nodes", "4", "no node 4")]
    public void Bad_options_are_refused_by_name(string code, string option, string value, string reason) => Layout("--code", code, option, value).Refused(option, reason);

    private static CommandRun Layout(params string[] args) => CommandRun.Of(["layout", .. args]);

    private static int[] Numbers(JsonElement items, string key) => [.. items.EnumerateArray().Select(item => item.GetProperty(key).GetInt32())];
}
