using Perdure.Analysis.Simultaneous;
using Perdure.Pipeline;
using Perdure.Structure;
using Perdure.Tests.Effects;

namespace Perdure.Tests.Results;

/// <summary>What is said of the state at the start: pending sectors, merged groups, and who gets a spare.</summary>
public class StartTests
{
    private const string Sick = """
        drive: {capacity: 4TB, failure: {afr: 2%}, repair: 1d}
        drive_types: {sick: {sector_errors: {pending: 8}}}
        """;

    private const string Merged = """
        code: 3+1
        topology: {nodes: 4, drives: 16}
        placement: {domain: node}
        drive: {failure: {afr: 2%}, repair: 1d}
        spares: {scheme: parity, count: 1, restock: 7d}
        degraded: [{drive: 0, rebuilt: 100%}]
        """;

    [Theory]
    [InlineData("4+2", "[]", 1)]
    [InlineData("4+2", "[{drive: 1}]", 0)]
    [InlineData("4+2", "[{drive: 1}, {drive: 2}]", 0)]
    [InlineData("4+2", "[{drive: 0}]", 1)]
    [InlineData("4+2", "[{drive: 7}]", 1)]
    [InlineData("lrc:8,2,2", "[]", 2)]
    [InlineData("draid2:4d:12c:0s", "[]", 1)]
    public void A_pending_sector_is_a_missing_symbol(string code, string degraded, int survived)
    {
        var tree = "topology.tree=[{level: drive, drive_type: sick}, {level: drive, count: 11}]";
        var model = Cases.Model(Sick, $"code={code}", tree, $"degraded={degraded}");
        Assert.Equal([new("drive", survived)], FaultTolerance.Now(model));
    }

    [Fact]
    public void Pending_sectors_of_two_drives_lie_in_different_stripes_and_the_screen_says_what_they_cost()
    {
        var screen = Cases.Eval(
            Sick,
            ["code=4+2", "topology.tree=[{level: drive, count: 6, drive_type: sick}]"],
            "--at-once",
            "drive=2").Output;
        var text = string.Join(' ', screen.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        Assert.Contains("now any 1 drive, for the pending sectors", text);
        Assert.Contains("no data is lost, not counting blocks that are lost to pending", text);
    }

    [Fact]
    public void A_pair_that_is_merged_at_the_start_fails_as_one_group()
    {
        var model = Cases.Model(Merged);

        // Of the 15 working drives, 7 are in the pair and 4 in each other group. Three nodes hold two of the pair's.
        Relative.Equal(
            (21 + 6 + 6) / 105.0,
            AtOnce.Of(model, "drive", 2, new(), TestContext.Current.CancellationToken).LossProbability.Value,
            1e-12);
        Relative.Equal(
            0.75,
            AtOnce.Of(model, "node", 1, new(), TestContext.Current.CancellationToken).LossProbability.Value,
            1e-12);
        Assert.Equal([new("drive", 1), new("node", 0)], FaultTolerance.Now(model));
        Relative.Equal(0.5, Aftermath.Of(model, model.Tree.DrivesIn(model.Tree.Drives + 1)).FractionLost!.Value, 1e-12);
    }

    [Theory]
    [InlineData("[{code: 3+1}, {code: 4+2}]", "[{drive: 0}, {drive: 4}]")]
    [InlineData("[{code: 4+2}, {code: 3+1}]", "[{drive: 0}, {drive: 6}]")]
    public void The_one_spare_goes_to_the_group_without_redundancy_wherever_it_is_written(string groups, string degraded)
    {
        const string System = "{mission: 30d, drive: {failure: {afr: 1%}, repair: 1d}, spares: {count: 1, restock: 10d}}";
        var options = new EvaluationOptions { Precision = 0.03, Metrics = Metrics.LossProbability };
        var result = Durability.Evaluate(
            Cases.Read(System, $"groups={groups}", $"degraded={degraded}"),
            options,
            TestContext.Current.CancellationToken);

        // Three drives are at risk for a day. Were the spare to go to the other group, they would be for eleven.
        Relative.Covers(3 * 0.01 / 365, result.LossProbability, 0.05);
    }

    [Fact]
    public void Two_spares_go_to_two_groups_that_are_as_badly_off()
    {
        var model = Cases.Model(
            "{code: 4+2, topology: {drives: 12}, drive: {failure: {afr: 1%}, repair: 1d}}",
            "degraded=[{drive: 0}, {drive: 1}, {drive: 6}, {drive: 7}]");
        Assert.Equal([0, 6, 1, 7], model.Start.Select(failure => failure.Component));
    }

    [Theory]
    [InlineData("mission=1y", "node.repair.replacement")]
    [InlineData("topology={nodes: 4, drives: 16}", null)]
    [InlineData("node.repair.replacement=5d", null)]
    [InlineData("placement.rebuild_within=node", "node.repair.replacement")]
    public void A_timed_repair_with_nowhere_to_write_draws_a_warning(string setting, string? fix)
    {
        const string Cluster = """
            code: 3x
            topology: {nodes: 3, drives: 12}
            placement: {scheme: declustered, domain: node}
            drive: {failure: {afr: 2%}, repair: 8h}
            node: {failure: {afr: 1%}, repair: {time: 1d}}
            """;
        var notes = new Notes();
        ModelBuilder.Build(Cases.Read(Cluster, setting), 1, notes);
        Assert.Equal(
            fix is null ? [] : [true],
            notes.Warnings.Select(warning => warning.EndsWith($"give that wait as {fix}.", StringComparison.Ordinal)));
    }
}
