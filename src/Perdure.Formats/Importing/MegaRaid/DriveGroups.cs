using Perdure.Formats.Importing.Arrays;
using Perdure.Formats.Importing.Common;
using Perdure.Formats.Provenance;
using Perdure.Formats.Text;

namespace Perdure.Formats.Importing.MegaRaid;

/// <summary>Turns a controller's drive groups into arrays: one for each span, since each has its own parity.</summary>
internal sealed class DriveGroups(Controller controller, Remarks remarks)
{
    private const string Advice = "Give the whole output of storcli /call show, as text or with J.";

    // A controller rounds its drives' sizes down, and keeps a little of each for itself.
    private const double SizeSlack = 0.04;

    public static List<DiskArray> Read(IReadOnlyList<SystemFile> files, Remarks remarks)
    {
        var controllers = Storcli.Read(files);
        if (controllers.TrueForAll(controller => controller.Topology.Count == 0 && controller.Volumes.Count == 0))
        {
            throw files[0].Error(
                "This output of storcli or perccli shows no drive group.",
                $"{Advice} For drives that it passes through, give the layout on top of them.");
        }

        return [.. controllers.SelectMany(controller => new DriveGroups(controller, remarks).Arrays())];
    }

    private ScenarioException Contradiction(string sign) =>
        controller.File.Error($"This output of storcli or perccli is incomplete or contradicts itself: {sign}.", Advice);

    private List<DiskArray> Arrays()
    {
        var groups = (controller.Topology.Count > 0 ? controller.Topology : FromLists()).GroupBy(row => row.Group).ToList();
        if (controller.StatedGroups > groups.Count)
        {
            throw Contradiction($"{controller.Name} has {Words.Count((long)controller.StatedGroups, "drive group")}, "
                + $"and lists {groups.Count}");
        }

        if (controller.Volumes.Keys.Select(volume => volume.Group).Except(groups.Select(group => group.Key)).Any())
            throw Contradiction($"a virtual drive of {controller.Name} is in a drive group that is not listed");
        if (controller.StatedDrives > controller.Drives.Count)
        {
            remarks.Warn($"{controller.Name} lists fewer physical drives than it has. "
                + "If the text is cut short, hot spares may be missing.");
        }

        if (Names(drive => drive.State == "JBOD" || drive is { State: "-" or "Onln", Groups: ["-"] }) is [_, ..] bare)
            remarks.Warn($"Drives that the controller only passes through are left out: {bare}.");
        if (Names(drive => drive.State is "UGood" or "Good") is [_, ..] unused)
            remarks.Read($"Unconfigured drives are not spares, and are left out: {unused}.");
        if (controller.PatrolHours > 0 && groups.Count > 0)
        {
            remarks.Read($"{controller.Name} patrols its drives every {controller.PatrolHours} h. "
                + "With a rate of sector errors, give that as drive.sector_errors.scrub.");
        }

        return [.. groups.SelectMany(group => Spans($"{controller.Name}/d{group.Key}", [.. group]))];
    }

    private string NameOf(string slot) => slot.Split(':') is [[_, ..] enclosure, var bay]
        ? $"/{controller.Name}/e{enclosure}/s{bay}"
        : $"/{controller.Name}/s{slot[1..]}";

    private string Names(Func<PhysicalDrive, bool> isMeant) =>
        Remarks.Some(controller.Drives.Values.Where(isMeant).Select(drive => NameOf(drive.Slot)));

    /// <summary>
    /// Without TOPOLOGY, the lists of virtual and physical drives do for groups of one span, and for RAID 10.
    /// </summary>
    private List<TopologyRow> FromLists()
    {
        var rows = new List<TopologyRow>();
        foreach (var volumes in controller.Volumes.GroupBy(volume => volume.Key.Group, volume => volume.Value))
        {
            var type = volumes.First().Type;
            if (type is "RAID50" or "RAID60")
                throw Contradiction($"the spans of its {type} are not shown");
            var drives = controller.Drives.Values
                .Where(drive => drive.Groups.Contains($"{volumes.Key}") && drive.State != "DHS")
                .ToList();
            rows.Add(new(volumes.Key, null, null, null, type, volumes.First().State, volumes.Sum(volume => volume.Bytes)));
            foreach (var (row, drive) in drives.Index())
                rows.Add(new(volumes.Key, 0, row, drive.Slot, "DRIVE", drive.State, drive.Bytes));
        }

        if (rows.Count > 0)
        {
            remarks.Assume($"The TOPOLOGY of {controller.Name} is not given, "
                + "so each group is the drives that name it, in the order listed.");
        }

        return rows;
    }

