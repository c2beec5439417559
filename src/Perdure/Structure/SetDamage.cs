using System.Runtime.InteropServices;

namespace Perdure.Structure;

/// <summary>What some drives being down does to the worst-hit stripe of one set of a family.</summary>
internal sealed class SetDamage(PartTree tree, StripeFamily family)
{
    private readonly SymbolBudget budget = new(tree);
    private readonly Dictionary<int, FullDomains?> fullDomainsOfSet = [];

    /// <summary>The places in the set of the drives that are down, in rising order.</summary>
    public List<int> Positions { get; } = [];

    /// <summary>The most symbols that one stripe can miss.</summary>
    public int Count { get; private set; }

    /// <summary>Whether some stripe that the placement allows cannot be decoded.</summary>
    public bool IsLost =>
        Count >= family.Code.Distance
        && (family.IsDeclustered || family.Code.Loses(CollectionsMarshal.AsSpan(Positions)));

    /// <summary>The fewest further symbols whose loss can beat the code; 0 if it is beaten.</summary>
    public int Margin => IsLost ? 0 : family.IsDeclustered ? family.Code.Distance - Count : CodeMargin.Of(family.Code, Positions);

    /// <param name="set">Its number in the family.</param>
    /// <param name="isDown">By drive.</param>
    /// <param name="unreadable">A further place in the set whose symbol is missing, though its drive is up.</param>
    public void Find(int set, bool[] isDown, int? unreadable = null)
    {
        Positions.Clear();
        var drives = family[set];
        for (var position = 0; position < drives.Length; position++)
        {
            if (isDown[drives[position]] || position == unreadable)
                Positions.Add(position);
        }

        Count = family.IsDeclustered && Positions.Count > 1 ? MostInOneStripe(set) : Positions.Count;
    }

    private int MostInOneStripe(int set)
    {
        var drives = family[set];
        if (!fullDomainsOfSet.TryGetValue(set, out var full))
        {
            full = FullDomains.Of(tree, family, drives);
            fullDomainsOfSet[set] = full;
        }

        budget.Clear();
        var inFullDomains = 0;
        var elsewhere = 0;
        foreach (var position in Positions)
        {
            var taken = budget.Take(drives[position], 1, family.Caps);
            if (full?.Around(drives[position]) is null)
                elsewhere += taken;
            else
                inFullDomains += taken;
        }

        return inFullDomains + Math.Min(elsewhere, full?.FreeWidth ?? family.Code.Width);
    }
}
