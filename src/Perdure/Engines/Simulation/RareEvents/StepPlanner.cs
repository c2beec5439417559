using Perdure.Distributions;
using Perdure.Engines.Simulation.Process;
using Perdure.Engines.Simulation.Process.Mechanisms;
using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Engines.Simulation.RareEvents;

/// <summary>Turns a witness into steps, a failure, a burst or a shock each, and draws their order.</summary>
/// <remarks>
/// A witness can come about by many plans: which drives beat each row, which victims share a burst or a shock, and in what order.
/// Each plan is drawn in just one way, and weighs one over its chance. Long repairs tend to be put first, since the
/// other steps must fall within them. These leanings touch variance only, as long as every plan has a chance.
/// </remarks>
internal sealed class StepPlanner(World world, double[] downHours)
{
    /// <summary>The features under which members go down by nothing but single failures, bursts and shocks.</summary>
    public const Features Supported = ProbeSupport.Common
        | Features.PeerHazard | Features.Bursts | Features.SerialRepair | Features.RestartedRepair
        | Features.SharedBandwidth | Features.NetworkCaps | Features.SpareShortage | Features.Outages
        | Features.AddressOrder | Features.LimitedRoom | Features.Shocks;

    // The share of each choice that is uniform, which bounds the weight of an unlikely order. Variance only, if above 0.
    private const double UniformShare = 0.15;

    // Bounds on the chance that a victim starts another burst. Variance only, if between 0 and 1.
    private const double LeastNewBurst = 0.05, MostNewBurst = 0.6;

    // Keeps the sum of the odds from underflowing to 0. Variance only.
    private const double LeastOdds = 1e-100;

    private readonly bool isSerial = world.Unit.Features.Has(Features.SerialRepair);
    private readonly bool isParallel = !world.Unit.Features.Has(Features.SerialRepair | Features.RestartedRepair);
    private readonly int innerDistance = world.Unit.Scenario.Code?.Levels?.Inner.Distance ?? 0;
    private readonly double burstRate = world.Find<BurstSource>()?.Rate ?? 0;
    private readonly ShockPlanner? shocks = world.Find<ShockSource>() is { } source ? new(world, source.Streams) : null;
    private readonly Outages? outages = world.Find<Outages>();
    private readonly SpareSource? spares = world.Find<SpareSource>();
    private readonly Buffer<Step> steps = new();
    private readonly Buffer<int> components = new();
    private readonly Buffer<int> picks = new();
    private readonly Buffer<(int Part, int Burst)> victims = new();
    private readonly Buffer<double> odds = new();
    private double toHorizon;
    private int laterFailures;

    public int Count => steps.Count;

    /// <summary>Whether some steps are the drives that beat a row.</summary>
    public bool HasRows { get; private set; }

    public ReadOnlySpan<int> Components(int step) => components.Span.Slice(steps[step].From, steps[step].Count);

    public bool IsBurst(int step) => steps[step].IsBurst;

    /// <summary>Null unless the step is a shock.</summary>
    public ShockStream? ShockOf(int step) => steps[step].Shock;

    /// <summary>Roughly, how long what fails in a step stays down.</summary>
    public double DownHours(int step) => steps[step].DownHours;

    /// <summary>Draws a plan, and returns one over its chance.</summary>
    public double Plan(Witness witness, double hoursLeft)
    {
        toHorizon = hoursLeft;
        laterFailures = witness.Members.Count - 1;
        HasRows = false;
        steps.Clear();
        components.Clear();
        victims.Clear();
        var rowsWeight = 1.0;
        foreach (var (component, role) in witness.Members)
        {
            if (role == Role.Own && shocks is not null && witness.Set is not null && component < world.Unit.Tree.Drives)
            {
                shocks.Add(component);
            }
            else if (role == Role.Own)
            {
                AddFailure(component, row: null);
            }
            else if (role == Role.Beaten)
            {
                var waysToBeatRow = AddRow(component);
                rowsWeight *= waysToBeatRow;
            }
            else if (role == Role.Burst)
            {
                victims.Add((component, 0));
            }
        }

        var shocksWeight = AddShocks();
        var burstsWeight = AddBursts();
        var orderWeight = DrawOrder();
        return rowsWeight * shocksWeight * burstsWeight * orderWeight;
    }

    private double DownHoursOf(int component)
    {
        var forOutages = outages?.DelayRepair(component) ?? 0;
        var forSpare = component < world.Unit.Tree.Drives ? spares?.HoursToSpare(component) ?? 0 : 0;
        var wait = Math.Max(Math.Max(forOutages, forSpare), isSerial ? world.Queue.HoursToTurn(component) : 0);
        return Math.Min(wait + OwnHours(component), toHorizon);
    }

    // In a queue all the later failures must fall within the first repair, so its long ones are those that count.
    private double OwnHours(int component)
    {
        var behaviour = world.Unit.Behaviour(component);
        return isSerial && laterFailures > 1 && behaviour.Repair is { } law and not Fixed
            ? behaviour.Delay + Math.Exp(law.LogMoment(laterFailures) / laterFailures)
            : downHours[world.Unit.BehaviourOf[component]];
    }

    private void AddFailure(int component, int? row)
    {
        steps.Add(new(components.Count, Count: 1, IsBurst: false, row, DownHoursOf(component)));
        components.Add(component);
    }

