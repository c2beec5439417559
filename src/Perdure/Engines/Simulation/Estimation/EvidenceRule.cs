using Perdure.Engines.Simulation.RareEvents;

namespace Perdure.Engines.Simulation.Estimation;

/// <summary>How many samples a probed unit needs before its interval can be believed.</summary>
/// <remarks>
/// Probes force bad batches and the outages of their members' parts. A few conditions are still met only by chance, and
/// until they are the figure is too low and its interval looks tight. So where one could move the answer, sampling goes on
/// until it is expected to have been met some tens of times. The constants guard against that bias; they are rules of thumb.
/// </remarks>
internal static class EvidenceRule
{
    /// <summary>
    /// The features whose rare conditions are forced, or counted here, or that have none. A unit with any other must not be
    /// probed, since nothing would say when its probes have seen enough.
    /// </summary>
    public const Features Supported =
        Features.Ageing | Features.PartFailures | Features.UncoveredFaults | Features.PredictedFaults
        | Features.Unstriped | Features.SharedDrives | Features.RegeneratingCodes | Features.WriteQuorum
        | Features.SectorErrors | Features.PeerHazard | Features.BadBatches | Features.Bursts | Features.DegradedStart
        | Features.LocalGroups | Features.TwoLevels | Features.SpreadPlacement | Features.SeveralPools
        | Features.NoRepair | Features.SerialRepair | Features.RestartedRepair | Features.DetectionDelay
        | Features.ReplacementWait | Features.UnlikeReplacements
        | Features.SharedBandwidth | Features.NetworkCaps | Features.SpareShortage | Features.Outages
        | Features.AddressOrder | Features.LimitedRoom | Features.Shocks;

    // Enough for the jackknife to see a condition's variance.
    private const double Meetings = 30;

    /// <summary>How many times the samples so far are needed; at most 1 if there are enough.</summary>
    public static double Shortfall(PreparedUnit unit, ScoreSums sums, double precision) =>
        Math.Max(BadBatchesShortfall(unit, sums, precision), ProbesForOutages(unit, precision) / sums.Probes);

    // A bad batch multiplies the rate of each failure of a loss. A probe must draw a set in one, on a path that has one.
    private static double BadBatchesShortfall(PreparedUnit unit, ScoreSums sums, double precision)
    {
        if (!unit.Features.Has(Features.BadBatches))
            return 0;
        var (probability, factor, _) = unit.Unit.Scenario.Correlation.Batches!;
        var addedRisk = probability * Math.Pow(factor, unit.LossOrder);
        var batches = unit.Unit.BatchOf.Max() + 1;
        if (addedRisk <= Bias.Tolerated(precision))
            return 0;
        return BatchTilt.IsTilted(unit.Unit)
            ? Meetings * batches / sums.Probes
            : Meetings / probability / Math.Min(batches * sums.Paths, sums.Probes);
    }

    // In a queue, an outage that holds up any repair stretches the window for each failure of a loss.
    private static double ProbesForOutages(PreparedUnit unit, double precision)
    {
        var repairHours = unit.Populations.Min(population => population.DownHours);
        if (!unit.Features.Has(Features.SerialRepair) || !double.IsFinite(repairHours))
            return 0;
        var probes = 0.0;
        foreach (var outage in unit.Unit.Scenario.Outages)
        {
            var overlapChance = outage.PerYear / Duration.HoursPerYear * (outage.Time.Mean + repairHours);
            var stretch = 1 + outage.Time.Mean / repairHours;
            var addedRisk = overlapChance * (Math.Pow(stretch, unit.LossOrder - 1) - 1);
            if (addedRisk > Bias.Tolerated(precision))
                probes = Math.Max(probes, Meetings / overlapChance);
        }

        return probes;
    }
}
