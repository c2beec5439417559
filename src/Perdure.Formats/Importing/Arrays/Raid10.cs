namespace Perdure.Formats.Importing.Arrays;

/// <summary>
/// Which slots of a Linux RAID 10 hold copies of the same chunk (md(4), and drivers/md/raid10.c in the kernel).
/// </summary>
internal static class Raid10
{
    /// <summary>
    /// Near copies lie on neighbouring slots. Each further far or offset copy moves on by the number of near ones,
    /// wrapping within its set of slots; slots left over join the last set.
    /// </summary>
    public static List<int[]> Sets(int slots, int near, int far, int slotsPerSet)
    {
        int Shift(int slot, int copy)
        {
            var start = Math.Min(slot / slotsPerSet, slots / slotsPerSet - 1) * slotsPerSet;
            var size = slots - start < 2 * slotsPerSet ? slots - start : slotsPerSet;
            return start + (slot - start + copy * near) % size;
        }

        return [.. Enumerable.Range(0, slots)
            .Select(chunk => Enumerable.Range(chunk * near, near)
                .SelectMany(slot => Enumerable.Range(0, far).Select(copy => Shift(slot % slots, copy)))
                .Order()
                .ToArray())
            .DistinctBy(set => string.Join(' ', set))];
    }
}
