using System.Text.RegularExpressions;
using Perdure.Formats.Importing.Common;

namespace Perdure.Formats.Importing.Drives;

/// <summary>Reads the text of <c>smartctl -a</c> or <c>-x</c>, for one drive or for many in a row.</summary>
internal static partial class SmartctlText
{
    public static bool IsIn(SystemFile file) => Start().IsMatch(file.Text);

    public static List<DriveFacts> Read(SystemFile file)
    {
        // Each report has a banner and then sections, unless the banner was left out of the paste.
        var starts = new List<int>();
        var awaitsSection = false;
        foreach (Match start in Start().Matches(file.Text))
        {
            var isBanner = start.Groups["banner"].Success;
            if (isBanner || !awaitsSection)
                starts.Add(start.Index);
            awaitsSection = isBanner;
        }

        return [.. starts.Select((start, index) =>
        {
            var text = file.Text[start..(index + 1 < starts.Count ? starts[index + 1] : file.Text.Length)];
            var device = DeviceBefore(file.Text, start)
                ?? (starts.Count == 1 ? DeviceNames.Among(Path.GetFileName(file.Name)) : null);
            return Drive(text, file) with { Device = device };
        })];
    }

    /// <summary>The report does not name its device, but the command or a heading just above it may.</summary>
    private static string? DeviceBefore(string text, int start)
    {
        const int Reach = 600;
        var above = text[Math.Max(0, start - Reach)..start].Split('\n').Where(line => line.Any(char.IsLetterOrDigit));
        var line = above.LastOrDefault(line => !line.Contains("[sudo]", StringComparison.Ordinal)) ?? "";
        var command = line.IndexOf("smartctl", StringComparison.Ordinal);
        return command >= 0 ? DeviceNames.Among(line[command..]) : Heading().IsMatch(line) ? DeviceNames.Among(line) : null;
    }

    private static DriveFacts Drive(string text, SystemFile file)
    {
        var fields = Field()
            .Matches(text)
            .ToLookup(
                field => field.Groups[1].Value,
                field => field.Groups[2].Value.Trim(),
                StringComparer.OrdinalIgnoreCase);
        string? Text(params string[] names) =>
            names.SelectMany(name => fields[name]).FirstOrDefault(value => value.Length > 0);
        double? Count(params string[] names) =>
            Sizes.Number(Digits().Match(Separators().Replace(Text(names) ?? "", "")).Groups[1]);

        var health = Text("SMART overall-health self-assessment test result", "SMART Health Status");
        var warning = NvmeWarning().Match(Text("Critical Warning") ?? "");
        var isNvme = Text("Number of Namespaces", "Total NVM Capacity", "Critical Warning") is not null;
        var facts = new DriveFacts
        {
            Model = Text("Device Model", "Model Number", "Product"),
            Serial = Text("Serial Number"),
            Wwn = Text("LU WWN Device Id", "Logical Unit id", "Namespace 1 IEEE EUI-64"),
            Bytes = Count("User Capacity", "Namespace 1 Size/Capacity", "Total NVM Capacity") is > 0 and var bytes
                ? bytes
                : null,
            IsSolidState = isNvme ? true : Text("Rotation Rate")?.StartsWith("Solid", StringComparison.Ordinal),
            Hours = Count("Power On Hours") ?? Sizes.Number(SasHours().Match(text).Groups[1]),
            IsFailing = warning.Success ? SmartAttributes.IsCritical(Convert.ToInt32(warning.Groups[1].Value, 16))
                : health is null || health.StartsWith("UNKNOWN", StringComparison.Ordinal) ? null
                : !Passed().IsMatch(health),
            Reallocated = Count("Elements in grown defect list"),
            Pending = Count("Pending defect count"),
            Uncorrected = Count("Media and Data Integrity Errors") ?? Sizes.Number(SasReads().Match(text).Groups[1]),
            Wear = Count("Percentage Used", "Percentage used endurance indicator") / 100,
        };
        var rows = Attribute().Matches(text);
        if (text.Contains("ATTRIBUTE_NAME", StringComparison.Ordinal)
            && (rows.Count == 0 || CutRow().IsMatch(text.TrimEnd().Split('\n')[^1])))
            throw file.CutShort("smartctl's table of attributes ends early");
        return rows.Aggregate(facts, (known, row) =>
            SmartAttributes.Add(known, Sizes.Number(row.Groups[1]), row.Groups[2].Value, row.Groups[3].Value));
    }

    [GeneratedRegex(
        @"^[ \t]*(?:(?<banner>smartctl (?:version |pre-)?[0-9]+\.[0-9]+ )|=== START OF INFORMATION SECTION)",
        RegexOptions.Multiline)]
    private static partial Regex Start();

    [GeneratedRegex(@"^\W*(?:\w+:? +){0,3}[\w/:.,+-]+\W*$")]
    private static partial Regex Heading();

    [GeneratedRegex(@"^[ \t]*([A-Z][^:\n]{1,60}):(.*)$", RegexOptions.Multiline)]
    private static partial Regex Field();

    // Thousands are set apart as the user's locale says.
    [GeneratedRegex(@"(?<=[0-9])[^0-9A-Za-z\[\]%]{1,3}(?=[0-9]{2,3})")]
    private static partial Regex Separators();

    [GeneratedRegex(@"^([0-9]{1,18})")]
    private static partial Regex Digits();

    [GeneratedRegex(@"^(?:PASSED|OK)\b")]
    private static partial Regex Passed();

    [GeneratedRegex(@"^0x([0-9a-fA-F]{2})")]
    private static partial Regex NvmeWarning();

    [GeneratedRegex(@"(?:Accumulated power on time, hours:minutes|number of hours powered up =) +([0-9]{1,7})")]
    private static partial Regex SasHours();

    [GeneratedRegex(@"^[ \t]*read:(?: +[0-9.,]+){6} +([0-9]{1,15})", RegexOptions.Multiline)]
    private static partial Regex SasReads();

    // The flags are hexadecimal with -a, and letters with -x, which has no TYPE or UPDATED.
    [GeneratedRegex(
        @"^[ \t]*([0-9]{1,3})[ \t]+(\S+)[ \t]+(?:0x[0-9a-f]{4}(?:[ \t]+\S+){6}|[POSRCK+-]{6,7}(?:[ \t]+\S+){4})[ \t]+([0-9].*)$",
        RegexOptions.Multiline)]
    private static partial Regex Attribute();

    [GeneratedRegex(@"^\s*[0-9]{1,3}\s+[A-Z][a-z]+_\S*(?:\s+\S+){0,5}$")]
    private static partial Regex CutRow();
}
