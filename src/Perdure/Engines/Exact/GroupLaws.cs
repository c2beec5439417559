using Perdure.Distributions;
using Perdure.Structure;
using Perdure.Validation;

namespace Perdure.Engines.Exact;

/// <summary>Chooses the law of a group, or says which key stands in the way.</summary>
internal static class GroupLaws
{
    // About two seconds of stepping.
    private const double MaxWork = 1e9;

    // A chain settles after about this many of its slowest mean times.
    private const double SettlingTimes = 50;

    // With fewer steps than this, a figure at some time costs less by steps than by doubling.
    private const double StiffSteps = 20_000;

    /// <summary>Exactly one of the two is null.</summary>
    public static (GroupLaw? Law, ScenarioException? Refusal) For(LoweredScenario scenario, GroupArray array)
    {
        var key = ReferenceEquals(array.Drive, scenario.Drive)
            ? Keys.Drive(null)
            : Keys.Drive(scenario.DriveTypes.FirstOrDefault(type => ReferenceEquals(type.Value, array.Drive)).Key);
        var solvedLevel = array.Code.Levels is null ? null : Topology.NodeLevel;
        var failingLevels =
            scenario.Levels.Where(level => new Ageing(level.Value.Failure.Hours).CanFail).Select(level => level.Key);
        if (failingLevels.FirstOrDefault(level => level != solvedLevel) is { } failing)
        {
            return Refuse(
                Keys.Level(failing) + ".failure",
                "The exact engine solves failures only of drives, and of the nodes of a two-level code.");
        }

        if (array.Drive.Prediction > 0 && Ageing.ConstantRate(array.Drive.Failure.Hours) is null)
            return Refuse(key + ".prediction", "The exact engine can predict faults only at a constant failure rate.");
        if (array.Degraded.Any(drive => drive.Rebuilt > 0 || drive.TimeLeft is not null))
            return Refuse("degraded", "The exact engine cannot start part of the way through a rebuild.");
        if (array.Code.Loses([.. array.Degraded.Select(drive => drive.Drive).Order()]))
            return Refuse("degraded", "These failed drives have already lost data.");
        if (scenario.Correlation is { Peers.HasEffect: true } or { Batches.HasEffect: true })
            return Correlated(scenario, array, key);
        if (scenario.Repair.Threshold is not null)
            return Lazy(scenario, array, scenario.Repair.ThresholdFor(array.Code), key);
        if (array.Members.Count > 0)
            return Mixed(scenario, array, key);
        return array.Code.Levels is { } levels ? TwoLevel(scenario, array, levels, key) : OneLevel(scenario, array, key);
    }

    private static (GroupLaw?, ScenarioException?) OneLevel(LoweredScenario scenario, GroupArray array, string key)
    {
        if (array.RepairTime is null || array.Code.Parity == 0)
            return (new UnrepairedGroup(array.Code, array.Drive, array.Degraded), null);
        if ((Memory(array, key) ?? Delay(scenario)) is { } refusal)
            return (null, refusal);
        var discipline = scenario.Repair.Discipline ?? Discipline.Parallel;
        return Repaired(
            new GroupChain(array, hasMarks: false).Build(discipline),
            discipline == Discipline.Restart ? null : () => new GroupChain(array, hasMarks: true).Build(discipline),
            slowestRate: 1 / array.RepairTime.Mean + 1 / Ageing.Of(array.Drive).Life.Mean,
            UncoveredFaults(array));
    }

    private static (GroupLaw?, ScenarioException?) Lazy(LoweredScenario scenario, GroupArray array, int threshold, string key)
    {
        if (array.Members.Count > 0)
            return Refuse(LazyLayout.Key, "The exact engine solves a threshold only for groups whose drives all fail alike.");
        if ((Memory(array, key) ?? Delay(scenario)) is { } refusal)
            return (null, refusal);
        var lazy = new LazyChain(array, threshold);
        return Repaired(lazy.Build(), marked: null, lazy.SlowestRate, UncoveredFaults(array));
    }

