using MathNet.Numerics;
using MathNet.Numerics.RootFinding;
using Perdure.Distributions;
using Perdure.Numerics;

namespace Perdure.Fitting;

/// <summary>The Weibull law of greatest likelihood, with profile-likelihood intervals.</summary>
/// <param name="Shape">Above 1, drives wear out.</param>
/// <param name="ScaleHours">The age by which 63% have failed.</param>
/// <param name="LogLikelihood">With densities per hour.</param>
/// <param name="ExponentialLogLikelihood">The best that a constant rate does on the same data.</param>
internal sealed record WeibullFit(Estimate Shape, Estimate ScaleHours, double LogLikelihood, double ExponentialLogLikelihood)
{
    /// <summary>Shapes are sought between these, and intervals end there.</summary>
    public const double LeastShape = 0.05, GreatestShape = 100;

    // Half the 95% point of chi-squared with one degree of freedom.
    private const double Drop = Confidence.Z * Confidence.Z / 2;

    public Weibull Law => new(Shape.Value, ScaleHours.Value);

    /// <summary>The chance that a constant rate gives a likelihood ratio this large (Wilks, one degree of freedom).</summary>
    public double PValue => SpecialFunctions.Erfc(Math.Sqrt(Math.Max(0, LogLikelihood - ExponentialLogLikelihood)));

    /// <summary>Null if there are under two failures, or if the likelihood has no peak among the shapes sought.</summary>
    public static WeibullFit? Of(RiskSet risks)
    {
        if (risks.Failures < 2)
            return null;
        var profile = new Profile(risks);
        if (!(profile.At(LeastShape).Slope > 0 && profile.At(GreatestShape).Slope < 0))
            return null;
        var shape = Root(k => profile.At(k).Slope, LeastShape, GreatestShape);
        var peak = profile.At(shape);

        double Slack(Point point) => point.LogLikelihood - peak.LogLikelihood + Drop;
        double End(double limit) => Slack(profile.At(limit)) >= 0
            ? limit
            : Root(k => Slack(profile.At(k)), Math.Min(shape, limit), Math.Max(shape, limit));
        var shapes = new Estimate(shape, End(LeastShape), End(GreatestShape));

        // At a fixed shape, a hazard e^x times the best one costs d (e^x - 1 - x) of log-likelihood and moves the
        // log of the scale by -x / shape. The scale's interval is the reach of that over the shape's interval.
        double Reach(int side) => side * Greatest(shapes.Low, shapes.High, k =>
        {
            var point = profile.At(k);
            var cost = Math.Max(Slack(point), 0) / risks.Failures;
            var x = Brent.FindRoot(size => Numerics.Precise.ExpM1(-side * size) + side * size - cost, 0, 4, 1e-13, 200);
            return side * point.LogScale + x / k;
        });

        var scales = new Estimate(peak.LogScale, Reach(-1), Reach(1)).Map(log => Math.Exp(Math.Clamp(log, -700, 700)));
        return new(shapes, scales, peak.LogLikelihood, profile.At(1).LogLikelihood);
    }

    // Plain bisection on the log would need 35 passes over the data; Brent's method needs about 12.
    private static double Root(Func<double, double> function, double low, double high)
    {
        var size = Math.Max(Math.Abs(function(low)), Math.Abs(function(high)));
        Brent.TryFindRoot(log => function(Math.Exp(log)) / size, Math.Log(low), Math.Log(high), 1e-11, 200, out var root);
        return Math.Exp(root);
    }

    /// <summary>Golden-section search. The value at a smooth peak is good to the square of the final bracket.</summary>
    private static double Greatest(double low, double high, Func<double, double> function)
    {
        const double Ratio = 1 / Constants.GoldenRatio;
        double left = high - Ratio * (high - low), right = low + Ratio * (high - low);
        double atLeft = function(left), atRight = function(right);
        for (var step = 0; step < 18; step++)
        {
            if (atLeft < atRight)
            {
                low = left;
                left = right;
                atLeft = atRight;
                right = low + Ratio * (high - low);
                atRight = function(right);
            }
            else
            {
                high = right;
                right = left;
                atRight = atLeft;
                left = high - Ratio * (high - low);
                atLeft = function(left);
            }
        }

        return Math.Max(atLeft, atRight);
    }

    private readonly record struct Point(double LogLikelihood, double Slope, double LogScale);

    /// <summary>
    /// The likelihood with the scale maximised out (Meeker and Escobar, 1998, sections 8.3 and 11.6). With d failures
    /// at ages t and S(k) the sum of exit^k - entry^k, scale^k = S / d and the log-likelihood is
    /// d log(k d / S) + (k - 1) sum(log t) - d, which is concave in k. Censoring and entry must not depend on health.
    /// </summary>
    private sealed class Profile
    {
        private readonly RiskSet risks;
        private readonly double logOldest, failureLogs;

        // Of age over the oldest age, so that no power overflows.
        private readonly double[] logAges;

        public Profile(RiskSet risks)
        {
            this.risks = risks;
            logOldest = Math.Log(risks.Steps[^1].Hours);
            logAges = Array.ConvertAll(risks.Steps, step => Math.Max(Math.Log(step.Hours) - logOldest, -1e6));
            for (var i = 0; i < logAges.Length; i++)
                failureLogs += risks.Steps[i].Failed * logAges[i];
        }

        public Point At(double shape)
        {
            double sum = 0, derivative = 0, before = 0, beforeTimesLog = 0, failures = risks.Failures;
            var steps = risks.Steps;
            for (var i = 0; i < steps.Length; i++)
            {
                var power = Math.Exp(shape * logAges[i]);
                sum += steps[i].AtRisk * (power - before);
                derivative += steps[i].AtRisk * (power * logAges[i] - beforeTimesLog);
                before = power;
                beforeTimesLog = power * logAges[i];
            }

            return new(
                failures * (Math.Log(shape * failures / sum) - 1 - logOldest) + (shape - 1) * failureLogs,
                failures * (1 / shape - derivative / sum) + failureLogs,
                logOldest + Math.Log(sum / failures) / shape);
        }
    }
}
