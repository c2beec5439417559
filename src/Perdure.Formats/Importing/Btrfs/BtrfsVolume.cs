using Perdure.Formats.Importing.Common;

namespace Perdure.Formats.Importing.Btrfs;

/// <summary>One file system, as far as one btrfs command shows it.</summary>
internal sealed class BtrfsVolume(SystemFile file, int line)
{
    public SystemFile File => file;

    public int Line => line;

    public string? Label { get; set; }

    public List<BtrfsDevice> Devices { get; } = [];

    public List<Chunks> Chunks { get; } = [];

    /// <summary>The totals that the command states, by which missing rows are noticed.</summary>
    public double? StatedDevices { get; set; }

    /// <inheritdoc cref="StatedDevices"/>
    public double? StatedBytes { get; set; }

    public bool SaysSomeAreMissing { get; set; }

    /// <summary>Finds or adds a device. Missing ones have no path, so they are told apart by their order.</summary>
    public BtrfsDevice Device(string? path, int missingBefore = 0)
    {
        var known = path is null
            ? Devices.Where(device => device.Path is null).ElementAtOrDefault(missingBefore)
            : Devices.Find(device => device.Path == path);
        if (known is not null)
            return known;
        if (Devices.Count == Limits.CodeWidth)
        {
            throw file.Error(
                $"A file system has more than the limit of {Words.Count(Limits.CodeWidth)} devices.",
                line: line);
        }

        Devices.Add(new(path));
        return Devices[^1];
    }

    public Chunks ChunksOf(string kind, string profile)
    {
        var name = profile.ToUpperInvariant();
        if (Chunks.Find(chunks => chunks.Kind == kind && chunks.Profile == name) is { } known)
            return known;
        Chunks.Add(new(kind, name));
        return Chunks[^1];
    }
}

internal sealed class BtrfsDevice(string? path)
{
    public string? Path => path;

    public bool IsMissing { get; set; } = path is null;

    /// <summary>0 is the target of a replace.</summary>
    public double? Id { get; set; }

    public double? Bytes { get; set; }

    public double? Allocated { get; set; }

    public double? Unallocated { get; set; }
}

/// <summary>All the chunks of one kind and profile, such as Data and RAID1.</summary>
internal sealed class Chunks(string kind, string profile)
{
    public string Kind => kind;

    public string Profile => profile;

    /// <summary>What they can hold, without their redundancy.</summary>
    public double? Bytes { get; set; }

    public double? Used { get; set; }

    /// <summary>Their raw bytes on each device.</summary>
    public Dictionary<BtrfsDevice, double> On { get; } = [];

    public bool IsData => Kind.StartsWith("Data", StringComparison.Ordinal);

    /// <summary>The devices that any chunk can lose. DUP keeps both copies on one.</summary>
    public int Parity => Profile switch
    {
        "RAID1" or "RAID10" or "RAID5" => 1,
        "RAID1C3" or "RAID6" => 2,
        "RAID1C4" => 3,
        _ => 0,
    };

    public bool HasParity => Profile is "RAID5" or "RAID6";
}
