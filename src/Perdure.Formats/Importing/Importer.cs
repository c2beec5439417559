using System.Text.RegularExpressions;
using Perdure.Formats.Importing.Arrays;
using Perdure.Formats.Importing.Btrfs;
using Perdure.Formats.Importing.Ceph;
using Perdure.Formats.Importing.Common;
using Perdure.Formats.Importing.Drives;
using Perdure.Formats.Importing.Md;
using Perdure.Formats.Importing.MegaRaid;
using Perdure.Formats.Importing.Minio;
using Perdure.Formats.Importing.Unstriped;
using Perdure.Formats.Importing.Zfs;
using Perdure.Formats.Provenance;

namespace Perdure.Formats.Importing;

/// <summary>
/// Turns what storage tools print into a scenario. It works on text alone: no file is opened and no system is asked.
/// </summary>
internal static partial class Importer
{
    /// <summary>The largest file, in bytes. A Ceph PG dump takes about 5 kB for each placement group.</summary>
    public const int MaxBytes = 800_000_000;

    public const string Sources = "zpool status, zpool list -v, /proc/mdstat, mdadm --detail, btrfs filesystem usage, "
        + "storcli /call show, mc admin info or ceph report, or a snapraid.conf";

    /// <summary>The largest file of any other system.</summary>
    private const int MaxArrayBytes = 64_000_000;

    private static readonly Layout[] Layouts =
    [
        new("ZFS", Zpools.IsIn, Zpools.Read),
        new("Linux md", MdArrays.IsIn, MdArrays.Read),
        new("btrfs", BtrfsText.IsIn, BtrfsVolumes.Read),
        new("MegaRAID", Storcli.IsIn, DriveGroups.Read),
        new("MinIO", MinioCluster.IsIn, MinioCluster.Read),
        new("Unraid", Unraid.IsIn, Unraid.Read),
        new("SnapRAID", SnapraidConf.IsIn, SnapraidConf.Read),
    ];

    /// <summary>The only file, which should be a scenario; null if the files are for <see cref="Import"/>.</summary>
    public static SystemFile? ScenarioAmong(IReadOnlyList<SystemFile> files)
    {
        if (files.Any(file => !file.IsScenario && IsOfATool(file.Cleaned())))
            return null;
        if (files.FirstOrDefault(file => Path.GetExtension(file.Name).ToLowerInvariant() is ".csv" or ".tsv") is { } table)
            throw table.Error("This is a table, not a scenario.", "For the failure rates in a log, use perdure fit.");
        return files is [var only]
            ? only
            : throw files[1].Error("Only one scenario can be given.", "To see several side by side, use perdure compare.");
    }

    /// <summary>The one system that the files describe together.</summary>
    /// <exception cref="ScenarioException">The format is unknown, or the text is cut short or describes nothing that
    /// can be modelled.</exception>
    public static (Scenario Scenario, string Source, ImportNotes Notes) Import(IReadOnlyList<SystemFile> given)
    {
        var files = given.Select(file => file.Cleaned()).ToList();
        var source = Remarks.Some(given.Select(file => file.Name));
        var others = files.FindAll(file => !IsCeph(file));
        if (others.Find(file => file.Text.Length > MaxArrayBytes) is { } large)
            throw large.Error($"It is not of Ceph, and is larger than the limit of {Words.Size(MaxArrayBytes)}.");
        var found = Layouts
            .Select(layout => (Layout: layout, Files: others.FindAll(file => layout.IsIn(file))))
            .Where(each => each.Files.Count > 0)
            .ToList();
        if (others.Except(found.SelectMany(each => each.Files)).FirstOrDefault(file => !Inventory.IsIn(file)) is { } unknown)
        {
            throw OtherOutputs.Name(unknown)
                ?? unknown.Error(
                    unknown.Text.AsSpan().IsWhiteSpace() ? "The file is empty." : "The format is unknown.",
                    $"Give the output of {Sources}.");
        }

        var tools = found.ConvertAll(each => each.Layout.Tool);
        if (others.Count < files.Count)
            tools.Add("Ceph");
        if (tools.Count > 1)
        {
            throw new ScenarioException(
                "",
                $"{Words.List(tools)} are different systems.",
                "Give one system at a time.",
                source);
        }

        if (found.Count == 0 && others is [var drives, ..])
        {
            throw tools.Count > 0
                ? drives.Error(
                    "smartctl and lsblk describe one machine's drives, which cannot be matched to Ceph's OSDs.",
                    "Give Ceph's files alone.")
                : drives.Error(
                    "This is the output of smartctl or lsblk, which describes drives but no layout.",
                    "Give it beside one, such as zpool status or /proc/mdstat.");
        }

        var remarks = new Remarks();
        remarks.Read($"Imported from {source} ({tools[0]}).");
        if (found is not [var (layout, own)])
            return Imported(CephScenario.Build(CephDumps.Read(files, remarks, source), remarks, source), new(remarks.All));
        var arrays = layout.Read(own, remarks);
        if (arrays.Count == 0)
            throw remarks.NothingLeft(source);
        var builder = new ArrayScenario(arrays, Inventory.Read(files, remarks), remarks);
        return Imported(builder.Build(), new(remarks.All) { RaisedRates = builder.RaisedRates });

        (Scenario, string, ImportNotes) Imported(Scenario scenario, ImportNotes notes) =>
            (scenario with { Caveats = remarks.Caveats }, source, notes);
    }

    private static bool IsOfATool(SystemFile file) =>
        IsCeph(file)
        || (file.Text.Length <= MaxArrayBytes
            && (Array.Exists(Layouts, layout => layout.IsIn(file))
                || Inventory.IsIn(file)
                || OtherOutputs.Name(file) is not null));

    private static bool IsCeph(SystemFile file) => CephKey().IsMatch(file.Text);

    [GeneratedRegex(
        @"""(?:cluster_fingerprint|fsid|osdmap|crushmap|type_id|rule_id|pool_name|pg_ready|"
        + @"pg_stats|pgid|osd_objectstore|total_avail_bytes|mutes|num_pg_by_state|mdsmap)""\s*:")]
    private static partial Regex CephKey();

    /// <summary>A kind of system whose data lies in arrays, how to know its files, and how to read them.</summary>
    private sealed record Layout(
        string Tool,
        Func<SystemFile, bool> IsIn,
        Func<IReadOnlyList<SystemFile>, Remarks, List<DiskArray>> Read);
}
