using System.Text.RegularExpressions;
using Perdure.Formats.Importing.Common;
using Perdure.Formats.Text;

namespace Perdure.Formats.Importing.Zfs;

/// <summary>
/// Reads <c>zpool list</c>, with or without <c>-v</c>, <c>-H</c>, <c>-p</c> and <c>-P</c>. Since <c>-H</c> has no
/// indentation, the columns tell the rows apart: only a pool has a dedup ratio, and only a top-level vdev has space in use.
/// </summary>
internal sealed partial class ZpoolList(SystemFile file)
{
    private readonly List<Zpool> pools = [];
    private readonly Stack<(int Indent, Vdev Vdev)> open = [];
    private string? heading;
    private bool isInTable;

    public static bool IsIn(SystemFile file) => PoolRow().IsMatch(file.Text);

    public static List<Zpool> Read(SystemFile file)
    {
        var reader = new ZpoolList(file);
        foreach (var (index, line) in file.Text.Split('\n').Index().Where(line => !line.Item.AsSpan().IsWhiteSpace()))
            reader.ReadLine(line, index + 1);
        return reader.pools;
    }

    private void ReadLine(string line, int number)
    {
        var cells = line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        var isPool = PoolRow().IsMatch(line) || DeadPoolRow().IsMatch(line);
        if (!isPool
            && !(isInTable && (Row().IsMatch(line) || cells is ["logs" or "cache" or "spare" or "special" or "dedup"])))
        {
            if (isInTable && CutRow().IsMatch(line))
                throw file.CutShort($"the row of {SafeText.Shorten(cells[0])} lacks its columns", number);
            isInTable = false;
            return;
        }

        var state = State().Match(line) is { Success: true } health ? health.Groups[1].Value : null;
        var size = Sizes.Binary(cells.ElementAtOrDefault(1));
        (double, double)? space = size > 0 && Sizes.Binary(cells[2]) is { } used ? (size.Value, used) : null;
        if (isPool)
        {
            pools.Add(new(cells[0], file) { State = state!, Space = space });
            heading = null;
            isInTable = true;
            open.Clear();
        }
        else if (cells[0] is "log" or "logs" or "cache" or "spare" or "spares" or "special" or "dedup"
            && size is null
            && state is null
            && (open.Count == 0 || !IsInside(line)))
        {
            heading = cells[0];
            open.Clear();
        }
        else
        {
            Add(new(cells[0], state ?? "ONLINE") { Bytes = size > 0 ? size : null, Space = space }, ZpoolText.Indent(line));
        }
    }

    // Old releases call the pair of a failed drive and its spare plain "spare", as they do the heading.
    private bool IsInside(string line) => ZpoolText.Indent(line) > open.Last().Indent;

    private void Add(Vdev vdev, int indent)
    {
        var isTop = vdev.Space is not null || heading is "spare" or "spares" || TopName().IsMatch(vdev.Name);
        if (isTop || open.Count == 0 || (open.Count == 1 && !Grouping().IsMatch(open.Peek().Vdev.Name)))
        {
            open.Clear();
            pools[^1].Add(vdev, heading);
        }
        else
        {
            // Without indentation, a spare or replacing vdev is taken to have two devices.
            while (open.Count > 1
                && open.Peek() is var inner
                && (inner.Indent > open.Last().Indent ? inner.Indent >= indent : inner.Vdev.Children.Count >= 2))
                open.Pop();
            open.Peek().Vdev.Children.Add(vdev);
        }

        if (open.Count == 0 || Grouping().IsMatch(vdev.Name))
            open.Push((indent, vdev));
        if (open.Count > ZpoolText.Deepest)
            throw file.CutShort("the devices are nested too deeply");
    }

    [GeneratedRegex(
        @"^[ \t]*[A-Za-z]\S*(?:[ \t]+[0-9][0-9.,]*[BKMGTPE]?){3}(?:[ \t]+(?:-|[0-9][0-9.,]*[BKMGTPE%]?)){1,4}"
        + @"[ \t]+[0-9]+[.,][0-9]{2}x?[ \t]+[A-Z]{6,9}\b",
        RegexOptions.Multiline)]
    private static partial Regex PoolRow();

    [GeneratedRegex(@"^\s*[A-Za-z]\S*(?:\s+-){5,8}\s+(?:FAULTED|UNAVAIL)\s+\S+\s*$")]
    private static partial Regex DeadPoolRow();

    [GeneratedRegex(@"^\s*\S+(?:\s+(?:-|[0-9][0-9.,]*[BKMGTPE%]?)){4}")]
    private static partial Regex Row();

    [GeneratedRegex(@"^\s+[^\s#$]+(?:\s+(?:-|[0-9][0-9.,]*[BKMGTPE%]?)){1,3}\s*$")]
    private static partial Regex CutRow();

    [GeneratedRegex(@"\s(ONLINE|DEGRADED|FAULTED|OFFLINE|REMOVED|UNAVAIL|SUSPENDED|AVAIL|INUSE)\b")]
    private static partial Regex State();

    [GeneratedRegex(@"^(?:mirror|raidz[123]?|draid[123]:\S+?|indirect|hole)(?:-[0-9]+)?$")]
    private static partial Regex TopName();

    [GeneratedRegex(@"^(?:mirror|raidz[123]?|draid[123]?(?::\S+?)?|spare|replacing|[0-9]+(?=$))(?:-[0-9]+)?$")]
    private static partial Regex Grouping();
}
