using Perdure.Distributions;
using Perdure.Engines.Simulation.Process;
using Perdure.Engines.Simulation.Process.Repairs;
using Perdure.Numerics;

namespace Perdure.Engines.Simulation.RareEvents;

/// <summary>Times a witness's failures where every repair runs on its own clock.</summary>
/// <remarks>
/// One member is drawn to come last. Each of the others must then still be down, so its lead on the last is less than
/// its delay and repair. A repair that is met at a given moment is long in proportion to its length, so it is
/// drawn that way, and the lead uniformly within it. The length then cancels from the weight: in the rare limit every
/// probe weighs the same, whatever the law of the repairs. The start and the leads give the times with a Jacobian of 1.
/// An outage can put off the end of a repair, so beside short ones a few leads are drawn beyond it, with a long tail.
/// </remarks>
internal sealed class OverlapSchedule
{
    /// <summary>
    /// The features under which a timed repair's end is known when it starts, and no failure brings on another.
    /// Bursts and shared bandwidth may be at work on other components: see <see cref="CanTime"/>.
    /// </summary>
    public const Features Supported =
        ProbeSupport.Common | Features.Bursts | Features.SharedBandwidth | Features.NetworkCaps
        | Features.AddressOrder | Features.LimitedRoom;

    // Outages are short if they last less than this share of any repair, and take less than this share of the time. Variance only.
    private const double ShortOutage = 0.5, LittleTimeOut = 0.05;

    // Of the leads, beside outages. Variance only, if above 0.
    private const double ShareBeyondRepair = 0.05;

    private readonly World world;
    private readonly double outageHours;
    private readonly double[] downHours;
    private readonly int innerDistance;
    private readonly Buffer<int> picks = new();

    // Of the probe under way: its failures, earliest first; its weight so far; and the longest lead that can score.
    private readonly Buffer<Failure> failures = new();
    private double weight;
    private double window;

    private OverlapSchedule(World world, double[] downHours, double outageHours)
    {
        this.world = world;
        this.outageHours = outageHours;
        this.downHours = downHours;
        innerDistance = world.Unit.Scenario.Code?.Levels?.Inner.Distance ?? 0;
    }

    /// <summary>Null where it is declined, and <see cref="SequenceSchedule"/> must do.</summary>
    /// <remarks><paramref name="outageHours"/> is about the longest that an outage lasts; 0 without any.</remarks>
    public static OverlapSchedule? For(World world, double[] downHours, double outageHours)
    {
        var features = world.Unit.Features;
        var isSupported = features.AreWithin(Supported)
            || (features.AreWithin(Supported | Features.Outages) && SuitsOutages(world, downHours, outageHours));
        return isSupported ? new(world, downHours, outageHours) : null;
    }

    /// <summary>Whether every member fails singly, and has a timed repair or none.</summary>
    public bool CanTime(Witness witness)
    {
        foreach (var (component, role) in witness.Members)
        {
            if (role is not (Role.Own or Role.Given or Role.Beaten) || world.Unit.Behaviour(component).IsRebuilt)
                return false;

            // Its window has no tail.
            if (role == Role.Given && outageHours > 0)
                return false;
        }

        return true;
    }

    /// <summary>Forces the first failure now and the others before the horizon, and returns their weight.</summary>
    public double Run(Witness witness, double horizon)
    {
        var members = witness.Members.Span;
        weight = 1;
        window = OpenHours(members, horizon);
        if (window <= 0)
            return 0;
        DrawFailures(members);
        if (failures[0].Lead > horizon - world.Now)
            return 0;

        for (var i = 0; i < failures.Count; i++)
        {
            ref var failure = ref failures[i];
            if (i > 0 && !world.Advance(failures[i - 1].Lead - failure.Lead))
                return 0;
            var hazard = world.Hazard(failure.Component);
            weight *= hazard;
            if (weight == 0)
                return 0;
            var isLast = i == failures.Count - 1;
            if (isLast)
            {
                var noEarlierLoss = world.Survival;
                weight *= noEarlierLoss;
            }

            var detailedSet = isLast ? witness.Set : null;
            world.Force(failure.Component, Origin.Forced, detailedSet, failure.RepairHours, failure.RowRepairHours);
        }

        return weight;
    }

    // With fixed repairs, steps in sequence do as well.
    private static bool SuitsOutages(World world, double[] downHours, double outageHours) =>
        world.Unit.ByBehaviour().Any(alike => alike.Behaviour.Repair is not (null or Fixed))
        && downHours.All(hours => double.IsNaN(hours) || outageHours < ShortOutage * hours)
        && world.Unit.Scenario.Outages.Sum(outage => outage.PerYear * outage.Time.Mean) < LittleTimeOut * Duration.HoursPerYear;

    // Until the horizon, or until a member that was down at the start is back.
    private double OpenHours(ReadOnlySpan<Member> members, double horizon)
    {
        var queue = world.Queue;
        var open = horizon - world.Now;
        foreach (var (component, role) in members)
        {
            if (role != Role.Given)
                continue;
            var slot = queue.SlotOf(component);
            if (slot < 0 || queue.Items[slot].Origin != Origin.Given)
                return 0;
            open = Math.Min(open, queue.Items[slot].EndsAt - queue.Now);
        }

        return open;
    }

    private void DrawFailures(ReadOnlySpan<Member> members)
    {
        failures.Clear();
        var last = DrawLast(members);
        for (var i = 0; i < members.Length; i++)
        {
            var (component, role) = members[i];
            if (role == Role.Given)
                continue;
            var failure = i == last ? new Failure(component) : DrawEarlier(component, window, FailuresBefore(members[i]));
            if (role == Role.Beaten)
                DrawRow(failure);
            else
                Insert(failure);
        }
    }

