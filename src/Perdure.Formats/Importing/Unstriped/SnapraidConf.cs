using System.Text.RegularExpressions;
using Perdure.Formats.Importing.Arrays;
using Perdure.Formats.Importing.Common;
using Perdure.Formats.Provenance;

namespace Perdure.Formats.Importing.Unstriped;

/// <summary>SnapRAID's configuration, which names its data disks and parity files but not their sizes or states.</summary>
internal static partial class SnapraidConf
{
    public static bool IsIn(SystemFile file) => Mark().IsMatch(file.Text);

    public static List<DiskArray> Read(IReadOnlyList<SystemFile> files, Remarks remarks)
    {
        if (files is not [var file])
            throw files[1].Error("There are several snapraid.conf files.", "Give one array at a time.");
        var (data, parity) = Entries(file);
        if (data.Count == 0 || parity.Count == 0)
        {
            throw file.Error(
                $"This snapraid.conf names no {(data.Count == 0 ? "data disk" : "parity file")}.",
                "Give the whole file.");
        }

        if (Enumerable.Range(1, parity.Count).FirstOrDefault(level => !parity.ContainsKey(level)) is > 0 and var gap)
        {
            throw file.Error(
                $"This snapraid.conf skips parity level {gap}, which SnapRAID does not allow.",
                "Give the whole file.");
        }

        if (data.Count + parity.Count > Limits.CodeWidth)
            throw file.Error($"There are more than the limit of {Words.Count(Limits.CodeWidth)} drives.");

        remarks.Read($"Data on {Remarks.Some(data.Select(disk => disk.Name))}; {Words.Count(parity.Count, "parity level")}.");
        remarks.Assume("Each path of snapraid.conf is a drive of its own, and is sound.");
        remarks.Warn("SnapRAID protects only what its last sync saw. Files added since are unprotected, and those "
            + "changed or deleted since can hinder the recovery of others. The figures take the array to be in sync.");
        WarnOfPlaces(data, [.. parity.Values], remarks);
        List<Member> members = [.. data.Concat(parity.Values).Select(entry => new Member(entry.Name))];
        return [new("SnapRAID", "the array", Code.Erasure(data.Count, parity.Count), members) { IsUnstriped = true, LosesPool = false }];
    }

    private static (List<Entry> Data, SortedDictionary<int, Entry> Parity) Entries(SystemFile file)
    {
        List<Entry> data = [];
        SortedDictionary<int, Entry> parity = [];
        HashSet<string> names = [];
        foreach (var (index, text) in file.Text.Split('\n').Index())
        {
            if (Line().Match(text.Trim()) is not { Success: true } line)
                continue;
            var entry = new Entry(line.Groups["name"].Value, line.Groups["path"].Value.Replace('\\', '/'));
            if (entry.Name.Length == 0 || entry.Path.Length == 0)
                throw file.CutShort("a line of snapraid.conf has no path", index + 1);
            var isParity = line.Groups["parity"].Success;
            if (!names.Add(entry.Name) || (isParity && !parity.TryAdd(LevelOf(entry.Name), entry)))
                throw file.Error($"{entry.Name} is given twice.", "Give one copy of snapraid.conf.", index + 1);
            if (!isParity)
                data.Add(entry);
        }

        return (data, parity);
    }

    // q and r are the old names of the second and third levels, and z is a faster kind of third.
    private static int LevelOf(string tag) => tag[0] switch
    {
        'p' => 1,
        'q' => 2,
        'r' or 'z' => 3,
        var digit => digit - '0',
    };

    private static void WarnOfPlaces(List<Entry> data, List<Entry> parity, Remarks remarks)
    {
        foreach (var level in parity.Where(level => level.Path.Contains(',')))
        {
            remarks.Veto($"{level.Name} is split over several files, but counts as one drive. "
                + "If they are on several, the risk is understated.");
        }

        var folders = data.Select(disk => (disk.Name, Path: disk.Path.TrimEnd('/') + "/")).ToList();
        foreach (var level in parity)
        {
            foreach (var disk in folders.Where(disk =>
                level.Path.Split(',').Any(path => path.StartsWith(disk.Path, StringComparison.Ordinal))))
            {
                remarks.Veto($"{level.Name} lies in the folder of the data disk {disk.Name}. "
                    + "If they share a drive, it cannot restore that disk.");
            }
        }

        var places = folders.Concat(parity.Select(level => (level.Name, Path: level.Path[..(level.Path.LastIndexOf('/') + 1)])));
        foreach (var same in places.GroupBy(place => place.Path, place => place.Name).Where(same => same.Count() > 1))
        {
            remarks.Veto($"{Remarks.Some(same)} lie in one folder, and so fail together. "
                + "The figures take them to be drives of their own.");
        }
    }

    [GeneratedRegex(@"^[ \t]*(?:(?:[1-6qrz]-)?parity|(?:data|disk)[ \t]+[\w.-]+)[ \t]+(?:/|[A-Za-z]:[\\/]|\\\\)", RegexOptions.Multiline)]
    private static partial Regex Mark();

    [GeneratedRegex(@"^(?:(?<name>(?<parity>(?:[1-6qrz]-)?parity))|(?:data|disk)(?:[ \t]+(?<name>\S+))?)(?:[ \t]+(?<path>.*))?$")]
    private static partial Regex Line();

    private sealed record Entry(string Name, string Path);
}
