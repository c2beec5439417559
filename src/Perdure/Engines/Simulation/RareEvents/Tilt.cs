using Perdure.Engines.Simulation.Process;
using Perdure.Engines.Simulation.Process.Repairs;
using Perdure.Numerics;

namespace Perdure.Engines.Simulation.RareEvents;

/// <summary>
/// Extra chance failures among one set's drives while a probe runs. Where a failure raises its peers' hazard, one that is
/// repaired before the loss can still have caused it, and may be too rare to meet unaided. A share s of the probes are tilted.
/// </summary>
/// <remarks>
/// A tilt adds a rate r to the hazard h of each drive that is up. That makes a path denser by the factor 1 + r / h for
/// each failure by chance, and by exp(-r t) for each time t that a drive is up. With L the product, the weight of the
/// mixture is 1 / (1 - s + s L), whether this probe was tilted or not. The share touches variance only.
/// An extra failure at a hazard of 0 makes a path that the model cannot have: L is then infinite, and the weight 0.
/// </remarks>
internal sealed class Tilt(World world) : Mechanism
{
    private readonly Buffer<int> drives = new();

    // By component: how many of those drives it holds.
    private readonly int[] drivesIn = new int[world.Unit.Tree.Count];
    private double ratePerDrive;
    private double share;
    private double logRatio;
    private double hoursToFailure = double.PositiveInfinity;

    public override double HoursToEvent => hoursToFailure;

    /// <summary>The density of the path so far over that of drawing it this way.</summary>
    public double Weight => 1 / (1 - share + share * Math.Exp(logRatio));

    /// <summary>Tilts so many failures an hour onto these drives together, until the branch ends.</summary>
    public void Start(ReadOnlySpan<int> among, double perHour, double shareOfProbes)
    {
        Reset();
        foreach (var drive in among)
        {
            // A drive with several symbols is listed for each.
            if (world.Unit.Behaviour(drive).Life is not null && drivesIn[drive] == 0)
            {
                drives.Add(drive);
                Count(drive, 1);
            }
        }

        ratePerDrive = perHour / among.Length;
        share = shareOfProbes;
        if (drives.Count > 0 && world.Random.Uniform() < share)
            hoursToFailure = DrawGap();
    }

    public override void Reset()
    {
        foreach (var drive in drives)
            Count(drive, -1);
        drives.Clear();
        logRatio = 0;
        hoursToFailure = double.PositiveInfinity;
    }

    // It is off on the ordinary path, so there is nothing to keep.
    public override void Save()
    {
    }

    public override void Restore() => Reset();

    public override void Pass(double hours)
    {
        hoursToFailure -= hours;
        if (drives.Count == 0)
            return;
        var drivesUp = drives.Count;
        foreach (ref var down in world.Queue.Items)
            drivesUp -= drivesIn[down.Component];
        logRatio -= drivesUp * ratePerDrive * hours;
    }

    public override void Fire()
    {
        hoursToFailure = DrawGap();
        var drive = drives[world.Random.Below(drives.Count)];
        if (world.Hazard(drive) > 0)
            world.Force(drive, Origin.Chance);
        else if (world.IsUp(drive))
            logRatio = double.PositiveInfinity;
    }

    // Any failure by chance could have been an extra one.
    public override void BeforeFailure(int component, Origin origin)
    {
        if (origin == Origin.Chance && component < world.Unit.Tree.Drives && drivesIn[component] > 0)
            logRatio += Math.Log(1 + ratePerDrive / world.Hazard(component));
    }

    private void Count(int drive, int change)
    {
        for (var part = drive; part >= 0; part = world.Unit.Tree.Parent[part])
            drivesIn[part] += change;
    }

    private double DrawGap() => world.Random.Exponential() / (ratePerDrive * drives.Count);
}
