using Perdure.Numerics;

namespace Perdure.Fitting.Fleets;

/// <summary>Draws the failures that a fit predicts, as one level sees them.</summary>
/// <remarks>
/// Each part of a larger level is taken to hold equally many of a smaller one, and levels that cross to be unrelated.
/// </remarks>
internal sealed class FleetSampler
{
    private readonly RandomStream random;
    private readonly int parts;
    private readonly (double Events, Shock? Shock, Spread Spread)[] sources;
    private readonly int badParts;

    /// <param name="fit">The model.</param>
    /// <param name="level">One of the fit's own log, with its number of parts.</param>
    /// <param name="random">For all draws.</param>
    public FleetSampler(FleetFit fit, FleetLevel level, RandomStream random)
    {
        this.random = random;
        parts = level.Parts!.Value;
        var sound = fit.OwnFailures / (fit.Batches?.MeanFactor ?? 1);
        List<(double, Shock?, Spread)> all = [(sound, null, new(1, parts))];
        if (fit.Batches is { } batches)
        {
            all.Add((fit.OwnFailures - sound, null, SpreadOf(batches.Level, level)));
            badParts = Math.Max(1, (int)Math.Round(batches.Probability * batches.Level.Parts!.Value));
        }

        foreach (var (struck, shock) in fit.Shocks)
            all.Add((shock.PerYear * struck.Parts!.Value * fit.Log.Years, shock, SpreadOf(struck, level)));
        sources = [.. all];
    }

    /// <summary>So many failures in so many seconds, on a clock of this resolution.</summary>
    public Timeline Draw(int failures, long span, int resolution)
    {
        var keys = new long[failures];
        var events = sources.Sum(source => source.Events);
        var badPlaces = (long)random.NextBits();
        for (var drawn = 0; drawn < failures;)
        {
            var number = 0;
            for (var rest = random.Uniform() * events; number < sources.Length - 1 && rest > sources[number].Events; number++)
                rest -= sources[number].Events;
            var (_, shock, spread) = sources[number];
            var time = (long)(random.Uniform() * span / resolution) * resolution;

            // The extra failures of bad parts come back to the same few, which lie at random.
            var isOfBadPart = number > 0 && shock is null;
            var place = isOfBadPart ? BadPlace(spread, badPlaces) : random.Below(spread.Places);
            for (var size = shock?.SizeAt(random.Uniform()) ?? 1; size > 0 && drawn < failures; size--)
                keys[drawn++] =
                    Timeline.Key((int)(((long)place * parts / spread.Places + random.Below(spread.Width)) % parts), time);
        }

        return new(keys);
    }

    private int BadPlace(Spread spread, long seed)
    {
        var bad = random.Below(badParts);
        return spread.IsShared ? (int)((ulong)RandomStream.Derive(seed, bad) % (ulong)spread.Places) : bad % spread.Places;
    }

    private Spread SpreadOf(FleetLevel source, FleetLevel level)
    {
        if (source.Name == level.Name)
            return new(parts, 1);
        if (source.LiesWithin(level))
            return new(parts, 1, IsShared: true);
        return level.LiesWithin(source)
            ? new(source.Parts!.Value, (int)Math.Round((double)parts / source.Parts.Value))
            : new(1, parts);
    }

    /// <summary>
    /// An event falls on one of so many places, each so many parts wide.
    /// Several parts of its own level may share a place.
    /// </summary>
    private readonly record struct Spread(int Places, int Width, bool IsShared = false);
}
