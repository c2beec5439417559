using Perdure.Formats.Provenance;
using Perdure.Formats.Scenarios;
using Perdure.Formats.Text;
using Perdure.Validation;

namespace Perdure.Formats;

/// <summary>
/// A scenario as written in YAML or JSON. It is immutable, and remembers the line of every key for error messages.
/// </summary>
public sealed partial class ScenarioDocument
{
    /// <summary>The largest file, in bytes.</summary>
    internal const int MaxBytes = 32_000_000;

    private readonly MapNode root;
    private readonly string? source, written;
    private readonly ImportNotes? ownNotes;

    private ScenarioDocument(MapNode root, string? source, ImportNotes? notes = null, string? written = null) =>
        (this.root, this.source, ownNotes, this.written) = (root, source, notes, written);

    /// <summary>No keys at all, to build on with <see cref="With(string, string)"/>.</summary>
    internal static ScenarioDocument Empty { get; } = new(MapNode.Empty, null);

    /// <summary>What messages call it, such as the name of its file.</summary>
    internal string? Source => source;

    /// <summary>For an imported system, or imported copies: what was read and assumed.</summary>
    internal ImportNotes? Notes => ownNotes ?? NotesOfCopies();

    /// <summary>Doubts about how its files were decoded, which every result repeats.</summary>
    internal IReadOnlyList<string> ReadingWarnings { get; private init; } = [];

    /// <summary>
    /// Reads YAML or JSON. Its keys are checked by <see cref="ToScenario"/>, so that overrides can complete it first.
    /// </summary>
    /// <param name="text">The scenario.</param>
    /// <param name="name">What error messages call it.</param>
    /// <exception cref="ScenarioException">The text is too large, or is not YAML or JSON.</exception>
    public static ScenarioDocument Parse(string text, string name = "scenario")
    {
        ArgumentNullException.ThrowIfNull(text);
        ArgumentNullException.ThrowIfNull(name);
        if (text.Length > MaxBytes)
            throw new Origin(name).Error($"The text is larger than the limit of {Words.Size(MaxBytes)}.");
        return Syntax.Parse(text, line => new(name, line)) switch
        {
            MapNode map => new(map, name, written: text.Contains('#') ? text : null),
            null => throw new Origin(name)
                .Error("There is no scenario in it.", "Expected at least code, drive.failure and drive.repair."),
            var other => throw other.Origin.Error(
                $"Expected a scenario, not {other.Summary}.",
                "Write one key to a line, with a space after its colon, as in code: 8+2."),
        };
    }

    /// <summary>
    /// A copy with one key set, such as <c>drive.failure.afr</c> to <c>2%</c>. Setting one of two alternatives removes the
    /// other. The value may be a <c>{map}</c> or <c>[list]</c> in YAML, and <c>null</c> removes the key.
    /// </summary>
    /// <exception cref="ScenarioException">There is no such key.</exception>
    public ScenarioDocument With(string key, string value) => With(key, value, origin: null);

    /// <summary>The scenario that the keys describe.</summary>
    /// <remarks>
    /// What an import assumed or found wrong stays with the document, and only <see cref="Evaluate"/> reports it.
    /// </remarks>
    /// <exception cref="ScenarioException">A key is unknown, missing or has a value that it cannot take.</exception>
    public Scenario ToScenario() => Located(() => ScenarioKeys.Read(root));

    /// <summary>As <see cref="Durability.Evaluate"/>, with the file and line in every error.</summary>
    /// <exception cref="ScenarioException">
    /// The scenario is invalid, or the chosen engine cannot honour one of its keys.
    /// </exception>
    public Result Evaluate(EvaluationOptions? options = null, CancellationToken cancellationToken = default)
    {
        var result = Located(() => Durability.Evaluate(ScenarioKeys.Read(root), options, cancellationToken));
        result = result with { Warnings = [.. ReadingWarnings, .. result.Warnings, .. UnreachedTypes()] };
        return Notes?.AddTo(result) ?? result;
    }

    /// <summary>
    /// The keys as YAML, overrides included, with their values spelled as they were given. Comments are not kept.
    /// </summary>
    public string ToYaml() => YamlWriter.Write(root, Notes?.Comments(root));

