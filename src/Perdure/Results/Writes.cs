namespace Perdure;

/// <summary>When stripes have the symbols that a write needs.</summary>
/// <param name="Tolerance">How many parts of each level can always be lost without stopping a write, from the drive up.</param>
/// <param name="Blocked">The long-run shares of the time for which they have not. Null where nothing comes back.</param>
internal sealed record Writes(ToleranceByLevel Tolerance, Unavailability? Blocked);
