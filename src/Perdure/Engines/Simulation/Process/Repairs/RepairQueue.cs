using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Engines.Simulation.Process.Repairs;

/// <summary>
/// The components that are down, oldest first, and when each timed repair ends. None lies inside another.
/// </summary>
/// <remarks>
/// A slot is a place in <see cref="Items"/>, and holds only until one is removed. The queue has a clock of its own, which
/// returns to 0 whenever nothing is down, so that short repairs keep their digits late in a long run.
/// </remarks>
internal sealed class RepairQueue(Unit unit, RandomStream random)
{
    /// <summary>Repairs run in parallel unless one of these says otherwise.</summary>
    public const Features Supported =
        Features.NoRepair | Features.SerialRepair | Features.RestartedRepair | Features.DetectionDelay
        | Features.ReplacementWait;

    private readonly bool isSerial = unit.Features.Has(Features.SerialRepair);
    private readonly bool isRestarted = unit.Features.Has(Features.RestartedRepair);
    private readonly int domainLevel = unit.Families[0].Domain;
    private readonly Buffer<DownComponent> savedItems = new();
    private double nextEnd = double.PositiveInfinity;
    private double savedNow, savedNextEnd;
    private long latestFailureEvent;

    public Buffer<DownComponent> Items { get; } = new();

    public double Now { get; private set; }

    /// <summary>Hours until a timed repair ends.</summary>
    public double HoursToNextEnd => nextEnd - Now;

    public void Reset()
    {
        Items.Clear();
        Now = 0;
        nextEnd = double.PositiveInfinity;
    }

    public void Save()
    {
        savedItems.CopyFrom(Items);
        savedNow = Now;
        savedNextEnd = nextEnd;
    }

    public void Restore()
    {
        Items.CopyFrom(savedItems);
        Now = savedNow;
        nextEnd = savedNextEnd;
    }

    public void Pass(double hours) => Now = Items.Count == 0 ? 0 : Now + hours;

    public void BeginFailureEvent() => latestFailureEvent++;

    public bool IsFromLatestEvent(int slot) => Items[slot].FailureEvent == latestFailureEvent;

    /// <inheritdoc cref="DownComponent.Progress"/>
    public double Progress(int slot) => Items[slot].Progress(Now);

    /// <summary>Like an IndexOf, it gives -1 for a component that is not in the queue.</summary>
    public int SlotOf(int component)
    {
        var slot = Items.Count - 1;
        while (slot >= 0 && Items[slot].Component != component)
            slot--;
        return slot;
    }

    /// <summary>Hours until the timed repairs in a component's scope have all ended.</summary>
    public double HoursToTurn(int component)
    {
        var lastEnd = Now;
        foreach (ref var down in Items)
            lastEnd = IsTimedInScopeOf(component, down) ? Math.Max(lastEnd, down.EndsAt) : lastEnd;
        return lastEnd - Now;
    }

    /// <summary>The slot of the timed repair that ends next.</summary>
    public int DueSlot()
    {
        var slot = 0;
        while (Items[slot].EndsAt != nextEnd)
            slot++;
        return slot;
    }

    /// <summary>Queues a repair that can start after the component's own delay or the wait, whichever is longer.</summary>
    public void Add(int component, Origin origin, Circumstances circumstances, double duration, double wait)
    {
        var behaviour = unit.Behaviour(component);
        var isRebuilt = behaviour.IsRebuilt;
        var readyAt = Now + Math.Max(behaviour.Delay, wait);
        var endsAt = isRebuilt ? double.PositiveInfinity : readyAt + duration;
        Items.Add(new DownComponent
        {
            Component = component,
            Origin = origin,
            Circumstances = circumstances,
            IsRebuilt = isRebuilt,
            FailureEvent = latestFailureEvent,
            FailedAt = Now,
            ReadyAt = readyAt,
            Duration = duration,
            Unfinished = duration,
            EndsAt = endsAt,
        });
        if (isSerial)
            Reschedule(component);
        else
            nextEnd = Math.Min(nextEnd, endsAt);
    }

