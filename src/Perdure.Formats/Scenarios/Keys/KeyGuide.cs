using Perdure.Formats.Text;

namespace Perdure.Formats.Scenarios;

/// <summary>One scenario key, explained by the same tables that read it.</summary>
/// <param name="Path">With * for any name or index; empty for the scenario itself.</param>
/// <param name="Meaning">Whole sentences, with the default.</param>
/// <param name="DefaultWords">The words that it takes for its default.</param>
/// <param name="Shape">What may stand at it.</param>
internal sealed record KeyGuide(string Path, string Meaning, string[] DefaultWords, Shape Shape)
{
    public static KeyGuide Top { get; } = new("", "", [], ScenarioKeys.Root);

    /// <summary>Every key, each before those inside it.</summary>
    public static IEnumerable<KeyGuide> All => Top.Descendants();

    /// <summary>What may be written, to follow the word "Takes".</summary>
    public string Takes => Shape.Expected + (DefaultWords is [var word, ..] ? $"; or '{word}' for the default" : "");

    /// <summary>The keys directly inside this one, or inside each of its items.</summary>
    public IEnumerable<KeyGuide> Inside => Shape.Children
        .Where(child => !child.Name.StartsWith('$'))
        .SelectMany(child => Shape.Explain(child.Name) is var (meaning, words)
            ? [new KeyGuide(Node.Join(Path, child.Name), meaning, words, child.Shape)]
            : (this with { Path = Node.Join(Path, child.Name), Shape = child.Shape }).Inside);

    /// <summary>The key at a path as <c>--set</c> takes it, in which an item's name or index may be left out.</summary>
    public static KeyGuide? At(string path)
    {
        KeyGuide? key = Top;
        var mayBeItem = false;
        foreach (var name in path.Replace("[", ".").Replace("]", "").Split('.'))
        {
            var inner = key.Inside.FirstOrDefault(each => each.Name == name);
            if (inner is null && !mayBeItem)
                return null;
            mayBeItem = inner?.Shape.Children.Any(child => child.Name == "*") == true;
            key = inner ?? key;
        }

        return key;
    }

    /// <summary>The keys whose name or meaning holds the text.</summary>
    /// <exception cref="InputException">There are none.</exception>
    public static IReadOnlyList<KeyGuide> Search(string text)
    {
        var name = text.Replace('-', '_').Replace(' ', '_');

        // Drive types, levels and pools repeat the keys of the drive, the node and the placement.
        KeyGuide[] found =
        [
            .. All.Where(key => key.Path.Contains(name, StringComparison.OrdinalIgnoreCase)
                    || key.Meaning.Contains(text, StringComparison.OrdinalIgnoreCase))
                .DistinctBy(key => (key.Name, key.Meaning)),
        ];
        if (found.Length > 0)
            return found;
        var nearest = Spelling.Nearest(name, All.Select(key => name.Contains('.') ? key.Path : key.Name).Distinct());
        throw new InputException(
            $"No key matches '{SafeText.Shorten(text)}'. "
                + (nearest is null ? "perdure keys --all lists them." : $"Did you mean {nearest}?"));
    }

    private string Name => Path[(Path.LastIndexOf('.') + 1)..];

    // The children of a tree's entry are entries again, and a copy is a scenario again. Neither is opened.
    private IEnumerable<KeyGuide> Descendants() =>
        Name == "children" ? []
        : Path == "copies" ? Inside.Where(key => CopyKeys.Own.Contains(key.Name))
        : Inside.SelectMany(key => key.Descendants().Prepend(key));
}
