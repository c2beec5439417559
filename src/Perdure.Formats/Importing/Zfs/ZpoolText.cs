using System.Text.RegularExpressions;
using Perdure.Formats.Importing.Common;
using Perdure.Formats.Provenance;
using Perdure.Formats.Text;

namespace Perdure.Formats.Importing.Zfs;

/// <summary>Reads the text of <c>zpool status</c>, whose tree shows only in its indentation.</summary>
internal sealed partial class ZpoolText(SystemFile file, Remarks remarks)
{
    public const int Deepest = 8;

    private const int LongestScan = 1 << 16;

    private readonly List<Zpool> pools = [];
    private readonly Stack<(int Indent, Vdev Vdev)> open = [];
    private Zpool? pool;
    private Vdev? last;
    private string? field, heading, state;
    private string scan = "";
    private int? rootIndent;
    private bool hasCounters, sawEnd, isEnded;
    private int number;

    public static List<Zpool> Read(SystemFile file, Remarks remarks)
    {
        var reader = new ZpoolText(file, remarks);
        var lines = file.Text.Split('\n');
        foreach (var line in lines)
            reader.ReadLine(line);
        if (reader.field == "config" && lines[^1].Length > 0 && (lines[^1].AsSpan().IsWhiteSpace() || reader.sawEnd))
            throw file.CutShort("it ends among the devices", lines.Length);
        reader.EndPool();
        return reader.pools;
    }

    public static int Indent(string line)
    {
        var columns = 0;
        foreach (var letter in line.TakeWhile(char.IsWhiteSpace))
            columns = letter == '\t' ? columns / 8 * 8 + 8 : columns + 1;
        return columns;
    }

    private static double? HoursLeft(Match resilver) =>
        24 * (Sizes.Number(resilver.Groups["days"]) ?? 0)
        + Sizes.Number(resilver.Groups["hours"])
        + Sizes.Number(resilver.Groups["minutes"]) / 60
        + (Sizes.Number(resilver.Groups["seconds"]) ?? 0) / Duration.SecondsPerHour;

    private void ReadLine(string line)
    {
        number++;
        var text = line.Trim();
        if (text.Length == 0)
            return;
        if (Field().Match(text) is { Success: true } named)
        {
            ReadField(named.Groups[1].Value, named.Groups[2].Value.Trim());
        }
        else if (Header().IsMatch(text))
        {
            // A table pasted without the lines above it names its pool in its first row.
            if (rootIndent is not null)
                EndPool();
            field = "config";
            hasCounters = true;
        }
        else if (NextOutput().IsMatch(text))
        {
            field = null;
        }
        else if (field == "config")
        {
            ReadRow(text, Indent(line));
        }
        else if (field is "scan" or "scrub" && scan.Length < LongestScan)
        {
            scan += " " + text;
        }
    }

    private void ReadField(string name, string value)
    {
        field = name;
        if (name == "pool")
        {
            EndPool();
            pool = new(value, file);
        }
        else if (name == "state")
        {
            state = value;
        }
        else if (name is "scan" or "scrub" && scan.Length < LongestScan)
        {
            scan += "\n" + value;
        }
        else if (name == "errors")
        {
            sawEnd = isEnded = true;
            pool?.HasDataErrors = value.Contains("Permanent", StringComparison.Ordinal) || value is [>= '1' and <= '9', ..];
        }
    }

