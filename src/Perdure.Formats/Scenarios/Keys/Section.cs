using System.Text.Json.Nodes;
using Perdure.Formats.Text;

namespace Perdure.Formats.Scenarios;

/// <summary>A table of keys that together make one record of the model. Keys are read and written in the order added.</summary>
/// <param name="name">Its name among the schema's definitions.</param>
/// <param name="example">A typical value, for error messages.</param>
/// <param name="blank">The record before any key is read. Required keys may be null in it.</param>
internal sealed class Section<T>(string name, string example, T blank) : Shape<T>
{
    private readonly List<Field> fields = [];
    private readonly List<(string Key, string? Value, string[] Others)> replacements = [];

    // Makes the field of a key that is not in the table.
    private Func<string, Field>? otherField;
    private Func<T, string?> otherKeyOf = _ => null;

    public override string Expected => $"keys such as {example}";

    public override IEnumerable<(string Name, Shape Shape)> Children => fields.Select(key => (key.Name, key.Shape));

    public override (string Meaning, string[] Defaults)? Explain(string key) =>
        fields.Find(known => known.Name == key) is { } field ? (field.Description, field.Defaults) : null;

    /// <summary>Adds an optional key, which is written back unless <paramref name="get"/> gives null or nothing.</summary>
    public Section<T> Key<TValue>(
        string key,
        Shape<TValue> shape,
        Func<T, TValue?> get,
        Func<T, TValue, T> set,
        string description)
        where TValue : class =>
        Add(
            key,
            shape,
            owner => get(owner) is { } value ? shape.Write(value) : null,
            set,
            description,
            isRequired: false);

    public Section<T> Key<TValue>(
        string key,
        Shape<TValue> shape,
        Func<T, TValue?> get,
        Func<T, TValue, T> set,
        string description)
        where TValue : struct =>
        Add(
            key,
            shape,
            owner => get(owner) is { } value ? shape.Write(value) : null,
            set,
            description,
            isRequired: false);

    public Section<T> Required<TValue>(
        string key,
        Shape<TValue> shape,
        Func<T, TValue> get,
        Func<T, TValue, T> set,
        string description) =>
        Add(key, shape, owner => shape.Write(get(owner)), set, description, isRequired: true);

    /// <summary>Takes any other key that has a whole number, for names that the user chooses. A record has one at most.</summary>
    public Section<T> OtherKey(Shape<int> shape, Func<T, (string Key, int Value)?> get, Func<T, string, int, T> set)
    {
        otherKeyOf = owner => get(owner)?.Key;
        otherField = key => new(
            key,
            shape,
            "",
            IsRequired: false,
            (owner, node, root) => set(owner, key, shape.Read(node, root)),
            owner => shape.Write(get(owner)!.Value.Value))
        {
            Defaults = [],
        };
        return this;
    }

    /// <summary>An override of one of these keys, or of anything inside it, removes the others.</summary>
    public Section<T> Alternatives(params string[] keys) =>
        keys.Aggregate(this, (section, key) => section.Replaces(key, [.. keys.Where(other => other != key)]));

    /// <summary>An override of this key, to this value if one is named, removes the others.</summary>
    public Section<T> Replaces(string key, string[] others, string? value = null)
    {
        replacements.Add((key, value, others));
        return this;
    }

    /// <summary>The same keys with none required, for a section that takes what it lacks from another.</summary>
    public Section<T> AllOptional(string otherName)
    {
        var optional = new Section<T>(otherName, example, blank);
        optional.fields.AddRange(fields.Select(key => key with { IsRequired = false }));
        optional.replacements.AddRange(replacements);
        return optional;
    }

    /// <summary>The section, or the value of this one key alone.</summary>
    public Shape<T> OrJust(string key)
    {
        var only = fields.First(field => field.Name == key);
        var text = new Adapter<T>(() => only.Shape, (node, root) => only.Read(blank, node, root), value => only.Write(value)!);
        var either = new SectionOrText<T>(this, text, _ => false, word => [(key, word)]);

        // A heading with nothing under it is still an empty section.
        return new Adapter<T>(
            () => either,
            (node, root) => node is ScalarNode { Text: "" } ? Read(node, root) : either.Read(node, root),
            Write);
    }

