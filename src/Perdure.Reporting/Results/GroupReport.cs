using Perdure.Formats.Tables;
using Perdure.Reporting.Reports;

namespace Perdure.Reporting.Results;

/// <summary>The entries of a result's <c>groups</c>, the riskiest first.</summary>
internal static class GroupReport
{
    private const int MostInBrief = 4;

    public static Section Riskiest(Result result)
    {
        var isWhole = result.Groups.Count <= MostInBrief;
        return new(isWhole ? "Groups, riskiest first" : $"The {MostInBrief} riskiest of {result.Groups.Count} kinds of group")
        {
            Table = Rows(result.Groups.Take(MostInBrief)),
        };
    }

    public static Section All(Result result) => result.Groups.Count <= MostInBrief
        ? new()
        : new("Every kind of group") { Detail = "every group", Table = Rows(result.Groups) };

    private static Table Rows(IEnumerable<GroupRisk> groups) => new Table(
        ["Key", "Chance of loss", Column.Numbers("Groups"), "Code", "Drive type"],
        [.. groups.Select(Row)]).WithoutEmptyColumns();

    private static Cell[] Row(GroupRisk group) =>
    [
        $"groups.{group.Index}",
        Phrases.Chance(group.LossProbability, group.IsRough),
        Cell.Count(group.Count),
        group.Code,
        group.DriveType,
    ];
}
