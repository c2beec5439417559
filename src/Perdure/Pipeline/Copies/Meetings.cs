using System.Numerics;
using Perdure.Numerics;

namespace Perdure.Pipeline.Copies;

/// <summary>Counts meetings: sets of losses that between them leave every copy lacking data, at the time of the latest.</summary>
/// <remarks>
/// The sources are independent, so the mean number of meetings is a sum of products of their mean numbers, and the same
/// sum of one path's own numbers counts that path's. Sets of copies are bit masks. A measure gives the worth of a meeting.
/// </remarks>
internal sealed class Meetings
{
    private readonly int all;
    private readonly Wait[] waits;
    private readonly int[][] waitsOfCopy;

    /// <param name="sources">Each with the copies that it takes.</param>
    /// <param name="restoreHours">Of each copy.</param>
    public Meetings(IReadOnlyList<(LossSource Source, int Taken)> sources, double[] restoreHours)
    {
        all = (1 << restoreHours.Length) - 1;
        Kinds = [.. sources.SelectMany(each =>
            each.Source.Sizes.Select(size => new Kind(each.Source, each.Taken, size.Share, size.Part)))];
        waits = [.. Kinds.SelectMany((_, kind) => WaitsAfter(kind, restoreHours))];
        waitsOfCopy = [.. restoreHours.Select((_, copy) =>
            Enumerable.Range(0, waits.Length).Where(wait => (waits[wait].Copies >> copy & 1) != 0).ToArray())];
    }

    /// <summary>Each size of each source's losses. Those of one source stand together.</summary>
    public Kind[] Kinds { get; }

    /// <summary>The mean measure of the meetings that each kind of loss completes in each step of time.</summary>
    public double[][] Mean(double[] times, Func<LostPart, double> measure)
    {
        var steps = new double[times.Length][];
        steps[0] = new double[Kinds.Length];
        for (var step = 1; step < times.Length; step++)
        {
            var from = times[step - 1];
            var to = times[step];
            var counts = MeanWaits((from + to) / 2);
            steps[step] = [.. Kinds.Select((kind, number) =>
                kind.Source is StandingLoss ? 0 : kind.Mean(from, to) * Completed(number, counts, measure))];
        }

        return steps;
    }

    /// <summary>The mean number of each wait that is under way at a time.</summary>
    public double[] MeanWaits(double hours) =>
        Array.ConvertAll(waits, wait => Kinds[wait.Kind].Mean(hours - wait.To, hours - wait.From));

    /// <summary>The numbers of one path, which has the rising times of each kind's losses.</summary>
    public double[] Waits(double hours, List<double>[] path, double[]? counts)
    {
        counts ??= new double[waits.Length];
        for (var number = 0; number < waits.Length; number++)
        {
            var (kind, from, to, _) = waits[number];
            counts[number] = CountBefore(path[kind], hours - from) - CountBefore(path[kind], hours - to);
        }

        return counts;
    }

    /// <summary>The measure of the meetings that a loss of this kind completes, with so many of each wait under way.</summary>
    public double Completed(int kind, double[] counts, Func<LostPart, double> measure) =>
        Sum(all & ~Kinds[kind].Taken, Kinds[kind].Part, counts, measure);

    /// <summary>Draws the earlier losses of one such meeting, in proportion to its chance of losing data.</summary>
    /// <param name="kind">Of the loss that completes it.</param>
    /// <param name="hours">When it does.</param>
    /// <param name="counts">The mean waits then.</param>
    /// <param name="losses">Takes them.</param>
    /// <param name="random">To draw from.</param>
    public void DrawEarlier(int kind, double hours, double[] counts, List<(int Kind, double Hours)> losses, RandomStream random)
    {
        var part = Kinds[kind].Part;
        for (var needed = all & ~Kinds[kind].Taken; needed != 0;)
        {
            var left = random.Uniform() * Sum(needed, part, counts, LostPart.ChanceOf);
            var chosen = default(Wait);
            foreach (var number in waitsOfCopy[BitOperations.TrailingZeroCount(needed)])
            {
                var worth = With(number, needed, part, counts, LostPart.ChanceOf);
                if (worth > 0 && left >= 0)
                    chosen = waits[number];
                left -= worth;
            }

            var mean = Kinds[chosen.Kind].Source.Mean;
            losses.Add(
                (
                    chosen.Kind,
                    mean.TimeOf(
                        double.Lerp(mean.At(hours - chosen.To), mean.At(hours - chosen.From), random.Uniform()))));
            needed &= ~chosen.Copies;
            part = part.And(Kinds[chosen.Kind].Part);
        }
    }

    private static int CountBefore(List<double> times, double hours) =>
        times.Count == 0 || hours <= times[0] ? 0
        : hours > times[^1] ? times.Count
        : times.BinarySearch(hours) is var found && found < 0 ? ~found : found;

    // The longer ago a loss came, the fewer of its copies are still waiting.
    private IEnumerable<Wait> WaitsAfter(int kind, double[] restoreHours)
    {
        var waiting = Kinds[kind].Taken;
        var from = 0.0;
        var ends = restoreHours.Index()
            .Where(copy => (Kinds[kind].Taken >> copy.Index & 1) != 0)
            .GroupBy(copy => Kinds[kind].Source is StandingLoss ? double.PositiveInfinity : copy.Item, copy => 1 << copy.Index);
        foreach (var restored in ends.OrderBy(copies => copies.Key))
        {
            yield return new(kind, from, restored.Key, waiting);
            waiting &= ~restored.Sum();
            from = restored.Key;
        }
    }

    private double Sum(int needed, LostPart part, double[] counts, Func<LostPart, double> measure)
    {
        if (needed == 0)
            return measure(part);
        var sum = 0.0;
        foreach (var number in waitsOfCopy[BitOperations.TrailingZeroCount(needed)])
            sum += With(number, needed, part, counts, measure);
        return sum;
    }

    private double With(int wait, int needed, LostPart part, double[] counts, Func<LostPart, double> measure) =>
        counts[wait] > 0
            ? counts[wait] * Sum(needed & ~waits[wait].Copies, part.And(Kinds[waits[wait].Kind].Part), counts, measure)
            : 0;

    /// <summary>The share of a source's losses that take this part of these copies.</summary>
    internal sealed record Kind(LossSource Source, int Taken, double Share, LostPart Part)
    {
        public double Mean(double from, double to) => Share * Source.Mean.Rise(from, to);
    }

    /// <summary>The copies that lack data from so many hours after a loss of some kind until so many.</summary>
    private readonly record struct Wait(int Kind, double From, double To, int Copies);
}
