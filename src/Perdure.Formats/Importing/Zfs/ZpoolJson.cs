using Perdure.Formats.Importing.Common;
using Perdure.Formats.Importing.Drives;

namespace Perdure.Formats.Importing.Zfs;

/// <summary>
/// Reads <c>zpool status -j</c>, with or without <c>--json-flat-vdevs</c>, and <c>zpool list -j</c>, with or without
/// <c>-v</c>. Either may have <c>--json-int</c>.
/// </summary>
internal static class ZpoolJson
{
    private const string Status = "zpool status", List = "zpool list";

    private static readonly string[] Headings = ["dedup", "special", "logs", "l2cache", "spares"];

    public static (List<Zpool> Statuses, List<Zpool> Lists) Read(SystemFile file)
    {
        var statuses = new List<Zpool>();
        var lists = new List<Zpool>();
        JsonDumps.Read(file, dump =>
        {
            if (!dump["output_version"].Exists && !dump["pools"].Exists && (Lsblk.Is(dump) || SmartctlJson.Is(dump)))
                return;
            var command = dump["output_version"]["command"].Text ?? Status;
            if (command is not (Status or List))
                throw file.Error($"This is the output of {command}.", "Give that of zpool status -j or zpool list -v -j.");
            if (!dump["pools"].Exists)
                throw file.CutShort("the JSON has no 'pools'");
            var pools = dump["pools"].Values.Select(pool => command == List ? ReadListed(pool, file) : ReadPool(pool, file));
            (command == List ? lists : statuses).AddRange(pools.OrderBy(pool => pool.Name, StringComparer.Ordinal));
        });
        return statuses.Count + lists.Count > 0
            ? (statuses, lists)
            : throw file.Error("It lists no pool.", "Run zpool status -j, without -x, where the pools are imported.");
    }

    // A list has no root vdev, and keeps each other class under its heading among the data vdevs.
    private static Zpool ReadListed(Dump dump, SystemFile file)
    {
        var pool = new Zpool(dump["name"].Text ?? dump.Key, file) { State = Health(dump), Space = ListedSpace(dump) };
        foreach (var entry in dump["vdevs"].Values)
        {
            var heading = Headings.Contains(entry.Key) && entry["name"].Text is null ? entry.Key : null;
            foreach (var top in heading is null ? [entry] : entry.Values)
                pool.Add(ReadListedVdev(top), heading);
        }

        return pool;
    }

    private static Vdev ReadListedVdev(Dump dump)
    {
        var vdev = new Vdev(dump["name"].Text ?? dump.Key, Health(dump))
        {
            Type = dump["vdev_type"].Text,
            Bytes = Size(Property(dump, "size")) is > 0 and var bytes ? bytes : null,
            Space = ListedSpace(dump),
        };
        vdev.Children.AddRange(dump["vdevs"].Values.Select(ReadListedVdev));
        return vdev;
    }

    private static Dump Property(Dump dump, string name) => dump["properties"][name]["value"];

    // Only the property tells a free spare from one in use.
    private static string Health(Dump dump) => Property(dump, "health").Or(dump["state"]).Name;

    private static (double Total, double Used)? ListedSpace(Dump dump) =>
        Size(Property(dump, "size")) is > 0 and var total && Size(Property(dump, "allocated")) is { } used ? (total, used) : null;

    private static Zpool ReadPool(Dump dump, SystemFile file)
    {
        var pool = new Zpool(dump["name"].Text ?? dump.Key, file)
        {
            State = dump["state"].Text ?? "",
            HasDataErrors = dump["error_count"].Number > 0,
            Resilvered = Resilvered(dump["scan_stats"]),
        };
        Vdev Read(Dump vdev) => ReadVdev(vdev, IsResilvering(dump["scan_stats"]));

        // Flat output lists the other classes beside the root.
        foreach (var entry in dump["vdevs"].Values.Where(entry => !entry["parent"].Exists))
        {
            if (entry["vdev_type"].Text == "root" || entry.Key == pool.Name)
            {
                foreach (var top in Children(entry))
                    pool.Add(Read(top), null);
            }
            else
            {
                var heading = entry["class"].Text ?? (entry["state"].Text is "AVAIL" or "INUSE" ? "spare" : null);
                pool.Add(Read(entry), heading ?? throw new InvalidDataException($"{entry.Key} has no 'class'"));
            }
        }

        foreach (var heading in Headings)
        {
            foreach (var top in dump[heading].Values)
                pool.Add(Read(top), heading);
        }

        return pool;
    }

    // Flat output repeats each vdev at every level above it, and names its true parent.
    private static IEnumerable<Dump> Children(Dump vdev) => vdev["vdevs"].Values.Where(child =>
        child["parent"].Text is not { } parent || parent == (vdev["name"].Text ?? vdev.Key));

    // A device that zpool cannot find by name has no state, but a missing or faulted one still has a reason.
    private static Vdev ReadVdev(Dump dump, bool isScanning)
    {
        var vdev = new Vdev(
            dump["name"].Text ?? dump.Key,
            dump["state"].Text ?? (dump["not_present"].Exists || dump["aux"].Exists ? "UNAVAIL" : "ONLINE"))
        {
            Type = dump["vdev_type"].Text,
            IsResilvering = isScanning && (Size(dump["scan_processed"]) > 0 || dump["resilver_deferred"].Exists),
            Was = dump["was"].Text,
            IsPostponed = dump["resilver_deferred"].Exists,
            HasErrors =
                Size(dump["read_errors"]) > 0 || Size(dump["write_errors"]) > 0 || Size(dump["checksum_errors"]) > 0,
            Bytes = (Size(dump["phys_space"]) ?? Size(dump["rep_dev_size"])) is > 0 and var bytes ? bytes : null,
            Space = Size(dump["total_space"]) is > 0 and var total ? (total, Size(dump["alloc_space"]) ?? 0) : null,
        };
        vdev.Children.AddRange(Children(dump).Select(child => ReadVdev(child, isScanning)));
        return vdev;
    }

    private static bool IsResilvering(Dump scan) => scan["function"].Text == "RESILVER" && scan["state"].Text == "SCANNING";

    private static double? Resilvered(Dump scan)
    {
        static double Share(double? done, double? total) => total > 0 ? done / total ?? 0 : 0;
        var shares = scan["rebuild_stats"].Values
            .Where(rebuild => rebuild["state"].Text == "ACTIVE")
            .Select(rebuild => Share(Size(rebuild["scanned"]), Size(rebuild["to_scan"])))
            .ToList();
        if (IsResilvering(scan))
            shares.Add(Share(Size(scan["issued"]), Size(scan["to_examine"]) - (Size(scan["skipped"]) ?? 0)));
        return shares.Count > 0 ? shares.Min() : null;
    }

    private static double? Size(Dump dump) => dump.Number ?? Sizes.Binary(dump.Text);
}
