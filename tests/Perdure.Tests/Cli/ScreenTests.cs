using System.Text;
using System.Text.Json;
using Perdure.Formats.Results;
using Perdure.Formats.Scenarios;
using Perdure.Reporting.Results;
using Perdure.Tests.Scenarios;

namespace Perdure.Tests.Cli;

/// <summary>The first lines must say what matters most, in few of them.</summary>
public class ScreenTests
{
    private const string Drive = "drive: {capacity: 10TB, failure: {afr: 2%}, repair: {time: 2d, distribution: exponential}}\n";
    private const string Pools = "topology: {drives: 12}\npools: [{name: wide, code: 3x}, {name: thin, code: 2x}, {name: deep, code: 4x}]\n" + Drive;
    private const string Nas = "eval --code raidz2:6 --afr 2% --repair 7d --capacity 16TB --read-errors 1e-15 --scrub 30d --mission 5y";

    private static readonly Result Blank = new(Documents.Read(Pools), Engine.Simulation);

    [Fact]
    public void A_bad_block_and_a_dead_pool_are_told_apart_in_the_first_lines()
    {
        var screen = Run("", Nas + " --precision 10%").Output;
        var lead = Flat(screen.Split("\n\n")[0]);
        Assert.Matches(@"Nearly all of that is a bad block \([\d.]+ kB\).* losing all [\d.]+ TB is 1 in 1\.\d+ million", lead);
        Assert.DoesNotContain("MTTDL", lead);
        Assert.InRange(screen.Count('\n'), 12, 19);
    }

    [Theory]
    [InlineData("[{drive: 0}]", "The system is degraded: 1 drive is down, and it survives the loss of any 1 more drive.")]
    [InlineData("[{drive: 0}, {drive: 3}]", "The system is degraded: 2 drives are down, and no redundancy is left: one more failure can lose data.")]
    public void The_first_sentence_says_how_degraded_the_system_is(string degraded, string sentence)
    {
        var screen = Flat(Run($"code: 4+2\ndegraded: {degraded}\n{Drive}", "eval - --precision 20% --advice false").Output);
        Assert.StartsWith(sentence, screen);
        Assert.Matches(@"the risk in the next year is [\d,.]+ times higher", screen);
    }

    [Fact]
    public void Offline_data_comes_before_the_count_of_failures_and_is_not_repeated()
    {
        const string Offline = "3 PGs are down.";
        var result = Blank with
        {
            DrivesDown = 1,
            Urgent = [Offline],
            Warnings = [Offline, "Another."],
            Doubts = [new(DoubtKind.Input, "Another.")],
        };
        Assert.Equal([Offline, "The system is degraded: 1 drive is down."], ResultReport.Create(result).Alerts);
        Assert.Equal(["Another."], ResultReport.Warnings(result));
    }

    [Fact]
    public void Pools_are_sorted_by_risk_and_the_first_is_named()
    {
        var screen = Flat(Run(Pools, "eval - --precision 20% --advice false").Output);
        Assert.Contains("Pool thin (2x, 20 TB) sets the risk.", screen);
        Assert.Matches("thin 1 in .* 2x drive 20 TB wide 1 in .* 3x drive 13.3 TB deep 1 in .* 4x drive 10 TB", screen);
    }

    [Theory]
    [InlineData("pools.thin.holds=expendable", "Pool wide (3x, 13.3 TB) sets the risk.")]
    [InlineData("pools.deep.needs=thin", "Pool thin (2x, 20 TB) sets the risk.")]
    public void The_risk_is_not_laid_on_a_pool_that_is_expendable_or_only_needs_another(string setting, string said) =>
        Assert.Contains(said, Flat(Run(Pools, $"eval - --precision 30% --metrics loss_probability --advice false --set {setting}").Output));

    [Fact]
    public void One_pool_gets_its_own_figures_and_verdict()
    {
        const string Command = "eval - --precision 20% --format json --metrics loss_probability --require-nines 6";
        var whole = CommandRun.WithInput(Pools, Command.Split(' '));
        var own = Run(Pools, Command + " --pool wide").Json;
        var listed = JsonElement.Parse(whole.Output).GetProperty("pools")[0];
        Assert.Equal(1, whole.ExitCode);
        Assert.Equal("wide", own.GetProperty("pool").GetString());
        Assert.Equal(listed.GetProperty("annual_nines").GetDouble(), own.GetProperty("annual_nines").GetDouble());
        CommandRun.WithInput(Pools, "eval", "-", "--pool", "wid").Refused("There is no pool 'wid'", "wide");
    }

