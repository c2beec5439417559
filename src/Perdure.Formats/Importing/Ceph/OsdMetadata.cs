using System.Text.RegularExpressions;
using Perdure.Formats.Importing.Common;

namespace Perdure.Formats.Importing.Ceph;

/// <summary>Reads an entry of <c>ceph osd metadata</c>: the machine that an OSD runs on, and its devices.</summary>
internal static partial class OsdMetadata
{
    public static void Read(Dump metadata, Cluster cluster)
    {
        var osd = cluster.Osd(metadata["id"].Integer);
        osd.Host = metadata["hostname"].Text;
        osd.Bytes ??= metadata["bluestore_bdev_size"].Number is > 0 and var size ? size : null;
        osd.Volumes = [VolumeOf(metadata, "bluefs_db"), VolumeOf(metadata, "bluefs_wal")];
        var own = DevicesOf(metadata, "bluestore_bdev");
        var all = List(metadata["devices"]);
        osd.Devices = [.. osd.Volumes.SelectMany(volume => volume.Devices).Concat(own).Concat(all).Distinct()];

        var data = own.Length > 0 ? own : all;
        osd.IsCached = Array.Exists(data, device => device.StartsWith("bcache", StringComparison.Ordinal));
        var isNvme = data.Length > 0 && Array.TrueForAll(data, device => device.StartsWith("nvme", StringComparison.Ordinal));
        osd.Medium = isNvme ? Medium.Nvme : metadata["bluestore_bdev_rotational"].Or(metadata["rotational"]).Number switch
        {
            null => null,
            0 => Medium.Ssd,
            _ => Medium.HardDrive,
        };
    }

    private static string[] List(Dump text) => text.Text?.Split(',', StringSplitOptions.RemoveEmptyEntries) ?? [];

    // Luminous lists no devices, but its dev_node is the whole drive unless it is a logical volume.
    private static string[] DevicesOf(Dump metadata, string role) => metadata[role + "_devices"].Exists
        ? List(metadata[role + "_devices"])
        : [.. List(metadata[role + "_dev_node"])
            .Where(node =>
                node != "unknown" && !node.Contains('/') && !node.StartsWith("dm-", StringComparison.Ordinal))];

    private static Volume VolumeOf(Dump metadata, string role)
    {
        string[] devices = [.. DevicesOf(metadata, role).Distinct().Order(StringComparer.Ordinal)];
        string?[] paths = [metadata[role + "_partition_path"].Text, metadata[role + "_dev_node"].Text, .. devices];
        var serials = List(metadata["device_ids"])
            .Select(entry => entry.Split('=', 2))
            .Where(entry => entry.Length == 2 && devices.Contains(entry[0]))
            .Select(entry => entry[1])
            .ToList();
        return new(
            devices,
            paths.Any(path => MdArray().IsMatch(path ?? "")),
            IsMultipath: serials.Count > 1 && serials.Distinct().Count() == 1);
    }

    [GeneratedRegex(@"^(?:/dev/)?md[0-9/]")]
    private static partial Regex MdArray();
}
