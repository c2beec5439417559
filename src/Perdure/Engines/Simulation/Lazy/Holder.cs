using Perdure.Distributions;
using Perdure.Engines.Exact;
using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Engines.Simulation.Lazy;

/// <summary>A drive, or a part around it, whose failure takes one symbol of a stripe.</summary>
/// <param name="Level">Its level in the hardware.</param>
/// <param name="Life">Up to a failure that is not predicted.</param>
/// <param name="Age">At the start; 0 if its rate is constant.</param>
/// <param name="Delay">Until a repair that its failure calls for can start.</param>
/// <param name="Repair">That repair's own time.</param>
internal sealed record Holder(int Level, Distribution Life, double Age, double Delay, Distribution Repair)
{
    public bool Ages => Life is not Exponential;

    /// <summary>Null if it never fails.</summary>
    public static Holder? Of(ComponentBehaviour part) => part.Life switch
    {
        null => null,
        var life when Ageing.ConstantRate(life) is { } rate =>
            new(part.Level, new Exponential(1 / (rate * (1 - part.Prediction))), Age: 0, part.Delay, part.Repair!),
        var life => new(part.Level, life, part.Age, part.Delay, part.Repair!),
    };

    /// <summary>The mean number of failures in its place by each of these rising times, if each is replaced at once.</summary>
    public RisingCurve Failures(double[] times) =>
        new(times, Array.ConvertAll(times, (Ages ? new RenewalRate(Life, Age, times[^1]) : Life).CumulativeHazard));
}
