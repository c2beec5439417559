using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Analysis.Performance;

/// <summary>
/// The components of one behaviour that can fail, which it draws in their order of failure without a clock for each.
/// </summary>
internal sealed class Cohort(ComponentBehaviour behaviour, int[] members)
{
    private int taken;
    private double hazard;

    public ComponentBehaviour Behaviour => behaviour;

    public int[] Members => members;

    /// <summary>When the next member fails.</summary>
    public double NextHours { get; private set; }

    public static Cohort[] Of(SystemModel model) =>
    [
        .. Enumerable.Range(0, model.BehaviourOf.Length)
            .Where(component => model.BehaviourOf[component] >= 0 && model.Behaviour(component).Life is not null)
            .GroupBy(
                component => model.BehaviourOf[component],
                (behaviour, components) => new Cohort(model.Behaviours[behaviour], [.. components])),
    ];

    public void Renew(RandomStream random)
    {
        taken = 0;
        hazard = behaviour.Life!.CumulativeHazard(behaviour.Age);
        Schedule(random);
    }

    /// <summary>The member that fails at <see cref="NextHours"/>.</summary>
    public int Take(RandomStream random)
    {
        var pick = taken + random.Below(members.Length - taken);
        (members[taken], members[pick]) = (members[pick], members[taken]);
        taken++;
        Schedule(random);
        return members[taken - 1];
    }

    // In cumulative hazard, the first of n lifetimes is exponential with mean 1/n.
    private void Schedule(RandomStream random)
    {
        hazard += random.Exponential() / (members.Length - taken) / (1 - behaviour.Prediction);
        NextHours = taken == members.Length ? double.PositiveInfinity : Math.Max(behaviour.Life!.TimeAt(hazard) - behaviour.Age, 0);
    }
}
