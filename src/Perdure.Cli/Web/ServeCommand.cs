using System.CommandLine;
using System.Net;
using Perdure.Cli.Flags;
using Perdure.Cli.Shell;
using Perdure.Formats.Text;

namespace Perdure.Cli.Web;

/// <summary>
/// <c>perdure serve</c>: the web page and its API.
/// Nothing here names a type of ASP.NET Core, so other commands never load it.
/// </summary>
internal sealed class ServeCommand : Command
{
    private readonly Option<string> port = Flag.Create(
        "--port",
        "number",
        $"The port to listen on; 0 takes any free one. Default: {ServerOptions.DefaultPort}.");
    private readonly Option<string> bind = Flag.Create(
        "--bind",
        "address",
        "The IP address to listen on. Default: 127.0.0.1, which only this machine can reach.");
    private readonly Option<string[]> allowHost = new("--allow-host")
    {
        HelpName = "name",
        Description = "A host name under which the page may be asked for, as through a proxy. Repeatable.",
    };
    private readonly Option<string> maxTime =
        Flag.Create("--max-time", "time", "The longest that a request may run. Default: 60s.");
    private readonly Option<string> maxRuns =
        Flag.Create("--max-runs", "number", "The most requests that run at once. Default: half the cores, from 2 to 8.");
    private readonly Option<string> maxDrives =
        Flag.Create("--max-drives", "number", "The largest system that a request may describe. Default: 100000.");

    public ServeCommand(Terminal terminal)
        : base("serve", "The web page and its JSON API, on this machine.")
    {
        foreach (var option in new Option[] { port, bind, allowHost, maxTime, maxRuns, maxDrives })
            Options.Add(option);
        SetAction(parsed =>
        {
            Server.Run(Read(parsed), terminal);
            return ExitCode.Done;
        });
    }

    private static string ReadHost(string name) => Uri.CheckHostName(name) != UriHostNameType.Unknown
        ? name
        : throw new InputException(
            $"--allow-host: Expected a host name with no scheme or port, such as storage.example.com, not '{name}'.");

    private static IPAddress ReadAddress(string text) => text == "localhost" ? IPAddress.Loopback
        : IPAddress.TryParse(text, out var address) && (text.Contains(':') || text.Count('.') == 3) ? address
        : throw new InputException($"--bind: Expected an IP address, such as 127.0.0.1, not '{text}'.");

    private ServerOptions Read(ParseResult parsed)
    {
        var defaults = new ServerOptions();
        return new()
        {
            Address = parsed.GetValue(bind) is { } address ? ReadAddress(address) : defaults.Address,
            Port = parsed.Read(port, text => (int)Units.Integer(text, 0, IPEndPoint.MaxPort)) ?? defaults.Port,
            Hosts = [.. (parsed.GetValue(allowHost) ?? []).Select(ReadHost)],
            MaxTime = parsed.Read(maxTime, EngineOptions.ReadMaxTime) ?? defaults.MaxTime,
            MaxRuns = parsed.Read(maxRuns, text => (int)Units.Integer(text, 1, 256)) ?? defaults.MaxRuns,
            MaxDrives = parsed.Read(maxDrives, text => (int)Units.Integer(text, 1, Limits.Drives)) ?? defaults.MaxDrives,
        };
    }
}
