using System.Globalization;
using System.Text.RegularExpressions;

namespace Perdure.Tests.Docs;

/// <summary>
/// Holds what a page shows to what a command printed. Words must be the same, and figures within their sampling error.
/// </summary>
internal static partial class ShownOutput
{
    /// <summary>Line breaks and spacing are free, and a line of three dots stands for any text.</summary>
    public static bool IsScreenOf(string shown, string printed)
    {
        var words = Words(printed);
        var pieces = Gap().Split(shown);
        var next = 0;
        foreach (var (index, piece) in pieces.Select(Words).Index())
        {
            var last = words.Length - piece.Length;
            var starts = Enumerable.Range(next, Math.Max(0, last - next + 1))
                .Where(start => (index > 0 || start == 0) && (index < pieces.Length - 1 || start == last));
            var found = starts.FirstOrDefault(
                start => piece.Index().All(word => Agree(piece, word.Index, words[start + word.Index])), -1);
            if (found < 0)
                return false;
            next = found + piece.Length;
        }

        return true;
    }

    /// <summary>For a Markdown table of some rows and columns of a printed one, with the nines rounded to a tenth.</summary>
    /// <param name="table">Its lines.</param>
    /// <param name="names">How many of its columns name a row.</param>
    /// <param name="output">What was printed.</param>
    public static void CheckTable(string table, int names, string output)
    {
        string[][] rows =
            [.. table.TrimEnd().Split('\n').Select(line => line.Trim('|').Split('|', StringSplitOptions.TrimEntries))];
        var printed = output.Split('\n');
        string[][] cells = [.. printed.Select(line => Cell().Matches(line).Select(cell => cell.Value).ToArray())];
        foreach (var row in rows.Skip(2))
        {
            // The last table to name the row is the frontier, where a design has two.
            var at = Array.FindLastIndex(cells, line => line.Take(names).SequenceEqual(row[..names]));
            Assert.True(at > 0, $"No {row[0]} in: {output}");
            var headings = printed[Array.FindLastIndex(cells, at, line => line.Contains("Nines"))];
            foreach (var (heading, shown) in rows[0].Zip(row))
            {
                var cell = CellUnder(headings, heading, printed[at]);
                if (heading == "Nines")
                    Assert.InRange(Leading(cell) - Leading(shown), -0.1, 0.1);
                else if (heading is "Cost/TB" or "Rebuild")
                    Relative.Equal(Leading(shown), Leading(cell), 0.02);
                else
                    Assert.Equal(shown, cell);
            }
        }

        static double Leading(string cell) => Number(cell.Split(' ')[0]);
    }

    // By position, since a row may have blank cells.
    private static string CellUnder(string headings, string heading, string row)
    {
        var above = Cell().Matches(headings).First(cell => cell.Value == heading);
        return Cell().Matches(row)
            .First(cell => cell.Index < above.Index + above.Length && above.Index < cell.Index + cell.Length).Value;
    }

    // The width of an interval is itself sampled, and one that rounds to nothing is not printed.
    private static string[] Words(string text) =>
        [.. Word().Matches(text).Select(word => word.Value).Where(word => word[0] != '±')];

    private static bool Agree(string[] shown, int index, string printed)
    {
        var word = shown[index];
        if (word == printed || !char.IsAsciiDigit(word[0]) || !char.IsAsciiDigit(printed[0]))
            return word == printed;

        var digits = word.Split('e')[0].Where(char.IsAsciiDigit).SkipWhile(digit => digit == '0').Count();
        var isAdvice = shown.ElementAtOrDefault(index + 1) == "times" || shown[..index] is [.., "safer", ":", "1", "in"];
        var isNines = word is [.., '.', _, _] && shown.ElementAtOrDefault(index + 1) != "%";
        var tolerance = isAdvice ? 0.2 * Number(word)
            : isNines ? 0.05
            : digits > 2 || word.Contains('.', StringComparison.Ordinal) ? 0.03 * Number(word)
            : 0;
        return Math.Abs(Number(printed) - Number(word)) <= tolerance;
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"^\.\.\.$", RegexOptions.Multiline)]
    private static partial Regex Gap();

    [GeneratedRegex(@"±[\d.]+%?|\d+(?:,\d{3})*(?:\.\d+)?(?:e-?\d+)?|\p{L}+|\S")]
    private static partial Regex Word();

    [GeneratedRegex(@"\S+(?: \S+)*")]
    private static partial Regex Cell();
}
