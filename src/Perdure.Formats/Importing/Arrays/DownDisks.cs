using Perdure.Formats.Importing.Common;
using Perdure.Formats.Provenance;

namespace Perdure.Formats.Importing.Arrays;

/// <summary>The drives that lack their data at the start, and how far each rebuild has come.</summary>
internal static class DownDisks
{
    public static List<FailedDrive> List(IEnumerable<Disk> disks, Remarks remarks)
    {
        var failed = new List<FailedDrive>();
        foreach (var disk in disks)
        {
            var key = $"degraded.{failed.Count}";
            var isOnSpare = disk.Slots[0].Member.IsOnSpare;
            if (disk.IsDown)
            {
                var faults = disk.Slots.Where(slot => slot.IsDown).Select(slot => $"{slot.Array.Name}: {slot.Member.Fault}");
                remarks.Read(string.Join("; ", faults) + ".", key);
                failed.Add(disk.IsDead ? new(disk.Number) : Rebuilding(disk, remarks) with { Fitted = !isOnSpare });
            }
            else if (isOnSpare)
            {
                remarks.Read(
                    $"{disk.Slots[0].Array.Name}: the data of {disk.Slots[0].Member.Retired} is in spare space.",
                    key);
                failed.Add(new(disk.Number, 1));
            }
        }

        return failed;
    }

    /// <summary>The arrays on one disk are rebuilt in turn, so their times add up.</summary>
    private static FailedDrive Rebuilding(Disk disk, Remarks remarks)
    {
        static double Bytes(Slot slot) => (slot.Bytes ?? Defaults.Bytes) * Math.Max(slot.Fill ?? 1, double.Epsilon);
        static double Left(Slot slot) => slot.IsDown ? Bytes(slot) * (1 - slot.Member.Rebuilt!.Value) : 0;
        var failed = new FailedDrive(disk.Number, Defaults.Progress(1 - disk.Slots.Sum(Left) / disk.Slots.Sum(Bytes)));
        if (!disk.Slots.Exists(slot => slot.Member.HoursLeft > 0))
            return failed;
        var hours = disk.Slots.Sum(slot =>
            slot.Member.HoursLeft ?? Left(slot) / Defaults.ArrayBandwidth / Duration.SecondsPerHour);
        remarks.Assume($"The rebuild of {disk.Name} ends in {Words.Time(hours)}, going by its own forecast.", "degraded");
        return failed with { TimeLeft = Duration.FromHours(Defaults.Round(hours)) };
    }
}
