using Perdure.Formats.Importing.Common;
using Perdure.Formats.Provenance;

namespace Perdure.Formats.Importing.Ceph;

/// <summary>
/// Writes a cluster as a scenario: its hierarchy as a tree, and each pool confined by drive types to the OSDs that its
/// rule reaches.
/// </summary>
internal sealed class CephScenario
{
    private const double BytesPerWeight = 1L << 40, LeastShare = 1e-4;

    private readonly Cluster cluster;
    private readonly Remarks remarks;
    private readonly Hierarchy hierarchy;
    private readonly List<PoolLayout> pools;
    private readonly List<Osd> osds;
    private readonly RecoveryHolds holds;
    private readonly RecoverySpeeds speeds;
    private readonly Dictionary<int, string> typeOf = [];
    private readonly Dictionary<string, Drive> types = [];

    private CephScenario(Cluster cluster, Hierarchy hierarchy, List<PoolLayout> pools, Remarks remarks)
    {
        this.cluster = cluster;
        this.hierarchy = hierarchy;
        this.pools = pools;
        this.remarks = remarks;
        var holding = pools.SelectMany(pool => pool.Pgs.SelectMany(pg => pg.Osds)).ToHashSet();
        var reached = pools.SelectMany(pool => pool.Reach).ToHashSet();
        osds = [.. cluster.Osds.Values.Where(osd => osd.IsUp ? reached.Contains(osd.Id) : holding.Contains(osd.Id))];
        holds = new(cluster, osds.Where(osd => !osd.IsUp).Select(osd => osd.Id));
        speeds = new(cluster, pools);
    }

    public static Scenario Build(Cluster cluster, Remarks remarks, string source)
    {
        var hierarchy = new Hierarchy(cluster, source);
        var failed = DownOsds.Find(cluster, hierarchy);
        var ofPlacing = new Remarks();
        var placer = new PoolPlacer(cluster, hierarchy, failed, ofPlacing);
        var pools = placer.PlaceAll();
        new Findings(cluster, hierarchy, failed, remarks).State(placer.Offline);
        if (placer.Offline.Count > 0 && pools.TrueForAll(pool => PoolRoles.IsExpendable(pool.Pool)))
        {
            remarks.Warn("No user data can be read now, so the figures are for the cluster once its OSDs are back.");
            BringBack(cluster, failed);
            pools = new PoolPlacer(cluster, hierarchy, [], remarks).PlaceAll();
        }
        else
        {
            remarks.All.AddRange(ofPlacing.All);
        }

        return pools.Count > 0 ? new CephScenario(cluster, hierarchy, pools, remarks).Build() : throw remarks.NothingLeft(source);
    }

    private static void BringBack(Cluster cluster, HashSet<int> failed)
    {
        cluster.State = new();
        foreach (var osd in failed.Select(id => cluster.Osds[id]).Where(osd => !osd.IsStandIn))
        {
            osd.IsUp = true;
            osd.IsIn = true;
        }
    }

    private static double? Bytes(Osd osd) => osd.Bytes ?? (osd.Weight > 0 ? osd.Weight * BytesPerWeight : null);

    private static IEnumerable<Branch> Flatten(IEnumerable<Branch> branches) =>
        branches.SelectMany(branch => Flatten(branch.Children).Prepend(branch));

