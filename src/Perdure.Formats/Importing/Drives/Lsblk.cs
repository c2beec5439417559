using Perdure.Formats.Importing.Common;

namespace Perdure.Formats.Importing.Drives;

/// <summary>
/// Reads <c>lsblk -J</c>, as a tree or a list and with any columns: the disks, and every name of what lies on each.
/// </summary>
internal static class Lsblk
{
    private static readonly string[] NameColumns =
        ["name", "kname", "path", "id-link", "partuuid", "partlabel", "uuid", "mountpoint"];

    public static bool Is(Dump dump) => dump["blockdevices"].IsList;

    public static IEnumerable<DriveFacts> Read(Dump dump)
    {
        var rows = dump["blockdevices"].Items.ToList();
        var listedUnder = rows.ToLookup(Parent);
        foreach (var disk in rows.Where(row => Parent(row) is null && row["type"].Text is null or "disk"))
        {
            yield return new()
            {
                Device = Name(disk),
                Model = Trimmed(disk["model"]),
                Serial = Trimmed(disk["serial"]),
                Wwn = Trimmed(disk["wwn"]),
                Bytes = Size(disk),
                IsSolidState = !disk["rota"].Flag,
                Volumes = [.. Volumes(disk).Concat(listedUnder[Name(disk)].SelectMany(Volumes))],
            };
        }
    }

    private static string Name(Dump row) => DeviceNames.Short(row["name"].Or(row["kname"]).Or(row["path"]).Name);

    private static string? Parent(Dump row) => row["pkname"].Text is { } parent ? DeviceNames.Short(parent)
        : DeviceNames.WholeDisk(Name(row)) is var disk && disk != Name(row) ? disk : null;

    private static string? Trimmed(Dump value) => value.Text?.Trim() is { Length: > 0 } text ? text : null;

    private static double? Size(Dump row) => Sizes.Binary(row["size"].Text) is > 0 and var bytes ? bytes : null;

    private static IEnumerable<(string, double?)> Volumes(Dump row) => NameColumns
        .Select(column => row[column])
        .Concat(row["mountpoints"].Items)
        .Select(name => name.Text)
        .OfType<string>()
        .Select(name => (DeviceNames.Short(name), Size(row)))
        .Concat(row["children"].Items.SelectMany(Volumes));
}
