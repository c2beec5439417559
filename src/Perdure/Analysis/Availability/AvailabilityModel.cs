using MathNet.Numerics;
using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Analysis.Availability;

/// <summary>
/// Works out availability from outages and repairs, with every part out of reach independently. See docs/causes.md.
/// </summary>
internal static class AvailabilityModel
{
    // These are modelled, or make no difference to what can be read in the long run. Any other is named in a warning.
    private const Features Supported = Features.Ageing | Features.PartFailures | Features.UncoveredFaults | Features.PredictedFaults
        | Features.Unstriped | Features.SharedDrives | Features.RegeneratingCodes | Features.WriteQuorum
        | Features.SectorErrors | Features.DegradedStart | Features.LocalGroups | Features.TwoLevels | Features.SpreadPlacement
        | Features.SeveralPools | Features.NoRepair | Features.SerialRepair | Features.RestartedRepair | Features.DetectionDelay
        | Features.ReplacementWait | Features.UnlikeReplacements
        | Features.SharedBandwidth | Features.NetworkCaps | Features.SpareShortage | Features.Outages
        | Features.AddressOrder | Features.LimitedRoom | Features.Shocks;

    /// <param name="model">With only the families that count.</param>
    /// <param name="downHours">How long a failed component of each behaviour stays down when it has a spare.</param>
    /// <param name="options">For the seed and the precision. Sampling takes at most a fifth of the time limit.</param>
    /// <param name="notes">Told what is left out.</param>
    /// <param name="cancellation">Gives null.</param>
    public static Unavailability? For(
        SystemModel model,
        IReadOnlyDictionary<ComponentBehaviour, double> downHours,
        EvaluationOptions options,
        Notes notes,
        CancellationToken cancellation)
    {
        var (any, stripe) = Solve(model, OutOfReach(model, downHours, notes), options, cancellation);
        if (cancellation.IsCancellationRequested)
            return null;
        if (stripe is null)
            notes.Warn("The availability of one stripe is not given: the declustered code is too wide.");
        var system = Out(model.Scenario, Outage.WholeSystem);
        return new(any.Map(share => Either(system, Math.Min(share, 1))), stripe?.Map(share => Either(system, Math.Min(share, 1))));
    }

    /// <summary>The figures, if each component is by itself out of reach with these probabilities.</summary>
    public static (Estimate Any, Estimate? Stripe) Solve(
        SystemModel model,
        double[] chances,
        EvaluationOptions options,
        CancellationToken cancellation)
    {
        List<Suspect> sets = [];
        var total = model.UserData;
        var exactStripe = 0.0;
        var mostAny = 0.0;
        var sumOfSets = 0.0;
        foreach (var (number, family) in model.Families.Index())
        {
            var stripes = family.IsDeclustered ? new RandomStripe(model, family, chances) : null;
            for (var set = 0; set < family.Count && !cancellation.IsCancellationRequested; set++)
            {
                var tree = new SetTree(model, family, set, chances);
                var share = family.Sizes[set] * family.DataPerSymbol / total;
                var isSettled = stripes is not null || SetTree.IsExact(family);
                var unreadable = family.IsUnstriped
                    ? UnstripedFiles.Unreadable(model, family, set, chances)
                    : stripes?.Unreadable(tree) ?? tree.Probability;
                exactStripe += !isSettled ? 0 : share * unreadable;
                mostAny += stripes is null ? tree.Probability : WithFiniteStripes(model, family, set, tree.Probability, unreadable);
                sumOfSets += tree.Probability;
                if (tree.Probability > 0)
                    sets.Add(new(new(number, set), tree.Probability, isSettled ? 0 : share));
            }
        }

        var (any, sampled) = sets.Count == 0 || sets is [var only] && SetTree.IsExact(model.Families[only.Set.Family])
            ? (Estimate.Exactly(sets.Sum(set => set.Probability)), Estimate.Exactly(0))
            : new UnionSampler(model, chances, sets, options.Seed)
                .Estimate(options.Precision, MostWork(options), options.MaxTime / 5, cancellation);
        if (mostAny < sumOfSets)
            any = any.Map(share => Math.Min(share, mostAny));
        return (any, double.IsNaN(exactStripe) ? null : sampled.Map(share => exactStripe + share));
    }

    // A step of the sampler is a fraction of an event. Finer precision is worth more, as for any run beside the main one.
    private static double MostWork(EvaluationOptions options)
    {
        const double StepsPerEvent = 4;

        return StepsPerEvent * Math.Min(options.Patience.Work, Patience.Beside(mainWork: 0, options.RequiredPrecision).Work);
    }

