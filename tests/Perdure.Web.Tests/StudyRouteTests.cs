using System.Text.Json;
using Perdure.Cli;
using Perdure.Cli.Web;
using Perdure.Tests;

namespace Perdure.Web.Tests;

public sealed class StudyRouteTests
{
    private const string Ages = "runtime,failed,count,model\n900,1,3,A\n9000,1,5,A\n20000,1,9,A\n30000,0,400,A\n30000,0,50,B\n";
    private const string Tickets = "when,box\n2024-03-01 10:00,a\n2024-03-01 10:20,a\n2024-03-02 08:00,b\n2024-03-09 08:00,c\n";

    // In a body, $ stands for the text that the command reads.
    [Theory]
    [InlineData(Site.Quick, "sweep - --vary code=8+2,0+1,3x --vary drive.repair.time=6h..48h:3 --seed 4",
        """{"scenario": $, "vary": {"code": ["8+2", "0+1", "3x"], "drive.repair.time": "6h..48h:3"}, "seed": 4}""")]
    [InlineData("code: 8+2\ndrive: {repair: 1d}", "sweep - --vary drive.failure.afr=1%,2% --precision 30%",
        """{"scenario": $, "vary": ["drive.failure.afr=1%,2%"], "precision": "30%"}""")]
    [InlineData(Ages, "fit - --column hours=runtime --model A", """{"files": [$], "column": {"hours": "runtime"}, "model": "A"}""")]
    [InlineData(Tickets, "replay - --time when --level node=box --parts node=9 --parts drive=90 --window 1h,1d",
        """{"files": [$], "time": "when", "level": {"node": "box"}, "parts": {"node": 9, "drive": 90}, "window": ["1h", "1d"]}""")]
    [InlineData("code: 4+2", "layout - --stripes 2 --write 5 --failed-drives 0,3", """{"scenario": $, "stripes": 2, "write": 5, "failed_drives": [0, 3]}""")]
    [InlineData("", "keys drive.failure", """{"key": "drive.failure"}""")]
    [InlineData("", "keys --all", """{"all": true}""")]
    [InlineData("", "reproduce", "{}")]
    public async Task A_route_returns_what_its_command_prints(string input, string line, string body)
    {
        await using var site = await Site.StartAsync();
        var words = line.Split(' ');

        var answer = await site.PostAsync(words[0], body.Replace("$", JsonSerializer.Serialize(input)));

        Assert.Equal(CommandRun.WithInput(input, [.. words, "--format=json"]).Succeeded().Output, answer.Ok);
    }

    [Fact]
    public async Task A_log_is_replayed_against_a_scenario_in_the_request()
    {
        await using var site = await Site.StartAsync();
        var files = new[] { new { name = "scenario.yaml", text = Tickets } };
        var scenario = "{code: 2x, topology: {nodes: 1, drives: 2}, drive: {failure: {afr: 1%}, repair: 1d}}";

        var answer = await site.PostAsync("replay", new { files, scenario, time = "when", level = "node=box" });

        Assert.Equal(1, answer.Json.GetProperty("replay").GetProperty("loss_share").GetProperty("value").GetDouble());
    }

    [Fact]
    public async Task A_path_is_only_text()
    {
        await using var site = await Site.StartAsync();
        var path = Path.GetTempFileName();
        try
        {
            await File.WriteAllTextAsync(path, Ages.Replace("runtime", "hours"), Site.Token);
            (await site.PostAsync("fit", new { files = new[] { path } })).Refused(422, "file-1");
            (await site.PostAsync("fit", new { files = new[] { new { name = path, text = "" } } })).Refused(422, path);
            await File.WriteAllTextAsync(path, Site.Quick, Site.Token);
            (await site.PostAsync("replay", new { files = new[] { Tickets }, scenario = path })).Refused(422, "Expected a scenario");
        }
        finally
        {
            File.Delete(path);
        }
    }

    [Theory]
    [InlineData("sweep", """{"scenario": $}""", 422, "Say what to vary")]
    [InlineData("sweep", """{"scenario": $, "vary": "mission"}""", 422, "--vary: Expected key=values")]
    [InlineData("sweep", """{"scenario": $, "vary": {"mission": "1y..9y:40", "drive.age": "1y..9y:40"}}""", 422, "1,600 points are more than")]
    [InlineData("sweep", """{"scenario": $, "vary": {"topology.drives": [20, 2000000]}}""", 422, "2,000,000 drives are more than")]
    [InlineData("sweep", """{"scenario": $, "vary": "mission=1y", "state": "here"}""", 400, "takes no 'state'")]
    [InlineData("layout", """{"scenario": $, "stripes": 500}""", 422, "5,000 strips are more than")]
    [InlineData("layout", """{"scenario": "code: 900+2"}""", 422, "symbols in a stripe")]
    [InlineData("replay", """{"files": ["a"], "scenario": "{code: 2x, topology: {drives: 2000000}, drive: {failure: {afr: 1%}, repair: 1d}}"}""", 422, "drives are more than")]
    [InlineData("fit", """{"files": ["a"], "max_unpacked": "1TB"}""", 400, "takes no 'max_unpacked'")]
    [InlineData("reproduce", """{"paper": "--help"}""", 422, "Unknown paper")]
    [InlineData("keys", """{"all": "yes"}""", 400, "true or false")]
    public async Task A_request_that_is_bad_or_too_costly_is_told_why(string route, string body, int status, string part)
    {
        await using var site = await Site.StartAsync();
        (await site.PostAsync(route, body.Replace("$", JsonSerializer.Serialize(Site.Quick)))).Refused(status, part);
    }

    [Fact]
    public void Every_command_but_serve_has_a_route()
    {
        var commands = App.Commands(new(Stream.Null, TextWriter.Null, TextWriter.Null, Site.Token)).Subcommands;
        Assert.Equal(["serve"], commands.Select(command => command.Name).Except(Route.All.Select(route => route.Command)));
    }
}
