namespace Perdure;

/// <summary>Time limits as cancellation.</summary>
internal static class Deadline
{
    /// <summary>Is cancelled with the token, or once the time has passed: at once if none is left.</summary>
    public static CancellationTokenSource After(TimeSpan time, CancellationToken cancellation)
    {
        var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        stop.CancelAfter(TimeSpan.FromMilliseconds(Math.Clamp(time.TotalMilliseconds, 0, int.MaxValue)));
        return stop;
    }
}
