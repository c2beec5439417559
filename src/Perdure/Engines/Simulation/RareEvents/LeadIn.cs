using Perdure.Engines.Simulation.Process;
using Perdure.Engines.Simulation.Process.Repairs;

namespace Perdure.Engines.Simulation.RareEvents;

/// <summary>
/// Adds failures ahead of a witness's first, in the line that it will join: for spares, for a serial repair, or for a declustered
/// set's bandwidth. An empty stock or a long queue is rare and makes repairs long, so it may carry most of the risk. Some probes
/// add one or more, on uniform drives of that line.
/// </summary>
/// <remarks>
/// An added failure is like any other, so any n of those that the path shows could have been the added ones. With D
/// drives and the density g for its time, a failure at the hazard h has the ratio r = g / (D h). Adding n makes a path n! e(n)
/// times as dense, where e(n) is the sum of the products of every n of its ratios. The weight is one over the mixture of
/// these, and at most 2, since half of the probes or more add nothing. The constants touch variance only.
/// </remarks>
internal sealed class LeadIn
{
    /// <summary>The features under which the world logs every single drive's failure with its whole hazard.</summary>
    public const Features Supported = ProbeSupport.Common
        | Features.PeerHazard | Features.Bursts | Features.SerialRepair | Features.RestartedRepair
        | Features.SharedBandwidth | Features.NetworkCaps | Features.SpareShortage | Features.Outages
        | Features.AddressOrder | Features.LimitedRoom | Features.Shocks;

    // Bounds a probe's work. The rest of a larger stock must go by chance.
    private const int MostEverAdded = 64;

    private const double MostLateness = 2;

    private readonly World world;
    private readonly Line line;
    private readonly int mostAdded;
    private readonly Dictionary<int, int[]> drivesOfLine;
    private readonly FailureLog log;

    // By n: n! e(n).
    private readonly double[] ratioIfAdded = new double[MostEverAdded + 1];

    private LeadIn(World world, Line line)
    {
        this.world = world;
        this.line = line;
        mostAdded = Math.Min(line.MostAdded, MostEverAdded);
        drivesOfLine = Enumerable.Range(0, world.Unit.Tree.Drives).GroupBy(line.Of).ToDictionary(each => each.Key, each => each.ToArray());
        log = world.Attach(new FailureLog(world));
    }

    /// <summary>How long before the witness a failure can still hold it up.</summary>
    public double Hours => line.Hours;

    /// <summary>Null where no line is worth lengthening. <paramref name="repairHours"/> is the longest mean of a drive.</summary>
    public static LeadIn? For(World world, double repairHours) =>
        world.Unit.Features.AreWithin(Supported) && Line.In(world, repairHours) is { } line ? new(world, line) : null;

    /// <summary>Runs the world up to a time, and returns the path's density over that of drawing it this way.</summary>
    public double Run(Witness witness, double until)
    {
        var number = line.Of(world.Unit.Tree.First(witness.Members[0].Component));
        var drives = drivesOfLine[number];

        // The risk goes with the wait that is left, to the power of the failures that must follow. The added ones share that.
        var lateness = double.IsFinite(Hours) ? Math.Min((witness.Members.Count - 1.0) / mostAdded, MostLateness) : 0;
        var times = new Times(world.Now, until - world.Now, lateness);
        log.Start();
        var gotThrough = AddFailures(drives, times) && world.Advance(Math.Max(until - world.Now, 0));
        log.Stop();
        return gotThrough ? 1 / DensityRatio(number, drives.Length, times) : 0;
    }

    // Returns false if data was lost, or a drive that was to fail could not.
    private bool AddFailures(int[] drives, Times times)
    {
        var random = world.Random;
        var count = random.Uniform() < line.ShareOfProbes ? 1 + random.Below(mostAdded) : 0;
        var chanceOfLater = 1.0;
        for (var left = count; left > 0; left--)
        {
            var drive = drives[random.Below(drives.Length)];

            // The earliest of those that are left.
            chanceOfLater *= Math.Exp(-random.Exponential() / left);
            if (!world.Advance(Math.Max(times.Quantile(1 - chanceOfLater) - world.Now, 0)) || world.Hazard(drive) == 0)
                return false;
            world.Force(drive, Origin.Chance);
        }

        return true;
    }

    private double DensityRatio(int number, int drives, Times times)
    {
        ratioIfAdded.AsSpan(0, mostAdded + 1).Clear();
        ratioIfAdded[0] = 1;
        foreach (var (drive, hours, hazard) in log.Failures)
        {
            if (line.Of(drive) != number)
                continue;
            var ratioOfOne = times.Density(hours) / (drives * hazard);
            for (var n = mostAdded; n > 0; n--)
                ratioIfAdded[n] += n * ratioIfAdded[n - 1] * ratioOfOne;
        }

        var ratio = 1 - line.ShareOfProbes;
        for (var n = 1; n <= mostAdded; n++)
            ratio += ratioIfAdded[n] * line.ShareOfProbes / mostAdded;
        return ratio;
    }

    /// <summary>The law of an added failure's time, whose density grows as the time since the start to the power of the lateness.</summary>
    private readonly record struct Times(double Start, double Span, double Lateness)
    {
        public double Quantile(double chance) => Start + Span * Math.Pow(chance, 1 / (1 + Lateness));

        public double Density(double hours) => (1 + Lateness) * Math.Pow((hours - Start) / Span, Lateness) / Span;
    }
}
