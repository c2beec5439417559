using Perdure.Numerics;

namespace Perdure.Pipeline.Split;

/// <summary>Adds the losses of overlaps to those that an engine has found at the outer level. Their hazards add.</summary>
internal sealed class AddedLosses
{
    private readonly Overlaps overlaps;
    private readonly Estimate scale;
    private readonly Func<Overlap, string> causeOf;
    private readonly double[] times;
    private readonly Dictionary<Overlap, double[]> hours;

    /// <param name="overlaps">Their rates.</param>
    /// <param name="scale">What those are to be multiplied by. Its interval holds all their error.</param>
    /// <param name="missionHours">The mission.</param>
    /// <param name="causeOf">The key in <see cref="Result.Causes"/>.</param>
    public AddedLosses(Overlaps overlaps, Estimate scale, double missionHours, Func<Overlap, string> causeOf)
    {
        this.overlaps = overlaps;
        this.scale = scale;
        this.causeOf = causeOf;
        times = [.. CurvePoint.Times(missionHours)];
        hours = overlaps.All.ToDictionary(overlap => overlap, overlap => MissionHazard.Hours(overlap, times));
    }

    /// <summary>The figures of a system that never loses data, for the sum to start from.</summary>
    public static Result None(Result blank) => blank with
    {
        LossProbability = Estimate.Exactly(0),
        MttdlHours = Estimate.Exactly(double.PositiveInfinity),
        Eafdl = Estimate.Exactly(0),
        FractionLostInMission = Estimate.Exactly(0),
    };

    /// <param name="found">All its losses are outright. A figure that it lacks stays unknown.</param>
    /// <param name="options">Which figures were asked for.</param>
    public Result AddTo(Result found, EvaluationOptions options)
    {
        var sum = found with { LossProbability = null, MttdlHours = null, Eafdl = null, FractionLostInMission = null };
        if (found.LossProbability is { } loss && options.Metrics.HasFlag(Metrics.LossProbability))
            sum = WithMission(sum, found, loss, options.WantsMissionAmounts);
        if (found.MttdlHours is { } mttdl && options.Metrics != Metrics.LossProbability)
            sum = WithLongRun(sum, found, Inverse(mttdl), options.Metrics);
        return sum;
    }

    private static Estimate Inverse(Estimate figure) => new(1 / figure.Value, 1 / figure.High, 1 / figure.Low);

    private static Estimate Sum(Estimate one, Estimate other) =>
        new(one.Value + other.Value, one.Low + other.Low, one.High + other.High);

    private static double HazardOf(double probability) => -Precise.Log1P(-probability);

    private Estimate Scaled(double figure) => figure > 0 ? scale.Map(factor => factor * figure) : default;

    // For a probability or a share of the data, of which more can be lost only from what is left.
    private Estimate With(Estimate found, double hazard) =>
        Sum(found.Map(HazardOf), Scaled(hazard)).Map(sum => -Precise.ExpM1(-sum));

    private double Hazard(Overlap overlap, Index time) => overlap.Rate.Mean * hours[overlap][time];

    private Result WithMission(Result sum, Result found, Estimate loss, bool wantsAmounts)
    {
        var any = Curve(overlaps.All);
        var outright = Curve([.. overlaps.All.Where(overlap => overlap.IsOutright)]);
        sum = sum with
        {
            LossProbability = any[^1].LossProbability,
            LossCurve = any,
            OutrightLossProbability = outright[^1].LossProbability,
            OutrightCurve = outright,
            Causes = Shares(found.Causes, Math.Min(HazardOf(loss.Value), double.MaxValue), overlap => Hazard(overlap, ^1)),
        };
        if (!wantsAmounts || (found.FractionLostInMission ?? (loss.Value == 0 ? loss : null)) is not { } lost)
            return sum;
        SizeClass[] sizes =
        [
            .. found.SizeClasses,
            .. from overlap in overlaps.All
               from size in overlap.Sizes
               select new SizeClass(size.Share, size.Chance * scale.Value * Hazard(overlap, ^1), overlap.IsOutright),
        ];
        return sum with
        {
            FractionLostInMission = With(lost, overlaps.All.Sum(overlap => overlap.ShareLost.Mean * hours[overlap][^1])),
            FractionLostOutright = SizeClass.MeanFraction(sizes.Where(size => size.IsOutright)),
            SizeClasses = sizes,
        };

        CurvePoint[] Curve(IReadOnlyList<Overlap> counted) =>
            [.. times.Select((time, index) => new CurvePoint(time, With(FoundBy(index), counted.Sum(each => Hazard(each, index)))))];

        // Where no loss was seen there is no curve, and the mission's bound holds for every time.
        Estimate FoundBy(int time) => found.LossCurve.Count == times.Length ? found.LossCurve[time].LossProbability : loss;
    }

    private Result WithLongRun(Result sum, Result found, Estimate foundRate, Metrics metrics)
    {
        var rate = Sum(foundRate, Scaled(overlaps.Rate));
        if (!(rate.Value > 1 / double.MaxValue))
            return sum;
        sum = sum with
        {
            MttdlHours = metrics.HasFlag(Metrics.Mttdl) ? Inverse(rate) : null,
            FirstLossCauses = Shares(found.FirstLossCauses, foundRate.Value, overlap => overlap.Rate.Mean),
        };
        if (!metrics.HasFlag(Metrics.Eafdl) || found.Eafdl is not { } foundLost)
            return sum;
        var eafdl = Sum(foundLost, Scaled(overlaps.ShareLost * Duration.HoursPerYear));
        var foundHazard = found.SizeClasses.Sum(size => size.Hazard);
        var ofFound = found.SizeClasses.Select(size => (size.Fraction, size.Hazard / foundHazard * foundRate.Value / rate.Value));
        var ofOverlaps =
            from overlap in overlaps.All
            from size in overlap.Sizes
            select (size.Share, size.Chance * scale.Value * overlap.Rate.Mean / rate.Value);
        var sizes = new ShareLaw(ofFound.Concat(ofOverlaps));
        return sum with
        {
            Eafdl = eafdl,
            FractionLostPerEvent = eafdl.Map(share => Math.Min(share / rate.Value / Duration.HoursPerYear, 1)),
            LossQuantiles = foundRate.Value > 0 && foundHazard == 0
                ? []
                : [.. LossQuantile.Levels.Select(level => new LossQuantile(level, sizes.Quantile(level)))],
        };
    }

    private Dictionary<string, double> Shares(
        IReadOnlyDictionary<string, double> found, double foundRisk, Func<Overlap, double> risk)
    {
        var risks = found.ToDictionary(cause => cause.Key, cause => cause.Value * foundRisk);
        foreach (var overlap in overlaps.All)
            risks[causeOf(overlap)] = risks.GetValueOrDefault(causeOf(overlap)) + scale.Value * risk(overlap);
        var total = risks.Values.Sum();
        return total > 0 ? risks.ToDictionary(cause => cause.Key, cause => cause.Value / total) : [];
    }
}
