using Perdure.Formats.Importing.Arrays;
using Perdure.Formats.Importing.Common;
using Perdure.Formats.Provenance;

namespace Perdure.Formats.Importing.Btrfs;

/// <summary>Joins what several btrfs commands say of each file system, and checks it for missing rows.</summary>
internal static class BtrfsVolumes
{
    private const string Advice = "Give the output of btrfs filesystem usage, run as root.";

    // Sizes are printed to two decimals of their unit.
    private const double SizeSlack = 1.03;

    public static List<DiskArray> Read(IReadOnlyList<SystemFile> files, Remarks remarks)
    {
        var outputs = files.SelectMany(BtrfsText.Read).ToList();
        var shown = outputs.FindAll(volume => volume.Label is not null);
        var detailed = new List<BtrfsVolume>();
        var withChunks = outputs
            .Where(volume => volume.Chunks.Exists(chunks => chunks.On.Count > 0))
            .OrderBy(volume => volume.StatedBytes is null);
        foreach (var volume in withChunks)
        {
            if (detailed.Find(other => Overlap(other, volume)) is not { } earlier)
                detailed.Add(Checked(volume));
            else if (earlier.StatedBytes is not null && volume.StatedBytes is not null)
                throw volume.File.Error("The usage of one file system is given twice.", "Give only the latest.", volume.Line);
        }

        foreach (var volume in detailed)
        {
            if (shown.Find(show => Overlap(show, volume)) is { } show)
                AddShown(volume, show);
            shown.RemoveAll(show => Overlap(show, volume));
        }

        // The profiles alone, as df gives them, can be laid over the devices of the only file system shown.
        if (detailed.Count == 0 && shown is [var only] && outputs.Find(volume => volume.Chunks.Count > 0) is { } profiles)
        {
            detailed.Add(Spread(only, profiles, remarks));
            shown.Clear();
        }

        if (detailed.Count == 0)
        {
            throw files[0].Error(
                shown.Count > 0
                    ? "This is btrfs filesystem show, which does not say what redundancy the data has."
                    : "This output of btrfs lists no chunks on devices.",
                Advice);
        }

        foreach (var show in shown)
            remarks.Veto($"{show.Label} is left out: only its devices are given. {Advice}");
        var names = detailed.ConvertAll(volume => volume.Label ?? "btrfs");
        return [.. detailed.SelectMany((volume, index) => new BtrfsArrays(volume, Unique(index), remarks).Arrays())];

        string Unique(int index) => names.Count(name => name == names[index]) > 1 ? $"{names[index]} {index + 1}" : names[index];
    }

    private static bool Overlap(BtrfsVolume one, BtrfsVolume other) =>
        one.Devices.Exists(device => device.Path is not null && other.Devices.Exists(same => same.Path == device.Path));

    private static BtrfsVolume Checked(BtrfsVolume volume)
    {
        foreach (var device in volume.Devices)
        {
            device.Allocated = volume.Chunks.Sum(chunks => chunks.On.GetValueOrDefault(device));
            device.Bytes = device.Allocated + device.Unallocated
                ?? throw volume.File.CutShort(
                    $"btrfs's unallocated space of {device.Path ?? "a missing device"} is not listed",
                    volume.Line);
        }

        if (!volume.Chunks.Exists(chunks => chunks.IsData)
            || volume.Chunks.TrueForAll(chunks => chunks.Kind is "Data" or "System"))
            throw volume.File.CutShort("btrfs's data or metadata chunks are not listed", volume.Line);
        if (volume.StatedBytes > SizeSlack * volume.Devices.Sum(device => device.Bytes) && !volume.SaysSomeAreMissing)
            throw volume.File.CutShort("btrfs's devices do not add up to its size", volume.Line);
        return volume;
    }

    private static void AddShown(BtrfsVolume volume, BtrfsVolume show)
    {
        volume.Label = show.Label;
        volume.SaysSomeAreMissing |= show.SaysSomeAreMissing;
        foreach (var device in volume.Devices)
        {
            if (device.Path is null || show.Devices.Find(other => other.Path == device.Path) is not { } shown)
                continue;
            device.Id = shown.Id;
            device.IsMissing |= shown.IsMissing;
        }
    }

    private static BtrfsVolume Spread(BtrfsVolume show, BtrfsVolume profiles, Remarks remarks)
    {
        var listed = show.Devices.Count(device => device.Id != 0);
        if (listed == 0 || (listed < show.StatedDevices && !show.SaysSomeAreMissing))
            throw show.File.CutShort($"{show.Label} lists fewer devices than it has", show.Line);
        for (; listed < show.StatedDevices; listed++)
            show.Device(null, int.MaxValue);
        var total = profiles.Chunks.Sum(chunks => chunks.Bytes ?? 0);
        foreach (var device in show.Devices.Where(device => device.IsMissing && !(device.Allocated > 0)))
        {
            device.Bytes = show.Devices.Max(other => other.Bytes);
            device.Allocated = show.Devices.Max(other => other.Allocated);
        }

        foreach (var chunks in profiles.Chunks.Where(chunks => chunks.Bytes > 0))
        {
            show.Chunks.Add(chunks);
            foreach (var device in show.Devices.Where(device => device.Allocated > 0 && device.Id != 0))
                chunks.On[device] = device.Allocated!.Value * chunks.Bytes!.Value / total;
        }

        remarks.Assume($"Every device of {show.Label} that is in use is taken to hold chunks of every profile. "
            + "btrfs filesystem usage shows which do.");
        return show;
    }
}
