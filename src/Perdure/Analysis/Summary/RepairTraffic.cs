using Perdure.Structure;

namespace Perdure.Analysis.Summary;

/// <summary>The bytes that repairs read and write in a year of steady running, where failures seldom overlap.</summary>
internal static class RepairTraffic
{
    public static double? PerYear(SystemModel model, IReadOnlyList<StripeFamily> families) =>
        model.HasCapacity && !model.IsNeverRepaired ? Moved(model, families) : null;

    /// <summary>Null unless there is a threshold, or outages start rebuilds.</summary>
    public static double? PerUserByte(SystemModel model, IReadOnlyList<StripeFamily> families) =>
        model.Features.Has(Features.LazyRepair) || Timeouts.StartRebuilds(model)
            ? Moved(model, families) / families.Sum(family => family.UserData)
            : null;

    // In drives if no capacity is given.
    private static double Moved(SystemModel model, IReadOnlyList<StripeFamily> families)
    {
        double[] rates = [.. model.Behaviours.Select(kind => RepairsPerYear(model, kind))];
        var afterFailures = RestoresPerYear(model, rates);
        var bytes = 0.0;
        foreach (var family in families.Where(family => family.Code.Distance > 1))
        {
            var afterTimeouts = Timeouts.PerYear(model, family);
            bytes += model.Features.Has(Features.LazyRepair)
                ? LazyTraffic.PerYear(model, family, drive => Restores(drive).Own + Restores(drive).Around)
                : Eager(model, family, Restores, rates);

            (double Own, double Around) Restores(int drive)
            {
                var (own, around) = afterTimeouts?.Invoke(drive) ?? default;
                return (afterFailures[drive].Own + own, afterFailures[drive].Around + around);
            }
        }

        return bytes;
    }

    private static double RepairsPerYear(SystemModel model, ComponentBehaviour kind)
    {
        if (kind.IsNeverRepaired)
            return 0;
        var bursts = model.Scenario.Correlation.Bursts;
        return Duration.HoursPerYear * kind.LongRunRate + (kind.Level == model.BurstLevel ? bursts!.PerYear * bursts.Share : 0);
    }

    // How often each drive's data is restored: after its own failure, and after that of a part around it.
    private static (double Own, double Around)[] RestoresPerYear(SystemModel model, double[] rates)
    {
        var tree = model.Tree;
        var shocks = ShockStream.Of(model);
        var restores = new (double Own, double Around)[tree.Drives];
        for (var drive = 0; drive < restores.Length; drive++)
        {
            if (model.BehaviourOf[drive] is not (>= 0 and var behaviour))
                continue;
            restores[drive].Own = rates[behaviour];
            if (shocks.Length > 0 && !model.Behaviours[behaviour].IsNeverRepaired)
                restores[drive].Own += Duration.HoursPerYear * ShockStream.RateOfDrive(shocks, drive);
            for (var part = tree.Parent[drive]; part >= 0; part = tree.Parent[part])
                restores[drive].Around += model.BehaviourOf[part] < 0 ? 0 : rates[model.BehaviourOf[part]];
        }

        return restores;
    }

    // Where each failure is repaired by itself. A restored byte costs its reads and one write.
    private static double Eager(
        SystemModel model,
        StripeFamily family,
        Func<int, (double Own, double Around)> restores,
        double[] rates)
    {
        var code = family.Code;
        var readsOfSymbol = code.RepairReads;
        var readsAcrossNodes = code.Levels?.Outer.Data;
        var bytes = 0.0;
        for (var set = 0; set < family.Count; set++)
        {
            var drives = family[set];
            foreach (var drive in drives)
            {
                var load = family.Loads.Length > 0 ? family.Loads[drive] : family.Sizes[set];
                var reads = family.IsUnstriped
                    ? UnstripedReads(family, drives, drive)
                    : readsOfSymbol / family.SymbolsOn(drives, drive);
                var (own, around) = restores(drive);
                bytes += load * own * (reads + 1);
                bytes += load * around * ((readsAcrossNodes ?? reads) + 1);
            }

            if (code.Helpers is not null)
                bytes += WithoutHelpers(model, family, set, rates);
        }

        return bytes;
    }

    // For each byte of this drive, k of the others are read, but none beyond its end.
    private static double UnstripedReads(StripeFamily family, ReadOnlySpan<int> drives, int drive)
    {
        var others = -1.0;
        foreach (var other in drives)
            others += Math.Min(family.Loads[other] / family.Loads[drive], 1);
        return others * family.Code.Data / (drives.Length - 1);
    }

    // The further reads of a regenerating code after the failure of a part that leaves it too few helpers.
    // A part of a declustered set is taken to hold its even share of each stripe, rounded up.
    private static double WithoutHelpers(SystemModel model, StripeFamily family, int set, double[] rates)
    {
        var code = family.Code;
        var held = new Dictionary<int, double>();
        foreach (var drive in family[set])
        {
            for (var part = model.Tree.Parent[drive]; part >= 0; part = model.Tree.Parent[part])
            {
                if (model.BehaviourOf[part] >= 0)
                    held[part] = held.GetValueOrDefault(part) + (family.IsDeclustered ? family.Loads[drive] : family.Sizes[set]);
            }
        }

        return held.Sum(part => part.Value * rates[model.BehaviourOf[part.Key]]
            * (code.ReadsToRestore(missing: (int)Math.Ceiling(part.Value / family.Sizes[set] - 1e-9)) - code.RepairReads));
    }
}
