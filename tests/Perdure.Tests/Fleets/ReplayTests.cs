using System.Globalization;
using System.Text;
using System.Text.Json;
using Perdure.Engines.Simulation.Process.Exposure;
using Perdure.Engines.Simulation.Process.Mechanisms;
using Perdure.Fitting.Fleets;
using Perdure.Formats;
using Perdure.Pipeline;
using Perdure.Structure;

namespace Perdure.Tests.Fleets;

public sealed class ReplayTests : IDisposable
{
    // Node a: a chain at 0, 20 and 40 minutes, and a pair two days on. Node b: a repeated ticket, and a gap of just 30 minutes.
    private const string Tickets = """
        time,host,slot
        2024-03-01 10:00:00,a,1
        2024-03-01 10:20:00,a,2
        2024-03-01 10:40:00,a,3
        2024-03-03 10:00:00,a,4
        2024-03-03 10:00:01,a,5
        2024-03-02 08:00:00,b,1
        2024-03-02 08:10:00,b,1
        2024-03-02 08:30:00,b,2
        2024-03-04 00:00:00,,

        """;

    private readonly string scenarioFile = Path.GetTempFileName();

    public void Dispose() => File.Delete(scenarioFile);

    [Fact]
    public void Overlaps_are_counted_once_for_each_piece()
    {
        var result = Replay(Tickets).Json;
        Assert.Equal((9, 1), (result.GetProperty("records").GetInt32(), result.GetProperty("repeats_dropped").GetInt32()));
        Assert.Equal(["2 0 0 0", "3 1 0 0", "2 1 1 1"], Observed(result));
        Assert.Contains("name no node", result.GetProperty("assumptions").GetRawText());
    }

    [Theory]
    [InlineData(3, 0, 1, false)]
    [InlineData(20, 0, 1, true)]
    [InlineData(170, 115, 1, false)]
    [InlineData(170, 115, 400, true)]
    [InlineData(1, 0, 400, false)]
    [InlineData(3, 0, 400, true)]
    public void A_finding_allows_for_how_few_draws_measured_chance(double seen, double byChance, int draws, bool isFinding) =>
        Assert.Equal(isFinding, new Overlaps(1, [0, 0, seen], [0, 0, byChance], [], null, draws).IsBeyondChance(2));

    [Theory]
    [InlineData("yyyy-MM-ddTHH:mm:ss.fffZ", 0)]
    [InlineData("yyyy-MM-dd HH:mm:sszzz", 5.5)]
    [InlineData("d MMM yyyy h:mm:ss tt", 0)]
    [InlineData("dd.MM.yyyy HH:mm:ss 'CET'", 1)]
    [InlineData("unix", 0)]
    public void Times_may_be_spelled_in_other_ways_and_zones(string format, double hoursEast)
    {
        // Every other row, so that a zone that was misread would move them apart.
        var lines = Tickets.TrimEnd().Split('\n').Select((line, number) =>
        {
            if (number % 2 == 0)
                return line;
            var time = DateTimeOffset.Parse(line[..19] + "Z", CultureInfo.InvariantCulture).ToOffset(TimeSpan.FromHours(hoursEast));
            return (format == "unix" ? $"{time.ToUnixTimeSeconds()}" : time.ToString(format, CultureInfo.InvariantCulture)) + line[19..];
        });
        Assert.Equal(Observed(Replay(Tickets).Json), Observed(Replay(string.Join('\n', lines) + "\n").Json));
    }

    [Theory]
    [InlineData("date,host\n2024-01-01,a\n2024-01-03,a\n", "--window 30min", "finer than the log's times")]
    [InlineData("when,host\n2024-01-01,a\n", "", "--time")]
    [InlineData("date,box\n2024-01-01,a\n", "", "--level")]
    [InlineData("date,box\n2024-01-01,a\n", "--level node=bax", "no column 'bax'")]
    [InlineData(Tickets, "--parts rack=3", "no level 'rack'")]
    [InlineData("date,host\nsoon,a\nlater,b\n2024-01-01,c\n", "", "the time cannot be read")]
    public void A_log_that_cannot_answer_is_refused(string log, string options, string cause) => Replay(log, options).Refused(cause);