    [Fact]
    public void A_warning_that_holds_for_many_pools_is_given_once()
    {
        var result = Blank with
        {
            Warnings = ["Pool wide has min_size 1.", "Pool thin has min_size 1.", "Pool deep has min_size 2."],
            Pools = [.. Enumerable.Range(1, 9).Select(number => new NamedResult($"p{number}", Blank with { Warnings = ["Too safe.", $"Only {number} samples."] }))],
        };
        string[] expected =
        [
            "Pool wide has min_size 1. Likewise for pool thin.",
            "Pool deep has min_size 2.",
            "Pools p1, p2, p3 and 6 more: Too safe.",
            "Pool p1: Only 1 samples. Likewise for pools p2, p3, p4 and 5 more.",
        ];
        Assert.Equal(expected, ResultWarnings.Of(result));
    }

    [Fact]
    public void A_rough_run_shows_no_upper_end()
    {
        var rough = Blank with
        {
            LossProbability = new(1e-15, 4e-16, double.PositiveInfinity),
            Doubts = [new(DoubtKind.FewSamples, "Few samples.")],
        };
        var report = ResultReport.Create(rough);
        Assert.Contains("may be far higher", report.Lead);
        Assert.Equal("1e-15 (at least 4e-16) in 1 year", report.Tables.First().Rows[0][1].Text);
    }

    [Theory]
    [InlineData("--require-nines 3", 1)]
    [InlineData("--require-object-nines 3", 0)]
    public void A_target_names_either_kind_of_nines(string target, int exitCode)
    {
        // Each of 1,000 mirrors is lost 4.4e-6 times a year, and takes a thousandth of the data at most.
        var run = CommandRun.WithInput("code: 2x\n" + Drive, $"eval - --drives 2000 --format json {target}".Split(' '));
        Assert.Equal(exitCode, run.ExitCode);
    }

    [Theory]
    [InlineData("eval - --code 4+2 --drives 12 --at-once drive=3", "If 3 random drives fail at once, the chance of a loss is 18.2%.")]
    [InlineData("design - --survive drive=3 --max-width 8", "with survival of any 3 drives is 5+3:")]
    [InlineData("design - --drives 8000 --code 7+1,6+2 --nines 3", "with 3 nines is 6+2:")]
    [InlineData("design - --drives 8000 --code 7+1,6+2 --object-nines 3", "with 3 nines per object is 7+1:")]
    [InlineData("compare - --code 4+2,3x --set workload.requests_per_second=10", "I/Os until loss")]
    [InlineData("compare - --code 2x,10+4 --nodes 2 --drives 28 --set outages=[{level:\tnode,rate:\t4/y,time:\t1h}]", "8 hours a year")]
    public void A_question_gets_the_figure_that_decides_it(string command, string said) =>
        Assert.Contains(said, Flat(Run(Drive, command + " --precision 30%").Output));

    [Fact]
    public void Flags_set_the_nodes_racks_domain_read_errors_and_scrubs()
    {
        const string Common = "eval --code 3x --drives 12 --afr 2% --repair 1d --capacity 4TB --precision 30% --format json ";
        var flags = Run("", Common + "--nodes 6 --racks 3 --domain rack --read-errors 1e-15 --scrub 14d");
        var keys = Run("", Common + "--set topology.nodes=6 --set topology.racks=3 --set placement.domain=rack "
            + "--set drive.sector_errors.bit_error_rate=1e-15 --set drive.sector_errors.scrub=14d");
        Assert.Equal(keys.Output, flags.Output);
        Assert.Equal(2, flags.Json.GetProperty("fault_tolerance").GetProperty("rack").GetInt32());
    }

