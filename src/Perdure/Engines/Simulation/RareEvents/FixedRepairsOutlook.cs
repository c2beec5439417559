using Perdure.Engines.Simulation.Process.Repairs;
using Perdure.Numerics;

namespace Perdure.Engines.Simulation.RareEvents;

/// <summary>Sums over which of the repairs under way is the first to outlast the loss, and adds the chance that none does.</summary>
/// <remarks>
/// The guide gives each term, as the chance of a loss before that repair ends, with the earlier ones taken as over. Under a
/// compound hazard those still raise it while they last: each of the n failures to come falls in a share s of the window
/// that one covers, which multiplies the term by about (1 + (growth - 1) s)^n.
/// </remarks>
internal sealed class FixedRepairsOutlook(ClimbState state, RepairQueue queue) : Outlook
{
    // A cascade that is this likely to end in a loss needs no help.
    private const double LikelyEnough = 0.5;

    // A climb is taken to start afresh no more than e to this power times.
    private const double MostLogStarts = 5;

    // Soon means within this share of a repair.
    private const double SoonShare = 0.15;

    private readonly Buffer<(double Hours, int Symbols)> repairs = new();
    private ClimbShape shape = null!;
    private ClimbGuide guide = null!;

    // Of the guide. By the symbols missing: n, and then the rate at which a new failure starts afresh, with its value.
    private double[] failuresToCome = [];
    private double freshRate, freshValue, freshHours;

    public override void Observe(ClimbTarget target, ClimbGuide? guide)
    {
        if (!ReferenceEquals(guide, this.guide))
            TakeUp(target.Shape, guide!);
        Window = state.HoursToRepair;
        repairs.Clear();
        foreach (var slot in state.Slots)
            repairs.Add((queue.Items[slot].EndsAt - queue.Now, state.Parts.Symbols(queue.Items[slot].Component)));
        repairs.Span.Sort();
    }

    protected override double LogValue(double waited)
    {
        var missing = state.Missing;
        var value = freshValue * -Precise.ExpM1(-freshRate * Math.Max(repairs.Span[^1].Hours - waited, 0));
        if (shape.Growth > 1)
            value += OfFreshStartSoon(waited);
        for (var first = 0; first < repairs.Count && value < LikelyEnough; first++)
        {
            var hours = repairs[first].Hours - waited;
            var logGain = shape.Growth > 1 && hours > 0 ? LogGain(first, missing, waited, hours) : 0;
            value += Math.Exp(guide.LogValue(missing, hours) + logGain);
            missing -= repairs[first].Symbols;
        }

        return Math.Log(Math.Min(value, LikelyEnough));
    }

    // A failure that comes soon, and outlasts the loss, gains from all the repairs under way.
    private double OfFreshStartSoon(double waited)
    {
        var soon = Math.Min(SoonShare * freshHours, Math.Max(repairs.Span[^1].Hours - waited, 0));
        var logGain = LogGain(repairs.Count, missing: 1, waited + soon, freshHours);
        return guide.Rate(1) * soon * Math.Exp(guide.LogValue(1, freshHours)) * Precise.ExpM1(logGain);
    }

    // From the repairs before the first, to a window that opens so long after the latest event.
    private double LogGain(int first, int missing, double opens, double window)
    {
        var logGain = 0.0;
        for (var earlier = first - 1; earlier >= 0 && missing < failuresToCome.Length && failuresToCome[missing] > 0; earlier--)
        {
            var share = Math.Clamp((repairs[earlier].Hours - opens) / window, 0, 1);
            logGain += failuresToCome[missing] * Math.Log(1 + (shape.Growth - 1) * share);
            missing += repairs[earlier].Symbols;
        }

        return logGain;
    }

    private void TakeUp(ClimbShape newShape, ClimbGuide newGuide)
    {
        shape = newShape;
        guide = newGuide;
        LeastStride = guide.Nodes[1];
        freshHours = shape.Kinds.Min(kind => kind.DownHours);
        freshRate = guide.Rate(1);
        freshValue = guide.StartOdds.Sum() / guide.Rate(0) * Math.Exp(Math.Min(freshRate * freshHours, MostLogStarts));

        // A repair that covers the whole window is worth as much as one more symbol missing, if the cascade runs away.
        failuresToCome = [.. Enumerable.Range(0, shape.Top).Select(missing => Math.Min(
            (guide.LogValue(missing + 1, freshHours) - guide.LogValue(missing, freshHours)) / Math.Log(shape.Growth),
            shape.Top - missing - 1))];
    }
}
