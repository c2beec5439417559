using Perdure.Numerics;

namespace Perdure.Engines.Simulation.RareEvents;

/// <summary>All the losses of some like sets of stripes, which a <see cref="Climb"/> reaches with no witness drawn beforehand.</summary>
internal sealed class ClimbTarget : Target
{
    // Guides are made for drives' hazards so many steps to a doubling apart, up to so many steps from their mean.
    private const int StepsPerDoubling = 2, MostSteps = 24;

    private readonly int[] sets;
    private readonly Lazy<ClimbGuide>[] guides;

    /// <param name="shape">What the sets have in common.</param>
    /// <param name="sets">Which they are.</param>
    /// <param name="needsDegradedStart">Whether it has the climbs that start while something is down from the start, or the others.</param>
    public ClimbTarget(ClimbShape shape, int[] sets, bool needsDegradedStart)
    {
        this.sets = sets;
        Shape = shape;
        NeedsDegradedStart = needsDegradedStart;
        guides = [.. Enumerable.Range(-MostSteps, 2 * MostSteps + 1)
            .Select(step => new Lazy<ClimbGuide>(() => new(shape, Math.Pow(2, (double)step / StepsPerDoubling))))];
        Policy = shape.Style == ClimbStyle.Backlog ? new BacklogPolicy(shape) : null;
        LogPrior = Math.Log(sets.Length) + Math.Log(Math.Max(Policy?.RateOfLosses ?? GuideAt(1).StartOdds.Sum(), double.Epsilon));
        LogAmountPrior = LogPrior;
    }

    public ClimbShape Shape { get; }

    /// <summary>In place of the guides, under rebuilds by bandwidth.</summary>
    public BacklogPolicy? Policy { get; }

    /// <summary>For drives whose hazard is so many times their mean one.</summary>
    public ClimbGuide GuideAt(double hazardScale) =>
        guides[MostSteps + (int)Math.Clamp(Math.Round(StepsPerDoubling * Math.Log2(hazardScale)), -MostSteps, MostSteps)].Value;

    public override double Draw(RandomStream random, WitnessScratch scratch, Witness witness)
    {
        witness.Set = sets[random.Below(sets.Length)];
        witness.IsFrontier = false;
        witness.Members.Clear();
        var setsOnOffer = sets.Length;
        return setsOnOffer;
    }
}
