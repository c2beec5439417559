using Perdure.Distributions;

namespace Perdure.Structure;

/// <summary>Tells which features a system uses, and what to call them.</summary>
internal static class FeatureTable
{
    /// <summary>The name that every kind of correlation goes by.</summary>
    public const string Correlated = "correlated failures";

    // In the order in which messages list them.
    private static readonly Row[] Rows =
    [
        new(
            Features.PartFailures,
            "failures of larger parts",
            "node.failure",
            site => site.Any(part => !part.IsDrive && part.Life is not null)),
        new(Features.SectorErrors, "sector errors", "drive.sector_errors", site => site.Any(drive => drive.Unreadable is not null)),
        new(Features.PeerHazard, Correlated, "correlation.peers", site => site.Scenario.Correlation.Peers is { HasEffect: true }),
        new(
            Features.BadBatches,
            Correlated,
            "correlation.batches",
            site => site.Scenario.Correlation.Batches is { HasEffect: true }),
        new(Features.Bursts, Correlated, "correlation.bursts", site => site.Scenario.Correlation.Bursts is { HasEffect: true }),
        new(
            Features.Shocks,
            Correlated,
            "correlation.shocks",
            site => site.Scenario.Correlation.Shocks.Any(shock => shock.HasEffect)),
        new(Features.SpareShortage, "the wait for spares", "spares", site => site.Scenario.Spares is { CanRunOut: true }),
        new(Features.Outages, "outages", "outages", site => site.Scenario.Outages.Any(outage => outage.PerYear > 0)),
        new(Features.UncoveredFaults, "uncovered faults", "drive.coverage", site => site.Any(drive => drive.Coverage < 1)),
        new(Features.DegradedStart, "the drives already down", "degraded", site => site.IsDegraded),
        new(Features.PredictedFaults, "predicted faults", "drive.prediction", site => site.Any(drive => drive.Prediction > 0)),
        new(Features.DetectionDelay, "the detection delay", "repair.detection_delay", site => site.Any(part => part.Detection > 0)),
        new(
            Features.ReplacementWait,
            "the wait for a replacement",
            "drive.repair.replacement",
            site => site.Any(part => part.Wait > 0)),
        new(
            Features.UnlikeReplacements,
            "replacements of another type",
            "drive.replaced_by",
            site => site.Any(drive => drive.Successor is not null)),
        new(
            Features.NetworkCaps,
            "network caps",
            "repair",
            site => site.Scenario.Repair is not { NodeBandwidth: null, RackBandwidth: null }),
        new(
            Features.Ageing,
            "ageing",
            "drive.failure",
            site => site.Any(part => part.Lives.Any(life => life is not (null or Exponential)))),
        new(
            Features.LocalGroups,
            "local groups",
            "code",
            site => site.Families.Any(family => family.Code is { IsMds: false, Levels: null })),
        new(
            Features.TwoLevels,
            "the second level of the code",
            "code",
            site => site.Families.Any(family => family.Code.Levels is not null)),
        new(
            Features.SpreadPlacement,
            "the spread of the stripes",
            "placement",
            site => site.Families.Any(family => family.Form != SetForm.Clustered)),
        new(
            Features.SeveralPools,
            "the other pools",
            "pools",
            site => site.Families.Any(family => family.Pool != site.Families[0].Pool)),
        new(Features.Unstriped, "unstriped parity", "placement.striped", site => site.Families.Any(family => family.IsUnstriped)),
        new(
            Features.SharedDrives,
            "several symbols on one drive",
            "placement.symbols_per_domain",
            site => site.Families.Any(family => family.SharesDrives)),
        new(
            Features.RegeneratingCodes,
            "a regenerating code",
            "code",
            site => site.Families.Any(family => family.Code.Helpers is not null)),
        new(
            Features.WriteQuorum,
            "the write quorum",
            "quorum.write",
            site => site.Families.Any(family => site.Scenario.Written.WriteQuorumOf(family.Pool) is not null)),
        new(Features.NoRepair, "the lack of repair", "drive.repair", site => site.Any(part => part.IsNeverRepaired)),
        new(Features.LazyRepair, "the repair threshold", LazyLayout.Key, site => site.Scenario.Repair.Threshold is not null),
        new(Features.SerialRepair, "serial repair", "repair.discipline", site => site.Discipline == Features.SerialRepair),
        new(
            Features.RestartedRepair,
            "restarted repairs",
            "repair.discipline",
            site => site.Discipline == Features.RestartedRepair),
        new(
            Features.SharedBandwidth,
            "shared rebuild bandwidth",
            "drive.repair.bandwidth",
            site => site.Any(part => part.IsRebuilt)),
        new(
            Features.AddressOrder,
            "rebuilds in address order",
            "repair.order",
            site => site.Scenario.Repair.Order == RebuildOrder.Address && site.Any(part => part.IsRebuilt)),
        new(Features.LimitedRoom, "the lack of room to rebuild into", "drive.fill", site => site.IsRoomLimited),
    ];

