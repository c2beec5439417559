using System.Runtime.CompilerServices;
using Perdure.Engines.Simulation.Process.Exposure;
using Perdure.Engines.Simulation.Process.Failures;
using Perdure.Engines.Simulation.Process.Repairs;
using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Engines.Simulation.Process;

/// <summary>Takes components down and brings them back, keeping their clocks, the repairs and the damage in step.</summary>
/// <remarks>
/// Components go down in a failure event: <see cref="BeginEvent"/>, then <see cref="TakeDown"/> for each, and then
/// <see cref="EndEvent"/>, which judges them together. Most events take one; a burst takes many.
/// </remarks>
internal sealed class Breakdowns
{
    public const Features Supported =
        Features.DegradedStart | Features.UncoveredFaults | Features.TwoLevels | Features.NetworkCaps;

    private readonly Unit unit;
    private readonly PartTree tree;
    private readonly ComponentBehaviour?[] behaviourOf;
    private readonly FailureClocks clocks;
    private readonly MechanismSet mechanisms;
    private readonly RandomStream random;

    // Under node recovery of a two-level code: the most drives that a row can lose and stay up.
    private readonly int? rowParity;
    private int savedDriveFailures;

    public Breakdowns(StripeIndex index, FailureClocks clocks, MechanismSet mechanisms, RandomStream random)
    {
        this.clocks = clocks;
        this.mechanisms = mechanisms;
        this.random = random;
        unit = index.Unit;
        tree = unit.Tree;
        behaviourOf = [.. unit.BehaviourOf.Select(number => number < 0 ? null : unit.Model.Behaviours[number])];
        Queue = new RepairQueue(unit, random);
        Rebuilds = index.IsRebuilt ? new Rebuilds(index, Queue) : null;
        Damage = new Damage(index, Queue, Rebuilds);
        if (unit.Scenario.Code?.Levels is { IsChained: false } levels)
            rowParity = levels.Inner.Parity;
    }

    public RepairQueue Queue { get; }

    public Damage Damage { get; }

    /// <summary>Only where some repairs share bandwidth.</summary>
    public Rebuilds? Rebuilds { get; }

    /// <summary>Since the path started.</summary>
    public int DriveFailures { get; private set; }

    public ComponentBehaviour BehaviourOf(int component) => behaviourOf[component]!;

    /// <summary>As <see cref="Damage.FailedPartOf"/>, but a node is also down while its only row is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int? FailedPartOf(int component)
    {
        if (rowParity is null || component < tree.Drives)
            return Damage.FailedPartOf(component);
        var firstRow = tree.Parent[tree.First(component)];
        var isOnlyRow = tree.End(firstRow) == tree.End(component);
        return Damage.FailedPartOf(isOnlyRow ? firstRow : component);
    }

    /// <summary>Brings everything back at once, for a new path.</summary>
    public void Reset()
    {
        foreach (ref var down in Queue.Items)
            Damage.MarkUp(down.Component);
        Queue.Reset();
        DriveFailures = 0;
    }

    public void Save()
    {
        Queue.Save();
        Damage.Save();
        savedDriveFailures = DriveFailures;
    }

    public void Restore()
    {
        Queue.Restore();
        Damage.Restore();
        DriveFailures = savedDriveFailures;
    }

    /// <summary>The victims need be given only if there are several.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void BeginEvent(ReadOnlySpan<int> victims)
    {
        Queue.BeginFailureEvent();
        Damage.BeginFailureEvent();
        Rebuilds?.BeginFailureEvent(victims);
    }

    /// <summary>Takes down a component that is up. It takes over the repairs inside it.</summary>
    public void TakeDown(in Failure failure, double now, double leastWait = 0)
    {
        var component = failure.Component;
        var isDrive = component < tree.Drives;
        var restartsRepairs = Queue.WouldRestart(component);
        Rebuilds?.Hit(component, Damage);
        if (!isDrive)
            TakeOverRepairsInside(component, now);
        clocks.Stop(component, now, failure.IsByOwnHazard);
        var delay = mechanisms.DelayRepair(component);
        var repairHours = failure.RepairHours ?? DrawRepairHours(component);
        Queue.Add(component, failure.Origin, failure.Circumstances | delay.Marks, repairHours, Math.Max(delay.Hours, leastWait));
        if (restartsRepairs)
            Queue.Restart(component);
        Damage.MarkDown(component);
        if (!isDrive)
            return;
        if (failure.Origin != Origin.Given)
            DriveFailures++;
        if (rowParity is not null)
            TakeDownRowIfBeaten(component, failure.RowRepairHours, now);
    }

