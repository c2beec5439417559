using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Text;
using System.Text.Unicode;

namespace Perdure.Studies.FailureLogs;

/// <summary>
/// Streams the rows of delimited text. It works on bytes and finds only the cells asked for: a daily file has up to
/// 200 columns, of which five matter, and decoding and splitting them all would take most of the time.
/// Hot methods skip tiered compilation, whose slow first versions would last for much of a run.
/// </summary>
internal sealed class Rows(TableFile file) : IDisposable
{
    private const int LongestRow = 1 << 18, Block = 32;
    private const byte Quote = (byte)'"', Escape = 0x1B;

    private static readonly Encoding Legacy = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    private readonly byte[] buffer = ArrayPool<byte>.Shared.Rent(LongestRow + Block);
    private int next, filled, rowStart, rowEnd, linesInRow = 1;
    private bool isAtEnd;

    // Cell i runs from ends[i - 1] + 1 to ends[i], in the buffer or, for a row with quotes, in its unquoted copy.
    private byte[] cells = [], unquoted = [];
    private int[] ends = new int[256];
    private int first, found;

    /// <summary>Until it is set, rows are whole lines, to be tried with <see cref="Split"/>.</summary>
    public byte Separator { get; set; }

    /// <summary>The line on which the row starts, from 1.</summary>
    public long Line { get; private set; }

    public string Location => $"{file.Name}:{Line}";

    public bool IsSheet => file.IsSheet;

    public string FileName => file.Name;

    /// <summary>The number of cells in the row.</summary>
    public int Count { get; private set; }

    /// <summary>Whether the row ends in a line break.</summary>
    public bool IsTerminated { get; private set; }

    public bool IsBlank => this[0].IsEmpty && AreEmptyFrom(1);

    /// <summary>A cell without its quotes and padding. Empty for a column that is absent (-1) or beyond the row.</summary>
    public ReadOnlySpan<byte> this[int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        get
        {
            if ((uint)column >= (uint)Count)
                return default;
            if (column >= found)
                FindThrough(column);
            var cell = cells.AsSpan((column == 0 ? first : ends[column - 1] + 1)..ends[column]);
            return cell.IsEmpty || (cell[0] is > 32 and < 128 && cell[^1] is > 32 and < 128) ? cell : Trim(cell);
        }
    }

    /// <summary>UTF-8 if it is valid, else Windows-1252.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes) =>
        Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : Legacy.GetString(bytes);

    public string Text(int column) => Decode(this[column]);

    public string[] Texts() => [.. Enumerable.Range(0, Count).Select(Text)];

