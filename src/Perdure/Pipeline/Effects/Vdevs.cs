using Perdure.Structure;
using static Perdure.Validation.Range;

namespace Perdure.Pipeline.Effects;

/// <summary>
/// Gives a scenario what the name of a ZFS vdev implies beyond its code: a dRAID's spares and order of rebuilding.
/// </summary>
internal static class Vdevs
{
    public static LoweredScenario Apply(LoweredScenario scenario, Notes notes)
    {
        Code[] codes = [.. scenario.Written.Codes];
        StateRecords(scenario.Written, codes, notes);
        if (!Array.Exists(codes, code => code.Vdev == Vdev.Draid) || scenario.AllDrives.All(drive => drive.Repair.IsNever))
            return scenario;
        scenario = scenario with { Repair = scenario.Repair with { Order = scenario.Repair.Order ?? RebuildOrder.Address } };
        return WithSpares(scenario, codes, notes);
    }

    private static void StateRecords(Scenario scenario, Code[] codes, Notes notes)
    {
        var isPadded = codes
            .SelectMany(code => code.Levels is { } two ? [two.Outer, two.Inner] : new[] { code })
            .Any(code => code.Vdev != Vdev.None);
        if (isPadded && scenario.RecordSize is null)
        {
            notes.Assume("The usable capacity allows for the padding of ZFS records of 128 KiB "
                + "on sectors of 4 KiB; see record_size.");
        }

        if (!isPadded && scenario.RecordSize is not null)
            notes.Warn("record_size changes nothing here: only raidz and dRAID pad their records.");
    }

    // The stock of each dRAID is in its code. Where all the codes agree, it is also the scenario's.
    private static LoweredScenario WithSpares(LoweredScenario scenario, Code[] codes, Notes notes)
    {
        var spares = scenario.Spares ?? new(0, scenario.Drive.Repair.Replacement ?? Duration.FromHours(0));
        var own = codes[0].DistributedSpares;
        var areAlike = Array.TrueForAll(codes, code => code.DistributedSpares == own);
        Require(
            spares.Scheme switch
            {
                SparingScheme.Parity => false,
                SparingScheme.Distributed => areAlike && spares.Count == own,
                _ => true,
            },
            "spares.scheme",
            "A dRAID's spare space is part of its code, as 2s is of draid2:8d:24c:2s.",
            "Give the count there, and keep only spares.restock.");
        if (scenario.Spares is null && !spares.CanRunOut)
            notes.Assume("A dRAID's failed drive is replaced at once, so its spare space never runs out; see spares.restock.");

        var hot = spares.Scheme == SparingScheme.Distributed ? 0 : spares.Count;
        if (hot > 0 && Array.Exists(codes, code => code.DistributedSpares > 0))
        {
            notes.Warn("A dRAID with spare space is taken to use no hot spare, "
                + "which overstates its risk once that space is used up.");
        }

        if (!areAlike || own == 0)
            return scenario with { Spares = spares };
        var vdevs = HardwareBuilder.Build(scenario, new()).Drives / codes.Min(code => code.Drives);
        return scenario with
        {
            Spares = spares with { Count = own, Scheme = SparingScheme.Distributed, PerGroup = true },
            SpareDrives = (long)hot * (spares.PerGroup ? vdevs : 1),
        };
    }
}
