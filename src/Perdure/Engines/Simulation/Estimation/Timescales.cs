using Perdure.Distributions;
using Perdure.Structure;

namespace Perdure.Engines.Simulation.Estimation;

/// <summary>
/// Generous bounds on how fast things happen in a system, which size the horizon and the bins of time.
/// </summary>
/// <remarks>
/// They are rules of thumb, not theorems. A settling time that is too short biases the MTTDL and the EAFDL, since the
/// hazard is continued from a time at which it still moves; one that is too long only costs work. The mission's loss
/// probability depends on none of them.
/// </remarks>
internal static class Timescales
{
    // The features whose pace and memory are allowed for below. With any other, a unit is taken never to settle, so it is
    // followed until a loss is all but certain, in bins that reach down as far as they can.
    private const Features Supported =
        Features.Ageing | Features.PartFailures | Features.UncoveredFaults | Features.PredictedFaults
        | Features.Unstriped | Features.SharedDrives | Features.RegeneratingCodes | Features.WriteQuorum
        | Features.SectorErrors | Features.PeerHazard | Features.BadBatches | Features.Bursts | Features.DegradedStart
        | Features.LocalGroups | Features.TwoLevels | Features.SpreadPlacement | Features.SeveralPools
        | Features.NoRepair | Features.SerialRepair | Features.RestartedRepair | Features.DetectionDelay
        | Features.ReplacementWait | Features.UnlikeReplacements
        | Features.SharedBandwidth | Features.NetworkCaps | Features.SpareShortage | Features.Outages
        | Features.AddressOrder | Features.LimitedRoom | Features.Shocks;

    // The range of the first bin's end, in hours.
    private const double LeastShortest = 1e-9;
    private const double MostShortest = 1e9;

    // The first bin ends when the system has had this many failures of one kind, or a repair has made this much progress.
    private const double FewFailures = 1e-3;
    private const double LittleProgress = 1.0 / 64;

    // A wait counts as over at this cumulative hazard: six in a million last longer.
    private const double WaitIsOver = 12;

    /// <summary>A time before which next to nothing happens.</summary>
    public static double Shortest(IReadOnlyList<PreparedUnit> units)
    {
        if (!units.All(unit => unit.Features.AreWithin(Supported)))
            return LeastShortest;
        var times = new List<double>();
        foreach (var unit in units)
        {
            foreach (var population in unit.Populations)
            {
                times.Add(population.DownHours * LittleProgress);
                if (population.Life is not { } life)
                    continue;
                var age = population.Behaviour.Age;
                times.Add(life.TimeAt(life.CumulativeHazard(age) + FewFailures / population.Count / unit.Copies) - age);
            }

            if (unit.Index.Rot.Count > 0)
                times.Add(FewFailures / unit.Index.Rot.Count / unit.Copies);
            if (unit.Features.Has(Features.Bursts))
                times.Add(FewFailures * Duration.HoursPerYear / unit.Unit.Scenario.Correlation.Bursts!.PerYear);
            times.AddRange(ShockStream.Of(unit.Unit).Select(stream => FewFailures / stream.Rate / stream.Parts.Count() / unit.Copies));
        }

        return Math.Clamp(times.Min(), LeastShortest, MostShortest);
    }

    /// <summary>
    /// A time after which the start is forgotten and the hazard of a loss is constant; infinite if it never is.
    /// </summary>
    public static double Settling(PreparedUnit unit)
    {
        var longestMemory = unit.Populations.Max(population =>
            Math.Max(LivesSettling(population.Behaviour), Math.Max(BatchSettling(unit, population), PendingSettling(population))));
        return RepairSettling(unit) + longestMemory;
    }

    /// <summary>The same for what is down and waiting, leaving ages aside.</summary>
    public static double RepairSettling(PreparedUnit unit)
    {
        if (!unit.Features.AreWithin(Supported))
            return double.PositiveInfinity;
        var longestRepair = unit.Populations.Max(population => LongestRepair(population, unit.LossOrder));
        return (RepairsInAChain(unit) + RepairsOfAShock(unit)) * longestRepair + LongestWaits(unit.Unit);
    }

    /// <summary>
    /// The time after which the failures in one place, whose part is replaced each time, come at an even rate.
    /// </summary>
    /// <remarks>
    /// Lives of nearly equal length keep in step: the ripple after n of them is about exp(-2π² v n) for a relative
    /// variance v, or 0.3% at n = 0.3 / v. A long tail settles only once the long-lived have had their share of the mean.
    /// </remarks>
    public static double RenewalSettling(Distribution life)
    {
        const double FewestLives = 3;
        const double MostLives = 1e6;
        const double RippleDecay = 0.3;
        const double NegligibleShareOfMean = 2e-3;
        const double SearchStep = 1.2;

        var time = life.Mean * Math.Max(FewestLives, RippleDecay / RelativeVariance(life));
        while (time < MostLives * life.Mean && TailMatters(time))
            time *= SearchStep;
        return time;

        bool TailMatters(double from) => from * Math.Exp(-life.CumulativeHazard(from)) > NegligibleShareOfMean * life.Mean;
    }

