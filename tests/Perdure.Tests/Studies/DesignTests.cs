using System.Text.Json;
using Perdure.Formats;
using Perdure.Reporting.Studies;
using Perdure.Studies;
using static Perdure.Tests.Studies.Runs;

namespace Perdure.Tests.Studies;

public class DesignTests
{
    private const string Quick = "--metrics loss_probability";

    private const string Cluster = """
        topology: {racks: 3, nodes: 6, drives: 24}
        placement: {domain: rack}
        drive: {capacity: 10TB, failure: {afr: 2%}, repair: {time: 48h, distribution: exponential}}

        """;

    // Every code up to twelve wide, solved one by one without the search.
    private static readonly Lazy<(string Code, Result Result)[]> Exhaustive = new(() =>
    [
        .. from width in Enumerable.Range(2, 11)
           from data in Enumerable.Range(1, width - 1)
           let code = data == 1 ? $"{width}x" : $"{data}+{width - data}"
           select (code, ScenarioDocument.Parse(Shelf).With("code", code).Evaluate()),
    ]);

    [Fact]
    public void A_ZFS_pool_is_given_only_vdevs_that_ZFS_has()
    {
        var zfs = Shelf.Replace("8+2", "raidz2:6");
        var design = On(zfs, $"design --nines 1 --max-width 6 --format csv {Quick}").Succeeded();
        var codes = design.Output.Split('\n')[1..^1].Select(row => row.Split(',')[0]).ToList();

        Assert.All(codes, code => Assert.Matches("^(raidz[123]:[3-6]|[2-5]x)$", code));
        Assert.Contains("raidz3:6", codes);
    }

    [Theory]
    [InlineData(4)]
    [InlineData(9)]
    [InlineData(15)]
    [InlineData(25)]
    public void The_search_agrees_with_exhaustive_evaluation(double nines)
    {
        var expected = Cheapest(result => result.AnnualNines >= nines);
        Assert.Equal(expected, Codes(JsonOn(Shelf, $"design --nines {nines} --max-width 12 --max-parity 11 {Quick}")));

        // The default search leaves out only layouts that a cheaper one of their width beats.
        var found = Codes(JsonOn(Shelf, $"design --nines {nines} --max-width 12 {Quick}"));
        Assert.Equal(expected.Where(found.Contains), found);
        Assert.Equal(expected.DistinctBy(code => Code.Parse(code).Width), found.DistinctBy(code => Code.Parse(code).Width));
    }

    [Fact]
    public void Each_limit_agrees_with_exhaustive_evaluation()
    {
        (string Option, Func<Result, bool> Meets)[] limits =
        [
            ("--max-eafdl 1e-12", result => result.Eafdl!.Value.Value <= 1e-12),
            ("--max-loss 15TB", result => result.BytesLostPerEvent!.Value.Value <= 15e12),
            ("--max-loss 3%", result => result.FractionLostPerEvent!.Value.Value <= 0.03),
            ("--min-usable 400TB", result => result.UsableCapacity!.Value.Bytes >= 400e12),
            ("--survive drive=4", result => result.Scenario.Code!.Parity >= 4),
        ];
        foreach (var (option, meets) in limits)
        {
            bool IsInSpace(Result result) => result.AnnualNines >= 5 && result.Scenario.Code is { Parity: <= 4, Width: <= 8 };
            var expected = Cheapest(result => IsInSpace(result) && meets(result));
            Assert.InRange(expected.Length, 1, Cheapest(IsInSpace).Length - 1);
            Assert.Equal(expected, Codes(JsonOn(Shelf, $"design --nines 5 --max-width 8 --max-parity 4 {option}")));
        }
    }

    [Fact]
    public void A_limit_on_iops_leaves_the_codes_that_write_little()
    {
        // Sixty default disks make 4,910 accesses a second; a request takes 1.4 under three copies and 2 under two parities.
        Assert.Equal(["3x", "4x"], Codes(JsonOn(Shelf, $"design --nines 6 --max-width 6 --max-parity 3 --min-iops 3000 {Quick}")));
    }

