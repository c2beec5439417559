using Perdure.Engines.Simulation.Process;
using Perdure.Engines.Simulation.Process.Repairs;
using Perdure.Numerics;

namespace Perdure.Engines.Simulation.RareEvents;

/// <summary>Follows one set of stripes from a forced failure until it has recovered, adding failures that lead it to a loss.</summary>
/// <remarks>
/// Each loss of a set is blamed on one failure: the last that took it above its floor or, in a set that is seldom whole, the
/// oldest that is still down. That failure is forced, and weighs its hazard. From then on each component that is up has a
/// rate e added to its hazard h. That makes the path denser by (h + e) / h at each failure, whether added or not, and by
/// exp(-e t) for each time t; the weight undoes both. The added rate is that at which the log of a rough chance of a loss
/// falls while nothing happens. If that chance were exact, every climb would end in a loss and all would weigh the same.
/// </remarks>
internal sealed class Climb : Mechanism
{
    // The share of the failures that is spread evenly over the kinds of component. Variance only, if above 0.
    private const double EvenShare = 0.05;

    // A step costs about so many touches of a group beside its event. Work only shares out effort: no bias.
    private const int TouchesPerStep = 400;

    // So many drives stand for all in the choice of a guide. Variance only.
    private const int SampledDrives = 8;

    private readonly World world;
    private readonly ClimbState state;
    private readonly RepairTilt repairs;
    private readonly Outlook nextRepair, fixedRepairs;
    private readonly BacklogOutlook? backlog;
    private readonly bool hazardsVary, hasLuck;

    // The set's components that can fail, kind by kind, and where each kind's end.
    private readonly Buffer<int> components = new(), kindEnds = new();

    // By kind: how many are up, and their share of the added failures.
    private readonly Buffer<int> upCounts = new();
    private readonly Buffer<double> shares = new();

    private ClimbTarget target = null!;
    private ClimbGuide? guide;
    private double horizon, addedRate, logWeight, survivalBefore;
    private long firstEvent;
    private bool isRunning, hasFailed, isFirst;

    public Climb(World world)
    {
        this.world = world;
        state = new ClimbState(world);
        repairs = new RepairTilt(world, state);
        nextRepair = new NextRepairOutlook(state);
        fixedRepairs = new FixedRepairsOutlook(state, world.Queue);
        backlog = world.Rebuilds is { } rebuilds ? new BacklogOutlook(state, rebuilds) : null;
        hazardsVary = world.Unit.Features.Has(Features.Ageing | Features.BadBatches | Features.UnlikeReplacements);
        hasLuck = world.Index.Families.Any(stripes => stripes.Errors is not null || stripes.AreFinite);
    }

    /// <summary>Of the path up to the latest failure, with the chance that nothing was lost before it.</summary>
    public double Weight => Math.Exp(logWeight) * survivalBefore;

    private ClimbShape Shape => target.Shape;

    private bool IsOver => Shape.Style == ClimbStyle.OldestFailure
        ? state.Slots.Count == 0 || world.Queue.Items[state.Slots[0]].FailureEvent != firstEvent
        : state.Missing - state.Given <= Shape.Floor;

    // The code has been beaten with no stripe met, and is all but sure not to be again.
    private bool IsSpent => hasFailed && !isFirst && world.LastImpact.LostStripes > 0 && backlog is { IsFleeting: true };

    private bool MayHaveLost => world.LastImpact is { LostStripes: > 0 } or { Errors: > 0 };