    private Scenario Build()
    {
        SortIntoTypes();
        var (tree, order) = hierarchy.Build(osds, osd => new(Topology.DriveLevel)
        {
            DriveType = types.Count > 1 ? typeOf[osd.Id] : null,
            Name = osd.IsUp ? null : osd.Name,
        });
        var numbers = order.Index().ToDictionary(osd => osd.Item.Id, osd => osd.Index);
        var levels = Flatten(tree)
            .Where(branch => branch.Level != Topology.DriveLevel)
            .CountBy(branch => branch.Level)
            .ToDictionary();
        var leftOut = cluster.Pools.Values.Except(pools.Select(pool => pool.Pool)).Select(pool => pool.Name).ToList();
        var shares = Shares();
        var notes = new ClusterRemarks(cluster, hierarchy, osds, remarks);
        notes.StateHardware(levels);
        notes.StateDefaults(levels, pools, speeds, hasFill: types.Values.All(type => type.Fill is not null));
        return new(types[typeOf.Values.CountBy(type => type).MaxBy(type => type.Value).Key])
        {
            Name = leftOut.Count == 0 ? "Ceph cluster" : $"Ceph cluster without {Remarks.Some(leftOut, 3)}",
            Topology = new() { Tree = tree },
            DriveTypes = types.Count > 1 ? types : [],
            Levels = levels.ContainsKey(ImportNotes.SharedDevice)
                ? new Dictionary<string, Part> { [ImportNotes.SharedDevice] = new(Lifetime.FromAfr(Defaults.Afr), null) }
                : [],
            Repair = new RecoveryPolicy(cluster, hierarchy, holds, remarks)
                .For(tree, order, typeOf, hasFill: types.Values.Any(type => type.Fill is not null)),
            Degraded = Degraded(order),
            Pools = [.. pools.Select((pool, index) => PoolOf(pool, index, numbers) with { Share = shares?[index] })],
        };
    }

    /// <summary>As the OSDs of a class measure it, or else as the cluster states it.</summary>
    private double? FillOf(IGrouping<string, Osd> ofClass)
    {
        var measured = ofClass.Where(osd => osd.UsedBytes is not null).ToList();
        if (measured.Count > 0)
            return measured.Sum(osd => osd.UsedBytes) / measured.Sum(osd => osd.Bytes);
        return cluster.Fill.TryGetValue(ofClass.Key, out var fill) || cluster.Fill.TryGetValue("", out fill) ? fill : null;
    }

    /// <summary>OSDs are of one type if they are alike and serve the same pools.</summary>
    private void SortIntoTypes()
    {
        var fills = osds.GroupBy(osd => osd.Class ?? "").ToDictionary(ofClass => ofClass.Key, FillOf);
        var kinds = osds.GroupBy(osd => (
            osd.Class,
            IsHeld: holds.Holds(osd),
            Drive: Defaults.Drive(Bytes(osd), fills[osd.Class ?? ""], Repair.Rebuild(speeds.Of(osd), Defaults.Replacement)),
            Pools: string.Concat(pools.Select(pool => pool.Reach.Contains(osd.Id) ? '1' : '0'))));
        foreach (var alike in kinds)
        {
            var name = Defaults.TypeName(
                (alike.Key.Class ?? "osd") + (alike.Key.IsHeld ? "_held" : ""),
                alike.Key.Drive,
                types.Keys);
            types[name] = alike.Key.Drive;
            foreach (var osd in alike)
                typeOf[osd.Id] = name;
        }
    }

    private Pool PoolOf(PoolLayout pool, int index, Dictionary<int, int> numbers)
    {
        var listed = pool.Pgs.Count(pg => pg.Listed is not null);
        var rule = $"rule {cluster.Rules.GetValueOrDefault(pool.Pool.Rule)?.Name}";
        var source = pool.Pgs.Count == 0 ? rule
            : listed == pool.Pgs.Count ? "the real groups"
            : listed > 0 ? $"{Words.Count(listed, "real group")}, and the rest drawn by {rule}"
            : $"groups drawn by {rule}";
        remarks.Read($"Pool {pool.Pool.Id}: {Words.Count(pool.Pool.PgCount, "PG")}; {source}.", $"pools.{index}");

        var reached = osds.Where(osd => pool.Reach.Contains(osd.Id)).Select(osd => typeOf[osd.Id]).Distinct().ToList();
        var needs = PoolRoles.Needs(pool.Pool, cluster)
            .Where(other => pools.Exists(placed => placed.Pool == other))
            .Select(other => other.Name)
            .ToList();
        var isExpendable = PoolRoles.IsExpendable(pool.Pool) && !pools.TrueForAll(other => PoolRoles.IsExpendable(other.Pool));
        return new(pool.Pool.Name, pool.Code)
        {
            Placement = PlacementOf(pool, numbers),
            DriveTypes = reached.Count < types.Count ? reached : [],
            Priority = pool.Pool.Priority == 0 ? null : pool.Pool.Priority,
            Quorum = pool.Quorum,
            Needs = needs,
            IsExpendable = isExpendable ? true : null,
        };
    }

