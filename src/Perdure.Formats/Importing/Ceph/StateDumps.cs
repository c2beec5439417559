using System.Globalization;
using System.Text.RegularExpressions;
using Perdure.Formats.Importing.Common;
using Perdure.Formats.Text;

namespace Perdure.Formats.Importing.Ceph;

/// <summary>Reads the parts of Ceph's dumps that tell how the data fare now: PGs, health and the pace of recovery.</summary>
internal sealed partial class StateDumps(ClusterState state)
{
    private const int LongestMessage = 200;

    /// <summary>The sums of a report, of <c>ceph status</c> or of <c>ceph pg dump</c>, and any PGs that they list.</summary>
    public void ReadPgMap(Dump map)
    {
        ReadPgs(map["pg_stats"].Items);
        if (map["num_pg_by_state"].Or(map["pgs_by_state"]) is { IsList: true } census)
        {
            state.Census = [.. census.Items.Select(entry => (
                PgStates.Parse(entry["state"].Or(entry["state_name"]).Or(entry["name"]).Text),
                (long)Math.Clamp(entry["num"].Or(entry["count"]).Number ?? 0, 0, int.MaxValue)))];
        }

        foreach (var pool in map["pool_stats"].Items)
        {
            var sums = pool["stat_sum"];
            if (sums["num_object_copies"].Number is > 0 and var copies && sums["num_objects_degraded"].Number is { } degraded)
                state.DegradedShare[pool["poolid"].Integer] = Math.Clamp(degraded / copies, 0, 1);
        }

        var unfound = map["pool_sum"].Or(map["pg_stats_sum"])["stat_sum"]["num_objects_unfound"].Or(map["unfound_objects"]);
        state.UnfoundObjects = Math.Max(state.UnfoundObjects, unfound.Number ?? 0);

        var change = map["pg_stats_delta"];
        var rate = change["stamp_delta"].Number is > 0 and var seconds
            ? change["stat_sum"]["num_bytes_recovered"].Number / seconds
            : map["recovering_bytes_per_sec"].Number;
        if (rate > 0)
            state.RecoveryRate = rate.Value;
    }

    /// <summary>The acting set holds the data; the up set is only where it is going.</summary>
    public void ReadPgs(IEnumerable<Dump> pgs)
    {
        foreach (var pg in pgs)
        {
            var id = pg["pgid"].Name;
            if (!pg["acting"].IsList)
                throw new InvalidDataException($"PG {id} has no 'acting'");
            state.PgsOf(PoolOf(id))[id] = new(CephDumps.Ids(pg["acting"]), PgStates.Parse(pg["state"].Text))
            {
                BlockedBy = CephDumps.Ids(pg["blocked_by"]),
            };
        }
    }

    /// <summary>The OSD map lists the acting set of each PG that is not yet where CRUSH wants it.</summary>
    public void ReadPgTemp(Dump list)
    {
        foreach (var pg in list.Items)
            state.PgsOf(PoolOf(pg["pgid"].Name)).TryAdd(pg["pgid"].Name, new(CephDumps.Ids(pg["osds"]), PgState.None));
    }

    public void ReadHealth(Dump health)
    {
        foreach (var check in health["checks"].Values)
        {
            var message = check["summary"]["message"].Text ?? "it fails";
            state.Checks[check.Key] = message[..Math.Min(message.Length, LongestMessage)];
            foreach (var detail in check["detail"].Items)
                ReadDetail(detail["message"].Text);
        }

        // Before Luminous the details were one list.
        foreach (var detail in health["detail"].Items)
            ReadDetail(detail.Text);
    }

    private static int PoolOf(string pgid) => int.TryParse(pgid.Split('.')[0], CultureInfo.InvariantCulture, out var pool)
        ? pool
        : throw new InvalidDataException($"'{SafeText.Shorten(pgid)}' is no PG");

    // A check names the first few PGs that it is about.
    private void ReadDetail(string? message)
    {
        if (PgDetail().Match(message ?? "") is not { Success: true } match)
            return;
        var id = match.Groups["id"].Value;
        var pgs = state.PgsOf(PoolOf(id));
        int[] acting = [.. match.Groups["osd"].Captures.Select(osd =>
            int.TryParse(osd.ValueSpan, CultureInfo.InvariantCulture, out var number) ? number : Cluster.NoOsd)];
        if (pgs.GetValueOrDefault(id) is null or { State: PgState.None })
            pgs[id] = new(acting, PgStates.Parse(match.Groups["state"].Value));
    }

    [GeneratedRegex(
        @"^pg (?<id>[0-9]{1,9}\.[0-9a-f]+) is (?:stuck [^,]*, current state )?(?<state>[a-z_+]+), "
        + @"(?:last )?acting \[(?:(?<osd>(?>[0-9]+|NONE)),?)*\]")]
    private static partial Regex PgDetail();
}