    /// <summary>Forces the first failure now, in a branch. Returns false if it starts no climb of this target.</summary>
    public bool Start(ClimbTarget climbed, int set, double horizonHours)
    {
        TakeUp(climbed, set);
        horizon = horizonHours;
        firstEvent = long.MinValue;
        state.Observe(firstEvent);
        if ((state.Given > 0) != target.NeedsDegradedStart || Shape.Style != ClimbStyle.OldestFailure && !IsOver)
            return false;
        ChooseGuide();
        if (!ShareOut(isStart: true))
            return false;
        var first = DrawComponent();
        var firstHazard = world.Hazard(first);
        var chanceOfFirst = ShareOf(first);
        if (firstHazard == 0)
            return false;
        logWeight = Math.Log(firstHazard / chanceOfFirst);
        survivalBefore = world.Survival;
        world.Force(first, Origin.Chance);

        var forcedEvent = world.Queue.Items.Span[^1].FailureEvent;
        repairs.FirstUnseenEvent = hasLuck ? forcedEvent : long.MinValue;
        firstEvent = Shape.Style == ClimbStyle.OldestFailure ? forcedEvent : long.MinValue;
        state.Observe(firstEvent);
        isRunning = true;
        isFirst = true;
        hasFailed = true;
        return !IsOver;
    }

    /// <summary>Whether the latest event was a failure of the set that may have lost data, and this climb is to blame.</summary>
    public bool HasLoss() => hasFailed && MayHaveLost && !state.HasOlder;

    /// <summary>Runs through the next event. Returns false if the climb is over.</summary>
    public bool Step()
    {
        if (world.Survival == 0 || IsSpent)
            return false;
        var outlook = Shape.Style switch
        {
            ClimbStyle.FixedRepairs => fixedRepairs,
            ClimbStyle.Backlog => backlog!,
            _ => nextRepair,
        };
        if (hasFailed)
            TakeInFailure();
        outlook.Observe(target, guide);
        world.Damage.Touches += TouchesPerStep;
        var downBefore = state.Slots.Count;
        hasFailed = false;
        survivalBefore = world.Survival;
        if (!RunToEvent(ShareOut(isStart: false) ? outlook : null))
            return false;

        if (MayHaveLost && world.Survival < survivalBefore)
            repairs.FirstUnseenEvent = world.Queue.Items.Count > 0 ? world.Queue.Items.Span[^1].FailureEvent : long.MinValue;
        state.Observe(firstEvent);
        if (IsOver)
            return false;
        if (!hasFailed && state.Slots.Count < downBefore && Shape.Style == ClimbStyle.NextRepair)
            TakeInRedraw(repairs.Afresh(Shape, guide!));
        return true;
    }

    public override void Reset() => isRunning = false;

    // It is off on the ordinary path, so there is nothing to keep.
    public override void Save()
    {
    }

    public override void Restore() => Reset();

    // Any failure in the set could have been an added one.
    public override void BeforeFailure(int component, Origin origin)
    {
        if (!isRunning || state.Parts.Symbols(component) == 0)
            return;
        hasFailed = true;
        var added = addedRate * ShareOf(component);
        if (added > 0)
            logWeight -= Math.Log(1 + added / world.Hazard(component));
    }

    private void TakeUp(ClimbTarget climbed, int set)
    {
        if (ReferenceEquals(climbed, target) && set == state.Parts.Set)
            return;
        target = climbed;
        state.Parts.Load(set);
        components.Clear();
        kindEnds.Clear();
        for (var kind = 0; kind < Shape.Kinds.Length; kind++)
        {
            foreach (var component in state.Parts.Components)
            {
                if (IsOfKind(component, kind))
                    components.Add(component);
            }

            kindEnds.Add(components.Count);
        }

        upCounts.Resize(kindEnds.Count);
        shares.Resize(kindEnds.Count);
    }

    private bool IsOfKind(int component, int kind) =>
        world.Unit.BehaviourOf[component] == Shape.Kinds[kind].Number && state.Parts.Symbols(component) == Shape.Kinds[kind].Symbols;

    private Span<int> OfKind(int kind) => components.Span[(kind == 0 ? 0 : kindEnds[kind - 1])..kindEnds[kind]];

    private void ChooseGuide()
    {
        if (Shape.Style == ClimbStyle.Backlog)
        {
            guide = null;
            return;
        }

        var actual = 0.0;
        var mean = 0.0;
        for (var kind = 0; kind < Shape.Kinds.Length && hazardsVary; kind++)
        {
            var behaviour = Shape.Kinds[kind].Behaviour;
            var drives = OfKind(kind);
            for (var i = 0; i < drives.Length && behaviour.IsDrive; i += drives.Length / SampledDrives + 1)
            {
                if (!world.IsUp(drives[i]))
                    continue;
                actual += world.OwnHazard(drives[i]);
                mean += 1 / behaviour.Life!.Mean;
            }
        }

        guide = target.GuideAt(mean > 0 ? actual / mean : 1);
    }

