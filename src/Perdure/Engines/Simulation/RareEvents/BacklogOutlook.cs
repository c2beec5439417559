using Perdure.Engines.Simulation.Process.Exposure;

namespace Perdure.Engines.Simulation.RareEvents;

/// <summary>Reads a <see cref="BacklogPolicy"/> at the hours of rebuilding that a declustered set is owed.</summary>
internal sealed class BacklogOutlook(ClimbState state, Rebuilds rebuilds) : Outlook
{
    private const double LeastStrideShare = 1e-3;

    // A bias: a climb is not followed past a beaten code if a failure at the top is less likely than this, which is about
    // the share of the risk that is left out.
    private const double FleetingChance = 1e-4;

    // So many stripes make a loss all but sure.
    private const double ManyStripes = 10;

    // In a tighter set, failures also use up the room and the helpers, which the policy does not foresee.
    private const double MostShareHit = 0.25;

    private ClimbShape shape = null!;
    private double[] hoursOwed = [];
    private int top;
    private BacklogPolicy.Move move;

    /// <summary>Whether the most exposed stripes were to be rebuilt so soon that a failure before that was most unlikely.</summary>
    public bool IsFleeting => shape.Rate(shape.Kinds[0], top, hazardScale: 1) * Window < FleetingChance;

    /// <summary>Whether each level is small beside the one below, and a climb all but ends when it first beats the code, as the policy assumes.</summary>
    public static bool Suits(ClimbShape shape)
    {
        var shareAtTop = Enumerable.Range(1, shape.Stripes.Distance - 2).Aggregate(1.0, (share, missing) => share * shape.ShareHit(missing));
        return shape.ShareHit(missing: 0) <= MostShareHit
            && (shape.StripesMet > ManyStripes * shape.Stripes.Distance || shape.Load(0) * shareAtTop < FleetingChance);
    }

    public override void Observe(ClimbTarget target, ClimbGuide? guide)
    {
        shape = target.Shape;
        if (hoursOwed.Length != shape.Stripes.Distance)
            hoursOwed = new double[shape.Stripes.Distance];
        rebuilds.HoursOwed(state.Parts.Set, hoursOwed);
        top = Array.FindLastIndex(hoursOwed, hours => hours > 0);
        Window = top > 0 ? hoursOwed[top] : 0;
        LeastStride = LeastStrideShare * Window;
        if (top > 0)
            move = target.Policy!.At(hoursOwed, top);
    }

    protected override double LogValue(double waited) => Math.Log(move.ChanceOfNoneYet(shareLeft: Math.Max(1 - waited / Window, 0)));
}
