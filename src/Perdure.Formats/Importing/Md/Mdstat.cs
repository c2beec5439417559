using System.Text.RegularExpressions;
using Perdure.Formats.Importing.Arrays;
using Perdure.Formats.Importing.Common;
using Perdure.Formats.Provenance;

namespace Perdure.Formats.Importing.Md;

/// <summary>Reads <c>/proc/mdstat</c>.</summary>
internal sealed partial class Mdstat
{
    private const double BlockBytes = 1024;

    private readonly SystemFile file;
    private readonly string name, text;
    private readonly int line;
    private readonly List<Device> devices;
    private readonly Match activity;

    // An array's lines are read as one text, since pasting wraps them and strips their indentation.
    private Mdstat(SystemFile file, string name, string text, int line)
    {
        this.file = file;
        this.name = name;
        this.text = End().Match(text) is { Success: true } end ? text[..end.Index] : text;
        this.line = line;
        activity = Activity().Match(this.text);
        devices = [.. Listed()
            .Matches(this.text)
            .Select(device =>
                new Device(device.Groups[1].Value, (int)Sizes.Number(device.Groups[2])!, device.Groups[3].Value))
            .OrderBy(device => device.Number)];
    }

    public static bool IsIn(SystemFile file) => Mark().IsMatch(file.Text);

    public static List<MdArray> Read(SystemFile file, Remarks remarks)
    {
        var arrays = file.Blocks(Heading())
            .Select(block =>
                new Mdstat(file, block.Heading.Groups[1].Value, block.Text[block.Heading.Length..], block.Line).Read())
            .ToList();
        if (arrays.Count == 0)
            throw file.Error("It lists no array.");
        if (!file.Text.Contains("unused devices", StringComparison.Ordinal))
            remarks.Warn("The text lacks the last line of mdstat, 'unused devices'. If it is cut short, arrays are missing.");
        return arrays;
    }

    private MdArray Read()
    {
        var state = State().Match(text);
        var isFirmware = text.Contains("external:", StringComparison.Ordinal);
        if (state.Groups[1].Value == MdArray.Inactive)
            return new(name, file, line) { Level = isFirmware ? MdArray.Container : MdArray.Inactive };
        if (!state.Groups[2].Success || devices.Count == 0 || Sizes.Number(Blocks().Match(text).Groups[1]) is not { } blocks)
            throw file.CutShort($"{name} lacks its level, its devices or its size", line);
        if (!activity.Success && ProgressBar().IsMatch(text))
            throw file.CutShort($"the progress line of {name} is incomplete", line);
        var level = state.Groups[1].Value == MdArray.Broken ? MdArray.Broken : state.Groups[2].Value;
        var work = activity.Groups["work"].Value;
        return new(name, file, line)
        {
            Level = level,
            Slots = MdArray.HasRedundancy(level)
                ? Slots()
                : [.. devices.Select(device => device.IsFaulty ? Faulty(device) : new(device.Name))],
            Spares = [.. devices
                .Where(device => device.Flags.Contains('S') && !device.IsFaulty)
                .Select(device => device.Name)],
            Bytes = BlockBytes * blocks,

            // With parity, progress counts the blocks of one member.
            MemberBytes = work == "reshape" && level is "raid4" or "raid5" or "raid6"
                ? BlockBytes * Sizes.Number(activity.Groups["total"])
                : null,
            NearCopies = Copies("near"),
            FarCopies = Math.Max(Copies("far"), Copies("offset")),
            SlotsPerSet = (int?)Sizes.Number(PerSet().Match(text).Groups[1]),
            IsFirmware = isFirmware,
            Busy = work is "resync" or "reshape" ? (work, Sizes.Number(activity.Groups["percent"])!.Value) : null,
        };
    }

    private static Member Faulty(Device device) => new(device.Name, $"{device.Name} is faulty");

    private int Copies(string kind) =>
        (int?)Sizes.Number(
            CopyCount().Matches(text).FirstOrDefault(match => match.Groups[2].Value == kind)?.Groups[1]
                ?? Match.Empty) ?? 1;

    /// <summary>
    /// The number after a device is not its slot. A device that has been there from the start, or was re-added, has its
    /// slot's number, and one added later has a higher number than any slot.
    /// </summary>
    private Member?[] Slots()
    {
        var isUp = Status();
        var working = devices.FindAll(device => device.Flags.AsSpan().IndexOfAny("FSJR") < 0);
        var faulty = devices.FindAll(device => device.IsFaulty);

        // mdadm creates a parity array's last member as a spare, so in an array that has grown since, it has the next
        // slot's number.
        bool WasReAdded(Device device) =>
            device.Number < isUp.Length
            && !isUp[device.Number]
            && !(device.Number > 2
                && device != working[^1]
                && isUp[device.Number - 1]
                && !devices.Exists(other => other.Number == device.Number - 1));
        var filling = working
            .OrderByDescending(WasReAdded)
            .ThenByDescending(device => device.Number)
            .Take(working.Count - isUp.Count(up => up))
            .ToList();
        var members = new Member?[isUp.Length];
        Fill(members, slot => isUp[slot], [.. working.Except(filling)], device => new(device.Name));
        Fill(members, slot => !isUp[slot], filling, Rebuilding);
        Fill(members, slot => !isUp[slot], faulty, Faulty);
        return [.. members.Select((member, slot) => member ?? (isUp[slot] ? new($"{name} slot {slot}") : null))];
    }

