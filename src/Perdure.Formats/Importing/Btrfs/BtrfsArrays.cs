using Perdure.Formats.Importing.Arrays;
using Perdure.Formats.Provenance;

namespace Perdure.Formats.Importing.Btrfs;

/// <summary>
/// Turns each profile of a file system into an array. A chunk goes to the devices with most room, so there are no fixed
/// pairs: a profile is spread over all the devices that hold any of it.
/// </summary>
internal sealed class BtrfsArrays(BtrfsVolume volume, string name, Remarks remarks)
{
    public List<DiskArray> Arrays()
    {
        // mkfs used to leave empty chunks of the single profile behind.
        var held = volume.Chunks.FindAll(chunks => chunks.On.Values.Sum() > 0 && chunks.Used != 0);
        if (!held.Exists(chunks => chunks.IsData))
            held.AddRange(volume.Chunks.Where(chunks => chunks.IsData && chunks.On.Values.Sum() > 0).TakeLast(1));
        if (!held.Exists(chunks => chunks.IsData))
            throw volume.File.CutShort($"{name} has no data chunks", volume.Line);
        if (volume.SaysSomeAreMissing && !volume.Devices.Exists(device => device.IsMissing))
        {
            throw volume.File.Error(
                $"{name} has a missing device, but this does not show which.",
                "Add the output of btrfs filesystem show.",
                volume.Line);
        }

        var profiles = held.Select(chunks => $"{chunks.Kind} {chunks.Profile} on {Words.Count(chunks.On.Count, "device")}");
        remarks.Read($"{name}: {Words.List(profiles)}.");

        // Metadata matters only where it can be lost without the data.
        var kept = new List<Chunks>();
        foreach (var chunks in held.OrderBy(chunks => !chunks.IsData))
        {
            if (chunks.IsData
                || !kept.Exists(other => other.Parity <= chunks.Parity && chunks.On.Keys.All(other.On.ContainsKey)))
                kept.Add(chunks);
        }

        var arrays = kept.ConvertAll(chunks => ToArray(chunks, kept));
        if (arrays.Find(array => array.HasLostData) is { } lost)
        {
            remarks.Veto($"{name} is left out: {lost.Name} has already lost more devices than it can survive.");
            return [];
        }

        Describe(held, kept);
        return arrays;
    }

    private static double Stored(Chunks chunks, BtrfsDevice device) =>
        chunks.On.GetValueOrDefault(device) * (chunks.Used / chunks.Bytes is > 0 and < 1 and var share ? share : 1);

    private static Code CodeOf(Chunks chunks, int devices)
    {
        if (chunks.Parity == 0)
            return Code.Parse("raid0:1");
        if (!chunks.HasParity)
            return Code.Parse($"{chunks.Parity + 1}x");

        // A chunk is as wide as the devices that had room then. Raw over usable bytes gives the typical width.
        var raw = chunks.On.Values.Sum();
        var width = raw > chunks.Bytes ? Math.Round(chunks.Parity * raw / (raw - chunks.Bytes.Value)) : devices;
        return Code.Erasure((int)Math.Clamp(width, chunks.Parity + 1, devices) - chunks.Parity, chunks.Parity);
    }

    private DiskArray ToArray(Chunks chunks, List<Chunks> kept)
    {
        var devices = volume.Devices.FindAll(device => chunks.On.GetValueOrDefault(device) > 0);
        var title = $"{name}/{chunks.Kind} {chunks.Profile}";
        if (devices.Count <= chunks.Parity)
            throw volume.File.CutShort($"{title} lists too few devices", volume.Line);
        var code = CodeOf(chunks, devices.Count);
        if (chunks.HasParity && code.Width < devices.Count)
        {
            remarks.Assume($"The devices of {title} hold uneven amounts, so its chunks are of several widths. "
                + $"They are taken to be {code}, the typical one.");
        }

        var array = new DiskArray(name, title, code, devices.ConvertAll(device => MemberOf(device, chunks, kept)))
        {
            Class = chunks.IsData ? null : chunks.Kind.ToLowerInvariant(),
            IsDeclustered = chunks.Parity > 0 && devices.Count > code.Width,
            SharesDevices = true,

            // Files on other devices outlive one of single chunks, as long as the metadata does.
            LosesPool = chunks.Profile != "SINGLE"
                || volume.Chunks.Exists(other =>
                    other.Kind.EndsWith("Metadata", StringComparison.Ordinal) && other.Parity == 0),
        };
        return chunks.Parity == 0 ? array with { Sets = [.. Enumerable.Range(0, devices.Count).Chunk(1)] } : array;
    }

    private Member MemberOf(BtrfsDevice device, Chunks chunks, List<Chunks> kept)
    {
        var member = new Member(device.Path
            ?? $"{name} missing device {volume.Devices.Where(other => other.Path is null).ToList().IndexOf(device) + 1}");
        if (device.IsMissing)
        {
            var target = device == volume.Devices.Find(other => other.IsMissing)
                ? volume.Devices.Find(other => other.Id == 0)?.Path
                : null;
            member = target is null
                ? member with { Fault = $"{member.Name} is missing" }
                : new(target, $"{target} is replacing a missing device") { Rebuilt = 0 };
        }

        // The profiles divide the whole device in proportion to what they hold.
        var stored = kept.Sum(other => Stored(other, device));
        var bytes = Math.Max(device.Bytes ?? 0, stored);
        return member with { Bytes = bytes * Stored(chunks, device) / stored, Fill = stored / bytes };
    }

    private void Describe(List<Chunks> held, List<Chunks> kept)
    {
        var idle = volume.Devices
            .Where(device => device.Id != 0 && !kept.Exists(chunks => chunks.On.ContainsKey(device)))
            .Select(device => device.Path ?? "a missing one");
        if (Remarks.Some(idle) is [_, ..] names)
            remarks.Assume($"Devices of {name} that hold no data yet are left out: {names}.");
        if (kept.Exists(chunks => chunks.Parity > 0 && chunks.On.Count > chunks.Parity + 1 && !chunks.HasParity))
        {
            remarks.Assume("btrfs keeps no fixed pairs, so any two devices of a profile are taken to share chunks. "
                + "A rebuild is a btrfs replace onto a new drive.");
        }

        if (held.Exists(chunks => chunks.HasParity))
        {
            remarks.Warn("RAID 5 and 6 in btrfs can lose data after a crash or power cut (the write hole). "
                + "The figures leave that out.");
        }

        if (held.Exists(chunks => chunks.IsData && chunks.Profile == "DUP"))
        {
            remarks.Assume("DUP keeps both copies on one device, so it survives no failed drive. "
                + $"The usable capacity of {name} counts both.");
        }

        var strongest = held.Where(chunks => chunks.IsData).Max(chunks => chunks.Parity);
        if (held.Where(chunks => chunks.Parity < strongest).MinBy(chunks => chunks.Parity) is { } weak)
        {
            remarks.Urge($"{name} has {weak.Kind} chunks of the profile {weak.Profile}, "
                + "which survive fewer failures than the rest and so decide its risk. Convert them with btrfs balance.");
        }
    }
}
