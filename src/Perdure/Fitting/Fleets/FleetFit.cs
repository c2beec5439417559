using Perdure.Numerics;

namespace Perdure.Fitting.Fleets;

/// <summary>A fleet's failures divided among shocks, bad parts and the drives' own rate, each failure counted once.</summary>
/// <param name="Log">What it was fitted to.</param>
/// <param name="Shocks">The levels that have any.</param>
/// <param name="OwnFailures">Those that no shock explains.</param>
/// <param name="Batches">The level whose parts differ most clearly in those, if any does.</param>
internal sealed record FleetFit(
    FleetLog Log,
    IReadOnlyList<(FleetLevel Level, Shock Shock)> Shocks,
    int OwnFailures,
    BatchFit? Batches)
{
    // Draws are repeated until about so many failures have been drawn.
    private const int DrawnFailures = 600_000, MostRounds = 400;

    /// <summary>That of a drive in a sound batch, apart from shocks. It needs the number of drives.</summary>
    public double? OwnAfr => OwnFailures / (Log.Drives * Log.Years) / (Batches?.MeanFactor ?? 1);

    /// <summary>For a scenario. The size of a batch needs the number of drives, so without that there are none.</summary>
    public Correlation Correlation => new()
    {
        Shocks = [.. Shocks.Select(entry => entry.Shock)],
        Batches = Batches is { } batches && Log.Drives is { } drives
            ? new(batches.Probability, batches.Factor, Math.Max(1, (int)Math.Round(drives / batches.Level.Parts!.Value)))
            : null,
    };

    /// <summary>Failures less than this far apart are one event: half an hour, or the same step of a coarser clock.</summary>
    public static int ShockWindow(FleetLog log) => Math.Max(1800, log.Resolution);

    /// <summary>How often to repeat a random draw of so many failures.</summary>
    public static int Rounds(int failures) => Math.Clamp(DrawnFailures / Math.Max(failures, 1), 1, MostRounds);

    /// <summary>Only the levels whose number of parts is known are fitted.</summary>
    public static FleetFit Of(FleetLog log, RandomStream random, CancellationToken cancellation)
    {
        FleetLevel[] levels = [.. log.Levels.Where(level => level.Parts is not null && level.Located > 0)];
        var isExplained = new bool[log.Times.Length];
        List<(FleetLevel, Shock)> shocks = [];
        foreach (var (index, level) in levels.Index())
        {
            cancellation.ThrowIfCancellationRequested();
            FleetLevel[] inner = [.. levels.Skip(index + 1).Where(smaller => smaller.LiesWithin(level))];
            var counts = ShockFit.Find(log, level, inner, isExplained, random);
            var total = (double)counts.Values.Sum();
            if (total > 0)
            {
                var sizes = counts.Select(size => new ShockSize(size.Key, size.Value / total));
                shocks.Add((level, new(level.Name, total / level.Parts!.Value / log.Years, [.. sizes])));
            }
        }

        int[] own = [.. Enumerable.Range(0, log.Times.Length).Where(failure => !isExplained[failure])];
        return new(log, shocks, own.Length, levels.Select(level => BatchFit.Of(level, own)).MaxBy(batches => batches?.Gain));
    }

    /// <summary>The same fleet if all its failures were independent.</summary>
    public static FleetFit Independent(FleetLog log) => new(log, [], log.Times.Length, null);
}
