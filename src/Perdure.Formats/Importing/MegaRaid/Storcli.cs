using System.Text.RegularExpressions;
using Perdure.Formats.Importing.Common;

namespace Perdure.Formats.Importing.MegaRaid;

/// <summary>
/// Reads storcli and perccli. Their JSON holds the same tables as their text, so rows of both are read by column.
/// </summary>
internal sealed partial class Storcli
{
    private const int MostControllers = 64;
    private const string Size = @"(?<Size>[0-9][0-9.]* ?[KMGTP]i?B|-)";

    // storcli2 splits a drive's state in two.
    private const string State =
        @"(?<State>[A-Za-z-]+)(?:\s+(?<Status>Online|Offline|Failed|Missing|Rebuild|Replace|Good|Bad|Unusable|Various))?";

    private readonly Dictionary<int, Controller> controllers = [];

    public static bool IsIn(SystemFile file) => JsonKey().IsMatch(file.Text) || Mark().IsMatch(file.Text);

    public static List<Controller> Read(IEnumerable<SystemFile> files)
    {
        var reader = new Storcli();
        foreach (var file in files)
        {
            if (JsonKey().IsMatch(file.Text))
                JsonDumps.Read(file, dump => reader.ReadJson(dump, file));
            if (Mark().IsMatch(file.Text))
                reader.ReadText(file);
        }

        return [.. reader.controllers.Values];
    }

    private static int? Whole(string? text) => int.TryParse(text, null, out var number) && number >= 0 ? number : null;

    private static string? SlotOf(string? text) =>
        SlotName().Match(text ?? "") is { Success: true } slot ? $"{slot.Groups["e"].Value}:{slot.Groups["s"].Value}" : null;

    private static void AddRow(Controller controller, Func<string, string?> cell)
    {
        var state = cell("Status") is { } status && status != "-" && cell("State") is not ("GHS" or "DHS" or "JBOD")
            ? status
            : cell("State") ?? "";
        var bytes = Sizes.Binary(cell("Size")) is > 0 and var size ? size : (double?)null;
        if (cell("Row") is { } row && Whole(cell("DG")) is { } group)
        {
            var read = new TopologyRow(
                group,
                Whole(cell("Arr") ?? cell("Span")),
                Whole(row),
                SlotOf(cell("EID:Slot")),
                cell("Type") ?? "",
                state,
                bytes);
            var earlier = controller.Topology.Find(other =>
                read.Row is not null && (other.Group, other.Span, other.Row) == (group, read.Span, read.Row));
            if (earlier is not null && earlier != read && state is not ("Cpybck" or "Replace"))
            {
                throw controller.File.Error(
                    $"Drive group {group} of {controller.Name} is listed twice, differently.",
                    "Give one output for each controller.");
            }

            if (earlier is null)
                controller.Topology.Add(read);
        }
        else if (SlotOf(cell("EID:Slt")) is { } slot && cell("DG") is { } groups)
        {
            controller.Drives[slot] =
                new(slot, cell("DID") ?? cell("PID"), state, groups.Split(','), bytes, cell("Med"), cell("Model")?.Trim());
        }
        else if (cell("DG/VD")?.Split('/') is [var owner, var own] && Whole(owner) is { } dg && Whole(own) is { } vd)
        {
            controller.Volumes[(dg, vd)] = (cell("TYPE") ?? "", state, bytes);
        }
        else if (SlotOf(cell("Drive-ID")) is { } target && Whole(cell("Progress%")) is { } percent)
        {
            var left = TimeLeft()
                .Matches(cell("Estimated Time Left") ?? "")
                .Sum(part =>
                    Sizes.Number(part.Groups[1])
                    * part.Groups[2].Value switch
                    {
                        "Day" => 24,
                        "Hour" => 1,
                        "Minute" => 1 / 60.0,
                        _ => 1 / 3600.0,
                    });
            controller.Rebuilds[target] = (percent / 100.0, left > 0 ? left : null);
        }

        if (controller.Topology.Count + controller.Drives.Count > 4 * Limits.CodeWidth)
        {
            throw controller.File.Error(
                $"{controller.Name} has more than the limit of {Words.Count(Limits.CodeWidth)} drives.");
        }
    }

    private static void AddSetting(Controller controller, string key, string value, string? slot)
    {
        if (key == "Drive Groups")
            controller.StatedGroups = Whole(value);
        else if (key == "Physical Drives")
            controller.StatedDrives = Whole(value);
        else if (key == "Patrol Read Reoccurrence")
            controller.PatrolHours = Whole(value.Split(' ')[0]);
        else if (slot is not null
            && ((key == "S.M.A.R.T alert flagged by drive" && value == "Yes")
                || (key == "Predictive Failure Count" && Whole(value) > 0)))
            controller.Alerts.Add(slot);
    }

