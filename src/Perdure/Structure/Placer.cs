using Perdure.Numerics;

namespace Perdure.Structure;

/// <summary>Turns one pool's placement into the sets of drives that hold its stripes.</summary>
internal sealed class Placer
{
    private readonly Hardware hardware;
    private readonly Code code;
    private readonly Placement placement;
    private readonly string key;
    private readonly RandomStream random;
    private readonly SymbolBudget budget;

    /// <summary><paramref name="key"/> is where the placement stands in the scenario.</summary>
    public Placer(Hardware hardware, Code code, Placement placement, string key, RandomStream random)
    {
        this.hardware = hardware;
        this.code = code;
        this.placement = placement;
        this.key = key;
        this.random = random;
        budget = new SymbolBudget(hardware.Tree);
        Caps = [.. hardware.Levels.Select(_ => SymbolBudget.Unlimited)];
        foreach (var (level, cap) in placement.MaxSymbols)
            Caps[Level(level, $"{key}.max_symbols.{level}")] = cap;
        Domain = Level(placement.Domain ?? (code.Levels is null ? Topology.DriveLevel : Topology.NodeLevel), key + ".domain");
        Caps[Domain] = Math.Min(Caps[Domain], placement.SymbolsPerDomain ?? 1);
        if (code.Levels is not null)
        {
            var node = Level(Topology.NodeLevel, "topology");
            Caps[node] = Caps[node] == SymbolBudget.Unlimited ? 1 : Caps[node];
        }

        Caps[PartTree.DriveLevel] = SymbolBudget.Unlimited;
    }

    public int[] Caps { get; }

    public int Domain { get; }

    /// <summary>Whether <see cref="Place"/> had to put several symbols of a stripe on one drive.</summary>
    public bool SharesDrives { get; private set; }

    public int? RebuildWithin => placement.RebuildWithin is { } level ? Level(level, key + ".rebuild_within") : null;

    private PartTree Tree => hardware.Tree;

    /// <summary>The sets on these drives, which are in rising order.</summary>
    public (SetForm Form, int[] Starts, int[] Drives) Place(int[] drives)
    {
        if (code.Levels is { } levels)
            return Groups(SetForm.Clustered, Arrays(drives, levels));
        SharesDrives = placement.MayShareDrives && budget.Rank(drives, Caps, code.Width) < code.Width;
        if (SharesDrives)
            return Groups(SetForm.Clustered, SharedDrives.Deal(hardware, code, placement, Caps, drives, key));
        RequireRoom(drives, code.Width);
        if (placement.Groups.Count > 0)
            return ListedSets(drives);

        switch (placement.EffectiveScheme)
        {
            case PlacementScheme.Clustered:
                return Groups(SetForm.Clustered, Dealt(drives, code.Width));
            case PlacementScheme.Copysets:
                return Groups(SetForm.Scattered, Copysets(drives));
        }

        var sets = Spread(drives);
        if (placement.PlacementGroups is { } count)
            return Groups(SetForm.Scattered, RandomGroups(sets, count));
        return Declustered(sets);
    }

    private (SetForm, int[], int[]) ListedSets(int[] drives)
    {
        var listed = Listed(drives);
        var areDisjoint = listed.Length <= drives.Length && listed.Distinct().Count() == listed.Length;
        if (code.SetSize is not { } size)
            return Groups(areDisjoint ? SetForm.Clustered : SetForm.Scattered, listed);
        return areDisjoint
            ? Declustered([.. listed.Chunk(size).Select(set => set.Order().ToArray())])
            : throw new ScenarioException(key + ".groups", $"Two sets of {code} share a drive.", "List each drive once.");
    }

    private (SetForm, int[], int[]) Declustered(List<int[]> sets)
    {
        if (code.IsMds && sets.TrueForAll(set => set.Length == code.Width))
            return Groups(SetForm.Clustered, [.. sets.SelectMany(set => set)]);
        var starts = new int[sets.Count + 1];
        for (var set = 0; set < sets.Count; set++)
            starts[set + 1] = starts[set] + sets[set].Length;
        return (SetForm.Declustered, starts, [.. sets.SelectMany(set => set)]);
    }

    private (SetForm, int[], int[]) Groups(SetForm form, int[] drives)
    {
        var starts = new int[drives.Length / code.Width + 1];
        for (var group = 0; group < starts.Length; group++)
            starts[group] = group * code.Width;
        return (form, starts, drives);
    }

