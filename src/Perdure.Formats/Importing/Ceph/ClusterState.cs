namespace Perdure.Formats.Importing.Ceph;

/// <summary>How a cluster's data fare now, as far as its dumps say.</summary>
internal sealed class ClusterState
{
    /// <summary>By pool and then by id: the PGs that the dumps describe one by one.</summary>
    public Dictionary<int, SortedDictionary<string, Pg>> Pgs { get; } = [];

    /// <summary>How many PGs are in each state.</summary>
    public List<(PgState State, long Count)> Census { get; set; } = [];

    /// <summary>By pool: the share of its objects' copies or shards that are missing. Empty pools have none.</summary>
    public Dictionary<int, double> DegradedShare { get; } = [];

    public double UnfoundObjects { get; set; }

    /// <summary>The summary of each health check that fails, by its code.</summary>
    public Dictionary<string, string> Checks { get; } = [];

    /// <summary>Bytes of objects that are recovered or moved a second.</summary>
    public double RecoveryRate { get; set; }

    public IEnumerable<Pg> AllPgs => Pgs.Values.SelectMany(pool => pool.Values);

    public SortedDictionary<string, Pg> PgsOf(int pool) =>
        Pgs.TryGetValue(pool, out var pgs) ? pgs : Pgs[pool] = new(StringComparer.Ordinal);

    /// <summary>How many PGs are in such a state, by the census or by those that are listed.</summary>
    public long Count(Func<PgState, bool> matches) =>
        Math.Max(Census.Where(entry => matches(entry.State)).Sum(entry => entry.Count), AllPgs.Count(pg => matches(pg.State)));

    /// <summary>How many PGs are in any of these states.</summary>
    public long Count(PgState any) => Count(state => state.Has(any));

    /// <summary>Whether the states of nearly all PGs are known, so that what they do not show is not so.</summary>
    public bool Covers(IEnumerable<CephPool> pools) =>
        Count(state => state != PgState.None && !state.Has(PgState.Unknown)) >= 0.9 * pools.Sum(pool => (double)pool.PgCount);
}

/// <param name="Acting">The OSDs that hold it now, in the order of its shards.</param>
/// <param name="State">None if only the OSD map lists it.</param>
internal sealed record Pg(int[] Acting, PgState State)
{
    /// <summary>The OSDs that it waits for.</summary>
    public int[] BlockedBy { get; init; } = [];
}

/// <summary>The words of a PG's state that bear on its durability. See Ceph's "Placement Group States".</summary>
[Flags]
internal enum PgState
{
    None = 0,
    Other = 1 << 0,
    Undersized = 1 << 1,
    Degraded = 1 << 2,

    /// <summary>It has fewer shards than min_size.</summary>
    Peered = 1 << 3,
    Down = 1 << 4,
    Incomplete = 1 << 5,
    Stale = 1 << 6,
    Unknown = 1 << 7,
    Unfound = 1 << 8,
    TooFull = 1 << 9,
    Inconsistent = 1 << 10,
    Recovering = 1 << 11,
    Queued = 1 << 12,
    Offline = Down | Incomplete | Stale,
}

internal static class PgStates
{
    public static bool Has(this PgState state, PgState any) => (state & any) != 0;

    /// <summary>Reads a state such as active+undersized+degraded.</summary>
    public static PgState Parse(string? text) =>
        (text?.Split('+') ?? []).Aggregate(PgState.None, (state, word) => state | Flag(word));

    private static PgState Flag(string word) => word switch
    {
        "undersized" => PgState.Undersized,
        "degraded" => PgState.Degraded,
        "peered" => PgState.Peered,
        "down" => PgState.Down,
        "incomplete" => PgState.Incomplete,
        "stale" => PgState.Stale,
        "unknown" => PgState.Unknown,
        "recovery_unfound" or "backfill_unfound" => PgState.Unfound,
        "recovery_toofull" or "backfill_toofull" => PgState.TooFull,
        "inconsistent" or "failed_repair" => PgState.Inconsistent,
        "recovering" or "backfilling" => PgState.Recovering,
        "recovery_wait" or "backfill_wait" or "wait_backfill" => PgState.Queued,
        _ => PgState.Other,
    };
}
