namespace Perdure.Formats.Scenarios;

/// <summary>The keys under <c>topology</c>.</summary>
internal static class TopologyKeys
{
    private static readonly Shape<Branch> Child =
        new Adapter<Branch>(() => Entry!, (node, root) => Entry!.Read(node, root), branch => Entry!.Write(branch));

    private static readonly Section<Branch> Entry =
        new Section<Branch>("tree_entry", "{level: drive, count: 12}", new(""))
            .Required(
                "level",
                Values.Text,
                entry => entry.Level,
                (entry, level) => entry with { Level = level },
                "drive, node, rack or any other name, such as enclosure or site.")
            .Key(
                "name",
                Values.Text,
                entry => entry.Name,
                (entry, name) => entry with { Name = name },
                "Names the entry in warnings, and for a pool's root.")
            .Key(
                "count",
                Values.Parts,
                entry => entry.Count == 1 ? null : entry.Count,
                (entry, count) => entry with { Count = count },
                "How many identical copies of the entry there are. Default: 1.")
            .Key(
                "drive_type",
                Values.Text,
                entry => entry.DriveType,
                (entry, type) => entry with { DriveType = type },
                "For drives: one of drive_types. Default: the keys of drive.")
            .Key(
                "children",
                new ListOf<Branch>(Child),
                entry => entry.Children,
                (entry, children) => entry with { Children = children },
                "The entries inside each copy.");

    public static Section<Topology> Topology { get; } =
        new Section<Topology>("topology", "{nodes: 10, drives: 120}", new())
            .Key("racks", Values.Parts, t => t.Racks, (t, count) => t with { Racks = count }, "The number of racks.")
            .Key(
                "nodes",
                Values.Parts,
                t => t.Nodes,
                (t, count) => t with { Nodes = count },
                "The total number of nodes, spread evenly over the racks.")
            .Key(
                "drives",
                Values.Parts,
                t => t.Drives,
                (t, count) => t with { Drives = count },
                "The total number of drives, spread evenly over the nodes.")
            .Key(
                "tree",
                new ListOf<Branch>(Entry, isLong: true),
                t => t.Tree,
                (t, tree) => t with { Tree = tree },
                "In place of the totals: the hardware entry by entry.")
            .Replaces("tree", ["racks", "nodes", "drives"]);
}
