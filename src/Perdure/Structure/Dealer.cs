namespace Perdure.Structure;

/// <summary>
/// Deals drives into disjoint sets that reach across failure domains, so that neighbouring domains share all their
/// sets.
/// </summary>
internal sealed class Dealer
{
    private readonly Pile root = new(SymbolBudget.Unlimited);

    /// <summary>Sorts the drives into one pile for each capped part, keeping their order.</summary>
    public Dealer(PartTree tree, int[] caps, int[] drives)
    {
        var piles = new Dictionary<int, Pile>();
        (int Part, Pile Pile) last = (-1, root);
        foreach (var drive in drives)
        {
            if (tree.Parent[drive] != last.Part)
                last = (tree.Parent[drive], PileOf(tree.Parent[drive]));
            var pile = last.Pile;

            // A drive outside every capped part is a domain of its own.
            if (pile == root && piles.Count > 0 || pile.Piles.Count > 0)
                pile = pile.Add(1);
            pile.Drives.Enqueue(drive);
        }

        root.Settle();

        Pile PileOf(int part)
        {
            while (part >= 0 && caps[tree.Level(part)] == SymbolBudget.Unlimited)
                part = tree.Parent[part];
            if (part < 0)
                return root;
            if (piles.TryGetValue(part, out var known))
                return known;
            var pile = PileOf(tree.Parent[part]).Add(caps[tree.Level(part)]);
            piles[part] = pile;
            return pile;
        }
    }

    /// <summary>Groups that keep to the caps. Drives that fit in none are left out.</summary>
    public List<int> Groups(int width)
    {
        var dealt = new List<int>();
        foreach (var band in Bands(width, pile => pile.Rank))
        {
            while (band.Deal(width, capped: true, dealt) is var count && count > 0)
            {
                if (count < width)
                {
                    dealt.RemoveRange(dealt.Count - count, count);
                    break;
                }
            }
        }

        return dealt;
    }

    /// <summary>Sets of this size on as many domains as possible. The last may be smaller.</summary>
    public IEnumerable<int[]> Sets(int size)
    {
        var set = new List<int>();
        foreach (var band in Bands(size, _ => 1))
        {
            while (band.Deal(size - set.Count, capped: false, set) > 0 && set.Count == size)
            {
                yield return [.. set.Order()];
                set.Clear();
            }
        }

        if (set.Count > 0)
            yield return [.. set.Order()];
    }

    // Runs of just enough neighbouring domains for one set. Domains too few for a band of their own join the last.
    private List<Pile> Bands(int size, Func<Pile, int> room)
    {
        if (root.Piles.Count == 0)
            return [root];
        var bands = new List<Pile>();
        int later = root.Piles.Sum(room), held = size;
        foreach (var pile in root.Piles)
        {
            if (bands.Count == 0 || held >= size && later >= size)
            {
                bands.Add(new Pile(SymbolBudget.Unlimited));
                held = 0;
            }

            bands[^1].Piles.Add(pile);
            bands[^1].Left += pile.Left;
            held += room(pile);
            later -= room(pile);
        }

        return bands;
    }

    /// <summary>A capped part: either the capped parts inside it, or its drives that are still to be dealt.</summary>
    private sealed class Pile(int cap)
    {
        // For the set that is being dealt.
        private int taken;

        public List<Pile> Piles { get; } = [];

        public Queue<int> Drives { get; } = new();

        public int Left { get; set; }

        /// <summary>The most symbols of one stripe that it can hold.</summary>
        public int Rank { get; private set; }

        /// <summary>Adds an inner pile. Any drives that lay here loose each become a pile of their own.</summary>
        public Pile Add(int innerCap)
        {
            while (Drives.TryDequeue(out var loose))
            {
                Piles.Add(new Pile(1));
                Piles[^1].Drives.Enqueue(loose);
            }

            Piles.Add(new Pile(innerCap));
            return Piles[^1];
        }

        public void Settle()
        {
            Piles.ForEach(pile => pile.Settle());
            Left = Drives.Count + Piles.Sum(pile => pile.Left);
            Rank = Math.Min(cap, Drives.Count + Piles.Sum(pile => pile.Rank));
        }

        /// <summary>Deals up to so many drives as one set, and returns how many there were.</summary>
        public int Deal(int size, bool capped, List<int> into)
        {
            Forget();
            var count = 0;
            for (; count < size && CanGive(capped); count++)
                into.Add(Give(capped));
            return count;
        }

        private bool CanGive(bool capped)
        {
            if (Left == 0 || capped && taken >= cap)
                return false;
            foreach (var pile in Piles)
            {
                if (pile.CanGive(capped))
                    return true;
            }

            return Drives.Count > 0;
        }

        // Under caps the fullest pile goes first, which leaves the fewest drives over; otherwise the least used.
        private int Give(bool capped)
        {
            taken++;
            Left--;
            Pile? best = null;
            foreach (var pile in Piles)
            {
                if ((best is null || pile.Priority(capped).CompareTo(best.Priority(capped)) > 0) && pile.CanGive(capped))
                    best = pile;
            }

            return best?.Give(capped) ?? Drives.Dequeue();
        }

        private (int, int) Priority(bool capped) => capped ? (Left, -taken) : (-taken, Left);

        private void Forget()
        {
            taken = 0;
            foreach (var pile in Piles)
            {
                if (pile.taken > 0)
                    pile.Forget();
            }
        }
    }
}
