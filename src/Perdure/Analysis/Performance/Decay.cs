using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Analysis.Performance;

/// <summary>
/// Samples the lives of a system in which nothing is repaired, as Thomasian and Tang's simulator does, for any
/// lifetimes.
/// </summary>
internal sealed class Decay(SystemModel model, Traffic traffic, RandomStream random)
{
    // The maximum IOPS is looked up at one random moment in each of so many equal parts of a life.
    private const int Looks = 4;

    private readonly Cohort[] cohorts = Cohort.Of(model);
    private readonly HashSet<int> isFailed = [];
    private readonly List<int> failed = [];

    // The start, and then each failure, with the number of drives that are down after it.
    private readonly List<(double Hours, int Down, bool IsUncovered)> events = [];

    /// <summary>The hours until the first loss, and the integral of the maximum IOPS over them. Null if no loss comes.</summary>
    public (double Time, double Work)? Sample()
    {
        isFailed.Clear();
        failed.Clear();
        events.Clear();
        foreach (var drive in model.DrivesDown)
            Fail(drive);
        events.Add((0, failed.Count, false));
        foreach (var cohort in cohorts)
            cohort.Renew(random);

        // Failures only add up, so the first fatal one can be found by doubling and halving.
        int safe = 0, fatal = 0;
        while (!IsLost(fatal))
        {
            safe = fatal;
            for (var wanted = 2 * safe + 1; fatal < wanted && !events[^1].IsUncovered && Advance();)
                fatal++;
            if (fatal == safe)
                return null;
        }

        while (fatal - safe > 1)
        {
            var middle = (safe + fatal) / 2;
            if (IsLost(middle))
                fatal = middle;
            else
                safe = middle;
        }

        var hours = events[fatal].Hours;
        var sum = 0.0;
        for (int look = 0, current = 0; look < Looks; look++)
        {
            for (var moment = hours * (look + random.Uniform()) / Looks; current < safe && events[current + 1].Hours <= moment;)
                current++;
            sum += traffic.Under(failed.Take(events[current].Down))!.MaxIops;
        }

        return (hours, hours * sum / Looks);
    }

    private bool IsLost(int after) => events[after].IsUncovered || traffic.Loses(failed.Take(events[after].Down));

    private bool Advance()
    {
        if (cohorts.MinBy(cohort => cohort.NextHours) is not { NextHours: < double.PositiveInfinity and var hours } next)
            return false;
        var before = failed.Count;
        Fail(next.Take(random));
        events.Add((hours, failed.Count, failed.Count > before && random.Uniform() > next.Behaviour.Coverage));
        return true;
    }

    private void Fail(int component)
    {
        for (var drive = model.Tree.First(component); drive < model.Tree.End(component); drive++)
        {
            if (isFailed.Add(drive))
                failed.Add(drive);
        }
    }
}
