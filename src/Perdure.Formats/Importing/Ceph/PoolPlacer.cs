using Perdure.Formats.Provenance;

namespace Perdure.Formats.Importing.Ceph;

/// <summary>Places every pool: each PG as the dumps list it, or else as its rule would and the PGs' states allow.</summary>
/// <param name="cluster">Gains a stand-in OSD for missing shards that no real one explains.</param>
/// <param name="hierarchy">The buckets.</param>
/// <param name="failed">As <see cref="DownOsds.Find"/> gives. Gains the OSDs that PGs show to be missing.</param>
/// <param name="remarks">Takes what is left out.</param>
internal sealed class PoolPlacer(Cluster cluster, Hierarchy hierarchy, HashSet<int> failed, Remarks remarks)
{
    // Keeps the scenario within what a scenario file may hold.
    private const long MostListedShards = 2_000_000;

    // A dump with this share of a pool's PGs stands for the pool, which may be splitting.
    private const double MostPgs = 0.9;

    private readonly bool areStatesKnown = cluster.State.Covers(cluster.Pools.Values);
    private readonly bool isDegraded = failed.Count > 0 || cluster.State.Count(PgState.Undersized | PgState.Degraded) > 0;
    private long listedShards;

    /// <summary>By the pools' names: how many PGs seem to lie on too few OSDs that are up.</summary>
    public List<(string Pool, int Count)> Offline { get; } = [];

    /// <summary>The pools that can be modelled. Each of the others is named, with the reason.</summary>
    public List<PoolLayout> PlaceAll()
    {
        List<PoolLayout> pools = [.. cluster.Pools.Values.Select(TryPlace).OfType<PoolLayout>()];
        new PgCensus(cluster, pools).Match(areStatesKnown);
        var gaps = new MissingShards(cluster, hierarchy, failed);
        foreach (var pool in pools)
        {
            var isAsTheRuleSays = pool.IsRegular
                && !pool.Reach.Overlaps(failed)
                && pool.Missing == 0
                && pool.Pgs.TrueForAll(pg => pg.Listed is null);
            if (isAsTheRuleSays)
                pool.Pgs.Clear();
            pool.Caps = CapsOf(pool);
            gaps.Fill(pool);
        }

        return pools;
    }

    private PoolLayout? TryPlace(CephPool pool)
    {
        try
        {
            return Place(pool);
        }
        catch (NotSupportedException reason)
        {
            remarks.Veto($"The pool {pool.Name} is left out of every figure: {reason.Message}.");
            return null;
        }
    }

    private PoolLayout Place(CephPool pool)
    {
        var coding = PoolCode.Of(pool, cluster);
        List<Pg> listed = [.. cluster.State.PgsOf(pool.Id).Values.Where(pg => IsBelieved(pg, coding))];
        var isDumped = listed.Count >= MostPgs * pool.PgCount;
        var layout = new PoolLayout(pool, coding, RuleOf(pool, isDumped), cluster);
        var regularWidth = coding.Width == pool.Size ? layout.Rule?.WidthWithinCaps(hierarchy) : null;
        layout.IsRegular = regularWidth is not null;
        if (regularWidth is null || listed.Count > 0 || isDegraded)
        {
            CountListed(Math.Max(pool.PgCount, listed.Count), pool.Size);
            listed.ForEach(pg => AddListed(layout, pg));
            WarnOfDoubling(pool, listed);
            var drawn = isDumped ? [] : Draw(layout, pool.PgCount - listed.Count);
            var ruleWidth = regularWidth
                ?? (layout.Rule is null ? coding.Width : drawn.Concat(Draw(layout, 1)).Min(osds => osds.Count));
            var listedWidth = isDumped ? layout.Pgs.Select(pg => pg.Osds.Count).DefaultIfEmpty().Max() : 0;
            Narrow(layout, Math.Min(Math.Max(ruleWidth, listedWidth), coding.Width));
            layout.Pgs.AddRange(drawn.Select(osds => new PgLayout(osds)));
            layout.Pgs.ForEach(pg => pg.Osds = [.. pg.Osds.OrderBy(osd => !cluster.Osds[osd].IsUp).Take(layout.Width)]);
            DropOffline(layout);
        }
        else
        {
            Narrow(layout, regularWidth.Value);
        }

        if (coding.Caveat is { } caveat)
        {
            remarks.Assume($"{pool.Name} is taken as {layout.Code}: "
                + $"{caveat}, so both its risk and its usable capacity are overstated.");
        }

        return layout;
    }

    // An entry of pg_temp whose OSDs are too few is one that Ceph has yet to replace, unless the states say otherwise.
    private bool IsBelieved(Pg pg, PoolCode coding) => pg.State == PgState.None
        ? coding.Holders(pg.Acting).Count(osd => cluster.Osds.GetValueOrDefault(osd) is { IsUp: true }) >= coding.Data
        : !pg.State.Has(PgState.Unknown);

