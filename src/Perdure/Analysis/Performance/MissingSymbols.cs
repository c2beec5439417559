using Perdure.Structure;

namespace Perdure.Analysis.Performance;

/// <summary>How many symbols a random stripe of one declustered set misses.</summary>
/// <remarks>
/// Each domain offers as many slots as it may hold symbols, all equally large, and a stripe takes any of the slots with
/// equal chance.
/// </remarks>
internal sealed class MissingSymbols
{
    private readonly PartTree tree;
    private readonly int level, width, slots;
    private readonly double drivesPerSlot;
    private readonly int slotsPerDomain;

    public MissingSymbols(PartTree tree, StripeFamily family, int set)
    {
        this.tree = tree;
        width = family.Code.Width;
        var drives = family[set].ToArray();

        // Of several rules, the one that leaves the fewest slots. With none, each drive is a slot.
        level = PartTree.DriveLevel;
        slotsPerDomain = 1;
        slots = drives.Length;
        foreach (var (capped, cap) in family.Caps.Index().Where(rule => rule.Item != SymbolBudget.Unlimited))
        {
            var count = (long)cap * drives.Select(drive => Domain(drive, capped)).Distinct().Count();
            if (count >= slots)
                continue;
            level = capped;
            slotsPerDomain = cap;
            slots = (int)count;
        }

        drivesPerSlot = (double)drives.Length / slots;
    }

    /// <summary>
    /// The share of the stripes that miss each number of symbols, up to the most that the failed drives can hold.
    /// </summary>
    public double[] Shares(IEnumerable<int> failedDrives, int most)
    {
        // By the affected slots taken so far, and the symbols missing among them.
        Dictionary<(int Taken, int Missing), double> chances = new() { [(0, 0)] = 1 };
        var left = slots;
        foreach (var (_, failed) in failedDrives.CountBy(drive => Domain(drive, level)))
        {
            for (var down = Math.Min(failed / drivesPerSlot, slotsPerDomain); down > 1e-9; down--, left--)
            {
                Dictionary<(int, int), double> next = [];
                foreach (var ((taken, missing), chance) in chances)
                {
                    var isTaken = (double)(width - taken) / left;
                    Add((taken, missing), chance * (1 - isTaken));
                    Add((taken + 1, missing), chance * isTaken * (1 - down));
                    Add((taken + 1, Math.Min(missing + 1, most)), chance * isTaken * Math.Min(down, 1));
                }

                chances = next;

                void Add((int, int) state, double chance)
                {
                    if (chance > 1e-15)
                        next[state] = next.GetValueOrDefault(state) + chance;
                }
            }
        }

        var shares = new double[most + 1];
        foreach (var ((_, missing), chance) in chances)
            shares[missing] += chance;
        return shares;
    }

    private int Domain(int drive, int ofLevel) => tree.At(drive, ofLevel) is >= 0 and var part ? part : drive;
}
