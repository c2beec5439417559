using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;

namespace Perdure.Formats.Scenarios;

/// <summary>A list of values of one shape.</summary>
/// <param name="item">The shape of each.</param>
/// <param name="isLong">
/// Remembers what was read, so that a sweep does not read a whole cluster again for every point.
/// The items must not depend on other keys.
/// </param>
internal sealed class ListOf<T>(Shape<T> item, bool isLong = false) : Shape<IReadOnlyList<T>>
{
    private readonly ConditionalWeakTable<ListNode, IReadOnlyList<T>>? remembered = isLong ? [] : null;

    public override string Expected => $"a list, each item {item.Expected}";

    public override IEnumerable<(string Name, Shape Shape)> Children => [("*", item)];

    public override IReadOnlyList<T> Read(Node node, MapNode root) => node switch
    {
        ListNode list => remembered?.GetValue(list, _ => ValueList.Of(ReadItems(list, root))) ?? ReadItems(list, root),
        ScalarNode { Text.Length: > 0 } only when item is Scalar<T> => [item.Read(only, root)],
        _ => throw Mismatch(node),
    };

    public override Node Write(IReadOnlyList<T> value) => new ListNode([.. value.Select(item.Write)]);

    public override Node? Set(Node? node, string path, Func<Shape, Node?> value, Origin at)
    {
        var list = node as ListNode ?? new([], at);
        var (first, after) = Node.Split(path);
        var (index, rest) = list.Step(path) ?? (first == Name(list.Items.Count)
            ? (list.Items.Count, after)
            : throw new ScenarioException(
                first,
                $"The list has {Words.Count(list.Items.Count, "item")}, and this is not one.",
                $"Give an item's name or its index from 0; {list.Items.Count} adds one."));
        Node[] changed = SetChild(Name(index), item, list.Items.ElementAtOrDefault(index), rest, value, at) is { } child
            ? [child]
            : [];
        return new ListNode([.. list.Items.Take(index), .. changed, .. list.Items.Skip(index + 1)], list.Origin);
    }

    public override JsonObject Schema(JsonObject definitions) =>
        new() { ["type"] = "array", ["items"] = item.Schema(definitions) };

    private static string Name(int index) => index.ToString(CultureInfo.InvariantCulture);

    private T[] ReadItems(ListNode list, MapNode root)
    {
        var items = new T[list.Items.Count];
        var index = 0;
        try
        {
            for (; index < items.Length; index++)
                items[index] = item.Read(list.Items[index], root);
            return items;
        }
        catch (ScenarioException error)
        {
            throw Inside(Name(index), error);
        }
    }
}

/// <summary>Values of one shape under names that the user chooses.</summary>
internal sealed class MapOf<T>(Shape<T> item, string example) : Shape<IReadOnlyDictionary<string, T>>
{
    private const int MostNames = 10_000;

    public override string Expected => $"names with their values, such as {example}";

    public override IEnumerable<(string Name, Shape Shape)> Children => [("*", item)];

    public override IReadOnlyDictionary<string, T> Read(Node node, MapNode root)
    {
        var items = new Dictionary<string, T>();
        var map = node as MapNode ?? (node is ScalarNode { Text: "" } ? MapNode.Empty : throw Mismatch(node));
        if (map.Entries.Count > MostNames)
            throw new ScenarioException("", $"There are more than the limit of {Words.Count(MostNames)} names.");
        foreach (var (name, value, _) in map.Entries.Where(entry => entry.Value is not NullNode))
        {
            try
            {
                items[name] = item.Read(value, root);
            }
            catch (ScenarioException error)
            {
                throw Inside(name, error);
            }
        }

        return items;
    }

    public override Node Write(IReadOnlyDictionary<string, T> value) =>
        new MapNode([.. value.Select(pair => new Entry(pair.Key, item.Write(pair.Value)))]);

    public override Node? Set(Node? node, string path, Func<Shape, Node?> value, Origin at)
    {
        var map = node as MapNode ?? new([], at);
        var (name, rest) = map.Step(path) is var (index, after) ? (map.Entries[index].Name, after) : Node.Split(path);
        return SetChild(name, item, map[name], rest, value, at) is { } child
            ? map.With(new(name, child, rest.Length > 0 ? map.Locate(name) ?? at : at))
            : map.Without(name);
    }

    public override JsonObject Schema(JsonObject definitions) =>
        new() { ["type"] = "object", ["additionalProperties"] = item.Schema(definitions) };
}
