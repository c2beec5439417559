using System.Text.RegularExpressions;
using Perdure.Formats.Importing.Common;

namespace Perdure.Formats.Importing.Btrfs;

/// <summary>
/// Reads <c>btrfs filesystem usage</c> (as lists or with <c>-T</c>), <c>show</c> and <c>df</c>, and <c>btrfs device
/// usage</c>.
/// </summary>
internal sealed partial class BtrfsText(SystemFile file)
{
    private const string Kind = @"Data\+Metadata|Data|Metadata|System";
    private const string Profile = @"(?i:single|DUP|RAID(?:10|1C3|1C4|0|1|5|6))";
    private const string Size = @"-?[0-9][0-9.]*(?:[kKMGTPE]i?)?B?";
    private const string DevicePath = @"/\S+|missing|<missing disk[^>]*>";

    private readonly List<BtrfsVolume> volumes = [];
    private Command command;
    private Chunks? chunks;
    private BtrfsDevice? device;
    private List<Chunks>? columns;
    private bool isUnallocated;
    private int missing, number;
    private string above = "";

    private enum Command
    {
        None,
        Show,
        Usage,
        Df,
        DeviceUsage,
    }

    private BtrfsVolume Volume => volumes[^1];

    public static bool IsIn(SystemFile file) => Mark().IsMatch(file.Text);

    /// <summary>One for each output, so that a file system may come several times.</summary>
    public static List<BtrfsVolume> Read(SystemFile file)
    {
        var reader = new BtrfsText(file);
        foreach (var line in file.Text.Split('\n'))
        {
            reader.number++;
            var text = line.Trim();
            if (text.Length == 0)
                continue;
            if (!reader.ReadHeading(text))
                reader.ReadRow(text);
            reader.above = text;
        }

        return reader.volumes;
    }

    private static string? PathOf(Group path) => path.Value.StartsWith('/') ? path.Value : null;

    // Unlike those of other tools, its kB and GB are decimal.
    private static double Bytes(string size) =>
        DecimalSize().Match(size) is { Success: true } metric
            ? Sizes.Number(metric.Groups[1])!.Value
                * Math.Pow(1000, "KMGTPE".IndexOf(char.ToUpperInvariant(metric.Groups[2].Value[0])) + 1)
            : Sizes.Binary(size) is < 1e18 and var bytes ? bytes
            : 0;

    // A device that has gone while mounted keeps its path, but has no size to take its chunks from.
    private bool IsNegative(string unallocated) => Volume.SaysSomeAreMissing && unallocated is ['-', _, ..];

    private void Begin(Command next)
    {
        if (volumes.Count == Limits.Pools)
            throw file.Error($"There are more than the limit of {Words.Count(Limits.Pools)} file systems.");
        volumes.Add(new(file, number));
        command = next;
        Enter(null);
    }

    private void Enter(Chunks? section)
    {
        chunks = section;
        columns = null;
        isUnallocated = false;
        missing = 0;
    }

    private BtrfsDevice Next(Group path) => PathOf(path) is { } known ? Volume.Device(known) : Volume.Device(null, missing++);

    private bool ReadHeading(string text)
    {
        if (Label().Match(text) is { Success: true } label)
        {
            Begin(Command.Show);
            Volume.Label = label.Groups[1].Value.Length > 0 ? label.Groups[1].Value : "btrfs " + label.Groups[2].Value;
        }
        else if (text == "Overall:")
        {
            Begin(Command.Usage);
        }
        else if (ChunkHeading().Match(text) is { Success: true } heading)
        {
            var next = heading.Groups["df"].Success ? Command.Df : Command.Usage;
            var isRepeat = command == next
                && Volume.Chunks.Exists(known =>
                    known.Bytes is not null
                    && known.Kind == heading.Groups[1].Value
                    && known.Profile.Equals(heading.Groups[2].Value, StringComparison.OrdinalIgnoreCase));
            if (command != next || isRepeat)
                Begin(next);
            Enter(Volume.ChunksOf(heading.Groups[1].Value, heading.Groups[2].Value));
            chunks!.Bytes = Bytes(heading.Groups[3].Value);
            chunks.Used = Bytes(heading.Groups[4].Value);
        }
        else if (text == "Unallocated:" && command == Command.Usage)
        {
            Enter(null);
            isUnallocated = true;
        }
        else if (text.StartsWith("Id ", StringComparison.Ordinal) && TableProfile().Matches(text) is [_, ..] profiles)
        {
            BeginTable(profiles);
        }
        else if (DeviceHeading().Match(text) is { Success: true } named)
        {
            var id = Sizes.Number(named.Groups[2]);
            if (command != Command.DeviceUsage || Volume.Devices.Exists(known => known.Id >= id))
                Begin(Command.DeviceUsage);
            device = Next(named.Groups[1]);
            device.Id = id;
        }
        else
        {
            return false;
        }

        return true;
    }

    private void BeginTable(MatchCollection profiles)
    {
        var kinds = TableKind().Matches(above);
        if (kinds.Count != profiles.Count)
            throw file.CutShort("the two rows that head btrfs's table do not agree", number);
        if (command != Command.Usage || Volume.Chunks.Count > 0)
            Begin(Command.Usage);
        Enter(null);
        columns = [.. kinds.Zip(profiles, (kind, profile) => Volume.ChunksOf(kind.Value, profile.Value))];
    }

    private void ReadRow(string text)
    {
        if (command == Command.Show)
            ReadShown(text);
        else if (command == Command.DeviceUsage && Pair().Match(text) is { Success: true } pair)
            ReadOfDevice(pair);
        else if (command == Command.Usage && columns is not null)
            ReadTableRow(text, columns);
        else if (command == Command.Usage)
            ReadUsage(text);
    }

