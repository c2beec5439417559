using System.Runtime.CompilerServices;
using Perdure.Engines.Simulation.Process.Repairs;
using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Engines.Simulation.Process.Exposure;

/// <summary>Moves the groups that a failure hits into new bundles, whose cohorts miss its symbols too.</summary>
/// <remarks>
/// Every stripe of a group has a symbol on each of its drives, so all its cohorts are hit alike. Groups from one bundle
/// that lose as many symbols stay together. A group joins a bundle only once it has something to rebuild.
/// </remarks>
internal sealed class GroupSplitter(StripeIndex index, RepairQueue queue, Cohorts cohorts)
{
    private readonly PartTree tree = index.Unit.Tree;

    // By group: the symbols that it loses to the failure at hand.
    private readonly int[] hits = new int[index.GroupCount];
    private readonly Buffer<int> hitGroups = new(), enrolledCohorts = new(), timedSlots = new(), timedOwners = new();
    private readonly Buffer<Split> splits = new();

    // By the bundle that groups come from, after a place for those from none: its latest split.
    private readonly Buffer<int> latestSplits = new();

    /// <summary>To be called before the component joins the queue.</summary>
    public void Hit(int component, Damage damage)
    {
        var isRebuilt = index.Unit.Behaviour(component).IsRebuilt;
        if (!isRebuilt && cohorts.Count == 0)
            return;
        CountHits(component, isRebuilt, damage);
        splits.Clear();
        latestSplits.Resize(cohorts.Bundles.Count + 1).Fill(Cohorts.None);

        // Most groups go the same way as the one before. This first one fits none, since it has no hits.
        var split = default(Split);
        foreach (var group in hitGroups)
        {
            var from = cohorts.BundleOf(group);
            var region = index.RegionNumberOf(group);
            if (!split.Fits(from, region, hits[group]))
                split = FindOrMakeSplit(group, from, component);
            cohorts.Move(group, from, split.To);
            hits[group] = 0;
        }

        hitGroups.Clear();
    }

    private void CountHits(int component, bool isRebuilt, Damage damage)
    {
        var anyIsTimed = false;
        foreach (ref var down in queue.Items)
            anyIsTimed |= !down.IsRebuilt;
        enrolledCohorts.Clear();
        for (var drive = tree.First(component); drive < tree.End(component); drive++)
        {
            var isUp = damage.IsUp(drive);
            foreach (var group in index.GroupsOn[drive])
            {
                if (isRebuilt && anyIsTimed && damage.Missing(group) > 0 && cohorts.BundleOf(group) is null)
                    Enrol(group, damage);
                if (!isUp || (!isRebuilt && cohorts.BundleOf(group) is null))
                    continue;
                if (hits[group] == 0)
                    hitGroups.Add(group);
                hits[group]++;
            }
        }
    }

    // Puts a group that has so far met only timed repairs in a bundle with those that miss the same symbols.
    private void Enrol(int group, Damage damage)
    {
        var owners = TimedOwners(group, damage);
        if (owners.IsEmpty)
            return;
        foreach (var cohort in enrolledCohorts)
        {
            var known = cohorts[cohort].Bundle;
            var isInSameRegion = cohorts.Bundles[known].Region == index.RegionNumberOf(group);
            if (isInSameRegion && cohorts.Owners(cohort).SequenceEqual(owners))
            {
                cohorts.Move(group, from: null, known);
                return;
            }
        }

        var bundle = cohorts.OpenBundle(group);
        enrolledCohorts.Add(cohorts.Count);
        cohorts.Add(bundle, share: 1, owners);
        cohorts.Move(group, from: null, bundle);
    }

    // The owner of each symbol that waits for a timed repair: oldest first, and no more than lose a stripe.
    private ReadOnlySpan<int> TimedOwners(int group, Damage damage)
    {
        timedSlots.Clear();
        foreach (var drive in index.Drives(group))
        {
            if (damage.FailedPartOf(drive) is not { } owner)
                continue;
            var slot = queue.SlotOf(owner);
            if (!queue.Items[slot].IsRebuilt)
                timedSlots.Add(slot);
        }

        timedSlots.Span.Sort();
        var owners = timedOwners.Resize(Math.Min(timedSlots.Count, index.Of(group).Code.Parity + 1));
        for (var i = 0; i < owners.Length; i++)
            owners[i] = queue.Items[timedSlots[i]].Component;
        return owners;
    }

    private Split FindOrMakeSplit(int group, int? from, int component)
    {
        var region = index.RegionNumberOf(group);
        ref var latest = ref latestSplits[from + 1 ?? 0];
        for (var known = latest; known != Cohorts.None; known = splits[known].Earlier)
        {
            if (splits[known].Fits(from, region, hits[group]))
                return splits[known];
        }

        var to = cohorts.OpenBundle(group);
        if (from is { } old)
            cohorts.Bundles[to].Address = cohorts.Bundles[old].Address;
        var wholeShare = 1.0;
        var first = from is null ? Cohorts.None : cohorts.Bundles[from.Value].FirstCohort;
        for (var cohort = first; cohort != Cohorts.None; cohort = cohorts[cohort].NextOfBundle)
        {
            wholeShare -= cohorts[cohort].Share;
            cohorts.Add(to, cohorts[cohort].Share, cohorts.Owners(cohort), component, hits[group]);
        }

        if (wholeShare > Rounding.Share)
            cohorts.Add(to, wholeShare, [], component, hits[group]);
        var split = new Split(from, region, hits[group], to, Earlier: latest);
        latest = splits.Count;
        splits.Add(split);
        return split;
    }

    /// <summary>The bundle for the groups that come from one bundle, or none, in one region with so many hits.</summary>
    /// <remarks>Those from one bundle are chained by <c>Earlier</c>.</remarks>
    private readonly record struct Split(int? From, int Region, int Hits, int To, int Earlier)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool Fits(int? from, int region, int hits) => Hits == hits && Region == region && From == from;
    }
}
