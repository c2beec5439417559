using Perdure.Formats.Importing.Drives;
using Perdure.Formats.Provenance;

namespace Perdure.Formats.Importing.Arrays;

/// <summary>Says what is known of the drives' health, and which to replace first.</summary>
internal static class DriveAdvice
{
    // About how much rarer each further failure within a rebuild is. It only orders the drives.
    private const double RarerPerFailure = 0.01;

    // A drive with a few reallocations fails hardly more often than one with none.
    private const double WorthReplacing = 2;

    public static void Give(IReadOnlyList<Disk> disks, Inventory inventory, Remarks remarks)
    {
        var dead = disks.Where(disk => disk.IsDead).OrderBy(disk => disk.Weakest.Margin).ToList();
        var sick = disks
            .Where(disk => disk.Sickness > 1)
            .OrderByDescending(disk => disk.Sickness >= WorthReplacing)
            .ThenByDescending(disk => disk.Sickness * Math.Pow(RarerPerFailure, disk.Weakest.Margin))
            .ToList();
        if (dead is [var first, .. var rest])
        {
            var fault = first.Slots.Find(slot => slot.IsDown).Member.Fault!;
            remarks.Urge(
                $"Replace {Label(first)} first: "
                    + $"{fault.Replace(first.Name + " is ", "it is ")}, and {Margin(first.Weakest)}.{Then(rest)}",
                "degraded");
        }

        if (sick is [var worst, .. var others])
        {
            var signs = Words.List(DriveHealth.Signs(worst.Facts!));
            if (worst.Sickness < WorthReplacing)
                remarks.Warn($"If any drive, replace {Label(worst)} first: it has {signs}. "
                    + "So few matter little unless they grow.");
            else
                remarks.Urge($"Replace {Label(worst)} {(dead.Count > 0 ? "next" : "first")}: "
                    + $"it has {signs}.{Then(others.FindAll(disk => disk.Sickness >= WorthReplacing))}");
        }

        var mendable = disks.Where(disk => !disk.IsDown && disk.Facts?.Pending > 0 && disk.Weakest.Margin > 0);
        if (Remarks.Some(mendable.Select(disk => disk.Name)) is [_, ..] names)
        {
            remarks.Warn(
                $"Scrub now: that rewrites the unreadable sectors of {names} while there is redundancy to do it from.");
        }

        var retired = disks
            .SelectMany(disk => disk.Slots)
            .Where(slot => !slot.IsDown)
            .Select(slot => slot.Member.Retired)
            .OfType<string>()
            .ToList();
        if (retired.Count > 0)
        {
            remarks.Assume(
                $"Spares stand in for {Remarks.Some(retired)}, " + "and are not free until those drives are replaced.",
                "degraded");
        }

        StateHealth(disks, sick, remarks);
        StateUnmatched(disks, inventory, remarks);
    }

    private static string Then(List<Disk> disks) =>
        disks.Count == 0 ? "" : $" Then {Remarks.Some(disks.Select(disk => disk.Name))}.";

    private static string Margin(DiskArray array) =>
        array.Margin == 0
            ? $"{array.Name} has no redundancy left"
            : $"{array.Name} survives {Words.Count(array.Margin, "more failure")}";

    private static string Label(Disk disk)
    {
        if (disk.Slots.TrueForAll(slot => slot.Member.IsAbsent))
            return $"the missing drive of {disk.Weakest.Name}";
        string?[] known =
        [
            disk.Facts?.Device,
            disk.Facts?.Serial is { } serial && !disk.Name.Contains(serial, StringComparison.Ordinal)
                ? "serial " + serial
                : null,
        ];
        var further = string.Join(", ", known.Where(name => name is not null && name != DeviceNames.Short(disk.Name)));
        return further.Length > 0 ? $"{disk.Name} ({further})" : disk.Name;
    }

    private static void StateHealth(IReadOnlyList<Disk> disks, List<Disk> sick, Remarks remarks)
    {
        if (sick.Count > 0)
        {
            var factors = sick.Select(disk => $"{disk.Name} {Words.Number(disk.Sickness)} times");
            remarks.Assume("Until they are replaced, drives with signs of failure fail more often than sound ones: "
                + $"{Remarks.Some(factors)}. The factors are from {DriveHealth.Source}; "
                + "a failed health check counts as the most reallocations do.");
        }

        var known = disks.Where(disk => disk.Facts is not null && !disk.IsDead).ToList();
        var bySummary =
            known.GroupBy(disk => Summary(disk.Facts!), disk => disk.Name).Where(alike => alike.Key.Length > 0);
        foreach (var alike in bySummary)
            remarks.Read($"{Remarks.Some(alike)}: {alike.Key}.", "drive");
        foreach (var disk in known.Where(disk => disk.Sickness == 1 && DriveHealth.Signs(disk.Facts!).Any()))
        {
            remarks.Warn($"{disk.Name} has {Words.List(DriveHealth.Signs(disk.Facts!))}, "
                + "but is given a sound drive's failure rate, as "
                + (disk.IsDown ? "it is being rebuilt." : "no field rate is known for an SSD with such signs."));
        }
    }

    private static string Summary(DriveFacts facts)
    {
        string?[] parts =
        [
            facts.Model,
            facts.Bytes is { } bytes ? Words.Size(bytes) : null,
            facts.Hours is { } hours ? $"{Words.Count((long)hours)} h old" : null,
            .. DriveHealth.Signs(facts),
        ];
        return string.Join(", ", parts.OfType<string>());
    }

    private static void StateUnmatched(IReadOnlyList<Disk> disks, Inventory inventory, Remarks remarks)
    {
        if (inventory.Drives.Count == 0)
            return;
        static bool HasHealth(DriveFacts? facts) =>
            (facts?.Hours ?? facts?.Reallocated ?? facts?.Pending) is not null || facts?.IsFailing is not null;
        const string HowToMatch =
            "Add lsblk -J -O, which ties names to serial numbers, and use smartctl -j, which names its device.";
        var matched = disks.Select(disk => disk.Facts?.Label).ToHashSet();
        var strays = inventory.Drives.Where(drive => HasHealth(drive) && !matched.Contains(drive.Label)).ToList();
        var unknown = disks.Where(disk => !disk.IsDead && !HasHealth(disk.Facts)).Select(disk => disk.Name).ToList();
        if (!inventory.Drives.Any(drive => matched.Contains(drive.Label)))
            remarks.Warn("No drive that smartctl or lsblk describes is found in the layout, "
                + $"so they change nothing. {HowToMatch}");
        else if (unknown.Count > 0 && inventory.Drives.Any(HasHealth))
            remarks.Assume($"No SMART data is matched to {Remarks.Some(unknown)}, "
                + $"so {(unknown.Count == 1 ? "it is" : "they are")} taken to be sound.");
        if (strays.Count > 0)
            remarks.Read($"Not found in the layout: {Remarks.Some(strays.Select(drive => drive.Label))}.");
        foreach (var stray in strays.Where(drive => unknown.Count > 0 && DriveHealth.Factor(drive) >= WorthReplacing))
        {
            remarks.Veto($"{stray.Label} has {Words.List(DriveHealth.Signs(stray))}, "
                + $"and may be in the layout under another name. The figures leave that out. {HowToMatch}");
        }
    }
}
