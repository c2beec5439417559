using System.Text.RegularExpressions;
using Perdure.Formats.Importing.Arrays;
using Perdure.Formats.Importing.Common;

namespace Perdure.Formats.Importing.Md;

/// <summary>
/// Reads <c>mdadm --detail</c>, for one array or several. Blocks of <c>--examine</c>, which may be stale, are passed
/// over.
/// </summary>
internal sealed partial class MdadmDetail(SystemFile file, string name, string text, int line)
{
    private const double BlockBytes = 1024;

    private readonly ILookup<string, string> fields =
        Field().Matches(text).ToLookup(field => field.Groups[1].Value, field => field.Groups[2].Value.Trim());

    private bool IsDetail => fields.Contains("Total Devices") && !fields.Contains("Magic");

    public static bool IsIn(SystemFile file) => Blocks(file).Any(block => block.IsDetail);

    public static IEnumerable<MdArray> Read(SystemFile file) => Blocks(file)
        .Where(block => block.IsDetail || (block.IsNamed && !block.fields.Contains("Magic")))
        .Select(block => block.Read());

    private bool IsNamed => name.Length > 0;

    private static IEnumerable<MdadmDetail> Blocks(SystemFile file) => file.Blocks(Start())
        .Select(block => new MdadmDetail(file, MdArray.Plain(block.Heading.Groups[1].Value), block.Text, block.Line));

    private string Text(string field) => fields[field].FirstOrDefault() ?? "";

    private double? Number(string field) => Sizes.Number(Leading().Match(Text(field)).Groups[1]);

    private MdArray Read()
    {
        var title = IsNamed ? name : "md";
        var state = Text("State");
        var level = Text("Raid Level");
        var isInactive = state.Contains("inactive", StringComparison.Ordinal)
            || state.Contains("Not Started", StringComparison.Ordinal);
        if (level == MdArray.Container || isInactive)
            return new(title, file, line) { Level = level == MdArray.Container ? level : MdArray.Inactive };
        if (level.Length == 0 || Number("Raid Devices") is not (>= 1 and <= Limits.CodeWidth and var width))
            throw file.CutShort($"{title} lacks its level or its number of devices", line);
        var rows = Row().Matches(text).Select(row =>
            new DeviceRow(Sizes.Number(row.Groups[1]), row.Groups[2].Value, MdArray.Plain(row.Groups[3].Value))).ToList();
        var copies = Copies()
            .Matches(Text("Layout"))
            .ToLookup(match => match.Groups[1].Value == "near", match => (int)Sizes.Number(match.Groups[2])!);
        return new(title, file, line)
        {
            Level = state.Contains(MdArray.Broken, StringComparison.Ordinal) ? MdArray.Broken : level,
            Slots = Slots(rows, (int)width, title),
            Spares = [.. rows.Where(row => row.Has("spare") && !row.Has("faulty") && !row.Has("rebuilding"))
                .Select(row => row.Device)],
            Bytes = BlockBytes * Number("Array Size"),
            MemberBytes = MdArray.HasRedundancy(level) && Number("Used Dev Size") is > 0 and < 1e13 and var blocks
                ? BlockBytes * blocks
                : null,
            NearCopies = copies[true].FirstOrDefault(1),
            FarCopies = copies[false].FirstOrDefault(1),
            IsFirmware = fields.Contains("Container"),
            Busy = Number("Reshape Status") is { } reshaped ? ("reshape", reshaped)
                : Number("Resync Status") is { } synced ? ("resync", synced)
                : null,
        };
    }

    private Member?[] Slots(List<DeviceRow> rows, int width, string title)
    {
        // Empty slots have rows too, though some releases number them wrongly.
        if (rows.Count < width || rows.Count(row => row.Has("active")) < Math.Min(width, Number("Active Devices") ?? 0))
            throw file.CutShort($"{title} lists fewer than its {Words.Count(width, "device")}", line);
        var members = new Member?[width];
        var faulty = new Queue<DeviceRow>(rows.Where(row => row.Has("faulty") && row.Device.Length > 0));
        for (var slot = 0; slot < width; slot++)
        {
            // A device that is being replaced shares its slot with the new one.
            var there = rows.FindAll(row => row.Slot == slot && !row.Has("faulty"));
            if (there.Find(row => row.Has("active")) is { } active)
                members[slot] = new(active.Device.Length > 0 ? active.Device : $"{title} slot {slot}");
            else if (there.Find(row => row.Has("rebuilding")) is { } filling)
                members[slot] = new(filling.Device, $"{filling.Device} is being rebuilt")
                {
                    Rebuilt = Number("Rebuild Status") / 100 ?? 0,
                };
            else if (faulty.TryDequeue(out var failed))
                members[slot] = new(failed.Device, $"{failed.Device} is faulty");
        }

        return members;
    }

    [GeneratedRegex(
        @"^[ \t]*(?:/dev/(?:(md[^\s:]*(?::[^\s:]+)?)|\S+):\s*|.*mdadm .*/dev/(?<1>md\S*)\s*)?"
        + @"(?:Magic :.*\s*)?(?:Version :|Container :)(?:.*\s*Version :)?",
        RegexOptions.Multiline)]
    private static partial Regex Start();

    [GeneratedRegex(@"^[ \t]*([A-Z][A-Za-z ]{2,20}) :(.*)$", RegexOptions.Multiline)]
    private static partial Regex Field();

    [GeneratedRegex(@"^([0-9]{1,18})\b")]
    private static partial Regex Leading();

    [GeneratedRegex(
        @"^[ \t]*(?:[0-9]+|-)[ \t]+[0-9]+[ \t]+[0-9]+[ \t]+(?:([0-9]{1,5})|-1?)[ \t]+"
        + @"((?:active|spare|faulty|removed|journal|writemostly|failfast)[A-Za-z \t-]*)"
        + @"(?:\n?[ \t]*/dev/(?!\S*:[ \t]*$)(\S+))?",
        RegexOptions.Multiline)]
    private static partial Regex Row();

    [GeneratedRegex(@"(near|far|offset)=([1-9][0-9]?)")]
    private static partial Regex Copies();

    private sealed record DeviceRow(double? Slot, string State, string Device)
    {
        public bool Has(string word) => State.Contains(word, StringComparison.Ordinal);
    }
}
