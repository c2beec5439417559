using Perdure.Engines.Simulation.Estimation;
using Perdure.Numerics;

namespace Perdure.Engines.Simulation.Lazy;

/// <summary>
/// The chance that any of many stripes, each on random drives of one system, is lost.
/// See docs/protection.md#lazy-repair.
/// </summary>
/// <remarks>
/// Given the system's failures the S stripes are independent, each lost with some chance q, so the answer is the mean of
/// 1 − (1 − q)^S. The mean of q is the known chance of one stripe's loss, and the sampled values are scaled to that. So
/// where stripes are seldom lost together the noise cancels, and so does what the histories leave out.
/// </remarks>
/// <param name="stripe">Any one of them.</param>
/// <param name="count">May be infinite.</param>
/// <param name="parts">Each kind, with how many there are and the share of the symbols that they hold between them.</param>
/// <param name="domains">The parts of which each holds at most one symbol of a stripe.</param>
/// <param name="missionHours">Of the system.</param>
internal sealed class ManyStripes(
    LazyStripe stripe, double count, IReadOnlyList<(Holder Part, int Count, double Share)> parts, int domains, double missionHours)
{
    private const int Replicates = 32;
    private const int TimeSteps = 256;

    // Work is in failures, times the sorts of stripe and the coming failures that each touches: a few nanoseconds.
    // The first round has up to so many samples in each replicate.
    private const double FirstWork = 5e7, MostWork = 3e9;
    private const int FirstSamples = 32;

    // The coming failures that are followed: fewer in a system so large that each part is a small share of it.
    private const int MostAhead = 32, FewestAhead = 4;
    private const double FailuresTimesAhead = 3e4;

    // With so many failures, and enough of them in every race, no run of them stands out and losses come one by one.
    private const double ManyFailures = 1e4;

    /// <summary>Null if it cannot be estimated, or not in the time.</summary>
    public Estimate? AnyLoss(Estimate ofOne, double precision, JobRunner runner, long seed)
    {
        // Among endless stripes, some repair of a law without an end would last for ever.
        if (double.IsInfinity(count) && parts.Any(each => double.IsInfinity(each.Part.Repair.Longest)))
            return null;
        var longestRace = Math.Min(parts.Max(each => LongestRace(each.Part)), missionHours);
        double[] times =
            [.. Enumerable.Range(0, TimeSteps + 1).Select(step => missionHours * Math.Pow((double)step / TimeSteps, 2))];
        var histories = new HistorySampler(
            stripe,
            [.. parts.Select(each =>
                (each.Part, each.Share / each.Count, each.Part.Failures(times).Map(ofPart => ofPart * each.Count)))],
            domains,
            longestRace);
        var inRace = histories.EvenFailures * stripe.RepairHours / missionHours;
        if (histories.EvenFailures > ManyFailures
            && inRace >= stripe.Fatal * stripe.Fatal
            && longestRace < missionHours / 100
            && double.IsFinite(count))
            return ofOne.Map(AnyOf);
        var failures = histories.Failures + stripe.Code.Width - stripe.Code.Data;
        var ahead = (int)Math.Clamp(Math.Min(FailuresTimesAhead / failures, 2 * failures), FewestAhead, MostAhead);
        var races = Math.Min(1 + histories.Failures * longestRace / missionHours, StripeCrowd.MostRaces);
        var work = failures * (ahead + FewestAhead) * (stripe.Waited + races * stripe.Fatal);
        if (work * Replicates > MostWork)
            return null;

        var samples = Enumerable.Range(0, Replicates).Select(_ => new List<(double Weight, double Risk)>()).ToArray();
        var more = (int)Math.Clamp(FirstWork / Replicates / work, 1, FirstSamples);
        Estimate? best = null;
        for (var round = 0; runner.Run(Replicates, (replicate, _) => Sample(samples[replicate], new(RandomStream.Derive(seed, round), replicate))); round++)
        {
            best = new Jackknife<double>(Replicates, leftOut => Mean(samples, leftOut, ofOne.Value)).Of(chance => chance);
            var done = samples[0].Count;
            if (best?.RelativeError <= precision || done * Replicates * work > MostWork)
                break;
            more = (int)Math.Ceiling(done * Math.Clamp(1.2 * Math.Pow(best?.RelativeError / precision ?? 2, 2) - 1, 0.3, 3));
        }

        if (best is not var (value, _, high))
            return null;

        // The two errors are independent.
        double Spread(double end) => Math.Exp(double.Hypot(Math.Log(high / value), Math.Log(Mean(samples, null, end) / value)));
        return new Estimate(value, value / Spread(ofOne.Low), value * Spread(ofOne.High)).Map(chance => Math.Min(chance, 1));

        void Sample(List<(double Weight, double Risk)> own, RandomStream random)
        {
            var crowd = new StripeCrowd(stripe, domains, longestRace, ahead);
            for (var sample = 0; sample < more; sample++)
            {
                runner.Stop.ThrowIfCancellationRequested();
                var (history, weight) = histories.Draw(random);
                own.Add((weight, crowd.Risk(history)));
            }
        }
    }

    // The repairs of hardly any of the stripes last longer, and those that do hold little of the risk.
    private double LongestRace(Holder part) => part.Delay
        + (double.IsFinite(part.Repair.Longest)
            ? part.Repair.Longest
            : part.Repair.TimeAt(Math.Log(count + 1) + 2 * stripe.Fatal + 5));

    private double AnyOf(double ofOne) =>
        ofOne == 0 ? 0
            : ofOne >= 1 || double.IsInfinity(count) ? 1
            : -Precise.ExpM1(Math.Max(count, 1) * Precise.Log1P(-ofOne));

    private double Mean(List<(double Weight, double Risk)>[] samples, int? leftOut, double ofOne)
    {
        var counted = samples.Where((_, replicate) => replicate != leftOut).SelectMany(own => own).ToList();
        var weight = counted.Sum(sample => sample.Weight);
        var scale = ofOne * weight / counted.Sum(sample => sample.Weight * sample.Risk);
        return counted.Sum(sample => sample.Weight * AnyOf(scale * sample.Risk)) / weight;
    }
}
