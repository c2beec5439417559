using Perdure.Structure;

namespace Perdure.Engines.Exact;

/// <summary>Solves a system of independent groups without sampling. See docs/engines.md#the-exact-engine.</summary>
internal static class ExactEngine
{
    public const string TooLargeForAmounts =
        "The amount lost needs too large a Markov chain here. The simulation engine can estimate it.";

    // Each in some systems only: GroupLaws tells which.
    private const Features Supported = Features.Ageing | Features.PartFailures | Features.UncoveredFaults | Features.PredictedFaults
        | Features.RegeneratingCodes | Features.WriteQuorum
        | Features.DegradedStart | Features.LocalGroups | Features.TwoLevels | Features.SeveralPools | Features.NoRepair
        | Features.SerialRepair | Features.RestartedRepair | Features.DetectionDelay | Features.NetworkCaps
        | Features.UnlikeReplacements | Features.PeerHazard | Features.BadBatches | Features.LazyRepair;

    /// <summary>Null if the scenario can be solved; otherwise the key that cannot be honoured.</summary>
    public static ScenarioException? Decline(SystemModel model, IReadOnlyList<GroupArray> arrays) =>
        FeatureTable.KeyBeyond(model, Supported) is { } key
            ? Refusal(key, "The exact engine cannot honour this.")
            : ByBatches(arrays)
                .Select(array => GroupLaws.For(model.Scenario, array).Refusal)
                .FirstOrDefault(refusal => refusal is not null);

    /// <summary>The figures that were asked for, and a warning for each that cannot be given.</summary>
    /// <exception cref="ScenarioException">As from <see cref="Decline"/>.</exception>
    public static Result Solve(
        LoweredScenario scenario,
        IReadOnlyList<GroupArray> arrays,
        Metrics metrics,
        bool withMissionAmounts = false)
    {
        Groups[] system = [.. ByBatches(arrays).Select(array =>
        {
            var (law, refusal) = GroupLaws.For(scenario, array);
            var blocks = array.Count / (array.Batches is [var batches] ? batches.Groups : 1);
            return new Groups(law ?? throw refusal!, blocks, array.DataShare) { WholePools = array.WholePools };
        })];
        var result = new Result(scenario.Written, Engine.Exact)
        {
            RebuildHours = GroupArray.RebuildHours(arrays),
            Causes = MissionLosses.Causes(system, scenario.MissionHours),
        };
        var canLose = system.Any(groups => groups.Law.CanLose);
        if (metrics.HasFlag(Metrics.LossProbability))
            result = WithLossProbability(result, system, canLose);
        (Groups Groups, LostShare Share)[] shares = [.. system.Select(groups => (groups, new LostShare(groups)))];
        if (withMissionAmounts || metrics.HasFlag(Metrics.Eafdl))
            result = MissionLosses.WithAmounts(result, shares) ?? Warn(result, TooLargeForAmounts);
        if (metrics == Metrics.LossProbability)
            return result;
        if (!canLose)
            return Warn(result, TooSafe.CannotLose);
        if (FirstLoss.Of(system) is not { } first)
            return Warn(result, TooSafe.TooLong);

        result = result with { FirstLossCauses = Causes(system, first) };
        if (metrics.HasFlag(Metrics.Mttdl))
        {
            result = result with { MttdlHours = Estimate.Exactly(first.MeanHours) };
            if (arrays.All(array => array.RepairTime is null)
                && scenario.Levels.Values.All(part => part.Repair is null or { IsNever: true }))
                result = result with { FailuresToLoss = FailureTally.ToLoss(system, first) };
        }

        return metrics.HasFlag(Metrics.Eafdl) && !result.Warnings.Contains(TooLargeForAmounts)
            ? WithAmounts(result, shares, first)
            : result;
    }

    public static ScenarioException Refusal(string key, string problem, string? otherFix = null) =>
        new(key, problem, $"Use the simulation engine{(otherFix is null ? "" : ", or " + otherFix)}.");

    // An array for each way in which groups lie in batches.
    private static IEnumerable<GroupArray> ByBatches(IReadOnlyList<GroupArray> arrays) => arrays.SelectMany(array =>
        array.Batches.Count == 0
            ? [array]
            : array.Batches.Select(batches =>
                array with { Count = batches.Count * batches.Groups, Batches = [batches] }));

    private static Result WithLossProbability(Result result, Groups[] system, bool canLose)
    {
        var mission = result.Scenario.MissionHours;
        var lost = Groups.Together(system, mission).Lost;

        // Under a hazard that starts only later, no loss is possible yet, and 0 is the true figure.
        var isImpossible = !canLose || (lost == 0
            && result.Scenario.Drive.Failure.Hours.Hazard(0) == 0
            && system.All(groups => groups.Law.Kinks.DefaultIfEmpty().Min() >= mission));
        if (lost < TooSafe.SmallestProbability && !isImpossible)
            return Warn(result, TooSafe.TooUnlikely);
        return result with
        {
            LossProbability = Estimate.Exactly(Math.Abs(lost)),
            LossCurve = [.. CurvePoint.Times(mission)
                .Select(hours => new CurvePoint(hours, Estimate.Exactly(Groups.Together(system, hours).Lost)))
                .Where(point => point.LossProbability.Value >= TooSafe.SmallestProbability)],
        };
    }

    private static Dictionary<string, double> Causes(Groups[] system, FirstLoss first) => MissionLosses.Shares(system
        .SelectMany(groups => groups.Law.ByCause.Select(law => (law.OtherCause!, groups.Count * first.Share(law.OtherHazard)))));

    private static Result WithAmounts(Result result, (Groups Groups, LostShare Share)[] system, FirstLoss first)
    {
        List<(double DataShare, LostShare.Tail Tail)> atFirst = [];
        foreach (var (groups, share) in system)
        {
            if (share.AtFirstLoss(first, system is [{ Groups.Count: 1 }]) is not { } tail)
                return Warn(result, TooLargeForAmounts);
            atFirst.Add((groups.AtStake, tail));
        }

        var perEvent = atFirst.Sum(part => part.DataShare * part.Tail.Mean);
        return result with
        {
            FractionLostPerEvent = Estimate.Exactly(perEvent),
            Eafdl = Estimate.Exactly(perEvent * Duration.HoursPerYear / first.MeanHours),
            LossQuantiles = [.. LossQuantile.Levels.Select(level => new LossQuantile(level, Quantile(atFirst, level)))],
        };
    }

    private static double Quantile(List<(double DataShare, LostShare.Tail Tail)> parts, double level)
    {
        bool IsReached(double fraction) => parts.Sum(part => part.Tail.Exceeds(fraction / part.DataShare)) <= 1 - level;

        // Starting from a whole group's share keeps that share exact where it is the answer.
        double low = 0, high = parts.Select(part => part.DataShare).Where(IsReached).Min();
        while (high - low > 1e-7 * high)
        {
            var middle = (low + high) / 2;
            if (IsReached(middle))
                high = middle;
            else
                low = middle;
        }

        return high;
    }

    private static Result Warn(Result result, string warning) => result with { Warnings = [.. result.Warnings, warning] };
}
