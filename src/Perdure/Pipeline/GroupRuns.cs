namespace Perdure.Pipeline;

/// <summary>Ranks the entries of a scenario's <c>groups</c> by their own risk.</summary>
/// <remarks>
/// The engines count losses by pool, so each entry becomes a pool on its own drives. The system stays whole, since its groups
/// may share spares, a repair budget and shocks.
/// </remarks>
internal static class GroupRuns
{
    // An order needs no more.
    private const double RoughPrecision = 0.1;

    /// <summary>The riskiest first; empty where there is nothing to rank.</summary>
    public static IReadOnlyList<GroupRisk> Of(
        Result whole,
        EvaluationOptions options,
        TimeBudget budget,
        CancellationToken cancellation)
    {
        var sets = whole.Scenario.Groups;
        if (sets.Count is < 2 or > Limits.Pools || whole.LossProbability is not { Value: > 0 })
            return [];
        if (budget.Left <= TimeSpan.Zero || cancellation.IsCancellationRequested)
            return [];

        var rough = options.NoFinerThan(RoughPrecision) with { Metrics = Metrics.LossProbability, FurtherRuns = false };
        var solver = new Solver(ModelBuilder.Build(AsPools(whole.Scenario), options.Seed, new()), rough, cancellation);
        var patience = Patience.Beside(whole.Work, RoughPrecision, share: 1.0 / sets.Count);
        var risks = sets.Select((set, index) =>
            new GroupRisk(index, set, solver.Run(index, budget.Share(1.0 / (sets.Count - index)), new(), patience)));
        return [.. risks.OrderByDescending(risk => risk.LossProbability?.Value ?? -1)];
    }

    // A threat strikes all alike, and would only hide the order.
    private static Scenario AsPools(Scenario scenario) => scenario with
    {
        Groups = [],
        Threats = [],
        Topology = new() { Tree = [.. scenario.Groups.Select(Drives)] },
        Pools = [.. scenario.Groups.Select((set, index) => new Pool(Name(index), set.Code) { Root = Name(index) })],
    };

    private static Branch Drives(GroupSet set, int index) => new(Topology.DriveLevel)
    {
        Name = Name(index),
        Count = set.Count * set.Code.Drives,
        DriveType = set.DriveType,
    };

    private static string Name(int index) => $"groups.{index}";
}
