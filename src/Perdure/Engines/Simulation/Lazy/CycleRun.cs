using Perdure.Engines.Simulation.Estimation;
using Perdure.Numerics;

namespace Perdure.Engines.Simulation.Lazy;

/// <summary>Samples some kinds of stripe in rounds, which are sized by counted work so that a seed gives one answer.</summary>
internal sealed class CycleRun(IStripeSampler[] samplers, JobRunner runner, long seed)
{
    private const int Replicates = 32;

    // As in Estimator. The work is in cycles, and takes about a second.
    private const double Overshoot = 1.2, LeastGrowth = 0.3, MostGrowth = 7, LongestRoundWork = 2e6;
    private const int FirstSamples = 2;

    private readonly List<CycleSums[]> byReplicate = [];
    private int round;

    public bool IsConverged { get; private set; }

    /// <summary>The ordinary paths of each kind so far.</summary>
    public double Paths => byReplicate.Sum(sums => sums[0].Ended.Sum());

    /// <summary>Goes on until the figures are precise enough, or it is stopped. Null if no round was finished.</summary>
    /// <param name="fit">Makes whatever the figures are read from, of each kind's sums.</param>
    /// <param name="figures">Each with the relative half-width that it must reach. One too small to give is done with.</param>
    /// <param name="report">Told the share of the work that is done.</param>
    public Jackknife<TFit>? Refine<TFit>(
        Func<CycleSums[], TFit> fit, (Func<TFit, double?> Of, double Precision)[] figures, Action<double> report)
    {
        var mostSamples = Math.Max(LongestRoundWork / Replicates / samplers.Sum(sampler => sampler.Work), 1);
        Jackknife<TFit>? jackknife = null;
        var samples = FirstSamples;
        var total = 0.0;
        while (!IsConverged && RunRound(samples))
        {
            total += samples;
            jackknife = new Jackknife<TFit>(Replicates, leftOut => fit(Sum(leftOut)));
            var timesNeeded = figures.Max(figure =>
                Math.Pow((jackknife.Of(figure.Of)?.RelativeError ?? 0) / Math.Min(figure.Precision, Patience.Rough), 2));
            IsConverged = timesNeeded <= 1;
            samples = (int)Math.Ceiling(
                Math.Min(total * Math.Clamp(Overshoot * timesNeeded - 1, LeastGrowth, MostGrowth), mostSamples));
            report(Math.Min(1 / timesNeeded, 1));
        }

        return jackknife;
    }

    private CycleSums[] Empty() => Array.ConvertAll(samplers, sampler => new CycleSums(sampler.Times));

    /// <summary>Each kind's sums over all the replicates, or all but one.</summary>
    public CycleSums[] Sum(int? leftOut)
    {
        var all = Empty();
        foreach (var sums in byReplicate.Where((_, replicate) => replicate != leftOut))
            AddTo(all, sums);
        return all;
    }

    private bool RunRound(int samples)
    {
        var roundSeed = RandomStream.Derive(seed, round++);
        var latest = new CycleSums[Replicates][];
        if (!runner.Run(
            Replicates,
            (replicate, _) => latest[replicate] = Sample(samples, new RandomStream(roundSeed, replicate))))
            return false;
        foreach (var (replicate, sums) in latest.Index())
        {
            if (replicate == byReplicate.Count)
                byReplicate.Add(sums);
            else
                AddTo(byReplicate[replicate], sums);
        }

        return true;
    }

    private CycleSums[] Sample(int samples, RandomStream random)
    {
        var sums = Empty();
        for (var sample = 0; sample < samples; sample++)
        {
            runner.Stop.ThrowIfCancellationRequested();
            foreach (var (sampler, own) in samplers.Zip(sums))
                sampler.AddSample(own, random, runner.Stop);
        }

        return sums;
    }

    private static void AddTo(CycleSums[] totals, CycleSums[] more)
    {
        foreach (var (total, sums) in totals.Zip(more))
            total.Add(sums);
    }
}
