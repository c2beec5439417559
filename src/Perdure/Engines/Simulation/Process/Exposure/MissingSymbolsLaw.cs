using Perdure.Numerics;

namespace Perdure.Engines.Simulation.Process.Exposure;

/// <summary>
/// How many symbols a random stripe of a declustered set misses, worked out one failure domain at a time.
/// </summary>
/// <remarks>
/// A table holds the chance that the domains so far have p of the stripe's symbols, m of them on failed parts. The next
/// domain gets h of the other symbols by <see cref="HitLaw"/>, and its failed parts get f of those h by the same law,
/// which moves that chance to (p + h, m + f). Beyond the parities, all values of m are one. The symbols in full domains
/// are there for sure, so the law deals only the others.
/// </remarks>
internal sealed class MissingSymbolsLaw
{
    private readonly Buffer<double> inDomainMemory = new(), inFailedMemory = new();
    private Buffer<double> table = new(), nextTable = new();
    private Stripes stripes = null!;
    private int rowLength, mostPlaced, surelyPlaced, freeWidth;
    private double loadLeft;

    /// <summary>Starts with no domain.</summary>
    public void Start(Stripes of, Region region)
    {
        stripes = of;
        rowLength = of.Code.Parity + 2;
        mostPlaced = 0;
        surelyPlaced = 0;
        freeWidth = region.Full?.FreeWidth ?? of.Code.Width;
        loadLeft = region.All.Load - (region.Full?.All.Sum(domain => domain.Load) ?? 0);
        table.Resize(rowLength).Clear();
        table[0] = 1;
    }

    /// <param name="domain">All that it holds.</param>
    /// <param name="sure">The part of that which is in full domains.</param>
    /// <param name="failed">The part that is down.</param>
    public void AddDomain(in Holding domain, (int Symbols, double Load) sure, in Holding failed)
    {
        var freeLoad = domain.Load - sure.Load;
        var width = stripes.Code.Width;
        var nextMostPlaced = Math.Min(mostPlaced + domain.Rank, width);
        var from = table.Span;
        var to = nextTable.Resize((nextMostPlaced + 1) * rowLength);
        to.Clear();

        // Failed parts that could hold all of the domain's symbols are limited only by their drives.
        var failedPlaces = failed.Rank < domain.Rank ? failed.Rank : failed.Drives;
        for (var placed = surelyPlaced; placed <= Math.Min(mostPlaced, surelyPlaced + freeWidth); placed++)
        {
            var inDomain = HitLaw.Of(domain.Rank - sure.Symbols, surelyPlaced + freeWidth - placed, freeLoad / loadLeft, inDomainMemory);
            for (var free = 0; free < inDomain.Length; free++)
            {
                var here = sure.Symbols + free;
                var inFailed = HitLaw.Of(failedPlaces, here, failed.Load / domain.Load, inFailedMemory);
                var row = (placed + here) * rowLength;
                for (var missing = 0; missing < rowLength && missing <= placed; missing++)
                {
                    var chance = from[placed * rowLength + missing] * inDomain[free];
                    for (var more = 0; more < inFailed.Length; more++)
                        to[row + Math.Min(missing + more, rowLength - 1)] += chance * inFailed[more];
                }
            }
        }

        (table, nextTable) = (nextTable, table);
        mostPlaced = nextMostPlaced;
        surelyPlaced += sure.Symbols;
        loadLeft = Math.Max(loadLeft - freeLoad, domain.Load * Rounding.Share);
    }

    /// <summary>
    /// The share of stripes that miss at least so many symbols; from the distance on, only those then lost.
    /// </summary>
    public double ShareAtRisk(int leastMissing)
    {
        var asksForLost = leastMissing >= stripes.Distance;
        var share = 0.0;
        for (var placed = leastMissing; placed <= mostPlaced; placed++)
        {
            for (var missing = leastMissing; missing < rowLength; missing++)
                share += table[placed * rowLength + missing] * (asksForLost ? stripes.FatalShare(missing) : 1);
        }

        return share;
    }
}
