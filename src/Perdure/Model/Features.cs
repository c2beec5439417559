namespace Perdure;

/// <summary>
/// The ways in which a system can differ from the plainest one: disjoint groups of one k+m code, whose drives start healthy,
/// fail independently at a constant rate and are repaired at once, in parallel.
/// </summary>
/// <remarks>
/// An engine, fast path or shortcut lists the features that it supports and declines all others, so a feature that is
/// added here is declined until someone has thought about it. A feature at zero strength is not in use.
/// </remarks>
[Flags]
internal enum Features : long
{
    None = 0,

    // What fails.
    Ageing = 1L << 0,
    PartFailures = 1L << 1,
    UncoveredFaults = 1L << 2,
    PredictedFaults = 1L << 3,
    SectorErrors = 1L << 4,
    PeerHazard = 1L << 5,
    BadBatches = 1L << 6,
    Bursts = 1L << 7,
    DegradedStart = 1L << 8,
    UnlikeReplacements = 1L << 15,
    Shocks = 1L << 19,

    // Where the data lies.
    LocalGroups = 1L << 20,
    TwoLevels = 1L << 21,
    SpreadPlacement = 1L << 22,
    SeveralPools = 1L << 23,
    Unstriped = 1L << 24,
    SharedDrives = 1L << 25,
    RegeneratingCodes = 1L << 26,
    WriteQuorum = 1L << 27,

    // How repair proceeds.
    NoRepair = 1L << 40,
    SerialRepair = 1L << 41,
    RestartedRepair = 1L << 42,
    DetectionDelay = 1L << 43,
    SharedBandwidth = 1L << 44,
    NetworkCaps = 1L << 45,
    SpareShortage = 1L << 46,
    Outages = 1L << 47,
    ReplacementWait = 1L << 52,
    AddressOrder = 1L << 55,
    LimitedRoom = 1L << 56,
    LazyRepair = 1L << 58,
}

/// <summary>Set operations on <see cref="Features"/>.</summary>
internal static class FeatureSets
{
    /// <summary>Whether any of these is in use.</summary>
    public static bool Has(this Features used, Features any) => (used & any) != 0;

    /// <summary>Whether nothing but these is in use.</summary>
    public static bool AreWithin(this Features used, Features supported) => (used & ~supported) == 0;
}
