using MathNet.Numerics.Distributions;

namespace Perdure.Numerics;

/// <summary>What makes an interval one of 95%.</summary>
internal static class Confidence
{
    /// <summary>The standard errors in half of it, where the variance is known: the normal law's point at 97.5%.</summary>
    public const double Z = 1.959963984540054;

    /// <summary>The chance that is left on each side of the interval.</summary>
    public const double Tail = 0.025;

    /// <summary>What n samples never showed has a chance below this over n.</summary>
    public const double RuleOfThree = 3;

    // Beyond so many degrees of freedom, Student's point is within 0.01% of the normal one.
    private const double ManyDegrees = 20_000;

    /// <summary>Where the variance is estimated with so many degrees of freedom: Student's point.</summary>
    public static double T(double freedom) => freedom > ManyDegrees ? Z : StudentT.InvCDF(0, 1, freedom, 1 - Tail);
}
