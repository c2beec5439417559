using System.Text.RegularExpressions;
using Perdure.Formats.Importing.Arrays;
using Perdure.Formats.Importing.Common;
using Perdure.Formats.Provenance;

namespace Perdure.Formats.Importing.Minio;

/// <summary>Reads <c>mc admin info --json</c>, which gives each drive's set and place.</summary>
internal static partial class AdminInfoJson
{
    public static bool IsIn(SystemFile file) => Key().IsMatch(file.Text);

    public static (List<ServerPool> Pools, int? Parity) Read(SystemFile file, Remarks remarks)
    {
        (List<ServerPool>, int?)? found = null;
        JsonDumps.Read(file, dump =>
        {
            var info = dump["info"].Or(dump);
            if (!info["servers"].IsList)
                return;
            if (found is not null)
                throw file.Error("It holds mc admin info twice.", "Give one cluster at a time.");
            found = (Pools(info, file, remarks),
                info["backend"]["standardSCParity"].Number is >= 0 and < 100 and var parity ? (int)parity : null);
        });
        return found ?? throw file.Error("This JSON of MinIO lists no servers.", "Give the output of mc admin info --json.");
    }

    private static List<ServerPool> Pools(Dump info, SystemFile file, Remarks remarks)
    {
        var drives = info["servers"].Items
            .SelectMany(server => server["drives"].Or(server["disks"]).Items.Select(drive => Drive(server, drive)))
            .ToList();
        if (drives.Count > Endpoints.MostDrives)
            throw Endpoints.TooMany(file);
        var placed = drives
            .Where(drive => drive.Place is not null)
            .GroupBy(drive => drive.Place!.Value.Pool)
            .OrderBy(pool => pool.Key)
            .ToList();
        if (placed.Count == 0)
        {
            throw file.Error(
                "This mc admin info gives no drive a place in an erasure set.",
                "Give the server's command line or MINIO_VOLUMES.");
        }

        // Some releases do not say where an offline drive belongs.
        var unplaced = ServerPool.Deal(
            drives.Where(drive => drive.Place is null).Select(drive => drive.Member).GroupBy(member => member.Host));
        if (unplaced.Count > 0)
        {
            remarks.Assume(
                $"MinIO gives no place for {Remarks.Some(unplaced.Select(member => member.Name))}, "
                    + "so they fill the empty places in turn.",
                "degraded");
        }

        var waiting = new Queue<Member>(unplaced);
        var pools = placed.ConvertAll(pool =>
        {
            int Stated(string key, int seen) =>
                info["backend"][key].Items.ElementAtOrDefault(pool.Key) is { Exists: true } stated ? stated.Integer : seen;
            var size = Stated("totalDrivesPerSet", pool.Max(drive => drive.Place!.Value.Disk) + 1);
            var sets = Stated("totalSets", pool.Max(drive => drive.Place!.Value.Set) + 1);
            var at = pool.ToLookup(drive => drive.Place!.Value.Set * size + drive.Place.Value.Disk, drive => drive.Member);
            if (size is < 1 or > 2 * Endpoints.WidestSet
                || sets is < 1 or > Endpoints.MostDrives
                || at.Count < pool.Count()
                || at.Any(place => place.Key >= size * sets))
                throw new InvalidDataException("the places of MinIO's drives do not fit its sets");
            Member Absent(int place) => waiting.TryDequeue(out var member) ? member
                : new($"pool {pool.Key + 1} drive {place + 1}", "its server is offline") { Host = "offline servers" };
            return new ServerPool(
                [.. Enumerable.Range(0, size * sets).Select(place => at[place].FirstOrDefault() ?? Absent(place))],
                size);
        });
        if (waiting.Count > 0 || info["backend"]["totalSets"].Items.Count() > pools.Count)
        {
            remarks.Veto("Some of MinIO's drives are in no erasure set that this shows, and are left out. "
                + "A whole pool may be offline.");
        }

        return pools;
    }

    private static (Member Member, (int Pool, int Set, int Disk)? Place) Drive(Dump server, Dump drive)
    {
        var endpoint = drive["endpoint"].Or(drive["path"]).Name;
        var member = ServerPool.DriveAt(
            endpoint.StartsWith('/') && server["endpoint"].Text is { } host ? $"http://{host}{endpoint}" : endpoint);
        var state = drive["state"].Text ?? "offline";
        var heal = drive["heal_info"];
        member = state == "unformatted" || (state == "ok" && drive["healing"].Flag == true)
            ? member with
            {
                Fault = $"{member.Name} is healing",
                Rebuilt = heal["bytes_done"].Number / heal["objects_total_size"].Number is > 0 and < 1 and var done
                    ? done
                    : 0,
            }
            : member with { Fault = state == "ok" ? null : $"{member.Name} is {state}" };
        if (drive["totalspace"].Number is > 0 and var bytes)
        {
            member = member with
            {
                Bytes = bytes,
                Fill = member.Fault is null ? (drive["usedspace"].Number ?? 0) / bytes : null,
            };
        }

        int Index(string key) => drive[key].Number is >= 0 and <= Endpoints.MostDrives and var index ? (int)index : -1;
        var place = (Pool: Index("pool_index"), Set: Index("set_index"), Disk: Index("disk_index"));
        return (member, place is ( >= 0, >= 0, >= 0) ? place : null);
    }

    [GeneratedRegex(@"""(?:standardSCParity|set_index|deploymentID)""\s*:")]
    private static partial Regex Key();
}
