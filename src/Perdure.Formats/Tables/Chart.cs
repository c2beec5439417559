namespace Perdure.Formats.Tables;

/// <summary>The data of a chart, in no particular format.</summary>
internal sealed record Chart(string Title, Axis X, Axis Y, IReadOnlyList<Series> Series)
{
    /// <summary>A level marked across the plot, such as a target.</summary>
    public (double Y, string Label)? Rule { get; init; }

    /// <summary>A row for each x and a column for each series.</summary>
    public Table ToTable() => new(
        [
            Column.Numbers(X.Label, "x"),
            .. Series.Select(series => new Column(series.Name, IsNumeric: true) { Key = series.Name }),
        ],
        [.. Series.SelectMany(series => series.Points).Select(point => point.X).Distinct().Order().Select(Row)]);

    private Cell[] Row(double x) =>
    [
        Cell.Number(x, 6),
        .. Series.Select(series => Cell.Number(series.Points.FirstOrDefault(point => point.X == x)?.Y.Value)),
    ];
}

/// <param name="Label">With its unit.</param>
/// <param name="IsLogarithmic">Whether equal steps are equal factors.</param>
internal sealed record Axis(string Label, bool IsLogarithmic = false)
{
    /// <summary>Writes a tick with its unit; a bare number if null.</summary>
    public Func<double, string>? Format { get; init; }
}

/// <param name="Name">Unique within its chart.</param>
/// <param name="Points">In rising order of x.</param>
/// <param name="Mark">How to draw it.</param>
internal sealed record Series(string Name, IReadOnlyList<ChartPoint> Points, Mark Mark = Mark.Line)
{
    /// <summary>Its colour, where that has a meaning; otherwise the next in turn.</summary>
    public string? Ink { get; init; }

    /// <summary>Of the figures that could be estimated, in any order.</summary>
    public static Series Of(string name, IEnumerable<(double X, Estimate? Y)> points, Mark mark) => new(
        name,
        [.. points
            .Where(point => point.Y is not null)
            .Select(point => new ChartPoint(point.X, point.Y!.Value))
            .OrderBy(point => point.X)],
        mark);
}

internal sealed record ChartPoint(double X, Estimate Y)
{
    public ChartPoint(double x, double y)
        : this(x, Estimate.Exactly(y))
    {
    }

    /// <summary>Names the point when it is pointed at.</summary>
    public string? Name { get; init; }

    /// <summary>Written beside the point, if there is room.</summary>
    public string? Label { get; init; }
}

internal enum Mark
{
    Line,
    Point,
    Bar,

    /// <summary>Each y holds until the next x.</summary>
    Step,

    /// <summary>A line that is a model, not data.</summary>
    Dashed,
}
