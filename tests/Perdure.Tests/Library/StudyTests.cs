using System.Text.Json;
using Perdure.Formats;
using Perdure.Studies;
using Perdure.Tests.Sweeps;

namespace Perdure.Tests.Library;

/// <summary>Holds each public study to its command.</summary>
public sealed class StudyTests : IDisposable
{
    private const string Shelf = "{code: 4+2, topology: {drives: 12}, drive: {capacity: 8TB, failure: {afr: 2%}, repair: {time: 2d, distribution: exponential}}}";

    private const string Ages = "runtime,failed,count,model\n19000,1,3,A\n25000,1,9,A\n29000,1,20,A\n30000,0,400,A\n5000,1,2,B\n9000,0,90,B\n";

    private readonly Workspace folder = new();

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Compare_gives_the_systems_and_differences_of_the_command()
    {
        string[] paths = [folder.Write("a.yaml", Shelf), folder.Write("b.yaml", Shelf.Replace("2%", "4%"))];
        var json = Command(["compare", .. paths, "--code=4+2,3x"]);
        List<RunProgress> reports = [];

        var comparison = Study.Compare(paths.Select(ScenarioDocument.Load), [new("code", "4+2", "3x")], new() { Progress = reports.Add }, Token);

        Assert.Equal(Each(json, "systems", NameAndLoss), comparison.Assessments.Select(NameAndLoss));
        Assert.Equal(Each(json, "differences", each => (double?)Number(each, "nines")), comparison.Differences.Select(each => each.Nines));
        Assert.Equal(comparison.Assessments.Select(each => each.Name), reports.Select(report => report.Status).Distinct());
    }

    [Fact]
    public void Design_gives_the_layouts_of_the_command()
    {
        var json = Command("design", folder.Write("a.yaml", Shelf), "--nines=7", "--min-usable=40TB", "--survive=drive=2", "--max-width=6");
        var goal = new Goal { Nines = 7, MinUsable = DataSize.FromTerabytes(40), Survives = [new("drive", 2)] };

        var design = Study.Design(ScenarioDocument.Parse(Shelf), goal, new() { MaxWidth = 6 }, null, Token);

        Assert.Equal(Each(json, "candidates", NameAndLoss), design.Passing.Select(NameAndLoss));
        Assert.Equal(("4+2", Verdict.Met), (design.Cheapest!.Name, goal.Judge(design.Cheapest)));
        Assert.True(design.Cheapest.Document.Evaluate(null, Token).Meets(7));
    }

    [Fact]
    public void Sweep_gives_the_points_of_the_command_with_their_seeds()
    {
        var json = Command("sweep", folder.Write("a.yaml", Shelf), "--vary=code=4+2,40+2", "--vary=mission=1y..3y:2", "--engine=simulation", "--precision=30%");
        var options = new EvaluationOptions { Engine = Engine.Simulation, Precision = 0.3 };

        var sweep = Study.Sweep(ScenarioDocument.Parse(Shelf), [new("code", "4+2", "40+2"), Dimension.Parse("mission=1y..3y:2")], options, Token);

        Assert.True(sweep.IsComplete);
        Assert.Equal([new("code", "4+2"), new("mission", "3y")], sweep.Points[1].Settings);
        Assert.Equal(Each(json, "points", each => each.GetProperty("error").GetString()), sweep.Points.Select(point => point.Error));
        Assert.Equal(
            Each(json, "points", each => Number(each, "loss_probability", "value")).Take(2),
            sweep.Points.Select(point => point.Result?.LossProbability?.Value).OfType<double>());
    }

    [Fact]
    public void Advise_gives_the_changes_of_the_command()
    {
        var json = Command("eval", folder.Write("a.yaml", Shelf), "--advice").GetProperty("advice");

        var advice = Study.Advise(ScenarioDocument.Parse(Shelf).Evaluate(null, Token), null, Token)!;

        Assert.NotEmpty(advice.Steps);
        Assert.Equal(Each(json, "changes", each => Number(each, "times_safer")), advice.Steps.Select(step => step.TimesSafer));
    }

    [Fact]
    public void Fit_gives_the_rates_of_the_command_and_the_lifetimes_that_it_writes()
    {
        var path = folder.Write("log.csv", Ages);
        var json = Command("fit", path, "--column=hours=runtime");

        var fit = Study.Fit([path], new() { Columns = new Dictionary<string, string> { ["hours"] = "runtime" } }, Token);

        Assert.Equal(Each(json, "groups", each => Number(each, "afr", "high")), fit.Models.Select(model => model.Afr.High));
        Assert.Equal([true, null], fit.Models.Select(model => model.SupportsWeibull));
        foreach (var (model, group) in fit.Models.Zip(json.GetProperty("groups").EnumerateArray()))
        {
            var written = ScenarioDocument.Parse(Shelf).With("drive.failure", group.GetProperty("failure").GetRawText()).ToScenario().Drive.Failure;
            Assert.Equal(written.ToString(), model.Lifetime.ToString());
            Assert.Equal(group.GetProperty("afr_by_age").GetArrayLength(), model.AfrByAge.Count);
            Relative.Equal(written.Hours.Hazard(20_000), model.Lifetime.Hours.Hazard(20_000), 1e-9);
        }
    }

