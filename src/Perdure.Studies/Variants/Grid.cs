namespace Perdure.Studies.Variants;

/// <summary>Every combination of the values of some dimensions, numbered with the last dimension changing fastest.</summary>
internal sealed class Grid
{
    /// <exception cref="ScenarioException">
    /// A key is varied twice, or there are more than <paramref name="mostPoints"/> combinations.
    /// </exception>
    public Grid(IReadOnlyList<Dimension> dimensions, int mostPoints)
    {
        foreach (var (index, later) in dimensions.Index())
        {
            var overridden = dimensions
                .Take(index)
                .FirstOrDefault(earlier =>
                    (earlier.Key + ".").StartsWith(later.Key + ".", StringComparison.Ordinal));
            if (overridden is { } replaced)
            {
                throw replaced.Key == later.Key
                    ? new ScenarioException(later.Key, "This key is varied twice.", "Give all its values in one list.")
                    : new ScenarioException(
                        replaced.Key,
                        $"{later.Key} is varied after this key, and replaces it.",
                        $"Vary {later.Key} first.");
            }
        }

        var count = dimensions.Aggregate(1.0, (product, dimension) => product * dimension.Values.Count);
        if (count > mostPoints)
        {
            throw new ScenarioException(
                "",
                $"These values make {Words.Number(count, 6)} combinations, "
                    + $"more than the limit of {Words.Count(mostPoints)}.",
                "Take fewer values.");
        }

        Dimensions = dimensions;
        Count = (int)count;
    }

    public IReadOnlyList<Dimension> Dimensions { get; }

    public int Count { get; }

    public IEnumerable<Setting[]> Points => Enumerable.Range(0, Count).Select(point => this[point]);

    public Setting[] this[int point] =>
        [.. Indices(point).Zip(Dimensions, (index, dimension) => new Setting(dimension.Key, dimension.Values[index]))];

    /// <summary>Which value of each dimension a point has.</summary>
    public int[] Indices(int point)
    {
        var indices = new int[Dimensions.Count];
        for (var dimension = indices.Length - 1; dimension >= 0; dimension--)
            (point, indices[dimension]) = Math.DivRem(point, Dimensions[dimension].Values.Count);
        return indices;
    }
}
