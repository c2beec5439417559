namespace Perdure.Engines.Simulation.RareEvents;

/// <summary>Reads the guide at the symbols missing and the time to the next repair's end.</summary>
internal sealed class NextRepairOutlook(ClimbState state) : Outlook
{
    private ClimbGuide guide = null!;

    public override void Observe(ClimbTarget target, ClimbGuide? guide)
    {
        this.guide = guide!;
        Window = state.HoursToRepair;
        LeastStride = this.guide.Nodes[1];
    }

    protected override double LogValue(double waited) => guide.LogValue(state.Missing, Window - waited);
}
