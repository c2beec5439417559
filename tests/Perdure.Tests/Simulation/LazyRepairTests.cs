using System.Text.Json;
using Perdure.Distributions;

namespace Perdure.Tests.Simulation;

/// <summary>What a repair threshold and a timeout mean, and what they refuse.</summary>
public class LazyRepairTests
{
    private const string Storj = "code: 29+51\ndrive: {failure: {afr: 120%}, repair: 1d}\nrepair: {threshold: 35}\n";
    private const string Drives = "drive: {failure: {afr: 60%}, repair: {time: 30d, distribution: exponential}}\n";

    private const string Cluster = """
        code: 4+2
        topology: {nodes: 12, drives: 24}
        placement: {scheme: declustered, domain: node}
        drive: {capacity: 4TB, failure: {afr: 2%}, repair: 6h}
        outages: [{level: node, rate: 4/y, time: {time: 1h, distribution: exponential}}]

        """;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 12)];

    public static TheoryData<int> FewSeeds => [.. Enumerable.Range(6, 6)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Cycles_agree_with_the_general_simulator(int seed)
    {
        var (scenario, features) = MixedScenarios.Lazy(seed);

        var sampled = Run.Of(scenario, Engine.Simulation, 0.03, seed: seed);
        var plain = Run.Of(scenario, Engine.Plain, 0.03, seed: seed);

        Run.Agree(sampled.Eafdl, plain.Eafdl, features);

        // Plain paths end at a group's loss, so they only approximate the share that several groups lose.
        if (plain.IsBounded)
            Run.Agree(sampled.FractionLostInMission, plain.FractionLostInMission, features);
        else
            Run.Agree(sampled.LossCurve[^5].LossProbability, plain.LossCurve[^5].LossProbability, features);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void With_one_parity_the_highest_threshold_changes_no_chance_of_a_loss(int seed)
    {
        var (eager, features) = MixedScenarios.OneParity(seed);
        var lazy = eager with { Repair = eager.Repair with { Threshold = eager.Code!.Data } };

        Run.Agree(Loss(eager, Engine.Plain), Loss(lazy, Engine.Simulation), features);
    }

    [Theory]
    [MemberData(nameof(FewSeeds))]
    public void Ageing_stripes_agree_with_the_general_simulator(int seed)
    {
        var (scenario, features) = MixedScenarios.LazyAndAgeing(seed);

        var sampled = Run.Of(scenario, Engine.Simulation, 0.04, Metrics.LossProbability | Metrics.Mttdl, seed);
        var plain = Run.Of(scenario, Engine.Plain, 0.04, Metrics.LossProbability | Metrics.Mttdl, seed);

        Assert.DoesNotContain(sampled.Warnings, warning => warning.Contains("plainly", StringComparison.Ordinal));
        Run.Agree(sampled.LossProbability, plain.LossProbability, features);
        Run.Agree(sampled.MttdlHours, plain.MttdlHours, features);
        Assert.InRange(sampled.Causes[Cause.Drives] - plain.Causes[Cause.Drives], -0.05, 0.05);
    }

    // A shape this near to 1 has the ages followed, and the chain still holds for it.
    [Theory]
    [InlineData("10+4", 11, "2%", "1y")]
    [InlineData("29+51", 35, "20%", "2y")]
    public void Rare_losses_of_ageing_drives_agree_with_the_chain(string code, int threshold, string afr, string mission)
    {
        var constant = Run.Parse(
            $"{{mission: {mission}, code: {code}, drive: {{failure: {{afr: {afr}}}, repair: {{time: 1d, distribution: exponential}}}}, repair: {{threshold: {threshold}}}}}");
        var mean = constant.Drive.Failure.Hours.Mean;
        var ageing = constant with { Drive = constant.Drive with { Failure = new(Weibull.FromMean(1.000001, mean)) } };

        var exact = Run.Of(constant, Engine.Exact, 0.01);
        var sampled = Run.Of(ageing, Engine.Simulation, 0.04);

        Relative.Covers(exact.LossProbability!.Value.Value, sampled.LossProbability);
        Relative.Covers(exact.MttdlHours!.Value.Value, sampled.MttdlHours);
    }

    [Fact]
    public void A_pool_too_narrow_for_the_threshold_is_repaired_at_every_failure()
    {
        var both = Run.Simulated(Drives + "groups: [{code: 3x}, {code: 6+3}]\nrepair: {threshold: 7}", 0.01, Metrics.LossProbability);
        double Survives(string code, int threshold) =>
            1 - Loss(Run.Parse(Drives + $"code: {code}\nrepair: {{threshold: {threshold}}}"), Engine.Exact)!.Value.Value;

        Relative.Covers(1 - Survives("3x", 2) * Survives("6+3", 7), both.LossProbability);
    }

    [Fact]
    public void With_more_parities_the_highest_threshold_is_safer_than_serial_repair()
    {
        var lazy = Run.Of(Run.Parse(Drives + "code: 4+2\nrepair: {threshold: 5}"), Engine.Exact, 0.01);
        var serial = Run.Of(Run.Parse(Drives + "code: 4+2\nrepair: serial"), Engine.Exact, 0.01);

        // A cycle waits 1/(6λ), and is lost with the chance 5λ/(5λ + μ) · 4λ/(4λ + μ).
        const double Failure = 0.6 / 8760, Repair = 1 / 720.0;
        const double Second = 5 * Failure / (5 * Failure + Repair), Third = 4 * Failure / (4 * Failure + Repair);
        const double Cycle = 1 / (6 * Failure) + 1 / (5 * Failure + Repair) + Second / (4 * Failure + Repair);
        Relative.Equal(Cycle / (Second * Third), lazy.MttdlHours!.Value.Value, 1e-9);
        Assert.True(lazy.MttdlHours.Value.Value > 1.05 * serial.MttdlHours!.Value.Value);
    }

    [Fact]
    public void Uncovered_faults_agree_with_the_chain()
    {
        var scenario = Run.Parse(Drives + "code: 3+3\ntopology: {drives: 18}\nrepair: {threshold: 4}");
        scenario = scenario.WithDrives(drive => drive with { Coverage = 0.99 });

        var exact = Run.Of(scenario, Engine.Exact, 0.01, Metrics.LossProbability);
        var plain = Run.Of(scenario, Engine.Plain, 0.02, Metrics.LossProbability);

        Relative.Covers(exact.LossProbability!.Value.Value, plain.LossProbability);
        Relative.Equal(exact.Causes[Cause.UncoveredFault], plain.Causes[Cause.UncoveredFault], 0.05);
    }

    [Fact]
    public void A_chain_too_large_to_square_is_stepped()
    {
        var scenario = Run.Parse(Drives + "code: 10+220\nmission: 10y\nrepair: {threshold: 20}");

        Relative.Covers(Loss(scenario, Engine.Exact)!.Value.Value, Loss(scenario, Engine.Simulation));
    }

    [Fact]
    public void A_node_that_holds_one_drive_only_adds_its_rate()
    {
        const string Groups = "code: 4+3\ntopology: {nodes: 21, drives: 21}\nrepair: {threshold: 5}\n";
        var merged = Run.Of(Run.Parse(Groups + Drives), Engine.Exact, 0.01);

        var apart = Run.Of(Run.Parse(Groups + Drives.Replace("60%", "45%") + "node: {failure: {afr: 15%}}"), Engine.Exact, 0.01);

        Assert.False(apart.IsBounded);
        Relative.Equal(merged.MttdlHours!.Value.Value, apart.MttdlHours!.Value.Value, 1e-9);
        Relative.Equal(1 - Math.Pow(0.75, 4), apart.Causes[Cause.With("node")], 1e-9);
    }

    [Fact]
    public void A_wide_stripe_has_about_ten_nines()
    {
        var result = Run.Simulated(Storj + "mission: 5y");

        Assert.InRange(result.AnnualNines!.Value, 10.4, 10.5);
    }

    [Theory]
    [InlineData("1s", 0.8817)]
    [InlineData("1d", 0.8697)]
    public void Traffic_is_near_the_formula_of_Storj(string repair, double perMonth)
    {
        var result = Run.Simulated(
            $"code: 20+20\ndrive: {{capacity: 1TB, failure: {{mttf: 6mo}}, repair: {repair}}}\nrepair: {{threshold: 30}}", 0.2, Metrics.LossProbability);

        var found = result.RepairBytesPerYear!.Value / result.StoredUserBytes!.Value / 12;
        Relative.Equal((40 - 30 + 20) / (6 * 20 * Math.Log(40 / 30.0)), found, 0.02);
        Relative.Equal(perMonth, found, 1e-3);
    }

    [Theory]
    [InlineData("")]
    [InlineData(", threshold: 5")]
    public void A_longer_timeout_saves_traffic_and_costs_nines(string threshold)
    {
        Result With(string timeout) => Run.Simulated(Cluster + $"repair: {{detection_delay: {timeout}{threshold}}}", 0.1);

        var hasty = With("30min");
        var patient = With("12h");

        // Each symbol is given up at the rate of failures and of longer outages, and costs 4 reads and a write.
        Relative.Equal((0.02 + 4 * Math.Exp(-0.5)) * 5 * 6 / 4, hasty.RepairBytesPerUserByte!.Value, 0.02);
        Relative.Equal((0.02 + 4 * Math.Exp(-12)) * 5 * 6 / 4, patient.RepairBytesPerUserByte!.Value, 0.02);
        Assert.True(patient.FractionLostInMission!.Value.Low > hasty.FractionLostInMission!.Value.High);
    }

    [Theory]
    [InlineData("repair.detection_delay=0h", "outages.0.rate=4/y")]
    [InlineData("repair.detection_delay=2h", "outages.0.time=2h")]
    [InlineData("repair.detection_delay=10min", "outages.0.rate=0/y")]
    [InlineData("repair.detection_delay=10min", "outages.0.level=system")]
    public void An_outage_that_starts_no_rebuild_adds_no_traffic(string delay, string outage)
    {
        var result = CommandRun.WithInput(
            Cluster, "eval", "-", "--set", delay, "--set", outage, "--format", "json", "--metrics", "loss_probability", "--precision", "50%").Json;

        Relative.Equal(24 * 4e12 * 0.02 * 5, result.GetProperty("repair_bytes_per_year").GetDouble(), 1e-9);
    }

    [Theory]
    [InlineData("repair.threshold=3", "repair.threshold", "3 is below the 4 symbols")]
    [InlineData("repair.threshold=6", "repair.threshold", "6 is not below the 6 symbols")]
    [InlineData("code='lrc:4,2,2'", "repair.threshold", "which symbols remain")]
    [InlineData("drive.repair=none", "drive.repair", "lack of repair")]
    [InlineData("drive.repair=10kB/s", "drive.repair.bandwidth", "and so queue")]
    [InlineData("correlation.peers=3", "correlation.peers", "correlated failures where stripes are spread")]
    [InlineData("drive.sector_errors.pending=1", "drive.sector_errors.pending", "pending sectors")]
    [InlineData("spares={count: 1, restock: 7d}", "spares", "wait for spares")]
    [InlineData("repair.discipline=restart", "repair.discipline", "restarted repairs")]
    [InlineData("placement.symbols_per_domain=2", "outages.0.level", "takes 2 symbols")]
    [InlineData("loss=pool", "loss", "lost whole")]
    public void What_cannot_be_solved_is_refused_by_name(string setting, string key, string reason) =>
        CommandRun.WithInput(Cluster + "repair: {threshold: 5}", "eval", "-", "--set", setting).Refused(key, reason);

    [Fact]
    public void Stripes_that_are_lost_together_are_not_combined_with_other_copies()
    {
        const string Drive = "drive: {failure: {afr: 5%}, repair: 1d}";
        const string Spread = "code: 4+2, topology: {drives: 12}, placement: declustered, repair: {threshold: 5}";

        var copies = $"copies: [{{name: a, restore: 1d, {Spread}, {Drive}}}, {{name: b, restore: 1d, code: 2x, {Drive}}}]";

        CommandRun.WithInput(copies, "eval", "-", "--precision", "20%").Refused("copies.0.repair.threshold", "other copies");
    }

    [Fact]
    public void Design_names_the_threshold_with_the_least_traffic()
    {
        const string Scenario = Drives + "code: 4+8\nrepair: {threshold: 11}";
        var design = CommandRun.WithInput(Scenario, "design", "-", "--code", "4+8", "--nines", "3", "--format", "json").Json;

        var passing = design.GetProperty("candidates").EnumerateArray().Select(Threshold).ToList();
        var missing = design.GetProperty("rejected").EnumerateArray().Select(Threshold).ToList();

        Assert.Equal(Enumerable.Range(4, 8), missing.Concat(passing));
        Assert.NotEmpty(missing);
        Assert.NotEmpty(passing);

        static int Threshold(JsonElement layout) =>
            int.Parse(layout.GetProperty("set").GetProperty("repair.threshold").GetString()!, System.Globalization.CultureInfo.InvariantCulture);
    }

    private static Estimate? Loss(Scenario scenario, Engine engine) => Run.Of(scenario, engine, 0.03, Metrics.LossProbability).LossProbability;
}
