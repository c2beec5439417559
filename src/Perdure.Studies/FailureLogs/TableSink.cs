using Perdure.Formats.Text;

namespace Perdure.Studies.FailureLogs;

/// <summary>What takes in the tables of a log.</summary>
internal interface ITableSink
{
    void Read(TableFile file);
}

/// <summary>What a reader makes of a line that may be a header.</summary>
internal interface IColumns
{
    string[] Header { get; }

    /// <summary>Whether it has all the columns that the reader needs.</summary>
    bool AreEnough { get; }

    /// <summary>The higher, the likelier it is that the line was meant as the header.</summary>
    int Found { get; }
}

/// <summary>Finds a table's header under any title, and checks the shape of each row before it hands it on.</summary>
internal abstract class TableSink<TColumns>(Tally tally) : ITableSink
    where TColumns : class, IColumns
{
    private const int MostTitleLines = 50;
    private const int MostNamed = 20;

    // Why each file that was found in a folder or archive, and is no such log, was passed over.
    private readonly List<ScenarioException> passedOver = [];

    /// <summary>Tables read.</summary>
    public int Tables { get; private set; }

    /// <summary>Rows below their headers, apart from blank ones.</summary>
    public long RowCount { get; private set; }

    protected Tally Tally => tally;

    public void Read(TableFile file)
    {
        using var rows = new Rows(file);
        var columns = NearestHeader(rows);
        if (columns is { AreEnough: true })
            ReadRows(rows, columns);
        else if (MayPassOver(file))
            passedOver.Add(NoHeader(columns, file.Name));
        else
            throw NoHeader(columns, file.Name);
    }

    /// <summary>Refuses a log without a table, and notes the files that were no part of it.</summary>
    public void CheckFound(string? name)
    {
        if (Tables == 0)
        {
            throw passedOver.FirstOrDefault()
                ?? new ScenarioException("", "There is no CSV, TSV or xlsx table inside.", location: name);
        }

        if (passedOver is [var first, ..])
        {
            tally.Note("Files or sheets passed over, as they lack the columns of a failure log: "
                + $"{Words.Count(passedOver.Count)} (first: {first.Location}).");
        }
    }

    protected abstract TColumns ColumnsOf(string[] header);

    /// <summary>Says what the nearest thing to a header lacks. Its first few headings are in <paramref name="names"/>.</summary>
    protected abstract ScenarioException Lacking(TColumns nearest, string names, string file);

    /// <summary>Is called at each header, of which files that were joined end to end have several.</summary>
    protected abstract void StartTable(Rows header, TColumns columns);

    protected abstract void Add(Rows row, TColumns columns, bool isShort);

    /// <summary>Whether a row with too few cells shows that the file is cut short, if it is the last.</summary>
    protected abstract bool IsCut(Rows row, TColumns columns, bool isFirstShortRow);

    protected virtual bool MayPassOver(TableFile file) => file.IsFound;

    // Such as a footer, or the prompt that follows a command's output.
    private static bool IsText(Rows row) => row.Count == 1
        && (row.IsTerminated || row[0] is [.., (byte)'$' or (byte)'#' or (byte)'>' or (byte)'%'])
        && !char.IsAsciiDigit((char)row[0][0]);

    // Without the empty names that a trailing separator leaves.
    private static int Width(TColumns columns) => Array.FindLastIndex(columns.Header, name => name.Length > 0) + 1;

    // Stops at the first line that is a header with some separator, and takes that separator.
    private TColumns? NearestHeader(Rows rows)
    {
        TColumns? nearest = null;
        for (var lines = 0; lines < MostTitleLines && rows.MoveNext(); lines += rows.IsBlank ? 0 : 1)
        {
            foreach (var separator in ",;\t|"u8)
            {
                var cells = rows.Split(separator);
                if (rows.IsBlank)
                    continue;
                var columns = ColumnsOf(cells);
                if (columns.AreEnough)
                {
                    rows.Separator = separator;
                    return columns;
                }

                if (nearest is null || (columns.Found, cells.Length).CompareTo((nearest.Found, nearest.Header.Length)) > 0)
                    nearest = columns;
            }
        }

        return nearest;
    }

    private ScenarioException NoHeader(TColumns? nearest, string file)
    {
        if (nearest is null)
            return new("", "The file is empty.", location: file);
        if (nearest.Header.Any(name => name.Any(letter => letter < '\t')))
            return new("", "This is not a table of text.", "Give CSV, TSV, xlsx, zip or gzip.", file);
        var names = string.Join(", ", nearest.Header.Take(MostNamed).Select(SafeText.Shorten));
        return Lacking(nearest, nearest.Header.Length > MostNamed ? names + ", ..." : names, file);
    }

    private void ReadRows(Rows rows, TColumns columns)
    {
        var rowsBefore = RowCount;
        var unreadableBefore = tally.Unreadable;
        var heading = rows[0].ToArray();
        var width = Width(columns);
        var shortRows = 0L;
        ScenarioException? cut = null;
        Tables++;
        StartTable(rows, columns);
        while (rows.MoveNext())
        {
            if (rows.IsBlank)
                continue;
            if (rows[0].SequenceEqual(heading) && ColumnsOf(rows.Texts()) is { AreEnough: true } again)
            {
                columns = again;
                width = Width(columns);
                StartTable(rows, columns);
                continue;
            }

            RowCount++;
            if (width > 1 && IsText(rows))
            {
                SkipText(rows);
                continue;
            }

            var isShort = rows.Count < width;
            shortRows += isShort ? 1 : 0;
            cut = isShort && IsCut(rows, columns, shortRows == 1) ? CutShort(rows, width) : null;
            if (rows.Count > width && !rows.AreEmptyFrom(columns.Header.Length))
                tally.Reject(rows, "it has more cells than the header");
            else
                Add(rows, columns, isShort);
        }

        if (cut is not null)
            throw cut;
        tally.CheckUsable(RowCount - rowsBefore, tally.Unreadable - unreadableBefore, rows.FileName);

        static ScenarioException CutShort(Rows row, int width) => new(
            "",
            $"The file is cut short: its last row has {row.Count} of {width} cells.",
            "Fetch it again, or delete that row.",
            row.Location);
    }

    private void SkipText(Rows rows) => tally.Skip("it is a line of text, not a row", () => rows.Location);
}
