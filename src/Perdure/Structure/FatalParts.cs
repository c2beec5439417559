namespace Perdure.Structure;

/// <summary>Finds the fewest parts of one level whose failure can lose a stripe of one family.</summary>
/// <param name="tree">The system's.</param>
/// <param name="family">The stripes.</param>
/// <param name="level">Of the parts.</param>
/// <param name="fatalAlone">Is given each part that is enough by itself.</param>
internal sealed class FatalParts(PartTree tree, StripeFamily family, int level, SortedSet<int> fatalAlone)
{
    // Decoding attempts spent on finding the exact figure for an LRC. Past them the code's distance gives a safe one.
    private const int MostAttempts = 100_000;

    private readonly int healthyNeed = family.Code.Levels is { } two ? two.Outer.Distance * two.Inner.Width : family.Code.Distance;
    private readonly bool isPatterned = family is { Code: { IsMds: false, Levels: null }, IsDeclustered: false };
    private readonly int[] partOf = [.. Enumerable.Range(0, tree.Drives).Select(drive => tree.At(drive, level))];
    private readonly SymbolBudget budget = new(tree);
    private int fewest = int.MaxValue;
    private int attempts;

    // Of the set at hand: what it misses already, its parts, the further symbols that each holds, and how many a loss takes.
    private readonly SetDamage missing = new(tree, family);
    private readonly List<int> parts = [];
    private readonly int[] symbols = new int[tree.Count];
    private int need;

    /// <summary>From the start, or from a healthy state if that is null. The largest integer if no such parts are enough.</summary>
    public int Fewest(StartingDamage? start)
    {
        for (var set = 0; set < family.Count; set++)
        {
            if (start is null)
                Try(set);
            else
                start.ForEachCase(family, set, missing, Try);
        }

        return fewest;
    }

    private void Try(int set)
    {
        need = Math.Max(healthyNeed - Gone(), 1);

        // No set can beat the record unless its fullest part, taken that many times, is enough.
        var most = CountSymbols(family[set]);
        if (most > 0 && ((need + most - 1) / most < fewest || most >= need))
            Examine(set);
        foreach (var part in parts)
            symbols[part] = 0;
        parts.Clear();
    }

    // Above the drive, a two-level code goes by whole rows, and a row is gone once its inner code is beaten.
    private bool IsGone(int position) => family.Code.Levels is { Inner: var inner }
        ? MissingInRowOf(position, inner.Width) > inner.Parity
        : missing.Positions.BinarySearch(position) >= 0;

    private int MissingInRowOf(int position, int width) => missing.Positions.Count(other => other / width == position / width);

    private int Gone() =>
        family.Code.Levels is null || missing.Count == 0 ? missing.Count : Enumerable.Range(0, family.Code.Width).Count(IsGone);

    // The drives that are down take their room first, so that a part counts only for what it would add.
    private void StartBudget(ReadOnlySpan<int> drives, int? inPart)
    {
        budget.Clear();
        foreach (var position in missing.Positions)
        {
            if (inPart is null || partOf[drives[position]] == inPart)
                budget.Take(drives[position], 1, family.Caps);
        }
    }

    // Fills in the parts and their symbols, and returns the most that one holds.
    private int CountSymbols(ReadOnlySpan<int> drives)
    {
        var most = 0;
        var isDeclustered = family.IsDeclustered;
        for (var position = 0; position < drives.Length; position++)
        {
            var part = partOf[drives[position]];
            if (isDeclustered && (position == 0 || part != partOf[drives[position - 1]]))
                StartBudget(drives, part);
            if (part < 0 || missing.Count > 0 && IsGone(position))
                continue;
            if (isDeclustered && budget.Take(drives[position], 1, family.Caps) == 0)
                continue;
            if (symbols[part] == 0)
                parts.Add(part);
            symbols[part]++;
            most = Math.Max(most, symbols[part]);
        }

        return most;
    }

    private void Examine(int set)
    {
        parts.Sort((a, b) => symbols[b] != symbols[a] ? symbols[b] - symbols[a] : a - b);
        if (FewestToHoldEnough(set) is not { } count)
            return;
        while (isPatterned && count < Math.Min(fewest, parts.Count) && !SomeLoses(set, [], 0, count))
            count++;
        fewest = Math.Min(fewest, count);
        foreach (var part in parts.TakeWhile(part => symbols[part] >= need))
        {
            if (!isPatterned || Loses(set, [part]))
                fatalAlone.Add(part);
        }
    }

    // Takes the part that adds most, again and again. Null if all of them hold too few.
    private int? FewestToHoldEnough(int set)
    {
        StartBudget(family[set], inPart: null);
        var taken = 0;
        var count = 0;
        var gains = new PriorityQueue<int, int>(parts.Select(part => (part, -symbols[part])));
        while (taken < need && gains.TryDequeue(out var part, out var priority) && priority < 0)
        {
            // A part whose domain has filled up meanwhile goes back with what it would still add.
            var gain = family.IsDeclustered ? budget.Room(part, symbols[part], family.Caps) : symbols[part];
            if (gain < -priority)
            {
                gains.Enqueue(part, -gain);
                continue;
            }

            taken += family.IsDeclustered ? budget.Take(part, gain, family.Caps) : gain;
            count++;
        }

        return taken >= need ? count : null;
    }

    private bool Loses(int set, int[] lost)
    {
        var positions = Enumerable.Range(0, family.Code.Width);
        return family.Code.Loses(
            [.. positions.Where(position => IsGone(position) || lost.Contains(partOf[family[set][position]]))]);
    }

    // Whether the parts that are lost so far, with others from the next on, make so many that lose a stripe.
    private bool SomeLoses(int set, int[] lost, int next, int count) => lost.Length == count
        ? ++attempts > MostAttempts || Loses(set, lost)
        : Enumerable.Range(next, parts.Count - next - (count - lost.Length - 1))
            .Any(index => SomeLoses(set, [.. lost, parts[index]], index + 1, count));
}
