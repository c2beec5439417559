using static Perdure.Tests.Simulation.KnownSystem;

namespace Perdure.Tests.Simulation;

/// <summary>
/// Small systems in which some factor of a probe's weight matters much, each against an independent answer.
/// tests/mutations names the factors that each test guards, and proves it by removing them.
/// </summary>
public class WeightTests
{
    private const double Precision = 0.03;

    // About five standard errors, so that another random stream passes too.
    private const double MarginInPrecisions = 2.5;

    private const string Errors = "capacity: 4TB, sector_errors: {bit_error_rate: 1e-14}";

    [Fact]
    public void Like_groups() => Holds(Groups);

    [Fact]
    public void Nodes_that_take_several_groups() => Holds(Nodes("parallel"));

    [Fact]
    public void Unlike_repairs_in_a_queue() => Holds(Nodes("serial"));

    [Fact]
    public void A_declustered_set() => Holds(Declustered);

    /// <summary>Either node holds whole stripes, so the drives that are down beside it are not to blame.</summary>
    [Fact]
    public void A_node_that_needs_no_help() => MatchesPlain(
        """
        {code: 6x, topology: {nodes: 2, drives: 12}, placement: {scheme: declustered},
         drive: {failure: {afr: 50%}, repair: 1000h}, node: {failure: {afr: 20%}, repair: 1000h}}
        """);

    [Fact]
    public void Random_repairs_in_parallel() => MatchesExact($"{{code: 6+3, {Exponential("5%")}}}");

    [Fact]
    public void Random_repairs_in_a_queue() => MatchesExact($"{{code: 6+3, repair: {{discipline: serial}}, {Exponential("5%")}}}");

    [Fact]
    public void One_random_repair_in_a_queue() => MatchesExact($"{{code: 4+1, repair: {{discipline: serial}}, {Exponential("5%")}}}");

    [Fact]
    public void A_fixed_repair_in_a_queue() =>
        Holds(new("{code: 4+1, repair: {discipline: serial}, drive: {failure: {afr: 0.01%}, repair: 10h}}", 10 * AllDown(2, 10)), 0.005);

    [Fact]
    public void Common_losses() => MatchesExact($"{{code: 3+1, {Exponential("400%")}}}");

    [Fact]
    public void The_amount_of_common_losses()
    {
        // A mirror's loss takes everything.
        var found = Probed("{code: 2x, drive: {failure: {mttf: 1y}, repair: none}}", Precision, Metrics.All);

        Near(Math.Pow(1 - Math.Exp(-1), 2), found.FractionLostInMission);
    }

    [Fact]
    public void Interrupted_waits() => Holds(Groups.Interrupted(500), 0.015);

    [Fact]
    public void A_mission_shorter_than_a_repair() => Holds(
        new KnownSystem("{mission: 10h, code: 2x, drive: {failure: {afr: 0.01%}, repair: 100h}}", Math.Pow(10 * Rate, 2)).Interrupted(1),
        0.008);

    [Fact]
    public void Rebuilds_held_by_a_delay() => Holds(HeldRebuilds());

    [Fact]
    public void Interrupted_waits_for_held_rebuilds() => Holds(HeldRebuilds().Interrupted(300));

    [Fact]
    public void Aged_drives() => Holds(Ageing);

    [Fact]
    public void Foreseen_failures() =>
        Holds(new("{code: 2x, drive: {failure: {afr: 0.01%}, repair: 10h, prediction: 50%}}", AllDown(2, 10) / 4));

    [Fact]
    public void Bad_batches() => Holds(new(
        "{code: 2x, drive: {failure: {afr: 0.01%}, repair: 10h}, correlation: {batches: {probability: 50%, factor: 3}}}",
        (1 + 3 * 3) / 2.0 * AllDown(2, 10)));

    [Fact]
    public void A_row_that_starts_degraded()
    {
        MatchesPlain(DegradedArray("node", "parallel"));
        MatchesPlain(DegradedArray("node", "serial"));
    }

    [Fact]
    public void A_pattern_that_starts_degraded() => MatchesPlain(DegradedArray("chained", "parallel"));

    [Fact]
    public void A_race_with_peers() => Holds(Peers.Interrupted(20));

