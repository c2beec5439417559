using MathNet.Numerics;
using Perdure.Numerics;

namespace Perdure.Fitting.Fleets;

/// <summary>How often failures overlapped within one window, at index k for k failures from 2.</summary>
/// <param name="WindowHours">How close they must be.</param>
/// <param name="Observed">In the log.</param>
/// <param name="Independent">The mean if the times and the parts were uniform. It needs the number of parts.</param>
/// <param name="Shuffled">The mean if the log's locations were dealt to its times at random.</param>
/// <param name="Fitted">The mean under the fit. It needs the number of parts.</param>
/// <param name="Draws">How many made-up logs the means are taken over. For a long log it is one.</param>
internal sealed record Overlaps(
    double WindowHours,
    double[] Observed,
    double[]? Independent,
    double[] Shuffled,
    double[]? Fitted,
    int Draws)
{
    // Dozens of counts are looked at, so a larger chance would often be met.
    private const double Significance = 1e-4;

    /// <summary>What chance gives: independent failures, or shuffled ones where the number of parts is unknown.</summary>
    public double[] ByChance => Independent ?? Shuffled;

    /// <summary>Whether so many failures overlapped more often than chance explains.</summary>
    /// <remarks>
    /// The mean is an estimate too, so two Poisson counts are compared (Przyborowski and Wilenski, 1940): by chance, each
    /// overlap of the log and the draws together is as likely to lie in the log as in any one draw.
    /// </remarks>
    public bool IsBeyondChance(int failures) =>
        Observed[failures] > ByChance[failures]
        && SpecialFunctions.BetaRegularized(Observed[failures], ByChance[failures] * Draws + 1, 1.0 / (Draws + 1)) < Significance;
}

/// <summary>
/// The factors by which two models, fitted to the first half of a log, missed the overlaps of its second. 1 is perfect.
/// </summary>
internal sealed record Backtest(double Independent, double Fitted);

/// <summary>The overlaps of one level, beside those of the models. See docs/fleet.md#perdure-replay.</summary>
/// <param name="Level">Whose parts they are in.</param>
/// <param name="ByWindow">In the order given.</param>
/// <param name="Backtest">Null without the number of parts, or if a half has no failure.</param>
internal sealed record OverlapStudy(FleetLevel Level, IReadOnlyList<Overlaps> ByWindow, Backtest? Backtest)
{
    // The depths that are always given and that the back-test scores, and the most that are counted.
    private const int ScoredDepth = 4, MostDepth = 12;

    /// <param name="fit">To the whole log.</param>
    /// <param name="early">To its first half.</param>
    /// <param name="level">The number of a level.</param>
    /// <param name="windows">In seconds.</param>
    /// <param name="random">For the models' draws.</param>
    /// <param name="cancellation">Throws.</param>
    public static OverlapStudy Of(
        FleetFit fit,
        FleetFit early,
        int level,
        long[] windows,
        RandomStream random,
        CancellationToken cancellation)
    {
        var counter = new Counter(level, windows, random, cancellation);
        var log = fit.Log;
        var observed = counter.Observed(log);
        var independent = counter.Predicted(FleetFit.Independent(log), log);
        var shuffled = counter.Shuffled(log);
        var fitted = counter.Predicted(fit, log);
        var depth = Math.Max(ScoredDepth, observed.Max(counts => Array.FindLastIndex(counts, count => count > 0)));
        var kept = ..(depth + 1);
        var draws = FleetFit.Rounds(independent is null ? log.Times.Length : log.Levels[level].Located);
        var byWindow = windows.Select((window, i) => new Overlaps(
            window / Duration.SecondsPerHour,
            observed[i][kept],
            independent?[i][kept],
            shuffled[i][kept],
            fitted?[i][kept],
            draws));

        var late = log.Halves().Second;
        var backtest = early.Log.Times.Length > 0 && late.Levels[level] is { Located: > 0, Parts: not null }
            ? new Backtest(counter.Miss(FleetFit.Independent(early.Log), late), counter.Miss(early, late))
            : null;
        return new(log.Levels[level], [.. byWindow], backtest);
    }

    private sealed class Counter(int level, long[] windows, RandomStream random, CancellationToken cancellation)
    {
        public double[][] Observed(FleetLog log) => Mean(1, () => Timeline.Of(log.Times, log.Levels[level].PartOf));

        public double[][] Shuffled(FleetLog log)
        {
            int[] parts = [.. log.Levels[level].PartOf];
            return Mean(FleetFit.Rounds(parts.Length), () =>
            {
                random.Shuffle<int>(parts);
                return Timeline.Of(log.Times, parts);
            });
        }

        /// <summary>For a log's time and number of failures.</summary>
        public double[][]? Predicted(FleetFit fit, FleetLog log)
        {
            if (log.Levels[level] is not { Parts: not null, Located: var failures })
                return null;
            var sampler = new FleetSampler(fit, fit.Log.Levels[level], random);
            return Mean(FleetFit.Rounds(failures), () => sampler.Draw(failures, log.Span, log.Resolution));
        }

        /// <summary>The geometric mean of the factors of error. Half a count is added, so that 0 is no pole.</summary>
        public double Miss(FleetFit fit, FleetLog log) => Math.Exp(Observed(log)
            .Zip(Predicted(fit, log)!)
            .SelectMany(window => window.First.Zip(window.Second).Take(2..(ScoredDepth + 1)))
            .Average(count => Math.Abs(Math.Log((count.Second + 0.5) / (count.First + 0.5)))));

        private double[][] Mean(int rounds, Func<Timeline> draw)
        {
            double[][] sums = [.. windows.Select(_ => new double[MostDepth + 1])];
            for (var round = 0; round < rounds; round++)
            {
                cancellation.ThrowIfCancellationRequested();
                var timeline = draw();
                foreach (var (sum, window) in sums.Zip(windows))
                {
                    foreach (var (depth, count) in timeline.Overlaps(window, MostDepth).Index())
                        sum[depth] += count;
                }
            }

            return [.. sums.Select(sum => Array.ConvertAll(sum, count => count / rounds))];
        }
    }
}