    public bool AreEmptyFrom(int column)
    {
        while (column < Count && this[column].IsEmpty)
            column++;
        return column >= Count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool MoveNext()
    {
        Line += linesInRow;
        while (true)
        {
            var rest = buffer.AsSpan(next..filled);
            var separators = 0;
            var length = Separator == 0 ? rest.IndexOfAny("\n\r"u8) : Scan(rest, Separator, out separators);
            var isPlain = length < 0 || rest[length] is not (Quote or Escape);
            linesInRow = 1;
            if (!isPlain)
                length = Unquote(rest, Separator);

            // A CR at the end of the buffer may be half of a CRLF.
            if (!isAtEnd && (length < 0 || length == rest.Length - 1))
            {
                Fill();
                continue;
            }

            if (rest.IsEmpty)
                return false;
            IsTerminated = length >= 0;
            rowStart = next;
            rowEnd = IsTerminated ? next + length : filled;
            next = !IsTerminated ? filled : rowEnd + (rest[length..].StartsWith("\r\n"u8) ? 2 : 1);
            if (isPlain)
            {
                cells = buffer;
                first = rowStart;
                found = 0;
                Count = separators + 1;
            }

            return true;
        }
    }

    /// <summary>The cells that the current line would have with this separator.</summary>
    public string[] Split(byte separator)
    {
        Unquote(buffer.AsSpan(rowStart..rowEnd), separator);
        return Texts();
    }

    public void Dispose() => ArrayPool<byte>.Shared.Return(buffer);

    private void Fill()
    {
        if (filled - next >= LongestRow)
        {
            var problem = Separator == 0 ? "This is not a table of text." : $"The row runs on for over {Words.Size(LongestRow)}.";
            throw new ScenarioException(
                "",
                problem,
                Separator == 0 ? "Give CSV, TSV, xlsx, zip or gzip." : "Look for a quote that is never closed.",
                Location);
        }

        buffer.AsSpan(next..filled).CopyTo(buffer);
        filled -= next;
        next = 0;
        var read = file.Content.Read(buffer.AsSpan(filled..LongestRow));
        filled += read;
        isAtEnd = read == 0;
    }

    /// <summary>
    /// Finds the first line break, quote or colour code, or -1, and counts the separators before it in the same pass.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Scan(ReadOnlySpan<byte> text, byte separator, out int separators)
    {
        int at = 0, count = 0;
        for (; at <= text.Length - Block; at += Block)
        {
            var block = Vector256.Create(text[at..]);
            var stops = Marks(block, (byte)'\n') | Marks(block, (byte)'\r') | Marks(block, Quote) | Marks(block, Escape);
            var between = Marks(block, separator);
            if (stops != 0)
            {
                separators = count + BitOperations.PopCount(between & (stops - 1) & ~stops);
                return at + BitOperations.TrailingZeroCount(stops);
            }

            count += BitOperations.PopCount(between);
        }

        for (; at < text.Length && text[at] is not ((byte)'\n' or (byte)'\r' or Quote or Escape); at++)
            count += text[at] == separator ? 1 : 0;
        separators = count;
        return at < text.Length ? at : -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Marks(Vector256<byte> block, byte letter) =>
        Vector256.Equals(block, Vector256.Create(letter)).ExtractMostSignificantBits();

    // The last block may reach past the row, into the next or into the buffer's padding.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindThrough(int column)
    {
        if (column + Block >= ends.Length)
            Array.Resize(ref ends, 2 * (column + Block));
        var count = found;
        for (var at = count == 0 ? first : ends[count - 1] + 1; count <= column && at < rowEnd; at += Block)
        {
            for (var marks = Marks(Vector256.Create(buffer, at), Separator); marks != 0 && count < Count - 1; marks &= marks - 1)
                ends[count++] = at + BitOperations.TrailingZeroCount(marks);
        }

        if (count == Count - 1)
            ends[count++] = rowEnd;
        found = count;
    }

    /// <summary>Splits one row as RFC 4180 says, dropping colour codes. Returns where its line break is, or -1.</summary>
    private int Unquote(ReadOnlySpan<byte> text, byte separator)
    {
        if (unquoted.Length == 0)
            unquoted = GC.AllocateUninitializedArray<byte>(LongestRow + 1);
        cells = unquoted;
        first = 0;
        found = 0;
        int at = text.StartsWith("\uFEFF"u8) ? 3 : 0, length = 0;
        bool isQuoted = false, isCellEmpty = true;
        for (; at < text.Length && (isQuoted || text[at] is not ((byte)'\n' or (byte)'\r')); at++)
        {
            var letter = text[at];
            if (letter == Escape
                && text[at..].StartsWith("\e["u8)
                && text[(at + 2)..].IndexOfAnyExceptInRange((byte)' ', (byte)'?') is >= 0 and var end
                && text[at + 2 + end] >= '@')
            {
                at += 2 + end;
            }
            else if (isQuoted && text[at..].StartsWith("\"\""u8))
            {
                cells[length++] = text[at++];
            }
            else if (letter == Quote && (isQuoted || isCellEmpty))
            {
                isQuoted = !isQuoted;
                isCellEmpty = false;
            }
            else if (letter == separator && !isQuoted)
            {
                EndCell(length++);
                isCellEmpty = true;
            }
            else
            {
                cells[length++] = letter;
                isCellEmpty &= letter == ' ';
                linesInRow += letter == '\n' ? 1 : 0;
            }
        }

        EndCell(length);
        Count = found;
        if (isQuoted && isAtEnd && Separator != 0)
            throw new ScenarioException("", "A quote opens here and never closes.", "The file may be cut short.", Location);
        return at < text.Length ? at : -1;
    }

    private void EndCell(int end)
    {
        if (found == ends.Length)
            Array.Resize(ref ends, 2 * found);
        ends[found++] = end;
    }

    private static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> cell)
    {
        for (var length = -1; length != cell.Length;)
        {
            length = cell.Length;
            cell = cell.Trim(" \t\r\n\0\x1A"u8);
            cell = cell[(cell.StartsWith("\u00A0"u8) ? 2 : cell.StartsWith("\uFEFF"u8) || cell.StartsWith("\u200B"u8) ? 3 : 0)..];
            cell = cell[..^(cell.EndsWith("\u00A0"u8) ? 2 : cell.EndsWith("\u200B"u8) ? 3 : 0)];
        }

        return cell;
    }
}
