using Perdure.Numerics;

namespace Perdure.Pipeline.Copies;

/// <summary>Losses of one origin, which come independently of all others.</summary>
/// <param name="Mean">Their mean number by each time.</param>
/// <param name="Sizes">What one takes. The shares that are missing from 1 take nothing that counts.</param>
internal abstract record LossSource(RisingCurve Mean, IReadOnlyList<(double Share, LostPart Part)> Sizes)
{
    /// <summary>Adds the times of one mission's losses, in any order.</summary>
    /// <param name="times">Takes them.</param>
    /// <param name="given">The time of a loss that is known to come, drawn from <see cref="Mean"/>. It is not added.</param>
    /// <param name="random">To draw from.</param>
    /// <returns>The weight that makes the others follow their law given that one.</returns>
    public abstract double Draw(List<double> times, double? given, RandomStream random);
}

/// <summary>A Poisson stream, in which one loss says nothing of the others.</summary>
internal sealed record RandomLosses(RisingCurve Mean, LostPart Part) : LossSource(Mean, [(1, Part)])
{
    public override double Draw(List<double> times, double? given, RandomStream random)
    {
        for (var count = random.Exponential(); count < Mean.End; count += random.Exponential())
            times.Add(Mean.TimeOf(count));
        return 1;
    }
}

/// <summary>A loss that is there from the start with some chance, and stays.</summary>
internal sealed record StandingLoss(double Chance, LostPart Part) : LossSource(new([0, Instant], [0, Chance]), [(1, Part)])
{
    private const double Instant = 1e-30;

    public override double Draw(List<double> times, double? given, RandomStream random)
    {
        if (given is null && random.Uniform() < Chance)
            times.Add(Instant);
        return 1;
    }
}