    private static (GroupLaw?, ScenarioException?) Mixed(LoweredScenario scenario, GroupArray array, string key)
    {
        var replaced = scenario.DriveTypes.FirstOrDefault(type => type.Value.Written.ReplacedBy is not null).Key;
        var mixedKey = array.Members.Any(drive => drive.Successor is not null)
            ? Keys.Drive(scenario.Drive.Written.ReplacedBy is null ? replaced : null) + ".replaced_by"
            : "topology.tree";
        var lives = array.Members.SelectMany(drive => drive.Lives).OfType<Distribution>().ToList();
        if (array.Code is not { Levels: null, Parity: > 0 }
            || array.RepairTime is null
            || lives.Exists(life => Ageing.ConstantRate(life) is null))
        {
            return Refuse(
                mixedKey,
                "The exact engine solves drives of several types only at constant rates, "
                    + "in a repaired group of one level.");
        }

        if (array.Members.Any(drive => drive.LastLife is null))
            return Refuse(mixedKey, "The exact engine cannot mix drives that fail with drives that never do.");
        if ((Memory(array.RepairTime, key + ".repair") ?? Delay(scenario)) is { } refusal)
            return (null, refusal);
        var (law, tooLarge) = OfKinds(scenario, array, GroupStart.Of(array));
        return tooLarge is null
            ? (law, null)
            : Refuse(mixedKey, "With these types of drive the Markov chain is too large to solve in good time.");
    }

    private static (GroupLaw?, ScenarioException?) Correlated(LoweredScenario scenario, GroupArray array, string key)
    {
        var batches = scenario.Correlation.Batches is { HasEffect: true } bad ? bad : null;
        var ownKey = batches is null ? "correlation.peers" : "correlation.batches";
        if (array.Code is not { Levels: null, Parity: > 0 } || array.RepairTime is null)
            return Refuse(ownKey, "The exact engine solves this only in a repaired group of one level.");
        if (scenario.Repair.Threshold is not null)
            return Refuse(ownKey, "The exact engine cannot solve this under a repair threshold.");
        if (batches is not null && scenario.Correlation.Peers is { HasEffect: true })
            return Refuse(ownKey, "The exact engine cannot solve bad batches and peers together.");
        if (batches is not null && array.Batches.Count == 0)
        {
            return Refuse(
                ownKey,
                "The exact engine needs like groups with no drive down, "
                    + "and batches that lie within one group or hold whole ones.");
        }

        if (array.Members.Count > 0)
            return Mixed(scenario, array, key);
        if ((Memory(array, key) ?? Delay(scenario)) is { } refusal)
            return (null, refusal);
        var (law, tooLarge) =
            batches is null ? OfKinds(scenario, array, GroupStart.Of(array)) : Batched(scenario, array, batches);
        return tooLarge is null ? (law, null) : Refuse(ownKey, "With this the Markov chain is too large to solve in good time.");
    }

    private static (GroupLaw?, ScenarioException?) Batched(LoweredScenario scenario, GroupArray array, BadBatches batches)
    {
        var (_, groups, sizes) = array.Batches[0];
        if (groups == 1)
            return OfKinds(scenario, array, GroupStart.Of(array, batches, sizes));
        var (bad, refusal) = OfKinds(scenario, array, GroupStart.Of(array, batches with { Probability = 1 }, sizes));
        var (sound, _) = OfKinds(scenario, array, GroupStart.Of(array));
        return bad is null || sound is null
            ? (null, refusal)
            : (new SharedBatchLaw(batches.Probability, groups, bad, sound), null);
    }

    private static (GroupLaw?, ScenarioException?) OfKinds(LoweredScenario scenario, GroupArray array, GroupStart[] starts)
    {
        var discipline = scenario.Repair.Discipline ?? Discipline.Parallel;
        var peers = scenario.Correlation.Peers is { HasEffect: true } raised ? raised : null;
        var chain = Tagged(Tagging.Uncovered);

        // A kind has died out once its share is far below the chance of a loss in a step. That takes about so many lives.
        var repairHours = array.RepairTime!.Mean;
        var rarity = Math.Log(Math.Max(chain.LongestLife / repairHours, 1));
        var livesToDieOut = 2 * (SettlingTimes + (array.Code.Parity + 1) * rarity);
        var slowestRate = Math.Min(1 / repairHours, chain.SlowestToDieOut * SettlingTimes / livesToDieOut);

        GroupLaw? ofRaised = null;
        if (peers is not null || chain.HasBadDrives)
        {
            var cause = peers is null ? Cause.BadBatch : Cause.PeerHazard;
            (ofRaised, var refusal) = Repaired(Tagged(Tagging.Raised).Build(discipline), marked: null, slowestRate, cause);
            if (refusal is not null)
                return (null, refusal);
        }

        return Repaired(
            chain.Build(discipline),
            discipline == Discipline.Restart ? null : () => Tagged(Tagging.Unmarked).Build(discipline),
            slowestRate,
            UncoveredFaults(array),
            ofRaised);

        MixedGroupChain Tagged(Tagging tagging) => new(array, starts, peers, tagging);
    }