    [Fact]
    public void The_frontier_holds_what_nothing_as_cheap_beats()
    {
        var all = Exhaustive.Value;
        var expected = Cheapest(result => !all.Any(other => !ReferenceEquals(other.Result, result) && Efficiency(other.Result) >= Efficiency(result) && other.Result.AnnualNines > result.AnnualNines));
        Assert.Equal(expected, Codes(JsonOn(Shelf, $"design --nines 9 --max-width 12 --max-parity 11 {Quick}"), "frontier"));
    }

    [Fact]
    public void A_coarse_simulated_search_finds_what_the_exact_one_does_at_any_thread_count()
    {
        // 5+3 is within 0.03 nines of the target, which the first pass cannot settle.
        var nines = Exhaustive.Value.Single(each => each.Code == "5+3").Result.AnnualNines!.Value - 0.03;
        var line = FormattableString.Invariant($"design --nines {nines} --max-width 8 --max-parity 3 --engine simulation {Quick} --format json --threads");
        var run = On(Shelf, line, "1");
        Assert.Equal(Cheapest(result => result.AnnualNines >= nines && result.Scenario.Code is { Parity: <= 3, Width: <= 8 }).Order(), Codes(run.Json).Order());
        Assert.Equal(run.Output, On(Shelf, line, "3").Output);
        var loss = run.Json.List("candidates")[0].GetProperty("loss_probability");
        Assert.InRange((loss.Number("high") - loss.Number("low")) / 2 / loss.Number("value"), 1e-6, 0.01);
    }

    [Fact]
    public void A_layout_passes_only_if_its_whole_interval_does()
    {
        const string Options = Quick + " --engine simulation --precision 25%";
        var nines = JsonOn(Shelf, "eval " + Options).Number("annual_nines") - 1e-6;
        var run = On(Shelf, FormattableString.Invariant($"design --nines {nines} --code 8+2,7+3 {Options} --format json"));
        Assert.Equal(["7+3"], Codes(run.Json));
        Assert.Equal("undecided", run.Json.List("rejected").Single().Text("verdict"));
        Assert.Contains("8+2 is cheaper, but too close to call", On(Shelf, FormattableString.Invariant($"design --nines {nines} --code 8+2,7+3 {Options}")).Prose());
    }

    [Fact]
    public void With_none_passing_each_remedy_closes_the_gap_and_little_less_would_not()
    {
        var run = On(Shelf, $"design --nines 9 --max-width 3 {Quick} --format json");
        var json = JsonElement.Parse(run.Output);
        var miss = json.GetProperty("nearest_miss");
        Assert.Equal((1, 0, "3x"), (run.ExitCode, json.List("candidates").Length, miss.Text("code")));
        Assert.Contains("No layout has 9 nines", run.Error);
        var remedies = miss.List("remedies");
        Assert.Equal(["code", "drive.failure.afr", "drive.repair.time"], remedies.Select(remedy => remedy.GetProperty("set").EnumerateObject().Single().Name));
        Assert.All(remedies, remedy => Assert.InRange(Replay(Shelf, Quick, miss, remedy).Number("annual_nines"), 9, remedy.Text("change")!.Contains("4x") ? 13 : 9.25));
    }

    [Fact]
    public void Too_little_capacity_is_closed_by_more_drives()
    {
        var run = On(Shelf, $"design --nines 5 --code 8+2 --min-usable 700TB {Quick}");
        Assert.Equal(1, run.ExitCode);
        Assert.Contains("usable capacity: 480 TB, against a target of at least 700 TB", run.Prose());
        Assert.Contains("90 drives instead of 60", run.Prose());
    }

