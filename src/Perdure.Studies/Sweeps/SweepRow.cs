using System.Collections.Frozen;
using Perdure.Formats.Results;
using Perdure.Formats.Tables;

namespace Perdure.Studies.Sweeps;

/// <summary>One finished point.</summary>
/// <param name="Point">Its number in the grid.</param>
/// <param name="Cells">One for each of <see cref="Columns"/>, either a finite number or text; none for an invalid point.</param>
/// <param name="Warnings">Those of its result.</param>
internal sealed record SweepRow(int Point, IReadOnlyList<Cell> Cells, IReadOnlyList<string> Warnings)
{
    public const string WarningsKey = "warnings";

    /// <summary>The columns of <c>eval</c>'s CSV, but for the warnings.</summary>
    public static IReadOnlyList<string> Columns { get; } =
        [.. ResultCsv.Columns.Select(column => column.Heading).Where(key => key != WarningsKey)];

    private static FrozenDictionary<string, int> Indices { get; } =
        Columns.Index().ToFrozenDictionary(column => column.Item, column => column.Index);

    /// <summary>Why the point is invalid; null if it is not.</summary>
    public string? Error { get; init; }

    /// <summary>The build that solved it.</summary>
    public string ProductVersion { get; init; } = SweepPlan.ProductVersion;

    /// <summary>The columns that that build did not have. Their cells are empty.</summary>
    public IReadOnlyList<string> LackedColumns { get; init; } = [];

    public bool IsUnconverged => this["converged"].Text == "false";

    public Cell this[string key] => Error is null ? Cells[Indices[key]] : "";

    public static SweepRow Of(SweepPoint point) =>
        point.Result is { } result ? Of(point.Number, result) : new(point.Number, [], []) { Error = point.Error };

    public static SweepRow Of(int point, Result result) => new(
        point,
        [.. ResultCsv.Cells(result).Zip(ResultCsv.Columns).Where(pair => pair.Second.Heading != WarningsKey)
            .Select(pair => pair.First.Value is { } number ? new Cell("", double.IsFinite(number) ? number : null) : pair.First)],
        [.. ResultWarnings.Of(result)]);

    /// <summary>Whether a column has two more for its interval.</summary>
    public static bool IsEstimate(string key) => Indices.ContainsKey(key + "_low");

    public double? Number(string key) => this[key].Value;

    /// <summary>Null if the figure is missing. A part that is missing by itself was infinite.</summary>
    public Estimate? Estimate(string key) => Number(key + "_low") is { } low
        ? new(Number(key) ?? double.PositiveInfinity, low, Number(key + "_high") ?? double.PositiveInfinity)
        : null;
}
