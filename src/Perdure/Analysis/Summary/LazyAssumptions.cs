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

        if (model.Scenario.Written.HasOutages)
        {
            notes.Warn("With repair.threshold, outages count only in the repair traffic, and only those that outlast "
                + "repair.detection_delay. They are not taken to hold up a repair, and the availability is not given.");
        }
    }
}
