using Perdure.Validation;

namespace Perdure.Structure;

/// <summary>The systems in which <c>repair.threshold</c> can be solved. See docs/lazy.md.</summary>
internal static class LazyLayout
{
    public const string Key = "repair.threshold";

    /// <summary>Under these every symbol is lost at a constant rate, so a repair leaves a stripe as it began.</summary>
    public const Features Memoryless = Features.LazyRepair | Features.PredictedFaults | Features.SeveralPools
        | Features.DetectionDelay | Features.ReplacementWait | Features.WriteQuorum;

    private const Features InGroups = Memoryless | Features.Ageing | Features.UncoveredFaults | Features.SectorErrors
        | Features.PeerHazard | Features.BadBatches | Features.Bursts | Features.Shocks | Features.DegradedStart
        | Features.UnlikeReplacements | Features.SerialRepair;

    private const Features InSharedStripes = Memoryless | Features.PartFailures | Features.SpreadPlacement;

    /// <summary>Whether the stripes lie in groups that share no drive, and only drives go down.</summary>
    public static bool IsByGroup(SystemModel model) =>
        model.Families.All(family => family.Form == SetForm.Clustered)
        && model.Behaviours.All(behaviour => behaviour.IsDrive)
        && !SharesParts(model);

    /// <summary>Whether one failure can take symbols of stripes that have states of their own.</summary>
    public static bool SharesParts(SystemModel model)
    {
        var isTaken = new bool[model.Tree.Count];
        foreach (var component in model.Families.SelectMany(family => family.Drives).SelectMany(drive => Holders(model, drive)))
        {
            if (isTaken[component])
                return true;
            isTaken[component] = true;
        }

        return model.Families.Any(family => family.IsDeclustered);
    }

    /// <summary>A drive that holds data, and the parts around it that can go down.</summary>
    public static IEnumerable<int> Holders(SystemModel model, int drive)
    {
        for (var component = drive; component >= 0; component = model.Tree.Parent[component])
        {
            if (model.BehaviourOf[component] >= 0)
                yield return component;
        }
    }

    /// <summary>How often an hour a component fails by itself and exposes data, in the long run.</summary>
    public static double FailureRate(SystemModel model, int component)
    {
        var behaviour = model.Behaviours[model.BehaviourOf[component]];
        return (1 - behaviour.Prediction) / behaviour.LastLife?.Mean ?? 0;
    }

    /// <summary>The same for the symbol on a drive, which the parts around it also take.</summary>
    public static double SymbolRate(SystemModel model, int drive) => Holders(model, drive).Sum(part => FailureRate(model, part));

    /// <exception cref="ScenarioException">The threshold does not fit a code, or cannot be solved with some other key.</exception>
    public static void Check(SystemModel model)
    {
        if (model.Scenario.Repair.Threshold is not { } threshold)
            return;
        foreach (var family in model.Families)
            CheckCode(family.Code, threshold);
        CheckFeatures(model);
        if (model.Start.Any(failed => failed.Progress.IsUnderWay))
            throw Conflict("degraded", "a rebuild that is under way at the start", "List only the drives that are missing");
        foreach (var family in model.Families)
        {
            CheckParts(model, family);
            for (var set = 0; set < family.Count; set++)
                CheckRepairs(model, family[set]);
        }
    }

    public static ScenarioException Conflict(string key, string what, string fix) =>
        new(key, $"{Key} cannot be solved with {what}.", $"{fix}, or leave the threshold out.");

    private static void CheckCode(Code code, int threshold)
    {
        if (!code.IsMds)
            throw Conflict(Key, $"{code}, where it matters which symbols remain", "Use copies or a k+m code");
        if (code.Helpers is not null)
            throw Conflict(Key, $"{code}: a lazy repair reads k whole symbols", $"Write {code.Data}+{code.Parity}");
        var range = code.Parity == 0 ? "Give the code a parity" : $"Give {code.Data} to {code.Width - 1}";
        var fix = $"{range}, or leave the threshold out.";
        if (threshold < code.Data)
            throw new ScenarioException(Key, $"A threshold of {threshold} is below the {code.Data} symbols that {code} needs.", fix);
        if (threshold >= code.Width)
            throw new ScenarioException(Key, $"A threshold of {threshold} is not below the {code.Width} symbols of {code}.", fix);
    }

    private static void CheckFeatures(SystemModel model)
    {
        var supported = IsByGroup(model) ? InGroups : InSharedStripes;
        if (FeatureTable.KeyBeyond(model, supported) is not { } key)
            return;
        var beyond = model.Features & ~supported;
        var where = beyond.AreWithin(InGroups) ? " where stripes are spread, share drives or lie in larger parts that fail" : "";
        var fix = beyond == Features.SharedBandwidth ? "Give the time of one stripe's repair" : "Leave that out";
        throw Conflict(key, FeatureTable.Names(beyond).First() + where, fix);
    }

    private static void CheckParts(SystemModel model, StripeFamily family)
    {
        var levels = model.Hardware.Levels;
        var failing = model.Behaviours.Where(part => !part.IsDrive).Select(part => part.Level).Distinct();
        foreach (var level in failing)
            RequireOneSymbol(level, Keys.Level(levels[level]) + ".failure");
        foreach (var (index, outage) in model.Scenario.Written.Outages.Index().Where(entry => entry.Item.PerYear > 0))
        {
            var key = $"outages.{index}.level";
            if (outage.Level == Outage.WholeSystem)
                throw Conflict(key, "outages of the whole system", "Leave them out");
            RequireOneSymbol(LevelChecks.Level(model.Hardware, outage.Level, key), key);
        }

        void RequireOneSymbol(int level, string key)
        {
            if (PartShares.MostSymbols(model.Tree, family, level) is > 1 and var most)
            {
                var what = $"{Words.A(levels[level])} that takes {most} symbols of a stripe at once";
                throw Conflict(key, what, $"Place one symbol to {Words.A(levels[level])} with placement.domain");
            }
        }
    }

    // One repair restores all that is missing, so its time cannot depend on what failed.
    private static void CheckRepairs(SystemModel model, ReadOnlySpan<int> drives)
    {
        var first = model.Behaviours[model.BehaviourOf[drives[0]]];
        foreach (var drive in drives)
        {
            foreach (var part in Holders(model, drive).Select(component => model.Behaviours[model.BehaviourOf[component]]))
            {
                if (part.Detection != first.Detection)
                    throw Conflict("repair.delays", "delays that differ within a stripe", "Give one repair.detection_delay");
                if (part.Repair == first.Repair && part.Delay == first.Delay)
                    continue;
                var key = part.IsDrive ? "drive_types" : Keys.Level(model.Hardware.Levels[part.Level]) + ".repair";
                throw Conflict(key, "repairs that differ within a stripe: one repair restores it", "Give only drive.repair");
            }
        }
    }
}