    [Fact]
    public void Prices_can_change_the_order()
    {
        // Each layout is one group in a chassis of its own, whose price a wide one shares among more bytes.
        var boxed = Shelf.Replace("{drives: 60}", "{nodes: 1}");
        const string Line = $"design --nines 3 --code 4+1,9+3 {Quick}";
        Assert.Equal(["4+1", "9+3"], Codes(JsonOn(boxed, Line)));
        var priced = JsonOn(boxed + "prices: {drive: 200, node: 3000}", Line);
        Assert.Equal(["9+3", "4+1"], Codes(priced));
        Assert.Equal([(12 * 200 + 3000) / 90.0, (5 * 200 + 3000) / 40.0], priced.List("candidates").Select(each => Math.Round(each.Number("cost_per_usable_tb"), 9)));
    }

    [Fact]
    public void A_search_of_placements_reaches_codes_wider_than_the_racks()
    {
        const string Line = $"design --nines 5 --survive rack=1 --max-width 6 --max-parity 2 --precision 25% {Quick}";
        Assert.Equal("3x", Codes(JsonOn(Cluster, Line))[0]);
        var best = JsonOn(Cluster, Line + " --search placement").List("candidates")[0];
        var replayed = Replay(Cluster, $"--precision 25% {Quick}", best);
        Assert.Equal(("4+2", 1, best.Number("annual_nines")), (best.Text("code"), replayed.Number("fault_tolerance", "rack"), replayed.Number("annual_nines")));
    }

    [Fact]
    public void Two_level_codes_and_lrcs_are_searched_on_request_and_spelled_as_in_a_scenario()
    {
        var boxes = Cluster.Replace("racks: 3, ", "").Replace("rack", "node") + "node: {failure: {afr: 0.1%}, repair: {time: 5d, distribution: exponential}}";
        var candidates = JsonOn(boxes, $"design --nines 1 --max-width 6 --max-parity 1 --search two-level --precision 25% {Quick}").List("candidates");
        var split = candidates.Where(each => each.GetProperty("code").ValueKind == JsonValueKind.Object).ToArray();
        Assert.Equal((5, "5+1 over 3+1"), (split.Length, split[0].Text("layout")));
        Assert.Equal(split[0].Number("annual_nines"), JsonOn(boxes, "eval " + Quick, "--set", "code=" + JsonSerializer.Serialize(split[0].GetProperty("code"))).Number("annual_nines"));
        Assert.Equal(["lrc:4,2,1", "lrc:6,2,1", "lrc:6,3,1"], Codes(JsonOn(Shelf, $"design --nines 1 --max-width 10 --max-parity 1 --search lrc {Quick}")).Where(code => code.StartsWith('l')).Order());
    }

    [Fact]
    public void A_pool_with_listed_groups_is_designed_across_the_same_domain()
    {
        var pools = Cluster.Replace("placement: {domain: rack}\n", "") + """
            pools:
              - {name: index, code: 3x}
              - {name: data, code: 3x, placement: {groups: [[0, 4, 8], [1, 12, 20], [2, 9, 16]]}}
            """;
        On(pools, "design --nines 3").Refused("--pool", "index or data");
        var best = JsonOn(pools, $"design --nines 3 --pool data --code 4+2 --precision 25% {Quick}").List("candidates").Single();
        Assert.EndsWith("4+2 in 3 placement groups across nodes", Replay(pools, $"--precision 25% {Quick}", best).Text("description"));
    }

    [Fact]
    public void The_fewest_spares_that_pass_come_first_and_are_paid_for()
    {
        var slow = Shelf + "spares: {restock: 60d}\nprices: {drive: 100}";
        var design = JsonOn(slow, $"design --nines 4 --code 8+2 --search spares --precision 10% {Quick}");
        var passes = Enumerable.Range(0, 3).First(count => JsonOn(slow, $"eval --precision 10% {Quick} --set spares.count={count}").Number("annual_nines") >= 4);
        Assert.Equal((1, "8+2, 1 spare", 6100), (passes, design.List("candidates")[0].Text("layout"), design.List("candidates")[0].Number("cost")));
    }

