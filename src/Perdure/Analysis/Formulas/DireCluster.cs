using Perdure.Engines.Exact;
using Perdure.Structure;

namespace Perdure.Analysis.Formulas;

/// <summary>
/// Dire's (2006) MTTDL, in hours, of nodes that lose data once more than <paramref name="Parity"/> of them each hold a
/// failed part. Each equation is his 5.13 with the nodes in the place of drives.
/// </summary>
internal sealed record DireCluster(
    int Nodes,
    double DrivesPerNode,
    int Parity,
    double NodeMttf,
    double NodeMttr,
    double DriveMttf,
    double DriveMttr)
{
    /// <summary>Equation 6.1.</summary>
    public double NodesOnly => new RaidGroup(Nodes, Parity, NodeMttf, NodeMttr).Chen;

    /// <summary>Equation 6.3.</summary>
    public double DrivesOnly => new RaidGroup(Nodes, Parity, DriveMttf / DrivesPerNode, DriveMttr).Chen;

    /// <summary>Equation 6.4: a node is hit at the sum of the two rates, for the mean of the two repair times.</summary>
    public double Combined
    {
        get
        {
            double own = 1 / NodeMttf, drives = DrivesPerNode / DriveMttf;
            return new RaidGroup(Nodes, Parity, 1 / (own + drives), (own * NodeMttr + drives * DriveMttr) / (own + drives)).Chen;
        }
    }

    public static IEnumerable<FormulaResult> For(LoweredScenario scenario, int drives, Gaps gaps)
    {
        var placement = scenario.Placement;
        var node = scenario.Levels.GetValueOrDefault(Topology.NodeLevel);
        var nodes = scenario.Topology.Nodes ?? Count(scenario.Topology.Tree);
        var isOneSetOfNodes = DriveSets.IsDeclustered(scenario, drives) && placement.Domain == Topology.NodeLevel
            && !(placement.Spread < drives) && nodes > 0;
        if (!isOneSetOfNodes || scenario is not { Code: { IsMds: true, Parity: var parity }, Drive.Repair.Time: { } driveRepair })
            yield break;
        var cluster = new DireCluster(
            nodes,
            (double)drives / nodes,
            parity,
            node?.Failure.Hours.Mean ?? double.PositiveInfinity,
            node?.Repair?.Time?.Mean ?? 0,
            scenario.Drive.Failure.Hours.Mean,
            driveRepair.Mean);
        var nodesFail = double.IsFinite(cluster.NodeMttf) && cluster.NodeMttr > 0;
        string?[] assumptions = [gaps.SerialRepair(parity, Ageing.ConstantRate(driveRepair) is not null)];
        if (nodesFail)
            yield return Equation(1, cluster.NodesOnly, GroupFormulas.FirstOrder, Topology.NodeLevel);
        yield return Equation(3, cluster.DrivesOnly, GroupFormulas.FirstOrder, Topology.DriveLevel);
        if (nodesFail)
        {
            var averages = parity > 1 && cluster.NodeMttr != cluster.DriveMttr;
            var otherwise = averages ? "Averages the node and drive repair times." : GroupFormulas.FirstOrder;
            yield return Equation(4, cluster.Combined, otherwise, Topology.NodeLevel, Topology.DriveLevel);
        }

        FormulaResult Equation(int number, double mttdl, string otherwise, params string[] levels) =>
            new($"dire_6_{number}", $"Dire 6.{number}", mttdl, null, gaps.Note(assumptions, otherwise, levels));
    }

    private static int Count(IReadOnlyList<Branch> tree) =>
        tree.Sum(branch => branch.Count * (branch.Level == Topology.NodeLevel ? 1 : Count(branch.Children)));
}
