namespace Perdure.Formats.Scenarios;

/// <summary>The keys under <c>placement</c> and <c>pools</c>.</summary>
internal static class PlacementKeys
{
    private const string UserData = "user_data", Expendable = "expendable";

    private static readonly Shape<int[]> Group = new ListOf<int>(Values.DriveNumber)
        .As(drives => drives as int[] ?? [.. drives], drives => drives);

    public static Section<Placement> Placement { get; } =
        new Section<Placement>("placement", "{scheme: declustered, domain: node}", new())
            .Key(
                "scheme",
                Values.Choice<PlacementScheme>(),
                p => p.Scheme,
                (p, scheme) => p with { Scheme = scheme },
                "How stripes are spread over the drives. Default: clustered.")
            .Key(
                "domain",
                Values.Text,
                p => p.Domain,
                (p, level) => p with { Domain = level },
                "The level whose parts each hold at most symbols_per_domain symbols of a stripe: "
                    + "drive, node, rack or a level of the tree. Default: drive.")
            .Key(
                "symbols_per_domain",
                Values.Count,
                p => p.SymbolsPerDomain,
                (p, count) => p with { SymbolsPerDomain = count },
                "With the drive as the domain, symbols are dealt as evenly as they can be. Default: 1.")
            .Key(
                "striped",
                Values.Flag,
                p => p.IsStriped,
                (p, isStriped) => p with { IsStriped = isStriped },
                "False where data drives hold whole files and the largest drives hold parity, "
                    + "as in Unraid and SnapRAID. Default: true.")
            .Key(
                "max_symbols",
                new MapOf<int>(Values.Count, "{rack: 4, node: 1}"),
                p => p.MaxSymbols,
                (p, caps) => p with { MaxSymbols = caps },
                "Further caps on the symbols of a stripe in one part, by level.")
            .Key(
                "spread",
                Values.Parts,
                p => p.Spread,
                (p, count) => p with { Spread = count },
                "Declustered only: the size of the independent sets that the drives are split into.")
            .Key(
                "symbol_size",
                Values.Size,
                p => p.SymbolSize,
                (p, size) => p with { SymbolSize = size },
                "What one drive holds of one stripe, which sets how many stripes a declustered set has. Default: 4KiB.")
            .Key(
                "scatter_width",
                Values.Parts,
                p => p.ScatterWidth,
                (p, count) => p with { ScatterWidth = count },
                "Copysets only: how many other drives each drive shares data with.")
            .Key(
                "placement_groups",
                Values.Count,
                p => p.PlacementGroups,
                (p, count) => p with { PlacementGroups = count },
                "Declustered only: this many random allowed sets of drives hold all the data.")
            .Key(
                "groups",
                new ListOf<int[]>(Group, isLong: true),
                p => p.Groups,
                (p, groups) => p with { Groups = groups },
                "In place of a scheme: the drives of each placement group, by number and in stripe order.")
            .Key(
                "rebuild_within",
                Values.Text,
                p => p.RebuildWithin,
                (p, level) => p with { RebuildWithin = level },
                "A level, such as node: a lost symbol is rebuilt only inside the same part of it. "
                    + "Default: wherever the caps allow.")
            .Replaces("scheme", ["groups"])
            .Replaces("scheme", ["spread", "scatter_width", "placement_groups"], "clustered")
            .Replaces("scheme", ["scatter_width"], "declustered")
            .Replaces("scheme", ["spread", "placement_groups"], "copysets")
            .Replaces("groups", ["scheme", "spread", "scatter_width", "placement_groups"]);

    public static Section<Pool> Pool { get; } = new Section<Pool>("pool", "{name: images, code: 3x}", new("", null!))
        .Required(
            "name",
            Values.Text,
            pool => pool.Name,
            (pool, name) => pool with { Name = name },
            "Names the pool in results.")
        .Required(
            "code",
            CodeKeys.Code,
            pool => pool.Code,
            (pool, code) => pool with { Code = code },
            "The code of the pool's stripes.")
        .Key(
            "drive_types",
            new ListOf<string>(Values.Text),
            pool => pool.DriveTypes,
            (pool, types) => pool with { DriveTypes = types },
            "Confines the pool to drives of these types. Default: all drives.")
        .Key(
            "root",
            Values.Text,
            pool => pool.Root,
            (pool, name) => pool with { Root = name },
            "Confines the pool to the drives under tree entries of this name.")
        .Key(
            "needs",
            new ListOf<string>(Values.Text),
            pool => pool.Needs,
            (pool, names) => pool with { Needs = names },
            "The pools whose loss is also a loss of this one.")
        .Key(
            "holds",
            Values.Word(UserData, Expendable),
            pool => pool.IsExpendable switch { null => null, true => Expendable, false => UserData },
            (pool, word) => pool with { IsExpendable = word == Expendable },
            "A loss of expendable data is none of the whole system's. Default: user_data.")
        .Key(
            "share",
            Values.Number,
            pool => pool.Share,
            (pool, weight) => pool with { Share = weight },
            "The pool's weight when pools divide a drive's stored bytes. Default: 1.")
        .Key(
            "priority",
            Values.Integer(-Limits.Priority, Limits.Priority),
            pool => pool.Priority,
            (pool, priority) => pool with { Priority = priority },
            "Of equally exposed stripes, those of the pool with the higher priority are rebuilt first. Default: 0.")
        .Key(
            "quorum",
            QuorumKeys.Quorum,
            pool => pool.Quorum,
            (pool, quorum) => pool with { Quorum = quorum },
            "In place of the scenario's quorum.")
        .Key(
            "loss",
            Values.Choice<LossExtent>(),
            pool => pool.Loss,
            (pool, extent) => pool with { Loss = extent },
            "In place of the scenario's loss.")
        .Key(
            "placement",
            Placement.OrJust("scheme"),
            pool => pool.Placement,
            (pool, placement) => pool with { Placement = placement },
            "Which sets of drives hold the pool's stripes.");
}
