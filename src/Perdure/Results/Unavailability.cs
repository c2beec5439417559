namespace Perdure;

/// <summary>The long-run shares of the time for which data cannot be read, or written. The availability is 1 minus each.</summary>
/// <param name="AnyData">Some stripe cannot.</param>
/// <param name="Stripe">A given stripe cannot, averaged over the user data. Null where that is too costly to work out.</param>
public sealed record Unavailability(Estimate AnyData, Estimate? Stripe);
