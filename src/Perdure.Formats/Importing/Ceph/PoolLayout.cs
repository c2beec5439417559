using Perdure.Numerics;

namespace Perdure.Formats.Importing.Ceph;

/// <summary>One pool's PGs while they are placed: those that the dumps list, and the rest as its rule might have them.</summary>
internal sealed class PoolLayout(CephPool pool, PoolCode coding, CrushRule? rule, Cluster cluster)
{
    private const int Tries = 200, MostMisses = 3;

    private readonly Dictionary<string, int> missesInARow = [];

    public CephPool Pool => pool;

    public PoolCode Coding => coding;

    /// <summary>Null if it cannot be followed, which only a pool whose PGs are dumped can do without.</summary>
    public CrushRule? Rule => rule;

    public RandomStream Random { get; } = new(pool.Id);

    /// <summary>How many shards a whole PG has: fewer than its code if the rule runs out of buckets.</summary>
    public int Width { get; set; } = coding.Width;

    /// <summary>The OSDs that hold its data or could.</summary>
    public HashSet<int> Reach { get; } = [.. rule?.Reach ?? []];

    /// <summary>The PGs that can be read. Empty if <see cref="Caps"/> say all that the rule does.</summary>
    public List<PgLayout> Pgs { get; } = [];

    /// <summary>Whether the rule can choose any set of OSDs within the caps.</summary>
    public bool IsRegular { get; set; }

    /// <summary>How many PGs are left out because they cannot be read.</summary>
    public int OfflinePgs { get; set; }

    /// <summary>The most shards in one bucket, by CRUSH type from the top down.</summary>
    public List<(string Type, int Most)> Caps { get; set; } = [];

    /// <summary>A regenerating code whose PGs never have enough helpers is a plain one.</summary>
    public Code Code =>
        !pool.IsErasure ? Code.Parse($"{Width}x")
            : coding.Helpers > coding.Data && coding.Helpers < Width
                ? Code.Parse($"clay:{coding.Data},{Width - coding.Data},{coding.Helpers}")
            : Code.Erasure(coding.Data, Width - coding.Data);

    /// <summary>Its min_size, counted from k so that it still holds for another code. Null if unknown, or never met.</summary>
    public Quorum? Quorum =>
        pool.MinSize is null || MinUp > Width ? null : new(new WriteQuorum(QuorumBasis.Data, MinUp - coding.Data));

    /// <summary>With fewer shards than this, a PG serves no requests.</summary>
    public int MinUp => Math.Max((pool.MinSize ?? 0) - (pool.Size - coding.Width), coding.Data);

    /// <summary>How many shards the pool lacks by its count of degraded objects, if the dumps give one.</summary>
    public double? ReportedMissing =>
        cluster.State.DegradedShare.TryGetValue(pool.Id, out var share)
            ? Math.Max(share * pool.Size - (coding.Width - Width), 0) * pool.PgCount
            : null;

    public int Missing => Pgs.Sum(pg => Width - Up(pg.Osds));

    public int Up(List<int> osds) => osds.Count(osd => cluster.Osds[osd].IsUp);

    /// <summary>The OSDs of a random PG, some of which may be down.</summary>
    public List<int> Draw() => [.. coding.Holders(rule!.Draw(Random)).Take(Width)];

    /// <summary>Draws a PG again until it is as wanted. A search, known by its name, that keeps failing is given up.</summary>
    public bool Redraw(PgLayout pg, string search, Func<List<int>, bool> isWanted)
    {
        var misses = missesInARow.GetValueOrDefault(search);
        for (var attempt = 0; attempt < Tries && misses < MostMisses; attempt++)
        {
            var osds = Draw();
            if (osds.Count < Width || !isWanted(osds))
                continue;
            pg.Osds = osds;
            missesInARow[search] = 0;
            return true;
        }

        missesInARow[search] = misses + 1;
        return false;
    }

    /// <summary>Takes shards off OSDs that are up, until only so many are left.</summary>
    public void Thin(PgLayout pg, int up)
    {
        while (Up(pg.Osds) > up)
            pg.Osds.RemoveAt(pg.Osds.FindLastIndex(osd => cluster.Osds[osd].IsUp));
    }
}

/// <param name="osds">See <see cref="Osds"/>.</param>
/// <param name="listed">What the dumps say of it; null for one that is drawn.</param>
internal sealed class PgLayout(List<int> osds, Pg? listed = null)
{
    /// <summary>Those that hold its shards, or did until they went down.</summary>
    public List<int> Osds { get; set; } = osds;

    public Pg? Listed => listed;
}
