using Perdure.Formats.Importing.Arrays;
using Perdure.Formats.Importing.Common;
using Perdure.Formats.Provenance;

namespace Perdure.Formats.Importing.Minio;

/// <summary>
/// A MinIO cluster's erasure sets. Each object lies in one set, and a drive heals only onto its replacement.
/// </summary>
internal static class MinioCluster
{
    public static bool IsIn(SystemFile file) =>
        AdminInfoJson.IsIn(file) || AdminInfoText.IsIn(file) || ServerSettings.IsIn(file);

    /// <summary>As DefaultParityBlocks in MinIO's storage classes. The first pool's sets decide for all.</summary>
    public static int DefaultParity(int setSize) => Math.Min(setSize / 2, 4);

    public static List<DiskArray> Read(IReadOnlyList<SystemFile> files, Remarks remarks)
    {
        var (pools, stated) = Pools(files, remarks);
        var parity = stated ?? DefaultParity(pools[0].SetSize);
        if (pools.Find(pool => parity > pool.SetSize / 2) is { } narrow)
        {
            throw files[0].Error($"MinIO allows a set of {Words.Count(narrow.SetSize, "drive")} no parity of {parity}, "
                + "and would not start.");
        }

        var repeated =
            pools.SelectMany(pool => pool.Drives).CountBy(drive => drive.Name).FirstOrDefault(name => name.Value > 1).Key;
        if (repeated is { } twice)
            throw files[0].Error($"MinIO is given the drive {twice} twice.");
        remarks.Assume(stated is null
            ? $"No storage class is given, so objects have MinIO's default parity, EC:{parity}. "
                + "Add the line MINIO_STORAGE_CLASS_STANDARD=EC:N if yours differs."
            : $"Every object has the standard parity, EC:{parity}. "
                + "Those of reduced redundancy, or written under a lower setting, have less.");
        remarks.Assume("Each of MinIO's paths is a drive of its own, with no RAID beneath it.");
        return [.. pools.SelectMany((pool, index) =>
            Sets(pool, pools.Count == 1 ? "MinIO" : $"pool {index + 1}", parity, remarks))];
    }

    /// <summary>What the running cluster says counts before how it was started.</summary>
    private static (List<ServerPool> Pools, int? Parity) Pools(IReadOnlyList<SystemFile> files, Remarks remarks)
    {
        var parity = ServerSettings.Parity(files);
        var json = files.Where(AdminInfoJson.IsIn).ToList();
        var texts = files.Where(AdminInfoText.IsIn).ToList();
        if (json.Count > 1 || texts.Count > 1)
            throw files[^1].Error("mc admin info is given twice.", "Give one cluster at a time.");
        if (json is [var dump] && AdminInfoJson.Read(dump, remarks) is var info)
            return (info.Pools, info.Parity ?? parity);
        if (texts is not [var text])
            return (ServerSettings.Read(files, remarks), parity);
        var reader = new AdminInfoText(text, remarks);
        return (reader.Pools(reader.Parity ?? parity), reader.Parity ?? parity);
    }

    private static List<DiskArray> Sets(ServerPool pool, string name, int parity, Remarks remarks)
    {
        var code = parity == 0 ? Code.Parse($"raid0:{pool.SetSize}") : Code.Erasure(pool.SetSize - parity, parity);
        var bytes = pool.Drives.Min(drive => drive.Bytes);
        var fill = pool.Drives.Average(drive => drive.Fill);
        var sets = pool.Drives.Chunk(pool.SetSize)
            .Select((drives, index) => new DiskArray(
                name, $"{name} set {index + 1}", code, [.. drives.Select(drive => drive with { Bytes = null, Fill = null })])
            {
                MemberBytes = drives.Min(drive => drive.Bytes) ?? bytes,
                Fill = fill,
                LosesPool = false,

                // A write needs the data drives, and one more where those are just half of the set.
                Quorum = new(WriteQuorum.Majority),
            })
            .ToList();
        var perHost = sets.Max(set => set.Members.CountBy(drive => drive.Host ?? "").Max(host => host.Value));
        remarks.Read($"{name}: {Words.Count(sets.Count, "erasure set")} of {code}, "
            + $"with at most {Words.Count(perHost, "drive")} of a set on one server.");
        foreach (var set in sets.Where(set => set.HasLostData))
        {
            var down = Remarks.Some(set.Members.Where(drive => drive.Fault is not null).Select(drive => drive.Name));
            remarks.Veto(
                $"{set.Name} is left out: its objects cannot be read until some of {down} come back with their data.");
        }

        return sets.FindAll(set => !set.HasLostData);
    }
}
