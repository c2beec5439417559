using Perdure.Engines.Simulation.Process.Repairs;

namespace Perdure.Engines.Simulation.Process.Mechanisms;

/// <summary>Where failed drives get their spares from. Each that takes one orders a new drive in its place.</summary>
internal abstract class SpareSource(World world) : Mechanism
{
    /// <summary>How many failures can use up one stock.</summary>
    public abstract int Count { get; }

    public double RestockHours { get; } = world.Unit.Scenario.Spares!.Restock?.Hours ?? double.PositiveInfinity;

    public override Circumstances Mark => Circumstances.NoSpare;

    protected World World { get; } = world;

    /// <summary>Equal for drives that compete for the same spares.</summary>
    public abstract int StockOf(int drive);

    /// <summary>About how long a drive that failed now would wait. It only guides probes.</summary>
    public virtual double HoursToSpare(int drive) => 0;

    public static SpareSource For(World world) =>
        world.Damage.Merges is { } merges ? new ParitySpares(world, merges) : new SpareStock(world);
}
