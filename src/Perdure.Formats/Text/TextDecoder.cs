using System.Text;
using System.Text.Unicode;

namespace Perdure.Formats.Text;

/// <summary>Text as people save it: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or Windows-1252.</summary>
internal static class TextDecoder
{
    private static readonly Encoding Utf32BigEndian = new UTF32Encoding(bigEndian: true, byteOrderMark: true);

    /// <summary>The whole text, without a byte-order mark and with every line ended by a line feed.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes)
    {
        var encoding = Detect(bytes, out var markLength);
        return encoding
            .GetString(bytes[markLength..])
            .TrimStart('\uFEFF')
            .TrimEnd('\u001A')
            .Replace("\r\n", "\n")
            .Replace('\r', '\n');
    }

    /// <summary>Reads and decodes a stream, and refuses it as soon as it passes the limit.</summary>
    /// <returns>The text, and a warning if its code page had to be guessed.</returns>
    public static (string Text, string? Warning) Read(Stream stream, string name, int maxBytes)
    {
        if (stream.CanSeek && stream.Length > maxBytes)
            throw TooLarge();
        using var bytes = new MemoryStream(stream.CanSeek ? (int)stream.Length : 0);
        var buffer = new byte[1 << 16];
        for (int count; (count = stream.Read(buffer)) > 0; bytes.Write(buffer, 0, count))
        {
            if (bytes.Length + count > maxBytes)
                throw TooLarge();
        }

        var all = bytes.GetBuffer().AsSpan(0, (int)bytes.Length);
        var warning = Detect(all, out _).IsSingleByte
            ? $"The text of {name} is not UTF-8, and is read as Windows-1252. If names look wrong, save the file as UTF-8."
            : null;
        return (Decode(all), warning);

        ScenarioException TooLarge() => new("", $"The file is larger than the limit of {Words.Size(maxBytes)}.", location: name);
    }

    /// <summary>The encoding of a file that starts with these bytes, and the length of its byte-order mark.</summary>
    public static Encoding Detect(ReadOnlySpan<byte> start, out int markLength)
    {
        (var encoding, markLength) = start switch
        {
            [0xEF, 0xBB, 0xBF, ..] => (Encoding.UTF8, 3),
            [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
            [0, 0, 0xFE, 0xFF, ..] => (Utf32BigEndian, 4),
            [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
            [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
            [> 0, 0, 0, 0, ..] => (Encoding.UTF32, 0),
            [0, 0, 0, > 0, ..] => (Utf32BigEndian, 0),
            [> 0, 0, ..] => (Encoding.Unicode, 0),
            [0, > 0, ..] => (Encoding.BigEndianUnicode, 0),
            _ when IsUtf8(start) => (Encoding.UTF8, 0),
            _ => (CodePagesEncodingProvider.Instance.GetEncoding(1252)!, 0),
        };
        return encoding;
    }

    // The start of a longer file may end inside a character.
    private static bool IsUtf8(ReadOnlySpan<byte> start)
    {
        var end = start.Length;
        while (end > 0 && start.Length - end < 3 && start[end - 1] is >= 0x80 and < 0xC0)
            end--;
        var isCut = end > 0
            && Rune.DecodeFromUtf8(start[(end - 1)..], out _, out _) == System.Buffers.OperationStatus.NeedMoreData;
        return Utf8.IsValid(isCut ? start[..(end - 1)] : start);
    }
}
