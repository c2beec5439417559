using System.Text.RegularExpressions;

namespace Perdure.Formats.Importing.Drives;

/// <summary>What the name of a device says, by the naming of Linux, FreeBSD, Solaris and macOS.</summary>
internal static partial class DeviceNames
{
    /// <summary>The disk that a partition is on; any other name as it is.</summary>
    public static string WholeDisk(string name) =>
        Partition().Match(name) is { Success: true } match ? match.Groups["disk"].Value : name;

    /// <summary>Without /dev/, its folders, or FreeBSD's marks of a label or of encryption.</summary>
    public static string Short(string name) => Decoration().Replace(name, "");

    /// <summary>Whether it is an md array, or a logical volume as LVM names them.</summary>
    public static bool MayBeAnArray(string name) => Logical().IsMatch(name);

    /// <summary>
    /// The drive that smartctl was asked about, from its command line or a file's name; null unless just one is named.
    /// </summary>
    public static string? Among(string text)
    {
        if (BehindController().Match(text) is { Success: true } behind)
            return $"{behind.Groups[1].Value},{behind.Groups[2].Value}";
        var named = Mention().Matches(text).Select(match => match.Groups[1].Value).Distinct().ToList();
        if (named is not [var only])
            return null;

        // The controller nvme0 stands for its first namespace.
        return NvmeController().IsMatch(only) ? only + "n1" : WholeDisk(only);
    }

    [GeneratedRegex(
        @"^(?:/dev/(?:.*/)?)?(?:(?<disk>.+)-part[0-9]+|(?<disk>(?:[shv]d|xvd|dasd)[a-z]+)[0-9]+"
        + @"|(?<disk>(?:nvme[0-9]+n|mmcblk|loop|nbd|sata|sas|ada|da|nvd|nda|vtbd|mfid)[0-9]+)[ps][0-9]+[a-h]?"
        + @"|(?<disk>c[0-9]+(?:t\w+)?d[0-9]+|disk[0-9]+)[sp][0-9]+)(?:\.eli)?$")]
    private static partial Regex Partition();

    [GeneratedRegex(@"^/dev/(?:.*/)?|^(?:gptid|gpt|diskid)/|\.eli$")]
    private static partial Regex Decoration();

    [GeneratedRegex(@"(megaraid|cciss|3ware|areca)(?:,|_disk_)0*([0-9]{1,4})")]
    private static partial Regex BehindController();

    [GeneratedRegex(
        @"/dev/disk/by-[a-z]+/([\w:.+-]+)|(?<![A-Za-z0-9])(?<1>[shv]d[a-z]{1,2}[0-9]{0,2}|nvme[0-9]+(?:n[0-9]+)?"
        + @"|(?:ada|da|nvd|nda|sata|sas)[0-9]+|c[0-9]+t\w+d[0-9]+)(?![A-Za-z0-9*?\[{])")]
    private static partial Regex Mention();

    [GeneratedRegex(@"^(?:/dev/)?(?:md[0-9/_]|mapper/(?:cachedev|\w*vg|.*-lv)|vg\w*/)")]
    private static partial Regex Logical();

    [GeneratedRegex(@"^nvme[0-9]+$")]
    private static partial Regex NvmeController();
}
