namespace Perdure.Structure;

/// <summary>Numbers the drives and parts that a scenario's totals, tree or groups describe.</summary>
internal sealed class HardwareBuilder
{
    private readonly LoweredScenario scenario;
    private readonly int[] typeOf, parentOfDrive;
    private readonly List<PartTree.Node> parts = [];
    private readonly List<int> parentOfPart = [];
    private readonly List<string> levels = [Topology.DriveLevel];
    private readonly List<(string? Name, LoweredDrive Drive)> types;
    private readonly Dictionary<int, string> names = [];
    private int added;

    private HardwareBuilder(LoweredScenario scenario, long drives, string key)
    {
        if (drives > Limits.Drives)
        {
            throw new ScenarioException(
                key,
                $"The system has more than the limit of {Words.Count(Limits.Drives)} drives.",
                "Evaluate one independent part of it.");
        }

        this.scenario = scenario;
        types = [(null, scenario.Drive)];
        typeOf = new int[drives];
        parentOfDrive = new int[drives];
    }

    public static Hardware Build(LoweredScenario scenario, Notes notes)
    {
        HardwareBuilder builder;
        if (scenario.Groups.Count > 0)
        {
            builder = new(scenario, scenario.Groups.Sum(set => (long)set.Count * set.Code.Drives), "groups");
            foreach (var (index, set) in scenario.Groups.Index())
            {
                builder.AddDrives(
                    set.Count * set.Code.Drives,
                    builder.Type(set.DriveType, $"groups.{index}"),
                    -1,
                    $"groups.{index}");
            }
        }
        else if (scenario.Topology.Tree.Count > 0)
        {
            builder = new(scenario, CountDrives(scenario.Topology.Tree, "topology.tree", 1), "topology.tree");
            builder.AddBranches(scenario.Topology.Tree, -1, "topology.tree");
        }
        else
        {
            var totals = WithDefaults(scenario, notes);
            builder = new(scenario, totals.Drives!.Value, "topology.drives");
            builder.AddTotals(totals);
        }

        var tree = new PartTree(builder.added, [.. builder.parentOfDrive, .. builder.parentOfPart], [.. builder.parts]);
        return new Hardware(tree, builder.levels, builder.types, builder.typeOf, builder.names);
    }

    private static Topology WithDefaults(LoweredScenario scenario, Notes notes)
    {
        var totals = scenario.Topology;
        var width = scenario.Written.Codes.Max(code => code.Drives);
        if (scenario.Code?.Levels is { } two)
        {
            var drives = totals.Drives ?? (int)Math.Min((long)(totals.Nodes ?? two.Outer.Width) * two.SetSize, int.MaxValue);
            totals = totals with { Drives = drives, Nodes = totals.Nodes ?? Math.Max(1, drives / two.SetSize) };
        }
        else if (totals.Drives is null)
        {
            var holders = totals.Nodes ?? totals.Racks ?? 1;
            totals = totals with { Drives = Math.Max(width, holders) };
            if (holders > 1)
                notes.Assume($"topology.drives is not given, so there are {Words.Count(totals.Drives.Value, "drive")}.");
        }

        if (totals.Nodes > totals.Drives)
        {
            throw new ScenarioException(
                "topology.nodes",
                $"{Words.Count(totals.Nodes.Value, "node")} are more than the {Words.Count(totals.Drives!.Value, "drive")}.",
                "Give totals for the whole system, not drives per node.");
        }

        if (totals.Racks > (totals.Nodes ?? totals.Drives))
        {
            var contents = totals.Nodes is { } nodes ? Words.Count(nodes, "node") : Words.Count(totals.Drives!.Value, "drive");
            throw new ScenarioException(
                "topology.racks",
                $"{Words.Count(totals.Racks.Value, "rack")} are more than the {contents}.",
                "Give totals for the whole system, not numbers per rack.");
        }

        return totals;
    }

