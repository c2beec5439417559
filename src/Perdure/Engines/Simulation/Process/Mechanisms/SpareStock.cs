using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Engines.Simulation.Process.Mechanisms;

/// <summary>The spares on order. Each failed drive orders one, and the waiting drives are served oldest first.</summary>
/// <remarks>
/// With n spares in a stock, a drive thus gets the one that was ordered n failures before its own. If its own
/// replacement comes sooner than that, it takes no spare and orders none.
/// </remarks>
internal sealed class SpareStock(World world) : SpareSource(world)
{
    private readonly Spares spares = world.Unit.Scenario.Spares!;

    private readonly Dictionary<int, (int Stock, int Count)> ofDraids = DraidStocks(world.Unit);

    // Those that have not arrived, oldest first.
    private readonly Buffer<(int Stock, double ArrivesAt)> orders = new(), savedOrders = new();

    public override int Count => spares.Count;

    public override int StockOf(int drive) => spares.PerGroup ? World.Unit.Scope[drive] : 0;

    public override double HoursToSpare(int drive) => Count == 0 ? RestockHours : Math.Max(HoursToNextSpare(StockOf(drive), Count), 0);

    public override void Reset() => orders.Clear();

    public override void Save() => savedOrders.CopyFrom(orders);

    public override void Restore() => orders.CopyFrom(savedOrders);

    /// <summary>Orders a spare for a failed drive, and returns the hours until there is one for it.</summary>
    public override double DelayRepair(int component)
    {
        if (component >= World.Unit.Tree.Drives)
            return 0;
        var count = ofDraids.TryGetValue(component, out var own) ? own.Count : Count;
        if (count == 0)
            return RestockHours;
        while (orders.Count > 0 && orders[0].ArrivesAt <= World.Now)
            orders.RemoveAt(0);
        var stock = StockOf(component);
        var wait = HoursToNextSpare(stock, count);
        var longestWait = World.Unit.Behaviour(component).LongestSpareWait;
        if (wait > longestWait)
            return longestWait;
        orders.Add((stock, World.Now + RestockHours));
        return wait;
    }

    // Each dRAID with spare space is a stock of its own, numbered below the others.
    private static Dictionary<int, (int Stock, int Count)> DraidStocks(Unit unit)
    {
        var stocks = new Dictionary<int, (int, int)>();
        foreach (var family in unit.Families.Where(family => family.Code.DistributedSpares > 0))
        {
            for (var set = 0; set < family.Count; set++)
            {
                foreach (var drive in family[set])
                    stocks[drive] = (-1 - family[set][0], family.Code.DistributedSpares);
            }
        }

        return stocks;
    }

    private double HoursToNextSpare(int stock, int count)
    {
        if (orders.Count < count)
            return 0;
        var onOrder = 0;
        for (var i = orders.Count - 1; i >= 0; i--)
        {
            if (orders[i].Stock != stock)
                continue;
            onOrder++;
            if (onOrder == count)
                return orders[i].ArrivesAt - World.Now;
        }

        return 0;
    }
}
