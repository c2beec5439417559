namespace Perdure;

/// <summary>
/// How far the answer moves over the 95% interval of failure rates that were counted or fitted. Several rates move to the
/// same end together, which widens it.
/// </summary>
/// <param name="LossProbability">Within the mission: at the rates as counted, and at the two ends.</param>
/// <param name="AnnualNines">The same as nines. An end is infinite where the probability is 0.</param>
public sealed record RateUncertainty(Estimate LossProbability, Estimate AnnualNines);
