using Perdure.Engines.Simulation.Process;
using Perdure.Engines.Simulation.Process.Repairs;
using Perdure.Numerics;

namespace Perdure.Engines.Simulation.RareEvents;

/// <summary>
/// Adds failures ahead of a witness's first, in the <see cref="Line"/> that it will join. An empty stock or a long queue is rare
/// and makes repairs long, so it may carry most of the risk.
/// </summary>
/// <remarks>
/// A probe adds n failures, on uniform components of the line. An added failure is like any other, so any n of those that the
/// path shows could have been the added ones. With D components, the density g for its time and the likelihood ratio l for its
/// repair, a failure at the hazard h has the ratio r = g l / (D h). Adding n makes a path n! e(n) times as dense, where e(n) is the
/// sum of the products of every n of its ratios. The weight is one over the mixture of these, and is bounded, since some probes
/// add nothing. The chances of each n are learnt as those of the targets are. They and the constants touch variance only.
/// </remarks>
internal sealed class LeadIn
{
    /// <summary>The features under which the world logs every single failure with its whole hazard.</summary>
    public const Features Supported = ProbeSupport.Common
        | Features.PeerHazard | Features.Bursts | Features.SerialRepair | Features.RestartedRepair
        | Features.SharedBandwidth | Features.NetworkCaps | Features.SpareShortage | Features.Outages
        | Features.AddressOrder | Features.LimitedRoom | Features.Shocks;

    /// <summary>Bounds a probe's work. The rest of a larger stock must go by chance.</summary>
    public const int MostEverAdded = 64;

    private readonly World world;
    private readonly Line line;
    private readonly Dictionary<int, int[]> componentsOfLine;
    private readonly FailureLog log;
    private readonly LongRepairs longRepairs;

    // By n: n! e(n) of the latest probe, and the sum of those at the chances of each n.
    private readonly double[] ratioIfAdded;
    private double mixtureRatio;
    private double[]? learnt;
    private Choice counts = null!;

    private LeadIn(World world, Line line)
    {
        this.world = world;
        this.line = line;
        MostAdded = Math.Min(line.MostAdded, MostEverAdded);
        ratioIfAdded = new double[MostAdded + 1];
        componentsOfLine = Enumerable.Range(0, world.Unit.Tree.Count)
            .Where(component => line.Of(component) is not null)
            .GroupBy(component => line.Of(component)!.Value)
            .ToDictionary(each => each.Key, each => each.ToArray());
        log = world.Attach(new FailureLog(world));
        longRepairs = new LongRepairs(world.Random);
    }

    public int MostAdded { get; }

    /// <summary>How long before the witness a failure can still hold it up.</summary>
    public double Hours => line.LongestHours;

    /// <summary>Null where no line is worth lengthening.</summary>
    public static LeadIn? For(World world, double[] downHours) =>
        world.Unit.Features.AreWithin(Supported) && Line.In(world, downHours) is { } line ? new(world, line) : null;

    /// <summary>Takes the learnt part of each n's chance. What those leave goes half to adding nothing, and else evenly.</summary>
    public void Plan(double[] learntChances)
    {
        if (ReferenceEquals(learntChances, learnt))
            return;
        learnt = learntChances;
        var half = (1 - learntChances.Sum()) / 2;
        counts = new([.. learntChances.Take(MostAdded + 1).Select((chance, n) => chance + (n == 0 ? half : half / MostAdded))]);
    }

    /// <summary>Runs the world up to a time, and returns the path's density over that of drawing it this way.</summary>
    public double Run(Witness witness, double until)
    {
        var ahead = line.LikeOf(witness);
        var number = line.Of(ahead)!.Value;
        var components = componentsOfLine[number];
        if (!world.Advance(Math.Max(until - line.HoursOf(ahead) - world.Now, 0)))
            return 0;
        var times = new Times(world.Now, until - world.Now, line.Lateness(witness));
        log.Start();
        var gotThrough = AddFailures(components, times) && world.Advance(Math.Max(until - world.Now, 0));
        log.Stop();
        if (!gotThrough)
            return 0;
        mixtureRatio = DensityRatio(number, components.Length, times);
        return 1 / mixtureRatio;
    }

    /// <summary>By n: how much of the latest probe's squared score there would be, if every probe added that many.</summary>
    public double ShareOfSquare(int n) => counts[n] * counts[n] * ratioIfAdded[n] / mixtureRatio;

    // Returns false if data was lost, or a component that was to fail could not.
    private bool AddFailures(int[] components, Times times)
    {
        var random = world.Random;
        var chanceOfLater = 1.0;
        for (var left = counts.At(random.Uniform()); left > 0; left--)
        {
            var component = components[random.Below(components.Length)];

            // The earliest of those that are left.
            chanceOfLater *= Math.Exp(-random.Exponential() / left);
            if (!world.Advance(Math.Max(times.Quantile(1 - chanceOfLater) - world.Now, 0)) || world.Hazard(component) == 0)
                return false;
            var repair = longRepairs.Draw(world.Unit.Behaviour(component).Repair, line.PowerOfRepairs);
            world.Force(component, Origin.Chance, repairHours: repair?.Hours);
        }

        return true;
    }

    private double DensityRatio(int number, int components, Times times)
    {
        Array.Clear(ratioIfAdded);
        ratioIfAdded[0] = 1;
        foreach (var failure in log.Failures)
        {
            if (line.Of(failure.Component) != number)
                continue;
            var ratioOfOne = times.Density(failure.Hours) / (components * failure.Hazard);
            if (line.PowerOfRepairs > 0 && world.Unit.Behaviour(failure.Component).Repair is { } law)
                ratioOfOne *= longRepairs.DensityRatio(law, line.PowerOfRepairs, failure.RepairHours);
            for (var n = MostAdded; n > 0; n--)
                ratioIfAdded[n] += n * ratioIfAdded[n - 1] * ratioOfOne;
        }

        var ratio = 0.0;
        for (var n = 0; n <= MostAdded; n++)
            ratio += counts[n] * ratioIfAdded[n];
        return ratio;
    }

    /// <summary>The law of an added failure's time. Its density grows as a power, the lateness, of the time so far.</summary>
    private readonly record struct Times(double Start, double Span, double Lateness)
    {
        public double Quantile(double chance) => Start + Span * Math.Pow(chance, 1 / (1 + Lateness));

        public double Density(double hours) => (1 + Lateness) * Math.Pow((hours - Start) / Span, Lateness) / Span;
    }
}
