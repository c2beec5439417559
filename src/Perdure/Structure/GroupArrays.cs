namespace Perdure.Structure;

/// <summary>Recognises a system of independent groups in which only drives fail, or the nodes of a two-level code.</summary>
internal static class GroupArrays
{
    /// <summary>The groups, or else the key that makes the system something else and how it does.</summary>
    public static (IReadOnlyList<GroupArray>? Arrays, string Key, string Reason) Of(SystemModel model)
    {
        var (scenario, hardware, tree) = (model.Scenario, model.Hardware, model.Tree);
        if (model.Families.FirstOrDefault(family => family.Form != SetForm.Clustered) is { } spread)
            return (null, model.PlacementKey(spread), "the stripes are not in disjoint groups");
        if (model.Families.FirstOrDefault(family => family.SharesDrives) is { } shared)
            return (null, model.PlacementKey(shared) + ".symbols_per_domain", "a drive holds several symbols of a stripe");
        if (model.Families.FirstOrDefault(family => family.IsUnstriped) is { } unstriped)
            return (null, model.PlacementKey(unstriped) + ".striped", "what a loss takes depends on which drives have failed");
        for (var part = tree.Drives; part < tree.Count; part++)
        {
            var level = hardware.Levels[tree.Level(part)];
            var isOneRow = level == Topology.NodeLevel && tree.End(part) - tree.First(part) == scenario.Code?.Levels?.Inner.Width;
            if (model.BehaviourOf[part] >= 0 && model.Behaviours[model.BehaviourOf[part]].Life is not null && !isOneRow)
                return (null, hardware.KeyOf(part) + ".failure", $"{Words.A(level)} takes several drives at once");
        }

        if (model.PoolsShareDrives)
            return (null, "pools", "pools share drives");

        if (model.Start.Any(failed => failed.Component >= tree.Drives))
            return (null, "degraded", "a part that is down at the start takes several drives at once");
        if (model.Start.Any(failed => !failed.Progress.IsDown && HasSuccessor(failed.Component)))
            return (null, "degraded", "a drive has been replaced by another type before the start");

        var degraded = model.Start.Where(failed => failed.Progress.IsDown).Index().ToDictionary(entry => entry.Item.Component);
        var (arrays, total) = (new List<GroupArray>(), model.UserData);
        foreach (var family in model.Families)
        {
            var counts = new Dictionary<(int Type, int Behaviour, string? Members), (int Count, GroupArray Array)>();
            for (var set = 0; set < family.Count; set++)
            {
                var first = family[set][0];
                var isMixed = false;
                SortedList<int, FailedDrive>? down = null;
                for (var position = 0; position < family[set].Length; position++)
                {
                    var drive = family[set][position];
                    var isLikeFirst = model.BehaviourOf[drive] == model.BehaviourOf[first];
                    if (!isLikeFirst && WithoutLives(drive) != WithoutLives(first))
                        return (null, "topology.tree", "one group has drives that differ in more than how they fail");
                    isMixed |= !isLikeFirst || HasSuccessor(drive);
                    if (degraded.Count > 0 && degraded.TryGetValue(drive, out var entry))
                        (down ??= [])[entry.Index] = entry.Item.Progress with { Drive = position };
                }

                int[] members = isMixed ? [.. family[set].ToArray().Select(drive => model.BehaviourOf[drive])] : [];
                var key = (hardware.TypeOf[first], model.BehaviourOf[first], isMixed ? string.Join(',', members) : null);
                if (down is null && counts.TryGetValue(key, out var known))
                {
                    counts[key] = known with { Count = known.Count + 1 };
                    continue;
                }

                var share = family.Sizes[set] * family.DataPerSymbol / total;
                var array = new GroupArray(family.Code, 1, hardware.Drive(first), model.Behaviours[model.BehaviourOf[first]].Repair, share, [.. down?.Values ?? []])
                {
                    Members = [.. members.Select(number => model.Behaviours[number])],
                    Delay = model.Behaviours[model.BehaviourOf[first]].Delay,
                };
                if (model.PoolsLostWith(family.Pool) is [_, ..] pools)
                    array = array with { WholePools = [.. pools.Select(pool => (pool.Number, pool.Data / total))] };
                if (down is null)
                    counts[key] = (1, array);
                else
                    arrays.Add(array);
            }

            arrays.AddRange(counts.Values.Select(entry => entry.Array with { Count = entry.Count }));
        }

        if (arrays is [{ Members: [], Degraded: [] } only])
            arrays[0] = only with { Batches = GroupBatches.Of(model) };
        return (arrays, "", "");

        bool HasSuccessor(int drive) => model.BehaviourOf[drive] >= 0 && model.Behaviours[model.BehaviourOf[drive]].Successor is not null;

        ComponentBehaviour WithoutLives(int drive) =>
            model.Behaviours[model.BehaviourOf[drive]] with { Life = null, Successor = null, Age = 0 };
    }
}