    [Fact]
    public void Daily_files_give_their_own_population_and_a_break_is_not_counted()
    {
        var log = new StringBuilder("date,serial_number,failure,vault_id,pod_id,pod_slot_num\n");
        foreach (var day in Enumerable.Range(0, 10).Concat(Enumerable.Range(100, 10)))
        {
            for (var drive = 0; drive < 24; drive++)
                log.Append(CultureInfo.InvariantCulture, $"{new DateOnly(2024, 1, 1).AddDays(day):O},s{drive},{(day < 102 && drive == day * 7 % 24 ? 1 : 0)},{drive / 12},{drive / 4 % 3},{drive % 4}\n");
        }

        var result = Replay(log.ToString()).Json;
        var levels = result.GetProperty("levels").EnumerateObject().Select(level => $"{level.Name} {level.Value.GetProperty("parts")}");
        Assert.Equal(["tome 8", "node 6", "vault 2"], levels);
        Relative.Equal(12 * 365.0 / (24 * 26), result.GetProperty("own_afr").GetDouble(), 1e-9);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Independent_failures_show_no_shocks_and_overlap_as_the_birthday_sum_says(int seed)
    {
        var result = Replay(Simulated("none", seed), "--parts node=1000 --parts drive=12000 --window 1d").Json;
        Assert.Equal("""{"batches":null,"shocks":[]}""", JsonSerializer.Serialize(result.GetProperty("correlation")));
        Relative.Equal(0.05, result.GetProperty("own_afr").GetDouble(), 0.07);
        var failures = result.GetProperty("failures").GetDouble();
        var predicted = result.GetProperty("levels").GetProperty("node").GetProperty("overlaps")[0].GetProperty("independent").GetProperty("2");
        Relative.Equal(failures * failures / 1000 / (5 * 365), predicted.GetDouble(), 0.1);
    }

    [Fact]
    public void The_fit_recovers_the_shocks_and_batches_of_a_simulated_fleet_and_predicts_better()
    {
        const string Options = "--parts node=1000 --parts drive=12000";
        var log = Simulated("{shocks: [{level: node, rate: 0.1/y, sizes: {2: 60%, 5: 40%}}]}", 1);
        var fitted = Fitted(log, Options);
        var shock = Assert.Single(fitted.Correlation.Shocks);
        Relative.Equal(0.1, shock.PerYear, 0.12);
        Relative.Equal(0.4, shock.Sizes.Single(size => size.Drives == 5).Share, 0.15);
        Relative.Equal(Duration.HoursPerYear / 0.05, fitted.Drive.Failure.Hours.Mean, 0.07);
        Assert.Null(fitted.Correlation.Batches);
        var backtest = Replay(log, Options).Json.GetProperty("levels").GetProperty("node").GetProperty("backtest");
        Assert.InRange(backtest.GetProperty("fitted").GetDouble(), 1, 1.25);
        Assert.True(backtest.GetProperty("independent").GetDouble() > 30);

        // Short enough that few of a bad batch's drives have been replaced by sound ones.
        var batches = Fitted(Simulated("{batches: {probability: 20%, factor: 8, size: 240}}", 1, afr: 0.25, drivesInNode: 240, nodes: 300), "--parts node=300 --parts drive=72000");
        Assert.Empty(batches.Correlation.Shocks);
        Assert.Equal(240, batches.Correlation.Batches!.Size);
        Relative.Equal(0.2, batches.Correlation.Batches.Probability, 0.3);
        Relative.Equal(8, batches.Correlation.Batches.Factor, 0.15);
    }

    // Three drives of one node fail within an hour. In two groups of 4+2 on its twelve drives, they share one with chance 2/11.
    [Theory]
    [InlineData("code: 4+2, topology: {nodes: 1, drives: 12}", "1d", 2.0 / 11, -1)]
    [InlineData("code: 4+2, topology: {nodes: 1, drives: 12}", "45min", 0, 0)]
    [InlineData("code: 4+2, topology: {nodes: 6, drives: 72}, placement: {domain: node}", "1d", 0, 1)]
    public void A_log_is_replayed_against_a_layout(string layout, string repair, double lossShare, int closest)
    {
        File.WriteAllText(scenarioFile, $"{{{layout}, drive: {{failure: {{afr: 50%}}, repair: {repair}}}}}");
        const string Log = "time,host\n2024-03-01 10:00,a\n2024-03-01 10:30,a\n2024-03-01 11:00,a\n2024-03-09 11:00,a\n";
        var replay = CommandRun.WithInput(Log, "replay", "-", "--format", "json", "--scenario", scenarioFile).Json.GetProperty("replay");
        Assert.InRange(replay.GetProperty("loss_share").GetProperty("value").GetDouble(), 0.8 * lossShare, 1.2 * lossShare);
        Assert.Equal(closest, replay.GetProperty("closest")[0].GetProperty("margin").GetInt32());
        if (lossShare > 0)
            Assert.Equal("2024-03-01 11:00", replay.GetProperty("closest")[0].GetProperty("when").GetString());
    }

    private static CommandRun Replay(string log, string options = "") =>
        CommandRun.WithInput(log, ["replay", "-", "--format", "json", .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

    private static Scenario Fitted(string log, string options) => ScenarioDocument
        .Parse(CommandRun.WithInput(log, ["replay", "-", "--block", .. options.Split(' ')]).Succeeded().Output)
        .With("code", "2x").With("drive.repair", "1h").ToScenario();

    private static string[] Observed(JsonElement result) =>
    [
        .. result.GetProperty("levels").GetProperty("node").GetProperty("overlaps").EnumerateArray()
            .Select(window => string.Join(' ', window.GetProperty("observed").EnumerateObject().Select(count => count.Value))),
    ];

    // Five years of the simulator's own failures.
    private static string Simulated(string correlation, int seed, double afr = 5, int drivesInNode = 12, int nodes = 1000)
    {
        const double Hours = 5 * Duration.HoursPerYear;
        var scenario = ScenarioDocument.Parse(
            $"{{code: 1+11, topology: {{nodes: {nodes}, drives: {nodes * drivesInNode}}}, drive: {{failure: {{afr: {afr}%}}, repair: 1h}}, correlation: {correlation}}}");
        var world = MechanismTable.NewWorld(new StripeIndex(new UnitBuilder(ModelBuilder.Build(scenario.ToScenario(), 1, new())).Whole()));
        world.Reseed(seed, TestContext.Current.CancellationToken);
        world.StartPath(Hours);
        var log = new StringBuilder("time,node\n");
        while (world.Now + world.HoursToNextEvent < Hours)
        {
            var before = world.DriveFailures;
            world.Step(world.HoursToNextEvent);
            foreach (var down in world.Queue.Items.Span[^(world.DriveFailures - before)..])
                log.Append(CultureInfo.InvariantCulture, $"{new DateTime(2020, 1, 1).AddHours(world.Now):s},{down.Component / drivesInNode}\n");
        }

        return log.ToString();
    }
}
