using System.Formats.Tar;
using System.IO.Compression;
using System.Text;

namespace Perdure.Studies.FailureLogs;

/// <summary>
/// Takes one source apart into tables of UTF-8 or single-byte text, telling each kind of file by its first bytes.
/// </summary>
internal sealed class Unpacker(LogSource source, LogOptions options, Action<long> progress, Action<TableFile> read)
{
    // Drive logs shrink by 5 to 15 times; deflate can reach 1,000.
    private const int UsualLimitRatio = 200;
    private const long UsualLimitFloor = 256_000_000;
    private const int Deepest = 4;
    private const int InMemoryBytes = 1_000_000_000;

    private long packed, unpacked;

    private long Limit => options.MaxUnpacked ?? Math.Max(UsualLimitFloor, UsualLimitRatio * (source.Length ?? packed));

    public void Run()
    {
        try
        {
            using var stream = source.Open();
            Unpack(new(source.Name, stream, source.IsFound), depth: 0);
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException)
        {
            throw new ScenarioException("", "The archive is cut short or damaged.", "Download or pack it again.", source.Name);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new ScenarioException("", $"Cannot be read. {error.Message}", location: source.Name);
        }
    }

    private void Unpack(TableFile file, int depth)
    {
        if (depth > Deepest)
        {
            throw new ScenarioException(
                "",
                $"Archives are nested more than {Deepest} deep.",
                "Unpack the outer ones first.",
                file.Name);
        }

        var head = new byte[512];
        Array.Resize(ref head, file.Content.ReadAtLeast(head, head.Length, throwOnEndOfStream: false));
        Stream whole = new MeteredStream(new JoinedStream(new MemoryStream(head), file.Content), depth == 0 ? Packed : Unpacked);
        switch (head)
        {
            case [0x1F, 0x8B, ..]:
                using (var gzip = new WholeGzipStream(whole))
                    Unpack(file with { Content = gzip }, depth + 1);
                break;
            case [(byte)'P', (byte)'K', 3 or 5, 4 or 6, ..]:
                Zip(file with { Content = Seekable(file, whole) }, depth);
                break;
            case [0xD0, 0xCF, 0x11, 0xE0, ..]:
                Sheets(file with { Content = Seekable(file, whole) });
                break;
            case { Length: 512 } when head.AsSpan(257).StartsWith("ustar"u8):
                Tar(file with { Content = whole }, depth);
                break;
            default:
                read(file with
                {
                    Content = WideEncoding(head) is { } wide
                        ? Encoding.CreateTranscodingStream(whole, wide, Encoding.UTF8)
                        : whole,
                });
                break;
        }
    }

    private void Zip(TableFile file, int depth)
    {
        using var zip = new ZipArchive(file.Content, ZipArchiveMode.Read, leaveOpen: true);
        if (zip.Entries.Any(entry => entry.FullName.StartsWith("xl/workbook.", StringComparison.OrdinalIgnoreCase)))
        {
            // The framework never unpacks an entry beyond its stated length.
            foreach (var entry in zip.Entries)
            {
                Unpacked(entry.Length);
                using var part = new CheckedZipStream(entry);
                part.CopyTo(Stream.Null);
            }

            Sheets(file);
            return;
        }

        var entries = zip.Entries
            .Where(entry => LogSource.MayHoldData(entry.FullName))
            .OrderBy(entry => entry.FullName, StringComparer.Ordinal)
            .ToList();
        if (entries.Sum(entry => (double)entry.Length) > Limit)
            throw TooLarge();
        foreach (var entry in entries)
        {
            var name = $"{file.Name}/{entry.FullName}";
            if (entry.IsEncrypted)
                throw new ScenarioException("", "The file is encrypted.", "Unpack it first.", name);
            using var content = new CheckedZipStream(entry);
            Unpack(new(name, content, IsFound: true), depth + 1);

            // An entry that was passed over may have been a log until it was damaged.
            new MeteredStream(content, Unpacked).CopyTo(Stream.Null);
            if (depth == 0)
                Packed((int)Math.Min(entry.CompressedLength, int.MaxValue));
        }
    }

    private void Tar(TableFile file, int depth)
    {
        using var tar = new TarReader(file.Content, leaveOpen: true);
        while (NextEntry(tar) is { } entry)
        {
            if (entry.DataStream is { } content && LogSource.MayHoldData(entry.Name))
                Unpack(new($"{file.Name}/{entry.Name}", content, IsFound: true), depth + 1);
        }

        // A gzip around it is checked only at its end.
        file.Content.CopyTo(Stream.Null);
    }

    private static TarEntry? NextEntry(TarReader tar)
    {
        try
        {
            return tar.GetNextEntry();
        }
        catch (Exception error) when (error is FormatException or OverflowException or ArgumentException
            or NotSupportedException or InvalidOperationException)
        {
            throw new InvalidDataException(error.Message, error);
        }
    }

    private void Sheets(TableFile file)
    {
        file.Content.Position = 0;
        var sheets = Workbook.Read(file, Unpacked);
        foreach (var (name, csv) in sheets)
            read(sheets.Count == 1 ? file with { Content = csv } : new($"{file.Name}/{name}", csv, IsFound: true, IsSheet: true));
    }

    private static Stream Seekable(TableFile file, Stream whole)
    {
        if (file.Content.CanSeek && file.Content is FileStream or MemoryStream)
            return file.Content;
        var copy = new MemoryStream();
        new MeteredStream(whole, count =>
        {
            if (copy.Length + count > InMemoryBytes)
            {
                throw new ScenarioException(
                    "",
                    $"A zip of over {Words.Size(InMemoryBytes)} cannot be read from a pipe or another archive.",
                    "Save it as a file.",
                    file.Name);
            }
        }).CopyTo(copy);
        return copy;
    }

    private static Encoding? WideEncoding(ReadOnlySpan<byte> head) => head switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, not 0, 0, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
        [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };

    private void Packed(int count) => progress(packed += count);

    private void Unpacked(int count) => Unpacked((long)count);

    private void Unpacked(long count)
    {
        if (count < 0 || count > Limit - unpacked)
            throw TooLarge();
        unpacked += count;
        progress(packed);
    }

    private ScenarioException TooLarge() =>
        new(
            "",
            $"The archive unpacks to more than the limit of {Words.Size(Limit)}.",
            "If you trust it, raise the limit with --max-unpacked, such as --max-unpacked 100GB.",
            source.Name);
}

/// <summary>A file on its way to being read as a table.</summary>
/// <param name="Name">For messages.</param>
/// <param name="Content">Its bytes.</param>
/// <param name="IsFound">As <see cref="LogSource.IsFound"/>.</param>
/// <param name="IsSheet">Whether it is one of several sheets of a workbook.</param>
internal sealed record TableFile(string Name, Stream Content, bool IsFound, bool IsSheet = false);
