namespace Perdure.Structure;

/// <summary>The pairs of groups that parity sparing can merge: 0 with 1, 2 with 3, and an odd last with the one before.</summary>
internal static class GroupPairs
{
    public static int PairOf(int group) => group / 2;

    public static int NeighbourOf(int group, int groups) => (group ^ 1) < groups ? group ^ 1 : group - 1;

    /// <summary>Whether merged groups can be followed. Spread stripes have no groups to pair.</summary>
    public static bool CanFollow(IReadOnlyList<StripeFamily> families) =>
        families is [{ Form: SetForm.Clustered, Count: > 1, Code.Width: <= Limits.CodeWidth / 2 }];

    /// <summary>Each pair as one group with the parities of one; null unless merges last for some time.</summary>
    public static StripeFamily? Of(Unit unit)
    {
        if (!AreMerged(unit.Scenario, unit.Families))
            return null;
        var family = unit.Families[0];
        return Merged(family, [.. Enumerable.Range(0, (family.Count + 1) / 2).Select(pair => 2 * pair)], absent: []);
    }

    /// <summary>
    /// The system as its stripes lie at the start, where a drive that is wholly rebuilt has merged its group with the neighbour.
    /// Such a drive's place is empty, so it is in no set and counts as down.
    /// </summary>
    public static SystemModel AsMergedAtStart(SystemModel model)
    {
        if (!AreMerged(model.Scenario, model.Families) || model.Scenario.Spares!.PerGroup)
            return model;
        var family = model.Families[0];
        var merges = MergesAtStart(model, family);
        if (merges.Count == 0)
            return model;
        int[] groups = [.. merges.Select(merge => merge.Group)];
        var absent = merges.Select(merge => merge.Drive).ToHashSet();
        int[] others = [.. Enumerable.Range(0, family.Count)
            .Except(groups)
            .Except(groups.Select(group => NeighbourOf(group, family.Count)))];
        var unmerged = WithGroups(
            family,
            family.Code,
            [.. others.SelectMany(group => family[group].ToArray())],
            [.. others.Select(group => family.Sizes[group])]);
        var merged = Merged(family, groups, absent);
        return model with
        {
            Families = others.Length > 0 ? [unmerged, merged] : [merged],
            Start = [.. model.Start.Select(failure =>
                absent.Contains(failure.Component) ? failure with { Progress = new() } : failure)],
        };
    }

    private static bool AreMerged(LoweredScenario scenario, IReadOnlyList<StripeFamily> families) =>
        scenario.Spares is { Scheme: SparingScheme.Parity, Count: > 0, CanRunOut: true } && CanFollow(families);

    // As the simulator has it: a group is in one merge at most, and none is completed that would lose data.
    private static List<(int Group, int Drive)> MergesAtStart(SystemModel model, StripeFamily family)
    {
        var merges = new List<(int Group, int Drive)>();
        var joined = new HashSet<int>();
        foreach (var (drive, _) in model.Start.Where(failure => failure.Progress is { IsDown: false, Fitted: false }))
        {
            var place = Array.IndexOf(family.Drives, drive);
            var group = place / family.Code.Width;
            var neighbour = NeighbourOf(group, family.Count);
            if (place < 0 || merges.Count == model.Scenario.Spares!.Count || joined.Contains(group) || joined.Contains(neighbour))
                continue;
            joined.UnionWith([group, neighbour]);
            merges.Add((group, drive));
        }

        var isDown = model.DownAtStart();
        return merges.FindAll(merge => DrivesOfPair(family, merge.Group).Count(drive => isDown[drive]) <= family.Code.Parity);
    }

    private static int[] DrivesOfPair(StripeFamily family, int group) =>
        [.. family[group], .. family[NeighbourOf(group, family.Count)]];

    // Each of these groups with its neighbour. Either none of the pairs has an absent drive, or each has one.
    private static StripeFamily Merged(StripeFamily family, int[] groups, HashSet<int> absent)
    {
        int[] drives = [.. groups.SelectMany(group => DrivesOfPair(family, group)).Where(drive => !absent.Contains(drive))];
        var code = Code.Erasure(drives.Length / groups.Length - family.Code.Parity, family.Code.Parity);

        // The freed parities count as data in this code, so the size is what keeps the user data the same.
        var sizes = groups.Select(group =>
            (family.Sizes[group] + family.Sizes[NeighbourOf(group, family.Count)]) * family.Code.Data / code.Data);
        return WithGroups(family, code, drives, [.. sizes]);
    }

    private static StripeFamily WithGroups(StripeFamily family, Code code, int[] drives, double[] sizes) => family with
    {
        Code = code,
        Starts = [.. Enumerable.Range(0, sizes.Length + 1).Select(group => group * code.Width)],
        Drives = drives,
        Sizes = sizes,
    };
}
