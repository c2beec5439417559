using Perdure.Numerics;

namespace Perdure.Engines.Simulation.RareEvents;

/// <summary>Odds for a set's drives of one type: what the ordinary path has shown of their batches multiplies their hazard by.</summary>
/// <remarks>
/// Any odds above 0 will do, so they are kept until the path has done about as much work as it takes to renew them. That touches
/// variance only.
/// </remarks>
internal sealed class HazardOdds(BatchTilt batches)
{
    // The odds of so many drives cost about as much as an event.
    private const int DrivesPerEvent = 8;

    // The odds of fewer drives are never kept.
    private const int FewDrives = 128;

    private readonly Dictionary<(int Set, long FirstCandidate), Table> tables = [];
    private readonly Table ofFewDrives = new();

    /// <summary>The sum of the odds up to each candidate, with its own.</summary>
    public ReadOnlySpan<double> Sums(int set, ReadOnlySpan<long> candidates)
    {
        var areFew = candidates.Length < FewDrives;
        var table = areFew ? ofFewDrives : TableOf(set, candidates[0]);
        if (!areFew && table.Path == batches.Paths && batches.Work < table.StaleAtWork)
            return table.Sums.Span;
        table.StaleAtWork = batches.Work + candidates.Length / DrivesPerEvent;
        table.Path = batches.Paths;
        var sums = table.Sums.Resize(candidates.Length);
        var sum = 0.0;
        var latest = (Batch: -1, Multiplier: 0.0);
        for (var i = 0; i < sums.Length; i++)
        {
            var drive = CandidateKey.Component(candidates[i]);
            var batch = batches.BatchOfOriginal(drive);
            if (batch is { } number && number != latest.Batch)
                latest = (number, batches.Multiplier(drive));
            sum += batch is null ? 1 : latest.Multiplier;
            sums[i] = sum;
        }

        return sums;
    }

    private Table TableOf(int set, long firstCandidate)
    {
        if (!tables.TryGetValue((set, firstCandidate), out var table))
        {
            table = new Table();
            tables[(set, firstCandidate)] = table;
        }

        return table;
    }

    private sealed class Table
    {
        public Buffer<double> Sums { get; } = new();

        public long StaleAtWork { get; set; }

        public long Path { get; set; }
    }
}
