using Perdure.Structure;
using Perdure.Studies.Variants;

namespace Perdure.Studies.Designs;

/// <summary>A layout of the search.</summary>
/// <param name="Name">Its code, and whatever else the search varies.</param>
/// <param name="Code">As a scenario spells it.</param>
/// <param name="Settings">The overrides that make it from the scenario given.</param>
internal sealed record Candidate(string Name, string Code, IReadOnlyList<Setting> Settings)
{
    /// <summary>The same but for one more parity in place of data; null at the end of the series.</summary>
    public Func<Candidate>? Stronger { get; init; }

    /// <summary>Shared by the layouts that differ only in how much of their width is parity.</summary>
    public string Series { get; init; } = "";

    /// <summary>The data and parity of a code that can have a repair threshold; otherwise null.</summary>
    public (int Data, int Parity)? Symbols { get; init; }
}

/// <summary>Lists the layouts of a design space on some hardware.</summary>
internal sealed class Candidates
{
    public const string ScrubKey = "drive.sector_errors.scrub.period";

    private const string SparesKey = "spares.count";
    private const int MostLevelParity = 3;

    private readonly Baseline baseline;
    private readonly DesignSpace space;
    private readonly Grid grid;

    /// <exception cref="ScenarioException">
    /// The scenario lacks what a search needs, or the options contradict each other.
    /// </exception>
    public Candidates(Baseline baseline, DesignSpace space)
    {
        this.baseline = baseline;
        this.space = space;
        if (space.Codes.Count > 0 && (space.Search & (Search.TwoLevel | Search.Lrc)) != 0)
        {
            throw new ScenarioException(
                "",
                "A list of codes leaves no codes to search for.",
                "Add two-level codes and LRCs to the list, or leave it out.");
        }

        var taken = space.Varied.FirstOrDefault(varied =>
            Owns("code", varied) || space.Search.HasFlag(Search.Placement) && Owns("placement", varied));
        if (taken is not null)
        {
            throw new ScenarioException(
                taken.Key,
                "The search sets this key itself.",
                Owns("code", taken) ? "List codes with --code." : "Vary it, or search placement.");
        }

        if (space.Search.HasFlag(Search.TwoLevel) && (baseline.Prefix.Length > 0 || !baseline.HasDriveCount || NodeLevel < 0))
        {
            throw new ScenarioException(
                "topology",
                "A search of two-level codes needs nodes and drives, and no pools or copies.",
                "Give topology.nodes and topology.drives.");
        }

        if (space.Search.HasFlag(Search.Placement) && !baseline.HasDriveCount)
        {
            throw new ScenarioException(
                "topology.drives",
                "A search of placements needs the number of drives.",
                "Give it in the scenario, or with --drives.");
        }

        if (space.Search.HasFlag(Search.Threshold) && baseline.Root.Length > 0)
        {
            throw new ScenarioException(
                "copies",
                "Thresholds are searched only in a scenario without copies.",
                $"Try some with --vary {baseline.Root}{LazyLayout.Key}=...");
        }

        List<Dimension> dimensions = [.. space.Varied];
        if (space.Search.HasFlag(Search.Spares) && baseline.Scenario.Spares?.Scheme == SparingScheme.Manual)
        {
            throw new ScenarioException(
                "spares.scheme",
                "The manual scheme has no spares to count.",
                "Search hot or distributed ones.");
        }

        Request(
            Search.Spares,
            baseline.Root + SparesKey,
            baseline.Root + "spares",
            "spares: {count: 1, restock: 7d}",
            ["0", "1", "2", "4", "8"]);
        Request(
            Search.Scrub,
            baseline.Root + ScrubKey,
            baseline.Root + "drive.sector_errors",
            "drive.sector_errors: {bit_error_rate: 1e-15}",
            ["90d", "30d", "14d", "7d"]);
        grid = new(dimensions, DesignSpace.MostLayouts);

        // A key that does not exist is bad input, not a layout that does not fit.
        Setting.Apply(baseline.Document, [.. baseline.Settings, .. grid[0]], "--vary");

        void Request(Search search, string key, string needs, string example, string[] values)
        {
            if (space.Search.HasFlag(search) && !baseline.Document.Has(needs))
            {
                throw new ScenarioException(
                    needs,
                    $"A search of {search.ToString().ToLowerInvariant()} needs this key.",
                    $"Add it, as in {example}.");
            }

            if (space.Search.HasFlag(search) && !dimensions.Exists(dimension => dimension.Key == key))
                dimensions.Add(new(key, values));
        }

        bool Owns(string key, Dimension varied) =>
            (varied.Key + ".").StartsWith($"{baseline.Prefix}{key}.", StringComparison.Ordinal);
    }

    /// <summary>The widest code that is searched: the limit, or less if the hardware holds no wider one.</summary>
    public int Widest => Math.Min(space.Widest, Room);