    private static void Fill(Member?[] members, Func<int, bool> fits, List<Device> devices, Func<Device, Member> describe)
    {
        bool IsOpen(int slot) => slot < members.Length && members[slot] is null && fits(slot);
        foreach (var device in devices.OrderByDescending(device => IsOpen(device.Number)).ToList())
        {
            var slot = IsOpen(device.Number) ? device.Number : Enumerable.Range(0, members.Length).FirstOrDefault(IsOpen, -1);
            if (slot >= 0)
                members[slot] = describe(device);
        }
    }

    private Member Rebuilding(Device device) => activity.Groups["work"].Value == "recovery"
        ? new(device.Name, $"{device.Name} is being rebuilt")
        {
            Rebuilt = Sizes.Number(activity.Groups["percent"]) / 100,
            HoursLeft = Sizes.Number(activity.Groups["minutes"]) / 60,
        }
        : new(device.Name, $"{device.Name} awaits its rebuild") { Rebuilt = 0 };

    /// <summary>Whether each slot has its data.</summary>
    private bool[] Status()
    {
        var status = SlotMarks().Match(text);
        var isUp = status.Groups[3].Value.Select(mark => mark != '_').ToArray();
        if (!status.Success || Sizes.Number(status.Groups[1]) != isUp.Length)
            throw file.CutShort($"{name} lacks its slots, such as [4/4] [UUUU]", line);

        // A reshape shows a device that it is filling as an empty slot, but counts it as working.
        while (isUp.Count(up => up) < Math.Min(isUp.Length, Sizes.Number(status.Groups[2])!.Value))
            isUp[Array.IndexOf(isUp, false)] = true;
        return isUp;
    }

    [GeneratedRegex(
        @"^[ \t]*(?:Personalities[ \t]*:|md\w+[ \t]*:[ \t]*(?:active|inactive|broken)\b)",
        RegexOptions.Multiline)]
    private static partial Regex Mark();

    // Without a space before its colon, it may be a message of mdadm or the kernel.
    [GeneratedRegex(@"^[ \t]*(md\w+)(?:[ \t]+:|:(?=\s*(?:active|inactive|broken)\b)|[ \t]*\z)", RegexOptions.Multiline)]
    private static partial Regex Heading();

    [GeneratedRegex(@"^[ \t]*(?:unused devices|/dev/|smartctl |\{)", RegexOptions.Multiline)]
    private static partial Regex End();

    [GeneratedRegex(@"^\s*(active|inactive|broken)\s*(?:\([a-z-]+\)\s*)*(?:([a-z0-9]+)\s)?")]
    private static partial Regex State();

    [GeneratedRegex(@"(?<!\S)([^\s\[]+)\[([0-9]{1,6})\]((?:\([A-Z]\))*)")]
    private static partial Regex Listed();

    [GeneratedRegex(@"(?<!\S)([0-9]{1,18})\s+blocks")]
    private static partial Regex Blocks();

    // Synology's kernel writes E for a member that has had errors but is still in use.
    [GeneratedRegex(@"\[([0-9]{1,3})/([0-9]{1,3})\]\s+\[([UE_]+)\]")]
    private static partial Regex SlotMarks();

    [GeneratedRegex(@"\b([1-9][0-9]?)\s+(near|far|offset)-copies")]
    private static partial Regex CopyCount();

    [GeneratedRegex(@"\b([0-9]{1,3})\s+devices per set")]
    private static partial Regex PerSet();

    [GeneratedRegex(
        @"(?<work>recovery|resync|reshape|check|repair)\s*=\s*(?<percent>[0-9]{1,3}\.[0-9])%"
        + @"(?:\s*\([0-9]+/(?<total>[0-9]{1,18})\)(?:\s*finish=(?<minutes>[0-9]{1,9}\.[0-9])min)?)?")]
    private static partial Regex Activity();

    [GeneratedRegex(@"\[[=>]")]
    private static partial Regex ProgressBar();

    private sealed record Device(string Name, int Number, string Flags)
    {
        public bool IsFaulty => Flags.Contains('F');
    }
}
