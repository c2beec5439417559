using Perdure.Engines.Simulation.Process.Repairs;
using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Engines.Simulation.Process.Exposure;

/// <summary>What failed parts do to a declustered set whose stripes have not moved.</summary>
/// <remarks>
/// A stripe can be lost once the failed parts' rank, the most symbols of one stripe that the caps let them hold, reaches
/// the code's distance. The share at stake is the chance that a random stripe has that many symbols in them, taken over
/// the repairs' sweep as in <see cref="StripeDamage"/>. The path may go on if that share holds no stripe, so each event
/// answers only for the share that it adds.
/// </remarks>
internal sealed class DeclusteredDamage(StripeIndex index, RepairQueue queue, PendingSectors? pending, SharedBlame blame)
{
    // Where no probe scores it, a failure that is expected to lose fewer stripes than this is taken to lose none.
    // The chance that a path lives is then too high by at most so much for each failure.
    private const double NegligibleStripes = 1e-12;

    private readonly SymbolBudget budget = new(index.Unit.Tree);
    private readonly Buffer<FailedPart> parts = new();
    private readonly Buffer<int> witness = new();
    private readonly MissingSymbolsLaw law = new();
    private Region region = null!;
    private Stripes stripes = null!;

    /// <summary>The most symbols that a stripe of the set misses.</summary>
    public int MostMissing(int set) => Gather(set, onlyLatestEvent: false);

    public void Assess(int set, bool onlyLatestEvent, DamageReport report)
    {
        var rank = Gather(set, onlyLatestEvent);
        if (rank < stripes.FewestAtRisk)
            return;
        if (set == report.DetailedSet && stripes.AreFinite)
        {
            blame.Start(region);
            foreach (ref var part in parts)
                blame.Add(part.Slot, region.Of(part.Component));
        }

        if (rank >= stripes.Distance)
            AssessLoss(set, report);

        // Sector errors add nothing to an outright loss.
        if (stripes.Errors is null || report.IsSurelyLost)
            return;
        for (var missing = stripes.FewestAtRisk; missing <= Math.Min(rank, stripes.Distance - 1); missing++)
            AssessErrors(set, missing, report);
    }

    private void AssessLoss(int set, DamageReport report)
    {
        var distance = stripes.Distance;
        if (!stripes.AreFinite)
        {
            var all = report.AddLoss(set, stripes, index.Size(set) * ShareOverSweep(distance, withLatestEvent: true));
            AddWitness(set, all, report);
            return;
        }

        var isScored = report.DetailedSet is not null || queue.Items.Span[^1].Origin == Origin.Given;
        if (!isScored && MostStripesLost(set) < NegligibleStripes)
            return;
        var (added, before) = AddedShare(distance);
        if (added == 0)
            return;

        // The stripes are known to lie outside the share that was beaten before.
        var lost = report.AddLoss(set, stripes, index.Size(set) * Math.Min(added / (1 - before), 1));
        if (set == report.DetailedSet)
            report.SharedDetails.Add((DamageReport.Fatal, lost, distance));
    }

    // A stripe with a mean of m symbols on the failed parts has d there with a chance below m^d / d!.
    private double MostStripesLost(int set)
    {
        var meanMissing = 0.0;
        foreach (ref var part in parts)
            meanMissing += stripes.Code.Width * part.Load / region.All.Load;
        var most = Math.Max(index.Size(set) / stripes.SymbolBytes, 1);
        for (var missing = 1; missing <= stripes.Distance; missing++)
            most *= meanMissing / missing;
        return most;
    }

    // For the stripes that have just come to miss so many symbols.
    private void AssessErrors(int set, int missing, DamageReport report)
    {
        var bytes = index.Size(set) * AddedShare(missing).Added;
        var isCritical = missing == stripes.Distance - 1;
        var bytesRead = bytes * stripes.CriticalSymbols;
        var found = isCritical
            ? stripes.Errors!.Single(bytesRead) + (pending?.MetIn(region, queue, bytesRead) ?? default)
            : stripes.Errors!.SeveralAnywhere(missing, missing - 1) * bytes;
        if (!(found.Count > 0))
            return;
        var weight = report.AddErrors(set, stripes, found);
        if (set == report.DetailedSet)
            report.SharedDetails.Add((isCritical ? DamageReport.AnyPosition : DamageReport.SeveralPositions, weight, missing));
    }

    private (double Added, double Before) AddedShare(int leastMissing)
    {
        var now = ShareOverSweep(leastMissing, withLatestEvent: true);
        var before = ShareOverSweep(leastMissing, withLatestEvent: false);
        return (now > before * (1 + Rounding.Share) ? now - before : 0, before);
    }