    private void ReadShown(string text)
    {
        if (TotalDevices().Match(text) is { Success: true } total)
            Volume.StatedDevices = Sizes.Number(total.Groups[1]);
        Volume.SaysSomeAreMissing |= text.Contains("Some devices missing", StringComparison.Ordinal);
        if (Shown().Match(text) is not { Success: true } row)
            return;
        var shown = Next(row.Groups[4]);
        shown.Id = Sizes.Number(row.Groups[1]);
        shown.Bytes = Bytes(row.Groups[2].Value);
        shown.Allocated = Bytes(row.Groups[3].Value);
        shown.IsMissing |= text.EndsWith("MISSING", StringComparison.Ordinal);
    }

    private void ReadOfDevice(Match pair)
    {
        var bytes = Bytes(pair.Groups["size"].Value);
        if (pair.Groups["kind"].Success)
        {
            var on = Volume.ChunksOf(pair.Groups["kind"].Value, pair.Groups["profile"].Value).On;
            on[device!] = on.GetValueOrDefault(device!) + bytes;
        }
        else if (pair.Groups["name"].Value == "Unallocated")
        {
            device!.Unallocated = bytes;
        }
    }

    private void ReadUsage(string text)
    {
        if (Pair().Match(text) is { Success: true } pair)
        {
            if (pair.Groups["name"].Value == "Device size")
                Volume.StatedBytes = Bytes(pair.Groups["size"].Value);
            Volume.SaysSomeAreMissing |= pair.Groups["name"].Value == "Device missing"
                && Bytes(pair.Groups["size"].Value) > 0;
        }
        else if (DeviceRow().Match(text) is { Success: true } row && (isUnallocated || chunks is not null))
        {
            var listed = Next(row.Groups[1]);
            listed.IsMissing |= isUnallocated && IsNegative(row.Groups[2].Value);
            if (isUnallocated)
                listed.Unallocated = Bytes(row.Groups[2].Value);
            else
                chunks!.On[listed] = Bytes(row.Groups[2].Value);

            // The devices come in the order of their ids.
            if (isUnallocated
                && above == "Unallocated:"
                && Volume.Devices.Exists(known => known.IsMissing)
                && !Volume.Chunks.Exists(some => some.On.ContainsKey(listed)))
                listed.Id = 0;
        }
        else if (isUnallocated)
        {
            command = Command.None;
        }
    }

    private void ReadTableRow(string text, List<Chunks> heads)
    {
        if (TableRow().Match(text) is not { Success: true } row)
            return;
        var cells = row.Groups["cell"].Captures.Select(cell => Bytes(cell.Value)).ToList();
        var isDevice = row.Groups["id"].Success;
        if (cells.Count < heads.Count + (isDevice ? 1 : 0))
            throw file.CutShort("a row of btrfs's table lacks columns", number);
        var listed = isDevice ? Next(row.Groups["path"]) : null;
        listed?.Id = Sizes.Number(row.Groups["id"]);
        listed?.Unallocated = cells[heads.Count];
        listed?.IsMissing |= IsNegative(row.Groups["cell"].Captures[heads.Count].Value);
        foreach (var (head, bytes) in heads.Zip(cells))
        {
            if (listed is not null && bytes > 0)
                head.On[listed] = bytes;
            else if (text.StartsWith("Total", StringComparison.Ordinal))
                head.Bytes = bytes;
            else if (listed is null)
                head.Used = bytes;
        }
    }

    [GeneratedRegex(
        $@"^[ \t]*(?:Total devices [0-9]+ FS bytes|Device unallocated:|(?:{Kind}), ?{Profile}(?:/[0-9]+)?:|Id +Path +{Profile})",
        RegexOptions.Multiline)]
    private static partial Regex Mark();

    [GeneratedRegex(@"^Label: (?:'(.*)'|none)\s+uuid:\s*(\S{0,8})")]
    private static partial Regex Label();

    [GeneratedRegex($@"^({Kind}), ?({Profile}): (?:Size:|(?<df>total=)) ?({Size}), (?:Used:|used=) ?({Size})")]
    private static partial Regex ChunkHeading();

    [GeneratedRegex($@"^({DevicePath}), ID: ([0-9]{{1,9}})$")]
    private static partial Regex DeviceHeading();

    [GeneratedRegex(
        $@"^(?:(?<kind>{Kind}),(?<profile>{Profile})(?:/[0-9]+)?|(?<name>Device \w+|Unallocated)):\s+(?<size>{Size})")]
    private static partial Regex Pair();

    [GeneratedRegex($@"^({DevicePath})\s+({Size})$")]
    private static partial Regex DeviceRow();

    [GeneratedRegex(@"^Total devices ([0-9]{1,6})")]
    private static partial Regex TotalDevices();

    [GeneratedRegex($@"^devid\s+([0-9]{{1,9}})\s+size\s+({Size})\s+used\s+({Size})\s+path\s*(\S*)")]
    private static partial Regex Shown();

    [GeneratedRegex(Kind)]
    private static partial Regex TableKind();

    [GeneratedRegex($@"\b{Profile}\b")]
    private static partial Regex TableProfile();

    [GeneratedRegex($@"^(?:(?<id>[0-9]{{1,9}})\s+(?<path>{DevicePath})|Total|Used)(?:\s+(?<cell>{Size}|-)(?!\S))*$")]
    private static partial Regex TableRow();

    [GeneratedRegex(@"^([0-9]{1,4}(?:\.[0-9]{1,9})?)([kKMGTPE])B$")]
    private static partial Regex DecimalSize();
}
