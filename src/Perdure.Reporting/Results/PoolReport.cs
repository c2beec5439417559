using Perdure.Formats.Results;
using Perdure.Formats.Tables;
using Perdure.Reporting.Reports;
using static Perdure.Reporting.Results.Phrases;

namespace Perdure.Reporting.Results;

/// <summary>The pools of a result, the riskiest first.</summary>
internal static class PoolReport
{
    private const int MostInBrief = 4;

    // A pool sets the risk if it has half of it, and so many times that of any other.
    private const double ClearLead = 1.5;

    /// <summary>Names the pool that sets the risk; null unless there are several.</summary>
    public static string? Sentence(Result result)
    {
        var sources = PoolRisks.Sources(result);
        if (sources is not [(var name, { LossProbability: { Value: > 0 } worst } first), ..])
            return null;
        var facts = Join(
            ", ",
            first.CodeName is "" ? null : first.CodeName,
            first.StoredUserBytes is { } bytes ? Words.Size(bytes) : null);
        var pool = facts.Length > 0 ? $"{name} ({facts})" : name;
        var isAlone = !sources.Skip(1).Any(other => other.Result.LossProbability?.Value * ClearLead > worst.Value);
        if (isAlone && worst.Value >= result.LossProbability?.Value / 2)
            return $"Pool {pool} sets the risk.";
        var unknown = sources.Where(each => each.Result.LossProbability is null).Select(each => each.Name).ToList();
        return unknown.Count > 0
            ? $"There is no figure for {ResultWarnings.Pools(unknown)}, which may set the risk."
            : $"No one pool sets the risk; {pool} is among the riskiest.";
    }

    public static Section Riskiest(Result result)
    {
        var pools = PoolRisks.Ranked(result);
        var known = pools.Count(pool => pool.Result.LossProbability is not null);
        var heading = pools.Count <= MostInBrief ? "Pools, riskiest first"
            : known == pools.Count ? $"The {MostInBrief} riskiest of {Words.Count(known, "pool")}"
            : known == 0 ? $"{MostInBrief} of {Words.Count(pools.Count, "pool")}"
            : $"The riskiest of the {Words.Count(known, "pool")} with a figure";
        return new(heading)
        {
            Table = Rows(result.Scenario, pools.Take(MostInBrief), withLongRun: false),
        };
    }

    public static Section All(Result result) => new("Every pool")
    {
        Detail = "every pool",
        Table = Rows(result.Scenario, PoolRisks.Ranked(result), withLongRun: true),
    };

    private static Table Rows(Scenario scenario, IEnumerable<NamedResult> pools, bool withLongRun) => new Table(
        ["Pool", "Chance of loss", "Nines", "Code", "Domain", Column.Numbers("Stored"), "Redundancy left", "MTTDL"],
        [.. pools.Select(pool => new Cell[]
        {
            pool.Name + (PoolRisks.IsExpendable(scenario, pool.Name) ? " (expendable)" : ""),
            Chance(pool.Result),
            withLongRun ? Nines(pool.Result, NinesKind.System)
                : pool.Result.AnnualNines is { } nines ? Figures.Nines(nines)
                : null,
            pool.Result.CodeName,
            pool.Result.DomainName,
            pool.Result.StoredUserBytes is { } bytes ? Words.Size(bytes) : null,
            pool.Result is ({ DrivesDown: > 0 } or { HasLessToleranceNow: true })
                and { FaultToleranceNow: [var now, ..], FaultTolerance: [var whole, ..] } ? $"{now.Count} of {whole.Count}" : null,
            withLongRun && pool.Result.MttdlHours is { } mttdl ? Figures.Value(mttdl, Words.Time) : null,
        })]).WithoutEmptyColumns();

    public static string Chance(Result pool) =>
        pool.IsTooUnlikely ? $"below {Words.Number(TooSafe.SmallestProbability)}" : Phrases.Chance(pool.LossProbability, IsRough(pool));
}
