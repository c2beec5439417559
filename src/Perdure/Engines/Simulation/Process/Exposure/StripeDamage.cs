using Perdure.Engines.Simulation.Process.Repairs;
using Perdure.Numerics;

namespace Perdure.Engines.Simulation.Process.Exposure;

/// <summary>Stripes that miss the same symbols: whether they are lost or critical, how many, and who is to blame.</summary>
/// <remarks>
/// Every timed repair sweeps the stripes in the same order, from 0 to 1. The stripe at x thus misses just the symbols
/// whose repairs have made less progress than x, and the share lost is the integral over x of the fatal share with
/// those missing. That is a sum, since the integrand changes only at each repair's progress. An unreadable position is
/// given as in <see cref="DamageReport"/>, where <see cref="DamageReport.Fatal"/> means none.
/// </remarks>
internal sealed class StripeDamage(StripeIndex index, RepairQueue queue, PendingSectors? pending)
{
    private const int NoError = DamageReport.Fatal;

    private readonly Buffer<Symbol> symbols = new();
    private readonly Buffer<int> positions = new(), witness = new();
    private readonly Buffer<double> badShares = new(), chancesNow = new(), chancesBefore = new();
    private Stripes stripes = null!;
    private bool arePositionsKnown;

    /// <summary>Symbols must have positions if <see cref="Stripes.PositionsMatter"/>.</summary>
    public void Start(Stripes of, bool hasPositions)
    {
        arePositionsKnown = hasPositions;
        symbols.Clear();
        stripes = of;
    }

    /// <summary>Adds a missing symbol. Any positions come in rising order.</summary>
    public void Add(int position, int slot) =>
        symbols.Add(new Symbol { Position = position, Slot = slot, Progress = queue.Progress(slot), IsCounted = true });

    /// <summary>Adds what is found for stripes that hold so many bytes of each symbol.</summary>
    public void Assess(int set, double size, DamageReport report)
    {
        if (FatalShare(NoError) > 0)
        {
            var lost = report.AddLoss(set, stripes, stripes.Family.IsUnstriped ? FilesLost(set) : size * NewlyLostShare());
            AddWitness(set, NoError, lost, report);
            return;
        }

        // Sector errors add nothing to an outright loss.
        if (stripes.Errors is not { } errors || report.IsSurelyLost)
            return;
        if (stripes.PositionsMatter)
        {
            AssessEachSurvivor(set, size, report);
        }
        else if (symbols.Count == stripes.Distance - 1 && stripes.Family.IsUnstriped)
        {
            AddWitness(set, DamageReport.AnyPosition, report.AddErrors(set, stripes, ErrorsInOverlap(set)), report);
        }
        else if (symbols.Count == stripes.Distance - 1)
        {
            var bytes = size * FatalShareOverSweep(DamageReport.AnyPosition);
            var survivors = stripes.Code.Width - symbols.Count;
            var found = errors.Single(bytes * survivors) + PendingInSurvivors(set, bytes, survivors);
            AddWitness(set, DamageReport.AnyPosition, report.AddErrors(set, stripes, found), report);
        }

        if (errors.CountsSeveral && symbols.Count >= stripes.FewestAtRisk)
            AssessSeveralErrors(set, size, report);
    }

    // Unstriped, in bytes of one symbol: each data drive that is down is lost whole, since half a file system is of little use.
    private double FilesLost(int set)
    {
        var bytes = 0.0;
        foreach (ref var symbol in symbols)
            bytes += stripes.Family.FilesAt(index.Drives(set), symbol.Position);
        return bytes / stripes.Code.Data;
    }

    // Unstriped: parity is used up only at the addresses that every failed drive has and no rebuild has passed.
    private BadSectors ErrorsInOverlap(int set)
    {
        var drives = index.Drives(set);
        var loads = stripes.Family.Loads;
        var from = 0.0;
        var to = double.PositiveInfinity;
        positions.Clear();
        foreach (ref var symbol in symbols)
        {
            from = Math.Max(from, symbol.Progress * loads[drives[symbol.Position]]);
            to = Math.Min(to, loads[drives[symbol.Position]]);
            positions.Add(symbol.Position);
        }

        var found = default(BadSectors);
        for (var position = 0; position < drives.Length; position++)
        {
            var bytes = Math.Min(to, loads[drives[position]]) - from;
            if (bytes > 0 && !positions.Span.Contains(position))
                found += stripes.Errors!.Single(bytes) + PendingOn(drives[position], bytes);
        }

        return found;
    }