    private static void Walk(Controller controller, Dump dump, string? slot)
    {
        foreach (var item in dump.Items)
        {
            AddRow(controller, column => item[column].Text);
            Walk(controller, item, slot);
        }

        foreach (var value in dump.Values)
        {
            if (value.Text is { } text)
                AddSetting(controller, value.Key, text, slot);
            else
                Walk(controller, value, value.Key.StartsWith("Drive /", StringComparison.Ordinal) ? SlotOf(value.Key) : slot);
        }
    }

    private Controller Numbered(int number, SystemFile file)
    {
        if (controllers.TryGetValue(number, out var known))
            return known;
        return controllers.Count < MostControllers ? controllers[number] = new(number, file)
            : throw file.Error($"There are more than the limit of {MostControllers} controllers.");
    }

    private void ReadJson(Dump dump, SystemFile file)
    {
        foreach (var answer in dump["Controllers"].Items)
            Walk(Numbered(Whole(answer["Command Status"]["Controller"].Text) ?? 0, file), answer["Response Data"], null);
    }

    private void ReadText(SystemFile file)
    {
        var number = 0;
        string? slot = null;
        foreach (var line in file.Text.Split('\n').Select(line => line.Trim()).Where(line => line.Length is > 0 and < 400))
        {
            var found = new[] { TopologyLine(), DriveLine(), VolumeLine(), RebuildLine() }
                .Select(form => form.Match(line))
                .FirstOrDefault(match => match.Success);
            if (found is { } row)
            {
                // The names of groups cannot hold the signs that those of columns do.
                AddRow(Numbered(number, file), column =>
                    row.Groups[string.Concat(column.Where(char.IsLetter))] is { Success: true } cell ? cell.Value : null);
            }
            else if (line.Split(" = ", 2, StringSplitOptions.TrimEntries) is [var key, var value])
            {
                number = key == "Controller" ? Whole(value) ?? number : number;
                AddSetting(Numbered(number, file), key, value, slot);
            }
            else if (line.StartsWith("Drive /", StringComparison.Ordinal))
            {
                slot = SlotOf(line);
            }
        }
    }

    [GeneratedRegex(@"""Command Status""\s*:")]
    private static partial Regex JsonKey();

    [GeneratedRegex(
        @"^[ \t]*(?:DG +(?:Arr|Span) +Row\b|EID:Slt +[DP]ID\b|DG/VD +TYPE\b|CLI Version = |Drive-ID +Progress%)",
        RegexOptions.Multiline)]
    private static partial Regex Mark();

    [GeneratedRegex(@"/c[0-9]+(?:/e(?<e>[0-9]+))?/s(?<s>[0-9]+)|^\s*(?<e>[0-9]*):(?<s>[0-9]+)")]
    private static partial Regex SlotName();

    [GeneratedRegex(
        @"^(?<DG>[0-9]+)\s+(?<Arr>[0-9]+|-)\s+(?<Row>[0-9]+|-)\s+(?<EIDSlot>[0-9]*:[0-9]+|-)\s+(?:[0-9]+|-)\s+(?<Type>\w+)\s+"
        + $@"{State}(?:\s+[YN-])+\s+{Size}")]
    private static partial Regex TopologyLine();

    [GeneratedRegex(
        $@"^(?<EIDSlt>[0-9]*:[0-9]+)\s+(?<DID>[0-9]+|-)\s+{State}\s+(?<DG>[0-9,]+|[F-])\s+{Size}"
        + @"(?:\s+\S+\s+(?<Med>HDD|SSD)\s.*?\b(?:512B|[0-9]+ ?Ki?B)\s+(?<Model>.+?)\s+[UDTF-](?:\s|$))?")]
    private static partial Regex DriveLine();

    [GeneratedRegex($@"^(?<DGVD>[0-9]+/[0-9]+)\s+(?<TYPE>\w+)\s+(?<State>\w+)\s.*?\s(?!-){Size}")]
    private static partial Regex VolumeLine();

    [GeneratedRegex(@"^(?<DriveID>/c\S+)\s+(?<Progress>[0-9]+)\s+In progress\s*(?<EstimatedTimeLeft>.*)$")]
    private static partial Regex RebuildLine();

    [GeneratedRegex("([0-9]{1,5}) (Day|Hour|Minute|Second)")]
    private static partial Regex TimeLeft();
}
