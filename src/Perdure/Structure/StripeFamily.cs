namespace Perdure.Structure;

/// <summary>The sets of drives that hold the stripes of one code.</summary>
/// <param name="Pool">The pool whose data this is.</param>
/// <param name="Code">The code of every stripe.</param>
/// <param name="Form">What a set means.</param>
/// <param name="Caps">By level: the most symbols of a stripe that one part may hold.</param>
/// <param name="Domain">The level of the failure domain.</param>
/// <param name="Starts">Where each set begins in <paramref name="Drives"/>, and where the last one ends.</param>
/// <param name="Drives">Each group's drives in stripe order, or each declustered set's in rising order.</param>
/// <param name="Sizes">For each set, the stored bytes of one symbol of all its stripes; in drives if no capacity is given.</param>
internal sealed record StripeFamily(
    int Pool,
    Code Code,
    SetForm Form,
    int[] Caps,
    int Domain,
    int[] Starts,
    int[] Drives,
    double[] Sizes)
{
    public int Count => Sizes.Length;

    /// <summary>
    /// Symbols of a stripe that the pool's drives could hold beyond those that its sets use: room to rebuild into.
    /// </summary>
    public int Room { get; init; }

    /// <summary>For placement groups: all the drives that their pool may use, numbered as in the whole system.</summary>
    public int[]? Eligible { get; init; }

    /// <summary>The level whose part a symbol never leaves when it is rebuilt.</summary>
    public int? RebuildWithin { get; init; }

    /// <summary>That of its pool.</summary>
    public int Priority { get; init; }

    public bool IsDeclustered => Form == SetForm.Declustered;

    /// <summary>Whether the first k drives of each group hold whole files, and the rest their parity.</summary>
    /// <remarks>A group's size is then the mean of its data drives.</remarks>
    public bool IsUnstriped { get; init; }

    /// <summary>Whether a drive holds several symbols of a stripe. Its group then lists it once for each, in a run.</summary>
    public bool SharesDrives { get; init; }

    /// <summary>Declustered or unstriped only, by drive number: this family's bytes there.</summary>
    public double[] Loads { get; init; } = [];

    /// <summary>The share of the data symbols that is not padding.</summary>
    public double Payload { get; init; } = 1;

    /// <summary>The user bytes that go with each byte of <see cref="Sizes"/>.</summary>
    public double DataPerSymbol => Code.Data * Payload;

    public double UserData => Sizes.Sum() * DataPerSymbol;

    public ReadOnlySpan<int> this[int set] => Drives.AsSpan(Starts[set], Starts[set + 1] - Starts[set]);

    /// <summary>The drives that hold any of these families, each once, in the order in which they first appear.</summary>
    public static int[] DrivesOf(params IEnumerable<StripeFamily> families)
    {
        StripeFamily[] all = [.. families];
        if (all is [{ Form: not SetForm.Scattered, SharesDrives: false } only])
            return only.Drives;
        var isListed = new bool[all.Select(family => family.Drives.Max() + 1).DefaultIfEmpty().Max()];
        var drives = new List<int>();
        foreach (var family in all)
        {
            foreach (var drive in family.Drives)
            {
                if (!isListed[drive])
                    drives.Add(drive);
                isListed[drive] = true;
            }
        }

        return [.. drives];
    }

    /// <summary>The outermost capped part around a component, or else the component itself.</summary>
    public int DomainOf(PartTree tree, int component)
    {
        var domain = component;
        for (var part = tree.Parent[component]; part >= 0; part = tree.Parent[part])
        {
            if (Caps[tree.Level(part)] != SymbolBudget.Unlimited)
                domain = part;
        }

        return domain;
    }

    /// <summary>How many symbols of a group's stripes lie on one of its drives.</summary>
    public int SymbolsOn(ReadOnlySpan<int> set, int drive) => SharesDrives ? set.Count(drive) : 1;

    /// <summary>Unstriped only: the user bytes on the drive at this place of a group.</summary>
    public double FilesAt(ReadOnlySpan<int> set, int position) => position < Code.Data ? Loads[set[position]] : 0;
}

internal enum SetForm
{
    /// <summary>Groups as wide as the code that share no drive, each rebuilt onto a replacement.</summary>
    Clustered,

    /// <summary>Groups as wide as the code that overlap: placement groups and copysets.</summary>
    Scattered,

    /// <summary>Sets wider than the code, in which every allowed choice of drives holds some stripe.</summary>
    Declustered,
}
