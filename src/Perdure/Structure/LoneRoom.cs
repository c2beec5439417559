namespace Perdure.Structure;

/// <summary>Whether a component's spread data can all be rebuilt elsewhere, when nothing else is down.</summary>
/// <remarks>A timed repair has no rate at which room runs out, so this decides once whether it waits for new hardware.</remarks>
internal sealed class LoneRoom(LoweredScenario scenario, Hardware hardware, IReadOnlyList<StripeFamily> families, DriveRoles roles)
{
    private readonly PartTree tree = hardware.Tree;
    private readonly SymbolBudget budget = new(hardware.Tree);
    private readonly Dictionary<Shape, Lack> known = [];
    private readonly bool isCounted = hardware.UsedTypes.Any(type => !FreeSpace.IsReserved(scenario, type.Drive));
    private Pool[]? pools;

    internal enum Lack
    {
        None,

        /// <summary>The placement allows some symbol on no other drive.</summary>
        Place,

        /// <summary>The drives that it allows are too full.</summary>
        Room,
    }

    public Lack Of(int component)
    {
        pools ??= [.. families.Where(family => family.Form != SetForm.Clustered).Select(family => new Pool(family, tree))];
        foreach (var (number, pool) in pools.Index())
        {
            if (pool.SetAround(tree.First(component), tree.End(component)) is not { } drives)
                continue;
            var domain = DomainOf(component, pool.Family);
            var shape = new Shape(
                number,
                drives.Length,
                tree.Level(component),
                Size(component),
                Size(domain),
                isCounted ? Load(component) : 0);
            if (!known.TryGetValue(shape, out var lack))
            {
                lack = Find(component, domain, pool.Family, drives);
                known[shape] = lack;
            }

            if (lack != Lack.None)
                return lack;
        }

        return Lack.None;
    }

    private Lack Find(int component, int domain, StripeFamily family, int[] drives)
    {
        var width = family.Code.Width;
        int[] others = [.. drives.Where(drive => !tree.Holds(component, drive))];
        if (budget.Rank(others, family.Caps, width) < width)
            return Lack.Place;

        // With no domain to spare, a symbol stays in its own.
        if (budget.Rank(drives, family.Caps, width + 1) == width)
            others = [.. others.Where(drive => tree.Holds(domain, drive))];
        if (family.RebuildWithin is { } level)
        {
            var home = tree.At(component, level);
            others = [.. others.Where(drive => home >= 0 && tree.Holds(home, drive))];
            var symbols = family.Caps[level] == SymbolBudget.Unlimited ? 1 : family.Caps[level];
            if (budget.Rank(others, family.Caps, symbols) < symbols)
                return Lack.Place;
        }

        var room = others.Sum(drive => FreeSpace.Of(scenario, hardware, drive));
        return room >= Load(component) * (1 - 1e-9) ? Lack.None : Lack.Room;
    }

    // The outermost part that a symbol may be kept in: by a cap, or by rebuild_within.
    private int DomainOf(int component, StripeFamily family)
    {
        var domain = component;
        for (var part = tree.Parent[component]; part >= 0; part = tree.Parent[part])
        {
            if (family.Caps[tree.Level(part)] != SymbolBudget.Unlimited || tree.Level(part) == family.RebuildWithin)
                domain = part;
        }

        return domain;
    }

    private int Size(int component) => tree.End(component) - tree.First(component);

    private double Load(int component) => roles.UsedDrives(component).Sum(drive => hardware.Stored[drive]);

    // Components that agree in these are taken to fare alike, since the check reads every drive of their set.
    private readonly record struct Shape(int Pool, int SetSize, int Level, int Drives, int DomainDrives, double Load);

    // A family, with the drives that the symbols on each drive may go to.
    private sealed class Pool
    {
        private readonly int[]?[] setOf;

        public Pool(StripeFamily family, PartTree tree)
        {
            Family = family;
            setOf = new int[]?[tree.Drives];
            if (family.IsDeclustered)
            {
                for (var set = 0; set < family.Count; set++)
                    Allow(family[set], family[set].ToArray());
                return;
            }

            var used = StripeFamily.DrivesOf(family);
            Allow(used, family.Eligible ?? [.. used.Order()]);
        }

        public StripeFamily Family { get; }

        public int[]? SetAround(int first, int end) => setOf.Take(first..end).FirstOrDefault(drives => drives is not null);

        private void Allow(ReadOnlySpan<int> sources, int[] destinations)
        {
            foreach (var drive in sources)
                setOf[drive] = destinations;
        }
    }
}