    private void TakeInFailure()
    {
        if (world.Unit.Features.Has(Features.BadBatches))
            ChooseGuide();
        if (Shape.Style == ClimbStyle.NextRepair)
            TakeInRedraw(isFirst && !Shape.IsRestarted ? repairs.Afresh(Shape, guide!) : repairs.AfterFailure(Shape, guide!));
        isFirst = false;
    }

    private void TakeInRedraw(double weight)
    {
        logWeight += Math.Log(weight);
        state.Observe(firstEvent);
    }

    // Returns false if nothing is up.
    private bool ShareOut(bool isStart)
    {
        if (Shape.Kinds is [{ Behaviour.IsDrive: true } only] && only.Count == state.Parts.Components.Count)
        {
            upCounts[0] = only.Count - state.Down;
            shares[0] = 1;
            return upCounts[0] > 0;
        }

        var totalOdds = 0.0;
        var kindsUp = 0;
        for (var kind = 0; kind < Shape.Kinds.Length; kind++)
        {
            upCounts[kind] = 0;
            foreach (var component in OfKind(kind))
                upCounts[kind] += world.IsUp(component) ? 1 : 0;
            var odds = guide is null ? 1 : isStart ? guide.StartOdds[kind] : guide.Odds(kind, state.Missing, state.HoursToRepair);
            shares[kind] = upCounts[kind] > 0 ? Math.Max(odds, double.Epsilon) : 0;
            totalOdds += shares[kind];
            kindsUp += upCounts[kind] > 0 ? 1 : 0;
        }

        foreach (ref var share in shares)
            share = share > 0 ? EvenShare / kindsUp + (1 - EvenShare) * (share / totalOdds) : 0;
        return kindsUp > 0;
    }

    // The chance that an added failure falls on this component, which is up.
    private double ShareOf(int component)
    {
        for (var kind = 0; kind < Shape.Kinds.Length; kind++)
        {
            if (IsOfKind(component, kind))
                return shares[kind] / upCounts[kind];
        }

        return 0;
    }

    private int DrawComponent()
    {
        var drawn = 0;
        var rest = world.Random.Uniform();
        for (var kind = 0; kind < shares.Count && rest > 0; kind++)
        {
            drawn = shares[kind] > 0 ? kind : drawn;
            rest -= shares[kind];
        }

        var ofKind = OfKind(drawn);
        int component;
        do
            component = ofKind[world.Random.Below(ofKind.Length)];
        while (!world.IsUp(component));
        return component;
    }

    // Returns false at the horizon, or if a failure was added that the model cannot have.
    private bool RunToEvent(Outlook? outlook)
    {
        var toEvent = world.HoursToNextEvent;
        var limit = Math.Min(toEvent, horizon - world.Now);
        var hazardLeft = world.Random.Exponential();
        var waited = 0.0;
        var isLastStride = false;
        while (!isLastStride)
        {
            (addedRate, var hours) = outlook?.Fall(waited) ?? (0, double.PositiveInfinity);
            isLastStride = hours >= limit - waited;
            var addedHazard = Math.Min(addedRate * Math.Min(hours, limit - waited), hazardLeft);
            logWeight += addedHazard;
            if (addedHazard == hazardLeft)
                return AddFailure(Math.Min(waited + hazardLeft / addedRate, limit));
            hazardLeft -= addedHazard;
            waited += hours;
        }

        if (toEvent > limit)
            return false;
        world.Step(toEvent);
        return true;
    }

    private bool AddFailure(double wait)
    {
        world.Advance(wait);
        var component = DrawComponent();
        if (world.Hazard(component) == 0)
            return false;
        world.Force(component, Origin.Chance);
        return true;
    }
}
