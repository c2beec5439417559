using System.Buffers.Text;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Perdure.Studies.FailureLogs;

/// <summary>Reads numbers with a decimal point or comma and any marks between thousands.</summary>
internal sealed partial class NumberCells(bool? decimalComma)
{
    public Convention DecimalComma { get; } = new(decimalComma);

    /// <summary>Null if the cell holds no finite number.</summary>
    /// <param name="row">The row.</param>
    /// <param name="column">The cell.</param>
    /// <param name="isWhole">Whether the column counts things, so that 1.234 can only be over a thousand.</param>
    public double? Read(Rows row, int column, bool isWhole = false)
    {
        var cell = row[column];
        if (cell.IsEmpty)
            return null;
        if (Utf8Parser.TryParse(cell, out long whole, out var used) && used == cell.Length)
            return whole;

        var text = Spacing().Replace(row.Text(column), "");
        var asPoint = WithPoint().IsMatch(text) ? Parse(text.Replace(",", "")) : null;
        var asComma = WithComma().IsMatch(text) ? Parse(text.Replace(".", "").Replace(',', '.')) : null;
        if (asPoint == asComma)
            return asPoint;
        if (asPoint is null || asComma is null)
        {
            DecimalComma.See(asPoint is null);
            return asPoint ?? asComma;
        }

        if (isWhole && double.IsInteger(asPoint.Value) != double.IsInteger(asComma.Value))
            return Math.Max(asPoint.Value, asComma.Value);

        // Commas between cells speak for a decimal point, unless other values show otherwise.
        if (row.Separator == ',' && text.Contains('.') && DecimalComma.Given is null && DecimalComma.Shown != true)
            return asPoint;
        if (row.Separator == ',' && DecimalComma.Shown is null)
            DecimalComma.See(false);
        return DecimalComma.Guess(() => new(
            "",
            $"The number '{text}' is ambiguous: {Words.Number(asPoint.Value, 6)} with a decimal point, "
                + $"{Words.Number(asComma.Value, 6)} with a decimal comma.",
            "Say which with --decimal point or --decimal comma.",
            row.Location))
            ? asComma
            : asPoint;
    }

    private static double? Parse(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : null;

    [GeneratedRegex(@"^'|(?<=[0-9])[\s'’_](?=[0-9]{3}(?![0-9]))")]
    private static partial Regex Spacing();

    [GeneratedRegex(@"^[-+]?(?:[1-9][0-9]{0,2}(?:,[0-9]{2})*(?:,[0-9]{3})+|[0-9]*)(?:\.[0-9]*)?(?:[eE][-+]?[0-9]+)?$")]
    private static partial Regex WithPoint();

    [GeneratedRegex(@"^[-+]?(?:[1-9][0-9]{0,2}(?:\.[0-9]{3})+|[0-9]*)(?:,[0-9]*)?(?:[eE][-+]?[0-9]+)?$")]
    private static partial Regex WithComma();
}