    private int Level(string name, string levelKey)
    {
        var level = hardware.LevelNamed(name);
        if (level >= 0)
            return level;
        var levels = Words.List(hardware.LevelNamesUpward(), "or");
        throw new ScenarioException(
            levelKey,
            $"The topology has no {name}.",
            $"Add {Words.Plural(name)} to the topology, or name one of its levels: {levels}.");
    }

    private void RequireRoom(int[] drives, int width)
    {
        var least = code.SetSize ?? width;
        if (drives.Length < least && code.Levels is null)
        {
            throw new ScenarioException(
                key == "placement" ? "topology.drives" : key,
                $"{code} is {least} wide, but it has only {Words.Count(drives.Length, "drive")}.",
                $"Give at least {least} drives, or choose a narrower code"
                    + (code is { IsMds: true, IsDeclustered: false, Vdev: Vdev.None, Data: > 1 }
                        ? $". Where a drive holds several symbols, set {key}.symbols_per_domain."
                        : "."));
        }

        var room = budget.Rank(drives, Caps, width);
        if (room >= width)
            return;
        var rules = Enumerable.Range(0, Caps.Length).Where(level => Caps[level] != SymbolBudget.Unlimited).Select(level =>
        {
            var parts = drives.Select(drive => Tree.At(drive, level)).Distinct().Count(part => part >= 0);
            return $"{Words.Count(parts, hardware.Levels[level])} with at most {Caps[level]} in each";
        });
        throw new ScenarioException(
            placement.Domain is not null ? key + ".domain" : placement.MaxSymbols.Count > 0 ? key + ".max_symbols" : "topology",
            $"{code.Levels?.Outer ?? code} has {width} symbols, but {Words.List(rules)} can hold only {room}.",
            "Add domains, choose a narrower code or a smaller domain, or allow more with placement.symbols_per_domain.");
    }

    private int[] Dealt(int[] drives, int width) => Array.TrueForAll(Caps, cap => cap == SymbolBudget.Unlimited)
        ? drives[..(drives.Length - drives.Length % width)]
        : [.. new Dealer(Tree, Caps, drives).Groups(width)];

    // Each row stands for one symbol of the outer code, and is dealt by its first drive.
    private int[] Arrays(int[] drives, TwoLevels levels)
    {
        int[] rows = [.. drives.Where(drive => Tree.First(Tree.Parent[drive]) == drive)];
        RequireRoom(rows, levels.Outer.Width);
        return [.. Dealt(rows, levels.Outer.Width).SelectMany(first => Enumerable.Range(first, levels.Inner.Width))];
    }

    private List<int[]> Spread(int[] drives)
    {
        if (placement.Spread is not { } spread)
            return [drives];
        if (spread > drives.Length)
        {
            throw new ScenarioException(
                key + ".spread",
                $"A spread of {Words.Count(spread)} is more than the {Words.Count(drives.Length, "drive")}.",
                $"Give a spread from {code.Width} to {Words.Count(drives.Length)}, or leave it out.");
        }

        var sets = new Dealer(Tree, Caps, drives).Sets(spread)
            .Where(set => set.Length >= (code.SetSize ?? 0) && budget.Rank(set, Caps, code.Width) == code.Width)
            .ToList();
        return sets.Count > 0 ? sets : throw new ScenarioException(
            key + ".spread",
            $"No set of {spread} drives reaches enough domains for the {code.Width} symbols of {code}.",
            "Raise the spread.");
    }

    // Cidon et al., Copysets (2013): each permutation of the domains, cut into groups, adds width - 1 to the scatter width.
    private int[] Copysets(int[] drives)
    {
        var scatter = placement.ScatterWidth ?? code.Width - 1;
        if (scatter >= drives.Length)
        {
            throw new ScenarioException(
                key + ".scatter_width",
                $"A scatter width of {Words.Count(scatter)} needs more than the {Words.Count(drives.Length, "drive")}.",
                $"Give at most {Words.Count(drives.Length - 1)}, or use declustered placement.");
        }

        var permutations = code.Width == 1 ? 1 : (scatter + code.Width - 2) / (code.Width - 1);
        RequireWithinLimit((long)permutations * drives.Length, ".scatter_width");
        var groups = new List<int>();
        for (var permutation = 0; permutation < permutations; permutation++)
            groups.AddRange(Dealt(Shuffled(drives), code.Width));
        return [.. groups];
    }