    [Fact]
    public void The_words_for_defaults_mean_the_defaults()
    {
        const string Worded = """
            code: 4+2
            topology: one group
            placement: clustered
            drive: {capacity: 10TB, age: New, sector_errors: none, failure: {afr: 2%, load: none}, repair: {time: 2d, distribution: exponential}}
            node: never fail
            repair: {detection_delay: none, node_bandwidth: no cap}
            spares: always at hand
            correlation: independent
            outages: none
            degraded: healthy
            workload: none
            prices: none
            """;
        Assert.Equal(Loss(Run("code: 4+2\n" + Drive, "eval - --format json")), Loss(Run(Worded, "eval - --format json")));

        // An override inside such a key starts from nothing.
        var scrubbed = Formats.ScenarioDocument.Parse(Worded).With("drive.sector_errors.scrub", "none").With("drive.sector_errors.scrub.period", "7d");
        Assert.Equal(7 * 24, scrubbed.ToScenario().Drive.SectorErrors!.Scrub!.Period.Hours);
        CommandRun.WithInput(Worded, "eval", "-", "--set", "spares=none").Refused("spares");

        static double Loss(CommandRun run) => run.Json.GetProperty("annual_nines").GetDouble();
    }

    [Theory]
    [InlineData("chassis", "a chassis", "chassis")]
    [InlineData("enclosure", "an enclosure", "enclosures")]
    [InlineData("shelf", "a shelf", "shelves")]
    [InlineData("switch", "a switch", "switches")]
    [InlineData("bus", "a bus", "buses")]
    [InlineData("bay", "a bay", "bays")]
    [InlineData("facility", "a facility", "facilities")]
    [InlineData("unit", "a unit", "units")]
    [InlineData("HBA", "an HBA", "HBAs")]
    public void A_level_is_named_in_good_english(string level, string one, string several) =>
        Assert.Equal((one, "2 " + several), (Words.A(level), Words.Count(2, level)));

    [Fact]
    public void A_scenario_in_an_unknown_code_page_is_warned_of()
    {
        const string Text = "name: Müller\ncode: 4+2\n" + Drive;
        CommandRun Eval(Encoding encoding) =>
            CommandRun.WithInput(encoding.GetBytes(Text), "eval - --afr 1% --format json".Split(' '), TestContext.Current.CancellationToken);
        Assert.Contains("read as Windows-1252", Eval(Encoding.Latin1).Json.GetProperty("warnings")[0].GetString());
        Assert.DoesNotContain("1252", Eval(Encoding.UTF8).Error);
    }

    [Theory]
    [InlineData("keys", "mission The time over which")]
    [InlineData("keys drive.age", "Takes a time, such as 24h or 6.5d; or 'new' for the default.")]
    [InlineData("keys pools.0.placement", "pools.*.placement.domain The level")]
    [InlineData("keys scrub", "drive.sector_errors.scrub.period")]
    [InlineData("keys --all", "topology.tree.*.children")]
    public void Keys_are_listed_and_explained(string command, string said) => Assert.Contains(said, Flat(Run("", command).Output));

    [Fact]
    public void Every_key_is_found_by_its_path_and_a_mistyped_one_by_its_neighbour()
    {
        Assert.All(KeyGuide.All, key => Assert.Equal(key.Meaning, KeyGuide.At(key.Path)?.Meaning));
        CommandRun.Of("keys", "sparez").Refused("Did you mean spares?");
    }

    [Fact]
    public void Prometheus_gets_gauges_for_the_system_and_each_pool_with_escaped_labels()
    {
        var scenario = "name: \"a\\\"b\\\\c\\nd\"\n" + Pools;
        var lines = Run(scenario, "eval - --precision 20% --format prometheus").Output.TrimEnd('\n').Split('\n');
        var json = Run(scenario, "eval - --precision 20% --format json").Json;
        const string System = @"system=""a\""b\\c\nd""";
        Assert.Contains($"perdure_annual_nines{{{System}}} {json.GetProperty("annual_nines").GetRawText()}", lines);
        Assert.Contains($"perdure_pool_fault_tolerance_now{{{System},pool=\"deep\",level=\"drive\"}} 3", lines);
        Assert.All(lines, line => Assert.Matches(@"^(# HELP perdure_\w+ .+|# TYPE perdure_\w+ gauge|perdure_\w+\{.+\} [-+.\dE]+)$", line));
        Assert.Distinct(lines.Select(line => line[..line.LastIndexOf(' ')]));
        CommandRun.Of("keys", "--format", "prometheus").Refused("Only eval");
    }

    private static CommandRun Run(string input, string command) => CommandRun.WithInput(input, command.Split(' ')).Succeeded();

    private static string Flat(string text) => string.Join(' ', text.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries));
}
