using Perdure.Formats;

namespace Perdure.Tests.Copies;

public class CopyFigureTests
{
    private const double Never = double.PositiveInfinity;
    private const string Nas = "code: 'raid5:4', drive: {capacity: 4TB, failure: {afr: 2%}, repair: 2d}";
    private const string Usb = "code: 1x, drive: {capacity: 12TB, failure: {afr: 2%}, repair: none}";
    private const string Pair = "{copies: [{name: nas, restore: 2d, " + Nas + "}, {name: usb, restore: 2d, " + Usb + "}]}";

    private static readonly Dictionary<string, (Vault[] Vaults, (double PerYear, int[] Taken)[] Threats, double Days)> Systems = new()
    {
        ["repaired"] = ([new(3, 1, 300, 15, 30), new(1, 0, 300, Never, 20)], [], 730),
        ["seldom lost"] = ([new(2, 1, 700, Never, 6), new(1, 0, 700, Never, 9) { Shape = 3, Age = 600 }], [], 1095),
        ["never repaired, and old"] = ([new(2, 1, 500, Never, 40), new(1, 0, 700, Never, 60) { Shape = 3, Age = 600 }], [], 1095),
        ["both degraded"] = ([new(8, 1, 30_000, 3000, 900) { IsDegraded = true }, new(9, 1, 10_000, 1000, 600) { IsDegraded = true }], [], 3650),
        ["one never restored"] = ([new(1, 0, 6000, Never, Never), new(1, 0, 200, Never, 3)], [], 1825),
        ["none restored"] = ([new(1, 0, 1000, Never, Never), new(1, 1, 700, Never, Never)], [(0.1, [0])], 1095),
        ["worn out together"] = ([new(1, 0, 1000, Never, 200) { Shape = 5 }, new(1, 0, 1100, Never, 150) { Shape = 5 }], [], 1400),
        ["nearly certain"] = ([new(1, 0, 150, Never, 40), new(2, 1, 200, 30, 30)], [], 1095),
        ["partial"] = ([new(1, 0, 900, Never, 20) { Groups = 6, Shape = 2 }, new(1, 1, 900, Never, 40) { Groups = 3 }], [], 730),
        ["partial, never restored"] = ([new(1, 0, 6000, Never, Never) { Groups = 4 }, new(1, 0, 4000, Never, Never) { Groups = 3 }], [], 1825),
        ["a frequent threat"] = ([new(3, 1, 900, 10, 1), new(1, 0, 4000, Never, 300) { Lags = true }], [(4, [0])], 1095),
        ["three, with threats"] = (
            [new(1, 1, 400, 20, 30), new(1, 0, 400, Never, 60) { Lags = true }, new(1, 0, 500, Never, 90) { Lags = true }],
            [(0.3, [0, 1]), (0.3, [0]), (0.2, [2]), (0.01, [0, 1, 2])],
            730),
    };