    /// <summary>The features of a system, or of the share of one that has these components and stripes.</summary>
    public static Features InUse(
        LoweredScenario scenario,
        IEnumerable<ComponentBehaviour> behaviours,
        IReadOnlyList<StripeFamily> families,
        bool isDegraded)
    {
        var site = new Site(scenario, [.. behaviours], families, isDegraded);
        return Rows.Where(row => row.IsUsed(site)).Aggregate(Features.None, (used, row) => used | row.Feature);
    }

    /// <summary>The features in words, to follow "leaves out".</summary>
    public static IEnumerable<string> Names(Features features) =>
        Rows.Where(row => features.Has(row.Feature)).Select(row => row.Name).Distinct();

    /// <summary>The scenario key behind the first feature in use that is not supported; null if all are.</summary>
    public static string? KeyBeyond(SystemModel model, Features supported)
    {
        if (Array.Find(Rows, row => model.Features.Has(row.Feature & ~supported)) is not { } row)
            return null;
        var component = Array.FindIndex(model.BehaviourOf, number => number >= 0 && IsUsedBy(model.Behaviours[number]));
        var isOfAnyComponent = row.Key.Split('.', 2) is [Topology.DriveLevel or Topology.NodeLevel, _];
        return isOfAnyComponent && component >= 0 ? model.Hardware.KeyOf(component) + row.Key[row.Key.IndexOf('.')..] : row.Key;

        bool IsUsedBy(ComponentBehaviour behaviour) => row.IsUsed(new(model.Scenario, [behaviour], [], IsDegraded: false));
    }

    /// <param name="Feature">One feature.</param>
    /// <param name="Name">It in words.</param>
    /// <param name="Key">The key that brings it. Under drive or node, it stands for the same key of any type or level.</param>
    /// <param name="IsUsed">Whether it has any effect.</param>
    private sealed record Row(Features Feature, string Name, string Key, Func<Site, bool> IsUsed);

    private sealed record Site(
        LoweredScenario Scenario,
        ComponentBehaviour[] Behaviours,
        IReadOnlyList<StripeFamily> Families,
        bool IsDegraded)
    {
        public Features Discipline => Scenario.Repair.Discipline switch
        {
            null or Perdure.Discipline.Parallel => Features.None,
            Perdure.Discipline.Serial => Features.SerialRepair,
            Perdure.Discipline.Restart => Features.RestartedRepair,
            var other => throw new NotSupportedException($"The discipline {other} has no feature."),
        };

        // Whether a rebuild by bandwidth may be kept from some of the surviving drives, other than by the caps.
        public bool IsRoomLimited => Any(part => part.IsRebuilt) && (Any(drive => double.IsFinite(drive.FreeBytes))
            || Families.Any(family => family.RebuildWithin is not null
                || Scenario.Spares is { } spares && FreeSpace.SpareSpace(spares, family.Code) == 0));

        public bool Any(Predicate<ComponentBehaviour> holds) => Array.Exists(Behaviours, holds);
    }
}
