using Perdure.Numerics;
using static Perdure.Validation.Range;

namespace Perdure.Pipeline.Copies;

/// <summary>
/// The losses of data that every one of some copies lacks at once.
/// See docs/protection.md#copies-and-threats.
/// </summary>
internal sealed class JointLoss
{
    // A path with more losses would take too long to follow.
    private const double MostLosses = 1e6;

    private readonly IReadOnlyList<CopyHistory> copies;
    private readonly double[] times;
    private readonly Meetings meetings;
    private readonly double lossesInPath;

    // Threats that take every copy need no other loss, so their rate simply adds.
    private readonly double rateOfTotalThreats;

    public JointLoss(IReadOnlyList<CopyHistory> copies, IEnumerable<Threat> threats, double[] times)
    {
        this.copies = copies;
        this.times = times;
        var sources = new List<(LossSource Source, int Taken)>();
        foreach (var (index, copy) in copies.Index())
        {
            sources.Add((copy.Outright, 1 << index));
            if (copy.Errors is { } errors)
                sources.Add((errors, 1 << index));
        }

        foreach (var alike in threats.Where(threat => threat.PerHour > 0).GroupBy(Taken, threat => threat.PerHour))
        {
            if (alike.Key == (1 << copies.Count) - 1)
                rateOfTotalThreats = alike.Sum();
            else if (alike.Key != 0)
                sources.Add(
                    (
                        new RandomLosses(new([0, times[^1]], [0, alike.Sum() * times[^1]]), LostPart.Everything),
                        alike.Key));
        }

        meetings = new(sources, [.. copies.Select(copy => copy.RestoreHours)]);
        lossesInPath = sources.Sum(each => each.Source.Mean.End);
    }

    /// <summary>The chance of a loss by any time. For a single copy, only its outright losses count.</summary>
    /// <param name="low">With every copy at the low end of its interval, unless those are exact.</param>
    /// <param name="high">And at the high end.</param>
    /// <param name="precision">To which repeats are sampled.</param>
    /// <param name="seed">For that.</param>
    /// <param name="cancellation">Ends it early.</param>
    /// <returns>That, and the relative half-width that the sampling adds to its intervals.</returns>
    /// <exception cref="ScenarioException">The losses are too many to follow.</exception>
    public (Func<double, Estimate> By, double Error) Chance(
        JointLoss? low,
        JointLoss? high,
        double precision,
        long seed,
        CancellationToken cancellation)
    {
        Require(
            lossesInPath <= MostLosses,
            "copies",
            $"The copies lose data about {Words.Number(lossesInPath, 2)} times in {Words.Time(times[^1])}, "
                + "too often to combine them.",
            "Shorten the mission, or give the weakest copy more redundancy.");
        var mean = Mean();
        var least = low?.Mean() ?? mean;
        var most = high?.Mean() ?? mean;
        var (chance, error) =
            copies.Count == 1 ? (mean, 0) : new FirstMeeting(meetings, times, seed).Solve(precision, cancellation);
        return (By, error);

        Estimate By(double hours)
        {
            var value = chance.At(hours);
            var own = new Estimate(
                value,
                Math.Min(Moved(value, mean.At(hours), least.At(hours)), value) / (1 + error),
                Math.Max(Moved(value, mean.At(hours), most.At(hours)), value) * (1 + error));
            return own.Map(lost => Math.Min(lost, 1))
                .Map(lost => lost + (1 - lost) * -Precise.ExpM1(-rateOfTotalThreats * hours));
        }
    }

    /// <summary>The mean measure of all the meetings in which some copy's loss is to a sector error.</summary>
    public double ToErrors(Func<LostPart, double> measure) =>
        meetings.Mean(times, part => part.IsOutright ? 0 : measure(part)).Sum(step => step.Sum());

    // The chance for another mean number of meetings. Its power is 1 where they never repeat, and falls no lower than
    // that of independent ones, however often they do.
    private static double Moved(double chance, double mean, double otherMean)
    {
        if (chance == 0 || mean == 0)
            return otherMean;
        var power = Math.Max(2 - mean / chance, FirstLossLaw.HazardOf(chance) * (1 - chance) / chance);
        return chance * Math.Pow(otherMean / mean, Math.Min(power, 1));
    }

    // The mean number of meetings, or what stands for it in a single copy.
    private RisingCurve Mean()
    {
        var sum = 0.0;
        return copies is [var only]
            ? only.Outright.Any
            : new(times, [.. meetings.Mean(times, LostPart.ChanceOf).Select(step => sum += step.Sum())]);
    }

    private int Taken(Threat threat) => copies.Select((copy, index) => threat.Takes(copy.Name) ? 1 << index : 0).Sum();
}
