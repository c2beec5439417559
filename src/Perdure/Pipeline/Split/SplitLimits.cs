using Perdure.Structure;
using static Perdure.Validation.Range;

namespace Perdure.Pipeline.Split;

/// <summary>Refuses the keys that tie the levels of a code together, where they must be solved apart.</summary>
internal static class SplitLimits
{
    // Under these a set is beaten at a rate that owes nothing to what happens outside it.
    private const Features SupportedWithin = Features.PredictedFaults | Features.SpreadPlacement | Features.SharedBandwidth
        | Features.DetectionDelay | Features.ReplacementWait | Features.LimitedRoom | Features.Ageing | Features.SectorErrors
        | Features.SpareShortage;

    private const Features SupportedAcross = Features.PartFailures | Features.SpreadPlacement | Features.SharedBandwidth
        | Features.DetectionDelay | Features.ReplacementWait | Features.LimitedRoom | Features.NetworkCaps | Features.Ageing;

    /// <summary>
    /// Those that have no feature, or that speak of single drives and so could not be built at the outer level.
    /// </summary>
    public static void CheckKeys(Scenario written)
    {
        var levels = written.Code!.Levels!;
        Refuse(written, written switch
        {
            { DriveTypes.Count: > 0 } => "drive_types",
            { Degraded.Count: > 0 } => "degraded",
            { Drive.Repair.Load: not null } => "drive.repair.load",
            { Drive.SectorErrors.Pending: > 0 } => "drive.sector_errors.pending",
            { Quorum: not null } => "quorum",
            { Placement: { Domain: Topology.DriveLevel, SymbolsPerDomain: > 1 } } => "placement.symbols_per_domain",
            { Repair.Threshold: not null } => "repair.threshold",
            { Correlation.Fleet: not null } => "correlation.fleet",
            { RecordSize: not null } => "record_size",
            { Loss: LossExtent.Pool } => "loss",
            _ => null,
        });
        foreach (var (key, level) in new[] { ("code.outer", levels.Outer), ("code.inner", levels.Inner) })
            Refuse(written, level is { Vdev: Vdev.None, IsDeclustered: false } ? null : key, $"A level named {level}");
        Require(
            written.Placement.Spread % levels.SetSize is null or 0,
            "placement.spread",
            $"A spread of {written.Placement.Spread} drives is not a whole number of inner sets of {levels.SetSize}.",
            $"Give a multiple of {levels.SetSize}.");
        CheckSpares(written, levels);
        CheckRepairs(written, levels);
    }

    public static void CheckInner(Scenario written, SystemModel inner)
    {
        Refuse(written, FeatureTable.KeyBeyond(inner, SupportedWithin));
        if (inner.Behaviours.All(drive => drive.Life is null))
            Refuse(written, "drive.failure", "Drives that never fail");
        if (inner.Features.Has(Features.SectorErrors) && inner.Families[0].Code.Parity == 0)
            Refuse(written, "drive.sector_errors", "Errors under an inner code without parity");

        // How often such spares run out does not go as a power of the rate.
        if (inner.Features.Has(Features.Ageing) && written.Spares is { Count: > 0, CanRunOut: true })
            Refuse(written, "spares", "Spare space for drives that age");
    }

    public static void CheckOuter(Scenario written, SystemModel outer) =>
        Refuse(written, FeatureTable.KeyBeyond(outer, SupportedAcross));

    private static void Refuse(Scenario written, string? key, string what = "This", string fix = "Leave it out")
    {
        if (key is null)
            return;
        throw new ScenarioException(
            key,
            $"{what} cannot be honoured together with {written.SplitKey}, under which the two levels of the code are solved apart.",
            $"{fix}, or use clustered levels and a whole network repair.");
    }

    private static void CheckSpares(Scenario written, TwoLevels levels)
    {
        if (written.Spares is { Restock: null })
            Refuse(written, "spares.restock", "A stock that is never filled up", "Give a time");
        var areWithinSets = written.Spares?.Scheme == SparingScheme.Distributed && levels.IsInnerDeclustered;
        if (written.Spares is { Count: > 0 } && !areWithinSets)
        {
            const string Fix = "Use distributed spares within code.inner_spread, or give the wait as drive.repair.replacement";
            Refuse(written, "spares", "Spares that sets share", Fix);
        }
    }

    private static void CheckRepairs(Scenario written, TwoLevels levels)
    {
        var hasBandwidth = written.Drive.Repair.IsRebuild;
        Require(
            levels.IsRepairedWhole || hasBandwidth,
            "code.network_repair",
            "The time of this network repair follows from its bytes, so it needs drive.repair.bandwidth.",
            "Give the drives a capacity and a bandwidth in place of a repair time.");
        var whole = LevelScenarios.WholeRepair(written);
        Require(
            !whole.IsRebuild || hasBandwidth,
            "node.repair",
            "A node can be rebuilt by bandwidth only if all its drives have one.",
            "Give every drive a repair bandwidth, or give this a time.");
        Refuse(written, !whole.IsNever ? null : written.Drive.Repair.IsNever ? "drive.repair" : "node.repair");
        Require(
            !hasBandwidth || whole.IsRebuild || written.Repair is { NodeBandwidth: null, RackBandwidth: null },
            written.Repair.NodeBandwidth is null ? "repair.rack_bandwidth" : "repair.node_bandwidth",
            "A cap has nothing to slow, since node.repair gives the time of a repair across the network.",
            "Leave out one of the two.");
    }
}
