using System.Text.Json;
using System.Text.RegularExpressions;

namespace Perdure.Formats.Scenarios;

/// <summary>Turns text into nodes, whether it is YAML or JSON.</summary>
internal static partial class Syntax
{
    /// <summary>Null for a text with nothing in it.</summary>
    /// <param name="text">The whole document.</param>
    /// <param name="at">The origin of a line, counted from 1.</param>
    public static Node? Parse(string text, Func<int, Origin> at)
    {
        text = text.TrimStart('\uFEFF').Replace("\r\n", "\n").Replace('\r', '\n');
        if (text.Contains('\0'))
            throw at(0).Error("This is not a text file.", "A scenario is YAML or JSON.");

        // Text copied from a web page or a word processor is indented with no-break spaces.
        if (text.Contains('\u00A0'))
            text = Spacing().Replace(text, spaces => spaces.Value.Replace('\u00A0', ' '));

        // Text copied from Markdown may bring its code fence along. Blanking it keeps the line numbers.
        if (text.AsSpan().TrimStart().StartsWith("```"))
            text = Fence().Replace(text, "");
        if (!JsonStart().IsMatch(text))
            return YamlSyntax.Parse(text, at);
        try
        {
            return JsonSyntax.Parse(text, at);
        }
        catch (JsonException error)
        {
            try
            {
                return YamlSyntax.Parse(text, at);
            }
            catch (ScenarioException)
            {
                var cause = error.Message.Split(" LineNumber:")[0];
                throw at((int)(error.LineNumber ?? 0) + 1)
                    .Error($"This is not valid JSON: {cause}", "Check the commas, quotes and brackets.");
            }
        }
    }

    [GeneratedRegex(@"(?:^|[:,-])[ \u00A0]+", RegexOptions.Multiline)]
    private static partial Regex Spacing();

    [GeneratedRegex(@"^```[A-Za-z]* *$", RegexOptions.Multiline)]
    private static partial Regex Fence();

    [GeneratedRegex(@"^\s*(?:/[/*]|\{\s*[""/])")]
    private static partial Regex JsonStart();
}
