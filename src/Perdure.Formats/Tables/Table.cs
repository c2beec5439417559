namespace Perdure.Formats.Tables;

/// <summary>Rows of cells, each row as long as the columns.</summary>
internal sealed record Table(IReadOnlyList<Column> Columns, IReadOnlyList<IReadOnlyList<Cell>> Rows)
{
    /// <summary>False for a list of labels and values, whose headings a terminal leaves out.</summary>
    public bool ShowsHeadings { get; init; } = true;

    /// <summary>For people; CSV keeps its columns the same for every result.</summary>
    public Table WithoutEmptyColumns()
    {
        int[] kept = [.. Enumerable.Range(0, Columns.Count)
            .Where(column => Rows.Count == 0 || Rows.Any(row => row[column].Text.Length > 0))];
        return this with
        {
            Columns = [.. kept.Select(column => Columns[column])],
            Rows = [.. Rows.Select(row => kept.Select(column => row[column]).ToArray())],
        };
    }
}

/// <param name="Heading">For people, and for CSV when there is no <see cref="Key"/>.</param>
/// <param name="IsNumeric">Aligns the column to the right.</param>
internal sealed record Column(string Heading, bool IsNumeric = false)
{
    /// <summary>The heading in CSV, such as "mttdl_hours".</summary>
    public string? Key { get; init; }

    public static Column Numbers(string heading, string? key = null) => new(heading, IsNumeric: true) { Key = key };

    public static implicit operator Column(string heading) => new(heading);
}

/// <param name="Text">What people read.</param>
/// <param name="Value">The number behind the text, which CSV gives in full.</param>
internal readonly record struct Cell(string Text, double? Value = null)
{
    public static implicit operator Cell(string? text) => new(text ?? "");

    /// <summary>A number to so many significant digits; empty if null.</summary>
    public static Cell Number(double? value, int digits = 3) =>
        new(value is { } number ? Words.Number(number, digits) : "", value);

    public static Cell Count(long count) => new(Words.Count(count), count);
}
