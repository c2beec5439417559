using Perdure.Numerics;

namespace Perdure.Pipeline.Copies;

/// <summary>The cumulative hazard of a system's first loss, read from its loss curve.</summary>
/// <param name="Points">
/// By rising time, each above 0. Between two the hazard is a power of the time, and beyond them a line.
/// </param>
/// <param name="Scale">What multiplies the points for the estimate, and for each end of its interval.</param>
internal sealed record FirstLossLaw(IReadOnlyList<(double Hours, double Hazard)> Points, Estimate Scale)
{
    // A likelier loss says little of its hazard.
    private const double NearlyCertain = 0.999;

    private const double Likely = 0.2;

    /// <summary>Whether much of the risk lies before the first point, so that a shorter run would show more.</summary>
    public bool IsEarly => Points[0].Hazard * Scale.Value > Likely
        || Points[0].Hazard / Points[0].Hours > 2 * Points[^1].Hazard / Points[^1].Hours;

    private bool IsSaturated { get; init; }

    /// <param name="curve">Of one run.</param>
    /// <param name="atEnd">The probability of a loss within its mission.</param>
    /// <param name="missionHours">Its mission.</param>
    public static FirstLossLaw Of(IReadOnlyList<CurvePoint> curve, Estimate atEnd, double missionHours)
    {
        if (atEnd.Value == 0)
            return new([(missionHours, 1)], atEnd.Map(HazardOf));
        CurvePoint[] all = [.. curve.Where(point => point.Hours < missionHours), new(missionHours, atEnd)];
        var kept = Array.FindAll(all, point => point.LossProbability.Value is > 0 and <= NearlyCertain);
        if (kept.Length == 0)
            return new([(all[0].Hours, HazardOf(1))], Estimate.Exactly(1)) { IsSaturated = true };
        var last = kept[^1].LossProbability.Map(HazardOf);
        return new(
            [.. kept.Select(point => (point.Hours, HazardOf(point.LossProbability.Value)))],
            last.Map(end => end / last.Value));
    }

    public static double HazardOf(double probability) => -Precise.Log1P(-Math.Min(probability, NearlyCertain));

    /// <summary>With the shape of a shorter run before its first point.</summary>
    public FirstLossLaw StartingAs(FirstLossLaw shorter)
    {
        if (IsSaturated)
            return shorter;
        if (shorter.Scale.Value == 0)
            return this;
        var (start, hazard) = Points[0];
        var match = hazard / shorter.Shape(start);
        var earlier = shorter.Points.Where(point => point.Hours < start).Select(point => (point.Hours, match * point.Hazard));
        return this with { Points = [.. earlier, .. Points] };
    }

    /// <summary>The cumulative hazard by a time, for a scale of 1.</summary>
    public double Shape(double hours)
    {
        var next = Points.TakeWhile(point => point.Hours < hours).Count();
        if (next == 0 || next == Points.Count)
        {
            var nearest = Points[Math.Max(next - 1, 0)];
            return nearest.Hazard * hours / nearest.Hours;
        }

        var before = Points[next - 1];
        var after = Points[next];
        return before.Hazard
            * Math.Pow(
                after.Hazard / before.Hazard,
                Math.Log(hours / before.Hours) / Math.Log(after.Hours / before.Hours));
    }

    /// <summary>The cumulative hazard by each of these times, for a scale.</summary>
    public RisingCurve Hazard(double[] times, double scale) => new(times, Array.ConvertAll(times, hours => scale * Shape(hours)));
}
