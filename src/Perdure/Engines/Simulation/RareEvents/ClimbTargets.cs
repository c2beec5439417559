using Perdure.Engines.Simulation.Process.Exposure;

namespace Perdure.Engines.Simulation.RareEvents;

/// <summary>Chooses the families of stripes that are probed by climbs, and not by witnesses.</summary>
/// <remarks>
/// Both are unbiased, so the thresholds touch variance only. Witnesses do well while the failures of a loss are about all
/// that happens. They miss a cascade, in which most of the risk needs failures that are repaired before the loss.
/// </remarks>
internal static class ClimbTargets
{
    /// <summary>The features under which a set loses symbols only as its components fail, one at a time.</summary>
    public const Features Supported = Guided | Features.BadBatches | Features.SpareShortage | Features.Outages | Features.LimitedRoom;

    // Those that the guides know. Under the others, witnesses have aids that climbs lack.
    private const Features Guided = Features.Ageing | Features.PartFailures | Features.UncoveredFaults | Features.PredictedFaults
        | Features.Unstriped | Features.SharedDrives | Features.RegeneratingCodes | Features.WriteQuorum
        | Features.SectorErrors | Features.DegradedStart | Features.LocalGroups | Features.SpreadPlacement | Features.SeveralPools
        | Features.DetectionDelay | Features.ReplacementWait | Features.UnlikeReplacements | Features.NetworkCaps
        | Features.PeerHazard | Features.SerialRepair | Features.RestartedRepair;

    // The same for rebuilds by bandwidth, whose guide knows of no wait.
    private const Features GuidedWithRebuilds = Features.SharedBandwidth | Features.NetworkCaps | Features.SpreadPlacement
        | Features.RegeneratingCodes | Features.WriteQuorum
        | Features.Ageing | Features.UncoveredFaults | Features.PredictedFaults | Features.SectorErrors | Features.ReplacementWait;

    // A loss of so many failures leaves witnesses uneven wherever one repair bears on another.
    private const int ManyFailures = 6;

    // The failures by chance that are expected during those of a loss: enough to prefer a climb, and to need one.
    private const double SomeByChance = 0.2, ManyByChance = 2;

    // With so many failures to a repair near the top, a cascade runs away by itself.
    private const double RunawayLoad = 10;

    // These bound the work of a climb's every step, and of the guides. A backlog's step does not look at the drives.
    private const int MostDrives = 4096, MostShapes = 16;

    /// <summary>Null if the family is left to witnesses.</summary>
    public static List<ClimbTarget>? For(StripeIndex index, Stripes stripes, double[] downHours)
    {
        var unit = index.Unit;
        var isSupported = unit.Features.AreWithin(index.IsRebuilt ? GuidedWithRebuilds : Supported);
        var isTooLarge = !index.IsRebuilt && index.Drives(stripes.FirstSet).Length > MostDrives;
        if (!isSupported || index.HasPairs || stripes.Distance < 3 || isTooLarge)
            return null;
        var parts = new SetParts(index);
        parts.Load(stripes.FirstSet);
        if (!Pays(index, new ClimbShape(index, parts, downHours)))
            return null;

        var targets = new List<ClimbTarget>();
        foreach (var alike in Enumerable.Range(stripes.FirstSet, stripes.Family.Count).GroupBy(KindsOf))
        {
            parts.Load(alike.First());
            var shape = new ClimbShape(index, parts, downHours);
            if (!CanGuide(shape) || targets.Count >= MostShapes)
                return null;
            targets.Add(new(shape, [.. alike], needsDegradedStart: false));
            if (unit.Degraded.Length > 0 && alike.Where(StartsDegraded).ToArray() is { Length: > 0 } degraded)
                targets.Add(new(shape, degraded, needsDegradedStart: true));
        }

        return targets;

        string KindsOf(int set)
        {
            parts.Load(set);
            return string.Join(',', parts.Kinds());
        }

        bool StartsDegraded(int set)
        {
            parts.Load(set);
            return unit.Degraded.Any(failed => parts.Symbols(failed.Component) > 0);
        }
    }

    /// <summary>Whether a family that is left to witnesses has cascades that run away, which those would mostly miss.</summary>
    public static bool MissesCascades(StripeIndex index, Target[] targets, double[] downHours)
    {
        if (!index.Unit.Features.Has(Features.PeerHazard) || index.Unit.Scenario.Correlation.Peers is not { Compounds: true })
            return false;
        var parts = new SetParts(index);
        var climbed = targets.OfType<ClimbTarget>().Select(target => target.Shape.Stripes).ToHashSet();
        return index.Families.Any(stripes =>
        {
            if (!stripes.IsWatched || stripes.Distance < ManyFailures || climbed.Contains(stripes))
                return false;
            parts.Load(stripes.FirstSet);
            return RunsAway(new ClimbShape(index, parts, downHours));
        });
    }

    private static bool RunsAway(ClimbShape shape) => shape.Load(shape.Stripes.Distance - 2) is > RunawayLoad and < double.PositiveInfinity;

    private static bool CanGuide(ClimbShape shape) =>
        shape.Kinds.Length > 0 && shape.Kinds.All(kind => kind.Rate > 0 && double.IsFinite(kind.DownHours) && kind.DownHours > 0)
        && double.IsFinite(shape.Load(shape.Top - 1)) && shape.Floor < shape.Stripes.FewestAtRisk - 1
        && (shape.Style == ClimbStyle.Backlog
            ? shape is { Kinds: [{ Behaviour: { IsDrive: true, IsRebuilt: true, Delay: 0 } }], Stripes.Family.IsDeclustered: true, IsBusy: false }
            : !shape.Stripes.AreFinite || RunsAway(shape));

    private static bool Pays(StripeIndex index, ClimbShape shape)
    {
        if (!CanGuide(shape))
            return false;
        var unit = index.Unit;
        var distance = shape.Stripes.Distance;
        if (shape.Style == ClimbStyle.Backlog)
            return distance >= ManyFailures && BacklogOutlook.Suits(shape);

        var hasPeers = unit.Features.Has(Features.PeerHazard);
        var sharesQueue = shape.IsSerial || shape.IsRestarted;
        var byChance = distance * Math.Max(shape.Load(1), shape.Load(distance - 1));
        var scope = unit.Scope[index.Drives(shape.Stripes.FirstSet)[0]];
        var hasOwnQueue = !sharesQueue || unit.Scope.AsSpan(0, unit.Tree.Drives).Count(scope) == shape.Drives;
        if (!unit.Features.AreWithin(Guided) || !hasOwnQueue)
            return hasPeers && byChance > ManyByChance;
        if (hasPeers || sharesQueue)
            return distance >= ManyFailures || byChance > SomeByChance;
        return distance >= ManyFailures && shape.IsBusy && !shape.Stripes.Family.IsDeclustered
            && shape.Kinds.All(kind => kind.Behaviour.IsDrive);
    }
}
