using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Hosting;
using Perdure.Cli.Commands;
using Perdure.Cli.Shell;
using Perdure.Formats.Text;

namespace Perdure.Cli.Web;

/// <summary>The web server: it checks who is asking, and hands each request to the page's files or to the API.</summary>
internal sealed class Server : IAsyncDisposable
{
    private const int MostConnections = 512;
    private const string Policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    private readonly WebApplication app;
    private readonly ServerOptions options;
    private readonly Terminal terminal;

    private Server(ServerOptions options, Terminal terminal)
    {
        this.options = options;
        this.terminal = terminal;

        // Unlike the slim builder, the empty one reads no settings from files or the environment, so nothing but --bind
        // can expose the server.
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxConcurrentConnections = MostConnections;
            kestrel.Limits.MaxRequestBodySize = RequestBody.MostBytes;
            kestrel.Listen(options.Address, options.Port);
        });
        app = builder.Build();
        Api = new(options, app.Lifetime.ApplicationStopping);
        app.Run(HandleAsync);
    }

    public Uri Address => new(app.Urls.First().Replace("0.0.0.0", "localhost").Replace("[::]", "localhost"));

    public Api Api { get; }

    /// <summary>Serves until Ctrl-C or a signal to end.</summary>
    public static void Run(ServerOptions options, Terminal terminal) => RunAsync(options, terminal).GetAwaiter().GetResult();

    public static async Task<Server> StartAsync(ServerOptions options, Terminal terminal)
    {
        // Runs borrow pool threads, and must leave some to answer requests and to fire their own time limits.
        ThreadPool.GetMinThreads(out var workers, out var ports);
        ThreadPool.SetMinThreads(Math.Max(workers, (options.MaxRuns + 2) * Environment.ProcessorCount + 8), ports);
        var server = new Server(options, terminal);
        try
        {
            await server.app.StartAsync(terminal.Cancellation);
            return server;
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            await server.app.DisposeAsync();
            throw new InputException($"Cannot listen on {new IPEndPoint(options.Address, options.Port)}: "
                + $"{error.GetBaseException().Message.TrimEnd('.')}. Choose another --port, or 0 for any free one.");
        }
    }

    public async ValueTask DisposeAsync()
    {
        await app.StopAsync();
        await app.DisposeAsync();
    }

    private static async Task RunAsync(ServerOptions options, Terminal terminal)
    {
        await using var server = await StartAsync(options, terminal);
        if (!IPAddress.IsLoopback(options.Address))
            terminal.Warn($"Anyone who can reach {options.Address} can use this server. It has no login and no encryption.");
        terminal.Output.WriteLine($"Perdure is at {server.Address} (Ctrl-C stops it)");
        terminal.Output.Flush();
        await server.app.WaitForShutdownAsync(terminal.Cancellation);
    }

    private async Task HandleAsync(HttpContext context)
    {
        var request = context.Request;
        var headers = context.Response.Headers;
        headers.ContentSecurityPolicy = Policy;
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        headers["Referrer-Policy"] = "same-origin";
        headers["Cross-Origin-Resource-Policy"] = "same-origin";
        var reply = new Reply(context);
        try
        {
            Callers.Check(options, request.Host.Value ?? "", request.Headers.Origin);
            var path = request.Path.Value ?? "";
            if (Assets.Find(path) is var (type, text))
            {
                Require(context, HttpMethods.Get, HttpMethods.Head);
                await reply.SendAsync(StatusCodes.Status200OK, type, text);
            }
            else
            {
                var handler = Api.Find(path) ?? throw new Refusal(
                    StatusCodes.Status404NotFound,
                    $"There is nothing at this path. The API is at {Words.List(Route.All.Select(route => route.Path))}.");
                Require(context, HttpMethods.Post);
                await handler(context, reply);
            }
        }
        catch (Exception) when (context.RequestAborted.IsCancellationRequested)
        {
            // Nobody is left to tell.
        }
        catch (Exception error)
        {
            var refusal = Refusal.Of(Dispatcher.Cause(error));
            if (refusal.Status == StatusCodes.Status500InternalServerError)
                terminal.Fail(Environment.GetEnvironmentVariable("PERDURE_TRACE") is null ? refusal.Message : error.ToString());
            await reply.RefuseAsync(refusal);
        }
    }

    private static void Require(HttpContext context, params string[] methods)
    {
        if (methods.Contains(context.Request.Method))
            return;
        context.Response.Headers.Allow = string.Join(", ", methods);
        throw new Refusal(StatusCodes.Status405MethodNotAllowed, $"This path takes {methods[0]}.");
    }
}
