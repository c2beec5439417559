using Perdure.Pipeline;
using Perdure.Structure;
using Perdure.Tests.Effects;

namespace Perdure.Tests.Capacity;

/// <summary>Variants of a system share its placement exactly when they leave its data where it is.</summary>
public class PlacedDataTests
{
    private const string Cluster = """
        topology:
          tree:
          - {level: node, count: 5, name: old, children: [{level: drive, count: 3}]}
          - {level: node, count: 6, name: new, children: [{level: drive, count: 2, drive_type: large}]}
        drive: {capacity: 4TB, fill: 70%, failure: {afr: 2%}, repair: {time: 24h}}
        drive_types: {large: {capacity: 8TB}}
        pools:
        - {name: hot, code: 1+2, placement: {domain: node, placement_groups: 40}}
        - {name: cold, code: 2+2, placement: {max_symbols: {node: 2}, groups: [[0, 3, 6, 9], [1, 4, 15, 17]]}}
        """;

    [Theory]
    [InlineData("drive.failure.afr=9%")]
    [InlineData("drive.repair.time=2h")]
    [InlineData("drive.sector_errors.bit_error_rate=1e-15")]
    [InlineData("node={failure: {afr: 1%}, repair: {time: 2d}}")]
    [InlineData("mission=10y")]
    public void A_variant_that_moves_no_data_shares_the_placement_but_not_the_drives(string setting)
    {
        var first = Build();
        var variant = Build(setting);
        Assert.Same(first.Placed, variant.Placed);
        Assert.Same(variant.Scenario.Drive, variant.Hardware.Drive(0));
    }

    [Theory]
    [InlineData("drive.fill=50%")]
    [InlineData("drive_types.large.capacity=6TB")]
    [InlineData("drive.sector_errors={bit_error_rate: 1e-15, intra_disk: {scheme: single_parity}}")]
    [InlineData("topology.tree.0.count=6")]
    [InlineData("topology.tree.0.name=older")]
    [InlineData("pools.0.code=2+1")]
    [InlineData("pools.0.share=3")]
    [InlineData("pools.0.root=new")]
    [InlineData("pools.0.drive_types=[large]")]
    [InlineData("pools.0.placement.placement_groups=41")]
    [InlineData("pools.1.placement.max_symbols.node=1")]
    [InlineData("pools.1.placement.groups=[[0, 3, 6, 9], [1, 4, 15, 18]]")]
    [InlineData("record_size=1MiB")]
    public void Any_other_is_placed_anew(string setting)
    {
        var first = Build();
        Assert.NotSame(first.Placed, Build(setting).Placed);
    }

    [Fact]
    public void Each_seed_has_its_own_placement()
    {
        var first = Build();
        var other = ModelBuilder.Build(first.Scenario.Written, seed: 2, new());
        Assert.NotEqual(first.Families[0].Drives, other.Families[0].Drives);
    }

    private static SystemModel Build(params string[] settings) => ModelBuilder.Build(Cases.Read(Cluster, settings), seed: 1, new());
}
