namespace Perdure.Formats.Scenarios;

/// <summary>The words that name a key's default, as the docs give them. Each means the same as leaving the key out.</summary>
internal static class DefaultWords
{
    private static readonly string[] None = ["none"];
    private static readonly string[] NoCap = ["no cap", "none", "unlimited"];
    private static readonly string[] NeverFail = ["never fail", "never fails", "never"];
    private static readonly string[] AllDrives = ["all drives"];

    /// <param name="section">Its name in the schema.</param>
    /// <param name="key">An optional key of that section.</param>
    public static string[] Of(string section, string key) => (section, key) switch
    {
        ("scenario", "topology") => ["one group"],
        ("scenario", "node" or "rack" or "levels") => NeverFail,

        // Not none, by which people mean that every repair waits for a new drive.
        ("scenario", "spares") => ["always at hand"],
        ("scenario", "correlation") => ["independent", "none"],
        ("scenario", "degraded") => ["healthy", "none"],
        ("scenario", "quorum" or "outages" or "threats" or "caveats" or "workload" or "prices") => None,
        ("drive" or "drive_type", "age") => ["new"],
        ("drive" or "drive_type", "sector_errors") => None,
        ("sector_errors", "scrub") => ["none", "never"],
        ("sector_errors", "intra_disk" or "bit_error_rate" or "probability" or "write_error_probability" or "latent_rate") =>
            None,
        ("repair_policy", "detection_delay" or "threshold") => None,
        ("repair_policy", "node_bandwidth" or "rack_bandwidth") => NoCap,
        ("correlation", _) or (_, "load") => None,
        ("copy", "lag") => None,
        ("batches", "size") => ["all of them", "all"],
        ("placement", "spread") => ["all drives", "all"],
        ("pool", "drive_types" or "root") => AllDrives,
        ("group" or "tree_entry", "drive_type") => [Topology.DriveLevel],
        _ => [],
    };
}
