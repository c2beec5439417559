using System.Text.RegularExpressions;
using Perdure.Formats.Text;

namespace Perdure.Studies.FailureLogs;

/// <summary>The rows that give failures and running time without ages. Those that only sum up other rows are left out.</summary>
internal sealed partial class Totals(Tally tally)
{
    // A summary is often rounded, or counts its days a little differently.
    private const double SummaryTolerance = 0.02;

    private readonly List<Row> rows = [];

    /// <summary>Whether a row's label calls it a sum, such as "Total", "Seagate subtotal" or "Average".</summary>
    public static bool IsSum(Rows row, Columns columns) =>
        SumLabel().IsMatch(row.Text(0)) || SumLabel().IsMatch(row.Text(columns[Role.Model]));

    public void Add(Row row) => rows.Add(row);

    /// <summary>Call it once the models hold everything else.</summary>
    public void Finish()
    {
        List<List<Row>> tables = [.. rows.GroupBy(row => row.File).Select(table => WithoutSums([.. table]))];
        var details = tally.Models
            .Where(model => model.HasTime)
            .ToDictionary(model => model, model => new Sum(model.Failures, model.Hours));
        var everything = Sum.Of(details.Values.Concat(tables.SelectMany(table => table).Select(row => row.Sum)));
        var isOnlyPairOfTotals = details.Count == 0 && tables.Count == 2;
        var summary = isOnlyPairOfTotals && everything.Failures == 0
            ? null
            : tables.FindLast(table => SumsUpTheRest(table, everything, details.Count > 0));

        var counted = new HashSet<ModelTally>();
        foreach (var table in tables)
        {
            foreach (var ofModel in table.GroupBy(row => row.Model))
            {
                if (table == summary || details.TryGetValue(ofModel.Key, out var detail) && Repeats(ofModel, detail))
                    tally.Skip("it sums up rows of another table", ofModel.First().Location, ofModel.Count());
                else
                    Count(ofModel, counted);
            }
        }
    }

    // Two tables of totals may be two periods that happen to be close, so there only an exact match is a summary.
    private static bool SumsUpTheRest(List<Row> table, Sum everything, bool hasDetails)
    {
        var own = Sum.Of(table.Select(row => row.Sum));
        return own.Matches(everything.Less(own), hasDetails ? SummaryTolerance * own.Hours : RoundingHours(table));
    }

    private static double RoundingHours(List<Row> table) => 12.0 * table.Count;

    private static void Count(IEnumerable<Row> ofModel, HashSet<ModelTally> counted)
    {
        foreach (var row in ofModel)
        {
            // Several rows of a model may be the same drives in different periods.
            row.Model.Drives = counted.Add(row.Model) ? row.Model.Drives + row.Drives : null;
            row.Model.Add(row.Sum.Failures, row.Sum.Hours);
        }
    }

    private bool Repeats(IGrouping<ModelTally, Row> ofModel, Sum detail)
    {
        if (Sum.Of(ofModel.Select(row => row.Sum)).Matches(detail, SummaryTolerance * detail.Hours))
            return true;
        if (ofModel.First().IsSheet)
        {
            throw new ScenarioException(
                "",
                $"This sheet gives totals for {SafeText.Shorten(ofModel.Key.Name)}, whose drives are also listed, "
                    + "and the two differ. They may count the same failures.",
                "Save the sheets that you mean as CSV, and give those.",
                ofModel.First().Location());
        }

        tally.Note("Some models have both totals and rows of drives. "
            + "The two differ, so they are taken for different periods, and added.");
        return false;
    }

    // A row for "all drives" is the data itself if it stands alone. A sum with any other label is known by its figures.
    private List<Row> WithoutSums(List<Row> table)
    {
        var parts = table.FindAll(row => !AllLabel().IsMatch(row.Model.Name));
        if (parts.Count == 0)
            parts = [.. table];
        var all = Sum.Of(parts.Select(row => row.Sum));
        if (parts.Count > 2
            && all.Failures > 0
            && Array.Find([parts[^1], parts[0]], row => IsSumOfOthers(row, parts, all)) is { } sum)
            parts.Remove(sum);
        foreach (var row in table.Except(parts))
            tally.Skip("it is a total of other rows", row.Location);
        return parts;
    }

    private static bool IsSumOfOthers(Row row, List<Row> parts, Sum all) =>
        row.Sum.Matches(all.Less(row.Sum), RoundingHours(parts));

    [GeneratedRegex(@"\b(sub-?)?totals?\b|^(sum|summe|gesamt|average|avg|mean|median)\b", RegexOptions.IgnoreCase)]
    private static partial Regex SumLabel();

    [GeneratedRegex(@"^(all|overall|combined|(whole |entire )?fleet)\b", RegexOptions.IgnoreCase)]
    private static partial Regex AllLabel();

    /// <summary>One row. <c>Drives</c> is null where it is not given.</summary>
    internal sealed record Row(ModelTally Model, long? Drives, Sum Sum, string File, long Line, bool IsSheet)
    {
        public string Location() => $"{File}:{Line}";
    }

    internal readonly record struct Sum(long Failures, double Hours)
    {
        public static Sum Of(IEnumerable<Sum> parts) =>
            parts.Aggregate(default(Sum), (sum, part) => new(sum.Failures + part.Failures, sum.Hours + part.Hours));

        public Sum Less(Sum part) => new(Failures - part.Failures, Hours - part.Hours);

        public bool Matches(Sum other, double withinHours) =>
            Failures == other.Failures && other.Hours > 0 && Math.Abs(Hours - other.Hours) <= withinHours;
    }
}
