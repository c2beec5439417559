using Microsoft.AspNetCore.Http;

namespace Perdure.Cli.Web;

/// <summary>
/// Lets a few requests work at once and a few more wait briefly. The rest are refused unread, so a crowd costs no
/// memory.
/// </summary>
internal sealed class Turns(int most, TimeSpan longestWait) : IDisposable
{
    private readonly SemaphoreSlim free = new(most);
    private int waiting;

    public int Busy => most - free.CurrentCount;

    /// <summary>Waits for a turn, which must be given back with <see cref="Release"/>.</summary>
    public async Task TakeAsync(HttpContext context)
    {
        try
        {
            if (Interlocked.Increment(ref waiting) <= 4 * most && await free.WaitAsync(longestWait, context.RequestAborted))
                return;
        }
        finally
        {
            Interlocked.Decrement(ref waiting);
        }

        context.Response.Headers.RetryAfter = "1";
        throw new Refusal(
            StatusCodes.Status503ServiceUnavailable,
            $"The server is busy with its limit of {Words.Count(most, "request")} at once. Try again shortly.");
    }

    public void Release() => free.Release();

    public void Dispose() => free.Dispose();
}
