using System.Text.RegularExpressions;

namespace Perdure.Tests.Docs;

/// <summary>The glossary has the label of every row and column that an answer shows.</summary>
public partial class GlossaryTests
{
    private const string Drive = "drive: {capacity: 8TB, failure: {afr: 1%}, repair: 2d}";

    // These say what they are.
    private static readonly string[] Plain =
        ["Figure", "Value", "Change", "Formula", "and why it differs", "years", "hours", "read", "write"];

    [Theory]
    [InlineData("eval", """
        code: 2+1
        topology: {nodes: 3, drives: 3}
        placement: {domain: node}
        quorum: {write: 3}
        degraded: [{drive: 0}]
        drive: {capacity: 8TB, failure: {failures: 400, drive_days: 1e6}, repair: 2d, sector_errors: {bit_error_rate: 1e-15}}
        outages: [{level: node, rate: 4/y, time: 1h}]
        workload: {requests_per_second: 50}
        """)]
    [InlineData("eval", """
        code: 2+1 over 2+1
        drive: {failure: {afr: 20%}, repair: none}
        node: {failure: {afr: 5%}, repair: none}
        """)]
    [InlineData("eval", $$"""
        topology: {drives: 6}
        pools: [{name: a, code: 2x}, {name: b, code: 3x}]
        degraded: [{drive: 0}]
        {{Drive}}
        """)]
    [InlineData("eval", $$"""
        copies: [{name: a, code: 2x, restore: 1d, {{Drive}}}, {name: b, code: 1x, restore: 1d, lag: 1d, {{Drive}}}]
        threats: [{name: fire, rate: 0.01/y, copies: [a]}]
        """)]
    [InlineData("eval", $"{{groups: [{{code: 2x}}, {{code: 3x, drive_type: a}}], drive_types: {{a: {{}}}}, {Drive}}}")]
    [InlineData("compare --code 2x,3x", $"{{prices: {{drive: 100}}, workload: {{requests_per_second: 50}}, {Drive}}}")]
    public void Every_label_is_explained(string command, string scenario)
    {
        var line = command + " - --precision 50% --format markdown";
        var page = CommandRun.WithInput(scenario, line.Split(' ')).Succeeded().Output;
        string[] terms = [.. Table().Matches(page).SelectMany(Labels).SelectMany(label => Parting().Split(label))];
        var glossary = Manual.Read("docs/glossary.md");

        Assert.True(terms.Length > 10, page);
        Assert.All(terms.Except(Plain), term => Assert.Contains(term, glossary, StringComparison.OrdinalIgnoreCase));
    }

    // The headings, and in a table of figures the first cell of each row.
    private static IEnumerable<string> Labels(Match table)
    {
        string[][] rows =
            [.. table.Value.TrimEnd().Split('\n').Select(line => line.Trim('|').Split('|', StringSplitOptions.TrimEntries))];
        return rows[0][0] == "Figure" ? rows.Skip(2).Select(row => row[0]) : rows[0];
    }

    [GeneratedRegex(@"(?:^\|.*\n)+", RegexOptions.Multiline)]
    private static partial Regex Table();

    [GeneratedRegex(@"[,:] | ?[()]")]
    private static partial Regex Parting();
}
