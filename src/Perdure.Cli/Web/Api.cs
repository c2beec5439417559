using System.Text.Json;
using System.Threading.Channels;
using Microsoft.AspNetCore.Http;
using Perdure.Formats.Text;

namespace Perdure.Cli.Web;

/// <summary>Runs requests, each within its turn and its time.</summary>
internal sealed class Api(ServerOptions limits, CancellationToken stopping)
{
    private const long MostGarbage = 48_000_000;

    private long kept;

    // The form has turns of its own, so that typing is answered while runs are under way.
    public Turns Edits { get; } = new(2, limits.MaxWait);

    public Turns Runs { get; } = new(limits.MaxRuns, limits.MaxWait);

    public Func<HttpContext, Reply, Task>? Find(string path) => path == "/page/form" ? EditAsync
        : Route.All.FirstOrDefault(route => route.Path == path) is { } found ? (context, reply) => RunAsync(found, context, reply)
        : null;

    private async Task EditAsync(HttpContext context, Reply reply)
    {
        RequestBody.CheckHeaders(context, RequestBody.MostScenarioBytes);
        await Edits.TakeAsync(context);
        string answer;
        try
        {
            answer = Form.Answer(await RequestBody.ReadAsync(context, RequestBody.MostScenarioBytes), limits);
        }
        finally
        {
            Edits.Release();
        }

        await reply.SendAsync(StatusCodes.Status200OK, Reply.Json, answer);
    }

    private async Task RunAsync(Route route, HttpContext context, Reply reply)
    {
        RequestBody.CheckHeaders(context, route.MostBytes);
        await Runs.TakeAsync(context);
        Job job;
        try
        {
            var body = await RequestBody.ReadAsync(context, route.MostBytes);
            reply.StreamIfAsked();
            job = new(route, body, limits);
        }
        catch
        {
            Runs.Release();
            throw;
        }

        // A slow reader gets the latest progress only.
        var progress = Channel.CreateBounded<Action<Utf8JsonWriter>>(
            new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropOldest });
        var gone = context.RequestAborted;
        var work = Task.Factory.StartNew(
            () => Work(job, progress.Writer, gone),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);

        using var patience = CancellationTokenSource.CreateLinkedTokenSource(gone);
        patience.CancelAfter(limits.MaxTime + limits.Grace);
        await foreach (var line in progress.Reader.ReadAllAsync(patience.Token))
        {
            if (reply.IsStream)
                await reply.SendLineAsync(line);
        }

        var (output, warnings) = await work;
        await reply.SendResultAsync(job.ContentType, output, warnings);
    }

    // The turn is held until the work has really ended, even if its client was sent away before that.
    private (string Output, string[] Warnings) Work(
        Job job,
        ChannelWriter<Action<Utf8JsonWriter>> progress,
        CancellationToken gone)
    {
        try
        {
            using var stop = CancellationTokenSource.CreateLinkedTokenSource(gone, stopping);

            // A moment later than the command's own limit, which lets a single evaluation end in its usual way.
            stop.CancelAfter(limits.MaxTime + limits.Grace / 10);
            return job.Run((done, status, estimates) => progress.TryWrite(json => json.WriteObject("progress", status, _ =>
            {
                json.WriteNumber("done", Math.Round(done, 3));
                json.WriteString("status", status);
                json.WriteEstimate("loss_probability", estimates?.LossProbability);
                json.WriteEstimate("mttdl_hours", estimates?.MttdlHours);
            })), stop.Token);
        }
        finally
        {
            FreeMemory();
            Runs.Release();
            progress.Complete();
        }
    }

    // Left to itself on a large machine, the collector lets the dead models of past runs pile up to many times the live ones.
    private void FreeMemory()
    {
        if (GC.GetTotalMemory(forceFullCollection: false) < Volatile.Read(ref kept) + MostGarbage)
            return;
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        Volatile.Write(ref kept, GC.GetTotalMemory(forceFullCollection: false));
    }
}