    [Fact]
    public void Replay_gives_the_overlaps_of_the_command_and_the_block_that_it_writes()
    {
        var rows = Enumerable.Range(0, 60).Select(i => $"2024-{1 + i / 24:00}-{1 + i % 24 - (i % 6 == 1 ? 1 : 0):00} 10:{i % 6:00},n{i - (i % 6 == 1 ? 1 : 0)}\n");
        var log = folder.Write("log.csv", "when,box\n" + string.Concat(rows));
        var system = ScenarioDocument.Parse(Shelf).With("topology.nodes", "2");
        string[] line = ["replay", log, "--time=when", "--level=node=box", "--parts=node=100", "--parts=drive=600", "--window=1h"];
        var json = Command([.. line, "--scenario", folder.Write("a.yaml", system.ToYaml())]);
        var options = new ReplayOptions
        {
            Time = "when",
            Levels = [new("node", "box")],
            Parts = new Dictionary<string, int> { ["node"] = 100, ["drive"] = 600 },
            Windows = [Duration.FromHours(1)],
        };

        var replay = Study.Replay([log], options, system, Token);

        var level = json.GetProperty("levels").GetProperty("node");
        Assert.Equal((2, 10, Number(level.GetProperty("overlaps")[0], "fitted", "2")), (replay.Overlaps[0].Failures, replay.Overlaps[0].Observed, replay.Overlaps[0].Fitted));
        Assert.Equal(Number(level, "backtest", "fitted"), replay.Backtests.Single().Fitted);
        Assert.Equal(Number(json, "replay", "loss_share", "high"), replay.LossShare?.High);
        var block = ScenarioDocument.Parse("code: 4+2\n" + CommandRun.Of([.. line, "--block"]).Succeeded().Output).With("drive.repair", "2d").ToScenario();
        var fitted = replay.ApplyTo(system.ToScenario());
        Relative.Equal(block.Drive.Failure.Hours.Mean, fitted.Drive.Failure.Hours.Mean, 1e-3);
        Relative.Equal(block.Correlation.Shocks.Single().PerYear, fitted.Correlation.Shocks.Single().PerYear, 1e-3);
    }

    [Fact]
    public void Bad_input_throws_the_public_exception()
    {
        var shelf = ScenarioDocument.Parse(Shelf);
        var log = folder.Write("log.csv", Ages.Replace("runtime", "hours"));
        (Func<object> Call, string Part)[] calls =
        [
            (() => Study.Compare([shelf]), "Expected 2 to 100"),
            (() => Study.Design(shelf, new()), "Give the target"),
            (() => Study.Design(shelf, new() { Nines = double.NaN }), "out of range"),
            (() => Study.Design(shelf, new() { Nines = 5 }, new() { MaxWidth = 0 }), "max-width"),
            (() => Study.Design(shelf, new() { Nines = 5 }, new() { MaxWidth = 9, Codes = ["3x"] }), "nothing for --max-width"),
            (() => Study.Sweep(shelf, [new("cod", "3x")]), "Did you mean code?"),
            (() => Study.Sweep(shelf, [new("code", "3x")], new() { Precision = 7 }), "precision"),
            (() => Study.Fit([log + ".gone"]), "no such file"),
            (() => Study.Fit([log], new() { Models = ["Z"] }), "no model 'Z'"),
            (() => Study.Replay([log], new() { Levels = [new("a: b", "model")] }), "one plain word"),
        ];

        Assert.All(calls, each => Assert.Contains(each.Part, Assert.Throws<ScenarioException>(each.Call).Message));
    }

    [Fact]
    public void What_a_study_is_asked_is_a_value()
    {
        Func<object>[] makers =
        [
            () => new Goal { Survives = [new("node", 2)] },
            () => new DesignSpace { Codes = ["3x"], Varied = [Dimension.Parse("mission=1y..2y:2")] },
            () => new FitOptions { Models = ["A"], Columns = new Dictionary<string, string> { ["hours"] = "runtime" } },
            () => new ReplayOptions { Levels = [new("node", "host")], Slot = ["bay"], Windows = [Duration.FromDays(1)] },
        ];

        Assert.All(makers, make => Assert.Equal((make(), make().GetHashCode()), (make(), make().GetHashCode())));
        Assert.All(makers, make => Assert.DoesNotContain("System.", make().ToString()));
        Assert.True(Dimension.TryParse(new Dimension("code", "lrc:6,2,2", "3x").ToString(), out var again));
        Assert.Equal(new("code", "lrc:6,2,2", "3x"), again);
    }

    private static JsonElement Command(params string[] args) => CommandRun.Of([.. args, "--format=json"]).Json;

    private static double Number(JsonElement json, params string[] path) => path.Aggregate(json, (inner, key) => inner.GetProperty(key)).GetDouble();

    private static IEnumerable<T> Each<T>(JsonElement json, string key, Func<JsonElement, T> read) => json.GetProperty(key).EnumerateArray().Select(read);

    private static (string?, double?) NameAndLoss(JsonElement json) => (json.GetProperty("layout").GetString(), Number(json, "loss_probability", "value"));

    private static (string?, double?) NameAndLoss(Assessment system) => (system.Name, system.Result.LossProbability?.Value);
}
