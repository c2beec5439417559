namespace Perdure.Formats.Scenarios;

/// <summary>The keys under <c>workload</c> and <c>drive.access</c>.</summary>
internal static class WorkloadKeys
{
    public static Section<Workload> Workload { get; } =
        new Section<Workload>("workload", "{requests_per_second: 200, write_fraction: 30%}", new(0))
            .Required(
                "requests_per_second",
                Values.Number,
                load => load.RequestsPerSecond,
                (load, rate) => load with { RequestsPerSecond = rate },
                "Reads and writes together, for the whole system.")
            .Key(
                "write_fraction",
                Values.Share,
                load => load.WriteFraction,
                (load, share) => load with { WriteFraction = share },
                "The share of the requests that write.");

    public static Section<AccessTime> Access { get; } =
        new Section<AccessTime>("access", "{seek: 8ms, latency: 4.2ms, transfer: 0.1ms}", new())
            .Key(
                "seek",
                Values.Time,
                access => access.Seek,
                (access, time) => access with { Seek = time },
                "The mean seek time.")
            .Key(
                "latency",
                Values.Time,
                access => access.Latency,
                (access, time) => access with { Latency = time },
                "The mean rotational latency: half a turn.")
            .Key(
                "transfer",
                Values.Time,
                access => access.Transfer,
                (access, time) => access with { Transfer = time },
                "The time to transfer one block.");
}
