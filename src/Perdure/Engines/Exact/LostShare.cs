namespace Perdure.Engines.Exact;

/// <summary>
/// How much of a group a loss takes: the stripes that no repair under way has passed, or all of them without repair, after
/// an uncovered fault, where the pool is lost whole, or when the fatal failure restarts the repairs.
/// </summary>
/// <remarks>
/// A repair at rate μ that has run for a time a has an exponential time left, so it is short of progress 1 - y with
/// probability exp(-μay / (1 - y)). That is also the chance that a clock of rate μy / (1 - y), started with the repair, has not yet
/// marked it. So a loss takes more than y exactly when no repair that matters is marked, and those losses of the marked
/// chain are tagged. The mean share is the integral of their probability over y.
/// </remarks>
internal sealed class LostShare(Groups groups)
{
    // About three seconds of stepping.
    private const double MaxWork = 1.5e9;

    // The whole integral costs at least this many times as much as the chain without marks.
    private const double LeastCost = 50;

    private readonly Lazy<Chain?> marked = new(() => (groups.Law as RepairedLaw)?.Marked?.Invoke());
    private readonly Dictionary<double, Course> courses = [];

    /// <summary>For one group's first loss, if it comes within this time. Null if that is too much work.</summary>
    public Tail? Within(double hours) => groups is { WholePools: null, Law: RepairedLaw { Marked: not null } law }
        ? Fit(law, course => course.At(hours).Tagged, law.Course.At(hours).Lost)
        : WithoutMarks(groups.Law.At(hours).Lost);

    /// <summary>For the system's first loss, if it is in one of these groups. Null if that is too much work.</summary>
    public Tail? AtFirstLoss(FirstLoss first, bool isOnlyGroup)
    {
        var all = isOnlyGroup ? 1 : groups.Count * first.Share(hours => groups.Law.At(hours).Hazard);
        if (groups is not { WholePools: null, Law: RepairedLaw { Marked: not null } law })
            return WithoutMarks(all);
        if (isOnlyGroup)
            return Fit(law, course => course.At(double.PositiveInfinity).Tagged, all);

        // Tagged losses are some of all losses, so a time that hardly matters to those does not matter to these.
        var nodes = Array.FindAll(first.Nodes, node => groups.Count * node.Weight * law.At(node.Hours).Hazard > 1e-13 * all);
        return Fit(law, course => groups.Count * nodes.Sum(node => node.Weight * course.TaggedHazard(node.Hours)), all);
    }

    // Groups that share a batch have no chain of their own to mark.
    private Tail? WithoutMarks(double all) => groups.Law is SharedBatchLaw ? null : new(all, []);

    private Tail? Fit(RepairedLaw law, Func<Course, double> tagged, double all)
    {
        if (all == 0)
            return new(0, []);
        if (marked.Value is not { } chain || LeastCost * law.Course.WorkOfMarked(chain) > MaxWork)
            return null;
        var noneBeyond = 1.0;
        var isTooLong = false;
        var panels = Gauss.Fit(Exceeds, 0, 1, 1e-6 * all);
        return isTooLong ? null : new(law.OtherCause == Cause.UncoveredFault ? tagged(law.Course) : 0, panels);

        double Exceeds(double share)
        {
            // The probability only falls, and the fast marks of large shares are the costly ones.
            if (share > noneBeyond || isTooLong)
                return 0;
            if (!courses.TryGetValue(share, out var course))
            {
                var workLeft = (long)MaxWork - courses.Values.Sum(other => other.Work);
                course = law.Course.OfMarked(chain, share / (1 - share), workLeft);
                courses[share] = course;
            }

            var probability = tagged(course);
            isTooLong = course.GaveUp;
            if (probability < 1e-12 * all)
                noneBeyond = share;
            return probability;
        }
    }

    /// <summary>
    /// The probability of a loss of the whole group, and by share that of any other loss of more than that share.
    /// </summary>
    internal sealed record Tail(double Whole, List<Gauss.Panel> Panels)
    {
        public double Mean => Whole + Panels.Sum(panel => panel.Integral);

        public double Exceeds(double share) =>
            share >= 1 ? 0 : Whole + (Panels.Find(panel => share <= panel.To)?.Interpolate(share) ?? 0);
    }
}
