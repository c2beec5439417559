using System.Diagnostics;
using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;
using Perdure.Cli.Web;

namespace Perdure.Web.Tests;

/// <summary>Sends a server on loopback a few waves of heavy requests.</summary>
public sealed partial class LoadTests
{
    private const int Clients = 50, MostWaves = 12;
    private const string Parts = "drive: {capacity: 20TB, failure: {afr: 2%}, repair: 50MB/s}\nnode: {failure: {afr: 1%}, repair: 2d}\n";

    private const string Grouped = "code: 8+3\ntopology: {racks: 20, nodes: 500, drives: 10000}\n"
        + "placement: {domain: rack, placement_groups: 32768}\n" + Parts;

    private const string Declustered = "code: 17+3\ntopology: {nodes: 2000, drives: 100000}\n"
        + "placement: {scheme: declustered, domain: node}\n" + Parts;

    private const string TooLarge = "code: 8+3\ntopology: {nodes: 100000, drives: 10000000}\n" + Parts;

    [Fact]
    public async Task Fifty_clients_with_heavy_scenarios_leave_the_command_answering_and_its_memory_bounded()
    {
        string[] arguments = [typeof(Server).Assembly.Location, "serve", "--port", "0", "--max-time", "0.25s", "--max-runs", "2"];
        using var server = Process.Start(new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true })!;
        try
        {
            var greeting = await server.StandardOutput.ReadLineAsync(Site.Token);
            using var client = Site.ClientOf(new Uri(Address().Match(greeting ?? "").Value));
            await WavesAsync(client, Heavy(padding: 0, mostPadding: 1_000_000), waves: 2);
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
        // Each thread keeps buffers some ten times the size of the largest body that it read. So the bodies are many and not
        // large: those of the later waves take 20 MB, and twice that as text.
        const long Slack = 16_000_000;
        var requests = Heavy(padding: 100_000, mostPadding: 100_000);

        var limits = new ServerOptions { MaxTime = TimeSpan.FromSeconds(0.25), MaxWait = TimeSpan.FromSeconds(1), MaxRuns = 2 };
        await using var site = await Site.StartAsync(limits);
        var before = await LiveBytesAfterAsync(waves: 1);
        var after = await LiveBytesAfterAsync(waves: 4);
        Assert.True(after < before + Slack, $"The live heap grew from {before} to {after} bytes.");

        async Task<long> LiveBytesAfterAsync(int waves)
        {
            using (var client = Site.ClientOf(site.Server.Address))
                await WavesAsync(client, requests, waves);
            await Site.UntilAsync(() => site.Server.Api.Runs.Busy == 0, "the end of the runs");
            var bytes = GC.GetTotalMemory(forceFullCollection: true);
            TestContext.Current.TestOutputHelper?.WriteLine($"{bytes} bytes are live.");
            return bytes;
        }
    }

    private static (string Route, string Body)[] Heavy(int padding, int mostPadding)
    {
        static string Padded(string scenario, int length) => scenario + "#" + new string('x', length);
        (string Route, object Body)[] requests =
        [
            ("eval", new { precision = Site.Endless, format = "html", scenario = Padded(Grouped, padding) }),
            ("eval", new { precision = Site.Endless, scenario = Padded(Declustered, padding) }),
            ("eval", new { precision = Site.Endless, sensitivity = true, scenario = Padded(Site.Simulated, mostPadding) }),
            ("design", new { precision = Site.Endless, nines = 11, scenario = Padded(Site.Simulated, padding) }),
            ("eval", new { scenario = Padded(TooLarge, padding) }),
        ];
        return Array.ConvertAll(requests, request => (request.Route, JsonSerializer.Serialize(request.Body)));
    }

    private static Task<HttpResponseMessage> QuickAsync(HttpClient client) =>
        client.SendAsync(Site.Request("eval", new { scenario = Site.Quick }), Site.Token);

    private static async Task WavesAsync(HttpClient client, (string Route, string Body)[] requests, int waves)
    {
        var statuses = new HashSet<HttpStatusCode>();

        // On a cold or busy machine, no run of the first waves may get far enough to answer.
        for (var wave = 0; wave < (statuses.Contains(HttpStatusCode.OK) ? waves : MostWaves); wave++)
        {
            var crowd = Task.WhenAll(Enumerable.Range(wave, Clients).Select(async number =>
            {
                var (route, body) = requests[number % requests.Length];
                using var response = await client.SendAsync(Site.Request(route, body), Site.Token);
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
