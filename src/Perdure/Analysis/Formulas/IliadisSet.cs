using MathNet.Numerics;
using Perdure.Distributions;
using Perdure.Structure;

namespace Perdure.Analysis.Formulas;

/// <summary>
/// Iliadis's (2015) MTTDL and EAFDL of one set of drives that share data, carried over from copies to k+m codes.
/// They are the limit of rare failures, for rebuilds at a steady pace that take the most exposed data first.
/// </summary>
/// <param name="Code">Any k+m code.</param>
/// <param name="Spread">The drives in a declustered set; null for a clustered group.</param>
/// <param name="Mttf">A drive's mean life in hours, by any law.</param>
/// <param name="RebuildHours">A drive's data over its bandwidth.</param>
internal sealed record IliadisSet(Code Code, int? Spread, double Mttf, double RebuildHours)
{
    public double MttdlHours => Mttf / (Spread ?? Code.Width) * Math.Exp(-LogRebuildFails);

    public double Eafdl =>
        Duration.HoursPerYear / Mttf * Code.Width / (Code.Parity + 1) * Math.Exp(LogRebuildFails + LogShares(_ => 1));

    private double LogRebuildFails =>
        Code.Parity * Math.Log(RebuildHours / Mttf)
        + (Spread is null
            ? SpecialFunctions.BinomialLn(Code.Width - 1, Code.Parity)
            : Code.Parity * Math.Log(Code.Data + 1) - SpecialFunctions.FactorialLn(Code.Parity)
                + LogShares(missing => Code.Parity - missing));

    public static IEnumerable<FormulaResult> For(LoweredScenario scenario, IReadOnlyList<GroupArray> groups, int drives, Gaps gaps)
    {
        var placement = scenario.Placement;
        var drive = scenario.Drive;
        if (DriveSets.IsDeclustered(scenario, drives))
        {
            if (scenario.Code is not { IsMds: true, Parity: > 0 } code || drive.HoursAtOwnBandwidth is not { } hours)
                yield break;
            var set = new IliadisSet(code, DriveSets.Size(scenario, drives), drive.Failure.Hours.Mean, hours);
            var sharing = placement.Domain is not (null or Topology.DriveLevel) ? "all drives share data" : null;
            yield return Formula(
                "iliadis_declustered",
                "Iliadis, declustered",
                [(set, (double)drives / set.Spread!.Value, 1)],
                sharing);
        }
        else if (groups.Count > 0 && groups.All(group => group is { Code: { IsMds: true, Parity: > 0 }, RepairTime: Fixed }))
        {
            yield return Formula(
                "iliadis_clustered",
                "Iliadis, clustered",
                [.. groups.Select(group => (
                    new IliadisSet(group.Code, null, group.Drive.Failure.Hours.Mean, group.RepairTime!.Mean),
                    group.Count,
                    group.Count * group.DataShare))],
                gaps.ParallelRepair(groups.Max(group => group.Code.Parity)));
        }

        FormulaResult Formula(
            string key,
            string title,
            (IliadisSet Set, double Count, double DataShare)[] sets,
            string? assumption) =>
            new(
                key,
                title,
                1 / sets.Sum(part => part.Count / part.Set.MttdlHours),
                null,
                gaps.Note([assumption], GroupFormulas.FirstOrder, Topology.DriveLevel))
            {
                Eafdl = sets.Sum(part => part.DataShare * part.Set.Eafdl),
            };
    }

    /// <summary>
    /// The log of a product of powers of the share of the stripes missing so many symbols that a further failure hits.
    /// </summary>
    private double LogShares(Func<int, int> power) => Enumerable.Range(1, Code.Parity)
        .Sum(missing => power(missing) * Math.Log((Code.Width - missing) / (double)((Spread ?? Code.Width) - missing)));
}
