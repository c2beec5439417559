using System.Text.Json;
using Perdure.Cli;
using Perdure.Cli.Web;
using Perdure.Tests;

namespace Perdure.Web.Tests;

public sealed class ApiTests
{
    [Theory]
    [InlineData("json", "application/json")]
    [InlineData("csv", "text/csv")]
    [InlineData("markdown", "text/markdown")]
    [InlineData("table", "text/plain")]
    public async Task Eval_returns_what_the_command_prints(string format, string type)
    {
        await using var site = await Site.StartAsync();
        var answer = await site.PostAsync("eval", new { scenario = Site.Quick, format, engine = "simulation", precision = "10%", seed = 7, set = new Dictionary<string, object> { ["topology.drives"] = 30 } });

        var printed = CommandRun.WithInput(Site.Quick, "eval", "-", "--format", format, "--engine", "simulation", "--precision", "10%", "--seed", "7", "--drives", "30").Succeeded();
        Assert.Equal((printed.Output, type), (answer.Ok, answer.Type));
    }

    [Fact]
    public async Task Design_and_sensitivity_return_what_the_commands_print()
    {
        await using var site = await Site.StartAsync();
        Assert.Equal(
            CommandRun.WithInput(Site.Quick, "design", "-", "--nines", "8", "--max-width", "5", "--survive", "drive=3", "--format", "json").Succeeded().Output,
            (await site.PostAsync("design", new { scenario = Site.Quick, nines = 8, max_width = 5, survive = new List<string> { "drive=3" } })).Ok);
        Assert.Equal(
            CommandRun.WithInput(Site.Quick, "eval", "-", "--sensitivity", "--format", "json").Succeeded().Output,
            (await site.PostAsync("eval", new { scenario = Site.Quick, sensitivity = true })).Ok);
        Assert.False((await site.PostAsync("eval", new { scenario = Site.Quick, sensitivity = false })).Json.TryGetProperty("sensitivity", out _));
    }

    [Fact]
    public async Task Compare_takes_texts_named_texts_and_objects()
    {
        await using var site = await Site.StartAsync();
        var drive = new { failure = new { afr = "2%" }, repair = new { time = "24h", distribution = "exponential" } };
        object[] scenarios = [Site.Quick, new { name = "--wide", text = Site.Quick.Replace("name: Shelf\ncode: 8+2", "code: 8+3") }, new { code = "3x", drive }];

        var systems = (await site.PostAsync("compare", new { scenarios })).Json.GetProperty("systems").EnumerateArray();
        Assert.Equal([("Shelf", "8+2"), ("wide", "8+3"), ("scenario-3", "3x")], systems.Select(system => (system.GetProperty("layout").GetString(), system.GetProperty("code").GetString())));
    }

    [Fact]
    public async Task Import_returns_what_the_command_prints()
    {
        await using var site = await Site.StartAsync();
        var answer = await site.PostAsync("import", new { files = new[] { new { name = "standard input", text = Site.Zpool } } });
        Assert.Equal(CommandRun.WithInput(Site.Zpool, "import", "-").Succeeded().Output, answer.Ok);
    }

    [Fact]
    public async Task A_missed_target_is_a_result() => Assert.False(
        (await Once("eval", new { scenario = Site.Quick, require_nines = 20 })).Json.GetProperty("target").GetProperty("met").GetBoolean());

    [Fact]
    public async Task An_invalid_scenario_gives_its_key_and_line()
    {
        var error = (await Once("eval", new { scenario = Site.Quick.Replace("2%", "2") })).Refused(422, "has no unit");
        Assert.Equal(("drive.failure.afr", 5), (error.GetProperty("key").GetString(), error.GetProperty("line").GetInt32()));
    }