    /// <summary>The keys that describe a scenario, to change further, study or write out. Numbers keep fifteen digits.</summary>
    /// <exception cref="ScenarioException">
    /// The scenario has copies, and a code, drive or hardware of its own beside them.
    /// </exception>
    public static ScenarioDocument From(Scenario scenario)
    {
        Validator.CheckChanges(Arguments.NotNull(scenario));
        return new(KeysOf(scenario), source: null);
    }

    /// <summary>As <see cref="ToYaml()"/>, keeping the comments of the text that was read.</summary>
    internal string ToCommentedYaml() => written is null ? ToYaml() : YamlWriter.Write(root, Comments.Of(written));

    /// <summary>
    /// As <see cref="ToYaml()"/>, with comments above keys, by dotted path. The empty path is the top of the file.
    /// </summary>
    internal string ToYaml(IReadOnlyDictionary<string, string> comments) => YamlWriter.Write(root, comments);

    /// <summary>As <see cref="With(string, string)"/>; errors in the value name its origin, such as "--afr".</summary>
    internal ScenarioDocument With(string key, string value, string? origin)
    {
        ArgumentNullException.ThrowIfNull(key);
        ArgumentNullException.ThrowIfNull(value);
        var at = new Origin(origin ?? "override");
        var path = key.Trim().Replace("[", ".").Replace("]", "");
        var text = value.Trim();
        if (path.Split('.').Contains("") || path.Count(c => c == '.') >= TreeBuilder.MaxDepth)
        {
            throw at.Error(
                $"'{SafeText.Shorten(key)}' is not a key.",
                "Write its parts with dots between them, as in drive.failure.afr.");
        }

        if (WithInImportedCopy(path, value, origin) is { } inCopy)
            return inCopy;

        // A time or bandwidth alone would replace the whole section, and with it an import's wait for a new drive.
        if (ownNotes is not null && path == "drive.repair" && text is [>= '0' and <= '9' or '.', ..])
            path = Node.Join(path, RepairKeys.KeyFor(text)!);
        try
        {
            var changed = ownNotes is null ? Set(root, path) : new ImportOverrides(ownNotes, root, path, Set).Apply();
            return new(changed, source, ownNotes?.After(path, root, changed), written)
            {
                ReadingWarnings = ReadingWarnings,
                CopyNotes = CopyNotesAfter(path, isRemoval: text is "null" or "~"),
            };
        }
        catch (ScenarioException error)
        {
            throw error.At(at.Location!);
        }

        MapNode Set(MapNode keys, string target) => (MapNode)ScenarioKeys.Root.Set(keys, target, Value, at)!;

        Node? Value(Shape shape) =>
            text is "null" or "~" ? null
                : text is ['{' or '[' or '"' or '\'', ..] && shape != Values.Text && shape != Values.Title
                    ? Syntax.Parse(text, _ => at)
                : new ScalarNode(text, at);
    }

    /// <summary>The value of a key as written, with a map or list on one line; null if it is not set.</summary>
    internal string? Get(string key) => root.Find(key) switch
    {
        null or NullNode => null,
        ScalarNode scalar => scalar.Text,
        var other => YamlWriter.Inline(other),
    };

    internal bool Has(string key) => root.Find(key) is not (null or NullNode);

    /// <summary>Every single value with its dotted key, leaving out the lists that number drives.</summary>
    internal IEnumerable<(string Key, string Text)> Scalars()
    {
        return Inside("", root);

        static IEnumerable<(string, string)> Inside(string path, Node node) => node switch
        {
            ScalarNode scalar => [(path, scalar.Text)],
            MapNode map => map.Entries
                .Where(entry => entry.Name is not ("tree" or "groups"))
                .SelectMany(entry => Inside(Node.Join(path, entry.Name), entry.Value)),
            ListNode list => list.Items.SelectMany((item, index) => Inside($"{path}.{index}", item)),
            _ => [],
        };
    }

    /// <summary>Runs work on this document's scenario, and adds to its errors where their keys were written.</summary>
    internal T Located<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (ScenarioException error) when (error.Location is null)
        {
            // A key that no scenario has names an option of the evaluation.
            var isOfScenario = error.Key.Length == 0
                || ScenarioKeys.Root.Children.Any(key => key.Name == Node.Split(error.Key).First);
            throw isOfScenario && (root.Locate(error.Key)?.Location ?? source) is { } location ? error.At(location) : error;
        }
    }

    private static MapNode KeysOf(Scenario scenario) => (MapNode)ScenarioKeys.Root.Write(scenario);
}
