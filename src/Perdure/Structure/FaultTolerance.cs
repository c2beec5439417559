namespace Perdure.Structure;

/// <summary>How many parts of each level can always be lost, and which single parts cannot.</summary>
internal static class FaultTolerance
{
    /// <summary>From a healthy state. Warns of each single point of failure.</summary>
    public static ToleranceByLevel Of(SystemModel model, IReadOnlyList<StripeFamily> families, Notes notes)
    {
        var tolerances = new List<Tolerance>();
        foreach (var level in model.Hardware.LevelsUpward())
        {
            var fatalAlone = new SortedSet<int>();
            var fewest = families.Min(family => IsOneSymbol(family, level)
                ? family.Code.Distance
                : new FatalParts(model.Tree, family, level, fatalAlone).Fewest(start: null));
            tolerances.Add(ToleranceOf(model, level, fewest));
            if (level == PartTree.DriveLevel && families.Any(family => family.Code.Distance == 1))
                notes.Warn(Unprotected(model, families));
            else if (fatalAlone.Count > 0)
                notes.Warn(Warning(model, level, fatalAlone));
        }

        return [.. tolerances];
    }

    /// <summary>
    /// From the state at the start. A drive counts as down until its rebuild is done, a pending sector as a missing symbol,
    /// and groups that parity sparing has merged as one.
    /// </summary>
    /// <param name="model">With only the families whose losses count.</param>
    public static ToleranceByLevel Now(SystemModel model)
    {
        model = GroupPairs.AsMergedAtStart(model);
        var start = new StartingDamage(model);
        return [.. model.Hardware
            .LevelsUpward()
            .Select(level => ToleranceOf(model, level, model.Families.Min(family => Fewest(family, level))))];

        int Fewest(StripeFamily family, int level) => IsOneSymbol(family, level)
            ? FewestDrives(model.Tree, family, start)
            : new FatalParts(model.Tree, family, level, []).Fewest(start);
    }

    private static bool IsOneSymbol(StripeFamily family, int level) => level == PartTree.DriveLevel && !family.SharesDrives;

    private static Tolerance ToleranceOf(SystemModel model, int level, int fewestFatal) =>
        new(model.Hardware.Levels[level], Math.Min(fewestFatal - 1, model.Hardware.CountAt(level)));

    private static int FewestDrives(PartTree tree, StripeFamily family, StartingDamage start)
    {
        var damage = new SetDamage(tree, family);
        var fewest = family.Code.Distance;
        Action<int> examine = _ => fewest = damage.Count > 0 ? Math.Min(fewest, damage.Margin) : fewest;
        for (var set = 0; set < family.Count; set++)
            start.ForEachCase(family, set, damage, examine);

        // A set may be beaten already: where it holds no stripe, or at a pending sector.
        return Math.Max(fewest, 1);
    }

    private static string Unprotected(SystemModel model, IReadOnlyList<StripeFamily> families)
    {
        const string Reason = "is a single point of failure: the code has no redundancy.";
        var bare = families.Where(family => family.Code.Distance == 1);
        var pools = model.Scenario.Pools;
        if (pools.Count < 2)
            return $"Every drive under {Words.List(bare.Select(family => family.Code.ToString()).Distinct())} {Reason}";

        // The whole system's warning contains each pool's own, which reports then leave out.
        string[] names = [.. bare.Select(family => pools[family.Pool].Name).Distinct()];
        var where = families.Count < model.Families.Count ? "" : $"{(names.Length > 1 ? "Pools" : "Pool")} {Words.List(names)}: ";
        return $"{where}Every drive {Reason}";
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
}
