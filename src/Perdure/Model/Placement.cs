namespace Perdure;

/// <summary>Which sets of drives hold stripes.</summary>
public sealed record Placement
{
    internal const double DefaultSymbolBytes = 4096;

    /// <summary>If null, the scheme that the other settings belong to, or else clustered.</summary>
    public PlacementScheme? Scheme
    {
        get;
        init => field = value is { } scheme && !Enum.IsDefined(scheme) ? throw new ArgumentOutOfRangeException(nameof(value)) : value;
    }

    /// <summary>
    /// The failure domain: the level, such as <see cref="Topology.NodeLevel"/>, whose parts may each hold at most
    /// <see cref="SymbolsPerDomain"/> symbols of a stripe. The drive if null.
    /// </summary>
    public string? Domain { get; init; }

    /// <summary>The most symbols of a stripe in one failure domain, from 1 up. 1 if null.</summary>
    public int? SymbolsPerDomain { get; init; }

    /// <summary>Further caps by level, for rules of several steps: at most 4 symbols to a rack, and 1 to a node.</summary>
    internal IReadOnlyDictionary<string, int> MaxSymbols { get; init => field = ValueMap.Of(value); } = ValueMap.Empty<int>();

    /// <summary>Declustered only: the size of the independent sets that the drives are split into, from the width of the code up. All the drives if null.</summary>
    public int? Spread { get; init; }

    /// <summary>Copysets only: how many other drives each drive shares data with, from the code's width less 1 up.</summary>
    public int? ScatterWidth { get; init; }

    /// <summary>Declustered only: this many random allowed sets hold all the data, from 1 up. If null, every stripe has its own.</summary>
    public int? PlacementGroups { get; init; }

    /// <summary>The drives of each placement group, by number and in stripe order, in place of a scheme.</summary>
    internal IReadOnlyList<int[]> Groups { get; init => field = ValueList.Of(value); } = [];

    /// <summary>The level whose part a symbol never leaves when it is rebuilt. By default it goes wherever the caps allow.</summary>
    internal string? RebuildWithin { get; init; }

    /// <summary>What one drive holds of one stripe. It sets how many stripes a declustered set has, and the least loss.</summary>
    internal DataSize? SymbolSize { get; init; }

    /// <summary>False where data drives hold whole files and the largest drives hold parity. True by default.</summary>
    internal bool? IsStriped { get; init; }

    /// <summary>Whether a drive may hold several symbols of a stripe, where the drives are too few for one each.</summary>
    internal bool MayShareDrives => this is { SymbolsPerDomain: > 1, Domain: null or Topology.DriveLevel };

    /// <summary>The scheme given, or else the one that the other settings belong to.</summary>
    internal PlacementScheme EffectiveScheme => Scheme ?? this switch
    {
        { ScatterWidth: not null } => PlacementScheme.Copysets,
        { Spread: not null } or { PlacementGroups: not null } => PlacementScheme.Declustered,
        _ => PlacementScheme.Clustered,
    };

    /// <summary>With what the name of a code says of its placement. Two levels that are spread over one array are that array.</summary>
    internal Placement For(Code? code) => code switch
    {
        { IsDeclustered: true } when Groups.Count == 0 && ScatterWidth is null =>
            this with { Scheme = Scheme ?? PlacementScheme.Declustered, Spread = Spread ?? code.SetSize },
        { Levels: { } levels } when Spread == (long)levels.Outer.Width * levels.SetSize
            && this is { EffectiveScheme: PlacementScheme.Declustered, PlacementGroups: null } =>
            this with { Scheme = PlacementScheme.Clustered, Spread = null },
        _ => this,
    };

    /// <summary>Every setting that is given, those that only a scenario file can give included.</summary>
    public override string ToString() => Printed.Of(this);
}

/// <summary>How stripes are laid on the drives.</summary>
public enum PlacementScheme
{
    /// <summary>Disjoint groups, each as wide as the code.</summary>
    Clustered,

    /// <summary>Each stripe, or each placement group, lies on a random set of drives that the failure domain allows.</summary>
    Declustered,

    /// <summary>A few fixed sets, so that each drive shares data with about <see cref="Placement.ScatterWidth"/> others.</summary>
    Copysets,
}
