using Perdure.Formats.Provenance;

namespace Perdure.Formats.Importing.Ceph;

/// <summary>Finds the devices that several OSDs of a host cannot do without, which CRUSH does not show.</summary>
internal static class SharedDevices
{
    /// <summary>The level of a DB or WAL volume that is mirrored.</summary>
    public const string Mirror = "db_mirror";

    /// <summary>
    /// The OSDs of one bucket by the part that they share, if any.
    /// One with several goes under the drive that takes most others with it.
    /// </summary>
    public static IEnumerable<IGrouping<(string Level, string Name)?, Osd>> Group(List<Osd> osds)
    {
        var volumes = osds.SelectMany(osd => osd.Volumes.Select(volume => (osd.Host, Volume: volume))).ToList();
        var alone = volumes
            .Where(entry => entry.Volume.Devices.Length == 1)
            .Select(entry => (entry.Host, entry.Volume.Devices[0]))
            .ToHashSet();
        var parts = osds.ToDictionary(osd => osd, PartsOf);
        var users = parts.Values.SelectMany(own => own).CountBy(part => part).ToDictionary();
        return osds.GroupBy(osd => parts[osd]
            .Where(part => users[part] > 1)
            .OrderBy(part => part.Level == Mirror)
            .ThenByDescending(part => users[part])
            .Select(part => ((string Level, string Name)?)part)
            .FirstOrDefault());

        List<(string Level, string Name)> PartsOf(Osd osd)
        {
            // Ceph names the drives under a volume, but not its RAID level.
            // Where LVM merely joins drives, most volumes lie on one.
            var mirrors = osd.Volumes.FindAll(volume =>
                volume.IsMd
                || (volume is { Devices.Length: > 1, IsMultipath: false }
                    && !volume.Devices.Any(device => alone.Contains((osd.Host, device)))));
            var drives = osd.Devices.Except(mirrors.SelectMany(mirror => mirror.Devices));
            return
            [
                .. drives.Select(drive => (ImportNotes.SharedDevice, $"{osd.Host} {drive}".Trim())),
                .. mirrors.Select(mirror => (Mirror, $"{osd.Host} {string.Join('+', mirror.Devices)}".Trim())).Distinct(),
            ];
        }
    }
}
