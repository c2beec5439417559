using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Analysis.Performance;

/// <summary>Small random requests on any system. See docs/layout.md#throughput.</summary>
internal static class PerformanceModel
{
    // Apart from the streams of simulations and of placement.
    private const long Stream = -5;

    /// <summary>
    /// The most requests a second that the healthy system can serve, with the default write fraction if it has no
    /// workload.
    /// </summary>
    public static double HealthyIops(SystemModel model, long seed) =>
        new Traffic(model, WriteFraction(model.Scenario), new(seed, Stream)).Healthy.MaxIops;

    /// <summary>Null if the scenario has no workload.</summary>
    /// <param name="model">The system.</param>
    /// <param name="result">Its MTTDL and rebuild time are used.</param>
    /// <param name="options">The precision and seed of the time averages, which are left out unless the MTTDL is asked for.</param>
    /// <param name="notes">Told the defaults used, and about saturated drives.</param>
    /// <param name="cancellation">Ends the sampling early, with wider intervals.</param>
    public static PerformanceResult? For(
        SystemModel model,
        Result result,
        EvaluationOptions options,
        Notes notes,
        CancellationToken cancellation)
    {
        if (model.Scenario.Workload is not { } workload)
        {
            if (model.Hardware.Types.Any(type => type.Drive.Access != new AccessTime()))
                notes.Assume("There is no workload, so the drives' access times are not used.");
            return null;
        }

        var writes = WriteFraction(model.Scenario);
        var random = new RandomStream(options.Seed, Stream);
        var traffic = new Traffic(model, writes, random);
        OperatingState[] states = [.. OperatingStates.Of(model, traffic)
            .Select(state => new OperatingState(
                state.Mode,
                state.Level,
                state.Failed,
                state.Load,
                DriveQueue.Of(traffic.Service(state.Load), state.Load.OnDrive, workload.RequestsPerSecond, writes)))];
        Note(model, workload, states, notes);
        var performance = new PerformanceResult(workload.RequestsPerSecond, writes, states);
        return options.Metrics.HasFlag(Metrics.Mttdl)
            ? new Performability(model, traffic, result, notes).AddTo(performance, options.Precision / 2, random, cancellation)
            : performance;
    }

    private static double WriteFraction(LoweredScenario scenario) =>
        scenario.Workload?.WriteFraction ?? Workload.DefaultWriteFraction;

    private static void NoteCosts(DriveCosts costs, string key, Notes notes)
    {
        if (costs.ScrubShare >= DriveCosts.MostScrubShare)
        {
            notes.Warn($"At 4 KiB in each {key}.access.transfer, "
                + "a scrub cannot read the drive within its period and leave time for requests.");
        }

        if (costs.ScrubShare > 0)
        {
            notes.Assume($"Scrubbing takes {Words.Percent(costs.ScrubShare, 2)} of a drive's time, "
                + $"reading 4 KiB in each {key}.access.transfer.");
        }

        if (costs.HasIntraDiskParity)
            notes.Assume("Each write also reads and rewrites its intra-disk parity, in the same pass as its data.");
    }

    private static void Note(SystemModel model, Workload workload, OperatingState[] states, Notes notes)
    {
        if (workload.WriteFraction is null)
        {
            notes.Assume("workload.write_fraction is not given, "
                + $"so {Words.Percent(Workload.DefaultWriteFraction)} of the requests write.");
        }

        var types = model.Hardware.UsedTypes.ToArray();
        foreach (var (name, drive) in types)
        {
            if (drive.Access.Defaults() is [_, ..] defaults)
                notes.Assume($"{Validation.Keys.Drive(name)}.access takes {Words.List(defaults)} from a 7,200 rpm disk.");
            NoteCosts(new(drive), Validation.Keys.Drive(name), notes);
        }

        notes.Assume("IOPS are for small requests spread evenly over the data, limited by the drives alone: "
            + "no cache, network or rebuild traffic.");
        if (model.Families.Any(family => family is { Form: SetForm.Clustered, Code: { LocalGroups: > 0, GlobalParities: > 0 } }))
            notes.Assume("A clustered LRC keeps its global parities on fixed drives, which take part in every write.");
        if (model.Families.Any(family => family.Code.LocalGroups > 0) && types.Any(type => type.Drive.Repair.Restripes))
            notes.Warn("An LRC cannot be restriped, so its failed drives stay degraded.");
        if (Array.Find(states, state => state.Queue.IsSaturated) is { } saturated)
        {
            var when = saturated.Mode switch
            {
                OperatingMode.Healthy => "even when healthy",
                OperatingMode.Start => "at the start",
                _ => $"with {saturated}",
            };
            notes.Warn($"{Words.Number(workload.RequestsPerSecond)} requests a second saturate a drive {when}: "
                + $"the system can then serve {Words.Number(saturated.Load.MaxIops)}.");
        }
    }
}
