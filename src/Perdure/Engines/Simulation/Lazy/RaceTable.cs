namespace Perdure.Engines.Simulation.Lazy;

/// <summary>Roughly when a race is lost, in cells of time that grow by one factor. It only guides the probes.</summary>
internal sealed class RaceTable
{
    public const int Cells = 512;

    // The first cell ends at this share of the shortest time that matters.
    private const double FirstCellShare = 1e-3;

    private readonly double[] edges, logChances;

    /// <param name="cycle">Whose race it is.</param>
    /// <param name="earliest">The earliest time by which the chance of a loss is sought.</param>
    public RaceTable(RepairCycle cycle, double earliest)
    {
        Cycle = cycle;
        var first = FirstCellShare * Math.Min(earliest, Math.Min(cycle.Repair.Mean, 1 / (cycle.Symbols * cycle.Rate)));
        var range = cycle.LongestRace / first;
        edges = [0, .. Enumerable.Range(0, Cells).Select(cell => first * Math.Pow(range, cell / (Cells - 1.0)))];
        logChances = [.. Enumerable.Range(0, Cells).Select(cell => cycle.LogLossDensity(Middle(cell)) + Math.Log(Width(cell)))];
    }

    public RepairCycle Cycle { get; }

    public double Start(int cell) => edges[cell];

    public double Width(int cell) => edges[cell + 1] - edges[cell];

    /// <summary>For each cell, the log of the chance that the race is lost in it, so soon after the cycle's start.</summary>
    public double[] LogChancesBy(double deadline) =>
        [.. logChances.Select((chance, cell) => chance + Math.Log(Cycle.HasWaited(deadline - Middle(cell))))];

    /// <summary>
    /// The first of these rising times by which the cycle has lost data with this chance; null if it never has.
    /// </summary>
    public double? TimeOf(double chance, double[] times)
    {
        if (logChances.Sum(Math.Exp) < chance)
            return null;
        var early = -1;
        var late = times.Length - 1;
        while (late - early > 1)
        {
            var middle = (early + late) / 2;
            if (LogChancesBy(times[middle]).Sum(Math.Exp) < chance)
                early = middle;
            else
                late = middle;
        }

        return times[late];
    }

    private double Middle(int cell) => edges[cell] + Width(cell) / 2;
}