    public override T Read(Node node, MapNode root)
    {
        var map = node as MapNode ?? (node is ScalarNode { Text: "" } ? MapNode.Empty : throw Mismatch(node));
        Field[] given = [.. map.Entries.Select(entry => Find(entry.Name, entry.Origin, entry.Value))];
        var result = blank;
        foreach (var key in otherField is null ? fields : fields.Union(given))
        {
            try
            {
                if (map[key.Name] is { } value and not NullNode && !key.IsDefault(value, root))
                    result = key.Read(result, value, root);
                else if (key.IsRequired)
                    throw new ScenarioException("", "This key is missing.", $"Expected {key.Shape.Expected}.");
            }
            catch (ScenarioException error)
            {
                throw Inside(key.Name, error);
            }
        }

        return result;
    }

    public override Node Write(T value) =>
        new MapNode([.. (otherKeyOf(value) is { } other ? fields.Prepend(otherField!(other)) : fields)
            .Select(key => new Entry(key.Name, key.Write(value)!))
            .Where(entry => entry.Value is not (null or MapNode { Entries.Count: 0 } or ListNode { Items.Count: 0 }))]);

    public override Node? Set(Node? node, string path, Func<Shape, Node?> value, Origin at)
    {
        var (first, rest) = Node.Split(path);
        var map = node as MapNode ?? new([], at);
        var field = Find(first, at);
        var old = field.IsDefault(map[first], MapNode.Empty) ? null : map[first];
        if (SetChild(first, field.Shape, old, rest, value, at) is not { } child)
            return node is MapNode ? map.Without(first) : node;
        foreach (var (key, when, others) in replacements)
        {
            if (key == first
                && !field.IsDefault(child, MapNode.Empty)
                && (when is null || when.Equals((child as ScalarNode)?.Text, StringComparison.OrdinalIgnoreCase)))
                map = others.Aggregate(map, (left, other) => left.Without(other));
        }

        return map.With(new(first, child, rest.Length > 0 ? map.Locate(first) ?? at : at));
    }

    public override JsonObject Schema(JsonObject definitions)
    {
        if (!definitions.ContainsKey(name))
        {
            JsonObject properties = [], schema = new() { ["type"] = "object", ["additionalProperties"] = false };
            definitions[name] = schema;
            if (otherField is not null)
                schema["additionalProperties"] = otherField("").Shape.Schema(definitions);
            if (fields.Any(key => key.IsRequired))
                schema["required"] = new JsonArray([.. fields.Where(key => key.IsRequired).Select(key => (JsonNode)key.Name)]);
            schema["properties"] = properties;
            foreach (var key in fields)
            {
                var property = key.Shape.Schema(definitions);
                if (key.Defaults.Length > 0)
                    property = new() { ["anyOf"] = new JsonArray(property, Values.Word(key.Defaults).Schema(definitions)) };
                property.Insert(0, "description", key.Description);
                properties[key.Name] = property;
            }
        }

        return new() { ["$ref"] = "#/$defs/" + name };
    }

    private Section<T> Add<TValue>(
        string key,
        Shape<TValue> shape,
        Func<T, Node?> write,
        Func<T, TValue, T> set,
        string description,
        bool isRequired)
    {
        fields.Add(new(key, shape, description, isRequired, (owner, node, root) => set(owner, shape.Read(node, root)), write)
        {
            Defaults = DefaultWords.Of(name, key),
        });
        return this;
    }

    private Field Find(string key, Origin at, Node? value = null)
    {
        foreach (var known in fields)
        {
            if (known.Name == key)
                return known;
        }

        if (otherField is not null && value is ScalarNode { Text: [_, ..] text } && text.All(char.IsAsciiDigit))
            return otherField(key);
        throw at.Error("Unknown key.", UnknownKey.Fix(key, value, this), SafeText.Shorten(key));
    }

    private sealed record Field(
        string Name,
        Shape Shape,
        string Description,
        bool IsRequired,
        Func<T, Node, MapNode, T> Read,
        Func<T, Node?> Write)
    {
        public required string[] Defaults { get; init; }

        // A type of drive that the user gave such a name keeps it.
        public bool IsDefault(Node? value, MapNode root) =>
            value is ScalarNode { Text: var text }
            && Defaults.Contains(text.Trim(), StringComparer.OrdinalIgnoreCase)
            && (root["drive_types"] as MapNode)?[text] is null;
    }
}
