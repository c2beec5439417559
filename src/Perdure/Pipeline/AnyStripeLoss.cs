using Perdure.Distributions;
using Perdure.Engines.Simulation.Estimation;
using Perdure.Engines.Simulation.Lazy;
using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Pipeline;

/// <summary>
/// The chance that any of some lazily repaired stripes is lost, given that of one.
/// See docs/protection.md#lazy-repair.
/// </summary>
/// <param name="Chance">An estimate, or an upper bound whose interval reaches down to a lower one.</param>
/// <param name="IsBounded">Whether it is such a bound.</param>
/// <param name="Together">How much less the hazard is than if each stripe were lost by itself, as a share.</param>
internal sealed record AnyStripeLoss(Estimate Chance, bool IsBounded, double Together)
{
    // A lower end that lies further below the estimate's own makes it a bound.
    private const double Near = 0.95;

    public bool IsSampled { get; private init; }

    /// <summary>Estimated where the stripes lie at random, unless the engine may not sample or the time runs out.</summary>
    public static AnyStripeLoss Of(
        SystemModel model,
        StripeLayout layout,
        Estimate ofOne,
        EvaluationOptions options,
        JobRunner runner)
    {
        if (ofOne.High == 0 || layout.Count == 1)
            return new(ofOne, IsBounded: false, Together: 0);
        if (ofOne.Value == 0)
            return new(ofOne with { High = Math.Min(ofOne.High * layout.Count, 1) }, IsBounded: true, Together: 1);
        var hours = model.Scenario.MissionHours;
        if (layout.IsRandom
            && options.Engine is Engine.Auto or Engine.Simulation
            && new ManyStripes(layout.Stripe, layout.Count, layout.Parts, layout.Domains, hours)
                .AnyLoss(ofOne, options.Precision, runner, options.Seed) is { } chance)
        {
            var together = 1 - Precise.HazardOf(chance.Value) / (layout.Count * Precise.HazardOf(ofOne.Value));
            return new(chance, IsBounded: false, Math.Max(together, 0)) { IsSampled = true };
        }

        var overlaps = layout.Stripe.IsPlain ? Overlaps(layout, hours) : 1;
        var most = ofOne.Map(one => Math.Min(Math.Max(Math.Min(layout.Count * one, overlaps), one), 1));
        return new(most with { Low = ofOne.Low }, IsBounded: true, Together: 1);
    }

    /// <summary>Of several layouts, each so many times.</summary>
    /// <remarks>
    /// Failures that lose one make it likelier that another is lost, so taking them as independent is cautious where they
    /// share parts. Two are lost together no more than the stripes of either are (Cauchy and Schwarz), which gives the lower end.
    /// </remarks>
    public static AnyStripeLoss OfAll(IReadOnlyList<(AnyStripeLoss Loss, int Times)> layouts, bool shareParts)
    {
        if (layouts is [(var only, 1)])
            return only;
        double Any(Func<Estimate, double> end) =>
            -Precise.ExpM1(-layouts.Sum(each => each.Times * Precise.HazardOf(end(each.Loss.Chance))));
        var apart = new Estimate(Any(chance => chance.Value), Any(chance => chance.Low), Any(chance => chance.High));
        var together = layouts.Max(each => each.Loss.Together);
        var others = shareParts ? layouts.Sum(each => each.Times) - 1 : 0;
        var low = Math.Max(apart.Low * (1 - others * together), layouts.Max(each => each.Loss.Chance.Low));
        return new(apart with { Low = low }, layouts.Any(each => each.Loss.IsBounded) || low < Near * apart.Low, together);
    }

    // A loss needs the failure that starts a repair, and threshold − k + 1 more before the longest repair ends. Failures
    // among these drives are Poisson, so this many in the mission are expected to be followed by so many so soon.
    private static double Overlaps(StripeLayout layout, double mission)
    {
        var parts = layout.Parts;
        var rate = parts.Sum(each => each.Count / each.Part.Life.Mean);
        var window = Math.Min(parts[0].Part.Delay + parts[0].Part.Repair.Longest, mission);
        var hazard = new Gamma(layout.Stripe.Fatal, layout.Stripe.Fatal / rate).CumulativeHazard(window);
        return rate * mission * -Precise.ExpM1(-hazard);
    }
}
