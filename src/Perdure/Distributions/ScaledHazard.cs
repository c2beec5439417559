using Perdure.Numerics;

namespace Perdure.Distributions;

/// <summary>A lifetime whose hazard at every age is another's times a factor.</summary>
internal sealed record ScaledHazard : Distribution
{
    private readonly Distribution law;
    private readonly double factor;

    private ScaledHazard(Distribution law, double factor)
    {
        this.law = law;
        this.factor = factor;
        Mean = Math.Exp(LogMoment(1));
    }

    public override double Mean { get; }

    public override string Family => $"{law.Family}, at {Words.Number(factor)} times its hazard";

    /// <summary>Stays in the law's own family where that is closed under scaling, so that every engine still knows it.</summary>
    public static Distribution Of(Distribution law, double factor) => law switch
    {
        _ when factor == 1 => law,
        Exponential or Gamma { Shape: 1 } => new Exponential(law.Mean / factor),
        Weibull weibull => new Weibull(weibull.Shape, weibull.Scale / Math.Pow(factor, 1 / weibull.Shape)),
        Bathtub bathtub => new Bathtub([.. bathtub.Bands.Select(band => (band.FromHours, band.FailuresPerHour * factor))]),
        _ => new ScaledHazard(law, factor),
    };

    public override double CumulativeHazard(double time) => factor * law.CumulativeHazard(time);

    public override double TimeAt(double cumulativeHazard) => law.TimeAt(cumulativeHazard / factor);

    public override double Hazard(double time) => factor * law.Hazard(time);

    // The cumulative hazard at failure is exponential. Over its log the integrand is smooth and dies away
    // at both ends, where the trapezoid rule converges geometrically.
    public override double LogMoment(int power)
    {
        const double Step = 0.1;
        var median = TimeAt(Math.Log(2));
        var sum = 0.0;
        for (var step = -360; step <= 64; step++)
        {
            var hazard = Math.Exp(step * Step);
            sum += Math.Exp(power * Math.Log(TimeAt(hazard) / median) - hazard) * hazard;
        }

        return power * Math.Log(median) + Math.Log(sum * Step);
    }

    public override double SampleLong(RandomStream random, int power) =>
        throw new NotSupportedException("A scaled hazard is a lifetime, and only repair times are drawn long.");
}
