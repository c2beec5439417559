using Perdure.Distributions;
using Perdure.Validation;

namespace Perdure.Structure;

/// <summary>The systems in which <c>repair.threshold</c> can be solved. See docs/protection.md#lazy-repair.</summary>
internal static class LazyLayout
{
    public const string Key = "repair.threshold";

    /// <summary>Under these every symbol is lost at a constant rate, so a repair leaves a stripe as it began.</summary>
    public const Features Memoryless = Features.LazyRepair | Features.PredictedFaults | Features.SeveralPools
        | Features.DetectionDelay | Features.ReplacementWait | Features.WriteQuorum;

    private const Features InGroups = Memoryless | Features.Ageing | Features.UncoveredFaults | Features.SectorErrors
        | Features.PeerHazard | Features.BadBatches | Features.Bursts | Features.Shocks | Features.DegradedStart
        | Features.UnlikeReplacements | Features.SerialRepair;

    private const Features InSharedStripes = Memoryless | Features.PartFailures | Features.SpreadPlacement | Features.Ageing
        | Features.SectorErrors | Features.NetworkCaps;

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

    /// <summary>
    /// The key of what no sampler of one stripe follows: pending sectors, or predicted faults of drives that age.
    /// </summary>
    public static string? KeyBeyondAges(SystemModel model) =>
        model.HasPendingSectors ? "drive.sector_errors.pending"
        : model.Behaviours.Any(part => part is { Prediction: > 0, Life: not (null or Exponential) }) ? "drive.prediction"
        : null;

    /// <exception cref="ScenarioException">
    /// The threshold does not fit a code, or cannot be solved with some other key.
    /// </exception>
    public static void Check(SystemModel model)
    {
        if (model.Scenario.Repair.Threshold is not { } threshold)
            return;
        var widest = model.Families.Max(family => family.Code.Width);
        foreach (var family in model.Families)
            CheckCode(family.Code, threshold, isWidest: family.Code.Width == widest);
        CheckFeatures(model);
        if (model.Start.Any(failed => failed.Progress.IsUnderWay))
            throw Conflict("degraded", "a rebuild that is under way at the start", "List only the drives that are missing");
        foreach (var family in model.Families)
        {
            CheckParts(model, family);
            for (var set = 0; set < family.Count && family.Form == SetForm.Clustered; set++)
                CheckRepairs(model, family[set]);
        }
    }

    public static ScenarioException Conflict(string key, string what, string fix) =>
        new(key, $"{Key} cannot be solved with {what}.", $"{fix}, or leave the threshold out.");

    /// <summary>A pool that is narrower than another may be too narrow for the threshold.</summary>
    public static void CheckCode(Code code, int threshold, bool isWidest)
    {
        if (!code.IsMds)
            throw Conflict(Key, $"{code}, where it matters which symbols remain", "Use copies or a k+m code");
        if (code.Helpers is not null)
            throw Conflict(Key, $"{code}: a lazy repair reads k whole symbols", $"Write {code.Data}+{code.Parity}");
        var range = code.Parity == 0 ? "Give the code a parity" : $"Give {code.Data} to {code.Width - 1}";
        var fix = $"{range}, or leave the threshold out.";
        if (threshold < code.Data)
        {
            throw new ScenarioException(
                Key,
                $"A threshold of {threshold} is below the {code.Data} symbols that {code} needs.",
                fix);
        }

        if (threshold >= code.Width && (isWidest || code.Parity == 0))
            throw new ScenarioException(Key, $"A threshold of {threshold} is not below the {code.Width} symbols of {code}.", fix);
    }

    private static void CheckFeatures(SystemModel model)
    {
        const string Where = " where stripes are spread, share drives or lie in larger parts that fail";
        var isByGroup = IsByGroup(model);
        var supported = isByGroup ? InGroups : InSharedStripes;
        var beyond = model.Features & ~supported;
        if (FeatureTable.KeyBeyond(model, supported) is { } key)
            throw Conflict(key, FeatureTable.Names(beyond).First() + (beyond.AreWithin(InGroups) ? Where : ""), "Leave that out");
        if (!isByGroup && KeyBeyondAges(model) is { } other)
        {
            throw Conflict(
                other,
                (model.HasPendingSectors ? "pending sectors" : "predicted faults of drives that age") + Where,
                "Leave that out");
        }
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

    // A group's one repair waits for all its parts, so its time cannot depend on which of them failed last.
    private static void CheckRepairs(SystemModel model, ReadOnlySpan<int> drives)
    {
        var first = model.Behaviours[model.BehaviourOf[drives[0]]];
        foreach (var drive in drives)
        {
            foreach (var part in Holders(model, drive).Select(component => model.Behaviours[model.BehaviourOf[component]]))
            {
                if (part.Detection != first.Detection)
                {
                    throw Conflict(
                        "repair.delays",
                        "delays that differ within a clustered group",
                        "Give one repair.detection_delay");
                }

                if (part.Repair == first.Repair && part.Delay == first.Delay)
                    continue;
                var key = part.IsDrive ? "drive_types" : Keys.Level(model.Hardware.Levels[part.Level]) + ".repair";
                throw Conflict(
                    key,
                    "repairs that differ within a clustered group: one repair restores it",
                    "Give only drive.repair");
            }
        }
    }
}