    // Some stripe is unreadable no more often than the code is beaten, nor than the stripes times one's own chance. The
    // first bound is tight where a beaten code meets many stripes, and the second where it seldom meets one.
    private static double WithFiniteStripes(SystemModel model, StripeFamily family, int set, double beaten, double oneStripe) =>
        model.HasCapacity && !double.IsNaN(oneStripe)
            ? Math.Min(beaten, model.StripesIn(family, set) * oneStripe)
            : beaten;

    private static double Either(double one, double other) => one + (1 - one) * other;

    // Outages that come as a Poisson stream and may overlap cover this share of the time, whatever the law of their lengths.
    private static double Out(LoweredScenario scenario, string level) => -Precise.ExpM1(
        -scenario.Outages.Where(outage => outage.Level == level).Sum(outage => outage.PerYear * outage.Time.Mean)
            / Duration.HoursPerYear);

    private static double[] OutOfReach(SystemModel model, IReadOnlyDictionary<ComponentBehaviour, double> downHours, Notes notes)
    {
        var scenario = model.Scenario;
        notes.Assume("Availability is for the long run, with parts out or under repair independently.");
        var spareWait = SpareWait(model);
        var shocks = ShockStream.Of(model);
        double[] hours = [.. model.Behaviours.Select(HoursDown)];
        List<string> omitted = hours.All(double.IsFinite) ? [] : ["failed parts that are never replaced"];
        omitted.AddRange(FeatureTable.Names(model.Features & ~Supported));
        if (shocks.Any(stream => TakesSeveralSymbols(model, stream)))
            omitted.Add("that a shock takes several symbols of a stripe at once");
        if (omitted.Count > 0)
            notes.Warn($"The availability is overstated: it leaves out {Words.List(omitted)}.");
        double[] levels = [.. model.Hardware.Levels.Select(level => Out(scenario, level))];
        return [.. Enumerable.Range(0, model.Tree.Count)
            .Select(component => Either(levels[model.Tree.Level(component)], ShareDown(component)))];

        double HoursDown(ComponentBehaviour behaviour)
        {
            if (behaviour.Life is null && !(behaviour.IsDrive && shocks.Length > 0))
                return 0;
            var furtherWait = behaviour.IsDrive ? Math.Min(spareWait, behaviour.LongestSpareWait) - behaviour.Delay : 0;
            return downHours.GetValueOrDefault(behaviour) + Math.Max(furtherWait, 0);
        }

        double ShareDown(int component)
        {
            if (model.BehaviourOf[component] is not (>= 0 and var behaviour) || !double.IsFinite(hours[behaviour]))
                return 0;
            var load = hours[behaviour] * Rate(model, shocks, component);
            return load / (1 + load);
        }
    }

    private static bool TakesSeveralSymbols(SystemModel model, ShockStream stream) =>
        stream.Shock.Sizes.Any(size => size is { Drives: > 1, Share: > 0 })
        && model.Families.Any(family => stream.Level is not { } level || family.Caps[level] > 1);

    private static double Rate(SystemModel model, ShockStream[] shocks, int component)
    {
        if (model.BehaviourOf[component] < 0)
            return 0;
        var behaviour = model.Behaviour(component);
        return behaviour.LongRunRate + (behaviour.IsDrive ? ShockStream.RateOfDrive(shocks, component) : 0);
    }

    // The drives on order are Poisson (Palm's theorem); those beyond the stock are waited for, and Little's law gives how long.
    private static double SpareWait(SystemModel model)
    {
        if (model.Scenario.Spares is not { } spares)
            return 0;
        if (spares.Restock?.Hours is not { } restock)
            return double.PositiveInfinity;
        var shocks = ShockStream.Of(model);
        var rate = Enumerable.Range(0, model.Hardware.Drives).Sum(drive => Rate(model, shocks, drive))
            / (spares.PerGroup ? new UnitBuilder(model).Scopes : 1);
        var mean = rate * restock;
        if (spares.Count == 0 || mean == 0)
            return restock;
        var backorders = mean * SpecialFunctions.GammaLowerRegularized(spares.Count, mean)
            - spares.Count * SpecialFunctions.GammaLowerRegularized(spares.Count + 1.0, mean);
        return Math.Max(backorders, 0) / rate;
    }
}
