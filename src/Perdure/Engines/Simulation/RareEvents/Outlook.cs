namespace Perdure.Engines.Simulation.RareEvents;

/// <summary>How the rough chance that a climb ends in a loss falls while nothing happens. It touches variance only.</summary>
/// <remarks>It may know when repairs will end, but nothing of when components will fail.</remarks>
internal abstract class Outlook
{
    // The rate of added failures is held for this share of the time that is left to a repair.
    private const double StrideShare = 0.25;

    /// <summary>Hours from the latest event until the state changes by itself.</summary>
    protected double Window { get; set; }

    /// <summary>The strides towards that are no shorter than this.</summary>
    protected double LeastStride { get; set; }

    /// <summary>Takes up the state just after an event. The guide is null for a backlog.</summary>
    public abstract void Observe(ClimbTarget target, ClimbGuide? guide);

    /// <summary>So long after that event: the rate at which the log of the chance falls, and the hours for which that holds.</summary>
    public (double Rate, double Hours) Fall(double waited)
    {
        var left = Window - waited;
        var stride = Math.Min(Math.Max(StrideShare * left, LeastStride), left);
        if (!(waited + stride > waited) || double.IsInfinity(stride))
            return (0, double.PositiveInfinity);
        var rate = (LogValue(waited) - LogValue(waited + stride)) / stride;
        return (rate > 0 && double.IsFinite(rate) ? rate : 0, stride);
    }

    protected abstract double LogValue(double waited);
}
