using Perdure.Numerics;

namespace Perdure.Analysis.Performance;

/// <summary>
/// What one request to a stripe of this code costs each of its positions.
/// Survivors in the same node or local group share alike.
/// </summary>
internal sealed class GroupLoads(Code code, RandomStream random)
{
    // A plan takes about as long as this many additions for each drive of its array.
    private const int PlanWork = 1000;

    private readonly Dictionary<(int FailedNodes, int FailedDrives, Restriping), Accesses> formulas = [];
    private readonly Dictionary<string, Accesses[]> patterns = [];
    private readonly Dictionary<int, Accesses> means = [];

    // Patterns or stripes of an LRC to average over: fewer for a wide one, whose plans are long.
    private readonly int samples = Math.Max(16, 4096 / code.Width);

    /// <summary>A measure of the time spent on sampled plans.</summary>
    public long Work { get; private set; }

    /// <param name="missing">Positions in rising order that lose no data.</param>
    /// <param name="restriping">Does not apply to an LRC.</param>
    /// <param name="loads">Filled in for every position.</param>
    public void Spread(ReadOnlySpan<int> missing, Restriping restriping, Span<Accesses> loads)
    {
        if (code.Levels is { } levels)
        {
            SpreadOverNodes(levels, missing, restriping, loads);
        }
        else if (code.LocalGroups > 0)
        {
            var (classes, survivors) = Lrc(missing);
            for (var position = 0; position < code.Width; position++)
            {
                var kind = PlannedAccesses.ClassOf(code, position);
                loads[position] = 1.0 / Math.Max(survivors[kind], 1) * classes[kind];
            }
        }
        else
        {
            loads.Fill(1.0 / (code.Width - missing.Length) * Total(missing.Length, restriping));
        }

        foreach (var position in missing)
            loads[position] = default;
    }

    /// <summary>
    /// Over a whole single-level stripe that misses so many positions, chosen at random, and fewer than the code's
    /// distance.
    /// </summary>
    public Accesses Total(int missing, Restriping restriping)
    {
        if (code.LocalGroups == 0)
            return Formula(0, missing, restriping);
        if (means.TryGetValue(missing, out var mean))
            return mean;

        // Random positions need no rotation. For one missing, every position is tried if they are few.
        int[] positions = [.. Enumerable.Range(0, code.Width)];
        var count = missing switch { 0 => 1, 1 => Math.Min(code.Width, 4 * samples), _ => samples };
        for (var pattern = 0; pattern < count; pattern++)
        {
            random.Shuffle(positions.AsSpan());
            var chosen = missing == 1 && count == code.Width ? [pattern] : positions[..missing];
            mean += 1.0 / count * Accesses.Sum(PlannedAccesses.OfLrc(code, chosen, stripes: 1));
        }

        return means[missing] = mean;
    }

    private (Accesses[] Classes, int[] Survivors) Lrc(ReadOnlySpan<int> missing)
    {
        int[] survivors = [.. Enumerable.Range(0, code.LocalGroups).Select(code.LocalGroupWidth), code.GlobalParities];
        foreach (var position in missing)
            survivors[PlannedAccesses.ClassOf(code, position)]--;
        var key = string.Join(',', survivors);
        if (!patterns.TryGetValue(key, out var classes))
        {
            classes = PlannedAccesses.OfLrc(code, missing.ToArray(), samples);
            patterns[key] = classes;
            Work += (long)PlanWork * code.Width * (code.LocalGroups + missing.Length);
        }

        return (classes, survivors);
    }

    private void SpreadOverNodes(TwoLevels levels, ReadOnlySpan<int> missing, Restriping restriping, Span<Accesses> loads)
    {
        var width = levels.Inner.Width;
        var spare = levels.Inner.Parity;
        var failed = new int[levels.Outer.Width];
        foreach (var position in missing)
            failed[position / width]++;

        // Under chained recovery, the surviving drives of a beaten node carry on.
        var chains = levels.IsChained && Array.Exists(failed, count => count > spare && count < width)
            ? PlannedAccesses.OfChains(code, missing.ToArray(), random)
            : null;
        Work += chains is null ? 0 : PlanWork * code.Width;
        var failedNodes = chains is null ? failed.Count(count => count > spare) : 0;
        for (var node = 0; node < failed.Length; node++)
        {
            var isDown = failed[node] == width || (chains is null && failed[node] > spare);
            var load = isDown
                ? default
                : Formula(failedNodes, failed[node], failed[node] > spare ? Restriping.None : restriping)
                    + (chains?[node] ?? default);
            loads.Slice(node * width, width).Fill(1.0 / Math.Max(width - failed[node], 1) * load);
        }
    }

    private Accesses Formula(int failedNodes, int failedDrives, Restriping restriping)
    {
        var key = (failedNodes, failedDrives, restriping);
        if (formulas.TryGetValue(key, out var known))
            return known;
        var outer = code.Levels?.Outer;
        var inner = code.Levels?.Inner ?? code;
        if (restriping.HasFlag(Restriping.Drives))
        {
            inner = AccessCounts.Restriped(inner, failedDrives);
            failedDrives = 0;
        }

        if (restriping.HasFlag(Restriping.Nodes) && outer is not null)
        {
            outer = AccessCounts.Restriped(outer, failedNodes);
            failedNodes = 0;
        }

        return formulas[key] = outer is null
            ? AccessCounts.OfGroup(inner, failedDrives)
            : AccessCounts.OfNode(outer, failedNodes, inner, failedDrives);
    }
}

/// <summary>Which missing strips have been restored over checks.</summary>
[Flags]
internal enum Restriping
{
    None = 0,

    /// <summary>Those of failed drives, over the checks of their group or node.</summary>
    Drives = 1,

    /// <summary>Those of a two-level code's failed nodes, over the outer checks.</summary>
    Nodes = 2,
}