    private static long CountDrives(IReadOnlyList<Branch> branches, string key, int depth)
    {
        if (depth > Limits.TreeDepth)
        {
            throw new ScenarioException(
                "topology.tree",
                $"The tree is deeper than the limit of {Limits.TreeDepth} levels.",
                "Leave out levels that neither fail nor constrain placement.");
        }

        long drives = 0;
        foreach (var (index, branch) in branches.Index())
        {
            var isDrive = branch.Level == Topology.DriveLevel;
            if (branch.Count < 1)
            {
                throw new ScenarioException(
                    $"{key}.{index}",
                    $"The count is {branch.Count}; expected 1 or more.",
                    "Leave the entry out if there are none.");
            }

            if (isDrive == (branch.Children.Count > 0))
            {
                throw new ScenarioException(
                    $"{key}.{index}",
                    isDrive ? "A drive cannot hold other parts." : $"This {branch.Level} holds no drives.",
                    "End every branch of the tree in drives.");
            }

            drives = Math.Min(
                drives
                    + branch.Count * (isDrive ? 1 : CountDrives(branch.Children, $"{key}.{index}.children", depth + 1)),
                Limits.Drives + 1);
        }

        return drives;
    }

    private void AddTotals(Topology totals)
    {
        var racks = totals.Racks ?? 1;
        var nodes = totals.Nodes ?? racks;
        for (var rack = 0; rack < racks; rack++)
        {
            var inRack = totals.Racks is null ? -1 : Open(Topology.RackLevel, -1);
            for (var node = Cut(nodes, rack, racks); node < Cut(nodes, rack + 1, racks); node++)
            {
                var inNode = totals.Nodes is null ? inRack : Open(Topology.NodeLevel, inRack);
                AddDrives(Cut(typeOf.Length, node + 1, nodes) - added, 0, inNode, "topology.drives");
                Close(inNode);
            }

            Close(inRack);
        }

        static int Cut(long total, int index, int count) => (int)(total * index / count);
    }

    private void AddBranches(IReadOnlyList<Branch> branches, int parent, string key)
    {
        foreach (var (index, branch) in branches.Index())
        {
            if (branch.Level == Topology.DriveLevel)
            {
                for (var copy = 0; copy < branch.Count && branch.Name is not null; copy++)
                    names[added + copy] = branch.Name;
                AddDrives(branch.Count, Type(branch.DriveType, $"{key}.{index}"), parent, $"{key}.{index}");
                continue;
            }

            for (var above = parent; above >= 0; above = parentOfPart[above - typeOf.Length])
            {
                if (levels[parts[above - typeOf.Length].Level] == branch.Level)
                {
                    throw new ScenarioException(
                        $"{key}.{index}",
                        $"{Words.Capital(Words.A(branch.Level))} lies inside another {branch.Level}.",
                        "Give each level of the tree its own name.");
                }
            }

            for (var copy = 0; copy < branch.Count; copy++)
            {
                var part = Open(branch.Level, parent);
                if (branch.Name is not null)
                    names[part] = branch.Name;
                AddBranches(branch.Children, part, $"{key}.{index}.children");
                Close(part);
            }
        }
    }

    private void AddDrives(int count, int type, int parent, string key)
    {
        var run = scenario.Code?.Levels?.SetSize ?? count;
        if (count % run != 0)
        {
            throw new ScenarioException(
                key,
                $"A node has {Words.Count(count, "drive")}, and the inner code is "
                    + $"{(scenario.Code!.Levels!.IsInnerDeclustered ? $"spread over {run}" : $"{run} wide")}.",
                $"Give every node {run} drives, or a multiple of that.");
        }

        for (var done = 0; done < count; done += run)
        {
            var holder = scenario.Code?.Levels is null ? parent : Open(Hardware.RowLevel, parent);
            typeOf.AsSpan(added, run).Fill(type);
            parentOfDrive.AsSpan(added, run).Fill(holder);
            added += run;
            Close(holder);
        }
    }

    private int Open(string level, int parent)
    {
        if (!levels.Contains(level))
            levels.Add(level);
        parts.Add(new(levels.IndexOf(level), added, added));
        parentOfPart.Add(parent);
        return typeOf.Length + parts.Count - 1;
    }

    private void Close(int part)
    {
        if (part >= 0)
            parts[part - typeOf.Length] = parts[part - typeOf.Length] with { End = added };
    }

    private int Type(string? name, string key)
    {
        var index = types.FindIndex(type => type.Name == name);
        if (index >= 0)
            return index;
        if (!scenario.DriveTypes.TryGetValue(name!, out var drive))
            throw new ScenarioException(key, $"There is no drive type '{name}'.", "Define it under drive_types.");
        types.Add((name, drive));
        return types.Count - 1;
    }
}
