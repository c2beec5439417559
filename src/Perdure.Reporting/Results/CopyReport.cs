using Perdure.Formats.Results;
using Perdure.Formats.Tables;
using Perdure.Reporting.Reports;

namespace Perdure.Reporting.Results;

/// <summary>The copies of a result, each as if it stood alone, and the writes that only the first has.</summary>
internal static class CopyReport
{
    public const string Heading = "Each copy by itself";

    public static Section Section(Result result) => new(Heading)
    {
        Table = new Table(
            ["Copy", "Code", Column.Numbers("Usable"), "Chance of loss", "Restore", "Lag", "Exposed to"],
            [.. result.Copies.Select(copy => new Cell[]
            {
                copy.Name,
                copy.Result.CodeName,
                copy.Result.UsableCapacity?.ToString(),
                PoolReport.Chance(copy.Result),
                double.IsInfinity(copy.Result.Scenario.RestoreHours) ? "never" : Words.Time(copy.Result.Scenario.RestoreHours),
                copy.Result.Scenario.Lag?.ToString(),
                string.Join(
                    ", ",
                    result.Scenario.Threats
                        .Where(threat => threat.PerYear > 0 && threat.Takes(copy.Name))
                        .Select(threat => threat.Name)),
            })]).WithoutEmptyColumns(),
    };

    /// <summary>Null unless a copy lags.</summary>
    public static string? Sentence(Result result)
    {
        if (result.LagLossProbability is not { High: > 0 } chance)
            return null;
        var lags = result.Scenario.Copies.Select(copy => copy.Lag?.Hours ?? 0).Where(hours => hours > 0).Distinct().ToList();
        return $"The chance of losing only the newest writes, {(lags.Count > 1 ? "up to " : "")}"
            + $"{Words.Time(lags.Max())} of them, is {Figures.Value(chance, Figures.Chance)}.";
    }
}