    // A path goes on past beaten stripes only if there were none, so those do not count again.
    private double NewlyLostShare()
    {
        var share = FatalShareOverSweep(NoError);
        if (!stripes.AreFinite)
            return share;
        CountEarlier(place: 1);
        return Math.Max(share - FatalShareOverSweep(NoError, withLatestEvent: false), 0);
    }

    private BadSectors PendingInSurvivors(int set, double bytes, int survivors)
    {
        var found = default(BadSectors);
        if (pending is null)
            return found;
        if (!index.IsGroup(set))
            return pending.MetIn(index.RegionOfSet(set), queue, bytes * survivors);
        foreach (var drive in index.Drives(set))
            found += PendingOn(drive, bytes);
        return found;
    }

    private BadSectors PendingOn(int drive, double bytes) => pending?.Met(drive, bytes / index.Unit.Behaviour(drive).Load) ?? default;

    // The newest failures take the blame: as many as can leave room for two errors in a smallest fatal pattern.
    private void AssessSeveralErrors(int set, double size, DamageReport report)
    {
        var found = default(BadSectors);
        for (var upper = 1.0; upper > 0;)
        {
            CountMissingAt(upper);
            var lower = LatestProgress();
            found += SeveralErrors(set) * (size * (upper - lower));
            upper = lower;
        }

        CountAll();
        if (!(found.Count > 0))
            return;
        var weight = report.AddErrors(set, stripes, found);
        if (set != report.DetailedSet)
            return;
        ListSlots();
        witness.Span.Sort();
        report.AddDetail(DamageReport.SeveralPositions, weight, witness.Span[Math.Max(witness.Count - (stripes.Distance - 2), 0)..]);
    }

    // To a byte of one symbol: what two or more bad sectors lose with the counted symbols, but not with the earlier ones.
    private BadSectors SeveralErrors(int set)
    {
        var missing = 0;
        var missingBefore = 0;
        foreach (ref var symbol in symbols)
        {
            missing += symbol.IsCounted ? 1 : 0;
            missingBefore += symbol.IsCounted && !queue.IsFromLatestEvent(symbol.Slot) ? 1 : 0;
        }

        if (!arePositionsKnown)
            return stripes.Errors!.SeveralAnywhere(missing, missingBefore);
        var found = default(BadSectors);
        var now = FatalChances(set, latest: ErrorPatterns.Missing, chancesNow);
        var before = FatalChances(set, latest: 0, chancesBefore);
        for (var errors = 2; errors < now.Length; errors++)
        {
            if (now[errors] > before[errors] * (1 + Rounding.Share))
                found += stripes.Errors!.Several(errors, now[errors] - before[errors]);
        }

        return found;
    }

    private Span<double> FatalChances(int set, double latest, Buffer<double> memory)
    {
        var drives = index.Drives(set);
        var bad = badShares.Resize(drives.Length);
        for (var position = 0; position < bad.Length; position++)
        {
            var drive = drives[position];
            bad[position] = (index.Unit.Behaviour(drive).Unreadable?.BadShare ?? 0) + (pending?.BadShare(drive) ?? 0);
        }

        foreach (ref var symbol in symbols)
        {
            if (symbol.IsCounted)
                bad[symbol.Position] = queue.IsFromLatestEvent(symbol.Slot) ? latest : ErrorPatterns.Missing;
        }

        ErrorPatterns.Fatal(stripes.Code, bad, memory.Resize(stripes.Distance));
        return memory.Span;
    }

    private void AssessEachSurvivor(int set, double size, DamageReport report)
    {
        var nextMissing = 0;
        var rowWidth = stripes.Code.Levels?.Inner.Width ?? stripes.Code.Width;
        var mendsError = false;
        for (var position = 0; position < stripes.Code.Width; position++)
        {
            if (position % rowWidth == 0)
                mendsError = RowMendsAnError(position);
            if (nextMissing < symbols.Count && symbols[nextMissing].Position == position)
            {
                nextMissing++;
            }
            else if (!mendsError && FatalShare(position) > 0 && !WasCriticalBefore(position))
            {
                var bytes = size * FatalShareOverSweep(position);
                var found = stripes.Errors!.Single(bytes) + PendingOn(index.Drives(set)[position], bytes);
                AddWitness(set, position, report.AddErrors(set, stripes, found), report);
            }
        }
    }

