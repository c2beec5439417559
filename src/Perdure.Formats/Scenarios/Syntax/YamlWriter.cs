using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Perdure.Formats.Text;

namespace Perdure.Formats.Scenarios;

/// <summary>Writes nodes as people write YAML: blocks, with short runs of plain values on one line, and comments.</summary>
internal sealed partial class YamlWriter(IReadOnlyDictionary<string, string> comments)
{
    private const int LongestInlineMap = 80;

    private readonly StringBuilder output = new();

    /// <param name="document">What to write.</param>
    /// <param name="comments">Lines to put above keys, by dotted path; the empty path is the top of the file.</param>
    public static string Write(MapNode document, IReadOnlyDictionary<string, string>? comments = null)
    {
        var writer = new YamlWriter(comments ?? new Dictionary<string, string>());
        writer.Comment("", "");
        writer.Block(document, "", "", "");
        return writer.output.ToString();
    }

    /// <summary>The value on one line.</summary>
    public static string Inline(Node node) => node switch
    {
        ScalarNode { IsKeyword: true } keyword => keyword.Text,
        ScalarNode scalar => Quote(scalar.Text, isInline: true),
        ListNode list => $"[{string.Join(", ", list.Items.Select(Inline))}]",
        MapNode map =>
            $"{{{string.Join(", ", map.Entries.Select(entry => $"{Quote(entry.Name, isInline: true)}: {Inline(entry.Value)}"))}"
                + $"}}",
        _ => "null",
    };

    private static string Quote(string text, bool isInline)
    {
        if (Plain().IsMatch(text) && !Reserved().IsMatch(text) && !(isInline && text.AsSpan().ContainsAny(',', ':')))
            return text;
        var escaped = text.Select(c => c switch
        {
            '"' or '\\' => $"\\{c}",
            _ when SafeText.IsControl(c) || c is '\u00A0' or '\uFEFF' or >= '\uFFFE' =>
                "\\u" + ((int)c).ToString("x4", CultureInfo.InvariantCulture),
            _ => c.ToString(),
        });
        return $"\"{string.Concat(escaped)}\"";
    }

    [GeneratedRegex(@"^[A-Za-z0-9_$](?:[A-Za-z0-9_+%/.,()-]|[: ](?=[A-Za-z0-9(]))*\z")]
    private static partial Regex Plain();

    [GeneratedRegex(@"^(?:null|true|false|yes|no|on|off)\z", RegexOptions.IgnoreCase)]
    private static partial Regex Reserved();

    /// <summary>
    /// Writes a map or list over several lines.
    /// The first starts with <paramref name="lead"/>, which may hold a list's dash.
    /// </summary>
    private void Block(Node node, string path, string lead, string indent)
    {
        var children = node is MapNode map
            ? map.Entries.Select(entry => (entry.Name, entry.Value))
            : ((ListNode)node).Items.Select((item, index) => (Name: index.ToString(CultureInfo.InvariantCulture), Value: item));
        foreach (var (name, value) in children)
        {
            var child = Node.Join(path, name);
            var start = lead + (node is MapNode ? Quote(name, isInline: false) + ":" : "-");
            Comment(child, indent);
            lead = indent;
            if (OneLine(value, child) is { } line)
            {
                output.Append(start).Append(' ').Append(line).Append('\n');
            }
            else if (node is ListNode)
            {
                Block(value, child, start + " ", indent + "  ");
            }
            else
            {
                output.Append(start).Append('\n');
                Block(value, child, indent + "  ", indent + "  ");
            }
        }
    }

    private string? OneLine(Node node, string path) => node switch
    {
        ScalarNode { IsKeyword: false } scalar => Quote(scalar.Text, isInline: false),
        ListNode list when list.Items.Any(item => item is ListNode or MapNode) => null,
        MapNode map when map.Entries.Any(entry =>
            entry.Value is ListNode or MapNode || comments.ContainsKey(Node.Join(path, entry.Name))) => null,
        _ => Inline(node) is var line && (node is not MapNode || line.Length <= LongestInlineMap) ? line : null,
    };

    private void Comment(string path, string indent)
    {
        foreach (var line in comments.TryGetValue(path, out var comment) ? SafeText.Lines(comment).Split('\n') : [])
            output.Append($"{indent}# {line}".TrimEnd()).Append('\n');
    }
}
