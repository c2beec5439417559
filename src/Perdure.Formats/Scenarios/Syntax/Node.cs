using System.Globalization;
using Perdure.Formats.Text;

namespace Perdure.Formats.Scenarios;

/// <summary>Where something was written: a line of a file, or an option.</summary>
/// <param name="Source">A file's or an option's name; null for a value that nobody typed.</param>
/// <param name="Line">From 1, or 0 where there are no lines.</param>
internal readonly record struct Origin(string? Source, int Line = 0)
{
    public string? Location => Line > 0 ? string.Create(CultureInfo.InvariantCulture, $"{Source}:{Line}") : Source;

    public bool IsOverride => Source is not null && Line == 0;

    public ScenarioException Error(string problem, string? fix = null, string key = "") => new(key, problem, fix, Location);
}

/// <summary>
/// A value of a YAML or JSON document, not yet interpreted. Immutable, so documents share what they have in common.
/// </summary>
internal abstract class Node(Origin origin)
{
    public Origin Origin { get; } = origin;

    /// <summary>The value as an error message shows it.</summary>
    public abstract string Summary { get; }

    /// <summary>
    /// The child that the start of a dotted path names, and the rest of the path. Names may themselves hold dots.
    /// </summary>
    public virtual (int Index, string Remainder)? Step(string path) => null;

    public static (string First, string Remainder) Split(string path) =>
        path.IndexOf('.') is >= 0 and var dot ? (path[..dot], path[(dot + 1)..]) : (path, "");

    public static string Join(string first, string rest) =>
        first.Length == 0 || rest.Length == 0 ? first + rest : $"{first}.{rest}";

    /// <summary>The value at a dotted path, if there is one.</summary>
    public Node? Find(string path) =>
        path.Length == 0 ? this : Step(path) is var (index, rest) ? Child(index).Value.Find(rest) : null;

    /// <summary>Where the longest start of the path that exists was written; null if none of it does.</summary>
    public Origin? Locate(string path)
    {
        if (path.Length == 0 || Step(path) is not var (index, rest))
            return null;
        var (child, at) = Child(index);

        // If a section as a whole is at fault, an override inside it is the likelier cause.
        return (rest.Length == 0 ? child.Override : child.Locate(rest)) ?? at;
    }

    /// <summary>The first override of this value or of a key inside it, if there is one.</summary>
    public virtual Origin? Override => Origin.IsOverride ? Origin : null;

    protected virtual (Node Value, Origin At) Child(int index) => throw new ArgumentOutOfRangeException(nameof(index));

    /// <summary>The rest of a path that starts with this name, else null.</summary>
    protected static string? After(string name, string path) =>
        !path.StartsWith(name, StringComparison.Ordinal) ? null
            : path.Length == name.Length ? ""
            : path[name.Length] == '.' ? path[(name.Length + 1)..]
            : null;
}

/// <summary>Text, a number or a quantity. Its meaning comes from its key, so 010 is ten and no is not false.</summary>
internal sealed class ScalarNode(string text, Origin origin = default) : Node(origin)
{
    public string Text { get; } = text;

    /// <summary>Whether it is YAML's own true or false, and so is written without quotes.</summary>
    public bool IsKeyword { get; init; }

    public override string Summary => $"'{SafeText.Shorten(Text)}'";
}

/// <summary>An explicit null, which leaves a key unset.</summary>
internal sealed class NullNode(Origin origin = default) : Node(origin)
{
    public override string Summary => "null";
}

internal sealed class ListNode(Node[] items, Origin origin = default) : Node(origin)
{
    public IReadOnlyList<Node> Items { get; } = items;

    public override string Summary => "a list";

    /// <summary>An item is named by its index from 0, or by its <c>name</c> key.</summary>
    public override (int Index, string Remainder)? Step(string path)
    {
        var (first, rest) = Split(path);
        if (int.TryParse(first, NumberStyles.None, CultureInfo.InvariantCulture, out var index) && index < Items.Count)
            return (index, rest);
        for (index = 0; index < Items.Count; index++)
        {
            if (Items[index] is MapNode map && map["name"] is ScalarNode name && After(name.Text, path) is { } after)
                return (index, after);
        }

        return null;
    }

    protected override (Node Value, Origin At) Child(int index) => (Items[index], Items[index].Origin);
}

/// <param name="Name">The key.</param>
/// <param name="Value">Its value.</param>
/// <param name="Origin">Where the key stands, which is above a value that is a block.</param>
internal readonly record struct Entry(string Name, Node Value, Origin Origin = default);

internal sealed class MapNode(Entry[] entries, Origin origin = default) : Node(origin)
{
    public static MapNode Empty { get; } = new([]);

    public IReadOnlyList<Entry> Entries => entries;

    public override string Summary => "a set of keys";

    public override Origin? Override =>
        entries.Select(entry => entry.Value.Override).FirstOrDefault(origin => origin is not null);

    public Node? this[string name] => IndexOf(name) is >= 0 and var index ? entries[index].Value : null;

    public override (int Index, string Remainder)? Step(string path)
    {
        (int Index, string Remainder)? longest = null;
        for (var index = 0; index < entries.Length; index++)
        {
            if (After(entries[index].Name, path) is { } rest && rest.Length < (longest?.Remainder.Length ?? int.MaxValue))
                longest = (index, rest);
        }

        return longest;
    }

    /// <summary>With this entry in place of the one of its name, or at the end.</summary>
    public MapNode With(Entry entry) => new(
        IndexOf(entry.Name) is >= 0 and var index
            ? [.. entries[..index], entry, .. entries[(index + 1)..]]
            : [.. entries, entry],
        Origin);

    public MapNode Without(string name) =>
        IndexOf(name) is >= 0 and var index ? new([.. entries[..index], .. entries[(index + 1)..]], Origin) : this;

    /// <summary>These entries, and those of the defaults that they do not name.</summary>
    public MapNode Over(params IEnumerable<MapNode> defaults) =>
        new([.. entries.Concat(defaults.SelectMany(map => map.Entries)).DistinctBy(entry => entry.Name)], Origin);

    protected override (Node Value, Origin At) Child(int index) => (entries[index].Value, entries[index].Origin);

    private int IndexOf(string name)
    {
        var index = entries.Length - 1;
        while (index >= 0 && entries[index].Name != name)
            index--;
        return index;
    }
}
