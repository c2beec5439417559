using Perdure.Numerics;

namespace Perdure.Engines.Simulation.Lazy;

/// <summary>Fills the life table of one kind of stripe.</summary>
internal interface IStripeSampler
{
    /// <summary>The ends of the bins.</summary>
    double[] Times { get; }

    /// <summary>About how many cycles of a <see cref="CycleSampler"/> one sample costs.</summary>
    double Work { get; }

    void AddSample(CycleSums sums, RandomStream random, CancellationToken stop);
}
