namespace Perdure;

/// <summary>Guesses what a mistyped name was meant to be.</summary>
internal static class Spelling
{
    /// <summary>The nearest of the names, or null if none is near.</summary>
    public static string? Nearest(string typed, IEnumerable<string> names)
    {
        if (typed.Length is 0 or > 64)
            return null;
        var folded = Fold(typed);
        return names
            .Select(name => (Name: name, Distance: Distance(folded, Fold(name))))
            .Where(match => match.Distance <= Math.Max(1, folded.Length / 3) || (folded.Length >= 4 && Fold(match.Name).Contains(folded, StringComparison.Ordinal)))
            .OrderBy(match => match.Distance)
            .Select(match => match.Name)
            .FirstOrDefault();
    }

    /// <summary>"Did you mean x?" if one name is near, else a sentence that lists them all.</summary>
    public static string Suggest(string typed, IReadOnlyCollection<string> names) =>
        Nearest(typed, names) is { } nearest ? $"Did you mean {nearest}?" : $"Expected {Words.List(names, "or")}.";

    private static string Fold(string name) => name.ToLowerInvariant().Replace("-", "").Replace("_", "").Replace(" ", "");

    // Optimal string alignment: a swap of neighbours counts as one edit.
    private static int Distance(string a, string b)
    {
        var edits = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                edits[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1, edits[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
            }
        }

        return edits[a.Length, b.Length];
    }
}