    /// <summary>Puts a component that is up into the state in which the scenario starts it.</summary>
    public void TakeDownAtStart(GivenFailure given, double now)
    {
        var (component, progress) = given;
        if (!progress.IsUnderWay)
        {
            TakeDown(new Failure(component, Origin.Given, Circumstances.None, IsByOwnHazard: false), now, given.Wait);
            return;
        }

        // It waits for nothing, but the spare that it has taken is gone.
        var marks = progress.Fitted ? Circumstances.None : mechanisms.DelayRepair(component).Marks;
        clocks.Stop(component, now, byHazard: false);
        if (!progress.IsDown)
        {
            clocks.Renew(component, now);
            return;
        }

        Rebuilds?.Hit(component, Damage);
        Queue.AddUnderWay(component, marks, DrawRepairHours(component), progress);
        Queue.Items.Span[^1].IsFitted = progress.Fitted;
        Damage.MarkDown(component);
        if (Queue.Items.Span[^1].IsRebuilt)
            Rebuilds!.Credit(component, progress.Rebuilt);
        if (rowParity is not null && component < tree.Drives)
            TakeDownRowIfBeaten(component, rowRepairHours: null, now);
    }

    /// <summary>
    /// Judges the event. Only a component that failed <paramref name="alone"/> can be an uncovered fault.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public FailureImpact EndEvent(int? detailedSet, int? alone)
    {
        Damage.Assess(detailedSet);
        if (detailedSet is null)
            Rebuilds?.Plan();
        else
            Rebuilds?.PlanLater();
        mechanisms.AfterDamageChanged();
        var coverage = alone is { } component ? BehaviourOf(component).Coverage : 1;
        var lostIfUncovered = coverage < 1 ? Damage.DataOn(alone!.Value) : 0;
        var report = Damage.Report;
        return new FailureImpact(report.Lost, report.LostStripes, report.Errors, report.LostToErrors, lostIfUncovered, coverage);
    }

    /// <summary>Ends the timed repair that is due, and the rebuilds that are done.</summary>
    public void FinishTimedRepair(double now)
    {
        Rebuilds?.Settle();
        BringBack(Queue.DueSlot(), now);
        BringBackRebuilt(now);
    }

    /// <summary>Ends the rebuilds that are done, and shares the bandwidth out anew.</summary>
    public void FinishRebuilds(double now)
    {
        Rebuilds!.Settle();
        BringBackRebuilt(now);
    }

    /// <summary>Brings back all that is down in one scope.</summary>
    public void BringBackScope(int scope, double now)
    {
        for (var slot = Queue.Items.Count - 1; slot >= 0; slot--)
        {
            if (unit.Scope[Queue.Items[slot].Component] == scope)
                BringBack(slot, now);
        }

        BringBackRebuilt(now);
    }

    /// <summary>Holds up the repairs inside a part, or all of them if it is null.</summary>
    public void PauseRepairs(int? part, double hours)
    {
        if (!Queue.HasAnyIn(part))
            return;
        Rebuilds?.Settle();
        Queue.Pause(part, hours);
        Rebuilds?.Plan();
    }

    // Under a threshold a component has no repair of its own.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double DrawRepairHours(int component) => unit.Features.Has(Features.LazyRepair)
        ? double.PositiveInfinity
        : BehaviourOf(component).Repair?.Sample(random) ?? double.PositiveInfinity;

    // A row with more drives down than the inner code can lose goes down whole. It is forced unless one of them failed by chance.
    private void TakeDownRowIfBeaten(int drive, double? rowRepairHours, double now)
    {
        var row = tree.Parent[drive];
        var drivesDown = 0;
        var origin = Origin.Forced;
        var circumstances = Circumstances.None;
        foreach (ref var down in Queue.Items)
        {
            if (tree.Parent[down.Component] != row)
                continue;
            drivesDown++;
            circumstances |= down.Circumstances;
            if (down.Origin == Origin.Chance)
                origin = Origin.Chance;
        }

        if (drivesDown > rowParity)
            TakeDown(new Failure(row, origin, circumstances, IsByOwnHazard: false, rowRepairHours), now);
    }

    private void TakeOverRepairsInside(int part, double now)
    {
        for (var slot = Queue.Items.Count - 1; slot >= 0; slot--)
        {
            var inner = Queue.Items[slot].Component;
            if (!tree.Holds(part, inner))
                continue;
            Rebuilds?.HandOver(inner, part);
            Release(slot, now);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void BringBackRebuilt(double now)
    {
        while (Rebuilds?.FinishedSlot() is { } slot)
            BringBack(slot, now);
        Rebuilds?.Plan();
        mechanisms.AfterDamageChanged();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void BringBack(int slot, double now)
    {
        if (!Queue.Items[slot].IsRebuilt)
            Rebuilds?.RebuildAll(Queue.Items[slot].Component);
        Release(slot, now);
    }

    // A component leaves the queue as new.
    private void Release(int slot, double now)
    {
        var component = Queue.Items[slot].Component;
        Queue.Remove(slot);
        Damage.MarkUp(component);
        clocks.Renew(component, now);
    }
}
