namespace Perdure.Structure;

/// <summary>How many parts of each level can always be lost, and which single parts cannot.</summary>
internal static class FaultTolerance
{
    // Decoding attempts spent on finding the exact figure for an LRC. Past them the code's distance gives a safe one.
    private const int SearchLimit = 100_000;

    /// <summary>From a healthy state. Warns of each single point of failure.</summary>
    public static ToleranceByLevel Of(SystemModel model, IReadOnlyList<StripeFamily> families, Notes notes)
    {
        var tolerances = new List<Tolerance>();
        var noneDown = new bool[model.Hardware.Drives];
        foreach (var level in model.Hardware.LevelsUpward())
        {
            var fatalAlone = new SortedSet<int>();
            var fewest = families.Min(family =>
                IsOneSymbol(family, level) ? family.Code.Distance : new Search(model.Tree, family, level, noneDown, fatalAlone).Fewest());
            tolerances.Add(ToleranceOf(model, level, fewest));
            if (level == PartTree.DriveLevel && families.Any(family => family.Code.Distance == 1))
                notes.Warn(Unprotected(model, families));
            else if (fatalAlone.Count > 0)
                notes.Warn(Warning(model, level, fatalAlone));
        }

        return [.. tolerances];
    }

    /// <summary>From the state at the start. A drive counts as down until its rebuild is done.</summary>
    public static ToleranceByLevel Now(SystemModel model, IReadOnlyList<StripeFamily> families)
    {
        var isDown = new bool[model.Hardware.Drives];
        foreach (var drive in model.DrivesDown)
            isDown[drive] = true;
        return [.. model.Hardware.LevelsUpward().Select(level => ToleranceOf(model, level, families.Min(family => Fewest(family, level))))];

        int Fewest(StripeFamily family, int level) => IsOneSymbol(family, level)
            ? FewestDrives(model.Tree, family, isDown)
            : new Search(model.Tree, family, level, isDown, []).Fewest();
    }

    private static bool IsOneSymbol(StripeFamily family, int level) => level == PartTree.DriveLevel && !family.SharesDrives;

    private static Tolerance ToleranceOf(SystemModel model, int level, int fewestFatal) =>
        new(model.Hardware.Levels[level], Math.Min(fewestFatal - 1, model.Hardware.CountAt(level)));

    private static int FewestDrives(PartTree tree, StripeFamily family, bool[] isDown)
    {
        var symbols = new SetDamage(tree, family);
        var fewest = family.Code.Distance;
        for (var set = 0; set < family.Count; set++)
        {
            symbols.Find(set, isDown);
            if (symbols.Count > 0)
                fewest = Math.Min(fewest, family.IsDeclustered ? family.Code.Distance - symbols.Count : CodeMargin.Of(family.Code, symbols.Positions));
        }

        // A declustered set may have been beaten where it holds no stripe.
        return Math.Max(fewest, 1);
    }

    private static string Unprotected(SystemModel model, IReadOnlyList<StripeFamily> families)
    {
        const string Reason = "is a single point of failure: the code has no redundancy.";
        var (bare, pools) = (families.Where(family => family.Code.Distance == 1), model.Scenario.Pools);
        if (pools.Count < 2)
            return $"Every drive under {Words.List(bare.Select(family => family.Code.ToString()).Distinct())} {Reason}";

        // The whole system's warning contains each pool's own, which reports then leave out.
        string[] names = [.. bare.Select(family => pools[family.Pool].Name).Distinct()];
        return $"{(families.Count < model.Families.Count ? "" : $"Pool{(names.Length > 1 ? "s" : "")} {Words.List(names)}: ")}Every drive {Reason}";
    }

    private static string Warning(SystemModel model, int level, SortedSet<int> parts)
    {
        const int Named = 8;
        var name = model.Hardware.Levels[level];
        var all = model.Hardware.CountAt(level);
        var examples = string.Join(", ", parts.Take(Named).Select(model.Hardware.Describe)) + (parts.Count > Named ? ", ..." : "");
        var some = parts.Count == 1 ? "One" : "Each of " + Words.Count(parts.Count);
        var subject = parts.Count != all ? $"{some} of the {Words.Count(all, name)} ({examples}) is"
            : all == 1 ? $"The one {name} is"
            : $"Each of the {Words.Count(all, name)} is";
        var uncounted = model.BehaviourOf[parts.Min] is >= 0 and var number && model.Behaviours[number].Life is not null
            ? ""
            : $" No {name} failure rate is given, so that risk is not in the figures.";
        return $"{subject} a single point of failure: it holds more symbols of some stripe than the code can lose.{uncounted}";
    }

