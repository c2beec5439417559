using System.Diagnostics;
using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;
using Perdure.Cli.Web;

namespace Perdure.Web.Tests;

/// <summary>Sends a server on loopback a fixed number of waves of heavy requests.</summary>
public sealed partial class LoadTests
{
    private const int Clients = 50;
    private const string Parts = "drive: {capacity: 20TB, failure: {afr: 2%}, repair: 50MB/s}\nnode: {failure: {afr: 1%}, repair: 2d}\n";

    private static readonly (string Route, object Body)[] Heavy =
    [
        ("eval", new { precision = Site.Endless, format = "html", scenario = "code: 8+3\ntopology: {racks: 20, nodes: 500, drives: 10000}\nplacement: {domain: rack, placement_groups: 32768}\n" + Parts }),
        ("eval", new { precision = Site.Endless, scenario = "code: 17+3\ntopology: {nodes: 2000, drives: 100000}\nplacement: {scheme: declustered, domain: node}\n" + Parts }),
        ("eval", new { precision = Site.Endless, sensitivity = true, scenario = Site.Simulated + "#" + new string('x', 1_000_000) }),
        ("design", new { precision = Site.Endless, nines = 11, scenario = Site.Simulated }),
        ("eval", new { scenario = "code: 8+3\ntopology: {nodes: 100000, drives: 10000000}\n" + Parts }),
    ];

    private static readonly string[] Bodies = Array.ConvertAll(Heavy, each => JsonSerializer.Serialize(each.Body));

    [Fact]
    public async Task Fifty_clients_with_heavy_scenarios_leave_the_command_answering_and_its_memory_bounded()
    {
        string[] arguments = [typeof(Server).Assembly.Location, "serve", "--port", "0", "--max-time", "0.25s", "--max-runs", "2"];
        using var server = Process.Start(new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true })!;
        try
        {
            var greeting = await server.StandardOutput.ReadLineAsync(Site.Token);
            using var client = Site.ClientOf(new Uri(Address().Match(greeting ?? "").Value));
            await WavesAsync(client, 2);
            server.Refresh();
            Assert.InRange(server.PeakWorkingSet64 / 1_000_000, 1, 600);

            // A run whose client was sent away may still hold its turn for a moment.
            var after = await QuickAsync(client);
            for (var tries = 0; after.StatusCode == HttpStatusCode.ServiceUnavailable; tries++)
            {
                Assert.True(tries < 10, "The server stays busy.");
                after = await QuickAsync(client);
            }

            var result = JsonElement.Parse(await after.Content.ReadAsStringAsync(Site.Token));
            Assert.Equal("exact", result.GetProperty("engine").GetString());
        }
        finally
        {
            server.Kill();
        }
    }

    // The live heap shows a leak within a few waves. A process's size rises for ten or more, as code is compiled.
    [Fact]
    public async Task Neither_a_run_nor_a_refusal_leaves_memory_behind()
    {
        // Less than one model, and a fifth of the large bodies that are sent.
        const long Slack = 4_000_000;

        await using var site = await Site.StartAsync(new() { MaxTime = TimeSpan.FromSeconds(0.25), MaxRuns = 2 });
        var before = await LiveBytesAfterAsync(waves: 1);
        var after = await LiveBytesAfterAsync(waves: 2);
        Assert.True(after < before + Slack, $"The live heap grew from {before} to {after} bytes.");

        async Task<long> LiveBytesAfterAsync(int waves)
        {
            using (var client = Site.ClientOf(site.Server.Address))
                await WavesAsync(client, waves);
            await Site.UntilAsync(() => site.Server.Api.Runs.Busy == 0, "the end of the runs");
            var bytes = GC.GetTotalMemory(forceFullCollection: true);
            TestContext.Current.TestOutputHelper?.WriteLine($"{bytes} bytes are live.");
            return bytes;
        }
    }

    private static Task<HttpResponseMessage> QuickAsync(HttpClient client) =>
        client.SendAsync(Site.Request("eval", new { scenario = Site.Quick }), Site.Token);

    private static async Task WavesAsync(HttpClient client, int waves)
    {
        var statuses = new HashSet<HttpStatusCode>();
        for (var wave = 0; wave < waves; wave++)
        {
            var crowd = Task.WhenAll(Enumerable.Range(wave, Clients).Select(async number =>
            {
                var kind = number % Heavy.Length;
                using var response = await client.SendAsync(Site.Request(Heavy[kind].Route, Bodies[kind]), Site.Token);
                return response.StatusCode;
            }));
            Assert.Contains("<title>Perdure", await client.GetStringAsync("/", Site.Token));
            statuses.UnionWith(await crowd);

            // If its last test is silent for a minute, xunit's runner may take the end of the process for a crash.
            TestContext.Current.TestOutputHelper?.WriteLine($"Wave {wave} is answered.");
        }

        statuses.Remove(HttpStatusCode.UnprocessableEntity);
        Assert.Equal([HttpStatusCode.OK, HttpStatusCode.ServiceUnavailable], statuses.Order());
    }

    [GeneratedRegex(@"http://127\.0\.0\.1:\d+/")]
    private static partial Regex Address();
}
