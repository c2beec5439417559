using System.Globalization;
using System.Text.RegularExpressions;
using Perdure.Formats.Importing.Arrays;
using Perdure.Formats.Importing.Common;
using Perdure.Formats.Provenance;

namespace Perdure.Formats.Importing.Unstriped;

/// <summary>
/// The state of Unraid's driver, which is lines of key=value in /proc/mdstat. The meanings are those of nmdstat(5) in
/// NonRAID, a fork of the driver: slots 0 and 29 are parity, those between are data, and sizes are in KiB.
/// </summary>
internal sealed partial class Unraid
{
    private const int FirstParity = 0, SecondParity = 29;
    private const double BlockBytes = 1024, MostBlocks = 1e15;

    private readonly SystemFile file;
    private readonly Remarks remarks;
    private readonly Dictionary<string, string> values = [];

    private Unraid(SystemFile file, Remarks remarks)
    {
        this.file = file;
        this.remarks = remarks;
        foreach (Match line in Line().Matches(file.Text))
        {
            var key = line.Groups["key"].Value;
            if (!values.TryAdd(key, line.Groups["value"].Value.Trim()))
                throw file.Error($"{key} is given twice.", "Give one copy of Unraid's /proc/mdstat.");
            if (line.Groups["slot"] is { Success: true } slot
                && int.Parse(slot.ValueSpan, CultureInfo.InvariantCulture) > SecondParity)
                throw file.CutShort($"Unraid has no slot {slot.Value}");
        }
    }

    public static bool IsIn(SystemFile file) => Mark().IsMatch(file.Text);

    public static List<DiskArray> Read(IReadOnlyList<SystemFile> files, Remarks remarks) => files is [var only]
        ? new Unraid(only, remarks).Arrays()
        : throw files[1].Error("Unraid's mdstat is given twice.", "Give one server at a time.");

    private static string Role(int slot) => slot switch
    {
        FirstParity => "parity",
        SecondParity => "parity 2",
        _ => $"disk {slot}",
    };

    [GeneratedRegex(@"^[ \t]*(?:sbName|mdState|mdNumDisks|rdevName\.[0-9]+)=", RegexOptions.Multiline)]
    private static partial Regex Mark();

    [GeneratedRegex(@"^[ \t]*(?<key>(?:sb|md|disk|rdev)[A-Z][A-Za-z0-9]*(?:\.(?<slot>[0-9]{1,9}))?)=(?<value>.*)", RegexOptions.Multiline)]
    private static partial Regex Line();

    private string Text(string key) => values.GetValueOrDefault(key, "");

