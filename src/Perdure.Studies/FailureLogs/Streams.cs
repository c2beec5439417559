using System.IO.Compression;
using System.IO.Hashing;

namespace Perdure.Studies.FailureLogs;

/// <summary>A stream that can only be read forwards. It does not own what it reads from.</summary>
internal abstract class ForwardStream : Stream
{
    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public abstract override int Read(Span<byte> buffer);

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}

/// <summary>One stream and then another.</summary>
internal sealed class JoinedStream(Stream first, Stream second) : ForwardStream
{
    private bool isFirstDone;

    public override int Read(Span<byte> buffer)
    {
        if (!isFirstDone && first.Read(buffer) is var read && (read > 0 || buffer.IsEmpty))
            return read;
        isFirstDone = true;
        return second.Read(buffer);
    }
}

/// <summary>Reports the size of each read.</summary>
internal sealed class MeteredStream(Stream inner, Action<int> onRead) : ForwardStream
{
    public override int Read(Span<byte> buffer)
    {
        var read = inner.Read(buffer);
        onRead(read);
        return read;
    }
}

/// <summary>Unpacks a zip entry, and throws at its end if the checksum is wrong, which the framework does not look at.</summary>
internal sealed class CheckedZipStream(ZipArchiveEntry entry) : ForwardStream
{
    private readonly Stream content = entry.Open();
    private readonly Crc32 checksum = new();

    public override int Read(Span<byte> buffer)
    {
        var read = content.Read(buffer);
        checksum.Append(buffer[..read]);
        return read > 0 || buffer.IsEmpty || checksum.GetCurrentHashAsUInt32() == entry.Crc32
            ? read
            : throw new InvalidDataException();
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            content.Dispose();
        base.Dispose(disposing);
    }
}

/// <summary>
/// Unpacks gzip, and throws if it is cut short, which <see cref="GZipStream"/> takes for the end. A known member is
/// added to the input: it comes out only if every member before it was whole.
/// </summary>
internal sealed class WholeGzipStream(Stream packed) : ForwardStream
{
    private static readonly byte[] Mark = "end of the input"u8.ToArray();

    private readonly GZipStream gzip = new(new JoinedStream(packed, PackedMark()), CompressionMode.Decompress);
    private readonly byte[] window = new byte[1 << 16];
    private int start, end;

    public override int Read(Span<byte> buffer)
    {
        while (end - start <= Mark.Length)
        {
            window.AsSpan(start..end).CopyTo(window);
            end -= start;
            start = 0;
            var read = gzip.Read(window.AsSpan(end));
            if (read == 0)
                return window.AsSpan(..end).SequenceEqual(Mark) ? 0 : throw new InvalidDataException();
            end += read;
        }

        var count = Math.Min(buffer.Length, end - start - Mark.Length);
        window.AsSpan(start, count).CopyTo(buffer);
        start += count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            gzip.Dispose();
        base.Dispose(disposing);
    }

    private static MemoryStream PackedMark()
    {
        var member = new MemoryStream();
        using (var writer = new GZipStream(member, CompressionLevel.Fastest, leaveOpen: true))
            writer.Write(Mark);
        member.Position = 0;
        return member;
    }
}
