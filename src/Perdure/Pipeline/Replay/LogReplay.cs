using MathNet.Numerics.Distributions;
using Perdure.Engines.Simulation.Process;
using Perdure.Engines.Simulation.Process.Exposure;
using Perdure.Engines.Simulation.Process.Mechanisms;
using Perdure.Engines.Simulation.Process.Repairs;
using Perdure.Fitting.Fleets;
using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Pipeline.Replay;

/// <summary>One failure at which an assignment came closest to losing data, or first lost it.</summary>
/// <param name="Failure">Its number in the log.</param>
/// <param name="Margin">How many more of a stripe's drives could then have been down; -1 for a loss.</param>
internal readonly record struct CloseCall(int Failure, int Margin);

/// <summary>What a fleet's real failures would have done to a scenario, over many random assignments of its drives.</summary>
/// <param name="Description">The scenario in one line.</param>
/// <param name="Copies">How many of it the fleet fills.</param>
/// <param name="Closest">The worst moment of each assignment; the first, where several are as bad.</param>
/// <param name="Notes">What was assumed.</param>
internal sealed record LogReplay(string Description, int Copies, IReadOnlyList<CloseCall> Closest, IReadOnlyList<string> Notes)
{
    // Assignments are drawn until about so many failures have been replayed.
    private const int ReplayedFailures = 1_000_000, MostAssignments = 1000;

    /// <summary>The share of the assignments that lost data, with Clopper and Pearson's 95% interval.</summary>
    public Estimate LossShare
    {
        get
        {
            var lost = Closest.Count(call => call.Margin < 0);
            var kept = Closest.Count - lost;
            var low = lost == 0 ? 0 : Beta.InvCDF(lost, kept + 1, Confidence.Tail);
            var high = kept == 0 ? 1 : Beta.InvCDF(lost + 1, kept, 1 - Confidence.Tail);
            return new((double)lost / Closest.Count, low, high);
        }
    }

    /// <summary>
    /// The log's failures take the place of the scenario's own. Its repairs, spares, outages and sector errors stay.
    /// </summary>
    public static LogReplay Of(Scenario scenario, FleetLog log, int[] slotOf, long seed, CancellationToken cancellation)
    {
        var model = ModelBuilder.Build(WithoutFailures(scenario), seed, new());
        if (scenario.HasThreats)
        {
            throw new ScenarioException(
                "threats",
                "A replay follows the failures of a log, which holds no threats.",
                "Leave them out.");
        }

        MechanismTable.Check(model);
        var assignment = new Assignment(log, slotOf, model.Hardware);
        var units = new UnitBuilder(model);
        var world = MechanismTable.NewWorld(new StripeIndex(units.Whole()));
        world.Reseed(seed, cancellation);

        // The world numbers only the drives that hold data.
        var used = 0;
        int[] inWorld = [.. model.BehaviourOf.Take(model.Tree.Drives).Select(behaviour => behaviour < 0 ? -1 : used++)];
        var random = new RandomStream(seed, 1);
        List<CloseCall> closest = [];
        for (var round = Math.Clamp(ReplayedFailures / log.Times.Length, 1, MostAssignments); round > 0; round--)
        {
            cancellation.ThrowIfCancellationRequested();
            var failures = assignment
                .Draw(random)
                .Select((place, failure) => (place.Copy, Failure: failure, Drive: inWorld[place.Component]));
            closest.Add(failures.Where(failure => failure.Drive >= 0)
                .GroupBy(failure => failure.Copy, failure => (failure.Failure, failure.Drive))
                .Select(copy => Run(world, log, copy))
                .DefaultIfEmpty(new(0, model.Families.Min(family => family.Code.Distance) - 1))
                .MinBy(call => (call.Margin, call.Failure)));
        }

        return new(Analysis.Summary.Description.Of(model), assignment.Copies, closest, [.. Assumed(assignment, log)]);
    }

    private static Scenario WithoutFailures(Scenario scenario)
    {
        var never = Lifetime.FromAfr(0);
        return scenario.WithDrives(drive => drive with { Failure = never, Age = null, Prediction = null }) with
        {
            Levels = scenario.Levels.ToDictionary(level => level.Key, level => level.Value with { Failure = never }),
            Correlation = new(),
            Degraded = [],
        };
    }

    private static CloseCall Run(World world, FleetLog log, IEnumerable<(int Failure, int Drive)> failures)
    {
        var closest = new CloseCall(0, int.MaxValue);
        world.StartPath(horizon: log.Span / Duration.SecondsPerHour);
        foreach (var (failure, drive) in failures)
        {
            if (world.Advance(Math.Max(0, log.Times[failure] / Duration.SecondsPerHour - world.Now)) && world.IsUp(drive))
                world.Force(drive, Origin.Chance);
            if (world.Loss is not null)
                return new(failure, -1);

            // A rebuild may have saved the stripes of more drives than the code survives.
            var margin = Math.Max(0, world.Damage.LeastMargin(drive));
            if (margin < closest.Margin)
                closest = new(failure, margin);
        }

        return closest;
    }

    private static IEnumerable<string> Assumed(Assignment assignment, FleetLog log)
    {
        yield return assignment.SharedLevels.ToList() is [_, ..] shared
            ? $"Failures that shared {Words.A(Words.List(shared, "or"))} in the log share one in the scenario. "
                + "Otherwise they lie at random."
            : $"The scenario has none of the log's levels ({Words.List(log.Levels.Select(level => level.Name))}), so the "
                + "failures lie at random and what they had in common is lost. Give a level the same name in both.";
        if (log.Drives is null && !log.Levels.Any(level => level.Parts is not null && assignment.SharedLevels.Contains(level.Name)))
        {
            yield return "The fleet's size is not known, so its failures are packed as closely as they fit, "
                + "which overstates the risk. Give it with --parts.";
        }

        if (assignment.IsCrowded)
        {
            yield return "Some parts of the log hold more than those of the scenario do, "
                + "so several share one there, which overstates the risk.";
        }

        if (log.Resolution >= 24 * Duration.SecondsPerHour)
        {
            yield return "The log gives only dates, so the failures of a day come at once. "
                + "That overstates the risk where repairs take under a day.";
        }

        yield return "The log's failures replace those of the scenario's drives, nodes and racks.";
    }
}
