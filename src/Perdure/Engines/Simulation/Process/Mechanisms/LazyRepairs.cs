using Perdure.Numerics;

namespace Perdure.Engines.Simulation.Process.Mechanisms;

/// <summary>Starts a group's one repair when it is down to the threshold, and at its end brings back all its drives.</summary>
/// <remarks>The groups share nothing, so each is a scope. In the queue their drives have no repair of their own.</remarks>
internal sealed class LazyRepairs : Mechanism
{
    private readonly World world;
    private readonly Dictionary<int, int> missingAtThreshold = [];
    private readonly Buffer<(int Scope, double EndsAt)> running = new(), savedRunning = new();

    public LazyRepairs(World world)
    {
        this.world = world;
        var unit = world.Unit;
        foreach (var family in unit.Families)
        {
            for (var set = 0; set < family.Count; set++)
                missingAtThreshold[unit.Scope[family[set][0]]] = family.Code.Width
                    - unit.Scenario.Repair.ThresholdFor(family.Code);
        }
    }

    public override double HoursToEvent => running.Count == 0 ? double.PositiveInfinity : running[Soonest()].EndsAt - world.Now;

    public override void Reset() => running.Clear();

    public override void Save() => savedRunning.CopyFrom(running);

    public override void Restore() => running.CopyFrom(savedRunning);

    public override void Fire()
    {
        var soonest = Soonest();
        var scope = running[soonest].Scope;
        running.RemoveAt(soonest);
        world.Breakdowns.BringBackScope(scope, world.Now);
    }

    /// <summary>Starts the repair if this drive is the one that its group was waiting for.</summary>
    public override double DelayRepair(int component)
    {
        var scope = world.Unit.Scope[component];
        var missing = 1;
        foreach (ref var down in world.Queue.Items)
        {
            if (world.Unit.Scope[down.Component] == scope)
                missing++;
        }

        if (missing == missingAtThreshold[scope])
        {
            var drive = world.Unit.Behaviour(component);
            running.Add((scope, world.Now + drive.Delay + drive.Repair!.Sample(world.Random)));
        }

        return 0;
    }

    private int Soonest()
    {
        var soonest = 0;
        for (var i = 1; i < running.Count; i++)
        {
            if (running[i].EndsAt < running[soonest].EndsAt)
                soonest = i;
        }

        return soonest;
    }
}
