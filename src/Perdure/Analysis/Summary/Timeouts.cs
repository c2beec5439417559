using Perdure.Structure;

namespace Perdure.Analysis.Summary;

/// <summary>The rebuilds that outages start. A part that is silent for its detection delay is taken for failed.</summary>
internal static class Timeouts
{
    /// <summary>
    /// How often a year the data of each of a family's drives is rebuilt for an outage of itself, and of parts around
    /// it.
    /// </summary>
    /// <remarks>Null if none is.</remarks>
    public static Func<int, (double Own, double Around)>? PerYear(SystemModel model, StripeFamily family)
    {
        double[] byLevel = [.. model.Hardware.Levels.Select((_, level) => OfLevel(model, family, level))];
        if (byLevel.Sum() == 0)
            return null;
        return drive =>
        {
            var around = 0.0;
            for (var part = model.Tree.Parent[drive]; part >= 0; part = model.Tree.Parent[part])
                around += byLevel[model.Tree.Level(part)];
            return (byLevel[PartTree.DriveLevel], around);
        };
    }

    public static bool StartRebuilds(SystemModel model) =>
        !model.IsNeverRepaired
        && model.Scenario.Written.HasOutages
        && model.Families.Any(family =>
            Enumerable.Range(0, model.Hardware.Levels.Count).Any(level => OfLevel(model, family, level) > 0));

    // Without a delay the system is told of failures, and need not guess. Stripes that cannot be read cannot be rebuilt.
    private static double OfLevel(SystemModel model, StripeFamily family, int level)
    {
        var name = model.Hardware.Levels[level];
        var policy = model.Scenario.Repair;
        var timeout = policy.Delays.TryGetValue(name, out var own) ? own.Hours : policy.DetectionDelay?.Hours ?? 0;
        var longer = model.Scenario.Written.Outages
            .Where(outage => outage.Level == name && timeout > 0)
            .Sum(outage => outage.PerYear * Math.Exp(-outage.Time.CumulativeHazard(timeout)));
        var spare = family.Code.Levels is { } two
            ? Math.Max(two.Outer.Parity * two.Inner.Width, two.Inner.Parity)
            : family.Code.Distance - 1;
        return longer > 0 && PartShares.MostSymbols(model.Tree, family, level) <= spare ? longer : 0;
    }
}
