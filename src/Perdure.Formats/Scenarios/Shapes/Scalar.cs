using System.Text.Json.Nodes;

namespace Perdure.Formats.Scenarios;

/// <summary>One piece of text that spells a value.</summary>
/// <param name="expected">See <see cref="Shape.Expected"/>.</param>
/// <param name="read">Throws a <see cref="ScenarioException"/> for text that it refuses; its key is dropped.</param>
/// <param name="write">Gives text that <paramref name="read"/> takes.</param>
/// <param name="schema">The JSON Schema of the value.</param>
internal sealed class Scalar<T>(string expected, Func<string, T> read, Func<T, string> write, string schema) : Shape<T>
{
    private const int LongestText = 1000;

    public override string Expected => expected;

    public bool MayBeEmpty { get; init; }

    /// <inheritdoc cref="ScalarNode.IsKeyword"/>
    public bool IsKeyword { get; init; }

    public override T Read(Node node, MapNode root)
    {
        var text = (node as ScalarNode)?.Text.Trim();
        if (text is null || (text.Length == 0 && !MayBeEmpty))
            throw Mismatch(node);
        if (text.Length > LongestText)
            throw new ScenarioException("", $"The value is longer than the limit of {Words.Count(LongestText)} characters.");
        try
        {
            return read(text);
        }
        catch (ScenarioException error)
        {
            throw new ScenarioException(
                "",
                error.Problem,
                text[0] is '“' or '‘' or '„'
                    ? "Curly quotes are not quotes to YAML or JSON; use straight ones."
                    : error.Fix);
        }
    }

    public override Node Write(T value) => new ScalarNode(write(value)) { IsKeyword = IsKeyword };

    public override JsonObject Schema(JsonObject definitions) => JsonNode.Parse(schema)!.AsObject();
}

/// <summary>A section that may also be written as one piece of text.</summary>
/// <param name="section">The long form.</param>
/// <param name="text">The short form, for text that <paramref name="expand"/> leaves alone.</param>
/// <param name="isText">Whether a value is written back in the short form.</param>
/// <param name="expand">The keys that a text is short for, if any. Overrides of other keys then keep them.</param>
internal sealed class SectionOrText<T>(
    Shape<T> section,
    Shape<T> text,
    Func<T, bool> isText,
    Func<string, (string Key, string Value)[]> expand) : Shape<T>
{
    public override string Expected => $"{text.Expected}, or {section.Expected}";

    public override IEnumerable<(string Name, Shape Shape)> Children => section.Children;

    public override (string Meaning, string[] Defaults)? Explain(string key) => section.Explain(key);

    public override T Read(Node node, MapNode root) => Expanded(node) switch
    {
        MapNode map => section.Read(map, root),
        ScalarNode { Text.Length: > 0 } => text.Read(node, root),
        _ => throw Mismatch(node),
    };

    public override Node Write(T value) => (isText(value) ? text : section).Write(value);

    public override Node? Set(Node? node, string path, Func<Shape, Node?> value, Origin at) =>
        section.Set(Expanded(node), path, value, at);

    public override JsonObject Schema(JsonObject definitions) =>
        new() { ["anyOf"] = new JsonArray(text.Schema(definitions), section.Schema(definitions)) };

    private Node? Expanded(Node? node) =>
        node is ScalarNode { Text.Length: > 0 } scalar && expand(scalar.Text.Trim()) is { Length: > 0 } keys
            ? new MapNode(
                [.. keys.Select(pair => new Entry(pair.Key, new ScalarNode(pair.Value, node.Origin), node.Origin))],
                node.Origin)
            : node;
}
