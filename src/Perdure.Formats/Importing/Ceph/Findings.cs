using Perdure.Formats.Provenance;

namespace Perdure.Formats.Importing.Ceph;

/// <summary>Says what is wrong with a cluster now and needs a person, worst first.</summary>
internal sealed class Findings(Cluster cluster, Hierarchy hierarchy, HashSet<int> failed, Remarks remarks)
{
    // The codes are those of Ceph's "Health checks".
    private static readonly string[] FullChecks =
        ["PG_RECOVERY_FULL", "PG_BACKFILL_FULL", "PG_DEGRADED_FULL", "OSD_FULL", "OSD_BACKFILLFULL"];

    private static readonly string[] DamageChecks = ["PG_DAMAGED", "OSD_SCRUB_ERRORS"];

    private static readonly (string Code, string Advice)[] UrgentChecks =
    [
        ("MDS_DAMAGE", "Repair the file system's metadata."),
        ("DEVICE_HEALTH_TOOMANY", "Add drives, so that the failing ones can be emptied."),
        ("DEVICE_HEALTH_IN_USE", "Replace the drives that ceph health detail names."),
        ("DEVICE_HEALTH", "Replace the drives that ceph health detail names."),
        ("OSD_TOO_MANY_REPAIRS", "Check the drives that ceph health detail names."),
    ];

    private static readonly string[] LesserChecks =
    [
        "OSD_NEARFULL", "PG_NOT_DEEP_SCRUBBED", "BLUESTORE_SPURIOUS_READ_ERRORS", "BLOCK_DEVICE_STALLED_READ_ALERT",
        "DB_DEVICE_STALLED_READ_ALERT", "MON_DOWN",
    ];

    private readonly ClusterState state = cluster.State;

    /// <param name="offline">The pools in which placing found PGs that cannot be read, with how many.</param>
    public void State(List<(string Pool, int Count)> offline)
    {
        Unreadable(offline);
        Unfound();
        Inactive(isOfflineToo: offline.Count > 0 || state.Count(PgState.Offline) > 0);
        TooFull();
        if (Evidence(PgState.Inconsistent, "inconsistent", DamageChecks) is { } damage)
        {
            remarks.Urge($"Some copies are damaged ({damage}), which the figures leave out. "
                + "Find the drive at fault, and run ceph pg repair.");
        }

        foreach (var (code, advice) in UrgentChecks.Where(check => state.Checks.ContainsKey(check.Code)))
            remarks.Urge($"Ceph reports {Check(code)}, which the figures leave out. {advice}");
        foreach (var code in LesserChecks.Where(state.Checks.ContainsKey))
            remarks.Warn($"Ceph reports {Check(code)}, which the figures leave out.");
        if (cluster.Flags.Contains("nodeep-scrub"))
            remarks.Warn("The cluster has nodeep-scrub set, so unreadable sectors are not being found.");
    }

    private static string Pgs(long count, string condition) =>
        $"{Words.Count(count, "PG")} {(count == 1 ? "is" : "are")} {condition}";

    private string Check(string code) => $"{code}: {state.Checks[code].TrimEnd('.')}";

    private string? Evidence(PgState condition, string word, string[] checks) =>
        state.Count(condition) is > 0 and var count
            ? Pgs(count, word)
            : checks.Where(state.Checks.ContainsKey).Select(Check).FirstOrDefault();

    private void Unreadable(List<(string Pool, int Count)> offline)
    {
        (PgState State, string Word)[] kinds =
            [(PgState.Down, "down"), (PgState.Incomplete, "incomplete"), (PgState.Stale, "stale")];
        var counted = kinds
            .Where(kind => state.Count(kind.State) > 0)
            .Select(kind => $"{Words.Count(state.Count(kind.State), "PG")} {kind.Word}")
            .ToList();
        var pools = Remarks.Some(offline.Select(pool => pool.Pool), 3);
        if (counted.Count > 0)
            remarks.Urge($"Data is offline{(offline.Count > 0 ? $" in {pools}" : "")}: {Words.List(counted)}. {Remedy()}");
        else if (offline.Count > 0)
            remarks.Urge($"Data may be offline in {pools}: "
                + $"about {Pgs(offline.Sum(pool => (long)pool.Count), "left with too few shards")}. {Remedy()}");
        else
            return;
        remarks.Veto("PGs that are offline are left out of every figure. Their data is lost only if their OSDs never come back.");
    }

