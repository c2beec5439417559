using System.Globalization;
using System.Text.RegularExpressions;
using Perdure.Analysis.Layout;

namespace Perdure.Studies.Layouts;

/// <summary>Reads lists of drives and nodes, such as "0,4-6" and "2.1,2.5".</summary>
internal static partial class FailedList
{
    public static int[] Drives(string text, ArrayLayout layout) =>
        Read(text, "0,4-6" + (layout.Code.Levels is null ? "" : ", or 2.1 for drive 1 of node 2"), name =>
        {
            if (name.Split('.') is not [var node, var drive])
                return Number(name, layout.Drives, "drive", layout.Code.ToString());
            if (layout.Code.Levels is null)
            {
                throw new ScenarioException(
                    "",
                    $"{name} names a node and a drive, but {layout.Code} has one level.",
                    "Give plain numbers, with commas between them.");
            }

            return Number(node, layout.Nodes, "node", layout.Code.ToString()) * layout.DrivesPerNode
                + Number(drive, layout.DrivesPerNode, "drive", "a node");
        });

    /// <summary>All the drives of these nodes.</summary>
    public static int[] Nodes(string text, ArrayLayout layout) => layout.Nodes == 1 && layout.Code.Levels is null
        ? throw new ScenarioException(
            "",
            $"All drives of {layout.Code} are in one node here.",
            "Use --failed-drives, a two-level code, or --set placement.domain=node.")
        : [.. Read(text, "0,4-6", name => Number(name, layout.Nodes, "node", layout.Code.ToString()))
            .SelectMany(layout.DrivesOf)];

    /// <summary>Parts that are numbered through a whole system, which has so many.</summary>
    public static int[] OfSystem(string text, int count, string noun) =>
        Read(text, "0,4-6", name => Number(name, count, noun, "the system"));

    private static int[] Read(string text, string example, Func<string, int> number)
    {
        SortedSet<int> all = [];
        foreach (var item in text.Split(',', StringSplitOptions.TrimEntries))
        {
            if (Item().Match(item) is not { Success: true } match)
                throw new ScenarioException("", $"'{item}' is not a number or a range.", $"Write {example}.");
            var first = number(match.Groups[1].Value);
            var last = number(match.Groups[match.Groups[2].Success ? 2 : 1].Value);
            if (last < first)
                throw new ScenarioException("", $"The range {item} runs backwards.", "Put the lower number first.");
            all.UnionWith(Enumerable.Range(first, last - first + 1));
        }

        return [.. all];
    }

    private static int Number(string text, int count, string noun, string whole) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) && number < count
            ? number
            : throw new ScenarioException(
                "",
                $"There is no {noun} {text} in {whole}.",
                $"Its {noun}s are numbered from 0 to {count - 1}.");

    [GeneratedRegex(@"^([0-9]+(?:\.[0-9]+)?)(?:\s*-\s*([0-9]+(?:\.[0-9]+)?))?$")]
    private static partial Regex Item();
}
