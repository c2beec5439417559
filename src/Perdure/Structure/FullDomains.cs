namespace Perdure.Structure;

/// <summary>The failure domains of a declustered set that are so large that they hold all that they may of every stripe.</summary>
/// <remarks>
/// Only the rest of a stripe then lies at random, on the other domains. So some choices of drives that the caps allow hold
/// no data: two copies on drives of 10, 1 and 1 TB are never both on the small ones.
/// </remarks>
internal sealed class FullDomains
{
    // Loads are rounded far more finely than this.
    private const double Noise = 1e-9;

    private readonly PartTree tree;

    private FullDomains(PartTree tree, List<Domain> domains, int freeWidth)
    {
        this.tree = tree;
        All = [.. domains];
        FreeWidth = freeWidth;
    }

    public Domain[] All { get; }

    /// <summary>How many symbols of each stripe lie outside them.</summary>
    public int FreeWidth { get; }

    /// <summary>Null if no domain of the set is full, or all are: every allowed choice of drives then holds data.</summary>
    /// <param name="tree">In whose numbering the family is.</param>
    /// <param name="family">A declustered one.</param>
    /// <param name="drives">One of its sets.</param>
    public static FullDomains? Of(PartTree tree, StripeFamily family, ReadOnlySpan<int> drives)
    {
        var width = family.Code.Width;
        var leastPerSymbol = Load(family, drives) / width * (1 - Noise);
        var budget = new SymbolBudget(tree);
        var full = new List<Domain>();
        while (!drives.IsEmpty)
        {
            var domain = family.DomainOf(tree, drives[0]);
            var count = 1;
            while (count < drives.Length && tree.Holds(domain, drives[count]))
                count++;
            var load = Load(family, drives[..count]);
            if (load >= leastPerSymbol
                && budget.Rank(drives[..count], family.Caps, width) is var symbols
                && load >= symbols * leastPerSymbol)
                full.Add(new(domain, symbols, load));
            drives = drives[count..];
        }

        var freeWidth = width - full.Sum(domain => domain.Symbols);
        return full.Count > 0 && freeWidth > 0 ? new(tree, full, freeWidth) : null;
    }

    /// <summary>The one that a component is or lies in, if any.</summary>
    public Domain? Around(int component)
    {
        foreach (var domain in All)
        {
            if (tree.Holds(domain.Component, component))
                return domain;
        }

        return null;
    }

    /// <summary>The sum of those that a component is or holds.</summary>
    public (int Symbols, double Load) Within(int component)
    {
        (int Symbols, double Load) sum = default;
        foreach (var domain in All)
        {
            if (!tree.Holds(component, domain.Component))
                continue;
            sum.Symbols += domain.Symbols;
            sum.Load += domain.Load;
        }

        return sum;
    }

    private static double Load(StripeFamily family, ReadOnlySpan<int> drives)
    {
        var load = 0.0;
        foreach (var drive in drives)
            load += family.Loads[drive];
        return load;
    }

    /// <summary>A drive or part, the symbols that it holds of every stripe, and their bytes.</summary>
    internal readonly record struct Domain(int Component, int Symbols, double Load);
}