    [Fact]
    public void Peers_that_seldom_fail() => Holds(
        new(
            "{code: 2x, drive: {failure: {afr: 0.01%}, repair: 100h}, correlation: {peers: {factor: 500, growth: compound}}}",
            500 * AllDown(2, 100)),
        0.008);

    [Fact]
    public void An_empty_stock() => Holds(KnownSystem.Spares);

    [Fact]
    public void A_stock_for_each_of_many_groups() => Holds(new KnownSystem(
        """
        {code: 4+1, topology: {drives: 5000}, drive: {failure: {afr: 1%}, repair: 1s},
         spares: {count: 1, restock: 100h, per: group}}
        """,
        1000 * (10 * 1e4 * AllDown(2, 1 / 3600.0) + 5 * 5 * 4 * 1e6 * AllDown(3, 100) / 6)).Interrupted(1),
        0.04);

    /// <summary>
    /// The nodes join a hundred groups in one M/M/1 queue, in which a drive's stay is exponential at the rate μ - λ. Four more of
    /// its group must fail within that.
    /// </summary>
    [Fact]
    public void A_queue_that_other_groups_keep_busy()
    {
        const double FailuresPerYear = 800 * 0.04;
        var meanStayInYears = 1 / (Duration.HoursPerYear / 72 - FailuresPerYear);
        Holds(new KnownSystem(
            """
            {mission: 10y, code: 4+4, topology: {nodes: 8, drives: 800}, placement: {domain: node}, repair: {discipline: serial},
             drive: {failure: {afr: 4%}, repair: {time: 72h, distribution: exponential}}, node: {failure: {afr: 1e-6%}, repair: 1h}}
            """,
            10 * FailuresPerYear * (7 * 6 * 5 * 4) * Math.Pow(0.04 * meanStayInYears, 4)));
    }

    /// <summary>Repairs make no progress while their node is out, 4% of the time, and where they are independent only their mean counts.</summary>
    [Fact]
    public void Short_outages_among_random_repairs() => Holds(new KnownSystem(
        """
        {mission: 20y, code: 4+4, topology: {nodes: 8, drives: 8}, outages: [{level: node, rate: 35.064/y, time: 10h}],
         drive: {failure: {afr: 0.01%}, repair: {time: 100h, distribution: exponential}}}
        """,
        20 * 56 * AllDown(5, 100 * Math.Exp(0.04) + (Math.Exp(0.04) - 1.04) / 0.004)));

    [Fact]
    public void A_rebuild_behind_an_earlier_one() => MatchesPlain(
        """
        {mission: 90d, code: 8+2, topology: {drives: 16}, placement: {scheme: declustered},
         drive: {capacity: 10TB, failure: {afr: 250%}, repair: 20MB/s}}
        """);

    [Fact]
    public void A_degraded_start() => MatchesExact($"{{mission: 400h, code: 6+2, degraded: [{{drive: 1}}], {Exponential("5%")}}}");

    /// <summary>No repair ends within the mission. The degraded mirror is about as likely to be lost as one of the 999 others.</summary>
    [Fact]
    public void A_degraded_start_among_many_groups()
    {
        const string Yaml = """
            {mission: 100h, code: 2x, topology: {drives: 2000}, degraded: [{drive: 1}], drive: {failure: {mttf: 1e5h}, repair: 200h}}
            """;
        var fails = 1 - Math.Exp(-100 / 1e5);

        // The outages join the mirrors, which would otherwise be simulated apart.
        Holds(new KnownSystem(Yaml, 1 - (1 - fails) * Math.Pow(1 - fails * fails, 999)).Interrupted(1));
    }

    [Fact]
    public void Sector_errors_at_a_degraded_start() => Holds(new(
        $"{{mission: 10h, code: 2+1, degraded: [{{drive: 1}}], drive: {{failure: {{afr: 0.01%}}, repair: 10h, {Errors}}}}}",
        1 - Math.Exp(-2 * 0.32)));

    [Fact]
    public void Sector_errors() => Holds(KnownSystem.SectorErrors);

    [Fact]
    public void Sector_errors_in_several_groups_at_once() => Holds(new(
        $$$"""
        {code: 2x, topology: {nodes: 2, drives: 8}, placement: {domain: node},
         drive: {failure: {afr: 0%}, repair: 1h, {{{Errors}}}}, node: {failure: {afr: 0.01%}, repair: 1h}}
        """,
        2e-4 * (1 - Math.Exp(-4 * 0.32))));