    private void Unfound()
    {
        var evidence = state.UnfoundObjects >= 1
            ? $"{Words.Count((long)Math.Min(state.UnfoundObjects, 1e18), "object")} unfound"
            : Evidence(PgState.Unfound, "missing unfound objects", ["OBJECT_UNFOUND"]);
        if (evidence is null)
            return;
        remarks.Urge($"No OSD that is up has the latest copy of some data ({evidence}). {Remedy()}");
        remarks.Veto("Unfound objects are left out of every figure.");
    }

    private void Inactive(bool isOfflineToo)
    {
        var belowMinSize = state.Count(pg => pg.Has(PgState.Peered) && !pg.Has(PgState.Offline));
        if (belowMinSize > 0)
        {
            var pgs = Pgs(belowMinSize, "below min_size");
            var remedy = Wanted() is { } wanted ? $"Bring back {wanted}" : "Add OSDs";
            remarks.Urge(isOfflineToo
                ? $"Besides, {pgs}."
                : $"Data is offline, though not lost: {pgs}. {remedy}, or let recovery finish.");
            remarks.Veto("PGs below min_size serve no requests until they have more shards.");
        }

        if (state.Count(PgState.Unknown) is > 0 and var unknown)
        {
            remarks.Urge($"Data may be offline: {Pgs(unknown, "in an unknown state")}. "
                + (Wanted() is { } wanted
                    ? $"Check that a manager runs, and bring back {wanted}."
                    : "Check that a manager runs."));
            remarks.Veto("PGs in an unknown state are taken to be readable.");
        }
        else if (state.Checks.ContainsKey("PG_AVAILABILITY") && belowMinSize + state.Count(PgState.Offline) == 0)
        {
            remarks.Urge($"Data is offline: Ceph reports {Check("PG_AVAILABILITY")}. {Remedy()}");
            remarks.Veto("PGs that are inactive are taken to be readable.");
        }
    }

    private void TooFull()
    {
        if (Evidence(PgState.TooFull, "waiting for room", FullChecks) is { } evidence)
            remarks.Urge($"OSDs are too full for recovery ({evidence}). Add drives, delete data, or reweight the fullest OSDs.");
    }

    private string Remedy() => Wanted() is { } wanted
        ? $"Bring back {wanted}, and wipe nothing that is down."
        : "No OSD that could hold it is down: ceph pg PGID query says what a PG waits for.";

    // The OSDs that offline PGs name, if all of them name some; else those that failed lately; else any that is down.
    private string? Wanted()
    {
        var down = cluster.Osds.Values
            .Where(osd => !osd.IsUp && !osd.IsStandIn && cluster.Exists(osd) && !osd.Flags.Contains("destroyed"))
            .ToList();
        var ids = down.Select(osd => osd.Id).ToHashSet();
        var named = state.AllPgs
            .Where(pg => pg.State.Has(PgState.Offline))
            .Select(pg => pg.BlockedBy.Concat(pg.Acting).Where(ids.Contains).ToList())
            .ToList();
        var areAllNamed =
            named.Count > 0 && named.Count == state.Count(PgState.Offline) && named.TrueForAll(osds => osds.Count > 0);
        var likeliest = named.SelectMany(osds => osds).Concat(areAllNamed ? [] : failed).ToHashSet();
        var wanted = likeliest.Overlaps(ids) ? down.FindAll(osd => likeliest.Contains(osd.Id)) : down;
        return wanted.Count > 0 ? Remarks.Some(DownOsds.Names(wanted, cluster, hierarchy), 4) : null;
    }
}
