using Perdure.Structure;

namespace Perdure.Analysis.Formulas;

/// <summary>
/// The published formulas that apply to a scenario, beside our answer.
/// See docs/papers.md#published-formulas.
/// </summary>
internal static class PublishedFormulas
{
    /// <param name="model">The system.</param>
    /// <param name="arrays">Null unless the system is independent groups in which only drives fail.</param>
    /// <param name="result">Our answer, with its number of drives.</param>
    public static IReadOnlyList<FormulaResult> For(SystemModel model, IReadOnlyList<GroupArray>? arrays, Result result)
    {
        // They all put one equal symbol on each drive, and read k of them for a rebuild.
        var readsLess = model.Features.Has(Features.RegeneratingCodes) && model.Features.Has(Features.SharedBandwidth);
        if (readsLess || model.Features.Has(Features.Unstriped | Features.SharedDrives))
            return [];
        var scenario = model.Scenario;
        var groups = arrays ?? DriveSets.Groups(scenario, result.DriveCount);
        var gaps = new Gaps(model);
        FormulaResult[] formulas =
        [
            .. IliadisRaid.For(arrays ?? (DriveSets.IsDeclustered(scenario, result.DriveCount) ? null : groups), gaps),
            .. GroupFormulas.For(scenario, groups, gaps),
            .. DireCluster.For(scenario, result.DriveCount, gaps),
            .. IliadisSet.For(scenario, groups, result.DriveCount, gaps),
            .. FailureSeries.For(scenario, groups, gaps),
        ];
        return [.. formulas
            .Where(formula => double.IsNormal(formula.MttdlHours ?? formula.LossProbability ?? 0))
            .Select(formula =>
                formula with { Ratio = Ratio(formula, result) is { } ratio && double.IsNormal(ratio) ? ratio : null })];
    }

    private static double? Ratio(FormulaResult formula, Result result) =>
        formula.MttdlHours / result.MttdlHours?.Value ?? result.LossProbability?.Value / formula.LossProbability;
}
