namespace Perdure.Cli.Shell;

/// <summary>Words that a POSIX shell reads as exactly the text given.</summary>
internal static class ShellWord
{
    public static string Quoted(string text) => $"'{text.Replace("'", @"'\''")}'";

    /// <summary>For people to read: in quotes only if it needs them.</summary>
    public static string Of(string text) =>
        text.Length > 0 && text.All(c => char.IsAsciiLetterOrDigit(c) || "%+,-./:=@_".Contains(c)) ? text : Quoted(text);
}