    // Takes up a set with the parts that are down in it, and returns their rank.
    private int Gather(int set, bool onlyLatestEvent)
    {
        region = index.RegionOfSet(set);
        stripes = index.Of(set);
        parts.Clear();
        var sumOfRanks = 0;
        for (var slot = 0; slot < queue.Items.Count; slot++)
        {
            if (onlyLatestEvent && !queue.IsFromLatestEvent(slot))
                continue;
            var component = queue.Items[slot].Component;
            var holding = region.Of(component);
            if (holding.Drives == 0)
                continue;
            parts.Add(new FailedPart
            {
                Slot = slot,
                Component = component,
                Rank = holding.Rank,
                Drives = holding.Drives,
                Load = holding.Load,
                IsCounted = true,
            });
            sumOfRanks += holding.Rank;
        }

        return sumOfRanks < 2 ? sumOfRanks : RankOfCounted();
    }

    private int RankOfCounted()
    {
        budget.Clear();
        var rank = 0;
        var inFullDomains = 0;
        foreach (ref var part in parts)
        {
            if (!part.IsCounted)
                continue;
            var taken = budget.Take(part.Component, part.Rank, region.Family.Caps);
            rank += taken;
            if (region.Full is { } full)
                inFullDomains += full.Around(part.Component) is null ? full.Within(part.Component).Symbols : taken;
        }

        return region.Full is null ? rank : Math.Min(rank, inFullDomains + region.Full.FreeWidth);
    }

    // Where stripes are endlessly many, any parts of enough rank lose some.
    private void AddWitness(int set, double weight, DamageReport report)
    {
        if (set != report.DetailedSet)
            return;
        witness.Clear();
        var mostToSpare = -stripes.Distance;
        foreach (ref var part in parts)
        {
            part.IsCounted = true;
            mostToSpare += part.Rank;
        }

        // The oldest are dropped first. The newest stays even if the others would do: it brought the loss about.
        for (var i = 0; i < parts.Count; i++)
        {
            parts[i].IsCounted = false;
            if (i == parts.Count - 1 || mostToSpare < parts[i].Rank || RankOfCounted() < stripes.Distance)
            {
                parts[i].IsCounted = true;
                witness.Add(parts[i].Slot);
            }
        }

        report.AddDetail(DamageReport.Fatal, weight, witness.Span);
    }

    // The share of stripes at risk with at least so many symbols missing, averaged over the repairs' sweep.
    private double ShareOverSweep(int leastMissing, bool withLatestEvent)
    {
        foreach (ref var part in parts)
        {
            part.Progress = queue.Progress(part.Slot);
            part.Domain = region.DomainOf(part.Component);
        }

        var share = 0.0;
        var upper = 1.0;
        while (upper > 0)
        {
            var lower = 0.0;
            var sumOfRanks = 0;
            foreach (ref var part in parts)
            {
                part.IsCounted = part.Progress < upper && (withLatestEvent || !queue.IsFromLatestEvent(part.Slot));
                if (!part.IsCounted)
                    continue;
                lower = Math.Max(lower, part.Progress);
                sumOfRanks += part.Rank;
            }

            if (sumOfRanks < leastMissing)
                break;
            share += (upper - lower) * ShareAtRisk(leastMissing);
            upper = lower;
        }

        return share;
    }

    // With the counted parts down. It leaves none counted.
    private double ShareAtRisk(int leastMissing)
    {
        law.Start(stripes, region);
        for (var i = 0; i < parts.Count; i++)
        {
            if (parts[i].IsCounted)
                law.AddDomain(region.Of(parts[i].Domain), region.Full?.Within(parts[i].Domain) ?? default, failed: TakeFailedInDomainOf(i));
        }

        return law.ShareAtRisk(leastMissing);
    }

    // What the counted parts hold in the domain of the first of them. They are then no longer counted.
    private Holding TakeFailedInDomainOf(int first)
    {
        var rank = 0;
        var drives = 0;
        var load = 0.0;
        budget.Clear();
        foreach (ref var part in parts.Span[first..])
        {
            if (!part.IsCounted || part.Domain != parts[first].Domain)
                continue;
            rank += budget.Take(part.Component, part.Rank, region.Family.Caps);
            drives += part.Drives;
            load += part.Load;
            part.IsCounted = false;
        }

        return new Holding(drives, rank, load, Bandwidth: 0, SharedBandwidth: 0);
    }

    private struct FailedPart
    {
        public int Slot, Component, Rank, Drives, Domain;
        public double Load, Progress;

        /// <summary>Whether it is taken as down in the question at hand.</summary>
        public bool IsCounted;
    }
}
