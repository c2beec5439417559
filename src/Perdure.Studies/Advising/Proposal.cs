namespace Perdure.Studies.Advising;

/// <summary>A change that the system's owner could make.</summary>
/// <param name="Kind">Only the best of each kind is advised.</param>
/// <param name="Text">An order, such as "Scrub every week".</param>
/// <param name="Settings">The overrides that make it.</param>
internal sealed record Proposal(ProposalKind Kind, string Text, IReadOnlyList<Setting> Settings);

internal enum ProposalKind
{
    /// <summary>Starts the rebuilds of the parts that are down now.</summary>
    ReplaceNow,

    /// <summary>The system as it will be once they are done.</summary>
    Recovered,

    /// <summary>Replaces working drives that are known to be worse than those which would take their place.</summary>
    ReplaceSick,
    FasterRepair,
    ShorterWait,
    Scrub,
    Redundancy,
    WiderDomain,
    OtherDrives,
    FasterRestore,

    /// <summary>Puts a copy where a threat to the others cannot reach it.</summary>
    Apart,

    /// <summary>Drives that fail less often help every system, and nobody can be sure to buy them.</summary>
    LastResort,
}
