using Perdure.Distributions;
using Perdure.Structure;

namespace Perdure.Analysis.Summary;

/// <summary>States the defaults that were used and what the model leaves out.</summary>
internal static class Assumptions
{
    public const string PointerToSensitivity = " --sensitivity shows what the correlation of two real fleets would do.";

    /// <summary>Past this, no model of independent causes can be vouched for.</summary>
    public const double MostNines = 15;

    public static readonly string TooManyNines =
        $"Beyond {MostNines} nines, causes outside any such model will dominate: software faults, mistakes and disasters.";

    private const double NotableStrandedShare = 0.05;

    private const Features DelaysNoRepair = Features.Ageing | Features.PartFailures | Features.UncoveredFaults
        | Features.PredictedFaults | Features.Unstriped | Features.SharedDrives | Features.RegeneratingCodes
        | Features.WriteQuorum | Features.SectorErrors | Features.PeerHazard | Features.BadBatches | Features.Bursts
        | Features.DegradedStart | Features.UnlikeReplacements | Features.LocalGroups | Features.TwoLevels
        | Features.SpreadPlacement | Features.SeveralPools | Features.NoRepair | Features.SerialRepair
        | Features.RestartedRepair | Features.SharedBandwidth | Features.NetworkCaps | Features.AddressOrder
        | Features.LimitedRoom | Features.Shocks;

    public static void State(SystemModel model, Notes notes)
    {
        var scenario = model.Scenario;
        List<LoweredDrive> drives = [.. model.Hardware.UsedTypes.Select(type => type.Drive)];
        if (scenario.Written.Mission is null)
            notes.Assume("The mission is 1 year.");
        if (model.DrivesDown.Count() is > 0 and var down)
            notes.Assume($"{Words.Count(down, "drive")} {(down == 1 ? "is" : "are")} down at the start.");
        if (model.Start.Count(failed => !failed.Progress.IsDown) is > 0 and var inUse)
        {
            notes.Assume($"{Words.Count(inUse, "spare")} {(inUse == 1 ? "is" : "are")} in use at the start, "
                + "until a whole spares.restock has passed.");
        }

        if (drives.Exists(drive => drive.Failure.Hours is not Exponential))
        {
            var subject = drives.TrueForAll(drive => drive.Age is null)
                ? "Drives are new at the start, and replacements"
                : "Replacements";
            notes.Assume($"{subject} are new. "
                + "The MTTDL spans many generations of drives, so it need not match the mission's risk.");
        }

        if (scenario.Repair.Threshold is { } threshold)
            LazyAssumptions.State(model, threshold, notes);
        else if (!model.IsNeverRepaired && model.Families.Any(family => family.Code.Distance > 1))
            notes.Assume(Repairs(model, drives));
        if (Timeouts.StartRebuilds(model))
        {
            notes.Assume("An outage that outlasts the detection delay is taken for a failure. "
                + "That adds repair traffic, but loses no data.");
        }

        if (scenario.Groups.Count == 0 && model.Families.Any(family => family.Count > 1 || family.IsDeclustered))
            StatePlacement(model, notes);
        StateStripes(model, notes);
        if (drives.TrueForAll(drive => drive is { Capacity: not null, Fill: null }))
            notes.Assume("The drives are full.");
        WarnOfStrandedSpace(model, notes);
        if (scenario.Code?.Levels is { Recovery: null })
            notes.Assume("Recovery is by node: a node whose inner code is beaten counts as failed.");
        foreach (var family in model.Families.Where(family => family.Form != SetForm.Clustered))
            StateReplacement(model, family, notes);
        RebuildAssumptions.State(model, drives, notes);
        ProtectionAssumptions.State(model, notes);
        if (scenario.Pools.Count > 1 && scenario.Pools.All(pool => pool.Share is null) && model.PoolsShareDrives)
            notes.Assume("Pools that share a drive take equal parts of it.");
    }

    public static void Qualify(Result result, Notes notes)
    {
        if (result is { LossProbability.Value: > 0.05, FractionLostInMission: not null })
        {
            notes.Assume("For the share lost in the mission, "
                + "drives that have lost data go on losing the rest as fast as those that have not.");
        }

        if (result.AnnualNines > MostNines)
            notes.Warn(TooManyNines);
    }

    /// <param name="model">The system, or its outer level where the levels of its code are solved apart.</param>
    /// <param name="notes">Warned.</param>
    /// <param name="inner">The inner level then.</param>
    public static void WarnOfOmissions(SystemModel model, Notes notes, SystemModel? inner = null)
    {
        var hardware = model.Hardware;
        var levels = hardware.LevelsUpward().Skip(1)
            .Where(level => !model.Behaviours.Any(kind => kind.Level == level && kind.Life is not null))
            .Select(level => hardware.Levels[level])
            .ToList();
        var isCorrelated = FeatureTable.Names(model.Features).Contains(FeatureTable.Correlated);
        var omitted = new List<string>();
        if (!(inner ?? model).Features.Has(Features.SectorErrors) && !model.Scenario.Written.HasErrorsApart)
            omitted.Add("sector errors");
        if (levels.Count > 0)
            omitted.Add($"{Words.List(levels)} failures");
        else if (hardware.Levels.Count == 1)
            omitted.Add("failures of anything but drives");
        if (!isCorrelated)
            omitted.Add(FeatureTable.Correlated);

        var pointer = isCorrelated || inner is not null ? "" : PointerToSensitivity;
        if (omitted.Count > 0)
            notes.Warn($"Left out, and each adds risk: {string.Join("; ", omitted)}.{pointer}");
    }

