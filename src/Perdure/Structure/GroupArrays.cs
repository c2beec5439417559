namespace Perdure.Structure;

/// <summary>Recognises a system of independent groups in which only drives fail, or the nodes of a two-level code.</summary>
internal static class GroupArrays
{
    /// <summary>The groups, or else the key that makes the system something else and how it does.</summary>
    public static (IReadOnlyList<GroupArray>? Arrays, string Key, string Reason) Of(SystemModel model)
    {
        if (Obstacle(model) is var (key, reason))
            return (null, key, reason);
        List<GroupArray> arrays = [.. model.Families.SelectMany(family => Arrays(model, family))];
        if (arrays is [{ Members: [], Degraded: [] } only])
            arrays[0] = only with { Batches = GroupBatches.Of(model) };
        return (arrays, "", "");
    }

    private static (string Key, string Reason)? Obstacle(SystemModel model)
    {
        var tree = model.Tree;
        if (model.Families.FirstOrDefault(family => family.Form != SetForm.Clustered) is { } spread)
            return (model.PlacementKey(spread), "the stripes are not in disjoint groups");
        if (model.Families.FirstOrDefault(family => family.SharesDrives) is { } shared)
            return (model.PlacementKey(shared) + ".symbols_per_domain", "a drive holds several symbols of a stripe");
        if (model.Families.FirstOrDefault(family => family.IsUnstriped) is { } unstriped)
            return (model.PlacementKey(unstriped) + ".striped", "what a loss takes depends on which drives have failed");
        for (var part = tree.Drives; part < tree.Count; part++)
        {
            var level = model.Hardware.Levels[tree.Level(part)];
            var isOneRow = level == Topology.NodeLevel
                && tree.End(part) - tree.First(part) == model.Scenario.Code?.Levels?.Inner.Width;
            if (model.BehaviourOf[part] >= 0 && model.Behaviour(part).Life is not null && !isOneRow)
                return (model.Hardware.KeyOf(part) + ".failure", $"{Words.A(level)} takes several drives at once");
        }

        if (model.PoolsShareDrives)
            return ("pools", "pools share drives");
        if (model.Start.Any(failed => failed.Component >= tree.Drives))
            return ("degraded", "a part that is down at the start takes several drives at once");
        if (model.Start.Any(failed => !failed.Progress.IsDown && HasSuccessor(model, failed.Component)))
            return ("degraded", "a drive has been replaced by another type before the start");
        if (model.Families.Any(family => HasUnlikeDrives(model, family)))
            return ("topology.tree", "one group has drives that differ in more than how they fail");
        return null;
    }

    private static bool HasSuccessor(SystemModel model, int drive) =>
        model.BehaviourOf[drive] >= 0 && model.Behaviour(drive).Successor is not null;

    private static bool HasUnlikeDrives(SystemModel model, StripeFamily family)
    {
        for (var set = 0; set < family.Count; set++)
        {
            var first = family[set][0];
            foreach (var drive in family[set])
            {
                if (model.BehaviourOf[drive] != model.BehaviourOf[first] && WithoutLives(drive) != WithoutLives(first))
                    return true;
            }
        }

        return false;

        ComponentBehaviour WithoutLives(int drive) => model.Behaviour(drive) with { Life = null, Successor = null, Age = 0 };
    }

    // Each degraded group by itself, and then the healthy ones with their like.
    private static List<GroupArray> Arrays(SystemModel model, StripeFamily family)
    {
        var down = model.Start.Where(failed => failed.Progress.IsDown).ToList();
        var downDrives = down.Select(failed => failed.Component).ToHashSet();
        var total = model.UserData;
        var arrays = new List<GroupArray>();
        var healthy = new Dictionary<(int Type, int Behaviour, string Members), (int Set, int Count)>();
        for (var set = 0; set < family.Count; set++)
        {
            var drives = family[set];
            if (down.Count > 0 && downDrives.Overlaps(drives.ToArray()))
            {
                arrays.Add(ArrayOf(model, family, set, count: 1, total) with { Degraded = ByPosition(down, drives.ToArray()) });
                continue;
            }

            var kind = (model.Hardware.TypeOf[drives[0]], model.BehaviourOf[drives[0]], string.Join(',', Members(model, drives)));
            var (first, count) = healthy.GetValueOrDefault(kind, (set, 0));
            healthy[kind] = (first, count + 1);
        }

        return [.. arrays, .. healthy.Values.Select(alike => ArrayOf(model, family, alike.Set, alike.Count, total))];
    }

    // They keep their order, which is that of a queue.
    private static FailedDrive[] ByPosition(List<GivenFailure> down, int[] drives) =>
    [
        .. down.Where(failed => drives.Contains(failed.Component))
            .Select(failed => failed.Progress with { Drive = Array.IndexOf(drives, failed.Component) }),
    ];

    // The number of each drive's behaviour; none if they all fail alike, and so do their replacements.
    private static int[] Members(SystemModel model, ReadOnlySpan<int> drives)
    {
        foreach (var drive in drives)
        {
            if (model.BehaviourOf[drive] != model.BehaviourOf[drives[0]] || HasSuccessor(model, drive))
                return Array.ConvertAll(drives.ToArray(), member => model.BehaviourOf[member]);
        }

        return [];
    }

    private static GroupArray ArrayOf(SystemModel model, StripeFamily family, int set, int count, double total)
    {
        var first = family[set][0];
        var share = family.Sizes[set] * family.DataPerSymbol / total;
        var wholePools = model.PoolsLostWith(family.Pool);
        return new(family.Code, count, model.Hardware.Drive(first), model.Behaviour(first).Repair, share, Degraded: [])
        {
            Members = [.. Members(model, family[set]).Select(number => model.Behaviours[number])],
            Delay = model.Behaviour(first).Delay,
            WholePools = wholePools.Length > 0 ? [.. wholePools.Select(pool => (pool.Number, pool.Data / total))] : null,
        };
    }
}