    private double AddRow(int row)
    {
        var firstDrive = world.Unit.Tree.First(row);
        var width = world.Unit.Tree.End(row) - firstDrive;
        var (drivesToBeatRow, givenWeight) = GivenDrives.InRow(world, row, innerDistance);
        HasRows = true;
        picks.Clear();
        foreach (var column in Subsets.Draw(world.Random, width, drivesToBeatRow, picks))
        {
            if (shocks is null)
                AddFailure(firstDrive + column, row);
            else
                shocks.Add(firstDrive + column);
        }

        return givenWeight * Subsets.Count(width, drivesToBeatRow);
    }

    private double AddShocks()
    {
        var weight = 1.0;
        while (shocks is { HasDrives: true })
        {
            var hours = DownHoursOf(shocks.Next);
            var (stream, eventWeight) = shocks.DrawEvent(hours);
            weight *= eventWeight;
            var taken = shocks.Taken;
            int? row = HasRows ? world.Unit.Tree.Parent[taken[0]] : null;
            steps.Add(new(components.Count, taken.Length, IsBurst: false, row, hours, stream));
            taken.CopyTo(components.Extend(taken.Length));
        }

        return weight;
    }

    // Each victim joins one of the bursts so far, or less often starts another.
    private double AddBursts()
    {
        if (victims.Count == 0)
            return 1;
        var weight = 1.0;
        var bursts = 1;

        // Another burst overlaps this one if it comes within a repair before or after it.
        var overlapping = 2 * burstRate * DownHoursOf(victims[0].Part);
        var chanceOfNew = Math.Clamp(overlapping, LeastNewBurst, MostNewBurst);
        foreach (ref var victim in victims.Span[1..])
        {
            var startsNew = world.Random.Uniform() < chanceOfNew;
            var choiceWeight = startsNew ? 1 / chanceOfNew : bursts / (1 - chanceOfNew);
            weight *= choiceWeight;
            victim.Burst = startsNew ? bursts : world.Random.Below(bursts);
            bursts += startsNew ? 1 : 0;
        }

        for (var burst = 0; burst < bursts; burst++)
        {
            var from = components.Count;
            foreach (var victim in victims)
            {
                if (victim.Burst == burst)
                    components.Add(victim.Part);
            }

            steps.Add(new(from, components.Count - from, IsBurst: true, Row: null, DownHoursOf(components[from])));
        }

        return weight;
    }

    // Fills each place in turn with one of the steps that are left.
    private double DrawOrder()
    {
        var longest = 0.0;
        var shortest = double.PositiveInfinity;
        foreach (ref var step in steps)
        {
            longest = Math.Max(longest, step.DownHours);
            shortest = Math.Min(shortest, step.DownHours);
        }

        var areAlike = longest == shortest && !HasRows;
        var weight = 1.0;
        var longestPlaced = 0.0;
        for (var place = 0; place < steps.Count - 1; place++)
        {
            var stepsLeft = steps.Count - place;
            var pick = world.Random.Below(stepsLeft);
            if (areAlike)
            {
                weight *= stepsLeft;
            }
            else
            {
                var totalOdds = FillOdds(place, longestPlaced, longest);
                if (world.Random.Uniform() > UniformShare)
                    pick = DrawByOdds(totalOdds);
                var chanceOfPick = UniformShare / stepsLeft + (1 - UniformShare) * odds[pick] / totalOdds;
                weight /= chanceOfPick;
            }

            (steps[place], steps[place + pick]) = (steps[place + pick], steps[place]);
            longestPlaced = Math.Max(longestPlaced, steps[place].DownHours);
        }

        return weight;
    }

    private int DrawByOdds(double totalOdds)
    {
        var rest = world.Random.Uniform() * totalOdds;
        for (var pick = 0; pick < odds.Count - 1; pick++)
        {
            rest -= odds[pick];
            if (!(rest > 0))
                return pick;
        }

        return odds.Count - 1;
    }

    // Gives each step that is left its odds of taking this place, and returns their sum.
    private double FillOdds(int place, double longestPlaced, double longest)
    {
        var later = steps.Count - place - 1;
        var total = 0.0;
        odds.Clear();
        foreach (ref var step in steps.Span[place..])
        {
            // In a queue only the first repair sets the window. After a restart the longest so far does.
            double stepOdds;
            if (isParallel)
                stepOdds = step.DownHours / longest;
            else if (isSerial && place > 0)
                stepOdds = 1;
            else
                stepOdds = Math.Max(IntegerPower.Of(Math.Max(step.DownHours, longestPlaced) / longest, later), LeastOdds);

            // A row that has begun to fail goes on, if that lengthens the window.
            if (place > 0 && step.Row is { } row && row == steps[place - 1].Row)
                stepOdds *= Math.Max(1, DownHoursOf(row) / step.DownHours);
            odds.Add(stepOdds);
            total += stepOdds;
        }

        return total;
    }

    /// <summary>
    /// What fails at one moment, as a run of the components, and the row that it helps to beat, if any.
    /// </summary>
    private readonly record struct Step(int From, int Count, bool IsBurst, int? Row, double DownHours, ShockStream? Shock = null);
}
