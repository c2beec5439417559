using Perdure.Formats.Importing.Arrays;
using Perdure.Formats.Importing.Common;
using Perdure.Formats.Provenance;

namespace Perdure.Formats.Importing.Md;

/// <summary>An array as mdstat or mdadm describes it.</summary>
/// <param name="Name">Such as md0.</param>
/// <param name="File">Where it was read.</param>
/// <param name="Line">Where in it.</param>
internal sealed record MdArray(string Name, SystemFile File, int Line)
{
    public const string Container = "container", Inactive = "inactive", Broken = "broken";

    // NAS firmware gives its system mirror a slot for every bay, filled or not.
    private const int WidestFullMirror = 3;

    /// <summary>Such as raid5, or one of the constants for an array that does not run.</summary>
    public required string Level { get; init; }

    /// <summary>In slot order, with null for an empty slot that no faulty device accounts for.</summary>
    public IReadOnlyList<Member?> Slots { get; init; } = [];

    public IReadOnlyList<string> Spares { get; init; } = [];

    public double? Bytes { get; init; }

    /// <summary>
    /// What it uses of each member, where that is given apart. In a reshape <see cref="Bytes"/> is still of the old
    /// shape.
    /// </summary>
    public double? MemberBytes { get; init; }

    public int NearCopies { get; init; } = 1;

    /// <summary>Far or offset copies.</summary>
    public int FarCopies { get; init; } = 1;

    /// <summary>The slots within which far copies stay; all by default.</summary>
    public int? SlotsPerSet { get; init; }

    public bool IsFirmware { get; init; }

    /// <summary>A resync or reshape under way, with its percentage.</summary>
    public (string Work, double Percent)? Busy { get; init; }

    /// <summary>md/5 is the kernel's md5.</summary>
    public static string Plain(string name) => name is ['m', 'd', '/', >= '0' and <= '9', ..] ? name.Remove(2, 1) : name;

    public static bool HasRedundancy(string level) => level is "raid1" or "raid4" or "raid5" or "raid6" or "raid10";

    /// <summary>Null, with a remark, for one that cannot be evaluated.</summary>
    public DiskArray? ToArray(Remarks remarks)
    {
        if (Level == Container)
        {
            remarks.Read($"{Name} is a container of firmware RAID, and holds no data of its own.");
            return null;
        }

        var array = HasRedundancy(Level) || Level is "raid0" or "linear" ? Layout(remarks) : null;
        if (array is null || array.HasLostData)
        {
            var reason = Level == Inactive ? "it is inactive"
                : Level == Broken || array is not null ? "it has already lost more members than it can survive"
                : $"its level, {Level}, is not one of RAID";
            remarks.Veto($"{Name} is left out: {reason}.");
            return null;
        }

        if (Busy is var (work, percent))
            remarks.Warn($"{Name} is {Words.Number(percent)}% through a {work}. The figures take it as done.");
        var spares = Spares.Count > 0 ? $"; spares: {Words.List(Spares)}" : "";
        remarks.Read($"{Name}: {Level} on {Remarks.Some(array.Members.Select(member => member.Name), 12)}{spares}.");
        var bytes = MemberBytes ?? Bytes * array.Code.Width / array.Code.Data / array.Members.Count;
        return array with { MemberBytes = bytes > 0 ? bytes : null, HotSpares = Spares.Count, SharesDevices = IsFirmware };
    }

    private DiskArray Layout(Remarks remarks)
    {
        var mayBeUnfilled = Level == "raid1" && Slots.Count > WidestFullMirror;
        if (mayBeUnfilled && Slots.Contains(null))
            remarks.Assume($"The empty slots of the mirror {Name} are taken as never filled, not as failed.");
        List<Member> members = [.. Slots
            .Select((member, slot) =>
                member ?? (mayBeUnfilled ? null : new(Remarks.Missing, $"slot {slot} is empty") { IsAbsent = true }))
            .OfType<Member>()];
        var copies = NearCopies * FarCopies;
        var perSet = SlotsPerSet ?? members.Count;
        var fewest = Level switch { "raid6" => 3, "raid4" or "raid5" => 2, "raid10" => copies, _ => 1 };
        if (members.Count < fewest || (Level == "raid10" && (copies < 2 || perSet < FarCopies || perSet > members.Count)))
            throw File.CutShort($"the layout of {Name} is not one of {Level}", Line);
        if (Level != "raid10")
        {
            return new(
                Name,
                Name,
                Code.Parse($"{Level switch { "raid4" => "raid5", "linear" => "raid0", _ => Level }}:{members.Count}"),
                members);
        }

        var sets = Raid10.Sets(members.Count, NearCopies, FarCopies, perSet);
        return sets.TrueForAll(set => set.Distinct().Count() == set.Length)
            ? new(Name, Name, Code.Parse($"{copies}x"), members) { Sets = sets }
            : throw File.Error($"{Name} keeps two copies of a chunk on one device, which cannot be modelled.", line: Line);
    }
}
