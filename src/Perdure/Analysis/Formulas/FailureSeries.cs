using MathNet.Numerics;
using Perdure.Engines.Exact;
using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Analysis.Formulas;

/// <summary>
/// Thomasian and Tang's series for the loss probability without repair, in powers of the probability ε that one drive
/// has failed.
/// </summary>
internal static class FailureSeries
{
    /// <summary>
    /// One level: C(N, l+1) ε^(l+1) - (l+1) C(N, l+2) ε^(l+2). Two levels: the leading term alone, which is ε^((k+1)(l+1)) times
    /// C(N, k+1) C(M, l+1)^(k+1), or under chained recovery times the C(N, k+1) C(M, l+1) rectangles.
    /// </summary>
    public static double LossProbability(Code code, double failed)
    {
        var logPower = code.Distance * Math.Log(failed);
        if (code.Levels is not { } levels)
        {
            return Math.Exp(LogFatalSets(code) + logPower)
                * (1 - failed * code.Distance * (code.Width - code.Distance) / (code.Distance + 1));
        }

        return Math.Exp(
            LogFatalSets(levels.Outer)
                + (levels.IsChained ? 1 : levels.Outer.Distance) * LogFatalSets(levels.Inner)
                + logPower);
    }

    public static IEnumerable<FormulaResult> For(LoweredScenario scenario, IReadOnlyList<GroupArray> groups, Gaps gaps)
    {
        if (groups.Count == 0 || groups.Any(group => group.RepairTime is not null || group.Code is { IsMds: false, Levels: null })
            || scenario.Levels.Values.Any(part => part.Repair is { IsNever: false }))
        {
            yield break;
        }

        // Far from small ε the first terms are no probability at all.
        double[] losses = [.. groups.Select(group =>
            LossProbability(group.Code, Ageing.Of(group.Drive).At(scenario.MissionHours).Lost))];
        if (losses.Any(loss => loss is not (> 0 and < 1)))
            yield break;
        var note = gaps.Note(
            [],
            "Only the first terms of a series.",
            Features.Ageing | Features.PredictedFaults,
            Topology.DriveLevel);
        yield return new("thomasian_tang", "Thomasian-Tang", null, null, note)
        {
            LossProbability = -Precise.ExpM1(groups.Zip(losses, (group, loss) => group.Count * Precise.Log1P(-loss)).Sum()),
        };
    }

    private static double LogFatalSets(Code code) => SpecialFunctions.BinomialLn(code.Width, code.Distance);
}
