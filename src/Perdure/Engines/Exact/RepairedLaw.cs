namespace Perdure.Engines.Exact;

/// <summary>A group with constant rates of failure and repair, which is a Markov chain.</summary>
/// <param name="chain">Its losses by <paramref name="otherCause"/> are tagged.</param>
/// <param name="course">Its course in time.</param>
/// <param name="otherCause">See <see cref="GroupLaw.OtherCause"/>.</param>
/// <param name="marked">
/// Builds the chain that <see cref="LostShare"/> describes, or gives null if that has too many states.
/// Null if every loss takes the whole group.
/// </param>
internal sealed class RepairedLaw(Chain chain, Course course, string? otherCause, Func<Chain?>? marked) : GroupLaw
{
    public override bool CanLose => chain.Losses.Count > 0;

    public override string? OtherCause => otherCause;

    /// <summary>The same group, with the losses to a raised hazard tagged; null if none is raised.</summary>
    public GroupLaw? Raised { get; init; }

    public override IEnumerable<GroupLaw> ByCause => Raised is null ? base.ByCause : base.ByCause.Append(Raised);

    public Course Course => course;

    public Func<Chain?>? Marked => marked;

    public override Risk At(double hours)
    {
        var point = Course.At(hours);
        return Course.GaveUp
            ? throw ExactEngine.Refusal("drive.repair", "The rates of this scenario lie too far apart for the exact engine.")
            : Risk.From(point.Alive, point.Lost, point.Density);
    }

    public override double OtherHazard(double hours) => Course.TaggedHazard(hours);

    public override double OtherLost(double hours) => Course.At(hours).Tagged;
}
