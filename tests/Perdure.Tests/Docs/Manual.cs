using System.Text.RegularExpressions;

namespace Perdure.Tests.Docs;

/// <summary>A fenced block of a page, and the paragraph or table that follows it.</summary>
internal sealed record Block(string Language, string Text, string After);

/// <summary>The README and the pages under docs, named by their paths from the root of the checkout.</summary>
internal static partial class Manual
{
    public static IReadOnlyList<string> Pages { get; } =
        ["README.md", .. Directory.GetFiles(PathOf("docs"), "*.md").Select(path => "docs/" + Path.GetFileName(path)).Order()];

    public static string PathOf(string file) => Path.GetFullPath(file, CommandRun.Repository);

    public static string Read(string file) => File.ReadAllText(PathOf(file)).ReplaceLineEndings("\n");

    public static IEnumerable<Block> Blocks(string page) => Fence().Matches(Read(page))
        .Select(match => new Block(match.Groups["language"].Value, match.Groups["text"].Value, match.Groups["after"].Value));

    /// <summary>The page without its fenced blocks.</summary>
    public static string Prose(string page) => Fence().Replace(Read(page), "");

    [GeneratedRegex(@"^```(?<language>\w*)\n(?<text>(?:.*\n)*?)```\n(?=\n?(?<after>(?:.+\n)*))", RegexOptions.Multiline)]
    private static partial Regex Fence();
}
