using Perdure.Formats.Text;

namespace Perdure.Formats.Scenarios;

/// <summary>Works out what was meant by a key that a section does not have.</summary>
internal static class UnknownKey
{
    /// <summary>The first places where a key of this name belongs.</summary>
    public static string[] Homes(string key) => [.. ScenarioKeys.Root
        .Paths()
        .Where(path => !path.Contains('*') && (path == key || path.EndsWith("." + key, StringComparison.Ordinal)))
        .Take(2)];

    public static string Fix(string key, Node? value, Shape section)
    {
        var names = section.Children.Select(child => child.Name).Where(name => !name.StartsWith('$')).ToArray();
        if (key is [>= '0' and <= '9', ..] && value is ScalarNode { Text: "" })
        {
            return "Inside braces a comma ends a value. "
                + "Write decimals with a point, and put any other value that has a comma in quotes.";
        }

        if (key.IndexOfAny([':', '=']) is > 0 and var colon && names.Contains(key[..colon].Trim()))
            return $"Write {key[..colon].Trim()}: {SafeText.Shorten(key[(colon + 1)..].Trim())}, with a space after the colon.";
        if (Node.Split(key) is (var first, { Length: > 0 } rest) && names.Contains(first))
            return $"Dotted keys are for overrides. In a file, nest {SafeText.Shorten(rest)} under {first}.";
        var homes = Homes(key);
        return homes.Length == 0 ? Spelling.Suggest(key, names)
            : homes[0] == key ? "It belongs at the top level. Check the indentation."
            : $"Did you mean {Words.List(homes, "or")}?";
    }
}
