namespace Perdure.Studies.FailureLogs;

/// <summary>Hands each row of a failure log to the reader of its kind of table.</summary>
internal sealed class TableReader(Tally tally, LogOptions options) : TableSink<Columns>(tally)
{
    private readonly DailyLog daily = new(tally, options.Snapshots);
    private readonly LifetimeTables lifetimes = new(tally, options.Until);

    public void Finish()
    {
        daily.Finish();
        lifetimes.Finish();
    }

    protected override Columns ColumnsOf(string[] header) => new(header, options.Columns);

    // A broken day of a daily log is an error, not a stray file.
    protected override bool MayPassOver(TableFile file) => file.IsFound && !IsNamedAfterDay(Path.GetFileName(file.Name));

    protected override ScenarioException Lacking(Columns nearest, string names, string file)
    {
        if (options.Columns.FirstOrDefault(pair => !nearest.Has(pair.Key)).Value is { } absent)
            return new("", $"There is no column '{absent}'.", $"The columns are: {names}.", file);
        return new(
            "",
            $"This is not a failure log: the nearest thing to a header is '{names}'.",
            "It needs the columns hours and failed; or start, end and failed; or date, serial and failed; "
                + "or drive_days and failures. Name yours with, for example, --column hours=NAME.",
            file);
    }

    protected override void StartTable(Rows header, Columns columns)
    {
        if (columns.Repeated is { } name)
            throw new ScenarioException("", $"Two columns are called '{name}'.", "Rename or remove one.", header.Location);
        daily.StartTable(columns);
        lifetimes.StartTable(columns);
    }

    // Some programs leave out empty cells at the ends of rows, so a short last row is cut only if it is the first.
    protected override bool IsCut(Rows row, Columns columns, bool isFirstShortRow) =>
        (isFirstShortRow || columns.Kind == TableKind.Daily) && !Totals.IsSum(row, columns);

    protected override void Add(Rows row, Columns columns, bool isShort)
    {
        if (columns.Kind != TableKind.Daily)
            lifetimes.Add(row, columns);
        else if (isShort)
            Tally.Reject(row, "it has fewer cells than the header");
        else
            daily.Add(row, columns);
    }

    private static bool IsNamedAfterDay(string name) =>
        name.Length > 10 && DateOnly.TryParseExact(name[..10], "yyyy-MM-dd", out _);
}