    private static (GroupLaw?, ScenarioException?) TwoLevel(
        LoweredScenario scenario,
        GroupArray array,
        TwoLevels levels,
        string key)
    {
        if (levels.IsChained)
            return Refuse("code.recovery", "The exact engine cannot solve chained recovery.");
        if (array.Degraded.Count > 0)
            return Refuse("degraded", "The exact engine cannot start a two-level code with failed drives.");
        if (array.Drive.Coverage < 1)
            return Refuse(key + ".coverage", "The exact engine cannot solve uncovered faults under a two-level code.");

        // The repair of a level without parity never comes into play.
        var node = scenario.Levels.GetValueOrDefault(Topology.NodeLevel);
        var driveRepair = levels.Inner.Parity > 0 ? array.RepairTime : null;
        var nodeRepair = levels.Outer.Parity == 0 ? Repair.None : node?.Repair ?? (array.RepairTime is null ? Repair.None : null);
        if (driveRepair is null && nodeRepair is { IsNever: true })
            return (new UnrepairedArray(levels, array.Drive, node), null);
        if (Memory(array with { RepairTime = driveRepair }, key) is { } driveRefusal)
            return (null, driveRefusal);
        if (levels.Outer.Parity > 0 && nodeRepair?.Time is null)
        {
            return Refuse(
                "node.repair",
                "Where drives or nodes are repaired, the exact engine needs an exponential repair time for nodes.");
        }

        if ((Memory(node?.Failure.Hours, "node.failure")
            ?? Memory(nodeRepair?.Time, "node.repair")
            ?? Delay(scenario)) is { } refusal)
            return (null, refusal);
        if (scenario.Repair.Discipline is not (null or Discipline.Parallel))
            return Refuse("repair.discipline", "The exact engine repairs a two-level code only in parallel.");

        var chain = new ArrayChain(
            levels,
            Rate(Ageing.Of(array.Drive).Life),
            Rate(driveRepair),
            Rate(node?.Failure.Hours),
            Rate(nodeRepair?.Time));
        var drivesSettle = levels.Inner.Parity == 0
            ? double.PositiveInfinity
            : chain.DriveRepair + chain.DriveFailure + chain.NodeFailure;
        var nodesSettle = levels.Outer.Parity == 0 ? double.PositiveInfinity : chain.NodeRepair + chain.NodeFailure;
        return Repaired(
            chain.Build(hasMarks: false),
            () => chain.Build(hasMarks: true),
            Math.Min(drivesSettle, nodesSettle),
            chain.NodeFailure > 0 ? Cause.With(Topology.NodeLevel) : null);

        static double Rate(Distribution? law) => 1 / law?.Mean ?? 0;
    }

    private static (GroupLaw?, ScenarioException?) Repaired(
        Chain? chain, Func<Chain?>? marked, double slowestRate, string? otherCause, GroupLaw? raised = null)
    {
        if (chain is null)
            return Refuse("code", $"This code's Markov chain has more than the limit of {Words.Count(Chain.MaxStates)} states.");
        var steps = SettlingTimes * chain.ExitRates(0).Max() / slowestRate;
        var work = steps > Transient.MaxSteps ? double.PositiveInfinity : steps * (chain.Moves.Count + chain.States);
        var isStiff = steps > StiffSteps && Doubling.WorkOf(chain.States, steps) < work;
        if (!isStiff && work > MaxWork)
        {
            return Refuse(
                "code",
                $"This code's Markov chain of {Words.Count(chain.States)} states has rates too "
                    + "far apart to solve in good time.");
        }

        Course course = isStiff ? new Doubling(chain) : new Transient(chain);
        return (new RepairedLaw(chain, course, otherCause, marked) { Raised = raised }, null);
    }

    private static string? UncoveredFaults(GroupArray array) => array.Drive.Coverage < 1 ? Cause.UncoveredFault : null;

    private static ScenarioException? Memory(GroupArray array, string key) =>
        Memory(array.RepairTime, key + ".repair") ?? Memory(array.Drive.Failure.Hours, key + ".failure");

    private static ScenarioException? Memory(Distribution? law, string key) => law is null || Ageing.ConstantRate(law) is not null
        ? null
        : ExactEngine.Refusal(
            key,
            "Where parts are repaired, the exact engine needs exponential times, "
                + $"and this one is {(law is Bathtub ? "given as " : "")}{law.Family}.",
            law is Fixed ? $"give a time and set {key}.distribution to exponential" : null);

    private static ScenarioException? Delay(LoweredScenario scenario) =>
        scenario.Repair.DetectionDelay?.Hours > 0 || scenario.Repair.Delays.Values.Any(delay => delay.Hours > 0)
            ? ExactEngine.Refusal(
                scenario.Repair.Delays.Count > 0 ? "repair.delays" : "repair.detection_delay",
                "The exact engine cannot solve a fixed delay.")
            : null;

    private static (GroupLaw?, ScenarioException?) Refuse(string key, string problem) =>
        (null, ExactEngine.Refusal(key, problem));
}
