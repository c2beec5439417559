using System.Text.RegularExpressions;

namespace Perdure.Tests.Docs;

/// <summary>A line of a fenced block that runs Perdure, or shows a file that one wrote.</summary>
/// <param name="Line">As written, with its continuation lines joined.</param>
/// <param name="Output">What a <c>console</c> block shows beneath it; otherwise empty.</param>
/// <param name="After">For the last line of a block, the paragraph or table that follows; otherwise empty.</param>
internal sealed partial record ShownCommand(string Line, string Output, string After)
{
    private readonly Match parts = Pipeline().Match(Line);

    /// <summary>What is piped into it, if anything is.</summary>
    public string? Source => Part("source");

    /// <summary>The file that its output goes to, if it goes to one.</summary>
    public string? Target => Part("target");

    /// <summary>The file that it prints, if it is a <c>cat</c>.</summary>
    public string? Printed => Part("printed");

    /// <summary>As a POSIX shell would split them.</summary>
    public string[] Arguments =>
        [.. Word().Matches(Part("arguments") ?? "").Select(word => Quoted().Replace(word.Value, "${inside}"))];

    public static IEnumerable<ShownCommand> Of(string page) => Manual.Blocks(page).SelectMany(Of);

    private static IEnumerable<ShownCommand> Of(Block block)
    {
        var text = block.Text.Replace("\\\n", "", StringComparison.Ordinal);
        var entries = block.Language == "console" ? Prompt().Split(text)[1..] : text.TrimEnd().Split('\n');
        foreach (var (index, entry) in entries.Index())
        {
            var lines = entry.Split('\n', 2);
            var after = index == entries.Length - 1 ? block.After : "";
            ShownCommand command = new(lines[0], lines.ElementAtOrDefault(1) ?? "", after);
            if (command.parts.Success)
                yield return command;
            else
                Assert.False(
                    block.Language == "console" || Mention().IsMatch(command.Line),
                    $"The tests cannot run: {command.Line}");
        }
    }

    private string? Part(string name) => parts.Groups[name] is { Success: true } group ? group.Value : null;

    [GeneratedRegex("""
        ^(?:cat\ (?<printed>\S+)
        | (?:(?<source>.+)\ \|\ )?
          (?:perdure | dotnet\ run\ --project\ src/Perdure\.Cli\ --)\ (?<arguments>[^|<>&\#]+?)
          (?:\ >\ (?<target>\S+))?
          (?:\ &&\ mv\ .*|\ +\#.*)?)$
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Pipeline();

    [GeneratedRegex(@"(?:^|[|;&($])\s*perdure ")]
    private static partial Regex Mention();

    [GeneratedRegex(@"^\$ ", RegexOptions.Multiline)]
    private static partial Regex Prompt();

    [GeneratedRegex("""(?:'[^']*'|"[^"]*"|[^\s'"])+""")]
    private static partial Regex Word();

    [GeneratedRegex("""(['"])(?<inside>.*?)\1""")]
    private static partial Regex Quoted();
}
