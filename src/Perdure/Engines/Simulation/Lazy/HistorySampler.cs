using Perdure.Numerics;

namespace Perdure.Engines.Simulation.Lazy;

/// <summary>
/// Draws the times of a large system's failures as a Poisson stream, and often adds some that could lose a stripe.
/// </summary>
/// <remarks>
/// Those are a trigger, some before it, and some within a window after it. A history's density under one such choice, over
/// the model's, is the sum over all the ways in which its failures could be the added ones. The weight is one over the mean
/// of those densities. Times are counted in expected failures, which makes the stream even.
/// </remarks>
internal sealed class HistorySampler
{
    private const double PlainShare = 0.25;
    private const int MostWindows = 8;

    // The share of the added failures whose part is drawn by its size as well as its rate.
    private const double BySize = 0.8;

    private readonly (Holder Part, double Share, RisingCurve Count)[] kinds;
    private readonly int domains;
    private readonly RisingCurve total;
    private readonly double[] windows;
    private readonly int[] earlier, later;

    /// <param name="stripe">What they could lose.</param>
    /// <param name="kinds">
    /// The parts, each kind with the share of the symbols that one holds and the mean failures of them all.
    /// </param>
    /// <param name="domains">How many the parts lie in.</param>
    /// <param name="longestRace">That can matter.</param>
    public HistorySampler(
        LazyStripe stripe,
        (Holder Part, double Share, RisingCurve Count)[] kinds,
        int domains,
        double longestRace)
    {
        this.domains = domains;
        this.kinds = kinds;
        var times = kinds[0].Count.Times;
        total = new(times, Array.ConvertAll(times, hours => kinds.Sum(kind => kind.Count.At(hours))));
        var shortest = Math.Min(kinds.Min(kind => kind.Part.Delay + kind.Part.Repair.Mean), longestRace);
        var steps = Math.Min((int)Math.Ceiling(Math.Log2(longestRace / shortest)), MostWindows - 1);
        windows = [.. Enumerable.Range(0, steps + 1)
            .Select(step => shortest * Math.Pow(longestRace / shortest, step / Math.Max(steps, 1.0)))];
        earlier = [.. Enumerable.Range(0, 5).Select(quarters => (stripe.Waited - 1) * quarters / 4).Distinct()];
        later = [.. new[] { stripe.Fatal, stripe.Fatal - (stripe.ErrorShare > 0 ? 1 : 0), (stripe.Fatal + 1) / 2 }.Distinct()];
    }

    /// <summary>The mean number of failures in the mission.</summary>
    public double Failures => total.End;

    /// <summary>How many failures of equal parts would take symbols as evenly. A few large parts make it far smaller.</summary>
    public double EvenFailures =>
        Math.Pow(kinds.Sum(kind => kind.Count.End * kind.Share), 2) / kinds.Sum(kind => kind.Count.End * kind.Share * kind.Share);

    public (PartFailure[] Failures, double Weight) Draw(RandomStream random)
    {
        var points = new List<(double Count, bool IsAdded)>();
        for (var count = random.Exponential(); count < Failures; count += random.Exponential())
            points.Add((count, false));
        if (random.Uniform() > PlainShare)
        {
            points.AddRange(DrawRun(random).Select(count => (count, true)));
            points.Sort();
        }

        var failures = new PartFailure[points.Count];
        var favours = new double[points.Count];
        foreach (var (index, (count, isAdded)) in points.Index())
            (failures[index], favours[index]) = DrawPart(Math.Min(total.TimeOf(count), total.Times[^1]), isAdded, random);
        var density = Density([.. points.Select(point => point.Count)], failures, favours);
        return (failures, 1 / (PlainShare + (1 - PlainShare) * density));
    }

    // For each number of points: the ordered ways to pick so many, each way with the product of its points' densities.
    private static void AddPoint(Span<double> ways, double density)
    {
        for (var picked = ways.Length - 1; picked > 0; picked--)
            ways[picked] += picked * ways[picked - 1] * density;
    }

    private double[] DrawRun(RandomStream random)
    {
        double[] first =
            [.. Enumerable.Range(0, earlier[random.Below(earlier.Length)] + 1).Select(_ => random.Uniform() * Failures)];
        var trigger = first.Max();
        var end = total.At(total.TimeOf(trigger) + windows[random.Below(windows.Length)]);
        return
        [
            .. first,
            .. Enumerable.Range(0, later[random.Below(later.Length)])
                .Select(_ => double.Lerp(trigger, end, random.Uniform())),
        ];
    }

    private double Density(double[] counts, PartFailure[] failures, double[] favours)
    {
        var before = new double[earlier.Max() + 1];
        var after = new double[later.Max() + 1];
        before[0] = 1;
        var sum = 0.0;
        for (var trigger = 0; trigger < counts.Length; trigger++)
        {
            var followed = 0.0;
            foreach (var window in windows)
            {
                var end = total.At(failures[trigger].Hours + window);
                Array.Clear(after);
                after[0] = 1;
                for (var next = trigger + 1; next < counts.Length && counts[next] < end; next++)
                    AddPoint(after, favours[next] / (end - counts[trigger]));
                foreach (var added in later)
                    followed += after[added];
            }

            foreach (var added in earlier)
                sum += followed > 0 ? followed * (added + 1) * before[added] * favours[trigger] / Failures : 0;
            AddPoint(before, favours[trigger] / Failures);
        }

        return sum / (windows.Length * earlier.Length * later.Length);
    }

    // Also returns how many times as likely its kind is in an added failure. Large parts take more stripes, so they are favoured.
    private (PartFailure Failure, double Favour) DrawPart(double hours, bool isAdded, RandomStream random)
    {
        var chosen = 0;
        var favour = 1.0;
        if (kinds.Length > 1)
        {
            var rates = Array.ConvertAll(kinds, kind => kind.Count.Slope(hours));
            var meanShare = kinds.Zip(rates, (kind, rate) => kind.Share * rate).Sum() / rates.Sum();
            double Favour(int kind) => double.Lerp(1, kinds[kind].Share / meanShare, BySize);
            var left = random.Uniform() * rates.Sum();
            while (chosen < kinds.Length - 1 && (left -= rates[chosen] * (isAdded ? Favour(chosen) : 1)) > 0)
                chosen++;
            favour = Favour(chosen);
        }

        var (part, share, _) = kinds[chosen];
        var inDomain = (int)Math.Clamp(Math.Round(1 / (share * domains)), 1, int.MaxValue);
        return (new(hours, part, share, random.Below(domains), inDomain, random.Below(inDomain)), favour);
    }
}
