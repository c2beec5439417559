using Perdure.Analysis.Simultaneous;
using Perdure.Pipeline;
using Perdure.Structure;

namespace Perdure.Studies.Layouts;

/// <summary>Some nodes of a whole system fail, and perhaps some drives, each numbered through the whole topology.</summary>
internal sealed class SystemFailure
{
    private readonly SystemModel model;
    private readonly int[] allNodes;

    private SystemFailure(SystemModel model)
    {
        this.model = model;
        var level = model.Hardware.LevelNamed(Topology.NodeLevel);
        allNodes = [.. Enumerable.Range(0, model.Tree.Count).Where(component => model.Tree.Level(component) == level)];
    }

    /// <summary>Null if the system has no nodes.</summary>
    /// <exception cref="ScenarioException">The scenario is invalid.</exception>
    public static SystemFailure? For(Scenario scenario)
    {
        var model = ModelBuilder.Build(scenario, new EvaluationOptions().Seed, new());
        return model.Hardware.LevelNamed(Topology.NodeLevel) < 0 ? null : new(model);
    }

    /// <summary>The numbers of the nodes in a list of numbers and ranges, or of names.</summary>
    public int[] Nodes(string list)
    {
        var names = list.Split(',', StringSplitOptions.TrimEntries);
        int[] named = [.. names.Select(name =>
            Array.FindIndex(allNodes, node => model.Hardware.Names.GetValueOrDefault(node) == name))];
        return named.Contains(-1) ? FailedList.OfSystem(list, allNodes.Length, Topology.NodeLevel) : named;
    }

    public int[] Drives(string list) => FailedList.OfSystem(list, model.Hardware.Drives, Topology.DriveLevel);

    public SystemOutcome After(int[] nodes, int[] drives)
    {
        var failed = nodes
            .SelectMany(node => model.Tree.DrivesIn(allNodes[node]))
            .Concat(drives)
            .Concat(model.DrivesDown)
            .ToHashSet();
        var isDrawn = model.Scenario.Pools.Select(pool => pool.Placement).Append(model.Scenario.Placement)
            .Any(placement => placement.PlacementGroups is not null || placement.EffectiveScheme == PlacementScheme.Copysets);
        return new(nodes, allNodes.Length, failed.Count, Aftermath.Of(model, failed), isDrawn);
    }
}

/// <summary>What the failure of some nodes does to the whole system.</summary>
/// <param name="FailedNodes">Their numbers.</param>
/// <param name="Nodes">How many the system has.</param>
/// <param name="DrivesDown">How many drives are then down in all.</param>
/// <param name="Aftermath">What that does to the data.</param>
/// <param name="IsPlacementDrawn">Whether the groups are one random placement, which the real one need not be.</param>
internal sealed record SystemOutcome(int[] FailedNodes, int Nodes, int DrivesDown, Aftermath Aftermath, bool IsPlacementDrawn);
