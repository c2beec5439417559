using Perdure.Engines.Simulation.Process.Exposure;
using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Engines.Simulation.Process.Mechanisms;

/// <summary>The mechanism that simulates each feature. A row here is all the wiring that one needs.</summary>
internal static class MechanismTable
{
    // Hooks run in this order, which is thus the order of random draws: moving a row changes seeded results.
    // A mechanism may be null in a unit that it cannot reach.
    private static readonly (Features Feature, Func<World, Mechanism?> Create)[] Rows =
    [
        (Features.SharedBandwidth | Features.AddressOrder | Features.LimitedRoom, world => new RebuildClock(world)),
        (Features.SpareShortage, SpareSource.For),
        (Features.Outages, Outages.For),
        (Features.PeerHazard, world => new PeerClock(world)),
        (Features.Bursts, world => new BurstSource(world)),
        (Features.SectorErrors, SectorClock.For),
        (Features.Shocks, ShockSource.For),
        (Features.LazyRepair, world => new LazyRepairs(world)),
    ];

    /// <summary>All that the simulator can honour.</summary>
    public static Features Supported => Rows.Aggregate(World.Supported, (all, row) => all | row.Feature);

    /// <exception cref="ScenarioException">The system uses something else.</exception>
    public static void Check(SystemModel model)
    {
        if (FeatureTable.KeyBeyond(model, Supported) is { } key)
            throw new ScenarioException(key, "The simulator cannot honour this.", "Leave it out.");
    }

    /// <summary>A world with the mechanisms of the features that its unit uses.</summary>
    public static World NewWorld(StripeIndex index)
    {
        var world = new World(index, new RandomStream(0));
        foreach (var (feature, create) in Rows)
        {
            if (index.Unit.Features.Has(feature) && create(world) is { } mechanism)
                world.Attach(mechanism);
        }

        return world;
    }
}
