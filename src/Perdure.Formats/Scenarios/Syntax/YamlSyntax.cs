using System.Text.RegularExpressions;
using Perdure.Formats.Text;
using SharpYaml;
using SharpYaml.Events;

namespace Perdure.Formats.Scenarios;

/// <summary>Parses one YAML document.</summary>
internal static partial class YamlSyntax
{
    /// <summary>Null for a text with nothing in it.</summary>
    /// <param name="text">With lines ended by line feeds.</param>
    /// <param name="at">The origin of a line, counted from 1.</param>
    public static Node? Parse(string text, Func<int, Origin> at)
    {
        var tree = new TreeBuilder();
        var brackets = new Stack<int>();
        var line = 1;
        try
        {
            var parser = Parser.CreateParser(new StringReader(text));
            while (parser.MoveNext())
            {
                line = parser.Current!.Start.Line + 1;
                Take(parser.Current, at(line));
            }
        }
        catch (YamlException error)
        {
            throw Explain(error, text, at, brackets.Count > 0 ? brackets.Peek() : 0);
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException or FormatException or OverflowException)
        {
            // The parser reports some malformed anchors, tags and escapes without a position.
            throw at(line)
                .Error(
                    "The text on or after this line is not valid YAML.",
                    "Put text that has special characters in single quotes.");
        }

        return tree.Root is ScalarNode { Text: "" } ? null : tree.Root;

        void Take(ParsingEvent current, Origin origin)
        {
            if (current is NodeEvent { Tag: { Length: > 0 } tag }
                && !tag.StartsWith("tag:yaml.org,2002:", StringComparison.Ordinal))
            {
                throw origin.Error(
                    $"The tag {SafeText.Shorten(tag)} has no meaning here.",
                    "Remove it, or put text that starts with ! in quotes.");
            }

            if (current is NodeEvent and not Scalar { Value: "" } && tree.Root is not (null or ScalarNode { Text: "" }))
                throw origin.Error("A second document starts here.", "Keep one scenario to a file.");
            switch (current)
            {
                case Scalar { Value: "" } when tree.Root is not null && brackets.Count == 0:
                    break;
                case Scalar key when tree.ExpectsKey:
                    tree.Key(key.Value.Trim(), origin);
                    break;
                case Scalar { Style: ScalarStyle.Plain, Value: "null" or "Null" or "NULL" or "~" } scalar:
                    tree.Scalar(new NullNode(origin), scalar.Anchor);
                    break;
                case Scalar scalar:
                    tree.Scalar(new ScalarNode(scalar.Value, origin), scalar.Anchor);
                    break;
                case AnchorAlias alias:
                    tree.Alias(alias.Value, origin);
                    break;
                case NodeEvent start:
                    tree.Start(start is MappingStart, origin, start.Anchor);
                    brackets.Push(start
                            is MappingStart { Style: YamlStyle.Flow } or SequenceStart { Style: YamlStyle.Flow }
                        ? line
                        : 0);
                    break;
                case MappingEnd or SequenceEnd:
                    tree.End();
                    brackets.Pop();
                    break;
            }
        }
    }

    private static ScenarioException Explain(YamlException error, string text, Func<int, Origin> at, int openBracketLine)
    {
        var lines = text.TrimEnd().Split('\n');
        var first = Math.Clamp(error.Start.Line, 0, lines.Length - 1);
        var last = Math.Clamp(error.End.Line, 0, lines.Length - 1);
        var cause = Position().Replace(error.Message, "").TrimEnd('.');
        var problem = $"This is not valid YAML ({(cause.Length > 0 ? char.ToLowerInvariant(cause[0]) + cause[1..] : "")}).";
        foreach (var index in new[] { first, last, Math.Min(first + 1, lines.Length - 1) })
        {
            if (openBracketLine == 0 && TabIndent().IsMatch(lines[index]))
                return at(index + 1).Error("This line is indented with a tab, which YAML forbids.", "Use spaces.");
        }

        foreach (var index in new[] { first, Math.Max(first - 1, 0) })
        {
            if (openBracketLine == 0 && TightColon().Match(lines[index]) is { Success: true } tight)
                return at(index + 1).Error($"There is no space after '{tight.Value.Trim()}'.", "Put one after the colon.");
        }

        if (cause.Contains("quoted scalar", StringComparison.Ordinal))
            return at(first + 1).Error(problem, "Close the quote, and double any backslash inside it.");
        return openBracketLine > 0
            ? at(openBracketLine).Error(problem, "Close the bracket that opens here, and put commas between its entries.")
            : at(first + 1)
                .Error(
                    problem,
                    "Check the indentation, and put text that has a colon or starts with a symbol in quotes.");
    }

    [GeneratedRegex(@"^.*?\(Lin: .*\): ")]
    private static partial Regex Position();

    [GeneratedRegex(@"^ *\t\s*[^\s#]")]
    private static partial Regex TabIndent();

    [GeneratedRegex(@"^ *[a-z_]{1,40}:(?=\S)")]
    private static partial Regex TightColon();
}
