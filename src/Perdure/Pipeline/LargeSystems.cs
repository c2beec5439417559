using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace Perdure.Pipeline;

/// <summary>Holds a system that is slow to place and to prepare to the time limit, and to the memory that there is.</summary>
/// <remarks>
/// A simulation looks at the clock, but the steps around it do not, and for millions of drives each takes seconds. So such a
/// system is solved on a thread of its own. If that is given up, it still runs through those steps, and the next
/// large system waits for it, so that a study of many cannot pile them up.
/// </remarks>
internal static class LargeSystems
{
    // A system with fewer of both is placed and prepared within a second or two.
    private const double ManyDrives = 300_000;
    private const double ManySymbols = 3_000_000;

    // Less than any system takes, so that none is refused that would fit.
    private const double LeastBytesPerDrive = 100;
    private const double LeastBytesPerSymbol = 4;

    // For a simulation that was stopped at the limit to be written up.
    private const double ShareOfGrace = 0.1;
    private static readonly TimeSpan LeastGrace = TimeSpan.FromSeconds(0.5);

    private static readonly ConcurrentDictionary<Thread, bool> GivenUp = [];

    /// <summary>
    /// Solves a scenario. It is given a signal to stop, and tells of each result that could stand if it gets no
    /// further.
    /// </summary>
    public delegate Result Solution(Action<Result> keep, CancellationToken stop);

    /// <summary>Null if the time ran out before there was any result.</summary>
    /// <exception cref="ScenarioException">There is too little memory, or the solution threw it.</exception>
    public static Result? Solve(Scenario scenario, TimeBudget budget, Solution solve, CancellationToken cancellation)
    {
        var isLarge = IsLarge(scenario);
        var (drives, symbols) = Size(scenario);
        if (isLarge && LeastBytesPerDrive * drives + LeastBytesPerSymbol * symbols > AvailableBytes())
            throw TooLittleMemory();
        try
        {
            return isLarge ? SolveAside(budget, solve, cancellation) : solve(_ => { }, cancellation);
        }
        catch (OutOfMemoryException)
        {
            throw TooLittleMemory();
        }
    }

    /// <summary>Whether it may take seconds to build. One beyond the limits is not, since it is refused at once.</summary>
    public static bool IsLarge(Scenario scenario) => Size(scenario) is var (drives, symbols)
        && (drives >= ManyDrives || symbols >= ManySymbols) && drives <= Limits.Drives && symbols <= Limits.PlacedSymbols;

    public static ScenarioException TooLittleMemory() => new(
        "",
        $"This needs more than the {Words.Count(AvailableBytes() / 1_000_000)} MB of memory that there is.",
        "Allow more memory, use fewer threads, or evaluate one independent part of the system.");

    private static long AvailableBytes() => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    private static Result? SolveAside(TimeBudget budget, Solution solve, CancellationToken cancellation)
    {
        if (!GivenUp.Keys.All(earlier => EndsWithin(earlier, budget.Left.TotalMilliseconds)))
            return null;
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var token = stop.Token;
        Result? kept = null;
        Exception? fault = null;
        var worker = new Thread(Work) { IsBackground = true };
        worker.Start();
        var milliseconds = Math.Max(budget.Left.TotalMilliseconds, 0) * (1 + ShareOfGrace) + LeastGrace.TotalMilliseconds;
        if (EndsWithin(worker, milliseconds))
        {
            if (fault is not null)
                ExceptionDispatchInfo.Throw(fault);
            return kept;
        }

        var soFar = kept;
        stop.Cancel();
        GivenUp[worker] = true;
        return soFar is null ? null : soFar with
        {
            Converged = false,
            LacksTime = true,
            Warnings = [.. soFar.Warnings, "Time ran out after the main run, so the figures that need further runs are missing."],
        };

        void Work()
        {
            try
            {
                kept = solve(result => kept = result, token);
            }
            catch (Exception exception)
            {
                fault = exception;
            }
        }
    }

    private static bool EndsWithin(Thread worker, double milliseconds)
    {
        if (!worker.Join(milliseconds < int.MaxValue ? (int)Math.Max(milliseconds, 0) : Timeout.Infinite))
            return false;
        GivenUp.TryRemove(worker, out _);
        return true;
    }

    // Of the system or its largest copy; roughly, since the hardware has yet to be built.
    private static (double Drives, double Symbols) Size(Scenario scenario)
    {
        var systems = scenario.Copies.DefaultIfEmpty(scenario).ToList();
        return (systems.Max(Drives), systems.Max(PlacedSymbols));
    }

    private static double Drives(Scenario scenario)
    {
        var inGroups = scenario.Groups.Sum(set => (double)set.Count * set.Code.Drives);
        var inNodes = (double?)scenario.Topology.Nodes * (scenario.Code?.Levels?.SetSize ?? 1);
        return Math.Max(scenario.Topology.Drives ?? inNodes ?? 0, Math.Max(inGroups, InTree(scenario.Topology.Tree)));

        static double InTree(IReadOnlyList<Branch> branches) =>
            branches.Sum(branch => branch.Count * Math.Max(InTree(branch.Children), 1));
    }

    private static double PlacedSymbols(Scenario scenario) => scenario.Pools
        .Select(pool => (pool.Placement, pool.Code.Width))
        .Append((scenario.Placement, Width: scenario.Code?.Width ?? 0))
        .Sum(each => (double)(each.Placement.PlacementGroups ?? each.Placement.Groups.Count) * each.Width
            + Drives(scenario) * (each.Placement.ScatterWidth ?? 0) / Math.Max(each.Width - 1, 1));
}
