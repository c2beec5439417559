using System.Text.RegularExpressions;
using Perdure.Formats.Importing.Common;
using Perdure.Formats.Provenance;

namespace Perdure.Formats.Importing.Drives;

/// <summary>The drives that smartctl and lsblk describe, and which of them a layout means by a name.</summary>
internal sealed partial class Inventory
{
    public const int MostDrives = 5000;

    // Shorter serial numbers turn up in other drives' names by chance.
    private const int ShortestId = 6;

    private readonly List<DriveFacts> drives;
    private readonly ILookup<string, (DriveFacts Drive, double? Bytes)> byName;
    private readonly List<(string Id, DriveFacts Drive)> ids;

    private Inventory(List<DriveFacts> drives)
    {
        this.drives = drives;
        byName = drives
            .SelectMany(drive => drive.Volumes
                .Append((Name: drive.Device ?? "", drive.Bytes))
                .Select(volume => (volume.Name, drive, volume.Bytes)))
            .ToLookup(volume => volume.Name, volume => (volume.drive, volume.Bytes), StringComparer.OrdinalIgnoreCase);
        ids = [.. drives.SelectMany(drive => Ids(drive).Select(id => (id, drive)))];
    }

    public IReadOnlyList<DriveFacts> Drives => drives;

    public static bool IsIn(SystemFile file) => JsonKey().IsMatch(file.Text) || SmartctlText.IsIn(file);

    public static Inventory Read(IEnumerable<SystemFile> files, Remarks remarks)
    {
        var listed = new List<DriveFacts>();
        var reports = new List<(DriveFacts Facts, SystemFile File)>();
        foreach (var file in files)
        {
            reports.AddRange(SmartctlText.Read(file).Select(facts => (facts, file)));
            if (JsonKey().IsMatch(file.Text))
            {
                JsonDumps.Read(file, dump =>
                {
                    if (Lsblk.Is(dump))
                        listed.AddRange(Lsblk.Read(dump));
                    var each = dump.IsList ? dump.Items : [dump];
                    reports.AddRange(each.Where(SmartctlJson.Is).Select(report => (SmartctlJson.Read(report), file)));
                });
            }

            if (Math.Max(listed.Count, reports.Count) > MostDrives)
                throw file.Error($"It describes more than the limit of {Words.Count(MostDrives)} drives.");
        }

        var drives = new List<DriveFacts>();
        foreach (var (facts, file) in reports)
        {
            if (facts with { Device = null, IsSolidState = null } == new DriveFacts())
                remarks.Warn($"smartctl read nothing from {facts.Device ?? $"a drive in {file.Name}"}. "
                    + "Run smartctl -a on it as root, with -d if it is behind a controller.");
            else if (drives.Exists(known =>
                known.Device is not null && known.Device == facts.Device && Differ(known.Serial, facts.Serial)))
                throw file.Error(
                    $"smartctl describes two different drives as {facts.Device}.",
                    "Give the drives of one machine, all read at one time.");
            else
                Join(drives, facts);
        }

        foreach (var facts in listed)
            Join(drives, facts);
        return new(drives);
    }

    /// <summary>The one drive that a layout's device is on, and the device's own size if that is known.</summary>
    public (DriveFacts Drive, double? Bytes)? Find(string device)
    {
        var name = DeviceNames.Short(device);
        if (byName.Contains(name))
        {
            return byName[name]
                    .DistinctBy(found => found.Drive, ReferenceEqualityComparer.Instance)
                    .ToList() is [var only]
                ? only
                : null;
        }

        var disk = DeviceNames.WholeDisk(name);
        if (disk != name)
        {
            // Only lsblk knows the size of a partition, and by the kernel's name.
            if (Find(disk)?.Drive is not { } holder)
                return null;
            var number = name[name.TrimEnd("0123456789".ToCharArray()).Length..];
            return (
                holder,
                holder.Volumes.FirstOrDefault(volume =>
                    volume.Name == holder.Device + number || volume.Name == $"{holder.Device}p{number}").Bytes);
        }

        var plain = Plain(name);
        var matches = ids.FindAll(known => plain.Contains(known.Id, StringComparison.Ordinal));
        var longest = matches
            .Where(known => !matches.Exists(other => other.Id.Length > known.Id.Length))
            .Select(known => known.Drive);
        return longest.Distinct<DriveFacts>(ReferenceEqualityComparer.Instance).ToList() is [var drive]
            ? (drive, drive.Bytes)
            : null;
    }

    /// <summary>One drive is seen by both tools, and through each path of a multipath.</summary>
    private static void Join(List<DriveFacts> drives, DriveFacts facts)
    {
        var index = facts.Device is null ? -1 : drives.FindIndex(known => known.Device == facts.Device);
        if (index < 0)
            index = drives.FindIndex(known => IsSame(known, facts));
        if (index < 0)
            drives.Add(facts);
        else
            drives[index] = drives[index].Or(facts with { Volumes = [.. facts.Volumes, (facts.Device ?? "", facts.Bytes)] });
    }

    // People mask serial numbers, and USB bridges make them up, so two named devices must share a real WWN as well.
    private static bool IsSame(DriveFacts one, DriveFacts other)
    {
        var sharesWwn = Wwn(one) is { } wwn && wwn == Wwn(other);
        var sharesSerial = one.Serial is not null && one.Serial == other.Serial && !Differ(Wwn(one), Wwn(other));
        return one.Device is not null && other.Device is not null ? sharesWwn && sharesSerial
            : one.Device is null && other.Device is null ? sharesSerial && one.Hours == other.Hours
            : sharesWwn || sharesSerial;
    }

    private static bool Differ(string? one, string? other) => one is not null && other is not null && one != other;

    private static string? Wwn(DriveFacts drive) =>
        HexId().Match(Plain(drive.Wwn ?? "")) is { Success: true } hex && hex.Groups[1].Value.Distinct().Count() > 3
            ? hex.Groups[1].Value
            : null;

    private static IEnumerable<string> Ids(DriveFacts drive) =>
        new[] { Plain(drive.Serial ?? ""), Wwn(drive) ?? "" }.Where(id => id.Length >= ShortestId);

    private static string Plain(string text) =>
        string.Concat(text.Where(char.IsAsciiLetterOrDigit).Select(char.ToLowerInvariant));

    [GeneratedRegex(@"""(?:json_format_version|smart_status|blockdevices)""\s*:")]
    private static partial Regex JsonKey();

    [GeneratedRegex(@"^(?:0x|eui)?([0-9a-f]{16,32})$")]
    private static partial Regex HexId();
}