    private void ReadRow(string text, int indent)
    {
        var row = Row().Match(text);

        // Early Solaris releases gave a heading a state and counts too.
        if (rootIndent is not null
            && (row.Success && indent <= rootIndent ? row.Groups[1].Value : text)
                is ("logs" or "cache" or "spares" or "special" or "dedup" or "meta") and var word)
        {
            heading = word;
            open.Clear();
            return;
        }

        if (!row.Success)
        {
            if (indent >= rootIndent && indent > 0 && !Remark().IsMatch(text))
            {
                throw file.CutShort($"'{SafeText.Shorten(text)}' is not a device with its state", number);
            }
            else if (last is not null && Resilvering().IsMatch(text))
            {
                // The end of a row that the terminal wrapped.
                last.IsResilvering = true;
                last.IsPostponed = text.Contains("awaiting", StringComparison.Ordinal);
            }

            return;
        }

        var name = row.Groups[1].Value;
        var rest = row.Groups[3].Value;
        var counters = Counters().Match(rest);
        if (hasCounters && !counters.Success && heading != "spares")
            throw file.CutShort($"the row of {SafeText.Shorten(name)} lacks its error counts", number);
        if (rootIndent is null)
        {
            pool ??= new(name, file);
            rootIndent = indent;
            state ??= row.Groups[2].Value;
            if (name != pool.Name && !name.All(char.IsAsciiDigit))
                throw file.CutShort($"the devices of {pool.Name} do not begin with its own row", number);
            return;
        }

        if (indent <= rootIndent)
        {
            throw file.Error(
                "The indentation of the devices is lost, and with it which vdev each is in.",
                "Save the output with zpool status > status.txt.",
                number);
        }

        last = new(name, row.Groups[2].Value)
        {
            HasErrors = counters.Value.AsSpan().ContainsAnyInRange('1', '9'),
            IsResilvering = Resilvering().IsMatch(rest),
            Was = rest.Split(" was ") is [_, var path] ? path.Trim() : null,
            IsPostponed = rest.Contains("(awaiting", StringComparison.Ordinal),
        };
        while (open.TryPeek(out var above) && above.Indent >= indent)
            open.Pop();
        if (open.TryPeek(out var parent))
            parent.Vdev.Children.Add(last);
        else
            pool!.Add(last, heading);
        open.Push((indent, last));
        if (open.Count > Deepest)
            throw file.CutShort("the devices are nested too deeply", number);
    }

    private void EndPool()
    {
        if (pool is not null)
        {
            if (rootIndent is null)
                throw file.CutShort($"the devices of {pool.Name} are missing");
            if (!isEnded && hasCounters && state is not ("UNAVAIL" or "FAULTED"))
            {
                remarks.Warn($"The status of {pool.Name} lacks its last line, 'errors:'. "
                    + "If it is cut short, devices are missing and the figures are wrong.");
            }

            pool.State = state!;
            if (Running().Matches(scan) is [_, ..] resilvers)
            {
                pool.Resilvered = resilvers.Min(resilver => Sizes.Number(resilver.Groups["percent"]) / 100 ?? 0);
                pool.HoursLeft = resilvers.Max(HoursLeft);
            }

            pools.Add(pool);
        }

        pool = null;
        last = null;
        heading = null;
        state = null;
        scan = "";
        rootIndent = null;
        hasCounters = false;
        isEnded = false;
        open.Clear();
    }

    [GeneratedRegex(
        @"^(pool|id|state|status|action|see|scan|scrub|remove|expand|checkpoint|condense|config|dedup|errors):(?:\s(.*))?$")]
    private static partial Regex Field();

    // What may follow a status that lacks its last line.
    [GeneratedRegex(@"^(?:NAME\s+SIZE\b|smartctl [0-9]|\{|.*[#$] +(?:sudo )?(?:zpool|smartctl|lsblk) )")]
    private static partial Regex NextOutput();

    [GeneratedRegex(@"^NAME\s+STATE\b")]
    private static partial Regex Header();

    [GeneratedRegex(
        @"^(.*?\S)\s+(ONLINE|DEGRADED|FAULTED|OFFLINE|REMOVED|UNAVAIL|SUSPENDED|SPLIT|UNKNOWN|AVAIL|INUSE)\b(.*)$")]
    private static partial Regex Row();

    [GeneratedRegex(@"^(?:\s+(?:[0-9][0-9.,]*[KMGTPE]?|-)){3}")]
    private static partial Regex Counters();

    [GeneratedRegex(@"^(?:\(|was /|block size|`)")]
    private static partial Regex Remark();

    [GeneratedRegex(@"\(resilvering\)|\(awaiting resilver\)|[0-9][KMGT] resilvered")]
    private static partial Regex Resilvering();

    [GeneratedRegex(
        @"resilver (?:\(\S+\) )?in progress(?=(?:.*?(?<percent>[0-9]{1,3}[.,][0-9]+)% done)?)"
        + @"(?:.*?\s(?:(?<days>[0-9]{1,4}) days? )?(?<hours>[0-9]{1,5})[:h](?<minutes>[0-9]{1,2})(?:m|:(?<seconds>[0-9]{2})) to go)?")]
    private static partial Regex Running();
}