    private double? Number(string key) => !values.TryGetValue(key, out var text) ? null
        : double.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) && number < MostBlocks ? number
        : throw file.CutShort($"{key} is not a number that can be right");

    private List<DiskArray> Arrays()
    {
        if (Text("mdState").StartsWith('"'))
        {
            throw file.Error(
                "This is Unraid's var.ini, which lists no drives.",
                "Give /proc/mdstat, or the output of mdcmd status.");
        }

        if (Text("mdState") == "NEW_ARRAY")
        {
            throw file.Error(
                "This Unraid array has never been started, so it has no parity yet.",
                "Start it, and save /proc/mdstat again.");
        }

        List<Member> data = [.. Enumerable.Range(FirstParity + 1, SecondParity - 1).Select(InSlot).OfType<Member>()];
        List<Member> parity = [.. new[] { FirstParity, SecondParity }.Select(InSlot).OfType<Member>()];
        if (data.Count == 0)
            throw file.CutShort("Unraid's mdstat lists no data drive");

        // The driver counts the devices that were there at the start, new ones too.
        var listed = Enumerable.Range(0, SecondParity + 1)
            .Count(slot => Text($"rdevName.{slot}").Length > 0 || Number($"diskSize.{slot}") > 0);
        if (Number("mdNumDisks") is { } count && count > listed)
            throw file.CutShort($"Unraid counts {count} drives, and {listed} are listed");
        if (parity.Exists(drive => drive.Bytes < data.Max(other => other.Bytes)))
        {
            throw file.Error(
                "A parity drive is smaller than a data drive, which Unraid does not allow.",
                "Give the whole of /proc/mdstat, unchanged.");
        }

        var array = new DiskArray("Unraid", "the array", Code.Erasure(data.Count, parity.Count), [.. data, .. parity])
        {
            IsUnstriped = true,
            LosesPool = false,
        };
        if (array.HasLostData)
        {
            var down = Remarks.Some(array.Members.Where(member => member.Fault is not null).Select(member => member.Name));
            remarks.Veto($"The array has more drives down than parity: {down}. "
                + "The files of the other data drives are unprotected, but not lost.");
            return [];
        }

        remarks.Read($"Data on {Remarks.Some(data.Select(drive => drive.Name))}; "
            + (parity.Count == 0 ? "no parity." : $"parity on {Words.List(parity.Select(drive => drive.Name))}."));
        StateArray();
        return [array];
    }

    private void StateArray()
    {
        remarks.Assume("Only the array counts: cache and other pools are left out. Its data drives are taken to be full.");
        if (!values.ContainsKey($"diskSize.{SecondParity}"))
        {
            remarks.Warn($"The text lacks slot {SecondParity}, so it may be cut short. "
                + "The array is taken to have no second parity.");
        }

        if (Text("mdState").StartsWith("ERROR", StringComparison.Ordinal))
            remarks.Veto($"The array cannot start ({Text("mdState")}). The figures are for it once it runs.");
        else if (Text("mdState") is not ("STARTED" or "") and var state)
            remarks.Warn($"The array is not started ({state}). The figures are for it once it runs.");
        if (Number("sbSyncErrs") is > 0 and var errors)
        {
            remarks.Warn($"The last parity check found {Words.Count((long)errors, "error")}. "
                + "Parity is taken to be right: check it again.");
        }
    }

    // Null for an empty slot. An empty parity slot says that it is disabled, but has no size.
    private Member? InSlot(int slot)
    {
        var device = Text($"rdevName.{slot}");
        var status = Text($"rdevStatus.{slot}");
        var blocks = Number($"diskSize.{slot}");
        if (blocks is null && (device.Length > 0 || values.ContainsKey($"diskNumber.{slot}")))
            throw file.CutShort($"Unraid's slot {slot} has no diskSize");

        // A new data drive is cleared beside the array, which stays protected meanwhile.
        if (blocks is not > 0 || status == "DISK_NEW")
        {
            if (device.Length > 0)
                remarks.Warn($"{device} is assigned as {Role(slot)} but is not yet part of the array, so it is left out.");
            return null;
        }

        if (!values.ContainsKey($"rdevName.{slot}"))
            throw file.CutShort($"Unraid's slot {slot} has no rdevName");
        if (Number($"rdevNumErrors.{slot}") is > 0 and var errors && status == "DISK_OK")
        {
            remarks.Warn($"{device} has had {Words.Count((long)errors, "error")}, "
                + "but is given a sound drive's failure rate unless smartctl says more.");
        }

        var member = new Member(device.Length > 0 ? device : Role(slot))
        {
            Bytes = blocks * BlockBytes,
            IsAbsent = device.Length == 0,
        };
        return status switch
        {
            "DISK_OK" or "" when device.Length > 0 => member,
            "DISK_NP_MISSING" or "DISK_NP_DSBL" or "" => member with { Fault = $"{Role(slot)} is missing" },
            "DISK_DSBL" => member with { Fault = $"{Role(slot)} is disabled" },
            "DISK_WRONG" => member with { Fault = $"the wrong drive is in the slot of {Role(slot)}" },
            "DISK_INVALID" or "DISK_DSBL_NEW" =>
                Rebuilding(member with { Fault = $"{Role(slot)} is not yet rebuilt" }, blocks.Value),
            _ => throw file.CutShort($"Unraid's slot {slot} has a state that is unknown or does not fit it"),
        };
    }

    // A rebuild goes up the addresses of all drives together, and is through with a drive at that drive's end.
    private Member Rebuilding(Member member, double blocks)
    {
        var isRebuild = Text("mdResyncAction").StartsWith("recon", StringComparison.Ordinal);
        var done = isRebuild ? Math.Min(Number("mdResyncPos") ?? 0, blocks) : 0;
        var isRunning = isRebuild && Number("mdResync") > 0;
        if (!isRunning)
        {
            remarks.Urge(
                $"The rebuild of {member.Name} is paused or not started. Start it: the figures take it to run from now.",
                "degraded");
        }

        var hours = (blocks - done) * Number("mdResyncDt") / Number("mdResyncDb") / Duration.SecondsPerHour;
        return member with { Rebuilt = done / blocks, HoursLeft = isRunning && hours is > 1e-3 and < 1e6 ? hours : null };
    }
}