    /// <summary>The widest code that the hardware holds.</summary>
    public int Room
    {
        get
        {
            var placement = baseline.Placement;
            var room = baseline.HasDriveCount ? Hardware.Drives : Limits.CodeWidth;
            var isFixed = !space.Search.HasFlag(Search.Placement)
                && !space.Varied.Any(varied => varied.Key.Contains("placement", StringComparison.Ordinal));
            return space.Varied.Any(varied => varied.Key.StartsWith(baseline.Root + "topology", StringComparison.Ordinal))
                ? Limits.CodeWidth
                : isFixed
                    && placement.Domain is { } domain
                    && Hardware.LevelNamed(domain) is > PartTree.DriveLevel and var level
                    ? (int)Math.Min(room, (long)Hardware.CountAt(level) * (placement.SymbolsPerDomain ?? 1))
                : room;
        }
    }

    /// <summary>A threshold fits only its own code, so a scenario that has one has it searched unasked.</summary>
    public bool SearchesThresholds => (space.Search.HasFlag(Search.Threshold) || baseline.Scenario.Repair.Threshold is not null)
        && baseline.Root.Length == 0 && !space.Varied.Any(varied => varied.Key == LazyLayout.Key);

    /// <summary>Whether the codes are only those that ZFS has. A raidz stores less than the k+m code of its width.</summary>
    public bool KeepsToZfs => baseline is { IsZfs: true, Placement.EffectiveScheme: PlacementScheme.Clustered }
        && space.Codes.Count == 0
        && (space.Search & (Search.Placement | Search.Lrc | Search.TwoLevel)) == 0;

    private Hardware Hardware => baseline.Hardware;

    private int NodeLevel => Hardware.LevelNamed(Topology.NodeLevel);

    /// <summary>The layouts to try first, least parity first.</summary>
    /// <exception cref="ScenarioException">There are too many.</exception>
    public List<Candidate> First()
    {
        var parity = space.MaxParity ?? DesignSpace.UsualParity;
        var erasures =
            from m in Enumerable.Range(1, Math.Min(parity, Widest))
            from width in Enumerable.Range(m + 1, Math.Max(Widest - m, 0))
            where CodeOf(width, m) is not null
            from variant in Variants(width)
            select Erasure(width, m, variant, canGrow: space.MaxParity is null && m == parity);
        var layouts = space.Codes.Count > 0 ? space.Codes.SelectMany(Listed) : erasures
            .Concat(space.Search.HasFlag(Search.Lrc) ? Lrcs(parity) : [])
            .Concat(space.Search.HasFlag(Search.TwoLevel) ? TwoLevels(Math.Min(parity, space.MaxParity ?? MostLevelParity)) : []);
        return layouts.SelectMany(WithThresholds).Take(DesignSpace.MostLayouts + 1).ToList()
                is { Count: <= DesignSpace.MostLayouts } list
            ? list
            : throw new ScenarioException(
                "",
                $"The search has more than the limit of {Words.Count(DesignSpace.MostLayouts)} layouts.",
                "Lower --max-width or --max-parity, or search less at once.");
    }

    /// <summary>
    /// A layout at each threshold that its code allows, if those are searched. The most eager carries on the series.
    /// </summary>
    public IEnumerable<Candidate> WithThresholds(Candidate layout) =>
        !SearchesThresholds || layout.Symbols is not var (data, parity)
            ? [layout]
            : Enumerable.Range(data, parity).Select(threshold => layout with
            {
                Name = $"{layout.Name}, threshold {threshold}",
                Settings = [.. layout.Settings, new(LazyLayout.Key, Baseline.Text(threshold))],
                Stronger = threshold == data + parity - 1 ? layout.Stronger : null,
            });

    private IEnumerable<Candidate> Listed(string text)
    {
        var code = baseline.SystemIn(baseline.Document.With(baseline.Prefix + "code", text, "--code").ToScenario()).Codes.First();
        var listed = code.Levels is null ? Variants(code.Width) : TwoLevelVariants();
        return listed.Select(variant => Create(code.Levels is null ? code.ToString() : text, variant) with
        {
            Symbols = code is { IsMds: true, Parity: > 0 } ? (code.Data, code.Parity) : null,
        });
    }

    private string? CodeOf(int width, int parity) =>
        KeepsToZfs && parity < width - 1 ? CodeVariants.Raidz(width, parity) : CodeVariants.Plain(width, parity);

    private Candidate Erasure(int width, int parity, Variant variant, bool canGrow) =>
        Create(CodeOf(width, parity)!, variant) with
        {
            Series = $"{width} {variant.Name}",
            Symbols = (width - parity, parity),
            Stronger = canGrow && parity < width - 1 ? () => Erasure(width, parity + 1, variant, canGrow) : null,
        };

    // Two to four local groups of equal size, each of at least two data symbols.
    private IEnumerable<Candidate> Lrcs(int mostGlobal) =>
        from global in Enumerable.Range(1, Math.Min(mostGlobal, Widest))
        from local in Enumerable.Range(2, 3)
        from data in Enumerable.Range(2, Widest).Select(size => size * local).Where(data => data + local + global <= Widest)
        from variant in Variants(data + local + global)
        select Create($"lrc:{data},{local},{global}", variant);