    /// <summary>Queues a repair that is under way at the start. One with a time of its own is timed, like any other.</summary>
    public void AddUnderWay(int component, Circumstances circumstances, double duration, FailedDrive progress)
    {
        var behaviour = unit.Behaviour(component);
        var shareLeft = 1 - progress.Rebuilt;
        var hoursLeft = progress.TimeLeft?.Hours ?? duration * shareLeft;

        // Progress shows that its replacement has come, unless it may have gone into free space that will run out.
        var hasReplacement = progress.Fitted || !unit.Features.Has(Features.LimitedRoom);
        Items.Add(new DownComponent
        {
            Component = component,
            Origin = Origin.Given,
            Circumstances = circumstances,
            IsRebuilt = behaviour.IsRebuilt && progress.TimeLeft is null,
            FailureEvent = latestFailureEvent,
            FailedAt = hasReplacement ? Now - behaviour.Replacement : Now,
            ReadyAt = Now,
            Duration = hoursLeft / shareLeft,
            Unfinished = hoursLeft,
            EndsAt = Now + hoursLeft,
        });
        Reschedule(component);
    }

    /// <summary>
    /// Under the restart discipline, the first failure in a failure domain calls for <see cref="Restart"/>.
    /// </summary>
    public bool WouldRestart(int component) => isRestarted && !IsAnyDownInDomainOf(component);

    /// <summary>Starts the repairs in a newly queued component's scope again, to end together after the longest.</summary>
    public void Restart(int component)
    {
        var start = Now + unit.Behaviour(component).Detection;
        var longest = 0.0;
        foreach (ref var down in Items)
        {
            if (!IsUnderWay(down))
                continue;
            var isNew = down.Component == component;
            var duration = isNew ? down.Duration : unit.Behaviour(down.Component).Repair!.Sample(random);
            longest = Math.Max(longest, duration);
        }

        foreach (ref var down in Items)
        {
            if (!IsUnderWay(down))
                continue;
            down.ReadyAt = start;
            down.Duration = longest;
            down.Unfinished = longest;
            down.EndsAt = start + longest;
        }

        Reschedule(component);

        bool IsUnderWay(in DownComponent down) => down.ReadyAt <= start && IsTimedInScopeOf(component, down);
    }

    /// <summary>Whether anything is down inside a part, or at all if it is null.</summary>
    public bool HasAnyIn(int? part)
    {
        foreach (ref var down in Items)
        {
            if (part is null || unit.Tree.Holds(part.Value, down.Component))
                return true;
        }

        return false;
    }

    /// <summary>Holds up the repairs inside a part, or all of them if it is null.</summary>
    public void Pause(int? part, double hours)
    {
        var resumesAt = Now + hours;
        foreach (ref var down in Items)
        {
            var isInside = part is null || unit.Tree.Holds(part.Value, down.Component);
            if (!isInside || down.ReadyAt >= resumesAt)
                continue;
            down.Unfinished = down.HoursLeft(Now);
            down.ReadyAt = resumesAt;
            down.EndsAt = Math.Max(down.EndsAt, resumesAt + down.Unfinished);
            down.Circumstances |= Circumstances.Outage;
            Reschedule(down.Component);
        }
    }

    /// <summary>Gives a timed repair another length.</summary>
    public void Retime(int slot, double duration, double end)
    {
        ref var down = ref Items[slot];
        down.Duration = duration;
        down.Unfinished = end - Math.Max(Now, down.ReadyAt);
        down.EndsAt = end;
        Reschedule(down.Component);
    }

    public void Remove(int slot)
    {
        var component = Items[slot].Component;
        Items.RemoveAt(slot);
        Reschedule(component);
    }

    private bool IsAnyDownInDomainOf(int component) => unit.Tree.At(component, domainLevel) is >= 0 and var domain && HasAnyIn(domain);

    private bool IsTimedInScopeOf(int component, in DownComponent down) =>
        double.IsFinite(down.EndsAt) && unit.Scope[down.Component] == unit.Scope[component];

    // Finds the next end, after a change to this component's repair.
    private void Reschedule(int component)
    {
        if (isSerial)
            LineUp(component);
        var soonest = double.PositiveInfinity;
        foreach (ref var down in Items)
        {
            if (down.EndsAt < soonest)
                soonest = down.EndsAt;
        }

        nextEnd = soonest;
    }

    // Under the serial discipline each timed repair of a scope starts when the one before it ends.
    private void LineUp(int component)
    {
        var freeAt = Now;
        foreach (ref var down in Items)
        {
            if (!IsTimedInScopeOf(component, down))
                continue;
            down.Unfinished = down.HoursLeft(Now);
            down.EndsAt = Math.Max(freeAt, down.ReadyAt) + down.Unfinished;
            freeAt = down.EndsAt;
        }
    }
}
