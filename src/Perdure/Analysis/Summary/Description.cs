using Perdure.Structure;

namespace Perdure.Analysis.Summary;

/// <summary>A system in one line.</summary>
internal static class Description
{
    private const int MostListed = 3;

    public static string Of(SystemModel model)
    {
        var parts = Parts(model.Hardware);
        if (model.Scenario.Pools.Count > 1)
            return $"{parts}, {Words.Count(model.Scenario.Pools.Count, "pool")}";
        var layouts = model.Families
            .GroupBy(family => family.Code)
            .Select(same => Of(model, same.First(), same.Sum(family => family.Count)))
            .ToList();
        if (layouts.Count <= MostListed)
            return $"{parts}, {Words.List(layouts)}";
        return $"{parts}, {Words.Count(model.Families.Sum(family => family.Count), "group")} of {layouts.Count} codes";
    }

    public static string Of(SystemModel model, StripeFamily family, int count)
    {
        var group = model.PlacementOf(family).EffectiveScheme == PlacementScheme.Copysets ? "copyset" : "placement group";
        var across = family.Domain == PartTree.DriveLevel || family.Code.Levels is not null
            ? ""
            : $" across {Words.Plural(model.Hardware.Levels[family.Domain])}";
        return family switch
        {
            { Code.Levels: not null } => $"{Words.Count(count, "array")} of {family.Code}",
            { Code.Vdev: Vdev.Draid } => $"{Words.Count(count, "vdev")} of {family.Code}{across}",
            { IsUnstriped: true } => $"{Words.Count(count, "unstriped group")} of {family.Code}{across}",
            { SharesDrives: true } => $"{family.Code} with up to {MostOnOneDrive(family)} symbols on a drive",
            { Code: { Groups: > 1, Width: 2 }, Form: SetForm.Clustered } => $"{Words.Count(count, "mirrored pair")}{across}",
            { Code.Groups: > 1, Form: SetForm.Clustered } => $"{Words.Count(count, "span")} of {family.Code.Span}{across}",
            { Form: SetForm.Clustered } => $"{Words.Count(count, "group")} of {family.Code}{across}",
            { Form: SetForm.Scattered } => $"{family.Code} in {Words.Count(count, group)}{across}",
            _ => $"{family.Code} declustered{(count > 1 ? $" in {Words.Count(count, "set")}" : "")}{across}",
        };
    }

    /// <summary>A two-level code whose levels are solved apart.</summary>
    public static string OfLevels(Hardware hardware, Scenario scenario)
    {
        var levels = scenario.Code!.Levels!;
        var outer = scenario.Placement switch
        {
            { PlacementGroups: { } groups } => $" in {Words.Count(groups, "placement group")}",
            { EffectiveScheme: PlacementScheme.Copysets } => " in copysets",
            { EffectiveScheme: PlacementScheme.Declustered } => " declustered",
            _ => "",
        };
        var inner = levels.IsInnerDeclustered ? $" declustered in sets of {Words.Count(levels.SetSize)}" : "";
        return $"{Parts(hardware)}, {levels.Outer}{outer} over {levels.Inner}{inner}";
    }

    private static int MostOnOneDrive(StripeFamily family) => family.Drives.CountBy(drive => drive).Max(drive => drive.Value);

    private static string Parts(Hardware hardware) =>
        string.Join(" in ", hardware.LevelsUpward().Select(level => Words.Count(hardware.CountAt(level), hardware.Levels[level])));
}
