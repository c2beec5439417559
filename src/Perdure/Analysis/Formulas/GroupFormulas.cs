using Perdure.Engines.Exact;
using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Analysis.Formulas;

/// <summary>Applies the formulas of <see cref="RaidGroup"/> to a system, whose groups' loss rates are added.</summary>
internal static class GroupFormulas
{
    public const string FirstOrder = $"Assumes {Gaps.RareFailures}.";

    public static IEnumerable<FormulaResult> For(LoweredScenario scenario, IReadOnlyList<GroupArray> groups, Gaps gaps)
    {
        if (groups.Count == 0 || groups.Any(group => !group.Code.IsMds || group.RepairTime is null))
            yield break;
        var parity = groups.Max(group => group.Code.Parity);
        var isExponential = groups.All(group => Ageing.ConstantRate(group.RepairTime!) is not null);
        var isOneParity = groups.All(group => group.Code.Parity == 1);
        var serial = gaps.SerialRepair(parity, isExponential);
        var parallel = gaps.ParallelRepair(parity);
        var exponential = isExponential ? null : "exponential repairs";
        var sameChain = groups is [{ Count: 1 }] ? "The same Markov chain." : "Adds up the groups' loss rates.";

        if (isOneParity)
            yield return Formula("patterson", "Patterson", group => group.Chen, [], FirstOrder);
        yield return Formula(
            "chen",
            "Chen",
            group => group.Chen,
            [serial],
            parity == 0 ? "The time to the first failure." : FirstOrder);

        // Without parity they all come to the same.
        if (parity == 0)
            yield break;
        yield return Formula("dire_5_13", "Dire 5.13", group => group.Chen, [serial], FirstOrder);
        yield return Formula("simplified_angus", "Simplified Angus", group => group.SimplifiedAngus, [parallel], FirstOrder);
        yield return Formula("angus", "Angus", group => group.Angus, [parallel], "Time between losses, not to the first.");
        yield return Formula(
            "resch_volvovski",
            "Resch-Volvovski",
            group => group.ReschVolvovski,
            [parallel, exponential],
            sameChain);
        if (isOneParity)
        {
            yield return Formula("dire_5_20", "Dire 5.20", group => group.DireMarkov, [exponential], sameChain);
            var prediction = groups.Any(group => group.Drive.Prediction > 0) ? "only covered first faults are predicted" : null;
            yield return new(
                "malhotra_trivedi",
                "Malhotra-Trivedi",
                Mttdl(group => Raid(group).MalhotraTrivedi(group.Drive.Coverage ?? 1, group.Drive.Prediction ?? 0)),
                null,
                gaps.Note(
                    [prediction, exponential],
                    sameChain,
                    Features.UncoveredFaults | Features.PredictedFaults,
                    Topology.DriveLevel));
        }

        var windows = Formula("backblaze", "Backblaze", group => group.DisjointWindows, ["disjoint repair windows", parallel], "");
        yield return windows with { LossProbability = -Precise.ExpM1(-scenario.MissionHours / windows.MttdlHours!.Value) };

        FormulaResult Formula(string key, string title, Func<RaidGroup, double> formula, string?[] assumptions, string otherwise) =>
            new(key, title, Mttdl(group => formula(Raid(group))), null, gaps.Note(assumptions, otherwise, Topology.DriveLevel));

        double Mttdl(Func<GroupArray, double> ofGroup) => 1 / groups.Sum(group => group.Count / ofGroup(group));
    }

    private static RaidGroup Raid(GroupArray group) =>
        new(group.Code.Width, group.Code.Parity, group.Drive.Failure.Hours.Mean, group.RepairTime!.Mean);
}
