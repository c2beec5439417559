using System.Text.RegularExpressions;

namespace Perdure.Tests.Docs;

/// <summary>Every link of the manual, and every mention of a page in code, comments and messages, leads somewhere.</summary>
public partial class LinkTests
{
    private static readonly string[] Folders = [".ci", "benchmarks", "examples", "scripts", "src", "tests"];

    // Built files, and those that the release wrote.
    private static readonly string[] Skipped = ["bin", "obj", "TestResults", "Fixtures"];

    [Fact]
    public void The_links_of_every_page_lead_somewhere() => AssertNone(
        from page in Manual.Pages.Concat(Sources().Where(file => file.EndsWith(".md", StringComparison.Ordinal)))
        from target in Targets(page)
        where !Exists(target)
        select $"{page}: {target}");

    [Fact]
    public void The_pages_that_the_code_names_exist() => AssertNone(
        from file in Sources()
        from mention in Mention().Matches(Manual.Read(file))
        where !Exists(Manual.PathOf(mention.Value))
        select $"{file}: {mention.Value}");

    [Fact]
    public void The_readme_lists_every_page() =>
        Assert.Empty(Manual.Pages.Skip(1).Select(Manual.PathOf).Except(Targets("README.md")));

    [Fact]
    public void No_two_headings_of_a_page_share_an_anchor() =>
        Assert.All(Manual.Pages, page => Assert.Distinct(Anchors(page)));

    // Assert.Empty would cut each one short.
    private static void AssertNone(IEnumerable<string> faults) => Assert.All(faults, fault => Assert.Fail(fault));

    private static IEnumerable<string> Sources() => Folders.Select(Manual.PathOf).SelectMany(FilesUnder);

    private static IEnumerable<string> FilesUnder(string folder) => Directory.GetDirectories(folder)
        .Where(inner => !Skipped.Contains(Path.GetFileName(inner)))
        .SelectMany(FilesUnder)
        .Concat(Directory.GetFiles(folder));

    // As full paths, each with its anchor if it has one.
    private static IEnumerable<string> Targets(string page) =>
        Link().Matches(Manual.Prose(page)).Select(link => link.Value[0] == '#'
            ? Manual.PathOf(page) + link.Value
            : Path.GetFullPath(link.Value, Path.GetDirectoryName(Manual.PathOf(page))!));

    private static bool Exists(string target) => Anchored().Match(target) is { Success: true } parts
        ? File.Exists(parts.Groups["page"].Value)
            && Anchors(parts.Groups["page"].Value).Contains(parts.Groups["anchor"].Value)
        : Path.Exists(target);

    // As GitHub makes them.
    private static IEnumerable<string> Anchors(string page) =>
        Heading().Matches(Manual.Prose(page))
            .Select(heading => Punctuation().Replace(heading.Value, "").Replace(' ', '-').ToLowerInvariant());

    [GeneratedRegex(@"(?<=\]\()(?!https?:)[^)\s]+(?=\))")]
    private static partial Regex Link();

    [GeneratedRegex(@"(?<![\w/])docs/[\w.-]+\.(?:md|json|png)(?:#[\w-]+)?")]
    private static partial Regex Mention();

    [GeneratedRegex(@"^(?<page>.*\.md)#(?<anchor>[\w-]*)$")]
    private static partial Regex Anchored();

    [GeneratedRegex("(?<=^#+ ).*", RegexOptions.Multiline)]
    private static partial Regex Heading();

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex Punctuation();
}
