using Perdure.Structure;
using Perdure.Validation;

namespace Perdure.Pipeline.Effects;

/// <summary>
/// Turns sector errors, load, sparing and a fleet's correlation into the plain rates, times and placements that the
/// engines know. See docs/causes.md.
/// </summary>
internal static class Lowering
{
    /// <param name="scenario">A valid scenario as its user wrote it.</param>
    /// <param name="build">Makes a scenario concrete, for the effects that depend on where the data lies.</param>
    /// <param name="notes">Told of every default.</param>
    public static LoweredScenario Apply(Scenario scenario, Func<LoweredScenario, SystemModel> build, Notes notes)
    {
        var lowered = new LoweredScenario(scenario)
            .WithDrives((drive, key) => SectorModel.Apply(drive, key + ".sector_errors", notes, scenario.Workload));
        lowered = Vdevs.Apply(lowered, notes);
        lowered = Sparing.Apply(lowered, build, notes);
        lowered = LoadedFailures.Apply(lowered, notes);
        lowered = FleetCorrelation.Apply(lowered, notes);
        lowered = LoadedRebuilds.Apply(lowered, build, notes);
        CheckLimits(lowered);
        return lowered;
    }

    /// <summary>The workload's rate, which the setting at this key cannot do without.</summary>
    public static double Requests(this LoweredScenario scenario, string key) =>
        scenario.Workload?.RequestsPerSecond
        ?? throw new ScenarioException(
            key,
            "An effect of load needs workload.requests_per_second.",
            "Add workload: {requests_per_second: 200}, or leave this out.");

    // Load can take a rate or a time beyond the limits that the written one kept.
    private static void CheckLimits(LoweredScenario lowered)
    {
        Validator.Check(lowered.Written with
        {
            Drive = AsWritten(lowered.Drive),
            DriveTypes = lowered.DriveTypes.ToDictionary(type => type.Key, type => AsWritten(type.Value)),
            Levels = lowered.Levels,
            Topology = lowered.Topology,
            Placement = lowered.Placement,
        });

        static Drive AsWritten(LoweredDrive drive) => drive.Written with { Failure = drive.Failure, Repair = drive.Repair };
    }
}