    private Placement PlacementOf(PoolLayout pool, Dictionary<int, int> numbers)
    {
        var placement = pool.Pgs.Count > 0
            ? new Placement { Groups = pool.Pgs.ConvertAll(pg => pg.Osds.Select(osd => numbers[osd]).ToArray()) }
            : new Placement { Scheme = PlacementScheme.Declustered, PlacementGroups = pool.Pool.PgCount };
        if (pool.Rule?.Confinement is { } type
            && osds.Exists(osd => pool.Reach.Contains(osd.Id) && hierarchy.Around(osd.Id, type) is not null))
            placement = placement with { RebuildWithin = hierarchy.Level(type) };
        if (pool.Caps is not [.. var outer, var (domain, most)])
            return placement;
        return placement with
        {
            Domain = hierarchy.Level(domain),
            SymbolsPerDomain = most > 1 ? most : null,
            MaxSymbols = outer.ToDictionary(cap => hierarchy.Level(cap.Type), cap => cap.Most),
        };
    }

    /// <summary>How much of each of its drives a pool takes, beside the pool that takes most.</summary>
    private double[]? Shares()
    {
        if (pools.Count == 1)
            return null;
        var isMeasured = pools.TrueForAll(pool => cluster.Stored.ContainsKey(pool.Pool.Id))
            && pools.Exists(pool => cluster.Stored[pool.Pool.Id] > 0);
        if (!isMeasured)
            remarks.Assume("The files show no data by pool, so pools divide a drive by their numbers of PGs.", "pools");
        var shares = pools.ConvertAll(pool =>
            (isMeasured ? cluster.Stored[pool.Pool.Id] / pool.Coding.Data : pool.Pool.PgCount) * pool.Width
            / pool.Reach.Sum(osd => Bytes(cluster.Osds[osd]) ?? Defaults.Bytes));
        return [.. shares.Select(share => Defaults.Round(Math.Max(share / shares.Max(), LeastShare)))];
    }

    private List<FailedDrive> Degraded(List<Osd> order)
    {
        var down = order.Index().Where(osd => !osd.Item.IsUp).ToList();
        foreach (var (index, (_, osd)) in down.Index())
            remarks.Read(osd.Name, $"degraded.{index}");
        var real = down.Select(osd => osd.Item).Where(osd => !osd.IsStandIn).ToList();
        if (real.Count > 0)
        {
            remarks.Assume(
                $"What is down is taken to have lost its data: {Remarks.Some(DownOsds.Names(real, cluster, hierarchy))}.",
                "degraded");
        }

        if (down.Count - real.Count is > 0 and var standIns)
        {
            remarks.Assume(
                $"Missing shards that no OSD that is down explains lie on {Words.Count(standIns, "extra drive")}, "
                    + "failed at the start.",
                "degraded");
        }

        var progress = down.Exists(osd => osd.Item.IsIn || holds.Holds(osd.Item)) ? 0 : Progress();
        return down.ConvertAll(osd => new FailedDrive(osd.Index, progress));
    }

    // Whole PGs that are recovered show in the groups. This is the progress within the rest, if none lacks several shards.
    private double Progress()
    {
        var degraded = pools.FindAll(pool => pool.Missing > 0);
        var isPlain = cluster.State.Count(PgState.Recovering) > 0
            && degraded.TrueForAll(pool =>
                pool.ReportedMissing > 0 && pool.Pgs.TrueForAll(pg => pool.Up(pg.Osds) >= pool.Width - 1));
        return isPlain && degraded.Count > 0
            ? Defaults.Progress(degraded.Min(pool => 1 - pool.ReportedMissing!.Value / pool.Missing))
            : 0;
    }
}
