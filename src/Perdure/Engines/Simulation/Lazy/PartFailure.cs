namespace Perdure.Engines.Simulation.Lazy;

/// <summary>One failure in the history of a whole system.</summary>
/// <param name="Hours">When it comes.</param>
/// <param name="Part">What fails.</param>
/// <param name="Share">Of all the symbols, what such a part holds on average.</param>
/// <param name="Domain">The number of the failure domain that it lies in.</param>
/// <param name="InDomain">How many such parts make up a domain.</param>
/// <param name="Place">Which of those it is.</param>
internal readonly record struct PartFailure(double Hours, Holder Part, double Share, int Domain, int InDomain, int Place)
{
    /// <summary>Whether the other, in the same domain, is this part or lies within it.</summary>
    public bool Holds(PartFailure other) => other.InDomain >= InDomain && (long)other.Place * InDomain / other.InDomain == Place;
}