    /// <summary>Finds the fewest parts of one level that can lose a stripe of one family.</summary>
    private sealed class Search(PartTree tree, StripeFamily family, int level, bool[] isDown, SortedSet<int> fatalAlone)
    {
        private readonly bool isDegraded = isDown.Contains(true);
        private readonly int healthyNeed = family.Code.Levels is { } two ? two.Outer.Distance * two.Inner.Width : family.Code.Distance;
        private readonly bool isPatterned = family is { Code: { IsMds: false, Levels: null }, IsDeclustered: false };
        private readonly int[] partOf = [.. Enumerable.Range(0, tree.Drives).Select(drive => tree.At(drive, level))];
        private readonly int[] symbols = new int[tree.Count];
        private readonly List<int> parts = [];
        private readonly SymbolBudget budget = new(tree);
        private readonly SetDamage missing = new(tree, family);
        private int fewest = int.MaxValue, attempts = SearchLimit;

        // Of the set at hand: how many more symbols a loss takes at the least.
        private int need;

        public int Fewest()
        {
            for (var set = 0; set < family.Count; set++)
            {
                if (isDegraded)
                    missing.Find(set, isDown);
                need = Math.Max(healthyNeed - Gone(), 1);

                // No set can beat the record unless its fullest part, taken that many times, is enough.
                var most = Count(family[set]);
                if (most > 0 && ((need + most - 1) / most < fewest || most >= need))
                    Examine(set);
                foreach (var part in parts)
                    symbols[part] = 0;
                parts.Clear();
            }

            return fewest;
        }

        // Above the drive, a two-level code goes by whole rows, and a row is gone once its inner code is beaten.
        private bool IsGone(int position) => family.Code.Levels is { Inner: var inner }
            ? missing.Positions.Count(other => other / inner.Width == position / inner.Width) > inner.Parity
            : missing.Positions.BinarySearch(position) >= 0;

        private int Gone() => family.Code.Levels is null || missing.Count == 0 ? missing.Count : Enumerable.Range(0, family.Code.Width).Count(IsGone);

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

        private int Count(ReadOnlySpan<int> drives)
        {
            var most = 0;
            for (var i = 0; i < drives.Length; i++)
            {
                var part = partOf[drives[i]];
                if (family.IsDeclustered && (i == 0 || part != partOf[drives[i - 1]]))
                    StartBudget(drives, part);
                if (part < 0 || IsGone(i) || family.IsDeclustered && budget.Take(drives[i], 1, family.Caps) == 0)
                    continue;
                if (symbols[part]++ == 0)
                    parts.Add(part);
                most = Math.Max(most, symbols[part]);
            }

            return most;
        }

        private void Examine(int set)
        {
            parts.Sort((a, b) => symbols[b] != symbols[a] ? symbols[b] - symbols[a] : a - b);
            StartBudget(family[set], inPart: null);
            int taken = 0, count = 0;
            var gains = new PriorityQueue<int, int>(parts.Select(part => (part, -symbols[part])));
            while (taken < need && gains.TryDequeue(out var part, out var priority) && priority < 0)
            {
                // A part whose domain has filled up meanwhile goes back with what it would still add.
                var gain = family.IsDeclustered ? budget.Room(part, symbols[part], family.Caps) : symbols[part];
                if (gain < -priority)
                    gains.Enqueue(part, -gain);
                else
                    (taken, count) = (taken + (family.IsDeclustered ? budget.Take(part, gain, family.Caps) : gain), count + 1);
            }

            if (taken < need)
                return;
            while (isPatterned && count < Math.Min(fewest, parts.Count) && !SomeLoses(set, [], 0, count))
                count++;
            fewest = Math.Min(fewest, count);
            for (var i = 0; i < parts.Count && symbols[parts[i]] >= need; i++)
            {
                if (!isPatterned || Loses(set, [parts[i]]))
                    fatalAlone.Add(parts[i]);
            }
        }

        private bool Loses(int set, int[] lost) =>
            family.Code.Loses([.. Enumerable.Range(0, family.Code.Width).Where(position => IsGone(position) || lost.Contains(partOf[family[set][position]]))]);

        private bool SomeLoses(int set, int[] lost, int next, int count) => lost.Length == count
            ? attempts-- <= 0 || Loses(set, lost)
            : Enumerable.Range(next, parts.Count - next - (count - lost.Length - 1)).Any(index => SomeLoses(set, [.. lost, parts[index]], index + 1, count));
    }
}
