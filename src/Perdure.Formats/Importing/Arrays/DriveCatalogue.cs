using Perdure.Formats.Importing.Common;
using Perdure.Formats.Provenance;

namespace Perdure.Formats.Importing.Arrays;

/// <summary>Sorts the disks into a scenario's common drive and its further types.</summary>
internal sealed class DriveCatalogue
{
    private const double HoursPerMonth = Duration.HoursPerYear / 12;

    // Some drives count minutes or garbage in place of hours.
    private const double OldestHours = 20 * Duration.HoursPerYear;

    private const double MostPending = 1e6;

    private readonly Dictionary<Disk, string?> names = [];
    private readonly IReadOnlyList<Disk> disks;
    private readonly Sparing sparing;

    /// <param name="disks">All of them.</param>
    /// <param name="sparing">Says which of them wait for a person.</param>
    /// <param name="confinement">For a disk of pools that are confined by type, something that only disks of the same
    /// pools share.</param>
    public DriveCatalogue(IReadOnlyList<Disk> disks, Sparing sparing, Func<Disk, string> confinement)
    {
        this.disks = disks;
        this.sparing = sparing;

        // The remark on the wait is about the common drive, so that is one which waits.
        Common = disks
            .CountBy(Sound)
            .OrderByDescending(type => (type.Key.Repair.Replacement is not null, type.Value))
            .First().Key;
        var kinds = disks.Where(disk => !IsAiling(disk)).GroupBy(disk => (Drive: Sound(disk), Pools: confinement(disk)));
        foreach (var alike in kinds)
        {
            var name = alike.Key.Drive == Common && alike.Key.Pools.Length == 0 ? null : Add(alike.Key.Drive);
            foreach (var disk in alike)
                names[disk] = name;
        }

        foreach (var disk in disks.Where(IsAiling))
            names[disk] = AddAiling(disk);
    }

    public Drive Common { get; }

    public Dictionary<string, Drive> Types { get; } = [];

    /// <summary>By type, how many times the common failure rate it has.</summary>
    public Dictionary<string, double> RaisedRates { get; } = [];

    /// <summary>Null for the common drive.</summary>
    public string? TypeOf(Disk disk) => names[disk];

    public void State(Remarks remarks)
    {
        var known = disks.Select(ModelOf).OfType<DriveModel>().Select(model => model.Name).Distinct().ToList();
        if (known.Count == 0)
        {
            Defaults.StateAfr(remarks);
            if (disks.Select(disk => DriveModels.Find(disk.Name)).FirstOrDefault(model => model is not null) is { } named)
            {
                remarks.Read(
                    $"Disk names mention {named.Name}, whose field rate is built in: "
                        + $"--set drive.failure.model={named.Name}.",
                    "drive.failure");
            }
        }
        else
        {
            var rest = disks.Any(disk => ModelOf(disk) is null || disk.Sickness > 1)
                ? $" For other drives the AFR starts from {Words.Percent(Defaults.Afr)}."
                : "";
            remarks.Assume(
                $"Sound drives of {Remarks.Some(known)} fail at their model's built-in field rate.{rest}",
                "drive.failure");
        }

        if (disks.Where(disk => Bytes(disk) is null).ToList() is [_, ..] sizeless)
        {
            var which = sizeless.Count == disks.Count
                ? "every drive"
                : "each drive of " + Remarks.Some(sizeless.Select(disk => disk.Slots[0].Array.Name).Distinct());
            remarks.Assume($"No sizes are given, so {which} holds {Words.Size(Defaults.Bytes)}.", "drive.capacity");
        }

        if (disks.Any(disk => disk.Slots[0].Fill is not null))
            remarks.Assume("Drives stay as full as they are now, and a rebuild copies only that much.", "drive.fill");
        if (disks.Any(disk => Age(disk) is not null))
        {
            remarks.Assume(
                "The drives' ages are read, but change nothing while the failure rate is constant.",
                "drive.failure");
        }

        remarks.Assume(
            $"The files give no lasting rebuild speed, so rebuilds run at {new Bandwidth(Defaults.ArrayBandwidth)}.",
            "drive.repair.bandwidth");
        foreach (var disk in disks.Where(disk => !disk.IsDown && disk.Facts?.Pending > 0 && Pending(disk) == 0))
        {
            remarks.Veto($"{disk.Name} has unreadable sectors, and {disk.Weakest.Name} no redundancy to mend them from. "
                + "Whatever they held is lost already.");
        }
    }

    private static bool IsAiling(Disk disk) => disk.Sickness > 1 || Pending(disk) > 0;

    private static int Pending(Disk disk) =>
        disk.IsDown || disk.Slots.Exists(slot => slot.Array.Code.Parity == 0)
            ? 0
            : (int)Math.Clamp(disk.Facts?.Pending ?? 0, 0, MostPending);

    private static DriveModel? ModelOf(Disk disk) => disk.Facts?.Model is { } model ? DriveModels.Find(model) : null;

    private static double? Bytes(Disk disk) =>
        disk.Slots.TrueForAll(slot => slot.Bytes is not null) ? disk.Slots.Sum(slot => slot.Bytes) : disk.Facts?.Bytes;

    // To the month, so that drives bought together are of one type.
    private static Duration? Age(Disk disk) =>
        !disk.IsDead && disk.Facts?.Hours is >= HoursPerMonth and < OldestHours and var hours
            ? Duration.FromHours(Math.Round(hours / HoursPerMonth) * HoursPerMonth)
            : null;

    /// <summary>The disk as it would be without its signs of failure.</summary>
    private Drive Sound(Disk disk)
    {
        var isMeasured = disk.Slots.TrueForAll(slot => slot.Fill is not null && slot.Bytes is not null);
        var fill = isMeasured ? disk.Slots.Sum(slot => slot.Fill * slot.Bytes) / Bytes(disk) : null;
        var drive =
            Defaults.Drive(Bytes(disk), fill, Repair.Rebuild(new Bandwidth(Defaults.ArrayBandwidth), sparing.Wait(disk)));
        return drive with
        {
            Failure = ModelOf(disk) is { } model ? Lifetime.FromModel(model) : drive.Failure,
            Age = Age(disk),
        };
    }

    private string Add(Drive drive)
    {
        var name = Defaults.TypeName(null, drive, Types.Keys);
        Types[name] = drive;
        return name;
    }

    private string AddAiling(Disk disk)
    {
        var sound = Sound(disk);
        bool CanReplace(Drive other) => other with { Age = null } == sound with { Age = null };
        var successor = CanReplace(Common)
            ? Topology.DriveLevel
            : Types.FirstOrDefault(type => CanReplace(type.Value)).Key ?? Add(sound with { Age = null });
        var name = Defaults.TypeName("ailing", sound, Types.Keys);

        // The factors were measured against a whole fleet, so a good model's low rate does not lessen them.
        var afr = Math.Max(Defaults.Afr, Duration.HoursPerYear / sound.Failure.Hours.Mean) * disk.Sickness;
        Types[name] = sound with
        {
            Failure = disk.Sickness > 1 ? Lifetime.FromAfr(Defaults.Round(afr)) : sound.Failure,
            SectorErrors = Pending(disk) > 0 ? new() { Pending = Pending(disk) } : null,
            ReplacedBy = successor,
        };
        if (disk.Sickness > 1)
            RaisedRates[name] = disk.Sickness;
        return name;
    }
}
