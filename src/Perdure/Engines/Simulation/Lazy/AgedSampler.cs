using MathNet.Numerics;
using Perdure.Engines.Exact;
using Perdure.Numerics;

namespace Perdure.Engines.Simulation.Lazy;

/// <summary>Follows a stripe whose parts age or differ, or have bad sectors, from repair to repair.</summary>
/// <remarks>
/// Given the ages as a repair begins, its symbols fail independently, so the chance of losing the race is worked out and
/// not drawn. Long repairs carry the risk, so their times are drawn from a mixture that favours them. Reaching the
/// threshold at all may be rare, so the first race is scored apart, from waits that are forced to end by some deadline.
/// </remarks>
internal sealed class AgedSampler : IStripeSampler
{
    // Of the first waits. The rest are left to chance.
    private const double ForcedToEnd = 0.4, ForcedEarlier = 0.4;
    private const int FewestDeadlines = 24, MostDeadlines = 128;

    // They cost far less than a path of many cycles.
    private const int FirstRacesToPath = 4;

    private readonly LazyStripe stripe;
    private readonly double logSubsets;

    // For each place, the log of the chance that its symbol is lost by the deadline.
    private readonly (double Hours, double Share, double[] LogChances)[] deadlines;
    private readonly Dictionary<Holder, double[]> logMoments;

    /// <param name="stripe">Each of its places can fail.</param>
    /// <param name="times">The ends of the bins.</param>
    public AgedSampler(LazyStripe stripe, double[] times)
    {
        this.stripe = stripe;
        Times = times;
        logSubsets = SpecialFunctions.BinomialLn(stripe.Code.Width, stripe.Waited);

        // A forced wait ends within about 1/w of its deadline, and a race needs time after it, so they lie that close.
        var range = Math.Log(2 * times[^1] / times[0]);
        var steps = (int)Math.Clamp(range * stripe.Waited / 2, FewestDeadlines, MostDeadlines);
        var possible = Enumerable.Range(0, steps + 1)
            .Select(step => times[^1] * Math.Exp(-range * step / steps))
            .Select(hours => (
                Hours: hours,
                LogChances: stripe.Places.Select(place => LogChance(place.Holders, hours)).ToArray()))
            .Where(deadline => deadline.LogChances.All(double.IsFinite))
            .ToList();
        deadlines =
        [
            .. possible.Select(deadline => (
                deadline.Hours,
                ForcedEarlier / possible.Count + (deadline.Hours == times[^1] ? ForcedToEnd : 0),
                deadline.LogChances)),
        ];
        logMoments = stripe.Holders.ToDictionary(
            holder => holder, holder => Enumerable.Range(0, stripe.Fatal + 1).Select(holder.Repair.LogMoment).ToArray());
    }

    public double[] Times { get; }

    public double Work => stripe.Code.Width * (FirstRacesToPath + 2 + Times[^1] / stripe.CycleHours);

    public void AddSample(CycleSums sums, RandomStream random, CancellationToken stop)
    {
        var path = new AgedStripe(stripe, random);
        for (var race = 0; race < FirstRacesToPath; race++)
        {
            if (DrawFirstWait(path, random) is > 0 and var weight)
                AddRace(path, weight / FirstRacesToPath, sums, random);
        }

        // The ages have had time to mix in the second half, so its cycles give the long-run rate. One is always followed.
        path.Start();
        var isLost = false;
        for (var start = 0.0; ;)
        {
            stop.ThrowIfCancellationRequested();
            var isLate = start >= Times[^1] / 2 || isLost;
            var (outright, toErrors) = start > 0 ? AddRace(path, isLost ? 0 : 1, sums, random) : default;
            var repaired = path.Reached + path.Trigger.Delay + path.Trigger.Repair.Sample(random);
            var loss = path.LossBefore(repaired);
            if (isLate)
                sums.AddCycle(outright + toErrors, toErrors, (loss ?? repaired) - start);
            if (!isLost && loss is { } hours)
                sums.Ended[sums.BinOf(hours)]++;
            isLost |= loss is not null;
            if (isLate && (isLost || repaired >= Times[^1]))
                break;
            start = repaired;
            path.Restore(repaired);
        }

        if (!isLost)
            sums.Ended[^1]++;
    }

    private static double LogChance(Holder[] holders, double hours) =>
        Math.Log(-Precise.ExpM1(-holders.Sum(holder => new Ageing(holder.Life, holder.Age).At(hours).Cumulative)));

    // A forced wait picks w of the n symbols, makes each fail by the deadline, and keeps the others until the last has.
    // The weight is one over the mixture's density, relative to the model's.
    private double DrawFirstWait(AgedStripe path, RandomStream random)
    {
        var left = random.Uniform();
        var chosen = Array.FindIndex(deadlines, deadline => (left -= deadline.Share) < 0);
        if (chosen >= 0)
            path.StartForced(deadlines[chosen].Hours);
        else
            path.Start();
        if (path.Reached > Times[^1])
            return 0;
        var missing = path.PlacesMissing.CountBy(place => place).ToArray();
        var logOthers = logSubsets - path.HazardOfSurvivors();
        var forced = deadlines.Where(deadline => path.Reached <= deadline.Hours)
            .Sum(deadline => deadline.Share * Math.Exp(-logOthers - missing.Sum(each => each.Value * deadline.LogChances[each.Key])));
        return 1 / (1 - deadlines.Sum(deadline => deadline.Share) + forced);
    }

    // Scores a race in the bins with a weight, and returns its whole risk without that.
    private (double Outright, double ToErrors) AddRace(AgedStripe path, double weight, CycleSums sums, RandomStream random)
    {
        var (repair, ofRepair) = DrawRepair(path.Trigger, random);
        var end = path.Reached + path.Trigger.Delay + repair;
        var whole = path.Risk(end);
        (double Outright, double ToErrors) before = default;
        for (var bin = sums.BinOf(path.Reached); weight > 0 && bin < Times.Length; bin++)
        {
            var risk = Times[bin] < end ? path.Risk(Times[bin]) : whole;
            sums.Losses[bin] += weight * ofRepair * (risk.Outright + risk.ToErrors - before.Outright - before.ToErrors);
            before = risk;
            if (Times[bin] >= end)
                break;
        }

        sums.Outright += weight * ofRepair * before.Outright;
        sums.ToErrors += weight * ofRepair * before.ToErrors;
        return (ofRepair * whole.Outright, ofRepair * whole.ToErrors);
    }

    // A race is lost as a power of its time, up to the failures that it takes, so each of those powers weighs the law.
    private (double Hours, double Weight) DrawRepair(Holder trigger, RandomStream random)
    {
        var moments = logMoments[trigger];
        var power = random.Below(moments.Length);
        var hours = power == 0 ? trigger.Repair.Sample(random) : trigger.Repair.SampleLong(random, power);
        var density = 1.0;
        for (power = 1; power < moments.Length; power++)
            density += Math.Exp(power * Math.Log(hours) - moments[power]);
        return (hours, moments.Length / density);
    }
}
