using Perdure.Formats.Importing.Common;
using Perdure.Formats.Provenance;

namespace Perdure.Formats.Importing.Arrays;

/// <summary>
/// What a failed drive is rebuilt onto, and how long that takes to come. A scenario has one stock of hot spares.
/// </summary>
internal sealed class Sparing
{
    private readonly List<DiskArray> arrays;

    public Sparing(IEnumerable<DiskArray> all, bool sharesDisks)
    {
        arrays = [.. all.Where(array => array.Code.Parity > 0)];
        if (arrays is not [var first, ..])
            return;
        var haveEqualSpares = first.HotSpares > 0 && arrays.TrueForAll(array => array.HotSpares == first.HotSpares);
        var owners = arrays.DistinctBy(array => array.SpareOwner).Count();
        if (haveEqualSpares && owners == 1)
        {
            Stock = new(first.HotSpares, Defaults.Replacement);
        }
        else if (haveEqualSpares && !sharesDisks && owners == arrays.Sum(array => array.Sets.Count))
        {
            Stock = new(first.HotSpares, Defaults.Replacement) { PerGroup = true };
        }
        else if (arrays.Exists(array => array.IsDeclustered || array.Overlaps))
        {
            // Without a stock, spread data would be rebuilt at once into free space, which these systems never do.
            Stock = new(0, Defaults.Replacement);
        }
    }

    /// <summary>A dRAID's spare space is in its code, and is restocked as this says.</summary>
    public Spares? Stock { get; }

    /// <summary>How long a disk's rebuild waits for a person, where the stock does not say.</summary>
    public Duration? Wait(Disk disk) =>
        Stock is null && disk.Slots.Exists(slot => slot.Array.Code.Parity > 0 && slot.Array.HotSpares == 0)
            ? Defaults.Replacement
            : null;

    public void State(Remarks remarks)
    {
        string Pools(Func<DiskArray, bool> isMeant) =>
            Remarks.Some(arrays.Where(isMeant).Select(array => array.Pool).Distinct());
        var key = Stock is null ? "drive.repair.replacement" : "spares.restock";
        var advice = $"Give your own time, as in --set {key}=3d.";
        if (Pools(array => !array.HasSpare) is [_, ..] bare)
            remarks.AssumeFirst(
                $"No spare is free for {bare}, so a person must fit each new drive, "
                    + $"which is taken to need a day. {advice}",
                key);
        else if (Stock is not null)
            remarks.Assume(
                "A spare that is used is free again once a person has fitted a new drive, "
                    + $"which is taken to need a day. {advice}",
                key);
        if (Stock is not { Count: > 0 } && Pools(array => array.HotSpares > 0) is [_, ..] spared)
        {
            remarks.Assume(Stock is null
                ? $"The hot spares of {spared} never run out, and do not count in the raw capacity."
                : $"The hot spares of {spared} are left out, since not every array has them. That overstates their risk.");
        }
    }
}
