using Perdure.Numerics;

namespace Perdure.Structure;

/// <summary>Evens out random placement groups, as Ceph's balancer does, since the fullest drive limits them all.</summary>
/// <remarks>
/// Each drive gets a quota in proportion to its bytes, and symbols move at random from those above it to those below.
/// </remarks>
internal sealed class Balancer(Hardware hardware, int[] caps, int width, RandomStream random)
{
    // A drive that is still over its quota after so many passes costs capacity, and nothing else.
    private const int Passes = 8, TriesToMove = 64, Halvings = 40;

    private readonly WaterLevel level = new(hardware.Tree, caps, width);
    private readonly SymbolBudget budget = new(hardware.Tree);

    // By drive: its quota less the symbols that it has.
    private readonly int[] free = new int[hardware.Drives];

    /// <param name="drives">One independent set.</param>
    /// <param name="symbols">The drives of all the groups, one group after another.</param>
    /// <param name="groups">The numbers of those in this set.</param>
    public void Balance(int[] drives, int[] symbols, int[] groups)
    {
        foreach (var (drive, quota) in drives.Zip(Quotas(drives, groups.Length)))
            free[drive] = (int)quota;
        foreach (var group in groups)
        {
            foreach (var drive in symbols.AsSpan(group * width, width))
                free[drive]--;
        }

        List<int> below = [.. drives.Where(drive => free[drive] > 0)];
        for (var pass = 0; pass < Passes && Array.Exists(drives, drive => free[drive] < 0); pass++)
        {
            foreach (var group in groups)
            {
                for (var position = 0; position < width; position++)
                {
                    if (free[symbols[group * width + position]] < 0)
                        TryToMove(symbols.AsSpan(group * width, width), position, below);
                }
            }
        }
    }

    // The least symbols to a byte at which the groups fit, by bisection.
    private double[] Quotas(int[] drives, int groups)
    {
        var bytes = Array.ConvertAll(drives, drive => hardware.Drive(drive).StoredBytes ?? 1);
        var quotas = new double[drives.Length];
        var tooFew = 0.0;
        var enough = (double)groups * width / bytes.Sum();
        while (!Fit(enough))
        {
            tooFew = enough;
            enough *= 2;
        }

        for (var step = 0; step < Halvings && tooFew > 0; step++)
        {
            var middle = (tooFew + enough) / 2;
            if (Fit(middle))
                enough = middle;
            else
                tooFew = middle;
        }

        Fit(enough);
        return quotas;

        bool Fit(double perByte)
        {
            for (var i = 0; i < quotas.Length; i++)
                quotas[i] = Math.Min(groups, Math.Floor(perByte * bytes[i] + 1e-9));
            return level.Fits(drives, quotas, groups);
        }
    }

    private void TryToMove(Span<int> group, int position, List<int> below)
    {
        budget.Clear();
        for (var other = 0; other < group.Length; other++)
        {
            if (other != position)
                budget.Take(group[other], 1, caps);
        }

        for (var tries = 0; tries < Math.Min(TriesToMove, 4 * below.Count); tries++)
        {
            var index = random.Below(below.Count);
            var drive = below[index];
            if (group.Contains(drive) || budget.Room(drive, 1, caps) == 0)
                continue;
            free[group[position]]++;
            free[drive]--;
            group[position] = drive;
            if (free[drive] == 0)
            {
                below[index] = below[^1];
                below.RemoveAt(below.Count - 1);
            }

            return;
        }
    }
}