    // The inner code spans a node's drives, or the largest equal part of them that the width allows. A scenario's own
    // declustered inner code keeps its width and spread, and its network repair stays.
    private IEnumerable<Candidate> TwoLevels(int mostParity)
    {
        var sizes = Hardware.Tree.Parts
            .Where(part => part.Level == NodeLevel)
            .Select(node => node.End - node.First)
            .Distinct()
            .ToArray();
        var inner = baseline.Levels is { IsInnerDeclustered: true } own
            ? own.Inner.Width
            : Enumerable.Range(1, space.Widest).Last(width => Array.TrueForAll(sizes, size => size % width == 0));
        if (inner < 2)
        {
            throw new ScenarioException(
                "topology",
                $"No inner code of up to {space.Widest} drives divides the drives of every node.",
                "Give each node as many drives, or raise --max-width.");
        }

        var spread = baseline.Levels is { IsInnerDeclustered: true, SetSize: var drives } ? $" spread {drives}" : "";
        var repair = baseline.Levels is { IsRepairedWhole: false, NetworkRepair: { } kind }
            ? $" repair {kind.ToString().ToLowerInvariant()}"
            : "";
        return
            from outerParity in Enumerable.Range(1, Math.Min(mostParity, space.Widest))
            from innerParity in Enumerable.Range(1, Math.Min(mostParity, inner - 1))
            from width in Enumerable.Range(
                outerParity + 1,
                Math.Max(Math.Min(Widest, Hardware.CountAt(NodeLevel)) - outerParity, 0))
            from variant in TwoLevelVariants()
            select Create(
                $"{width - outerParity}+{outerParity} over {inner - innerParity}+{innerParity}{spread}{repair}",
                variant);
    }

    // Arrays are clustered, unless the scenario has two levels that are not, and keep apart whatever the scenario keeps
    // apart above the node.
    private IEnumerable<Variant> TwoLevelVariants()
    {
        List<Setting> own = [];
        if (baseline.Levels is null && baseline.Placement.EffectiveScheme != PlacementScheme.Clustered)
            own.Add(new(baseline.Root + "placement.scheme", "clustered"));
        if (baseline.Placement.Domain == Topology.DriveLevel)
            own.Add(new(baseline.Root + "placement.domain", "null"));
        if (baseline.Levels is { IsChained: true })
            own.Add(new(baseline.Root + "code.recovery", "chained"));
        return WithGrid([new("", [.. own])]);
    }

    private IEnumerable<Variant> Variants(int width) =>
        WithGrid(space.Search.HasFlag(Search.Placement) ? Placements(width) : [new("", [])]);

    // Each scheme across each level above the drive, with as few symbols in one part as the width allows.
    private IEnumerable<Variant> Placements(int width)
    {
        var key = baseline.Prefix + "placement.";
        string[] schemes = width == Hardware.Drives ? ["clustered"]
            : baseline.Placement.EffectiveScheme == PlacementScheme.Copysets ? ["clustered", "declustered", "copysets"]
            : ["clustered", "declustered"];
        var levels = Hardware
            .LevelsUpward()
            .Skip(1)
            .Where(level => Hardware.CountAt(level) > 1)
            .DefaultIfEmpty(PartTree.DriveLevel);
        return
            from level in levels
            let name = Hardware.Levels[level]
            let symbols = (width - 1) / Hardware.CountAt(level) + 1
            let across = level == PartTree.DriveLevel ? ""
                : symbols == 1 ? $" across {Words.Plural(name)}"
                : $", {symbols} to {Words.A(name)}"
            from scheme in schemes
            select new Variant(
                scheme + across,
                [
                    new(key + "scheme", scheme),
                    new(key + "domain", name),
                    new(key + "symbols_per_domain", Baseline.Text(symbols)),
                ]);
    }

    private IEnumerable<Variant> WithGrid(IEnumerable<Variant> variants) =>
        from variant in variants
        from point in grid.Points
        select new Variant(
            string.Join(", ", point.Select(Label).Prepend(variant.Name).Where(part => part.Length > 0)),
            [.. variant.Settings, .. point]);

    private string Label(Setting setting) => (setting.Key.StartsWith(baseline.Root, StringComparison.Ordinal)
        ? setting.Key[baseline.Root.Length..]
        : "") switch
    {
        SparesKey => $"{setting.Value} spare{(setting.Value == "1" ? "" : "s")}",
        ScrubKey => "scrub " + setting.Value,
        _ => Comparison.Label(setting, grid),
    };

    private Candidate Create(string code, Variant variant) =>
        new(
            variant.Name.Length > 0 ? $"{code}, {variant.Name}" : code,
            code,
            [
                .. baseline.Settings.Where(own => !variant.Settings.Any(other => other.Key == own.Key)),
                new(baseline.Prefix + "code", code),
                .. variant.Settings,
            ]);

    private sealed record Variant(string Name, Setting[] Settings);
}
