using Perdure.Numerics;

namespace Perdure.Pipeline.Split;

/// <summary>The law of a positive share, as a few points in rising order.</summary>
internal sealed class ShareLaw
{
    // A share enters a risk in several powers, so draws favour large ones as much as these do.
    private const int HighestPower = 3;

    private readonly Choice draws;

    /// <param name="weighted">Shares with weights in any unit.</param>
    public ShareLaw(IEnumerable<(double Share, double Weight)> weighted)
    {
        var tally = new ShareTally();
        foreach (var (share, weight) in weighted)
            tally.Add(share, weight);
        var total = tally.Points.Sum(point => point.Weight);
        Points = [.. tally.Points.Select(point => (point.Value, point.Weight / total))];
        double[] moments = [.. Enumerable.Range(0, HighestPower + 1).Select(Moment)];
        draws = new([.. Points.Select(point =>
            point.Chance * moments.Select((moment, power) => Math.Pow(point.Share, power) / moment).Sum())]);
    }

    public static ShareLaw All { get; } = new([(1, 1)]);

    public IReadOnlyList<(double Share, double Chance)> Points { get; }

    public double Mean => Moment(1);

    /// <summary>The share of the data that a loss takes; null if the result does not say.</summary>
    public static ShareLaw? OfLosses(Result result)
    {
        var total = result.SizeClasses.Sum(size => size.Hazard);
        if (result.FractionLostOutright is not { } mean || !(total > 0))
            return null;

        // The classes are rounded, and the mean is not.
        var rounded = new ShareLaw(result.SizeClasses.Select(size => (size.Fraction, size.Hazard / total)));
        var correction = mean / rounded.Mean;
        return new(rounded.Points.Select(point => (point.Share * correction, point.Chance)));
    }

    /// <summary>A share, and the weight that makes up for the favour shown to it.</summary>
    public (double Share, double Weight) Draw(RandomStream random)
    {
        var point = draws.At(random.Uniform());
        return (Points[point].Share, Points[point].Chance / draws[point]);
    }

    public double Quantile(double level)
    {
        var below = 0.0;
        foreach (var (share, chance) in Points)
        {
            below += chance;
            if (below >= level)
                return share;
        }

        return Points[^1].Share;
    }

    private double Moment(int power) => Points.Sum(point => Math.Pow(point.Share, power) * point.Chance);
}
