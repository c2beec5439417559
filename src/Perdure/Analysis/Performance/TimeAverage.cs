using Perdure.Numerics;

namespace Perdure.Analysis.Performance;

/// <summary>The ratio of total work to total time over independent samples, with its interval by the delta method.</summary>
internal sealed class TimeAverage
{
    private const int Batch = 10, FewestSamples = 1000, MostSamples = 1_000_000;

    // In the units of Traffic.Work: a few seconds.
    private const long MostWork = 100_000_000;

    private double time, work, timeSquares, workSquares, products;

    public int Samples { get; private set; }

    public Estimate Rate
    {
        get
        {
            var rate = work / time;
            var residuals = Math.Max(workSquares - 2 * rate * products + rate * rate * timeSquares, 0);
            var margin = Confidence.T(Samples - 1) * Math.Sqrt(residuals * Samples / (Samples - 1)) / time;
            return new(rate, Math.Max(rate - margin, 0), rate + margin);
        }
    }

    /// <summary>Samples until the precision or a fixed amount of work is reached. Null if any sample is.</summary>
    public static TimeAverage? Of(
        Func<(double Time, double Work)?> sample,
        Traffic traffic,
        double precision,
        CancellationToken cancellation)
    {
        var average = new TimeAverage();
        do
        {
            for (var i = 0; i < Batch; i++)
            {
                if (sample() is not var (time, work))
                    return null;
                average.Add(time, work);
            }
        }
        while ((average.Samples < FewestSamples || average.Rate.RelativeError > precision)
            && average.Samples < MostSamples && traffic.Work < MostWork && !cancellation.IsCancellationRequested);
        return average.time > 0 ? average : null;
    }

    private void Add(double sampleTime, double sampleWork)
    {
        Samples++;
        time += sampleTime;
        work += sampleWork;
        timeSquares += sampleTime * sampleTime;
        workSquares += sampleWork * sampleWork;
        products += sampleTime * sampleWork;
    }
}
