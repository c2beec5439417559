using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Analysis.Performance;

/// <summary>Samples moments in the long run of a repaired system that has lost no data.</summary>
/// <remarks>
/// With repairs on their own clocks, each component is down independently, for the share MTTR / (MTTF + MTTR) of the time
/// whatever the two distributions. Only moments with something down are drawn; the rest is known.
/// </remarks>
internal sealed class SteadyState
{
    private readonly SystemModel model;
    private readonly Traffic traffic;
    private readonly RandomStream random;

    // Members are struck by a Poisson number of hits, with this mean for the cohort.
    private readonly (int[] Members, double Hits)[] cohorts;

    /// <param name="model">Every component that fails is repaired.</param>
    /// <param name="traffic">Of the model.</param>
    /// <param name="rebuildHours">For one drive, where it is rebuilt by shared bandwidth.</param>
    /// <param name="random">For the samples.</param>
    public SteadyState(SystemModel model, Traffic traffic, double rebuildHours, RandomStream random)
    {
        this.model = model;
        this.traffic = traffic;
        this.random = random;
        var all = Cohort.Of(model);
        var hours = Array.ConvertAll(all, cohort => DownHours(cohort.Members[0]));
        cohorts = [.. all.Select((cohort, i) =>
            (cohort.Members, cohort.Members.Length * Precise.Log1P(hours[i] * cohort.Behaviour.LongRunRate)))];
        MeanDown = cohorts.Sum(cohort => cohort.Hits);
        LongestRepairHours = hours.DefaultIfEmpty().Max();

        double DownHours(int component)
        {
            // Without inner parity, a drive takes its node down with it.
            if (component < model.Tree.Drives && model.Scenario.Code?.Levels is { IsChained: false, Inner.Parity: 0 })
                component = model.Tree.Parent[component];
            var behaviour = model.Behaviour(component);
            if (behaviour.Repair is { } repair)
                return repair.Mean + behaviour.Delay;

            // A rebuild waits for new hardware if the other parts of its level have no room for a whole stripe.
            var others = model.Hardware.CountAt(behaviour.Level) - 1L;
            var waits = model.Families.Any(family => others * family.Caps[behaviour.Level] < family.Code.Width);
            return rebuildHours * (model.Tree.End(component) - model.Tree.First(component)) + (waits ? behaviour.Replacement : 0);
        }
    }

    /// <summary>About how many components are down at a time.</summary>
    public double MeanDown { get; }

    public double LongestRepairHours { get; }

    /// <summary>The share of the time for which something is down.</summary>
    public double DegradedShare => -Precise.ExpM1(-MeanDown);

    /// <summary>An estimate of the chance that no data is lost at a moment, and of that chance times the maximum IOPS.</summary>
    public (double Time, double Work)? Sample()
    {
        HashSet<int> failed = [];
        for (var at = -Precise.Log1P(-random.Uniform() * DegradedShare); at < MeanDown; at += random.Exponential())
        {
            var members = MembersAt(random.Uniform() * MeanDown);
            var component = members[random.Below(members.Length)];
            failed.UnionWith(model.Tree.DrivesIn(component));
        }

        var healthy = Math.Exp(-MeanDown);
        var load = traffic.Under(failed);
        return (
            healthy + (load is null ? 0 : DegradedShare),
            healthy * traffic.Healthy.MaxIops + DegradedShare * (load?.MaxIops ?? 0));
    }

    // With the cohorts' hits laid end to end.
    private int[] MembersAt(double mark)
    {
        foreach (var (members, hits) in cohorts)
        {
            mark -= hits;
            if (mark <= 0)
                return members;
        }

        return cohorts[^1].Members;
    }
}
