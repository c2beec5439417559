using System.Text.Json.Nodes;

namespace Perdure.Formats.Scenarios;

/// <summary>
/// What may stand at a key. One description serves for reading, writing, overriding and the JSON Schema.
/// A shape throws errors with keys relative to itself, and each shape around it adds its own part.
/// </summary>
internal abstract class Shape
{
    /// <summary>What is expected, to follow the word "Expected": "a time, such as 24h".</summary>
    public abstract string Expected { get; }

    /// <summary>The keys directly inside, where "*" stands for any name or index.</summary>
    public virtual IEnumerable<(string Name, Shape Shape)> Children => [];

    /// <summary>
    /// What one of the <see cref="Children"/> means, and the words that it takes for its default; null for any name or
    /// index.
    /// </summary>
    public virtual (string Meaning, string[] Defaults)? Explain(string key) => null;

    /// <param name="definitions">The schema's shared definitions, to which this shape may add.</param>
    public abstract JsonObject Schema(JsonObject definitions);

    /// <summary>The node with the value at a path inside it replaced, or removed if the value is null.</summary>
    /// <param name="node">What stands here now, if anything.</param>
    /// <param name="path">Not empty.</param>
    /// <param name="value">The new value, given the shape that it must have.</param>
    /// <param name="at">Where the change was asked for.</param>
    public virtual Node? Set(Node? node, string path, Func<Shape, Node?> value, Origin at) =>
        throw new ScenarioException("", $"This key has no '{Node.Split(path).First}' inside it.", $"Expected {Expected}.");

    /// <summary>Every dotted path inside this shape, nearest first. A shape inside itself is not opened again.</summary>
    public IEnumerable<string> Paths()
    {
        var queue = new Queue<(string Path, Shape Shape, string[] Above)>([("", this, [])]);
        while (queue.TryDequeue(out var next))
        {
            var unvisited = next.Shape.Children.Where(child =>
                child.Name == "*" || !next.Above.Contains(child.Name));
            foreach (var (name, shape) in unvisited)
            {
                yield return Node.Join(next.Path, name);
                queue.Enqueue((Node.Join(next.Path, name), shape, [.. next.Above, name]));
            }
        }
    }

    /// <summary>An error from inside the named child, with its key made relative to this shape.</summary>
    protected static ScenarioException Inside(string name, ScenarioException error) =>
        new(Node.Join(name, error.Key), error.Problem, error.Fix, error.Location);

    /// <summary>The new value of a child, or of something inside it.</summary>
    protected static Node? SetChild(string name, Shape shape, Node? child, string rest, Func<Shape, Node?> value, Origin at)
    {
        try
        {
            return rest.Length == 0 ? value(shape) : shape.Set(child, rest, value, at);
        }
        catch (ScenarioException error)
        {
            throw Inside(name, error);
        }
    }

    protected ScenarioException Mismatch(Node node) =>
        node is ScalarNode scalar && string.IsNullOrWhiteSpace(scalar.Text)
            ? new("", "This key has no value.", $"Expected {Expected}.")
            : new("", $"Expected {Expected}, not {node.Summary}.");
}

/// <summary>A shape whose values are of this type in the model.</summary>
internal abstract class Shape<T> : Shape
{
    /// <param name="node">The value to read.</param>
    /// <param name="root">The whole document, for the few keys whose meaning depends on another.</param>
    public abstract T Read(Node node, MapNode root);

    public abstract Node Write(T value);

    /// <summary>The same keys for another type of the model. <paramref name="read"/> may refuse a combination of them.</summary>
    public Shape<TModel> As<TModel>(Func<T, TModel> read, Func<TModel, T> write) =>
        new Adapter<TModel>(() => this, (node, root) => read(Read(node, root)), value => Write(write(value)));
}

/// <summary>
/// Another shape's keys, read or written in a way of its own.
/// The other may be defined later, as one that holds itself is.
/// </summary>
internal sealed class Adapter<T>(Func<Shape> inner, Func<Node, MapNode, T> read, Func<T, Node> write) : Shape<T>
{
    public override string Expected => inner().Expected;

    public override IEnumerable<(string Name, Shape Shape)> Children => inner().Children;

    public override (string Meaning, string[] Defaults)? Explain(string key) => inner().Explain(key);

    public override JsonObject Schema(JsonObject definitions) => inner().Schema(definitions);

    public override Node? Set(Node? node, string path, Func<Shape, Node?> value, Origin at) => inner().Set(node, path, value, at);

    public override T Read(Node node, MapNode root) => read(node, root);

    public override Node Write(T value) => write(value);
}
