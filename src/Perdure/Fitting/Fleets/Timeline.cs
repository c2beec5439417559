namespace Perdure.Fitting.Fleets;

/// <summary>Failures sorted by part and then by time, so that those which came close together in one part are neighbours.</summary>
internal sealed class Timeline
{
    // Each key is a part above a time. No log reaches 2^34 seconds, so neighbours in two parts are never within a window.
    private const int TimeBits = 35;

    private readonly long[] keys;

    /// <param name="keys">From <see cref="Key"/>. They are sorted in place.</param>
    /// <param name="labels">If given, these are put in the same order.</param>
    public Timeline(long[] keys, int[]? labels = null)
    {
        this.keys = keys;
        Array.Sort(keys, labels);
    }

    public static long Key(int part, long time) => ((long)part << TimeBits) + time;

    /// <summary>Of the failures whose part is known.</summary>
    public static Timeline Of(long[] times, int[] partOf) => new([.. Enumerable.Range(0, times.Length)
        .Where(i => partOf[i] != FleetLevel.Unknown)
        .Select(i => Key(partOf[i], times[i]))]);

    /// <summary>
    /// The runs of two or more failures that are left when each part's are cut wherever a gap is at least the window.
    /// </summary>
    public IEnumerable<(int Start, int Count)> Pieces(long window)
    {
        for (int start = 0, end = 1; end <= keys.Length; end++)
        {
            if (end < keys.Length && keys[end] - keys[end - 1] < window)
                continue;
            if (end - start > 1)
                yield return (start, end - start);
            start = end;
        }
    }

    /// <summary>At index k from 2: the pieces in which k failures in a row span less than the window.</summary>
    public int[] Overlaps(long window, int most)
    {
        var counts = new int[most + 1];
        foreach (var (start, count) in Pieces(window))
        {
            var depth = 1;
            for (int first = start, last = start + 1; last < start + count; last++)
            {
                while (keys[last] - keys[first] >= window)
                    first++;
                depth = Math.Max(depth, last - first + 1);
            }

            for (var k = 2; k <= Math.Min(depth, most); k++)
                counts[k]++;
        }

        return counts;
    }
}
