namespace Perdure.Engines.Exact;

/// <summary>A one-level code's positions, in classes within which only the number that are missing matters.</summary>
internal sealed class Symbols
{
    private readonly Code code;

    public Symbols(Code code)
    {
        this.code = code;
        LocalGroups = code.IsMds ? 0 : code.LocalGroups;
        Spare = code.IsMds ? code.Parity : code.GlobalParities;
        Sizes = code.IsMds ? [code.Width] : [.. Enumerable.Range(0, LocalGroups).Select(code.LocalGroupWidth), code.GlobalParities];
    }

    /// <summary>
    /// The first classes are local groups, each of which mends one of its own symbols. The last class is all the rest.
    /// </summary>
    public int LocalGroups { get; }

    public int[] Sizes { get; }

    /// <summary>How many symbols can be mended besides.</summary>
    public int Spare { get; }

    public int ClassOf(int position) =>
        code.LocalGroupOf(position) is >= 0 and var group && group < LocalGroups ? group : LocalGroups;

    /// <summary>How many of each class these are.</summary>
    public int[] Tally(IEnumerable<int> classes)
    {
        var missing = new int[Sizes.Length];
        foreach (var kind in classes)
            missing[kind]++;
        return missing;
    }

    /// <summary>How many of a class's missing symbols are left to the global parities.</summary>
    public int Unmended(int kind, int missing) => kind < LocalGroups ? Math.Max(missing - 1, 0) : missing;

    /// <summary>Reads the missing symbols of each class from the first entries.</summary>
    public bool Loses(int[] missing)
    {
        var unmended = 0;
        for (var kind = 0; kind < Sizes.Length; kind++)
            unmended += Unmended(kind, missing[kind]);
        return unmended > Spare;
    }
}