    private CrushRule? RuleOf(CephPool pool, bool isDumped)
    {
        var rule = cluster.Rules.GetValueOrDefault(pool.Rule);
        try
        {
            return new(
                rule ?? throw new NotSupportedException($"number {pool.Rule} is not in the files"),
                pool.Size,
                cluster,
                osd => failed.Contains(osd.Id) || (osd.IsUp && osd.IsIn && cluster.Exists(osd)));
        }
        catch (NotSupportedException error)
        {
            var reason = $"its CRUSH rule {$"{rule?.Name} {error.Message}".Trim()}";
            if (!isDumped)
                throw new NotSupportedException(reason);
            remarks.Assume($"{pool.Name} is rebuilt onto any OSD that it uses now, since {reason}.");
            return null;
        }
    }

    private List<List<int>> Draw(PoolLayout layout, int count)
    {
        try
        {
            return [.. Enumerable.Range(0, count).Select(_ => layout.Draw())];
        }
        catch (NotSupportedException reason)
        {
            throw new NotSupportedException($"its CRUSH rule {cluster.Rules[layout.Pool.Rule].Name} {reason.Message}");
        }
    }

    private void AddListed(PoolLayout layout, Pg pg)
    {
        if (pg.State.Has(PgState.Offline))
        {
            layout.OfflinePgs++;
            return;
        }

        var osds = layout.Coding.Holders(pg.Acting);
        foreach (var id in osds)
        {
            if (!cluster.Osds.TryGetValue(id, out var osd) || !(hierarchy.Holds(osd) || osd.IsInOsdMap))
            {
                throw new NotSupportedException(
                    $"its PGs are on osd.{id}, which is not in the hierarchy, so the dumps may be of different times");
            }

            if (!osd.IsUp)
                failed.Add(id);
            layout.Reach.Add(id);
        }

        layout.Pgs.Add(new(osds, pg));
    }

    private void WarnOfDoubling(CephPool pool, List<Pg> listed)
    {
        var doubled = listed.Count(pg =>
            pg.Acting.Where(osd => osd is >= 0 and not Cluster.NoOsd).CountBy(osd => osd).Any(osd => osd.Value > 1));
        if (doubled > 0)
        {
            remarks.Warn($"In {Words.Count(doubled, "PG")} of {pool.Name}, "
                + "one OSD holds several shards until they have moved. The extra ones count as missing.");
        }
    }

    private void Narrow(PoolLayout layout, int width)
    {
        var pool = layout.Pool;
        var full = layout.Coding.Width;
        if (width < layout.Coding.Data)
        {
            throw new NotSupportedException($"its CRUSH rule {cluster.Rules[pool.Rule].Name} finds room "
                + $"for only {width} of the {full} shards, too few to read");
        }

        layout.Width = width;
        if (width < full)
        {
            remarks.Warn($"The rule of {pool.Name} finds room for only {width} of its {full} "
                + $"{(pool.IsErasure ? "shards" : "copies")} in some or all PGs, so the pool is taken as {layout.Code}.");
        }
    }

    // That a drawn PG is lost says nothing of the real ones, so it is drawn again. Only without states does it count as a sign.
    private void DropOffline(PoolLayout layout)
    {
        var lost = layout.Pgs.FindAll(pg => !IsReadable(pg.Osds));
        layout.OfflinePgs += lost.Count(pg => pg.Listed is not null || !areStatesKnown);
        var dropped = lost.Where(pg => pg.Listed is not null || !layout.Redraw(pg, "readable", IsReadable)).ToHashSet();
        layout.Pgs.RemoveAll(dropped.Contains);
        if (layout.OfflinePgs > 0 || layout.Pgs.Count == 0)
            Offline.Add((layout.Pool.Name, layout.Pgs.Count == 0 ? layout.Pool.PgCount : layout.OfflinePgs));
        if (layout.Pgs.Count == 0)
            throw new NotSupportedException("none of its PGs can be read now");

        bool IsReadable(List<int> osds) => layout.Up(osds) >= layout.Coding.Data;
    }

    // Real PGs may break the rule, as while it is being changed, and so do those on two host buckets of one machine.
    private List<(string Type, int Most)> CapsOf(PoolLayout pool)
    {
        var caps = pool.Rule?.Caps(pool.Width) ?? [];
        if (pool.Pgs.Count == 0)
            return caps;
        var holders = pool.Pgs.SelectMany(pg => pg.Osds).ToHashSet();
        return [.. caps
            .Where(cap => holders.All(osd => hierarchy.Around(osd, cap.Type) is not null))
            .Select(cap => (cap.Type, Most: Math.Max(cap.Most, pool.Pgs.Max(pg => hierarchy.MostInOne(pg.Osds, cap.Type)))))
            .Where(cap => cap.Most < pool.Width)];
    }

    private void CountListed(long groups, int width)
    {
        if (listedShards + groups * width > MostListedShards)
        {
            throw new NotSupportedException(
                $"it needs its PGs listed, which would pass the limit of {Words.Count(MostListedShards)} shards");
        }

        listedShards += groups * width;
    }
}
