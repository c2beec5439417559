using Perdure.Numerics;

namespace Perdure.Pipeline.Copies;

/// <summary>The chance of any loss by each time: the mean number of meetings, less the repeats, which are sampled.</summary>
/// <remarks>
/// A path is drawn around one meeting, itself drawn from their mean. A path with N meetings then comes N / M times as often
/// as it would by chance, where M is the mean number, so weighing it by 1 / N counts each path that has any just once. That
/// holds however rare they are, and where none repeats the answer is M itself. Where M is large, every other path is drawn
/// plainly, and the weight is one over the mixture's density, so that a nearly certain loss comes out as that.
/// </remarks>
internal sealed class FirstMeeting
{
    // If so many paths show no repeat, repeats are taken to be none: they are then below 0.3%, at 95% confidence.
    private const int FirstPaths = 1024;

    // Work is counted in losses, and this is about a second. Paths of very many losses differ little, so few will do.
    private const double MostWork = 2e6;
    private const double WorkOfPath = 5;
    private const int FewestPaths = 32;

    private const double Likely = 0.5;
    private const double Rounding = 1e-6;

    // No double tells the chance of this hazard from 1.
    private const double Certain = 50;

    private readonly Meetings meetings;
    private readonly double[] times;
    private readonly RandomStream random;

    // The running sum of the mean number over the steps of time, and within each over the kinds of loss.
    private readonly double[] cumulative;

    private readonly List<double>[] path;
    private readonly List<(int Kind, double Hours)> given = [];
    private readonly List<double> drawn = [];
    private readonly List<(double Hours, double Count, double Hazard)> met = [];
    private double[]? counts;

    // Weighted: by step, the first losses and the meetings; and each path's own at the end.
    private readonly double[] firsts;
    private readonly double[] numbers;
    private readonly List<(double Weight, double Lost, double Number)> paths = [];
    private double work;

    public FirstMeeting(Meetings meetings, double[] times, long seed)
    {
        this.meetings = meetings;
        this.times = times;
        random = new(seed);
        var sum = 0.0;
        cumulative = [.. meetings.Mean(times, LostPart.ChanceOf).SelectMany(step => step).Select(mean => sum += mean)];
        path = [.. meetings.Kinds.Select(_ => new List<double>())];
        firsts = new double[times.Length];
        numbers = new double[times.Length];
    }

    private double Mean => cumulative[^1];

    private double PlainShare => Mean > Likely ? 0.5 : 0;

    /// <summary>The chance at each of the times, and the relative half-width of the last one's 95% interval.</summary>
    public (RisingCurve Chance, double Error) Solve(double precision, CancellationToken cancellation)
    {
        double[] means = [.. times.Select((_, step) => cumulative[(step + 1) * path.Length - 1])];
        if (!double.IsNormal(Mean))
            return (new(times, means), 0);
        for (var wanted = FirstPaths; ; wanted += wanted / 2)
        {
            while (paths.Count < wanted && (paths.Count < FewestPaths || work < MostWork))
            {
                if (PlainShare > 0)
                    AddPath(isPlain: true);
                AddPath(isPlain: false);
            }

            if (firsts.Sum() >= (1 - Rounding) * numbers.Sum() && PlainShare == 0)
                return (new(times, means), 0);
            var error = Error();
            if (error <= precision || paths.Count < wanted || cancellation.IsCancellationRequested)
                return (new(times, Chances(means)), error);
        }
    }

    private static double HazardOf(LostPart part) => part.Chance < 1 ? -Precise.Log1P(-part.Chance) : Certain;

    // The weights have the mean 1 / M, and so have the weighted meetings over their known mean. Dividing by a blend of the
    // two, the first where a loss is likely and the second where it is rare, cancels most of the noise.
    private double Divisor(double chance, double weight, double number, double mean) =>
        PlainShare > 0 ? double.Lerp(number / mean, weight, Math.Min(chance, 1)) : number / mean;

