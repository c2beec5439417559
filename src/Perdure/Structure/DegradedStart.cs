namespace Perdure.Structure;

/// <summary>Finds the components that the entries of <c>degraded</c> name, and checks them.</summary>
internal static class DegradedStart
{
    /// <summary>Each entry's component, in the order written.</summary>
    public static int[] Locate(LoweredScenario scenario, Hardware hardware)
    {
        var components = new int[scenario.Degraded.Count];
        var entryOf = new Dictionary<int, int>();
        foreach (var (index, failed) in scenario.Degraded.Index())
        {
            var key = $"degraded.{index}";
            var component = failed.Name is { } name ? Named(hardware, name, key) : Numbered(hardware, failed, key);
            if (!entryOf.TryAdd(component, index))
            {
                throw new ScenarioException(
                    key,
                    $"{Words.Capital(hardware.Describe(component))} is listed twice.",
                    "List it once.");
            }

            components[index] = component;
        }

        foreach (var (index, component) in components.Index())
        {
            for (var part = hardware.Tree.Parent[component]; part >= 0; part = hardware.Tree.Parent[part])
            {
                if (!entryOf.ContainsKey(part))
                    continue;
                throw new ScenarioException(
                    $"degraded.{index}",
                    $"{Words.Capital(hardware.Describe(component))} lies in {hardware.Describe(part)}, which is listed too.",
                    "List only the larger part.");
            }
        }

        return components;
    }

    /// <summary>
    /// What the engines start from, in the order written. A part that has no repair of its own stands for its drives.
    /// </summary>
    public static GivenFailure[] Failures(
        LoweredScenario scenario,
        Hardware hardware,
        int[] components,
        IReadOnlyList<ComponentBehaviour> behaviours,
        int[] behaviourOf)
    {
        var tree = hardware.Tree;
        var failures = new List<GivenFailure>();
        foreach (var (index, component) in components.Index())
        {
            var progress = scenario.Degraded[index] with { Drive = 0, Level = null, Name = null };
            var members = behaviourOf[component] >= 0 ? [component] : tree.DrivesIn(component);
            foreach (var member in members)
            {
                if (progress.TimeLeft is not null && behaviourOf[member] >= 0 && behaviours[behaviourOf[member]].IsNeverRepaired)
                {
                    throw new ScenarioException(
                        $"degraded.{index}.time_left",
                        $"{Words.Capital(hardware.Describe(component))} is never repaired.",
                        "Give it a repair, or leave this out.");
                }

                failures.Add(new(member, progress));
            }
        }

        return [.. failures];
    }

    /// <summary>Refuses a start at which data is already lost. The components are as from <see cref="Locate"/>.</summary>
    public static void Check(SystemModel model, int[] components)
    {
        if (components.Length == 0)
            return;
        var isDown = model.DownAtStart();
        foreach (var family in model.Families)
        {
            var damage = new SetDamage(model.Tree, family);
            for (var set = 0; set < family.Count; set++)
            {
                damage.Find(set, isDown);
                if (!damage.IsLost || family.IsDeclustered && MayHaveMissed(model, family, set, damage.Positions.Count))
                    continue;
                var drives = family[set].ToArray();
                var owners = damage.Positions.Select(position =>
                    components.First(listed => model.Tree.Holds(listed, drives[position])));
                throw AlreadyLost(model, family, [.. owners.Distinct()]);
            }
        }
    }

    // Whether so many drives are expected to share less than one stripe, were all alike and free of caps. The chance that
    // they do share one is then part of the risk.
    private static bool MayHaveMissed(SystemModel model, StripeFamily family, int set, int drivesDown)
    {
        if (!model.HasCapacity)
            return false;
        var shared = model.StripesIn(family, set);
        for (var taken = 0; taken < family.Code.Distance; taken++)
            shared *= (double)(drivesDown - taken) / (taken + 1) * (family.Code.Width - taken) / (family[set].Length - taken);
        return shared < 1;
    }

    private static ScenarioException AlreadyLost(SystemModel model, StripeFamily family, int[] owners)
    {
        var hardware = model.Hardware;
        var listed = owners.GroupBy(hardware.Tree.Level).Select(alike =>
        {
            var level = hardware.Levels[alike.Key];
            var names = alike.Select(owner => hardware.Describe(owner)[(level.Length + 1)..]);
            return $"{(alike.Count() == 1 ? level : Words.Plural(level))} {Words.List(names)}";
        });
        var data = model.Scenario.Pools.Count > 0
            ? $"pool {model.Scenario.Pools[family.Pool].Name} ({family.Code})"
            : $"{family.Code}";
        return new(
            "degraded",
            $"With {Words.List(listed)} down, {data} has already lost data.",
            "Bring back whatever still holds its data, and leave that out here. Failing that, restore from a backup.");
    }

    private static int Named(Hardware hardware, string name, string key)
    {
        int[] found = [.. hardware.Named(name)];
        return found.Length switch
        {
            1 => found[0],
            0 => throw new ScenarioException(
                key,
                $"Nothing is named '{name}'.",
                "Use a name from topology.tree, or a number, as in drive: 3."),
            _ => throw new ScenarioException(
                key,
                $"{Words.Count(found.Length, "part")} are named '{name}'.",
                "Give the one that has failed a name of its own, or use its level and number, as in node: 3."),
        };
    }

    private static int Numbered(Hardware hardware, FailedDrive failed, string key)
    {
        var name = failed.Level ?? Topology.DriveLevel;
        var level = hardware.LevelNamed(name);
        if (level < 0)
        {
            var levels = Words.List(hardware.LevelNamesUpward(), "or");
            throw new ScenarioException(key, $"The topology has no {name}.", $"Name {Words.A(levels)}.");
        }

        var count = hardware.CountAt(level);
        if (failed.Drive < 0 || failed.Drive >= count)
        {
            throw new ScenarioException(
                key,
                $"There is no {name} {failed.Drive}.",
                $"The {Words.Plural(name)} are numbered from 0 to {count - 1} in the order of the topology.");
        }

        var tree = hardware.Tree;
        return level == PartTree.DriveLevel
            ? failed.Drive
            : Enumerable.Range(tree.Drives, tree.Parts.Length).Where(part => tree.Level(part) == level).ElementAt(failed.Drive);
    }
}
