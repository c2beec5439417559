using Perdure.Numerics;

namespace Perdure.Engines.Simulation.Lazy;

/// <summary>The life table of one kind of stripe. Each bin ends at one of the times.</summary>
internal sealed class CycleSums(double[] times)
{
    // The hazard of a bin that no path outlasts.
    private const double Certain = 50;

    private double cycleLosses, cycleErrors, cycleHours;

    /// <summary>The weighted losses in each bin.</summary>
    public double[] Losses { get; } = new double[times.Length];

    /// <summary>The ordinary paths that were lost in each bin, and lastly those that outlasted them all.</summary>
    public double[] Ended { get; } = new double[times.Length + 1];

    /// <summary>Where there are sector errors: the weighted losses of all the bins that are to failures alone.</summary>
    public double Outright { get; set; }

    /// <summary>And those that are to the errors.</summary>
    public double ToErrors { get; set; }

    public double ShareOfErrors => ToErrors > 0 ? ToErrors / (ToErrors + Outright) : 0;

    /// <summary>Losses an hour in the long run.</summary>
    public double LastRate => cycleLosses / cycleHours;

    public double LastShareOfErrors => cycleErrors > 0 ? cycleErrors / cycleLosses : 0;

    /// <summary>Adds a cycle that stands for the long run, with its weighted losses of all kinds and to errors.</summary>
    public void AddCycle(double losses, double toErrors, double hours)
    {
        cycleLosses += losses;
        cycleErrors += toErrors;
        cycleHours += hours;
    }

    public int BinOf(double hours) => Array.BinarySearch(times, hours) is var found && found < 0 ? ~found : found;

    public void Add(CycleSums other)
    {
        for (var bin = 0; bin < Losses.Length; bin++)
            Losses[bin] += other.Losses[bin];
        for (var bin = 0; bin < Ended.Length; bin++)
            Ended[bin] += other.Ended[bin];
        Outright += other.Outright;
        ToErrors += other.ToErrors;
        AddCycle(other.cycleLosses, other.cycleErrors, other.cycleHours);
    }

    /// <summary>The cumulative hazard by any time: linear within a bin, and at the long-run rate after the last.</summary>
    public Func<double, double> Hazard()
    {
        double[] edges = [0, .. times];
        var cumulative = new double[edges.Length];
        var alive = Ended.Sum();
        for (var bin = 0; bin < times.Length; bin++)
        {
            var isCertain = Losses[bin] >= alive;
            cumulative[bin + 1] = cumulative[bin] + (isCertain ? Certain : -Precise.Log1P(-Losses[bin] / alive));
            alive -= Ended[bin];
        }

        return hours =>
        {
            var bin = BinOf(hours);
            if (bin == times.Length)
                return cumulative[^1] + (hours - times[^1]) * LastRate;
            var share = (hours - edges[bin]) / (edges[bin + 1] - edges[bin]);
            return cumulative[bin] + share * (cumulative[bin + 1] - cumulative[bin]);
        };
    }
}
