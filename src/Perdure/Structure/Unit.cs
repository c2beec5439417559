namespace Perdure.Structure;

/// <summary>A share of the system that no failure or repair elsewhere affects, numbered on its own.</summary>
/// <param name="Model">The system it belongs to, whose behaviours it uses.</param>
/// <param name="Tree">Its drives and the parts around them.</param>
/// <param name="BehaviourOf">As in the system.</param>
/// <param name="Scope">
/// For each component: the drives joined to it by stripes and failing parts. Each scope has its own repair queue.
/// </param>
/// <param name="Families">Its stripes.</param>
/// <param name="BatchOf">Each drive's batch, or empty.</param>
/// <param name="Degraded">What has failed before the start, in the <see cref="StartingOrder"/>.</param>
/// <param name="Pool">The only pool whose losses count, or null for all.</param>
internal sealed record Unit(
    SystemModel Model,
    PartTree Tree,
    int[] BehaviourOf,
    int[] Scope,
    StripeFamily[] Families,
    int[] BatchOf,
    GivenFailure[] Degraded,
    int? Pool)
{
    /// <summary>The system's features, less those that occur only in its other units.</summary>
    public Features Features { get; init; } = FeatureTable.InUse(
        Model.Scenario,
        BehaviourOf.Distinct().Where(number => number >= 0).Select(number => Model.Behaviours[number]),
        Families,
        Degraded.Length > 0);

    /// <summary>Each component's number in the whole system, unless it is the same.</summary>
    public int[]? SystemNumbers { get; init; }

    public LoweredScenario Scenario => Model.Scenario;

    public int InSystem(int component) => SystemNumbers?[component] ?? component;

    public ComponentBehaviour Behaviour(int component) => Model.Behaviours[BehaviourOf[component]];

    /// <summary>The behaviours that occur here, each with its components.</summary>
    public IEnumerable<(ComponentBehaviour Behaviour, int[] Components)> ByBehaviour() => Enumerable.Range(0, Tree.Count)
        .Where(component => BehaviourOf[component] >= 0)
        .GroupBy(component => BehaviourOf[component])
        .Select(group => (Model.Behaviours[group.Key], group.ToArray()));

    public bool Watches(StripeFamily family) => Model.Ties.Counts(family, Pool);
}
