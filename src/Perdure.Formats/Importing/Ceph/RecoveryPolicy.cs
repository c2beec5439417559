using Perdure.Formats.Importing.Common;
using Perdure.Formats.Provenance;

namespace Perdure.Formats.Importing.Ceph;

/// <summary>Writes when a cluster's recovery begins, and how full it makes the OSDs.</summary>
internal sealed class RecoveryPolicy(Cluster cluster, Hierarchy hierarchy, RecoveryHolds holds, Remarks remarks)
{
    // The default of mon_osd_backfillfull_ratio.
    private const double BackfillFullRatio = 0.9;

    // The default of mon_osd_down_out_interval.
    private static readonly Duration OutAfter = Duration.FromHours(10.0 / 60);

    /// <param name="tree">The hardware.</param>
    /// <param name="order">Its OSDs, as it numbers them.</param>
    /// <param name="typeOf">Each one's type of drive, by its id.</param>
    /// <param name="hasFill">Whether it is known how full they are.</param>
    public RepairPolicy For(List<Branch> tree, List<Osd> order, Dictionary<int, string> typeOf, bool hasFill)
    {
        var person = Defaults.Replacement;
        var limit = cluster.BackfillFullRatio ?? BackfillFullRatio;
        if (hasFill)
        {
            var source = cluster.BackfillFullRatio is null ? "Ceph's default backfillfull_ratio" : "the backfillfull_ratio";
            remarks.Assume(
                $"Recovery fills OSDs up to {Words.Percent(limit)}, {source}; the rest waits for new hardware.",
                "repair.fill_limit");
        }

        holds.State(person, remarks);
        var policy = new RepairPolicy { DetectionDelay = person, FillLimit = hasFill ? limit : null };
        if (holds.Flags.Length > 0 || order.TrueForAll(holds.Holds))
            return policy;

        remarks.Assume($"Recovery begins {Words.Time(OutAfter.Hours)} after a failure, Ceph's default.", RecoveryHolds.Key);
        var large = cluster.Buckets.Values.Select(bucket => bucket.Type).Where(holds.IsLarge).Select(hierarchy.Level).ToHashSet();
        var waiting = order.Where(holds.Holds).Select(osd => typeOf[osd.Id]).ToHashSet();
        var first = 0;
        tree.ForEach(branch => Visit(branch, fillsLargePart: false));
        if (waiting.Overlaps(large))
        {
            remarks.Read(
                "Ceph does not mark a whole rack or anything larger out, "
                    + $"so its recovery waits {Words.Time(person.Hours)} for a person.",
                RecoveryHolds.PartsKey);
        }

        return policy with
        {
            DetectionDelay = OutAfter,
            Delays = waiting.Order(StringComparer.Ordinal).ToDictionary(name => name, _ => person),
        };

        // A level waits if any part of it would: by being large, by being all that a large one holds, or through its OSDs.
        void Visit(Branch branch, bool fillsLargePart)
        {
            if (branch.Level == Topology.DriveLevel)
            {
                first += branch.Count;
                return;
            }

            var start = first;
            var isLarge = fillsLargePart || large.Contains(branch.Level);
            foreach (var child in branch.Children)
                Visit(child, isLarge && branch.Children.Count == 1);
            if (isLarge || order[start..first].TrueForAll(holds.Holds))
                waiting.Add(branch.Level);
        }
    }
}
