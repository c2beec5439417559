using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Perdure.Formats.Importing.Common;

/// <summary>Finds the JSON documents in a command's output, among prompts and the lines that Ceph prints around them.</summary>
internal static partial class JsonDumps
{
    /// <summary>
    /// Hands each document to the reader, and turns damage into an error with the line on which the document starts.
    /// </summary>
    public static void Read(SystemFile file, Action<Dump> read)
    {
        var text = file.Text;
        var line = 1;
        var counted = 0;
        var found = false;
        for (var start = Start().Match(text); start.Success; found = true)
        {
            var from = start.Groups[1].Index;
            line = line + text.AsSpan(counted..from).Count('\n');
            counted = from;
            var end = End(text, from) ?? throw file.CutShort("the JSON that starts here never ends", line);
            try
            {
                using var document = JsonDocument.Parse(
                    WithoutInfinities(text.AsSpan(from..end)),
                    new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
                read(new(document.RootElement));
            }
            catch (JsonException error)
            {
                throw file.CutShort("this is not valid JSON", line + (int)(error.LineNumber ?? 0));
            }
            catch (Exception error) when (error is InvalidDataException
                || error is InvalidOperationException { InnerException: ArgumentException }
                or { Source: "System.Text.Json" or "System.Text.Json.Rethrowable" })
            {
                throw file.CutShort(error is InvalidDataException ? error.Message : "a name is not valid text", line);
            }

            start = Start().Match(text, end);
        }

        if (!found)
            throw file.CutShort("the start of the JSON is missing");
    }

    private static int? End(string text, int at)
    {
        for (var depth = 0; at < text.Length; at++)
        {
            if (text[at] == '"')
            {
                for (at++; at < text.Length && text[at] != '"'; at++)
                    at += text[at] == '\\' ? 1 : 0;
            }
            else if (text[at] is '{' or '[')
            {
                depth++;
            }
            else if (text[at] is '}' or ']' && --depth == 0)
            {
                return at + 1;
            }
        }

        return null;
    }

    // Ceph prints bare inf and -nan, which JSON forbids. Each becomes a zero of the same length; no key that we read holds one.
    private static byte[] WithoutInfinities(ReadOnlySpan<char> json)
    {
        var bytes = new byte[Encoding.UTF8.GetByteCount(json)];
        Encoding.UTF8.GetBytes(json, bytes);
        for (var at = 0; at < bytes.Length; at++)
        {
            if (bytes[at] == '"')
            {
                for (at++; at < bytes.Length && bytes[at] != '"'; at++)
                    at += bytes[at] == '\\' ? 1 : 0;
            }
            else if ((bytes[at] | 0x20) is 'i' or 'n' && at + 3 <= bytes.Length && bytes.AsSpan(at, 3) is var word
                && (Ascii.EqualsIgnoreCase(word, "inf"u8) || Ascii.EqualsIgnoreCase(word, "nan"u8)))
            {
                var isSpelledOut = at + 8 <= bytes.Length && Ascii.EqualsIgnoreCase(bytes.AsSpan(at, 8), "infinity"u8);
                bytes.AsSpan(at, isSpelledOut ? 8 : 3).Fill((byte)' ');
                bytes[at] = (byte)'0';
            }
        }

        return bytes;
    }

    // At the start of a line or straight after another document, so that a prompt such as [root@host ~]# is none.
    [GeneratedRegex(@"(?:^|\G)[ \t]*(\{\s*(?:[""}/]|\z)|\[\s*(?:[{\]]|\z))", RegexOptions.Multiline)]
    private static partial Regex Start();
}