    private int DrawLast(ReadOnlySpan<Member> members)
    {
        var totalOdds = 0.0;
        foreach (var member in members)
            totalOdds += OddsOfLast(member);
        var last = 0;
        var rest = world.Random.Uniform() * totalOdds;
        for (var i = 0; i < members.Length && rest > 0; i++)
        {
            if (members[i].Role == Role.Given)
                continue;
            last = i;
            rest -= OddsOfLast(members[i]);
        }

        var lastWeight = totalOdds / OddsOfLast(members[last]);
        weight *= lastWeight;
        return last;
    }

    // The shorter a member's repair, the likelier it is to come last. Variance only.
    private double OddsOfLast(Member member) =>
        member.Role == Role.Given ? 0 : 1 / Math.Min(MeanDownHours(member.Component), window);

    private double MeanDownHours(int component) => downHours[world.Unit.BehaviourOf[component]];

    // Where drives stay down for the whole window, a row's earlier failures must fit into what is left of it.
    // Variance only.
    private int FailuresBefore(Member member)
    {
        if (member.Role != Role.Beaten)
            return 0;
        var rowHours = MeanDownHours(member.Component);
        var driveHours = MeanDownHours(world.Unit.Tree.First(member.Component));
        return Math.Min(rowHours, driveHours) >= window ? innerDistance - 1 : 0;
    }

    // A failure whose component is still down at the last. With n failures to come before it, it is drawn as the
    // latest of n + 1 uniform times.
    private Failure DrawEarlier(int component, double longestLead, int failuresBefore)
    {
        var behaviour = world.Unit.Behaviour(component);
        var repairHours = DrawRepair(behaviour.Repair, behaviour.Delay, longestLead);
        var span = Math.Min(behaviour.Delay + repairHours, longestLead);
        var shareBeyond = outageHours > 0 && span < longestLead ? ShareBeyondRepair : 0;
        if (shareBeyond > 0 && world.Random.Uniform() < shareBeyond)
            return new Failure(component, DrawBeyond(span, longestLead), repairHours);
        weight /= 1 - shareBeyond;
        var shareBefore = failuresBefore == 0
            ? world.Random.Uniform()
            : Math.Exp(-world.Random.Exponential() / (failuresBefore + 1));
        var leadWeight = span / ((failuresBefore + 1) * IntegerPower.Of(shareBefore, failuresBefore));
        weight *= leadWeight;
        return new Failure(component, span * (1 - shareBefore), repairHours);
    }

    // The excess x has a density in proportion to 1 / (outage + x)², up to the longest lead.
    private double DrawBeyond(double span, double longestLead)
    {
        var mass = 1 - outageHours / (outageHours + longestLead - span);
        var excess = outageHours / (1 - mass * world.Random.Uniform()) - outageHours;
        var beyondWeight = mass * (outageHours + excess) * (outageHours + excess) / (outageHours * ShareBeyondRepair);
        weight *= beyondWeight;
        return span + excess;
    }

    // Lengths are drawn in proportion to offset + length. The offset takes over where the window is shorter than a
    // repair, so that length hardly matters. It touches variance only.
    private double DrawRepair(Distribution? law, double delay, double longestLead)
    {
        if (law is null or Fixed)
            return law?.Mean ?? double.PositiveInfinity;
        var random = world.Random;
        var mean = law.Mean;
        var offset = delay + mean * mean / longestLead;
        var hours = random.Uniform() * (offset + mean) < offset ? law.Sample(random) : law.SampleLong(random, 1);
        var lengthWeight = (offset + mean) / (offset + hours);
        weight *= lengthWeight;
        return hours;
    }

    // A row goes down with the last of the drives that beat it, so those are timed like a witness of their own.
    private void DrawRow(Failure row)
    {
        var firstDrive = world.Unit.Tree.First(row.Component);
        var width = world.Unit.Tree.End(row.Component) - firstDrive;
        var (drivesToBeatRow, givenWeight) = GivenDrives.InRow(world, row.Component, innerDistance);
        weight *= givenWeight;
        picks.Clear();
        var columns = Subsets.Draw(world.Random, width, drivesToBeatRow, picks);
        var last = world.Random.Below(drivesToBeatRow);
        var waysToBeatRow = Subsets.Count(width, drivesToBeatRow) * drivesToBeatRow;
        weight *= waysToBeatRow;
        for (var i = 0; i < columns.Length; i++)
        {
            var drive = firstDrive + columns[i];
            var failure = i == last
                ? new Failure(drive, RowRepairHours: row.RepairHours)
                : DrawEarlier(drive, window - row.Lead, failuresBefore: 0);
            Insert(failure with { Lead = row.Lead + failure.Lead });
        }
    }

    private void Insert(Failure failure)
    {
        var at = failures.Count;
        failures.Add(failure);
        for (; at > 0 && failures[at - 1].Lead < failure.Lead; at--)
            failures[at] = failures[at - 1];
        failures[at] = failure;
    }

    /// <param name="Component">What fails.</param>
    /// <param name="Lead">Hours before the last failure.</param>
    /// <param name="RepairHours">Null for the world to draw.</param>
    /// <param name="RowRepairHours">The same for the row that it brings down.</param>
    private readonly record struct Failure(
        int Component, double Lead = 0, double? RepairHours = null, double? RowRepairHours = null);
}
