using Perdure.Structure;

namespace Perdure.Analysis.Summary;

/// <summary>States what <c>repair.threshold</c> is taken to mean, and what it leaves out.</summary>
internal static class LazyAssumptions
{
    public static void State(SystemModel model, int threshold, Notes notes)
    {
        notes.Assume($"A stripe is left alone until {Words.Count(threshold, "symbol")} "
            + $"{(threshold == 1 ? "remains" : "remain")}. One repair then restores all that are missing at its end, "
            + "and nothing before. Stripes never wait for each other's repairs.");
        if (model.Families.Any(family => family.Form != SetForm.Clustered))
        {
            notes.Assume("Failed drives are replaced, "
                + "so a repair always finds as many drives to write to as there were at the start.");
        }

        foreach (var code in model.Families.Select(family => family.Code).Where(code => code.Width <= threshold))
            notes.Assume($"{code} is too narrow for that threshold, so each failure starts a repair of its stripes.");
        if (model.Families.Any(family => family.Form != SetForm.Clustered)
            && model.Hardware.UsedTypes.Any(type => type.Drive.Repair.IsRebuild))
        {
            var times = model.Behaviours.Where(part => part.Repair is not null).GroupBy(
                part => Words.A(model.Hardware.Levels[part.Level]),
                (level, parts) => $"{Words.Time(parts.Max(part => part.Repair!.Mean))} after the failure of {level}");
            notes.Warn("With repair.threshold, a repair by bandwidth is taken to last until all the stripes that began "
                + $"with it are done: {Words.List(times)}. The most exposed do not go first, so the risk is "
                + "overstated. To say better, give drive.repair a time.");
        }

        if (model.Scenario.Written.HasOutages)
        {
            notes.Warn("With repair.threshold, outages count only in the repair traffic, and only those that outlast "
                + "repair.detection_delay. They are not taken to hold up a repair, and the availability is not given.");
        }
    }
}
