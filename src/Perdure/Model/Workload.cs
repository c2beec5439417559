namespace Perdure;

/// <summary>The small random requests that the whole system serves.</summary>
/// <param name="RequestsPerSecond">Reads and writes together.</param>
internal sealed record Workload(double RequestsPerSecond)
{
    public const double DefaultWriteFraction = 0.2;

    /// <summary>The share of the requests that write.</summary>
    public double? WriteFraction { get; init; }
}

/// <summary>The mean parts of one small access to a drive. Each defaults to that of a 7,200 rpm disk.</summary>
internal sealed record AccessTime
{
    private const double DefaultSeek = 8e-3, DefaultLatency = 30.0 / 7200, DefaultTransfer = 0.05e-3;

    public Duration? Seek { get; init; }

    /// <summary>Half a rotation.</summary>
    public Duration? Latency { get; init; }

    public Duration? Transfer { get; init; }

    public (double Seek, double Latency, double Transfer) Seconds => (Or(Seek, DefaultSeek), Or(Latency, DefaultLatency), Or(Transfer, DefaultTransfer));

    /// <summary>The parts that are not given, such as "seek 8 ms".</summary>
    public string[] Defaults() =>
    [
        .. new (string Name, Duration? Given, double Seconds)[] { ("seek", Seek, DefaultSeek), ("latency", Latency, DefaultLatency), ("transfer", Transfer, DefaultTransfer) }
            .Where(part => part.Given is null).Select(part => $"{part.Name} {Words.Number(1000 * part.Seconds)} ms"),
    ];

    private static double Or(Duration? time, double seconds) => time?.Hours * Duration.SecondsPerHour ?? seconds;

    public override string ToString() => Printed.Of(this);
}