    private static void WarnOfStrandedSpace(SystemModel model, Notes notes)
    {
        var hardware = model.Hardware;
        double[] ofType = [.. hardware.Types.Select(type => type.Drive.StoredBytes ?? 1)];
        var offered = StripeFamily.DrivesOf(model.Families).Sum(drive => ofType[hardware.TypeOf[drive]]);
        var taken = model.Families.Sum(family => family.IsUnstriped
            ? family.Drives.Sum(drive => ofType[hardware.TypeOf[drive]])
            : family.Sizes.Sum() * family.Code.Width * family.Code.Drives / (family.Code.Drives - family.Code.DistributedSpares));
        if (taken < (1 - NotableStrandedShare) * offered)
        {
            notes.Warn($"The placement cannot use {Words.Percent(1 - taken / offered, 2)} of the space on its drives: "
                + "its drives, domains or groups are uneven, and it is full when the first of them is.");
        }
    }

    private static string Repairs(SystemModel model, List<LoweredDrive> drives)
    {
        var policy = model.Scenario.Repair;
        var awaitsReplacement = drives.Exists(drive => drive.Repair.Replacement?.Hours > 0);
        var defaults = new List<string>();
        if (!awaitsReplacement && model.Features.AreWithin(DelaysNoRepair))
            defaults.Add("start at once");
        if (policy.Discipline is null)
            defaults.Add(Order(model.Features));
        if (model.Behaviours.All(kind => kind.Repair is Fixed))
            defaults.Add("always take the same time");
        if (model.Scenario.Spares is null && !awaitsReplacement)
            defaults.Add("never lack a spare");
        defaults.Add("leave the part as new");
        return $"Repairs {Words.List(defaults)}.";
    }

    private static void StateStripes(SystemModel model, Notes notes)
    {
        foreach (var family in model.Families)
        {
            var given = model.PlacementOf(family).SymbolSize;
            if (given is not null && !model.HasCapacity)
                notes.Warn("placement.symbol_size has no effect without drive.capacity.");
            else if (given is not null && !family.IsDeclustered)
                notes.Warn("placement.symbol_size does not change the chance of a loss here: "
                    + "all the stripes of a group lie on the same drives.");
            if (!family.IsDeclustered)
                continue;
            if (!model.HasCapacity)
                notes.Assume("Without a capacity, every allowed set of drives holds a stripe, "
                    + "which overstates the risk of a wide code on many drives.");
            else if (given is null)
                notes.Assume("Stripes have 4 KiB symbols on random drives. "
                    + "Failures beyond the tolerance lose data only if they meet one.");
        }
    }

    private static string Order(Features features) =>
        features.Has(Features.AddressOrder) ? "go in address order, from the start again when another joins"
        : features.Has(Features.SharedBandwidth) ? "take the most exposed data first"
        : "run in parallel";

    private static void StatePlacement(SystemModel model, Notes notes)
    {
        var placements = model.Scenario.Code is null
            ? model.Scenario.Pools.Select(pool => pool.Placement)
            : [model.Scenario.Placement];
        foreach (var placement in placements.Where(placement => placement.Groups.Count == 0))
        {
            if (placement is { Scheme: null, EffectiveScheme: PlacementScheme.Clustered })
                notes.Assume("Placement is clustered: the groups share no drive.");
            if (placement is { Domain: null, MaxSymbols.Count: 0 }
                && model.Hardware.Levels.Count > 1
                && model.Scenario.Code?.Levels is null)
                notes.Assume("The failure domain is the drive, so symbols of a stripe may share a node or rack.");
            if (placement.PlacementGroups is not null || placement.EffectiveScheme == PlacementScheme.Copysets)
                notes.Assume("The groups are one random placement, drawn from the seed.");
            if (placement is { EffectiveScheme: PlacementScheme.Copysets, ScatterWidth: null })
                notes.Assume("The scatter width is the least possible: each drive is in one copyset.");
        }
    }

    private static void StateReplacement(SystemModel model, StripeFamily family, Notes notes)
    {
        var room = family.Room > 0
            ? family.Room
            : new SymbolBudget(model.Tree).Rank([.. family[0].ToArray().Order()], family.Caps, int.MaxValue);
        var cap = family.Caps.Where(each => each != SymbolBudget.Unlimited).DefaultIfEmpty(1).Max();
        var drive = model.Hardware.Drive(family.Drives[0]);
        var mayLackDomain = room < family.Code.Width + family.Code.Parity * cap;
        if (model.Scenario.Spares is not null || drive.Repair is not { IsRebuild: true, Replacement: null } || !mayLackDomain)
            return;
        var wait = Words.Time(model.Behaviour(family.Drives[0]).Replacement);
        notes.Assume($"When no domain is left to rebuild into, the rebuild waits {wait} for a replacement.");
    }
}
