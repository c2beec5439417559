namespace Perdure.Structure;

/// <summary>The fewest further symbols whose loss can beat a code, in a stripe that already misses some.</summary>
internal static class CodeMargin
{
    /// <summary>Under chained recovery it may be too low, which is safe.</summary>
    /// <param name="code">The stripe's.</param>
    /// <param name="missing">Positions that the code can still restore.</param>
    public static int Of(Code code, IReadOnlyList<int> missing)
    {
        var byDistance = Math.Max(code.Distance - missing.Count, 1);
        return code.IsMds
            ? byDistance
            : Math.Max(byDistance, code.Levels is { } levels ? OfRows(levels, missing) : OfLocalGroups(code, missing));
    }

    // A loss needs as many beaten rows as the outer distance, and the worst-hit rows are the cheapest.
    private static int OfRows(TwoLevels levels, IReadOnlyList<int> missing) => Enumerable.Range(0, levels.Outer.Width)
        .Select(row => Math.Max(levels.Inner.Distance - missing.Count(position => position / levels.Inner.Width == row), 0))
        .Order()
        .Take(levels.Outer.Distance)
        .Sum();

    // Each symbol of a local group that is hit already, and each global parity, is one more for the global parities to mend.
    // A fresh group's first symbol is mended locally and so gains nothing; the widest such groups come first.
    private static int OfLocalGroups(Code code, IReadOnlyList<int> missing)
    {
        int[] hit = [.. missing.Select(code.LocalGroupOf).Where(group => group >= 0).Distinct()];
        var need = code.GlobalParities + 1 - (missing.Count - hit.Length);
        var withinReach = code.GlobalParities + hit.Sum(code.LocalGroupWidth) - missing.Count;
        var freshGroups = 0;
        foreach (var width in Enumerable.Range(0, code.LocalGroups).Except(hit).Select(code.LocalGroupWidth).OrderDescending())
        {
            if (withinReach >= need)
                break;
            freshGroups++;
            withinReach += width - 1;
        }

        return need + freshGroups;
    }
}
