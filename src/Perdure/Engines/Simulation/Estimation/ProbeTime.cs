namespace Perdure.Engines.Simulation.Estimation;

/// <summary>When a probe forces its first failure.</summary>
/// <param name="Bin">Among the bins of <see cref="ProbeAllocation"/>.</param>
/// <param name="Hours">Since the start.</param>
/// <param name="Density">Per hour, of drawing this time.</param>
internal readonly record struct ProbeTime(int Bin, double Hours, double Density);
