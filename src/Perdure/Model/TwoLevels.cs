namespace Perdure;

/// <summary>An outer code across nodes over an inner code across each node's drives. Stripe positions run node by node.</summary>
/// <param name="Outer">Across nodes.</param>
/// <param name="Inner">Across one node's drives.</param>
/// <param name="Recovery"><see cref="Perdure.Recovery.Node"/> by default.</param>
internal sealed record TwoLevels(Code Outer, Code Inner, Recovery? Recovery)
{
    /// <summary>The drives of a node that the inner code is declustered over. Its own width by default.</summary>
    public int? InnerSpread { get; init; }

    /// <summary><see cref="Perdure.NetworkRepair.Whole"/> by default.</summary>
    public NetworkRepair? NetworkRepair { get; init; }

    public bool IsChained => Recovery == Perdure.Recovery.Chained;

    /// <summary>The drives of one inner set.</summary>
    public int SetSize => InnerSpread ?? Inner.Width;

    public bool IsInnerDeclustered => SetSize > Inner.Width;

    public bool IsRepairedWhole => NetworkRepair is null or Perdure.NetworkRepair.Whole;

    private (Code, Code, bool, int, NetworkRepair) Meaning => (Outer, Inner, IsChained, SetSize, NetworkRepair ?? Perdure.NetworkRepair.Whole);

    // A default counts the same whether or not it was written.
    public bool Equals(TwoLevels? other) => other is not null && Meaning == other.Meaning;

    public override int GetHashCode() => Meaning.GetHashCode();

    public override string ToString() => $"{Outer} over {Inner}"
        + (IsChained ? " chained" : "")
        + (IsInnerDeclustered ? $" spread {SetSize}" : "")
        + (IsRepairedWhole ? "" : $" repair {NetworkRepair}".ToLowerInvariant());

    /// <summary>Whether an array missing these positions, in rising order, cannot be decoded.</summary>
    public bool Loses(ReadOnlySpan<int> missing)
    {
        Span<int> left = missing.Length <= 1024 ? stackalloc int[missing.Length] : new int[missing.Length];
        Span<int> inColumn = stackalloc int[Inner.Width];
        missing.CopyTo(left);
        while (true)
        {
            left = left[..DecodeRows(left, out var beatenRows)];
            if (!IsChained || beatenRows <= Outer.Parity)
                return beatenRows > Outer.Parity;

            inColumn.Clear();
            foreach (var position in left)
                inColumn[position % Inner.Width]++;
            var kept = 0;
            foreach (var position in left)
            {
                if (inColumn[position % Inner.Width] > Outer.Parity)
                    left[kept++] = position;
            }

            if (kept == left.Length)
                return true;
            left = left[..kept];
        }
    }

    /// <summary>Keeps only the positions in rows that the inner code cannot decode, and returns how many those are.</summary>
    private int DecodeRows(Span<int> missing, out int beatenRows)
    {
        var kept = beatenRows = 0;
        for (int start = 0, end = 0; start < missing.Length; start = end)
        {
            var nextRow = (missing[start] / Inner.Width + 1) * Inner.Width;
            while (end < missing.Length && missing[end] < nextRow)
                end++;
            if (end - start <= Inner.Parity)
                continue;
            missing[start..end].CopyTo(missing[kept..]);
            kept += end - start;
            beatenRows++;
        }

        return kept;
    }
}

internal enum Recovery
{
    /// <summary>A node whose inner code is beaten counts as failed, and is rebuilt as a node.</summary>
    Node,

    /// <summary>Rows (nodes) and columns are decoded in turn until nothing changes.</summary>
    Chained,
}
