using Perdure.Analysis.Simultaneous;
using Perdure.Tests.Effects;

namespace Perdure.Tests.Capacity;

/// <summary>A domain that holds a symbol of every stripe leaves the other domains' choices without data.</summary>
public class FullDomainTests
{
    private const string Btrfs = """
        code: 2x
        placement: {scheme: declustered}
        topology: {tree: [{level: drive, drive_type: large}, {level: drive, count: 2}]}
        drive: {capacity: 1TB, failure: {afr: 2%}, repair: 24h}
        drive_types: {large: {capacity: 10TB}}
        """;

    // A node of six drives holds one of the three copies, and three nodes of two hold the others.
    private const string Nodes = """
        code: 3x
        placement: {scheme: declustered, domain: node}
        topology: {tree: [{level: node, children: [{level: drive, count: 6}]}, {level: node, count: 3, children: [{level: drive, count: 2}]}]}
        drive: {failure: {afr: 2%}, repair: 24h}
        """;

    private const double Rate = 0.02 / Duration.HoursPerYear;

    [Fact]
    public void Two_small_drives_beside_a_large_one_share_no_data()
    {
        var result = Solve(Cases.Read(Btrfs), Engine.Simulation);

        // Each of the two pairs is lost at 2 λ² T. The later failure meets half of that pair's half of the data.
        Relative.Covers(2 * 2 * Rate * Rate * 24 * Duration.HoursPerYear, result.LossProbability, 0.005);
        Relative.Covers(0.25, result.FractionLostPerEvent, 0.005);
    }

    // Of the triples in different nodes, 6 × 3 × 4 include the large one. Each is lost at 3 λ³ T².
    [Theory]
    [InlineData("mission=1y")]
    [InlineData("drive.capacity=4TB")]
    public void Three_small_nodes_beside_a_large_one_share_no_data(string setting) =>
        Relative.Covers(
            72 * 3 * Math.Pow(Rate, 3) * 24 * 24 * Duration.HoursPerYear,
            Solve(Cases.Read(Nodes, setting), Engine.Simulation).LossProbability,
            0.01);

    // Only the large drive ever fails after the start, and its partner's rebuild does not finish.
    [Theory]
    [InlineData("drive.repair=1000y")]
    [InlineData("drive.repair={bandwidth: 1B/s}")]
    public void With_one_small_drive_down_only_the_large_one_matters(string repair)
    {
        var scenario = Cases.Read(
            Btrfs,
            repair,
            "degraded=[{drive: 1}]",
            "drive.failure.afr=50%",
            "drive_types.large.failure.afr=20%");
        Relative.Covers(1 - Math.Exp(-0.2), Solve(scenario, Engine.Plain, Metrics.LossProbability).LossProbability, 0.005);
    }

    [Fact]
    public void Both_small_drives_may_be_down_at_the_start_or_fail_at_once()
    {
        Assert.Equal(2, Cases.Model(Btrfs, "degraded=[{drive: 1}, {drive: 2}]").DrivesDown.Count());
        var risk = AtOnce.Of(Cases.Model(Btrfs), "drive", 2, new(), TestContext.Current.CancellationToken);
        Relative.Equal(2.0 / 3, risk.LossProbability.Value, 1e-12);
    }

    // Racks that fail hold full and other nodes together.
    [Theory]
    [InlineData("drive.repair=400h", "rack.repair=400h")]
    [InlineData("drive.repair={bandwidth: 3MB/s}", "drive.repair.replacement=200h")]
    public void Probes_agree_with_plain_simulation(params string[] settings)
    {
        const string Racks = """
            code: 2+2
            placement: {scheme: declustered, domain: node}
            topology:
              tree:
              - {level: rack, children: [{level: node, children: [{level: drive, count: 6}]}, {level: node, children: [{level: drive}]}]}
              - {level: rack, count: 4, children: [{level: node, children: [{level: drive}]}]}
            drive: {capacity: 4TB, failure: {afr: 60%}, repair: 1h}
            rack: {failure: {afr: 20%}}
            """;
        var scenario = Cases.Read(Racks, settings);
        var plain = Solve(scenario, Engine.Plain, Metrics.LossProbability).LossProbability!.Value;
        Relative.Covers(
            plain.Value,
            Solve(scenario, Engine.Simulation, Metrics.LossProbability).LossProbability,
            plain.RelativeError);
    }

    private static Result Solve(Scenario scenario, Engine engine, Metrics metrics = Metrics.All) => Durability.Evaluate(
        scenario,
        new() { Precision = 0.03, Engine = engine, Metrics = metrics, AlwaysProbes = engine == Engine.Simulation },
        TestContext.Current.CancellationToken);
}
