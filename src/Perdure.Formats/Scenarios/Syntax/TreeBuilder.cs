namespace Perdure.Formats.Scenarios;

/// <summary>Assembles nodes from a parser's events. YAML and JSON share its limits and its refusal of repeated keys.</summary>
internal sealed class TreeBuilder
{
    public const int MaxDepth = 32, MaxValues = 5_000_000;

    private readonly Stack<Open> open = new();
    private readonly Dictionary<string, (Node Value, int Values, int Depth)> anchors = [];
    private int values;

    public Node? Root { get; private set; }

    public bool ExpectsKey => open.TryPeek(out var top) && top is { Keys: not null, Key: null };

    private string Path => open.Reverse()
        .Aggregate("", (path, level) => Node.Join(path, level.Keys is null ? $"{level.Items.Count}" : level.Key ?? ""));

    public void Key(string name, Origin at)
    {
        var map = open.Peek();
        map.Key = name;
        if (!map.Keys!.TryAdd(name, at))
        {
            var first = map.Keys[name].Line;
            throw at.Error(
                first > 0 && first != at.Line
                    ? $"This key is repeated; it is first given on line {first}."
                    : "This key is repeated.",
                "Keep one of them.",
                Path);
        }
    }

    public void Scalar(Node value, string? anchor = null) => Add(value, 1, 0, anchor);

    public void Start(bool isMap, Origin at, string? anchor = null)
    {
        RefuseAsKey(at);
        Deepen(1, at);
        open.Push(new(at, anchor, values) { Keys = isMap ? [] : null });
    }

    public void End()
    {
        var done = open.Pop();
        var inside = values - done.ValuesBefore;
        values = done.ValuesBefore;
        Add(done.Keys is null ? new ListNode([.. done.Items], done.At) : Merged(done), inside + 1, done.Depth + 1, done.Anchor);
    }

    /// <summary>An alias counts for all that it stands for, since the reader will visit that again.</summary>
    public void Alias(string anchor, Origin at)
    {
        RefuseAsKey(at);
        if (!anchors.TryGetValue(anchor, out var target))
        {
            throw at.Error(
                $"*{anchor} refers to no complete &{anchor} above it.",
                "Put text that starts with * in quotes.",
                Path);
        }

        Deepen(target.Depth, at);
        Add(target.Value, target.Values, target.Depth, anchor: null);
    }

    // YAML's merge key: "<<: *other" takes the keys that this map does not give itself.
    private static MapNode Merged(Open done)
    {
        var map = new MapNode([.. done.Entries], done.At);
        if (map["<<"] is not { } merged)
            return map;
        var others = (merged is ListNode list ? list.Items : [merged]).Select(other =>
            other as MapNode
            ?? throw done.Keys!["<<"].Error($"Expected a set of keys to merge, not {other.Summary}.", key: "<<"));
        return map.Without("<<").Over(others);
    }

    private void RefuseAsKey(Origin at)
    {
        if (ExpectsKey)
            throw at.Error("Expected the name of a key.", "Check the brackets and the indentation.", Path);
    }

    private void Deepen(int levels, Origin at)
    {
        if (open.Count + levels > MaxDepth)
            throw at.Error($"The nesting is deeper than the limit of {MaxDepth} levels.");
    }

    private void Add(Node value, int count, int depth, string? anchor)
    {
        if ((values += count) > MaxValues)
            throw value.Origin.Error($"The file holds more than the limit of {Words.Count(MaxValues)} values.");
        if (!string.IsNullOrEmpty(anchor))
            anchors[anchor] = (value, count, depth);
        if (!open.TryPeek(out var parent))
        {
            Root = value;
            return;
        }

        if (parent.Key is { } key)
            parent.Entries.Add(new(key, value, parent.Keys![key]));
        else
            parent.Items.Add(value);
        parent.Key = null;
        parent.Depth = Math.Max(parent.Depth, depth);
    }

    /// <summary>A map, if it has <see cref="Keys"/>, or a list whose end is yet to come.</summary>
    private sealed record Open(Origin At, string? Anchor, int ValuesBefore)
    {
        public Dictionary<string, Origin>? Keys { get; init; }

        public List<Entry> Entries { get; } = [];

        public List<Node> Items { get; } = [];

        public string? Key { get; set; }

        public int Depth { get; set; }
    }
}
