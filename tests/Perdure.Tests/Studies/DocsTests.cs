using System.Globalization;
using System.Text.RegularExpressions;

namespace Perdure.Tests.Studies;

/// <summary>Runs the commands of the docs, and holds the table that follows one to what it prints.</summary>
public class DocsTests
{
    private static readonly string[] Pages = ["decisions.md", "design.md"];

    public static TheoryData<string> Commands => [.. Blocks().SelectMany(block => block.Groups["commands"].Value.Trim().Split('\n'))];

    [Theory]
    [MemberData(nameof(Commands))]
    public void A_command_gives_what_the_docs_say(string command)
    {
        var after = Blocks().Single(block => block.Groups["commands"].Value.Contains(command + "\n", StringComparison.Ordinal)).Groups["after"].Value;
        var run = CommandRun.Of([.. command.Split(' ').Skip(1).Select(word => word.StartsWith("examples/", StringComparison.Ordinal) ? Path.Combine(CommandRun.Repository, word) : word)]);
        Assert.True(run.ExitCode == (after.StartsWith("This exits with 1", StringComparison.Ordinal) ? 1 : 0), run.Error);
        Assert.NotEmpty(run.Output);

        var table = after.Split('\n').TakeWhile(line => line.StartsWith('|')).Select(line => line.Trim('|').Split('|', StringSplitOptions.TrimEntries)).ToArray();
        var printed = run.Output.Split('\n');
        var lines = printed.Select(line => Regex.Split(line.Trim(), " {2,}")).ToArray();
        var figure = table.Length == 0 ? 0 : Array.FindIndex(table[0], heading => heading is "Nines" or "Gain");
        var names = Math.Max(1, command.StartsWith("perdure sweep", StringComparison.Ordinal) ? Regex.Count(command, "--vary") : 0);
        foreach (var row in table.Skip(2))
        {
            // The last table to name the row is the frontier, where a design has two.
            var at = Array.FindLastIndex(lines, line => line.Take(names).SequenceEqual(row[..names]));
            Assert.True(at > 0, $"No {row[0]} in: {run.Output}");
            var headings = printed[Array.FindLastIndex(lines, at, line => line.Contains(table[0][figure]))];
            string Printed(string heading) => CellUnder(headings, heading, printed[at]);
            Assert.InRange(Number(Printed(table[0][figure]).Split(' ')[0]) - Number(row[figure]), -0.1, 0.1);
            Assert.All(table[0].Zip(row).Where(cell => cell.First is "Usable" or "Target"), cell => Assert.Equal(cell.Second, Printed(cell.First)));
        }
    }

    // By position, since a row may have blank cells.
    private static string CellUnder(string headings, string heading, string row)
    {
        const string Cell = @"\S+(?: \S+)*";
        var above = Regex.Matches(headings, Cell).First(cell => cell.Value == heading);
        return Regex.Matches(row, Cell).First(cell => cell.Index < above.Index + above.Length && above.Index < cell.Index + cell.Length).Value;
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static IEnumerable<Match> Blocks() => Pages.SelectMany(page =>
        Regex.Matches(File.ReadAllText(Path.Combine(CommandRun.Repository, "docs", page)), "```sh\n(?<commands>[^`]*)```\n\n(?=(?<after>(?:.+\n)*))"));
}
