using System.Net;
using Microsoft.AspNetCore.Http;

namespace Perdure.Cli.Web;

/// <summary>Keeps other sites' pages from using the server through a visitor's browser.</summary>
internal static class Callers
{
    /// <param name="options">The names that the server answers to.</param>
    /// <param name="host">
    /// The Host header. A name that is not ours may have been pointed at this machine by its owner; an address cannot
    /// be.
    /// </param>
    /// <param name="origin">The Origin header, which browsers send with every POST and scripts leave out.</param>
    public static void Check(ServerOptions options, string host, string? origin)
    {
        var name = new HostString(host).Host;
        bool IsListed(string each) => options.Hosts.Contains(each, StringComparer.OrdinalIgnoreCase);
        var isOurs = name.Equals("localhost", StringComparison.OrdinalIgnoreCase)
            || IsListed(name)
            || IPAddress.TryParse(name, out var address)
                && (IPAddress.IsLoopback(address) || !IPAddress.IsLoopback(options.Address));
        if (!isOurs)
        {
            throw new Refusal(
                StatusCodes.Status403Forbidden,
                "The server does not answer to this host name. Use localhost, or start it with --allow-host NAME.");
        }

        // A proxy may rewrite the host, so a listed name is a good origin whatever the host says.
        if (origin is not null
            && !(origin.Split("://") is ["http" or "https", var site]
                && (site.Equals(host, StringComparison.OrdinalIgnoreCase) || IsListed(new HostString(site).Host))))
            throw new Refusal(StatusCodes.Status403Forbidden, "Requests from other sites' pages are refused.");
    }
}
