using Perdure.Engines.Simulation.Process.Repairs;
using Perdure.Structure;

namespace Perdure.Engines.Simulation.Process.Exposure;

/// <summary>Keeps a declustered set's cohorts, which double with each failure, down to the square of the failures.</summary>
/// <remarks>
/// Stripes that miss as many drives' symbols, and the same newest one, take the same turn to be rebuilt, oldest symbol first.
/// So they are counted with those among them whose drives failed last. That changes nothing where the drives are alike, any
/// can hold a symbol beside any other, and no rebuild waits. Elsewhere it misplaces some of the less exposed stripes, so it
/// is put off until many failures overlap.
/// </remarks>
internal sealed class CohortMerger(StripeIndex index, RepairQueue queue, Cohorts cohorts)
{
    // The features under which no rebuild waits, and none has a place of its own to write to.
    private const Features Even = Features.SharedBandwidth | Features.NetworkCaps | Features.SpreadPlacement | Features.SeveralPools
        | Features.RegeneratingCodes | Features.WriteQuorum
        | Features.Ageing | Features.UncoveredFaults | Features.PredictedFaults | Features.SectorErrors | Features.BadBatches;

    // Cohorts are left alone up to so many, where merging changes nothing and where it does.
    private const int FewWhereExact = 16, FewOtherwise = 255;

    private readonly bool isEven = index.Unit.Features.AreWithin(Even) && index.Unit.ByBehaviour().Count() == 1;
    private readonly bool isInAddressOrder = index.Unit.Features.Has(Features.AddressOrder);
    private readonly Dictionary<(int Missing, int Newest), int> kept = [];

    /// <summary>After a failure has split the set's cohorts. Those that it empties are still to be pruned.</summary>
    public void Merge(int set)
    {
        var isExact = isEven && index.Of(set).Family.Domain == PartTree.DriveLevel;
        if (cohorts.Count <= (isExact ? FewWhereExact : FewOtherwise) || isInAddressOrder || cohorts.BundleOf(set) is not { } bundle)
            return;
        var count = 0;
        for (var cohort = 0; cohort < cohorts.Count; cohort++)
            count += cohorts[cohort].Bundle == bundle ? 1 : 0;
        if (count <= (isExact ? FewWhereExact : FewOtherwise))
            return;

        kept.Clear();
        for (var cohort = 0; cohort < cohorts.Count; cohort++)
        {
            var owners = cohorts.Owners(cohort);
            if (cohorts[cohort].Bundle != bundle || owners.Length < 2 || !AreRebuiltDrives(owners) || kept.TryAdd((owners.Length, owners[^1]), cohort))
                continue;
            var other = kept[(owners.Length, owners[^1])];
            var (into, from) = queue.SlotOf(owners[0]) > queue.SlotOf(cohorts.Owners(other)[0]) ? (cohort, other) : (other, cohort);
            cohorts[into].Share += cohorts[from].Share;
            cohorts[from].Share = 0;
            kept[(owners.Length, owners[^1])] = into;
        }
    }

    private bool AreRebuiltDrives(ReadOnlySpan<int> owners)
    {
        foreach (var owner in owners)
        {
            if (index.Unit.Behaviour(owner) is not { IsDrive: true, IsRebuilt: true })
                return false;
        }

        return true;
    }
}
