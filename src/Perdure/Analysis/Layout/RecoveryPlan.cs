namespace Perdure.Analysis.Layout;

/// <summary>Restores some strips of a stripe from others, which are alive or were restored by an earlier step.</summary>
internal sealed record RecoveryStep(CodeLevel Level, IReadOnlyList<int> Restored, IReadOnlyList<int> Sources);

/// <summary>A restored strip that takes the place of an inner check.</summary>
internal readonly record struct RestripeMove(int From, int To);

/// <summary>How one stripe comes back after some drives have failed, as far as it can.</summary>
/// <param name="Stripe">The stripe.</param>
/// <param name="Unavailable">The failed drives, and those given up with their node.</param>
/// <param name="Steps">In order.</param>
/// <param name="Lost">The strips that no step can restore.</param>
internal sealed record RecoveryPlan(
    Stripe Stripe,
    IReadOnlySet<int> Unavailable,
    IReadOnlyList<RecoveryStep> Steps,
    IReadOnlyList<int> Lost)
{
    public bool IsLost => Lost.Count > 0;

    /// <summary>The surviving strips that the steps read.</summary>
    public int Reads => Steps.SelectMany(step => step.Sources).Distinct().Count(drive => !Unavailable.Contains(drive));

    /// <summary>Uses the inner code wherever it can, since it reads fewer strips and none from another node.</summary>
    public static RecoveryPlan For(Stripe stripe, IEnumerable<int> failedDrives)
    {
        var unavailable = stripe.Layout.Unavailable(failedDrives);
        var missing = new SortedSet<int>(unavailable);
        var steps = new List<RecoveryStep>();
        var inHand = new HashSet<int>();
        int? Cost(int drive) => missing.Contains(drive) ? null : inHand.Contains(drive) ? 0 : 1;

        // The outer code goes one group at a time, and to inner checks last: the inner code can work those out.
        var outerGroups = unavailable
            .Order()
            .GroupBy(drive => stripe.Layout.Code.Levels is null ? 0 : drive % stripe.Layout.DrivesPerNode)
            .OrderBy(group => stripe.On(group.First()).Kind == StripKind.InnerCheck)
            .ToArray();
        var innerGroups = unavailable.Order().GroupBy(drive => stripe.InnerGroup(drive).Drives[0]).ToArray();
        bool TryRestore(CodeLevel level, IEnumerable<int> group)
        {
            int[] restored = [.. group.Where(missing.Contains)];
            if (restored is not [var first, ..])
                return false;
            var sources = level == CodeLevel.Inner ? stripe.InnerSources(first, Cost) : stripe.OuterSources(first, Cost);
            if (sources is null)
                return false;
            steps.Add(new(level, restored, sources));
            missing.ExceptWith(restored);
            inHand.UnionWith([.. restored, .. sources]);
            return true;
        }

        do
        {
            foreach (var group in innerGroups)
                TryRestore(CodeLevel.Inner, group);
        }
        while (outerGroups.Any(group => TryRestore(CodeLevel.Outer, group)));

        return new(stripe, unavailable, steps, [.. missing]);
    }

    /// <summary>Where restriping puts the restored strips: over their group's last surviving checks, while it has any.</summary>
    public IEnumerable<RestripeMove> Restripe() => Stripe.Layout.Code.LocalGroups > 0
        ? []
        : Steps
            .Where(step => step.Level == CodeLevel.Inner)
            .SelectMany(step => step.Restored
                .Where(drive => Stripe.On(drive).Kind != StripKind.InnerCheck)
                .Zip(
                    Stripe.InnerGroup(step.Restored[0]).Checks.Reverse().Where(drive => !Unavailable.Contains(drive)),
                    (from, to) => new RestripeMove(from, to)));
}
