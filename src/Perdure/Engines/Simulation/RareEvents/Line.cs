using Perdure.Engines.Simulation.Process;
using Perdure.Engines.Simulation.Process.Mechanisms;

namespace Perdure.Engines.Simulation.RareEvents;

/// <summary>What failed drives wait in turn for, and how a <see cref="LeadIn"/> lengthens the wait. All of it touches variance only.</summary>
/// <param name="Of">Equal for drives that wait in one line.</param>
/// <param name="MostAdded">The most failures that are worth adding.</param>
/// <param name="Hours">How long before the witness a failure can still hold it up.</param>
/// <param name="ShareOfProbes">Those that add any.</param>
internal sealed record Line(Func<int, int> Of, int MostAdded, double Hours, double ShareOfProbes)
{
    // One repair ahead of the witness multiplies the scores' mean square by about so much, for each further failure of a loss.
    private const double GrowthInQueue = 3, GrowthInRebuilds = 10;

    private const int MostAddedToQueue = 6;

    // With so many rebuilds under way on average, chance brings enough of them.
    private const double BusyLoad = 0.5;

    /// <summary>Null where none is worth lengthening. <paramref name="repairHours"/> is the longest mean of a drive.</summary>
    public static Line? In(World world, double repairHours)
    {
        if (world.Find<SpareSource>() is { Count: > 0 } spares)
            return new(spares.StockOf, spares.Count, spares.RestockHours, ShareOfProbes: 0.5);

        var unit = world.Unit;
        var index = world.Index;
        var laterFailures = unit.Families.Max(family => family.Code.Distance) - 1;
        var isSerial = unit.Features.Has(Features.SerialRepair);
        if (laterFailures < 2 || !(isSerial || index.IsRebuilt))
            return null;
        var drivesInScope = (double)unit.Tree.Drives / (unit.Scope.Max() + 1);
        var meanRate = Enumerable.Range(0, unit.Tree.Drives).Average(drive => 1 / unit.Behaviour(drive).Life?.Mean ?? 0);
        var load = drivesInScope * meanRate * repairHours;

        // A set with a queue of its own would lose data by the added failures. Groups have helpers of their own.
        var isShared = index.Families.All(stripes => 2 * index.Drives(stripes.FirstSet).Length <= drivesInScope);
        if (isSerial && isShared && Matters(GrowthInQueue))
            return new(drive => unit.Scope[drive], Math.Min(laterFailures, MostAddedToQueue), 2 * repairHours, ShareOfProbes: 0.5);
        if (index is { IsRebuilt: true, GroupCount: 0 } && load < BusyLoad && Matters(GrowthInRebuilds))
            return new(drive => unit.Scope[drive], MostAdded: 1, repairHours, ShareOfProbes: 0.25);
        return null;

        bool Matters(double growth) => load * Math.Pow(growth, laterFailures - 1) > 1;
    }
}
