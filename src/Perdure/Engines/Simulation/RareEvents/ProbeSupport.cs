using Perdure.Structure;

namespace Perdure.Engines.Simulation.RareEvents;

/// <summary>Which systems can be probed. Any other is simulated plainly, which is slow but never wrong.</summary>
/// <remarks>
/// To have a new feature probed, check it against the conditions in docs/estimator.md. Then add it to
/// <see cref="Common"/>, or to the list of each part that has been taught it.
/// </remarks>
internal static class ProbeSupport
{
    /// <summary>
    /// What every part of a probe supports. These act through a component's own hazard, its own time down or the
    /// damage that it does. They neither tie one repair to another nor bring a component down in a new way.
    /// </summary>
    public const Features Common =
        Features.Ageing | Features.PartFailures | Features.UncoveredFaults | Features.PredictedFaults
        | Features.Unstriped | Features.SharedDrives | Features.RegeneratingCodes | Features.WriteQuorum
        | Features.SectorErrors | Features.BadBatches | Features.DegradedStart
        | Features.LocalGroups | Features.TwoLevels | Features.SpreadPlacement | Features.SeveralPools
        | Features.NoRepair | Features.DetectionDelay
        | Features.ReplacementWait | Features.UnlikeReplacements;

    /// <summary>The features in use that some part, which no probe of such a system can do without, declines.</summary>
    public static Features Declined(Features used)
    {
        var supported = Targets.Supported & SequenceSchedule.Supported & StepPlanner.Supported;
        if (used.Has(Features.SpareShortage))
            supported &= LeadIn.Supported;
        return used & ~supported;
    }

    /// <summary>Why a unit cannot be probed, to follow "cannot be accelerated for"; null if it can.</summary>
    public static string? Obstacle(Unit unit)
    {
        var declined = Declined(unit.Features);
        if (declined != Features.None)
            return $"a system with {string.Join(" and ", FeatureTable.Names(declined))}";

        // The targets beat a row only by its drives' own failures.
        if (unit.Scenario.Code?.Levels is not { } levels)
            return null;

        // Without inner parity, whole nodes that are down could leave a target nothing to force. So could a row that starts beaten.
        int[] down = [.. unit.Degraded.Where(failed => failed.Progress.IsDown).Select(failed => failed.Component)];
        int[] inRows = [.. down.Where(component => component < unit.Tree.Drives).CountBy(drive => unit.Tree.Parent[drive]).Select(row => row.Value)];
        if (down.Length > 0 && levels.Inner.Parity == 0 || inRows.Any(drives => drives > levels.Inner.Parity))
            return "a two-level code that starts with more drives down in a node than its inner code can lose";
        if (inRows.Length > 0 && unit.Features.Has(Features.Shocks))
            return "a two-level code with shocks and a degraded start";
        return unit.Model.BurstLevel == PartTree.DriveLevel ? "a two-level code with bursts of single drives" : null;
    }
}
