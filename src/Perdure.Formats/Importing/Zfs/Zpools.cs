using System.Text.RegularExpressions;
using Perdure.Formats.Importing.Arrays;
using Perdure.Formats.Importing.Common;
using Perdure.Formats.Importing.Drives;
using Perdure.Formats.Provenance;

namespace Perdure.Formats.Importing.Zfs;

/// <summary>The ZFS pools of one machine, from <c>zpool status</c>, <c>zpool list -v</c> or both.</summary>
internal static partial class Zpools
{
    // Sizes are printed to three digits, and a vdev is a little smaller than its devices.
    private const double SizeSlack = 1.03;

    public static bool IsIn(SystemFile file) =>
        JsonKey().IsMatch(file.Text) || StatusLine().IsMatch(file.Text) || ZpoolList.IsIn(file);

    public static List<DiskArray> Read(IReadOnlyList<SystemFile> files, Remarks remarks)
    {
        var outputs = files.Select(file => Outputs(file, remarks)).ToList();
        var pools = outputs.SelectMany(output => output.Statuses).ToList();
        if (pools.GroupBy(pool => pool.Name).FirstOrDefault(same => same.Count() > 1) is { } twice)
            throw twice.Last().File.Error($"The pool {twice.Key} is listed twice.", "Give one status of each pool.");
        var lists = outputs
            .SelectMany(output => output.Lists)
            .GroupBy(pool => pool.Name, (_, same) => same.MaxBy(pool => pool.Vdevs.Count)!)
            .ToList();
        if (pools.Count == 0 && lists.TrueForAll(list => list.Vdevs.Count == 0))
        {
            throw files[0].Error(
                "This is the output of zpool list, which shows no devices.",
                "Give that of zpool list -v or zpool status, or both.");
        }

        foreach (var list in lists)
        {
            if (pools.Find(pool => pool.Name == list.Name) is { } status)
                AddSizes(status, list, remarks);
            else if (list.Vdevs.Count == 0)
                remarks.Veto($"{list.Name} is left out: zpool list shows none of its devices. Give its zpool status.");
            else
                pools.Add(Checked(list, remarks));
        }

        return [.. pools.SelectMany(pool => new ZpoolArrays(pool, remarks).Arrays())];
    }

    private static (List<Zpool> Statuses, List<Zpool> Lists) Outputs(SystemFile file, Remarks remarks)
    {
        var (statuses, lists) = JsonKey().IsMatch(file.Text) ? ZpoolJson.Read(file) : ([], []);
        if (statuses.Count == 0 && StatusLine().IsMatch(file.Text))
            statuses = ZpoolText.Read(file, remarks);
        return (statuses, [.. lists, .. ZpoolList.Read(file)]);
    }

    /// <summary>A list has no last line, so only its sizes can show that rows are missing.</summary>
    private static Zpool Checked(Zpool list, Remarks remarks)
    {
        var tops = list.Vdevs.ConvertAll(top => top.Vdev);
        if (list.Space?.Total > SizeSlack * tops.Sum(top => top.Space?.Total ?? 0)
            && tops.TrueForAll(top => top.Space is not null))
            throw list.File.CutShort($"the vdevs of {list.Name} do not add up to its size");
        var oversized = tops.Find(top =>
            top.Space?.Total > SizeSlack * ZpoolArrays.DrivesOfSpace(top) * top.Leaves.Min(leaf => leaf.Bytes));
        if (oversized is { } cut)
            throw list.File.CutShort($"the devices of {list.Name}/{cut.Name} do not add up to its size");
        if (list.State != "ONLINE" && tops.SelectMany(top => top.All).Concat(list.Others).All(vdev => vdev.State == "ONLINE"))
            remarks.Veto($"{list.Name} is {list.State}, but this zpool list does not show which devices are down, "
                + "so none is taken to be. Add zpool status.");
        else
            remarks.Assume($"zpool list shows no resilver or errors, so {list.Name} is taken to have none. "
                + "Add zpool status to be sure.");
        return list;
    }

    private static void AddSizes(Zpool status, Zpool list, Remarks remarks)
    {
        var tops = status.Vdevs.ConvertAll(top => top.Vdev);
        if (list.Vdevs.Count == 0)
        {
            if (list.Space is not var (total, used)
                || status.Vdevs.Exists(top => top.Class is not null || top.Vdev.Space is not null))
                return;
            var drives = tops.Sum(ZpoolArrays.DrivesOfSpace);
            foreach (var top in tops)
                top.Space = (total * ZpoolArrays.DrivesOfSpace(top) / drives, used * ZpoolArrays.DrivesOfSpace(top) / drives);
            if (tops.Count > 1)
            {
                remarks.Assume(
                    $"The drives of {status.Name} are taken to be of one size. zpool list -v gives each.",
                    "drive.capacity");
            }

            return;
        }

        // The two commands may name the devices differently, but keep the vdevs in one order.
        static IEnumerable<string> Devices(Vdev vdev) => vdev.Leaves.Select(leaf => DeviceNames.Short(leaf.Name));
        foreach (var (index, top) in tops.Index())
        {
            var listed = list.Vdevs.Find(other => Devices(other.Vdev).Intersect(Devices(top)).Any()).Vdev
                ?? (list.Vdevs.Count == tops.Count ? list.Vdevs[index].Vdev : null);
            top.Space ??= listed?.Space;
            foreach (var leaf in top.Leaves)
                leaf.Bytes ??= listed?.Leaves.Min(other => other.Bytes);
        }
    }

    [GeneratedRegex(@"""(?:output_version|vdevs)""\s*:")]
    private static partial Regex JsonKey();

    [GeneratedRegex(@"^[ \t]*(?:pool:[ \t]*\S.*\n\s*(?:id|state):|NAME[ \t]+STATE[ \t]+READ\b)", RegexOptions.Multiline)]
    private static partial Regex StatusLine();
}
