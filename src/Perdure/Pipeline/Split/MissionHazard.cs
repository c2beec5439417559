namespace Perdure.Pipeline.Split;

/// <summary>When within the mission the losses of an overlap come, from a healthy start and with parts that may age.</summary>
internal static class MissionHazard
{
    private const int StepsToFirst = 64;
    private const int StepsBetween = 8;

    /// <summary>At each of these rising times: the hours at the long-run rate that bring as many losses.</summary>
    /// <param name="overlap">A loss needs its whole span to have passed, and goes by the rates at the times of its failures.</param>
    /// <param name="times">Of the mission.</param>
    /// <param name="spread">0 takes all the failures at their mean time. 1 takes half at the loss and half twice as early.</param>
    public static double[] Hours(Overlap overlap, IEnumerable<double> times, double spread = 0)
    {
        var spans = overlap.Spans.ToList();
        var trends = overlap.Members.Select(member => member.Trend).OfType<Func<double, double>>().ToList();
        var hours = new List<double>();
        var (now, reached, sum) = (0.0, 0.0, 0.0);
        foreach (var time in times)
        {
            var steps = trends.Count == 0 ? 1 : now == 0 ? StepsToFirst : StepsBetween;
            var step = (time - now) / steps;
            for (var done = 0; done < steps; done++)
            {
                now += step;
                var reach = spans.Sum(span => span.Chance * Math.Max(now - span.Hours, 0));
                var middle = now - step / 2;
                var lag = Math.Min(overlap.Lag, 0.45 * middle);
                sum += (reach - reached) * Math.Sqrt(Trend(middle - lag * (1 - spread)))
                    * Math.Sqrt(Trend(middle - lag * (1 + spread)));
                reached = reach;
            }

            hours.Add(sum);
        }

        return [.. hours];

        double Trend(double time) => trends.Aggregate(1.0, (product, trend) => product * trend(time));
    }
}
