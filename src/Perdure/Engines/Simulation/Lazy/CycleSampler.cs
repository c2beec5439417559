using Perdure.Numerics;

namespace Perdure.Engines.Simulation.Lazy;

/// <summary>Follows one stripe from repair to repair, and branches off a <see cref="RaceProbe"/> as each repair begins.</summary>
/// <remarks>
/// A loss comes in exactly one race, which the ordinary path must be alive to reach, so the probes' weights add up to
/// its chance. Reaching the threshold at all may be rare, so the first wait is not drawn for its probe: the weight is
/// spread over time by the wait's own law. Two cycles fit in a time with at most the square of the chance that one wait
/// does, so the later ones can be left to chance.
/// </remarks>
internal sealed class CycleSampler : IStripeSampler
{
    // Spreading a first race over the bins costs about as much as so many paths.
    private const int PathsPerSample = 8;

    private readonly RepairCycle first, later;
    private readonly RaceProbe firstProbe, laterProbe;

    /// <param name="first">The cycle from the state at the start.</param>
    /// <param name="later">One that begins whole.</param>
    /// <param name="times">The ends of the bins.</param>
    /// <param name="deadlines">Chooses those of a <see cref="RaceProbe"/>.</param>
    public CycleSampler(RepairCycle first, RepairCycle later, double[] times, Func<RaceTable, double[]> deadlines)
    {
        this.first = first;
        this.later = later;
        Times = times;
        laterProbe = Probe(new RaceTable(later, times[0]));
        firstProbe = first == later ? laterProbe : Probe(new RaceTable(first, times[0]));

        RaceProbe Probe(RaceTable table) => new(table, deadlines(table));
    }

    public double[] Times { get; }

    public double Work => Times.Length + PathsPerSample * (2 + Times[^1] / later.MeanHours);

    public void AddSample(CycleSums sums, RandomStream random, CancellationToken stop)
    {
        var (race, weight) = firstProbe.Draw(random);
        var before = 0.0;
        for (var bin = 0; bin < Times.Length && before < 1; bin++)
        {
            var reached = first.HasWaited(Times[bin] - race);
            sums.Losses[bin] += PathsPerSample * weight * Math.Max(reached - before, 0);
            before = reached;
        }

        for (var path = 0; path < PathsPerSample; path++)
            AddPath(sums, random, stop);
    }

    private void AddPath(CycleSums sums, RandomStream random, CancellationToken stop)
    {
        var (race, isLost) = first.DrawRace(random);
        var now = first.DrawWait(random) + race;
        while (!isLost && now < Times[^1])
        {
            stop.ThrowIfCancellationRequested();
            (now, isLost) = AddCycle(now, sums, random);
        }

        sums.Ended[isLost ? sums.BinOf(now) : Times.Length]++;

        // One cycle beyond the bins gives a long-run rate even where no path outlasts its first.
        AddCycle(Times[^1], sums, random);
    }

    private (double End, bool IsLost) AddCycle(double start, CycleSums sums, RandomStream random)
    {
        var wait = later.DrawWait(random);
        var (forcedRace, weight) = laterProbe.Draw(random);
        var bin = sums.BinOf(start + wait + forcedRace);
        if (bin < Times.Length)
            sums.Losses[bin] += weight;
        var (race, isLost) = later.DrawRace(random);
        sums.AddCycle(weight, toErrors: 0, wait + race);
        return (start + wait + race, isLost);
    }
}