    private double[] Chances(double[] means)
    {
        var chances = new double[times.Length];
        var weight = paths.Sum(each => each.Weight);
        var lost = 0.0;
        var number = 0.0;
        for (var step = 1; step < times.Length; step++)
        {
            lost += firsts[step];
            number += numbers[step];
            chances[step] = Math.Min(lost > 0 ? lost / Divisor(lost / weight, weight, number, means[step]) : means[step], 1);
        }

        for (var step = times.Length - 2; step > 0; step--)
            chances[step] = Math.Min(chances[step], chances[step + 1]);
        return chances;
    }

    // That of a ratio, to first order.
    private double Error()
    {
        var lost = firsts.Sum();
        var weight = paths.Sum(each => each.Weight);
        var chance = lost / Divisor(lost / weight, weight, numbers.Sum(), Mean);
        var squares = paths.Sum(each =>
            Math.Pow((each.Lost - chance * Divisor(lost / weight, each.Weight, each.Number, Mean)) / lost, 2));
        return 2 * Math.Sqrt(squares);
    }

    private void AddPath(bool isPlain)
    {
        given.Clear();
        var weight = isPlain ? 1 : DrawMeeting();
        weight *= DrawLosses();
        FindMeetings();
        var number = met.Sum(meeting => meeting.Count);
        var density = PlainShare * Mean + (1 - PlainShare) * number;
        weight = density > 0 ? weight / density : 0;
        var hazard = 0.0;
        foreach (var meeting in met)
        {
            var step = Array.BinarySearch(times, meeting.Hours) is var found && found < 0 ? ~found : found;
            firsts[step] += weight * Math.Exp(-hazard) * -Precise.ExpM1(-meeting.Hazard);
            numbers[step] += weight * meeting.Count;
            hazard += meeting.Hazard;
        }

        paths.Add((weight, weight * -Precise.ExpM1(-hazard), weight * number));
    }

    // The table holds each step's middle, so the weight is the mean at the time drawn over that there.
    private double DrawMeeting()
    {
        var found = Array.BinarySearch(cumulative, random.Uniform() * Mean);
        var (step, kind) = Math.DivRem(found < 0 ? ~found : found, path.Length);
        var hours = double.Lerp(times[step - 1], times[step], random.Uniform());
        var waits = meetings.MeanWaits(hours);
        var inTable = meetings.Completed(kind, meetings.MeanWaits((times[step - 1] + times[step]) / 2), LostPart.ChanceOf);
        var weight = meetings.Completed(kind, waits, LostPart.ChanceOf) / inTable;
        if (!(weight > 0))
            return 0;
        given.Add((kind, hours));
        meetings.DrawEarlier(kind, hours, waits, given, random);
        return weight;
    }

    private double DrawLosses()
    {
        var kinds = meetings.Kinds;
        var weight = 1.0;
        Array.ForEach(path, losses => losses.Clear());
        for (var first = 0; first < kinds.Length; first += kinds[first].Source.Sizes.Count)
        {
            var source = kinds[first].Source;
            double? known = null;
            foreach (var (kind, hours) in given)
            {
                if (!ReferenceEquals(kinds[kind].Source, source))
                    continue;
                path[kind].Add(hours);
                known = hours;
            }

            drawn.Clear();
            weight *= source.Draw(drawn, known, random);
            work += drawn.Count;
            foreach (var hours in drawn)
            {
                if (DrawSize(source) is { } size)
                    path[first + size].Add(hours);
            }
        }

        work += WorkOfPath;
        Array.ForEach(path, losses => losses.Sort());
        return weight;
    }

    private int? DrawSize(LossSource source)
    {
        var left = random.Uniform();
        for (var size = 0; size < source.Sizes.Count; size++)
        {
            left -= source.Sizes[size].Share;
            if (left < 0)
                return size;
        }

        return null;
    }

    private void FindMeetings()
    {
        met.Clear();
        for (var kind = 0; kind < path.Length; kind++)
        {
            foreach (var hours in path[kind])
            {
                counts = meetings.Waits(hours, path, counts);
                if (meetings.Completed(kind, counts, LostPart.ChanceOf) is > 0 and var count)
                    met.Add((hours, count, meetings.Completed(kind, counts, HazardOf)));
            }
        }

        met.Sort();
    }
}