    public static TheoryData<string> Names => [.. Systems.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Copies_agree_with_a_direct_simulation_of_all_their_drives(string name)
    {
        const int Missions = 40_000;
        var (vaults, threats, days) = Systems[name];
        var listed = threats.Select((threat, number) =>
            FormattableString.Invariant($"{{name: t{number}, rate: {threat.PerYear}/y, copies: [c{string.Join(", c", threat.Taken)}]}}"));
        var result = Solve($"{{mission: {days}d, copies: [{string.Join(", ", vaults.Select((vault, number) => vault.Yaml(number)))}], threats: [{string.Join(", ", listed)}]}}");

        var (loss, block, newest) = new DirectSimulation(vaults, threats, days).Run(Missions);

        Agree(loss, result.LossProbability);
        Agree(block, result.FractionLostInMission);
        Assert.Equal(1, result.Causes.Values.Sum(), 9);
        if (vaults.Any(vault => vault.Lags))
            Agree(newest, result.LagLossProbability);

        // Within three standard errors of the two.
        static void Agree(double share, Estimate? found)
        {
            var (value, low, high) = found!.Value;
            var error = double.Hypot(Math.Sqrt((1 - share) / (share * Missions)), (high - low) / 4 / value);
            Assert.InRange((high - low) / 2 / value, 0, 0.04);
            Relative.Equal(share, value, 3 * error);
        }
    }

    // The first copy is lost about ten times in each wait of the second.
    [Fact]
    public void The_mttdl_counts_a_run_of_losses_once()
    {
        var result = Solve(
            "{copies: [{name: a, restore: 1s, code: 1x, drive: {failure: {mttf: 1d}, repair: none}}, "
            + "{name: b, restore: 10d, code: 1x, drive: {failure: {mttf: 100y}, repair: none}}]}",
            Metrics.All);
        Relative.Covers(100 * 8760, result.MttdlHours, 0.01);
    }

    // The backup dies once in a million missions, and then the first of a hundred deletions a year loses the data.
    [Fact]
    public void Losses_that_repeat_during_one_wait_count_once_however_rare_it_is()
    {
        var result = Solve(
            "{copies: [{name: a, restore: 1h, code: 1x, drive: {failure: {afr: 0%}, repair: none}}, "
            + "{name: b, restore: never, code: 1x, drive: {failure: {mttf: 1e6y}, repair: none}}], threats: [{name: deletion, rate: 100/y, copies: [a]}]}");
        Relative.Covers(1e-6 * (1 - Math.Exp(-100.0 / 8760) / 100), result.LossProbability, 0.005);
    }

    // Each is lost within a day or not at all, which is far shorter than the first step of a ten-year curve.
    [Fact]
    public void Two_degraded_copies_are_at_risk_at_the_same_time()
    {
        const string Copy = "restore: 2d, code: 4+1, degraded: [{drive: 0}], drive: {failure: {afr: 1%}, repair: 1d}";
        var result = Solve("{mission: 10y, copies: [{name: a, " + Copy + "}, {name: b, " + Copy + "}]}");
        Relative.Covers(Math.Pow(4 * 0.01 / 365, 2), result.LossProbability, 0.02);
    }

    [Fact]
    public void An_array_and_its_backup_are_lost_when_either_is_lost_while_the_other_is_restored()
    {
        var nas = 4 * 3 * 0.02 * 0.02 * 2 / 365;
        var result = Solve(Pair, Metrics.All);

        Relative.Covers(nas * 0.02 * 4 / 365, result.LossProbability, 0.01);
        Relative.Covers(nas, result.Copies[0].Result.LossProbability, 0.01);
        Relative.Covers(8760 / (nas * 0.02 * 4 / 365), result.MttdlHours, 0.01);
        Relative.Equal(12.0 / 28, result.StorageEfficiency, 1e-9);
        Assert.Equal(new Tolerance("drive", 2), result.FaultTolerance[0]);
        Assert.Null(result.LagLossProbability);
    }

    [Fact]
    public void One_copy_and_threats_that_never_strike_change_nothing()
    {
        const string Idle = "threats=[{name: fire, rate: 0/y}]";
        var alone = Figures(Solve("{" + Nas + "}", Metrics.All));
        Assert.Equal(alone, Figures(Solve("{copies: [{name: nas, restore: 2d, " + Nas + "}]}", Metrics.All)));
        Assert.Equal(alone, Figures(Solve("{" + Nas + "}", Metrics.All, Idle)));
        Assert.Equal(Figures(Solve(Pair, Metrics.All)), Figures(Solve(Pair, Metrics.All, Idle)));

        static object Figures(Result result) =>
            (result.LossProbability, result.MttdlHours, result.Eafdl, result.FractionLostInMission, string.Join(' ', result.Causes));
    }

    [Fact]
    public void A_threat_to_one_system_adds_its_rate()
    {
        var result = Solve("{" + Usb + ", threats: [{name: fire, rate: 0.06/y}]}", Metrics.All);
        Relative.Covers(1 - Math.Exp(-0.08), result.LossProbability, 1e-9);
        Relative.Covers(1 - Math.Exp(-0.08), result.FractionLostInMission, 1e-9);
        Relative.Covers(8760 / 0.08, result.MttdlHours, 1e-6);
        Relative.Covers(0.08, result.Eafdl, 1e-6);
        Relative.Equal(0.75, result.Causes["fire"], 1e-9);
    }

    [Fact]
    public void A_threat_is_all_the_risk_of_a_system_that_cannot_fail()
    {
        var result = Solve("{code: 2x, drive: {failure: {afr: 0%}, repair: none}, threats: [{name: fire, rate: 0.01/y}]}", Metrics.All);
        Relative.Covers(1 - Math.Exp(-0.01), result.LossProbability, 1e-9);
        Relative.Covers(876_000, result.MttdlHours, 1e-9);
        Assert.Equal(1, result.Causes["fire"]);
    }

    [Fact]
    public void Each_threat_has_its_share_of_the_causes()
    {
        var result = Solve(Pair, Metrics.LossProbability, "threats=[{name: fire, rate: 1e-5/y}, {name: deletion, rate: 0.1/y, copies: [nas]}]");
        var deletion = 0.1 * 0.02 * 4 / 365;
        Relative.Covers(1e-5 + deletion, result.LossProbability, 0.01);
        Relative.Equal(deletion / (1e-5 + deletion), result.Causes["deletion"], 0.01);
    }

    [Fact]
    public void Partial_losses_take_the_product_of_their_fractions()
    {
        const string Drives = "restore: 1d, code: 1x, drive: {capacity: 1TB, failure: {afr: 1%}, repair: none}";
        var result = Solve("{copies: [{name: a, topology: {drives: 4}, " + Drives + "}, {name: b, topology: {drives: 5}, " + Drives + "}]}");
        var meetings = 0.04 * 0.05 * 2 / 365;
        Relative.Covers(meetings, result.LossProbability, 0.01);
        Relative.Covers(meetings / 20, result.FractionLostInMission, 0.01);
    }

    [Fact]
    public void A_bad_block_is_mended_unless_the_other_copy_has_lost_that_part()
    {
        var result = Solve(Pair, Metrics.LossProbability, "copies.nas.drive.sector_errors={bit_error_rate: 1e-16, sector_size: 512B}",
            "copies.usb.topology.drives=4", "copies.usb.drive.capacity=3TB");
        var nas = result.Copies[0].Result;
        var (any, outright) = (nas.LossProbability!.Value.Value, nas.OutrightLossProbability!.Value.Value);
        var meets = 0.08 * 4 / 365;
        Assert.True(any > 10 * outright);
        Relative.Covers(outright * meets, result.OutrightLossProbability, 0.01);
        Relative.Covers((outright + (any - outright) / 4) * meets, result.LossProbability, 0.02);
    }

    [Fact]
    public void A_restore_from_a_single_drive_meets_its_unreadable_sectors()
    {
        var result = Solve(Pair, Metrics.LossProbability, "copies.nas.loss=pool", "copies.usb.drive.sector_errors.bit_error_rate=1e-15");
        var nas = result.Copies[0].Result.LossProbability!.Value.Value;
        Relative.Covers(nas * (1 - Math.Exp(-8 * 12e12 * 1e-15)), result.LossProbability, 0.01);
        Assert.True(result.Causes[Cause.SectorErrors] > 0.99);
    }

    private static Result Solve(string scenario, Metrics metrics = Metrics.LossProbability, params string[] settings) => settings
        .Select(setting => setting.Split('=', 2))
        .Aggregate(ScenarioDocument.Parse(scenario), (document, pair) => document.With(pair[0], pair[1]))
        .Evaluate(new() { Metrics = metrics, Precision = 0.02, Threads = 1, MaxTime = TimeSpan.FromMinutes(20) }, TestContext.Current.CancellationToken);
}
