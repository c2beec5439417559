namespace Perdure.Pipeline.Split;

/// <summary>Adds an independent error to intervals. Errors add in squares on the log scale.</summary>
internal static class Widening
{
    public static Estimate By(this Estimate estimate, double error, double most = double.PositiveInfinity)
    {
        var (value, low, high) = estimate;
        var upper = value > 0
            ? value * Math.Exp(double.Hypot(Math.Log(high / value), error))
            : high > 0 ? high * Math.Exp(error) : 0;
        var lower = low > 0 ? value * Math.Exp(-double.Hypot(Math.Log(value / low), error)) : 0;
        return new(value, lower, double.IsFinite(upper) ? Math.Min(upper, most) : upper);
    }

    /// <summary>
    /// The risk that an engine found at the outer level, and nothing else of it, since what it says of drives is of
    /// sets.
    /// </summary>
    public static Result WithRiskOf(this Result described, Result outer, double error) => described with
    {
        LossProbability = outer.LossProbability?.By(error, most: 1),
        OutrightLossProbability = outer.LossProbability?.By(error, most: 1),
        LossCurve =
            [.. outer.LossCurve.Select(point => point with { LossProbability = point.LossProbability.By(error, most: 1) })],
        MttdlHours = outer.MttdlHours?.By(error),
        Eafdl = outer.Eafdl?.By(error),
        FractionLostInMission = outer.FractionLostInMission?.By(error, most: 1),
        FractionLostPerEvent = outer.FractionLostPerEvent,
        FractionLostOutright = outer.FractionLostOutright,
        SizeClasses = outer.SizeClasses,
        LossQuantiles = outer.LossQuantiles,
        Causes = outer.Causes,
        FirstLossCauses = outer.FirstLossCauses,
    };
}
