using System.Text.Json;
using Perdure.Studies.Advising;
using Perdure.Tests.Scenarios;

namespace Perdure.Tests.Studies;

public class AdviceTests
{
    private const string Drive = "drive: {capacity: 10TB, failure: {afr: 2%}, repair: {time: 2d, distribution: exponential}}\n";
    private const string Waiting = "code: 4+2\ndrive: {failure: {afr: 2%}, repair: {time: 1d, replacement: 7d}}\n";
    private const string Sick = "code: 2+1\n" + Drive + "drive_types: {ailing_1.5TB: {failure: {afr: 40%}, replaced_by: drive}}\n"
        + "topology: {tree: [{level: drive, count: 2}, {level: drive, name: sdb, drive_type: ailing_1.5TB}]}\n";

    private const string Eval = "eval - --metrics loss_probability --precision 10% --format json";

    [Fact]
    public void The_gains_are_those_of_the_closed_form()
    {
        // Losses come at n * rate * C(n-1, m) * (rate * time)^m, and C(5, 2) = C(5, 3).
        var changes = Changes("code: 4+2\n" + Drive);
        Assert.Equal(["Use one more parity (3+3)", "Halve the drive repair time, to 24h"], changes.Select(Text));
        Relative.Equal(8760 / (0.02 * 48), changes[0].GetProperty("times_safer").GetDouble(), 0.02);
        Relative.Equal(4, changes[1].GetProperty("times_safer").GetDouble(), 0.02);
    }

    [Theory]
    [InlineData(Waiting, "Add a hot spare")]
    [InlineData(Waiting + "degraded: [{drive: 2}]", "Replace drive 2 now")]
    [InlineData(Waiting + "topology: {tree: [{level: drive, name: missing shards}, {level: drive, count: 5}]}\ndegraded: [{drive: 0}]", "Bring back or replace what is down, now")]
    [InlineData(Sick, "Replace drive sdb before it fails")]
    [InlineData("code: raid10:8\n" + Drive, "Keep one more copy (3x)")]
    [InlineData("groups: [{code: raidz1:4}, {code: raidz2:6}]\n" + Drive, "Use one more parity (raidz2:4)")]
    [InlineData("topology: {drives: 12}\npools: [{name: a, code: 3x}, {name: b, code: 2x}]\n" + Drive, "Keep one more copy (3x) in pool b")]
    [InlineData(
        "code: 3x\ntopology: {nodes: 3, drives: 9}\nnode: {failure: {afr: 1%}, repair: 2d}\n" + Drive,
        "Spread each stripe evenly over nodes")]
    [InlineData(
        "code: 4+1\ndrive: {capacity: 4TB, failure: {afr: 2%}, repair: 1d, sector_errors: {latent_rate: 0.1/y, scrub: 90d}}",
        "Scrub every week")]
    public void A_change_is_advised_and_its_overrides_give_its_figure(string scenario, string expected)
    {
        var change = Assert.Single(Changes(scenario), each => Text(each) == expected);
        var overrides = change.GetProperty("set").EnumerateObject().Select(setting => $"--set={setting.Name}={setting.Value}");
        var after = CommandRun.WithInput(scenario, [.. Eval.Split(' '), "--seed=2", .. overrides]).Json;
        Relative.Equal(Loss(after), Loss(change), 0.25);
    }

    [Fact]
    public void A_degraded_system_is_told_to_mend_itself_first()
    {
        var changes = Changes(Waiting + "degraded: [{drive: 2}, {drive: 4}]").Select(Text).ToList();
        Assert.Equal("Replace drive 2 and drive 4 now", changes[0]);
        Assert.DoesNotContain(changes, change => change.Contains("parity", StringComparison.Ordinal));
    }

    [Fact]
    public void An_imported_drive_with_signs_of_failure_is_replaced_first_and_leaves_a_sound_pool()
    {
        const string Smart = """
            {"json_format_version": [1, 0], "device": {"name": "/dev/sdb"}, "smart_status": {"passed": false}}
            """;
        var pool = Importing.Systems.Zpool("tank", "raidz1-0| sda| sdb| sdc");
        var change = Changes(pool + Smart)[0];
        Assert.Equal("Replace drive sdb before it fails", Text(change));
        Relative.Equal(Loss(CommandRun.WithInput(pool, Eval.Split(' ')).Json), Loss(change), 0.2);
    }

    [Fact]
    public void Json_has_advice_only_when_asked_and_a_seed_gives_one()
    {
        string Run(string options) => CommandRun.WithInput(Waiting, (Eval + options).Split(' ')).Succeeded().Output;
        Assert.Equal(JsonValueKind.Null, JsonElement.Parse(Run("")).GetProperty("advice").ValueKind);
        Assert.Equal(Run(" --advice --threads 1"), Run(" --advice --threads 3"));
    }

    [Fact]
    public void A_system_that_is_slow_to_build_gets_none_and_says_so()
    {
        var large = new Result(Documents.Read(Waiting), Engine.Simulation) { DriveCount = 1_000_000, LossProbability = Estimate.Exactly(1e-3) };
        Assert.True(Adviser.Advise(large, new(new())) is { Steps: [], IsComplete: false });
    }

    private static JsonElement[] Changes(string scenario) =>
        [.. CommandRun.WithInput(scenario, (Eval + " --advice").Split(' ')).Json.GetProperty("advice").GetProperty("changes").EnumerateArray()];

    private static string Text(JsonElement change) => change.GetProperty("change").GetString()!;

    private static double Loss(JsonElement json) => json.GetProperty("loss_probability").GetProperty("value").GetDouble();
}
