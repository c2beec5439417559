namespace Perdure;

/// <summary>The hardware: so many drives, spread evenly over so many nodes in so many racks.</summary>
/// <remarks>A scenario file can give a tree of unequal parts in place of these totals, and they are then null.</remarks>
public sealed record Topology
{
    /// <summary>The level of the drives, as a failure domain or in a result.</summary>
    public const string DriveLevel = "drive";

    /// <summary>The level of the nodes, or hosts.</summary>
    public const string NodeLevel = "node";

    /// <summary>The level of the racks.</summary>
    public const string RackLevel = "rack";

    /// <summary>The total number of drives, from 1 to ten million. As many as the code needs if null.</summary>
    public int? Drives { get; init; }

    /// <summary>The total number of nodes, from 1 to the number of drives. If null, only a two-level code has any.</summary>
    public int? Nodes { get; init; }

    /// <summary>The number of racks, from 1 to the number of nodes, or of drives without nodes. None if null.</summary>
    public int? Racks { get; init; }

    /// <summary>The top entries of an explicit tree, in place of the totals. Drives are numbered from 0 in the order written.</summary>
    internal IReadOnlyList<Branch> Tree { get; init => field = ValueList.Of(value); } = [];

    /// <summary>Every setting that is given, those that only a scenario file can give included.</summary>
    public override string ToString() => Printed.Of(this);
}
