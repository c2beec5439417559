using Perdure.Structure;
using static Perdure.Tests.SplitLevels.Systems;

namespace Perdure.Tests.SplitLevels;

/// <summary>Two-level codes that are declustered, or repaired in part, against published figures and closed forms.</summary>
public class LevelSplitTests
{
    private const double Tebibyte = 1L << 40;

    // The system of Wang et al., SC23.
    private const string Published = """
        code: {outer: 10+2, inner: 17+3}
        topology: {racks: 60, nodes: 480, drives: 57600}
        placement: {domain: rack}
        drive: {capacity: 20TiB, failure: {afr: 1%}, repair: {bandwidth: 40MiB/s}}
        repair: {detection_delay: 30min, rack_bandwidth: 2Gbit/s}
        """;

    [Theory]
    [InlineData(20, "whole", 4400)]
    [InlineData(20, "failed", 880)]
    [InlineData(20, "lost", 880)]
    [InlineData(20, "minimum", 220)]
    [InlineData(120, "whole", 26_400)]
    [InlineData(120, "failed", 880)]
    [InlineData(120, "lost", 3.11)]
    [InlineData(120, "minimum", 0.78)]
    public void The_traffic_of_a_beaten_set_is_that_of_mlec_sim(int spread, string repair, double tebibytes)
    {
        foreach (var scheme in new[] { "clustered", "declustered" })
        {
            var scenario = Read(
                Published, $"code.inner_spread={spread}", $"code.network_repair={repair}", $"placement.scheme={scheme}");
            Near(tebibytes, BeatenSet.NetworkBytes(scenario) / Tebibyte, 0.005);
        }
    }

    // A set is beaten at the rate 20 C(19, 3) λ⁴ T³, with a mean quarter of its stripes not yet rebuilt. Ten times the restored
    // bytes then flow into its rack, and each of 240 arrays loses data at the rate 12 C(11, 2) Λ³ D², for a time down of D.
    [Theory]
    [InlineData("failed", 4, 25.91)]
    [InlineData("lost", 1, 27.06)]
    [InlineData("minimum", 0.25, 28.20)]
    public void Clustered_levels_follow_the_closed_form_and_mlec_sim(string repair, double drivesRestored, double theirNines)
    {
        var rebuild = 20 * Tebibyte / (40 << 20) / 3600;
        var beaten = 20 * 969 * Math.Pow(0.01 / Duration.HoursPerYear, 4) * Math.Pow(rebuild, 3);
        var down = 10 * drivesRestored * 20 * Tebibyte / 250e6 / 3600;
        var scenario = Read(Published, $"code.network_repair={repair}", "repair.detection_delay=0h");
        var result = Solve(scenario);
        Near(240 * 660 * Math.Pow(beaten, 3) * down * down, 1 / result.MttdlHours?.Value, 0.05);

        // There the cap holds only the restored bytes, so each of two earlier repairs takes a tenth as long.
        Assert.Equal(theirNines - 2, result.AnnualNines!.Value, tolerance: 0.1);
    }

    // Sets that are beaten at the rate Λ lose a share s of their stripes, which is uniform up to S, and restore it in s T. Of M
    // sets, a stripe with j symbols given has one in a further set with the chance h_j = (n - j) / (M - j). Those that two sets
    // share go first, and take s s' h_1 T. The share lost an hour is then M (M - 1) (M - 2) Λ³ h_0 h_1² h_2 T² E[s³] E[s²] E[s] / 6.
    [Fact]
    public void Declustered_levels_with_two_outer_parities_follow_the_closed_form()
    {
        const double Sets = 40, Spread = 20, Mttf = 600_000;
        var system = new SmallSystem(4, 2, (int)Sets, (int)Spread, "lost", SymbolsPerDrive: 100_000_000) { Mttf = Mttf };
        var beaten = Spread * 3 * SmallSystem.DriveHours / (Mttf * Mttf);
        var most = 6 / (Spread * (Spread - 1));
        var hours = Spread * SmallSystem.DriveHours * 2 / 3 * 5 / Spread;
        var shared = 6 * 5 * 4 * 5 / (Sets - 1);
        var moments = Math.Pow(most, 6) / (4 * 3 * 2);
        var expected = Math.Pow(beaten, 3) * shared * hours / (Sets - 1) * hours / (Sets - 2) * moments / 6;
        Near(expected, Solve(system.Scenario).Eafdl?.Value / Duration.HoursPerYear, 0.05);
    }

    [Theory]
    [InlineData("drive.sector_errors.pending", "drive.sector_errors.pending=3")]
    [InlineData("drive.failure", "drive.failure={afr: 2%, distribution: weibull, shape: 0.5}")]
    [InlineData("drive.failure", "drive.failure.afr=10000%")]
    [InlineData("drive.sector_errors", "drive.sector_errors.probability=1e-5")]
    [InlineData("drive.coverage", "drive.coverage=99%")]
    [InlineData("drive.repair.load", "workload.requests_per_second=100", "drive.repair.load=free_bandwidth")]
    [InlineData("correlation.peers", "correlation.peers=3")]
    [InlineData("correlation.bursts", "correlation.bursts={rate: 1/y, share: 10%}")]
    [InlineData("outages", "outages=[{level: node, rate: 2/y, time: 1h}]")]
    [InlineData("degraded", "degraded=[{drive: 0}]")]
    [InlineData("spares", "spares={count: 1, restock: 7d}")]
    [InlineData("spares.restock", "spares={count: 1, scheme: distributed, restock: never}")]
    [InlineData("quorum", "quorum.write=5")]
    [InlineData("repair.order", "repair.order=address")]
    [InlineData("code.network_repair", "drive.repair=1d")]
    [InlineData("code.inner_spread", "code.inner_spread=3")]
    [InlineData("code.inner_spread", "code.recovery=chained")]
    [InlineData("topology.drives", "code.inner_spread=5")]
    [InlineData("placement.spread", "placement.spread=44")]
    public void What_cannot_be_honoured_is_refused_by_its_key(string key, params string[] settings)
    {
        var error = Assert.Throws<ScenarioException>(() =>
            Solve(Read(Small, ["code.inner_spread=8", "code.network_repair=lost", .. settings]), precision: 0.3));
        Assert.Equal(key, error.Key);
    }

    [Fact]
    public void An_approximation_that_matters_is_named_and_widens_the_interval()
    {
        var result = Solve(Read(Small, "code.network_repair=minimum", "drive.failure.afr=2000%"), 0.1, metrics: Metrics.Mttdl);
        Assert.Contains(result.Warnings, warning => warning.StartsWith("Drives often fail in a set", StringComparison.Ordinal));
        Assert.InRange(result.MttdlHours!.Value.RelativeError, 0.12, 0.3);
        Assert.False(result.Converged);
    }

    [Fact]
    public void The_exact_engine_declines()
    {
        var error = Assert.Throws<ScenarioException>(
            () => Solve(Read(Small, "placement.scheme=declustered"), engine: Engine.Exact));
        Assert.Equal("placement.scheme", error.Key);
    }
}
