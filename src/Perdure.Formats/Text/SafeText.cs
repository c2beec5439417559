using System.Globalization;

namespace Perdure.Formats.Text;

/// <summary>Keeps users' text from acting on whatever shows it.</summary>
internal static class SafeText
{
    /// <summary>One line: breaks and tabs become spaces, and other control characters are spelled out.</summary>
    public static string Line(string text) => text.Any(IsControl) ? string.Concat(text.Select(Spell)) : text;

    /// <summary>As <see cref="Line"/>, keeping the line breaks.</summary>
    public static string Lines(string text) => string.Join('\n', text.Replace("\r\n", "\n").Split('\n').Select(Line));

    /// <summary>Cut to a length that a message can quote.</summary>
    public static string Shorten(string text) => text.Length > 60 ? text[..57] + "..." : text;

    /// <summary>C0 and C1 controls, Unicode line breaks, and the marks that reorder text.</summary>
    public static bool IsControl(char c) =>
        char.IsControl(c) || c is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069');

    private static string Spell(char c) =>
        c is '\n' or '\r' or '\t' ? " "
            : IsControl(c) ? "\\u" + ((int)c).ToString("x4", CultureInfo.InvariantCulture)
            : c.ToString();
}
