using Perdure.Distributions;

namespace Perdure.Structure;

/// <summary>How one component fails and comes back.</summary>
/// <param name="Level">Its level in the hardware.</param>
/// <param name="Life">Null if it never fails by itself.</param>
/// <param name="Repair">Hours that its data stays exposed; null if it is rebuilt by bandwidth or never repaired.</param>
/// <param name="IsRebuilt">Whether it shares the bandwidth of the surviving drives with other rebuilds.</param>
internal sealed record ComponentBehaviour(int Level, Distribution? Life, Distribution? Repair, bool IsRebuilt)
{
    public double Age { get; init; }

    public double Coverage { get; init; } = 1;

    public double Prediction { get; init; }

    /// <summary>Hours until new hardware arrives, for a rebuild that has nowhere else to write.</summary>
    public double Replacement { get; init; }

    /// <summary>Hours from a failure until it is noticed.</summary>
    public double Detection { get; init; }

    /// <summary>Hours from a failure for which a timed repair has nowhere to write, whatever else is down.</summary>
    public double Wait { get; init; }

    /// <summary>Hours from a failure until its repair can start. The waits run side by side.</summary>
    public double Delay => Math.Max(Detection, Wait);

    /// <summary>For a drive that finds no spare: hours after which its own replacement ends the wait for one.</summary>
    public double LongestSpareWait { get; init; } = double.PositiveInfinity;

    /// <summary>For a drive: how the one that takes its place fails; null if as it does.</summary>
    public Successor? Successor { get; init; }

    /// <summary>The life of the first component in its place, and of each other type that follows.</summary>
    public IEnumerable<Distribution?> Lives
    {
        get
        {
            yield return Life;
            for (var next = Successor; next is not null; next = next.Next)
                yield return next.Life;
        }
    }

    /// <summary>The life that holds in the long run.</summary>
    public Distribution? LastLife => Successor is null ? Life : Lives.Last();

    /// <summary>How often an hour it fails by itself and exposes data, in the long run.</summary>
    public double LongRunRate => (1 - Prediction) / LastLife?.Mean ?? 0;

    /// <summary>For a drive: its stored bytes, or 1 if no capacity is given.</summary>
    public double Load { get; init; }

    /// <summary>For a drive: bytes an hour that it gives to rebuilds when it alone is busy in its node and rack.</summary>
    public double Bandwidth { get; init; }

    /// <summary>For a drive: the same, when every drive in its node and rack is busy.</summary>
    public double SharedBandwidth { get; init; }

    /// <summary>For a drive: the bytes that rebuilds may add to it. Infinite where room is reserved apart.</summary>
    public double FreeBytes { get; init; } = double.PositiveInfinity;

    public Unreadable? Unreadable { get; init; }

    public bool IsDrive => Level == PartTree.DriveLevel;

    public bool IsNeverRepaired => Repair is null && !IsRebuilt;
}
