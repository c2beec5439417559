using static Perdure.Tests.Effects.Cases;

namespace Perdure.Tests.Effects;

public class SettingTests
{
    [Theory]
    [InlineData("drive.sector_errors", "drive.capacity", "drive.sector_errors.bit_error_rate=1e-15", "drive.capacity=null")]
    [InlineData("sector_errors.scrub", "bit_error_rate", "drive.sector_errors.scrub=14d")]
    [InlineData("sector_errors.intra_disk", "bit_error_rate", "drive.sector_errors.intra_disk=reed_solomon")]
    [InlineData("latent_rate", "sector_errors.scrub", "drive.sector_errors.latent_rate=1/y")]
    [InlineData("access_rate", "bit_error_rate", "drive.sector_errors={latent_rate: 1/y, scrub: {period: 7d, access_rate: 1/d}}")]
    [InlineData("bit_error_rate", "probability", "drive.sector_errors={bit_error_rate: 1e-15, probability: 1e-9}")]
    [InlineData("bit_error_rate", "expected 0 to", "drive.sector_errors.bit_error_rate=1e15")]
    [InlineData("burst_lengths", "100%", "drive.sector_errors={probability: 1e-9, burst_lengths: [50%]}")]
    [InlineData("intra_disk.segment", "parity", "drive.sector_errors={probability: 1e-9, intra_disk: {scheme: interleaved_parity, segment: 100}}")]
    [InlineData("drive.failure.load", "workload", "drive.failure.load={model: linear, coefficient: 0.001}")]
    [InlineData("coefficient", "workload", "drive.failure.load={model: exponential, coefficient: 0.001}", "workload.requests_per_second=1e6")]
    [InlineData("drive.repair.load", "workload", "drive.repair.load=muntz_lui")]
    [InlineData("drive.repair.load", "at most", "drive.repair.load=free_bandwidth", "workload.requests_per_second=5000")]
    [InlineData("drive.repair.load", "one parity", "drive.repair.load=chandy_banerjee", "workload.requests_per_second=5", "code=6+2")]
    [InlineData("spares", "drive.repair", "spares={count: 1, restock: 1d}", "drive.repair=none")]
    [InlineData("spares.restock", "missing", "spares.count=1")]
    [InlineData("spares.restock", "spares.count", "spares.restock=never")]
    [InlineData("spares.count", "spares.scheme", "spares={scheme: distributed, restock: 1d}")]
    [InlineData("spares.count", "topology.drives", "spares={scheme: distributed, count: 1, restock: 1d}", "topology.drives=16")]
    [InlineData("spares.count", "topology.drives", "spares={scheme: parity, count: 1, restock: 1d}")]
    [InlineData("spares.per", "node", "spares={count: 1, per: group, restock: 1d}", "topology={nodes: 1, drives: 16}", "node={failure: {afr: 1%}, repair: 1d}")]
    [InlineData("outages.0.level", "topology", "outages=[{level: rack, rate: 1/y, time: 1h}]")]
    [InlineData("outages.0.rate", "4/y", "outages=[{level: drive, rate: 4, time: 1h}]")]
    public void A_setting_that_needs_another_names_both(string one, string other, params string[] overrides) => Eval(Sata, overrides).Refused(one, other);

    [Theory]
    [InlineData("drive.sector_errors={bit_error_rate: 0, scrub: 7d}")]
    [InlineData("drive.sector_errors={latent_rate: 0, scrub: 7d, pattern: bursty}")]
    [InlineData("drive.failure.load={model: exponential, coefficient: 0}", "workload.requests_per_second=100")]
    [InlineData("drive.repair.load=muntz_lui", "workload.requests_per_second=0")]
    [InlineData("spares={scheme: distributed, count: 0, restock: 0}")]
    [InlineData("spares={count: 3, restock: 0}")]
    [InlineData("correlation={peers: {factor: 1}, batches: {probability: 0, factor: 9}, bursts: {rate: 0, share: 1%}}", "outages=[{level: drive, rate: 0, time: 1h}]")]
    public void At_zero_strength_the_answer_is_the_same(params string[] overrides) =>
        Assert.Equal(Solve(Read(Sata, "drive.repair.distribution=exponential"), engine: Engine.Exact).MttdlHours, Solve(Read(Sata, ["drive.repair.distribution=exponential", .. overrides]), engine: Engine.Exact).MttdlHours);

    [Theory]
    [InlineData("4/y", 4)]
    [InlineData("0.1/d", 36.5)]
    [InlineData("10 % / day", 36.5)]
    [InlineData("1/10y", 0.1)]
    [InlineData("1/month", 12)]
    public void Rates_are_read(string text, double perYear) => Relative.Equal(perYear, Units.PerYear(text), 1e-12);

    [Theory]
    [InlineData("4")]
    [InlineData("4y")]
    [InlineData("4/")]
    [InlineData("4/m")]
    [InlineData("1/0y")]
    [InlineData("-1/y")]
    public void Unclear_rates_are_refused(string text) => Assert.Throws<ScenarioException>(() => Units.PerYear(text));

    [Theory]
    [InlineData("chen", true)]
    [InlineData("10", false)]
    public void Peers_have_short_forms(string text, bool compounds) => Assert.Equal(new PeerHazard(10, compounds), Read(Sata, "correlation.peers=" + text).Correlation.Peers);

    [Fact]
    public void Manual_sparing_adds_its_wait_to_the_repair() =>
        Relative.Covers(5e5 * 5e5 / (56 * (17.8 + 48)), Solve(Read(Sata, "spares={scheme: manual, restock: 2d}")).MttdlHours, 0.003);

    [Theory]
    [InlineData("{count: 2, restock: 1d}", 2)]
    [InlineData("{count: 2, per: group, restock: 1d}", 6)]
    [InlineData("{scheme: parity, count: 1, restock: 1d}", 0)]
    public void Hot_spares_cost_raw_capacity(string spares, int drives)
    {
        var result = Solve(Read(Sata, "topology.drives=24", "prices.drive=1", "spares=" + spares), 0.3);
        Assert.Equal(24 + drives, result.Cost);
        Relative.Equal(21.0 / (24 + drives), result.StorageEfficiency, 1e-12);
    }

    [Fact]
    public void Distributed_spares_take_space_from_every_drive_and_all_rebuild()
    {
        var result = Solve(Read(Sata, "code=8+2", "topology.drives=48", "placement.spread=24", "drive.repair=100MB/s", "prices.drive=1", "spares={scheme: distributed, count: 2, restock: 0}"), 0.3);
        Relative.Equal(44 * 0.8 * 300e9, result.UsableCapacity!.Value.Bytes, 1e-12);
        Relative.Equal(44 * 0.8 / 48, result.StorageEfficiency, 1e-12);
        Relative.Equal(300e9 * 22 / 24 * 9 / (23 * 100e6) / 3600, result.RebuildHours!.Value, 1e-9);
        Assert.Equal(48, result.Cost);
    }

    [Fact]
    public void A_group_with_distributed_spares_spreads_over_them()
    {
        var model = Model(Sata, "spares={scheme: distributed, count: 1, restock: 7d}");
        Assert.Equal((9, true), (model.Hardware.Drives, model.Families[0].IsDeclustered));
        Relative.Equal(7 * 300e9, model.UserData, 1e-12);
    }
}
