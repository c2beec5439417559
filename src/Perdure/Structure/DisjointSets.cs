namespace Perdure.Structure;

/// <summary>Union-find, in which a set is named by its lowest member.</summary>
internal sealed class DisjointSets(int count)
{
    private readonly int[] above = [.. Enumerable.Range(0, count)];

    /// <summary>The drives, with those joined that share a set of stripes.</summary>
    public static DisjointSets OfStripes(int drives, IEnumerable<StripeFamily> families)
    {
        var joined = new DisjointSets(drives);
        foreach (var family in families)
        {
            for (var set = 0; set < family.Count; set++)
            {
                var members = family[set];
                foreach (var drive in members[1..])
                    joined.Join(members[0], drive);
            }
        }

        return joined;
    }

    public int Find(int item)
    {
        while (above[item] != item)
        {
            above[item] = above[above[item]];
            item = above[item];
        }

        return item;
    }

    public void Join(int first, int second)
    {
        first = Find(first);
        second = Find(second);
        above[Math.Max(first, second)] = Math.Min(first, second);
    }
}