    [Fact]
    public void The_amount_of_a_sector_error()
    {
        // Double failures are too rare to add to the 0.32 sectors that each of the two drives' failures finds unreadable.
        var found = Run.Simulated($"{{code: 2x, drive: {{failure: {{mttf: 1e13h}}, repair: 1s, {Errors}}}}}", Precision);

        Near(2 * Year / 1e13 * 0.32 * 512 / 4e12, found.FractionLostInMission);
    }

    [Fact]
    public void A_loss_after_a_sector_error_in_parallel() => HasTheAmountOfDoubleFailures("parallel");

    [Fact]
    public void A_loss_after_a_sector_error_in_a_queue() => HasTheAmountOfDoubleFailures("serial");

    [Fact]
    public void Uncovered_faults()
    {
        var down = 1 - Math.Exp(-1);

        Holds(new("{code: 2x, drive: {failure: {mttf: 1y}, repair: none, coverage: 60%}}", 2 * down * (1 - down) * 0.4 + down * down), 0.015);
    }

    [Fact]
    public void Uncovered_faults_and_sector_errors() => Holds(new(
        $"{{code: 4+1, drive: {{failure: {{afr: 0.01%}}, repair: 1h, coverage: 50%, {Errors}}}}}",
        5e-4 * (1 - 0.5 * Math.Exp(-4 * 0.32))));

    [Fact]
    public void One_burst_in_a_declustered_set() => Holds(KnownSystem.Bursts);

    /// <summary>A burst takes two of the four nodes, and one in six of the next takes the other two.</summary>
    [Fact]
    public void Two_bursts() => Holds(new(
        """
        {code: 4x, topology: {nodes: 4, drives: 4}, placement: {domain: node}, drive: {failure: {afr: 0%}, repair: 10h},
         correlation: {bursts: {rate: 0.01/y, share: 50%}}}
        """,
        1e4 * AllDown(2, 10) / 2 / 6));

    [Fact]
    public void Local_groups() => MatchesExact($"{{code: 'lrc:9,3,2', {Exponential("5%")}}}");

    [Fact]
    public void Local_groups_and_sector_errors() =>
        MatchesPlain($"{{code: 'lrc:4,2,1', drive: {{failure: {{afr: 100%}}, repair: 200h, {Errors}}}}}");

    [Fact]
    public void Local_groups_on_shared_nodes_and_sector_errors() => MatchesPlain(
        $$$"""
        {code: 'lrc:4,2,1', topology: {nodes: 4, drives: 8}, placement: {groups: [[0, 1, 2, 3, 4, 5, 6]]},
         drive: {failure: {afr: 0%}, repair: 1h, {{{Errors}}}}, node: {failure: {afr: 20%}, repair: 1h}}
        """);

    [Fact]
    public void Beaten_rows() => Holds(BeatenRows());

    [Fact]
    public void Beaten_rows_one_after_another() => Holds(BeatenRows().Interrupted(1), 0.05);

    [Fact]
    public void Beaten_rows_without_repair() => Holds(new(
        "{code: 2+1 over 3+1, drive: {failure: {afr: 1%}, repair: none}}",
        AtLeast(2, 3, AtLeast(2, 4, 1 - Math.Exp(-0.01)))));

    /// <summary>Rows and columns cannot decode the corners of a rectangle.</summary>
    [Fact]
    public void The_smallest_stopping_pattern() => Holds(new(
        "{code: {outer: 3+1, inner: 4+1, recovery: chained}, drive: {failure: {afr: 0.01%}, repair: 10h}}",
        6 * 10 * AllDown(4, 10)));

    /// <summary>Any corner may be the unreadable one. The oldest of three rebuilds has a third of the stripes left on average.</summary>
    [Fact]
    public void A_stopping_pattern_with_a_sector_error() => Holds(new(
        """
        {code: {outer: 3+1, inner: 4+1, recovery: chained},
         drive: {capacity: 4TB, failure: {afr: 0.01%}, repair: 10h, sector_errors: {bit_error_rate: 1e-16}}}
        """,
        6 * 10 * 4 * AllDown(3, 10) * 0.0032 / 3));

