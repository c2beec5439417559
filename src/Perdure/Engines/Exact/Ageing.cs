using Perdure.Distributions;
using Perdure.Structure;

namespace Perdure.Engines.Exact;

/// <summary>The remaining life of a part that has lasted until <paramref name="Age"/>, in hours.</summary>
internal sealed record Ageing(Distribution Life, double Age = 0)
{
    private readonly double spent = Life.CumulativeHazard(Age);

    public bool CanFail => Life is not Exponential { Mean: double.PositiveInfinity };

    public IEnumerable<double> Kinks =>
        Life is Bathtub bathtub ? bathtub.Bands.Select(band => band.FromHours - Age).Where(hours => hours > 0) : [];

    /// <summary>The rate per hour of a law without memory; otherwise null.</summary>
    public static double? ConstantRate(Distribution law) =>
        law is Exponential or Weibull { Shape: 1 } or Gamma { Shape: 1 } or Bathtub { Bands.Count: 1 } ? 1 / law.Mean : null;

    /// <summary>A drive's life up to a fault that is not predicted. Prediction needs a constant failure rate.</summary>
    public static Ageing Of(LoweredDrive drive) => ConstantRate(drive.Failure.Hours) is { } rate
        ? new(new Exponential(1 / (rate * (1 - (drive.Prediction ?? 0)))))
        : new(drive.Failure.Hours, drive.Age?.Hours ?? 0);

    // Over a time much shorter than the age the difference would cancel, and the midpoint rule is the more accurate.
    public Risk At(double hours) => new(
        hours < 1e-6 * Age ? hours * Life.Hazard(Age + hours / 2) : Life.CumulativeHazard(Age + hours) - spent,
        Life.Hazard(Age + hours));
}