    // Spares the decoding of a whole two-level array.
    private bool RowMendsAnError(int first)
    {
        if (stripes.Code.Levels?.Inner is not { } inner)
            return false;
        var end = first + inner.Width;
        var missing = 0;
        foreach (ref var symbol in symbols)
            missing += first <= symbol.Position && symbol.Position < end ? 1 : 0;
        return missing < inner.Parity;
    }

    // If so, its errors were met at an earlier failure.
    private bool WasCriticalBefore(int position)
    {
        CountEarlier(place: 1);
        var wasCritical = FatalShare(position) > 0;
        CountAll();
        return wasCritical;
    }

    // The share of stripes that cannot be decoded without the counted symbols and the unreadable one.
    private double FatalShare(int unreadable)
    {
        positions.Clear();
        var isUnreadableToAdd = unreadable != NoError;
        foreach (ref var symbol in symbols)
        {
            if (!symbol.IsCounted)
                continue;
            if (isUnreadableToAdd && unreadable < symbol.Position)
            {
                positions.Add(unreadable);
                isUnreadableToAdd = false;
            }

            positions.Add(symbol.Position);
        }

        if (isUnreadableToAdd)
            positions.Add(unreadable);
        if (!stripes.PositionsMatter)
            return stripes.FatalShare(positions.Count);
        return stripes.Code.Loses(positions.Span) ? 1 : 0;
    }

    // Goes from the stripes that no repair has reached back to the first.
    private double FatalShareOverSweep(int unreadable, bool withLatestEvent = true)
    {
        var share = 0.0;
        var upper = 1.0;
        while (upper > 0 && FatalShare(unreadable) is > 0 and var fatal)
        {
            var lower = LatestProgress();
            share += fatal * (upper - lower);
            upper = lower;
            if (withLatestEvent)
                CountMissingAt(upper);
            else
                CountEarlier(upper);
        }

        CountAll();
        return share;
    }

    // Of the counted symbols' repairs.
    private double LatestProgress()
    {
        var progress = 0.0;
        foreach (ref var symbol in symbols)
        {
            if (symbol.IsCounted && symbol.Progress > progress)
                progress = symbol.Progress;
        }

        return progress;
    }

    private void CountEarlier(double place)
    {
        foreach (ref var symbol in symbols)
            symbol.IsCounted = symbol.Progress < place && !queue.IsFromLatestEvent(symbol.Slot);
    }

    private void CountAll() => CountMissingAt(1);

    private void CountMissingAt(double place)
    {
        foreach (ref var symbol in symbols)
            symbol.IsCounted = symbol.Progress < place;
    }

    private void AddWitness(int set, int unreadable, double weight, DamageReport report)
    {
        if (set != report.DetailedSet)
            return;
        ListSlots();

        // With no symbol to spare, every failure is needed.
        if (symbols.Count + (unreadable == NoError ? 0 : 1) > stripes.Distance)
            DropUnneededOldestFirst(unreadable);
        report.AddDetail(unreadable, weight, witness.Span);
    }

    private void ListSlots()
    {
        witness.Clear();
        foreach (ref var symbol in symbols)
        {
            if (!witness.Span.Contains(symbol.Slot))
                witness.Add(symbol.Slot);
        }
    }

    // One of the latest event stays even if the others would do: it brought the loss about.
    private void DropUnneededOldestFirst(int unreadable)
    {
        witness.Span.Sort();
        var next = 0;
        while (next < witness.Count - 1 || next == witness.Count - 1 && next > 0 && queue.IsFromLatestEvent(witness[next - 1]))
        {
            SetCounted(witness[next], false);
            if (FatalShare(unreadable) > 0)
            {
                witness.RemoveAt(next);
            }
            else
            {
                SetCounted(witness[next], true);
                next++;
            }
        }

        CountAll();
    }

    private void SetCounted(int slot, bool isCounted)
    {
        foreach (ref var symbol in symbols)
        {
            if (symbol.Slot == slot)
                symbol.IsCounted = isCounted;
        }
    }

    /// <summary>A missing symbol, with the slot and progress of the repair that will bring it back.</summary>
    private struct Symbol
    {
        public int Position, Slot;
        public double Progress;

        /// <summary>Whether it is taken as missing in the question at hand.</summary>
        public bool IsCounted;
    }
}
