using Perdure.Studies.FailureLogs;

namespace Perdure.Studies.Fleets;

/// <summary>Finds the columns that say when and where a drive failed.</summary>
internal sealed class FleetColumns : IColumns
{
    private static readonly string[] TimeNames =
    [
        "failure_time", "failed_at", "fail_time", "failure_date", "failed_on", "timestamp", "datetime", "event_time",
        "time", "date", "day",
    ];

    private static readonly (string Level, string[] Names)[] LevelNames =
    [
        ("rack", ["rack", "rack_id"]),
        ("node", ["node", "node_id", "host", "hostname", "host_id", "server", "server_id", "machine_id"]),
        ("enclosure", ["enclosure", "enclosure_id", "shelf", "shelf_id", "chassis", "chassis_id"]),
    ];

    private readonly string[] keys;

    public FleetColumns(string[] header, ReplayOptions options)
    {
        Header = header;
        keys = Array.ConvertAll(header, Columns.Key);
        Time = options.Time is { } time ? Find(time) : First(TimeNames);
        Outcome = First(["failure", "failed"]);
        Missing = options.Levels
            .SelectMany(level => level.Headings)
            .Concat(options.Slot)
            .Append(options.Time)
            .FirstOrDefault(name => name is not null && Find(name) < 0);
        var known = options.Levels.Count == 0 ? Recognise() : new([], []);
        var named = options.Levels.Select(level => (level.Name, Headings: level.Headings.ToArray())).Concat(known.Levels);
        Levels = [.. named.Select(level => (level.Name, Array.ConvertAll(level.Headings, Find)))];
        Slot = [.. (options.Slot.Count > 0 ? options.Slot : known.Slot).Select(Find)];
    }

    public string[] Header { get; }

    public int Time { get; }

    /// <summary>Where the log also lists drives that did not fail, as daily files do; else -1.</summary>
    public int Outcome { get; }

    public IReadOnlyList<(string Name, int[] Columns)> Levels { get; }

    /// <summary>Empty if the log does not say.</summary>
    public int[] Slot { get; }

    /// <summary>A heading that the user named and the table lacks.</summary>
    public string? Missing { get; }

    public int Found => Time >= 0 ? 1 : 0;

    public bool AreEnough => Time >= 0 && Missing is null && Levels.Count > 0;

    /// <summary>Whether this is the log of SSD failures that Alibaba published.</summary>
    public bool IsAlibaba => Has("failure_time", "app", "disk_id", "node_id", "rack_id", "machine_room_id");

    private Layout Recognise()
    {
        // A Backblaze vault is 20 pods, and a stripe, or tome, is one slot across them. Vaults are numbered within a cluster.
        if (Has("vault_id", "pod_id", "pod_slot_num"))
        {
            string[] vault = Has("cluster_id") ? ["cluster_id", "vault_id"] : ["vault_id"];
            return new(
                [("vault", vault), ("node", [.. vault, "pod_id"]), ("tome", [.. vault, "pod_slot_num"])],
                [.. vault, "pod_id", "pod_slot_num"]);
        }

        // An enclosure's or a slot's name may be unique only within its node.
        var found = LevelNames
            .Where(level => First(level.Names) >= 0)
            .ToDictionary(level => level.Level, level => Header[First(level.Names)]);
        string[] node = found.TryGetValue("node", out var heading) ? [heading] : [];
        List<(string Name, string[] Headings)> levels = [.. found.Select(level =>
            (level.Key, level.Key == "enclosure" ? [.. node, level.Value] : new[] { level.Value }))];
        var slot = First(["slot", "slot_id", "bay"]);
        return new(levels, slot >= 0 && levels.Count > 0 ? [.. levels[^1].Headings, Header[slot]] : []);
    }

    private int Find(string heading) => Array.IndexOf(keys, Columns.Key(heading));

    private int First(string[] headings) => headings.Select(Find).FirstOrDefault(position => position >= 0, -1);

    private bool Has(params string[] headings) => headings.All(heading => Find(heading) >= 0);

    private sealed record Layout(IReadOnlyList<(string Name, string[] Headings)> Levels, string[] Slot);
}