    /// <summary>A life's variance over its squared mean.</summary>
    public static double RelativeVariance(Distribution life) => Math.Exp(life.LogMoment(2) - 2 * Math.Log(life.Mean)) - 1;

    // Each type that is replaced by another must have died out before the last begins to settle.
    private static double LivesSettling(ComponentBehaviour behaviour)
    {
        var earlier = behaviour.Lives.SkipLast(1).Sum(life => life?.TimeAt(life.CumulativeHazard(behaviour.Age) + WaitIsOver) ?? 0);
        var last = behaviour.LastLife is { } life and not Exponential ? RenewalSettling(life) : 0;
        return earlier + last;
    }

    // A bad batch is remembered until its drives have been replaced. A sound one is no different from its replacements.
    private static double BatchSettling(PreparedUnit unit, Population population)
    {
        if (!unit.Features.Has(Features.BadBatches) || population.Behaviour is not { IsDrive: true, Life: { } life, Age: var age })
            return 0;
        return life.TimeAt(life.CumulativeHazard(age) + WaitIsOver / unit.Unit.Scenario.Correlation.Batches!.Factor) - age;
    }

    // Pending sectors go with a scrub, or with their drive.
    private static double PendingSettling(Population population)
    {
        if (population.Behaviour.Unreadable is not { Pending: > 0 } errors)
            return 0;
        var byScrub = errors.Scrub is { } scrub ? scrub.Hours * (scrub.IsRandom ? WaitIsOver : 1) : double.PositiveInfinity;
        var hours = Math.Min(byScrub, population.Life?.TimeAt(WaitIsOver) ?? double.PositiveInfinity);
        return double.IsFinite(hours) ? hours : 0;
    }

    // Losses favour long repairs, the more so the more failures they take. A rebuild has no law of its own, so it gets a
    // multiple of its time alone, and may wait for hardware twice.
    private static double LongestRepair(Population population, int lossOrder)
    {
        const double MeanRepairs = 4;
        const double Replacements = 2;

        var behaviour = population.Behaviour;
        var repair = Math.Max(MeanRepairs * population.DownHours, behaviour.Repair?.TimeAt(WaitIsOver + lossOrder) ?? 0);
        return repair + (behaviour.IsRebuilt ? Replacements * behaviour.Replacement : 0);
    }

    // Where repairs affect one another, a chain of them can be as long as a loss needs. With a load ρ, a queue forgets
    // about 1 / (1 - ρ)² times more slowly, and a repair that restarts takes about exp(ρ) tries.
    private static double RepairsInAChain(PreparedUnit unit)
    {
        var queues = unit.Unit.Scope.Max() + 1;
        var load = unit.Populations.Sum(population => population.MeanDown) / queues;
        if (unit.Features.Has(Features.SerialRepair))
            return unit.LossOrder / Math.Pow(Math.Max(1 - load, 0), 2);
        if (unit.Features.Has(Features.RestartedRepair | Features.AddressOrder))
            return unit.LossOrder * Math.Exp(load);
        return unit.Features.Has(Features.SharedBandwidth | Features.PeerHazard) ? unit.LossOrder : 1;
    }

    // A shock's victims wait for one another, where repairs queue or share bandwidth.
    private static double RepairsOfAShock(PreparedUnit unit) => unit.Features.Has(Features.SerialRepair | Features.SharedBandwidth)
        ? ShockStream.Of(unit.Unit)
            .SelectMany(stream => stream.Parts.Select(part => Math.Min(part.Held, stream.Shock.Sizes.Max(size => size.Drives))))
            .DefaultIfEmpty()
            .Max()
        : 0;

    // One outage may follow another, and an empty stock takes a few deliveries to forget.
    private static double LongestWaits(Unit unit)
    {
        const double OutagesInARow = 2;
        const double Deliveries = 3;

        var scenario = unit.Scenario;
        var forOutages = scenario.Outages
            .Where(outage => outage.PerYear > 0)
            .Sum(outage => OutagesInARow * outage.Time.TimeAt(WaitIsOver));
        var forSpares = unit.Features.Has(Features.SpareShortage)
            ? Deliveries * (scenario.Spares!.Restock?.Hours ?? double.PositiveInfinity)
            : 0;
        var forGivenRepairs = unit.Degraded.Sum(failed => failed.Progress.TimeLeft?.Hours ?? failed.Wait);
        return forOutages + forSpares + forGivenRepairs;
    }
}