    private List<DiskArray> Spans(string name, List<TopologyRow> rows)
    {
        var whole = rows.Find(row => row.Span is null && row.Type != "DRIVE")
            ?? throw Contradiction($"{name} lacks its own row");
        if (!whole.Type.StartsWith("RAID", StringComparison.Ordinal))
        {
            remarks.Warn($"{name} is left out: it is a cache or another kind of group than RAID.");
            return [];
        }

        var spans = rows.Where(row => row.Row is not null && row.Span is not null).GroupBy(row => row.Span).ToList();
        if (spans.Count == 0)
            throw Contradiction($"{name} lists no drives");
        var dedicated =
            controller.Drives.Values.Count(drive => drive.State == "DHS" && drive.Groups.Contains($"{whole.Group}"));
        var arrays = spans.ConvertAll(span =>
            Span(name, spans.Count == 1 ? name : $"{name}/span {span.Key}", whole.Type, [.. span]));
        var global = controller.Drives.Values.Count(drive =>
            drive.State == "GHS" && !(drive.Bytes < (1 - SizeSlack) * arrays[0].MemberBytes));
        var usable = arrays.Sum(array => array.MemberBytes * array.Members.Count * array.Code.Data / array.Code.Width);
        if (whole.Bytes > (1 + SizeSlack) * usable || arrays.DistinctBy(array => array.Members.Count).Count() > 1)
            throw Contradiction($"the drives of {name} do not add up to its size");
        if (whole.State is "Dgrd" or "Pdgd" or "OfLn" && arrays.TrueForAll(array => array.Margin == array.Code.Parity))
            throw Contradiction($"{name} is degraded, but every drive listed is online");
        if (arrays.Find(array => array.HasLostData) is { } lost)
        {
            remarks.Veto($"{name} is left out: {lost.Name} has already lost more drives than it can survive.");
            return [];
        }

        remarks.Read($"{name}: {whole.Type} on {Words.Count(arrays.Sum(array => array.Members.Count), "drive")}, "
            + $"with {Words.Count(dedicated + global, "hot spare")}.");
        return arrays.ConvertAll(array =>
            array with { HotSpares = dedicated + global, SpareOwner = dedicated > 0 ? name : controller.Name });
    }

    private DiskArray Span(string group, string name, string type, List<TopologyRow> rows)
    {
        var members = rows.ConvertAll(MemberOf);
        var (level, fewest) = type switch
        {
            "RAID0" or "RAID00" => ("raid0", 1),
            "RAID1" or "RAID10" or "RAID1E" => ("raid1", 2),
            "RAID5" or "RAID50" => ("raid5", 3),
            "RAID6" or "RAID60" => ("raid6", 3),
            _ => throw controller.File.Error($"{group} has a level, {type}, that cannot be modelled."),
        };
        if (members.Count < fewest || rows.Max(row => row.Row) != rows.Count - 1)
            throw Contradiction($"{name} lacks drives");
        var array = new DiskArray(group, name, Code.Parse($"{level}:{(level == "raid1" ? 2 : members.Count)}"), members)
        {
            MemberBytes = rows.Min(row => row.Bytes),
        };

        // A mirror of more than two drives is striped: in pairs, or over neighbours if their number is odd.
        return level == "raid1" ? array with { Sets = Raid10.Sets(members.Count, 2, 1, members.Count) } : array;
    }

    private Member MemberOf(TopologyRow row)
    {
        if (row.Slot is null)
            return new(Remarks.Missing, $"row {row.Row} is empty") { IsAbsent = true };
        var name = NameOf(row.Slot);
        var drive = controller.Drives.GetValueOrDefault(row.Slot);
        var member = new Member(name)
        {
            Facts = new()
            {
                Device = drive?.Id is { } id ? $"megaraid,{id}" : null,
                Model = drive?.Model,
                IsSolidState = drive?.Medium is { } medium ? medium == "SSD" : null,
                IsFailing = controller.Alerts.Contains(row.Slot) ? true : null,
            },
        };
        var (done, hoursLeft) = controller.Rebuilds.GetValueOrDefault(row.Slot);
        return row.State switch
        {
            "Onln" or "Online" or "Cpybck" or "Replace" => member,
            "Rbld" or "Rebuild" => member with { Fault = $"{name} is being rebuilt", Rebuilt = done, HoursLeft = hoursLeft },
            "Offln" or "Offline" => member with { Fault = $"{name} is offline" },
            "Msng" or "Missing" => member with { Fault = $"{name} is missing" },
            "Failed" or "UBad" or "Bad" or "Unusable" or "CFShld" => member with { Fault = $"{name} is faulty" },
            _ => throw Contradiction(
                $"{name} is in {controller.Name}/d{row.Group}, but its state is '{SafeText.Shorten(row.State)}'"),
        };
    }
}
