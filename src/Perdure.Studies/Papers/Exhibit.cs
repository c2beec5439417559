using Perdure.Formats.Tables;

namespace Perdure.Studies.Papers;

/// <summary>One table or figure of a paper.</summary>
/// <param name="Key">Its name in JSON and CSV, such as "table_4".</param>
/// <param name="Title">Its heading.</param>
/// <param name="Table">Give each column a <see cref="Column.Key"/>.</param>
internal sealed record Exhibit(string Key, string Title, Table Table)
{
    /// <summary>A figure, with its series side by side as the table.</summary>
    public Exhibit(string key, Chart chart)
        : this(key, chart.Title, chart.ToTable()) => Charts = [chart];

    /// <summary>The setting, shown above the table.</summary>
    public string? Text { get; init; }

    /// <summary>Misprints and findings, shown below the table.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>The same figures, for a report that can draw.</summary>
    public IReadOnlyList<Chart> Charts { get; init; } = [];

    /// <summary>A column of numbers.</summary>

    /// <summary>The least and the greatest of some figures, as in "1.2 to 3.4". Those that are unknown are left out.</summary>
    public static string Span(IEnumerable<double?> figures, int digits = 3) => string.Join(
        " to ",
        new[] { figures.Min(), figures.Max() }
            .Select(end => end is { } known ? Words.Number(known, digits) : "?")
            .Distinct());

    public static string Span(IEnumerable<double> figures, int digits = 3) => Span(figures.Cast<double?>(), digits);

    /// <summary>The half-width of a 95% interval, as a share of the figure.</summary>
    public static Cell Margin(Estimate? estimate) =>
        estimate is { Value: > 0, RelativeError: var error }
            ? new Cell(double.IsFinite(error) ? "±" + Words.Percent(error, 2) : "rough", error)
            : "";
}
