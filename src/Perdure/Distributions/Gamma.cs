using MathNet.Numerics;
using Perdure.Numerics;

namespace Perdure.Distributions;

internal sealed record Gamma(double Shape, double MeanHours) : Distribution
{
    private readonly double scale = MeanHours / Shape;
    private readonly double logGamma = SpecialFunctions.GammaLn(Shape);

    public override double Mean => MeanHours;

    public override string Family => $"gamma, shape {Words.Number(Shape)}";

    // The incomplete gamma function by its series and its continued fraction (Abramowitz and Stegun 6.5.29, 6.5.31),
    // in logs: Math.NET's returns 0 for arguments under 1e-15 and underflows in the far tail.
    public override double CumulativeHazard(double time)
    {
        var x = time / scale;
        if (x <= 0 || double.IsPositiveInfinity(x))
            return Math.Max(x, 0);
        if (x < Shape + 1)
        {
            double term = 1 / Shape, sum = term;
            for (var n = 1; term > 1e-17 * sum; n++)
            {
                term *= x / (Shape + n);
                sum += term;
            }

            return -Precise.Log1P(-sum * Math.Exp(LogDensityTimesX(x)));
        }

        double b = x + 1 - Shape, c = double.MaxValue, d = 1 / b, fraction = d, change = 0;
        for (var n = 1; Math.Abs(change - 1) > 1e-15; n++)
        {
            var a = n * (Shape - n);
            b += 2;
            d = 1 / (a * d + b);
            c = b + a / c;
            change = c * d;
            fraction *= change;
        }

        return -LogDensityTimesX(x) - Math.Log(fraction);
    }

    public override double TimeAt(double cumulativeHazard) => Inversion.TimeAt(this, cumulativeHazard, MeanHours);

    public override double Hazard(double time) => time > 0
        ? Math.Exp(LogDensityTimesX(time / scale) + CumulativeHazard(time)) / time
        : Math.Pow(0, Shape - 1) / scale;

    public override double LogMoment(int power) => power * Math.Log(scale) + SpecialFunctions.GammaLn(Shape + power) - logGamma;

    public override double Sample(RandomStream random) => SampleLong(random, 0);

    public override double SampleLong(RandomStream random, int power) => scale * random.Gamma(Shape + power);

    private double LogDensityTimesX(double x) => Shape * Math.Log(x) - x - logGamma;
}
