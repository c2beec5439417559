using Perdure.Validation;

namespace Perdure.Structure;

/// <summary>Checks that the types of drive suit the data that was placed on them, and warns of any that hold none.</summary>
internal static class DriveChecks
{
    public static void Check(LoweredScenario scenario, Hardware hardware, IReadOnlyList<StripeFamily> families, Notes notes)
    {
        foreach (var family in families.Where(family => family.Code.Distance == 1))
            RefuseSectorErrors(hardware, family);

        if (hardware.Drives - StripeFamily.DrivesOf(families).Length is > 0 and var idle)
        {
            var predicate = idle == 1 ? "fits in no group and holds" : "fit in no group and hold";
            notes.Warn($"{Words.Count(idle)} of the {Words.Count(hardware.Drives)} drives {predicate} no data.");
        }

        var types = hardware.UsedTypes.ToList();
        if (types.Exists(type => type.Drive.Capacity is not null)
            && types.Find(type => type.Drive.Capacity is null) is { Drive: not null } bare)
        {
            throw new ScenarioException(
                Keys.Drive(bare.Name) + ".capacity",
                "Some types of drive have a capacity and this one has none.",
                "Give every type a capacity.");
        }

        foreach (var unused in scenario.DriveTypes.Keys.Except(types.Select(type => type.Name)))
            notes.Warn($"No drive is of type '{unused}'.");
    }

    private static void RefuseSectorErrors(Hardware hardware, StripeFamily family)
    {
        var flawed = Array.FindIndex(family.Drives, drive => hardware.Drive(drive).Unreadable is { HasAny: true });
        if (flawed < 0)
            return;
        throw new ScenarioException(
            hardware.KeyOf(family.Drives[flawed]) + ".sector_errors",
            $"{family.Code} has no redundancy, so every unreadable sector is already a loss.",
            "Leave sector errors out, or choose a code with parity.");
    }
}