    [Fact]
    public void The_longest_scrub_period_that_passes_comes_first()
    {
        const string Options = $"--precision 10% {Quick} --set drive.sector_errors.latent_rate=1/y";
        var monthly = JsonOn(Shelf, $"eval {Options} --set drive.sector_errors.scrub=30d").Number("annual_nines");
        var design = JsonOn(Shelf, FormattableString.Invariant($"design --nines {monthly - 0.08} --code 8+2 --search scrub {Options}"));
        Assert.Equal(["8+2, scrub 30d", "8+2, scrub 14d", "8+2, scrub 7d"], design.List("candidates").Select(each => each.Text("layout")));
    }

    [Fact]
    public void A_layout_that_does_not_fit_is_named_with_its_reason()
    {
        var skipped = JsonOn(Shelf, $"design --nines 5 --code 8+2,70+2 {Quick}").List("skipped").Single();
        Assert.Equal("70+2", skipped.Text("layout"));
        Assert.Contains("only 60 drives", skipped.Text("reason"));
    }

    [Fact]
    public void An_interrupted_search_says_so()
    {
        using var stop = new CancellationTokenSource();
        var options = new EvaluationOptions { Threads = 1, Metrics = Metrics.LossProbability, Progress = StopEarly };
        var design = Study.Design(ScenarioDocument.Parse(Shelf), new() { Nines = 3 }, null, options, stop.Token);
        Assert.InRange(design.Layouts.Count, 21, 22);
        Assert.Contains("interrupted", DesignOutput.Answer(design));

        void StopEarly(RunProgress progress)
        {
            if (progress.Done >= 0.3)
                stop.Cancel();
        }
    }

    [Theory]
    [InlineData("design", "--nines 11")]
    [InlineData("design --nines 0", "--nines", "above 0")]
    [InlineData("design --nines 9 --survive rack=1", "no rack")]
    [InlineData("design --nines 9 --survive 2", "--survive", "level=count")]
    [InlineData("design --nines 9 --max-loss 5", "--max-loss", "no unit")]
    [InlineData("design --nines 9 --min-usable 1PB --set drive.capacity=null", "drive.capacity")]
    [InlineData("design --nines 9 --search placment", "Did you mean placement?")]
    [InlineData("design --nines 9 --search two-level", "topology.nodes")]
    [InlineData("design --nines 9 --search scrub", "drive.sector_errors")]
    [InlineData("design --nines 9 --search spares", "restock")]
    [InlineData("design --nines 9 --code 8+2 --max-width 9", "--max-width")]
    [InlineData("design --nines 9 --code eight", "--code", "not a code")]
    [InlineData("design --nines 9 --vary code=3x,4x", "--code")]
    [InlineData("design --nines 9 --vary drive.afr=1%", "Unknown key")]
    [InlineData("design --nines 9 --pool data", "no pools")]
    [InlineData("design --nines 9 --drives 1", "no room")]
    [InlineData("design --nines 9 --drives 2000 --max-width 1000 --max-parity 999", "limit of 20,000")]
    [InlineData("design --nines 9 --set placement.domain=rack", "no rack")]
    public void Bad_input_is_refused(string line, params string[] parts) => On(Shelf, line).Refused(parts);

    private static double Efficiency(Result result) => Math.Round(result.UsableCapacity!.Value.Bytes / 1e9);

    private static string[] Cheapest(Func<Result, bool> meets) =>
        [.. Exhaustive.Value.Where(each => meets(each.Result)).OrderByDescending(each => Efficiency(each.Result)).ThenByDescending(each => each.Result.AnnualNines).Select(each => each.Code)];

    private static string[] Codes(JsonElement design, string list = "candidates") => [.. design.List(list).Select(each => each.Text("code")!)];
}