    /// <summary>The decoys look so frail that the other drives' witnesses are lumped together, but they do not fail in the first year.</summary>
    [Fact]
    public void Witnesses_that_look_unlikely()
    {
        int[] factors = [1, 3, 9, 27];
        var types = factors.Select(factor => $"t{factor}: {{failure: {{afr: {factor}e-2%}}}}");
        int[] drives = [.. factors, .. factors];
        string[] names = [.. drives.Select(factor => $"t{factor}"), "decoy", "decoy", "decoy", "decoy"];
        var tree = string.Join(", ", names.Select(name => $"{{level: drive, drive_type: {name}}}"));
        var products = Enumerable.Range(0, 1 << drives.Length)
            .Where(subset => int.PopCount(subset) == 4)
            .Sum(subset => drives.Where((_, drive) => (subset >> drive & 1) == 1).Aggregate(1.0, (product, factor) => product * factor));

        Holds(new(
            $$$"""
            {code: 9+3, topology: {tree: [{{{tree}}}]}, drive: {failure: {afr: 1%}, repair: 10h},
             drive_types: { {{{string.Join(", ", types)}}}, decoy: {failure: {afr_by_age: [{from: 0y, afr: 0%}, {from: 2y, afr: 1000%}]} } }}
            """,
            products * AllDown(4, 10)));
    }

    private static string Exponential(string afr) => $"drive: {{failure: {{afr: {afr}}}, repair: {{time: 100h, distribution: exponential}}}}";

    // The rebuild takes seconds, so a drive is down for the delay.
    private static KnownSystem HeldRebuilds() => new(
        """
        {code: 3x, topology: {drives: 10}, placement: {scheme: declustered}, repair: {detection_delay: 100h},
         drive: {capacity: 1GB, failure: {afr: 0.01%}, repair: 100MB/s}}
        """,
        120 * AllDown(3, 100));

    // A row is beaten when the second of its four drives fails within an hour of the first.
    private static KnownSystem BeatenRows() => new(
        "{code: 2+1 over 3+1, drive: {failure: {afr: 0.01%}, repair: 1h}, node: {failure: {afr: 0%}, repair: 200h}}",
        3 * Math.Pow(4 * 3 * Rate, 2) * AllDown(2, 200));

    // A sector error nearly always comes first, and takes next to nothing. The second failure takes half the stripes on average.
    private static void HasTheAmountOfDoubleFailures(string discipline)
    {
        var yaml = $"{{code: 9+1, repair: {{discipline: {discipline}}}, drive: {{failure: {{afr: 1%}}, repair: 100h, {Errors}}}}}";

        Near(90 * Math.Pow(0.01 / Year, 2) * 100 / 2 * Year, Probed(yaml, Precision, Metrics.Eafdl).Eafdl);
    }

    private static string DegradedArray(string recovery, string discipline) =>
        $$$"""
        {code: {outer: 2+1, inner: 2+1, recovery: {{{recovery}}}}, mission: 100h, degraded: [{drive: 0}], repair: {discipline: {{{discipline}}}},
         drive: {failure: {mttf: 400h}, repair: 100h}, node: {failure: {mttf: 5000h}, repair: 100h}}
        """;

    private static void Holds(KnownSystem system, double precision = Precision) =>
        Near(system.LossProbability, Probed(system.Yaml, precision, Metrics.LossProbability).LossProbability, precision);

    private static void MatchesExact(string yaml) =>
        Holds(new(yaml, Run.Of(Run.Parse(yaml), Engine.Exact, Precision, Metrics.LossProbability).LossProbability!.Value.Value));

    private static void MatchesPlain(string yaml) =>
        Holds(new(yaml, Run.Plain(yaml, Precision / 2, Metrics.LossProbability).LossProbability!.Value.Value));

    private static Result Probed(string yaml, double precision, Metrics metrics) =>
        Run.Probed(Run.Parse(yaml), precision, metrics, mostRounds: 4, seed: 1);

    // The margin owes nothing to the interval, which a wrong weight can widen.
    private static void Near(double expected, Estimate? found, double precision = Precision)
    {
        Assert.NotNull(found);
        Relative.Equal(expected, found.Value.Value, MarginInPrecisions * precision);
    }
}
