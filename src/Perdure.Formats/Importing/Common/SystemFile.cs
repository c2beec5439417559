using System.Text.RegularExpressions;

namespace Perdure.Formats.Importing.Common;

/// <summary>The decoded text of one file, and what messages call it.</summary>
internal sealed partial record SystemFile(string Name, string Text)
{
    /// <summary>Any doubt about how it was decoded.</summary>
    public string? Warning { get; init; }

    /// <summary>Whether it has the keys of a scenario, whatever its comments quote from a tool.</summary>
    public bool IsScenario => ScenarioKey().IsMatch(Text);

    /// <summary>Without what terminals, mail and web pages add: colour codes, odd spaces and line ends, and quoting.</summary>
    public SystemFile Cleaned()
    {
        var text = Text.Replace("\r\n", "\n")
            .Replace('\r', '\n')
            .Replace('\u00A0', ' ')
            .Replace("\uFEFF", "")
            .Replace("\u200B", "");
        return this with { Text = Quoting().Replace(text.Contains('\e') ? Escapes().Replace(text, "") : text, "") };
    }

    /// <summary>The text from each heading up to the next, with the number of its first line.</summary>
    public IEnumerable<(Match Heading, string Text, int Line)> Blocks(Regex heading)
    {
        var line = 1 + Text.AsSpan(0, heading.Match(Text).Index).Count('\n');
        var headings = heading.Matches(Text);
        foreach (var (index, start) in headings.Index())
        {
            var block = Text[start.Index..(index + 1 < headings.Count ? headings[index + 1].Index : Text.Length)];
            yield return (start, block, line);
            line += block.AsSpan().Count('\n');
        }
    }

    public ScenarioException Error(string problem, string? fix = null, int line = 0) =>
        new("", problem, fix, line > 0 ? $"{Name}:{line}" : Name);

    public ScenarioException CutShort(string sign, int line = 0) =>
        Error($"The text is cut short or damaged: {sign}.", "Save the command's whole output again.", line);

    [GeneratedRegex(@"\e(?:\[[0-?]*[ -/]*[@-~]|\][^\a\e\n]*(?:\a|\e\\)|[()][0-9A-Z]|[=>])")]
    private static partial Regex Escapes();

    [GeneratedRegex("^(?:code|drive|copies):", RegexOptions.Multiline)]
    private static partial Regex ScenarioKey();

    [GeneratedRegex(@"^(?:> ?)+", RegexOptions.Multiline)]
    private static partial Regex Quoting();
}