    // Under a domain rule whole parts change places, so that drives which fail together keep the same partners.
    private int[] Shuffled(int[] drives)
    {
        int[] order = [.. drives];
        random.Shuffle(order.AsSpan());
        if (Domain == PartTree.DriveLevel)
            return order;
        var place = new int[Tree.Count];
        var next = 0;
        foreach (var drive in order)
        {
            for (var component = drive; component >= 0 && place[component] == 0; component = Tree.Parent[component])
                place[component] = ++next;
        }

        return [.. order.OrderBy(drive => place[Tree.Parent[drive] >= 0 ? Tree.Parent[drive] : drive])];
    }

    private int[] RandomGroups(List<int[]> sets, int count)
    {
        RequireWithinLimit((long)count * code.Width, ".placement_groups");
        var groups = new int[count * code.Width];
        var lastGroupOf = new int[Tree.Drives];
        var largest = hardware.Types.Max(type => type.Drive.StoredBytes ?? 1);
        var odds = hardware.Types.Select(type => (type.Drive.StoredBytes ?? largest) / largest).ToArray();
        for (var group = 0; group < count; group++)
        {
            var set = sets[group % sets.Count];
            budget.Clear();
            for (var placed = 0; placed < code.Width;)
            {
                var drive = set[random.Below(set.Length)];
                if (lastGroupOf[drive] > group
                    || odds.Length > 1 && random.Uniform() > odds[hardware.TypeOf[drive]]
                    || budget.Take(drive, 1, Caps) == 0)
                    continue;
                lastGroupOf[drive] = group + 1;
                groups[group * code.Width + placed++] = drive;
            }
        }

        var balancer = new Balancer(hardware, Caps, code.Width, random);
        for (var set = 0; set < Math.Min(sets.Count, count); set++)
            balancer.Balance(sets[set], groups, [.. Enumerable.Sequence(set, count - 1, sets.Count)]);

        return groups;
    }

    private int[] Listed(int[] drives)
    {
        var size = code.SetSize ?? code.Width;
        RequireWithinLimit((long)placement.Groups.Count * size, ".groups");
        var groups = new int[placement.Groups.Count * size];
        var lastGroupOf = new int[Tree.Drives];
        foreach (var drive in drives)
            lastGroupOf[drive] = -1;
        foreach (var (index, group) in placement.Groups.Index())
        {
            if (group.Length != size)
            {
                throw Bad(
                    $"The group has {Words.Count(group.Length, "drive")}, and {code} is {size} wide.",
                    "List one drive for each symbol.");
            }

            budget.Clear();
            foreach (var drive in group)
            {
                if (drive < 0 || drive >= Tree.Drives || lastGroupOf[drive] == 0)
                {
                    throw Bad(
                        $"There is no drive {drive} for this code to use.",
                        $"The drives are numbered from 0 to {Tree.Drives - 1} in the order of the topology.");
                }

                if (lastGroupOf[drive] > index)
                    throw Bad($"Drive {drive} is listed twice.", "Put each symbol on a drive of its own.");
                if (size == code.Width && budget.Take(drive, 1, Caps) == 0)
                {
                    throw Bad(
                        $"Drive {drive} puts more symbols in one domain than the placement allows.",
                        "Leave the domain out: listed groups need none.");
                }

                lastGroupOf[drive] = index + 1;
            }

            if (size > code.Width && budget.Rank(group, Caps, code.Width) < code.Width)
                throw Bad("These drives reach too few domains for a stripe.", "Leave the domain out: listed groups need none.");
            group.CopyTo(groups, index * size);

            ScenarioException Bad(string problem, string fix) => new($"{key}.groups.{index}", problem, fix);
        }

        return groups;
    }

    private void RequireWithinLimit(long symbols, string subkey)
    {
        if (symbols > Limits.PlacedSymbols)
        {
            throw new ScenarioException(
                key + subkey,
                $"That places {Words.Count(symbols)} symbols, beyond the limit of {Words.Count(Limits.PlacedSymbols)}.",
                "Use fewer groups, or declustered placement without groups as an upper bound on the risk.");
        }
    }
}
