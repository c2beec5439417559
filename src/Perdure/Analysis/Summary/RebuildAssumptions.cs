using Perdure.Structure;

namespace Perdure.Analysis.Summary;

/// <summary>States where rebuilds of spread data are taken to write, and warns of keys on that which change nothing.</summary>
internal static class RebuildAssumptions
{
    public static void State(SystemModel model, List<LoweredDrive> drives, Notes notes)
    {
        var scenario = model.Scenario;
        var isSpread = !model.IsNeverRepaired
            && model.Families.Any(family => family is { Form: not SetForm.Clustered, Code.Distance: > 1 });
        var isShared = model.Features.Has(Features.SharedBandwidth);
        var countsRoom = isSpread && drives.Exists(drive => !FreeSpace.IsReserved(scenario, drive));
        if (isSpread && !countsRoom)
            notes.Assume(ReservedRoom(model, isShared));
        if (countsRoom && isShared)
            StateCountedRoom(model, drives, notes);
        if (isSpread && !isShared && scenario.Repair is { Order: RebuildOrder.Address, Discipline: null })
        {
            notes.Assume("Repairs that have a time sweep in address order, but a further failure does not restart them; "
                + "repair.discipline: restart does.");
        }

        if (scenario.Repair.FillLimit is not null && !countsRoom)
            notes.Warn("repair.fill_limit changes nothing here: it needs spread data, drive.fill, and no spares.");
        if (!isShared && scenario.Pools.Select(pool => pool.Priority ?? 0).Distinct().Skip(1).Any())
            notes.Warn("The pools' priorities change nothing here: only rebuilds that share the drives' bandwidth take turns.");
    }

    private static string ReservedRoom(SystemModel model, bool isShared)
    {
        if (model.Scenario.Spares is not { } spares)
        {
            return "Room for rebuilds is reserved apart from the data, and never runs out. "
                + "Give drive.fill to count the free space.";
        }

        var isOneDrive = isShared && model.Families.All(family => FreeSpace.SpareSpace(spares, family.Code) == 0);
        return "Room for rebuilds is reserved apart from the data, in the spares"
            + (isOneDrive ? ". A failed drive is rebuilt onto one drive, no faster than that writes." : ".");
    }

    private static void StateCountedRoom(SystemModel model, List<LoweredDrive> drives, Notes notes)
    {
        var limit = model.Scenario.Repair.FillLimit ?? 1;
        var wait = Words.Time(model.Behaviours.Where(kind => kind.IsRebuilt).Max(kind => kind.Replacement));
        notes.Assume($"Rebuilds may fill the drives to {Words.Percent(limit)}, and what does not fit waits "
            + $"up to {wait} for the replacement. A part whose data is all rebuilt counts as back at once, "
            + "though that room stays taken until it is replaced.");
        if (drives.TrueForAll(drive => drive.Fill >= limit))
            notes.Warn("The drives have no room to rebuild into, so every rebuild waits for new hardware.");
    }
}