    [Theory]
    [InlineData("eval", "{", 400, "not valid JSON")]
    [InlineData("eval", "[]", 400, "Expected a JSON object")]
    [InlineData("eval", "{}", 400, "no 'scenario'")]
    [InlineData("eval", """{"scenario": "\ud800"}""", 400, "not valid JSON")]
    [InlineData("eval", """{"scenario": $, "seed": 1, "seed": 2}""", 400, "not valid JSON")]
    [InlineData("eval", """{"scenario": $, "precison": "5%"}""", 400, "Did you mean precision?")]
    [InlineData("eval", """{"scenario": $, "threads": 4000}""", 400, "takes no 'threads'")]
    [InlineData("eval", """{"scenario": $, "seed": ""}""", 400, "'seed' must be")]
    [InlineData("eval", """{"scenario": $, "seed": true}""", 422, "--seed")]
    [InlineData("eval", """{"scenario": $, "set": ["code=3x"]}""", 400, "'set' must be an object")]
    [InlineData("eval", """{"scenario": $, "set": {"cod": "3x"}}""", 422, "Did you mean code?")]
    [InlineData("eval", """{"scenario": $, "format": "pdf"}""", 422, "not one of the choices")]
    [InlineData("eval", """{"scenario": $, "engine": "--help"}""", 422, "--help")]
    [InlineData("compare", """{"scenarios": []}""", 400, "list of 1 to 12")]
    [InlineData("design", """{"scenario": $}""", 422, "Give the target")]
    [InlineData("design", """{"scenario": $, "nines": 9, "max_width": 1000}""", 422, "--max-width")]
    [InlineData("serve", "{}", 404, "/api/v1/eval")]
    public async Task A_bad_request_is_told_why(string route, string body, int status, string part) =>
        (await Once(route, body.Replace("$", JsonSerializer.Serialize(Site.Quick)))).Refused(status, part);

    [Fact]
    public async Task A_stream_shows_the_interval_narrowing_and_hanging_up_ends_the_run()
    {
        await using var site = await Site.StartAsync(new() { MaxTime = TimeSpan.FromHours(1) });
        var request = Site.Request("eval", new { scenario = Site.Simulated, precision = Site.Endless });
        request.Headers.Add("Accept", "application/x-ndjson");
        using (var response = await site.Client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, Site.Token))
        {
            using var lines = new StreamReader(await response.Content.ReadAsStreamAsync(Site.Token));
            async Task<double> NextWidth()
            {
                var loss = JsonElement.Parse((await lines.ReadLineAsync(Site.Token))!).GetProperty("progress").GetProperty("loss_probability");
                return loss.GetProperty("high").GetDouble() - loss.GetProperty("low").GetDouble();
            }

            var first = await NextWidth();
            for (var line = 0; await NextWidth() > 0.9 * first; line++)
                Assert.True(line < 200, "The interval does not narrow.");
            Assert.Equal(1, site.Server.Api.Runs.Busy);
        }

        await Site.UntilAsync(() => site.Server.Api.Runs.Busy == 0, "the run ends");
    }

    [Theory]
    [InlineData("2%", "result")]
    [InlineData("2", "error")]
    public async Task A_stream_ends_with_the_result_or_the_error(string afr, string last)
    {
        await using var site = await Site.StartAsync();
        var request = Site.Request("eval", new { scenario = Site.Quick.Replace("2%", afr) });
        request.Headers.Add("Accept", "application/x-ndjson");
        Assert.Equal(JsonValueKind.Object, JsonElement.Parse((await site.SendAsync(request)).Ok.TrimEnd().Split('\n')[^1]).GetProperty(last).ValueKind);
    }

    [Fact]
    public void Every_option_of_a_route_is_the_commands_and_is_documented()
    {
        var commands = App.Commands(new(Stream.Null, TextWriter.Null, TextWriter.Null, Site.Token)).Subcommands;
        var docs = File.ReadAllText(Path.Combine(CommandRun.Repository, "docs", "api.md"));
        Assert.All(Route.All, route => Assert.All(route.Options, option =>
        {
            Assert.Contains("--" + option.Replace('_', '-'), commands.Single(command => command.Name == route.Command).Options.Select(known => known.Name));
            Assert.Contains($"`{option}`", docs);
        }));
    }

    private static async Task<Answer> Once(string route, object body)
    {
        await using var site = await Site.StartAsync();
        return await site.PostAsync(route, body);
    }
}
