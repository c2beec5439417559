namespace Perdure;

/// <summary>How fast a system serves its workload of small requests, and how much it serves before it loses data.</summary>
public sealed record PerformanceResult
{
    internal PerformanceResult(double requestsPerSecond, double writeFraction, IReadOnlyList<OperatingState> states)
    {
        RequestsPerSecond = requestsPerSecond;
        WriteFraction = writeFraction;
        States = ValueList.Of(states);
    }

    /// <summary>The rate at which the queues are worked out.</summary>
    public double RequestsPerSecond { get; }

    /// <summary>The share of the requests that write, from 0 to 1.</summary>
    public double WriteFraction { get; }

    /// <summary>The most requests a second that the healthy system can serve.</summary>
    public double MaxIops => States[0].MaxIops;

    /// <summary>With repair: the maximum IOPS, averaged over the long run.</summary>
    public Estimate? LongRunIops => IsLongRun ? MeanIops : null;

    /// <summary>Without repair: the maximum IOPS, averaged up to the first loss.</summary>
    public Estimate? MeanIopsUntilLoss => IsLongRun ? null : MeanIops;

    /// <summary>Performability: the mean requests served until the first loss, always at the maximum IOPS. Needs the MTTDL.</summary>
    public Estimate? IosUntilLoss { get; internal init; }

    /// <summary>The healthy state first, and then some with parts down.</summary>
    public IReadOnlyList<OperatingState> States { get; }

    /// <summary>Whether <see cref="MeanIops"/> is the long-run mean under repair, not the mean up to the first loss without.</summary>
    internal bool IsLongRun { get; init; }

    /// <summary>The maximum IOPS, averaged over time.</summary>
    internal Estimate? MeanIops { get; init; }
}
