namespace Perdure;

/// <summary>The system with some parts down. Times are means for one access to the busiest drive, and null if it is saturated.</summary>
public sealed record OperatingState
{
    // A count of accesses is a sum over all drives, and should still be whole where it is so in theory.
    private const int Decimals = 8;

    internal OperatingState(OperatingMode mode, string level, int failed, Load load, DriveQueue queue)
    {
        Mode = mode;
        Level = level;
        Failed = failed;
        Load = load;
        Queue = queue;
    }

    /// <summary>What has become of the failed parts' data.</summary>
    public OperatingMode Mode { get; }

    /// <summary>The level of the failed parts, such as "drive" or "node".</summary>
    public string Level { get; }

    /// <summary>How many they are.</summary>
    public int Failed { get; }

    /// <summary>The requests a second that saturate the busiest drive.</summary>
    public double MaxIops => Load.MaxIops;

    /// <summary>Drive reads for one read request; more than 1 where a missing strip has to be decoded.</summary>
    public double ReadsPerRead => Math.Round(Load.Total.ReadsPerRead, Decimals);

    /// <summary>Drive reads for one write request, of old data and old checks.</summary>
    public double ReadsPerWrite => Math.Round(Load.Total.ReadsPerWrite, Decimals);

    /// <summary>Drive writes for one write request, of new data and new checks.</summary>
    public double WritesPerWrite => Math.Round(Load.Total.WritesPerWrite, Decimals);

    /// <summary>The work offered to the busiest drive over the work that it can do. It may be above 1.</summary>
    public double Utilization => Queue.Utilization;

    /// <summary>Whether that drive cannot keep up.</summary>
    public bool IsSaturated => Queue.IsSaturated;

    /// <summary>The wait in the queue, first come, first served.</summary>
    public double? WaitSeconds => Queue.Wait;

    /// <summary>That wait and the access itself.</summary>
    public double? ResponseSeconds => Queue.Response(Queue.Wait);

    /// <summary>The wait of a read request, when reads go first.</summary>
    public double? PriorityReadWaitSeconds => Queue.PriorityReadWait;

    /// <summary>That wait and the access itself.</summary>
    public double? PriorityReadResponseSeconds => Queue.Response(Queue.PriorityReadWait);

    /// <summary>The wait of each access of a write request, when reads go first.</summary>
    public double? PriorityWriteWaitSeconds => Queue.PriorityWriteWait;

    /// <summary>That wait and the access itself.</summary>
    public double? PriorityWriteResponseSeconds => Queue.Response(Queue.PriorityWriteWait);

    internal Load Load { get; }

    internal DriveQueue Queue { get; }

    /// <summary>Such as "healthy" or "1 drive down".</summary>
    public override string ToString() => Mode switch
    {
        OperatingMode.Healthy => "healthy",
        OperatingMode.Start => $"at the start, {Words.Count(Failed, Level)} down",
        OperatingMode.Degraded => $"{Words.Count(Failed, Level)} down",
        _ => $"{Words.Count(Failed, Level)} restriped",
    };
}

/// <summary>What has become of the data of the parts that are down.</summary>
public enum OperatingMode
{
    /// <summary>None is down.</summary>
    Healthy,

    /// <summary>The scenario's own failed drives.</summary>
    Start,

    /// <summary>Missing strips are decoded on every request.</summary>
    Degraded,

    /// <summary>Missing strips have been restored over checks.</summary>
    Restriped,
}
