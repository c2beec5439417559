using Perdure.Formats.Provenance;
using Perdure.Formats.Scenarios;
using Perdure.Validation;

namespace Perdure.Formats;

// The part that knows of copies. One that names a file takes that file's keys when the document is loaded, so overrides,
// studies and a sweep's stored plan all see one tree, and nothing is opened later.
public sealed partial class ScenarioDocument
{
    /// <summary>For each copy in order, what its import read and assumed. Empty if none was imported.</summary>
    private IReadOnlyList<ImportNotes?> CopyNotes { get; init; } = [];

    private IReadOnlyList<Node> CopyNodes => (root["copies"] as ListNode)?.Items ?? [];

    /// <summary>With the keys of each copy's file in place of its name.</summary>
    /// <param name="path">Of this document, from whose folder the files are named.</param>
    /// <param name="open">Reads a file, without opening any that it names.</param>
    internal ScenarioDocument WithCopyFiles(string path, Func<string, ScenarioDocument> open)
    {
        // More are refused when they are checked, and are not worth opening.
        var document = this;
        foreach (var (index, node) in CopyNodes.Index().Take(Limits.Copies + 1))
        {
            if (node is not MapNode entry || entry["file"] is not ScalarNode { Text: [_, ..] } file)
                continue;
            var copy = Open(
                file,
                Path.Combine(Path.GetDirectoryName(path) is [_, ..] folder ? folder : ".", file.Text),
                open,
                index);
            var own = new MapNode(
                [.. entry.Without("file").Entries.Where(key => key.Name == "name" || CopyKeys.Own.Contains(key.Name))],
                entry.Origin);
            copy = copy.WithRoot(copy.root.Without("mission").Without("$schema").Without("version"));
            foreach (var key in entry.Without("file").Entries.Where(key => own[key.Name] is null))
                copy = CopyChecks.Inside(index, () => copy.Overridden(key.Name, key.Value, key.Origin));
            document = document.WithCopy(index, copy.WithRoot(own.Over(copy.root)));
        }

        return document;
    }

    /// <summary>One copy as a scenario of its own.</summary>
    internal ScenarioDocument Copy(int index) => new(
        CopyKeys.Own.Aggregate((MapNode)CopyNodes[index], (keys, key) => keys.Without(key)),
        source,
        CopyNotes.ElementAtOrDefault(index));

    private static ScenarioDocument Open(ScalarNode file, string path, Func<string, ScenarioDocument> open, int index)
    {
        var key = Keys.Copy(index) + "file";
        ScenarioDocument copy;
        try
        {
            copy = open(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException or Text.InputException)
        {
            throw file.Origin.Error(error.Message, key: key);
        }

        return copy.Has("copies")
            ? throw file.Origin.Error(
                $"{file.Text} has copies of its own.",
                "Name a single system, and list every copy here.",
                key)
            : copy;
    }

    private ScenarioDocument Overridden(string key, Node value, Origin at) => value switch
    {
        MapNode map => map.Entries.Aggregate(
            this,
            (document, inner) => document.Overridden(Node.Join(key, inner.Name), inner.Value, inner.Origin)),
        ScalarNode scalar => With(key, scalar.Text, at.Location),
        _ => With(key, YamlWriter.Inline(value), at.Location),
    };

    private ScenarioDocument WithRoot(MapNode keys) =>
        new(keys, source, ownNotes, written) { ReadingWarnings = ReadingWarnings, CopyNotes = CopyNotes };

    private ScenarioDocument WithCopy(int index, ScenarioDocument copy)
    {
        var list = new ListNode(
            [.. CopyNodes.Select((node, other) => other == index ? copy.root : node)],
            root["copies"]!.Origin);
        return new(root.With(new("copies", list, list.Origin)), source, ownNotes, written)
        {
            ReadingWarnings = [.. ReadingWarnings, .. copy.ReadingWarnings],
            CopyNotes = [.. CopyNodes.Select((_, other) => other == index ? copy.Notes : CopyNotes.ElementAtOrDefault(other))],
        };
    }

    // The copy that a path leads into, and the rest of the path.
    private (int Index, string Remainder)? StepIntoCopy(string path) =>
        Node.Split(path) is ("copies", var rest) ? root["copies"]?.Step(rest) : null;

    // An override of an imported copy goes as it would to that import alone. Null for any other.
    private ScenarioDocument? WithInImportedCopy(string path, string value, string? origin) =>
        StepIntoCopy(path) is (var index, [_, ..] rest)
            && CopyNotes.ElementAtOrDefault(index) is { } notes
            && !CopyKeys.Own.Contains(rest)
            ? WithCopy(
                index,
                CopyChecks.Inside(
                    index,
                    () => new ScenarioDocument((MapNode)CopyNodes[index], source, notes).With(rest, value, origin)))
            : null;

    // A copy that is replaced or removed is no longer the one that was imported.
    private IReadOnlyList<ImportNotes?> CopyNotesAfter(string path, bool isRemoval) => StepIntoCopy(path) switch
    {
        (var index, "") when isRemoval => [.. CopyNotes.Where((_, other) => other != index)],
        (var index, "") => [.. CopyNotes.Select((notes, other) => other == index ? null : notes)],
        _ => path == "copies" ? [] : CopyNotes,
    };

    private ImportNotes? NotesOfCopies()
    {
        Remark[] remarks = [.. CopyNotes.SelectMany((notes, index) => (notes?.Remarks ?? []).Select(remark => remark with
        {
            Key = (Keys.Copy(index) + remark.Key).TrimEnd('.'),
            Text = remark.Kind == RemarkKind.Read ? remark.Text : $"Copy {Get(Keys.Copy(index) + "name")}: {remark.Text}",
        }))];
        return remarks.Length > 0 ? new(remarks) : null;
    }

    private IEnumerable<string> UnreachedTypes() => DriveKeys.UnreachedTypes(root).Concat(
        CopyNodes.OfType<MapNode>().SelectMany(copy =>
            DriveKeys.UnreachedTypes(copy).Select(warning => $"Copy {(copy["name"] as ScalarNode)?.Text}: {warning}")));
}
