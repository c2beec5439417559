using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Perdure;

// The names that codes go by.
public sealed partial record Code
{
    private const string Examples = "Write k+m (8+2), copies (3x), raid6:8, raidz2:10, draid2:8d:24c:2s or lrc:12,2,2.";

    // OpenZFS's default and limits, from zpoolconcepts(7).
    private const int DraidUsualData = 8, DraidMostParity = 3, DraidMostChildren = 255;

    /// <summary>
    /// Reads <c>17+3</c>, <c>EC 4+2</c>, <c>3-of-10</c>, <c>3x</c>, <c>raid0:4</c>, <c>raid1</c>, <c>raid1c3</c>,
    /// <c>raid10:8</c>, <c>raid5:4</c>, <c>raid6:8</c>, <c>raid60:24</c>, <c>raidz2:10</c>, <c>draid2:8d:24c:2s</c>,
    /// <c>lrc:12,2,2</c>, <c>clay:8,4,11</c> or <c>10+2 over 11+1</c>. The number after a RAID name counts all its drives.
    /// Two levels may end in <c>chained</c>, or in <c>spread 120</c> and <c>repair minimum</c> for the inner spread and the network repair.
    /// </summary>
    /// <exception cref="ScenarioException">The text names no code.</exception>
    public static Code Parse(string text) => Parse(text, drives: null);

    /// <summary>As <see cref="Parse(string)"/>, but gives false and null for null or for text that names no code.</summary>
    public static bool TryParse([NotNullWhen(true)] string? text, [NotNullWhen(true)] out Code? result) => Units.TryRead(text, Parse, out result);

    /// <summary>The keys that the name of a two-level code stands for, with their values; none for any other name.</summary>
    internal static (string Key, string Value)[] LevelKeys(string text)
    {
        if (text.ToLowerInvariant().Split(" over ", StringSplitOptions.TrimEntries) is not [var outer, var rest])
            return [];
        var suffixes = LevelSuffixPattern().Match(rest);
        var given = suffixes.Groups.Values.Skip(1).Where(suffix => suffix.Success).Select(suffix => (suffix.Name, suffix.Value));
        return [("outer", outer), ("inner", rest[..suffixes.Index]), .. given];
    }

    /// <summary>As <see cref="Parse(string)"/>; a RAID name without a width takes all <paramref name="drives"/>.</summary>
    internal static Code Parse(string text, int? drives)
    {
        ArgumentNullException.ThrowIfNull(text);
        var spelled = text.Trim().ToLowerInvariant();
        if (LevelKeys(spelled) is [_, ..] keys)
            return OfLevels(keys.ToDictionary());
        if (ErasurePattern().Match(spelled) is { Success: true } erasure)
            return Erasure(Number(erasure, 1), Number(erasure, 2));
        if (SharesPattern().Match(spelled) is { Success: true } shares)
            return Shares(Number(shares, 1), Number(shares, 2));
        if (CopiesPattern().Match(spelled) is { Success: true } copies)
            return Copies($"{Number(copies, 1)}x", Number(copies, 1));
        if (LrcPattern().Match(spelled) is { Success: true } lrc)
            return Lrc(Number(lrc, 1), Number(lrc, 2), Number(lrc, 3));
        if (RegeneratingPattern().Match(spelled) is { Success: true } msr)
            return Regenerating(msr.Groups[1].Value, Number(msr, 2), Number(msr, 3), Optional(msr, 4));
        if (RaidPattern().Match(spelled) is { Success: true } raid)
            return Raid(raid.Groups[1].Value.Replace("-", "").Replace(" ", ""), Optional(raid, 2), drives);
        if (DraidPattern().Match(spelled) is { Success: true } draid)
            return Draid(draid, drives);
        throw new ScenarioException("code", $"'{text}' is not a code.", spelled.StartsWith("draid", StringComparison.Ordinal)
            ? "Write a dRAID's parity, data, children and spares as zpool create takes them: draid2:8d:24c:2s."
            : Examples);
    }

    private static Code OfLevels(Dictionary<string, string> keys) =>
        TwoLevel(new(Parse(keys["outer"]), Parse(keys["inner"]), keys.ContainsKey("recovery") ? Recovery.Chained : null)
        {
            InnerSpread = keys.TryGetValue("inner_spread", out var drives) ? int.Parse(drives, CultureInfo.InvariantCulture) : null,
            NetworkRepair = keys.TryGetValue("network_repair", out var repair) ? Enum.Parse<NetworkRepair>(repair, ignoreCase: true) : null,
        });

    private static Code Copies(string name, int count) => new(name, Math.Min(count, 1), count - 1);

    private static Code Shares(int needed, int total) => needed <= total
        ? Erasure(needed, total - needed)
        : throw new ScenarioException("code", $"{needed}-of-{total} needs more symbols than it has.", "Put the number needed first, as in 3-of-10.");

    private static Code Lrc(int data, int local, int global) => local >= 1 && local <= data
        ? new Code($"lrc:{data},{local},{global}", data, global, local)
        : throw new ScenarioException("code", $"An LRC with {data} data symbols cannot have {local} local groups.", "Write lrc:k,l,g with l from 1 to k.");

    private static Code Regenerating(string family, int data, int parity, int? given)
    {
        var most = data + parity - 1;
        var helpers = given ?? most;
        var code = new Code($"{family}:{data},{parity},{helpers}", data, parity) { Helpers = helpers };
        return helpers >= data && helpers <= most ? code : throw new ScenarioException(
            "code",
            $"A regenerating code of {data}+{parity} cannot repair from {Words.Count(helpers, "helper")}.",
            parity == 0 ? "Give it some parity." : $"Write {family}:k,m,d with d from {data} to {most}.");
    }

    private static Code Raid(string level, int? width, int? drives)
    {
        if (level is "raid1c3" or "raid1c4")
            return Btrfs(level, level[^1] - '0', width);
        var isMirror = level is "raid1" or "mirror";
        var count = width ?? (isMirror ? 2 : drives)
            ?? throw new ScenarioException("code", $"{level} needs a width.", $"Write {level}:8 for eight drives, or give the number of drives.");
        var name = $"{level}:{count}";
        return level switch
        {
            _ when isMirror => Copies(name, count),
            "raid10" when count >= 2 && count % 2 == 0 => new Code(name, 1, 1, groups: count / 2),
            "raid10" => throw new ScenarioException("code", $"{name} is not a whole number of mirrored pairs.", "Give an even number of drives."),
            "raid50" or "raid60" when count % 2 != 0 => throw new ScenarioException(
                "code",
                $"{name} does not divide into two equal spans.",
                $"For other spans, write one of them, such as {level[..^1]}:7, and give all the drives as topology.drives."),
            "raid50" => new Code(name, count / 2 - 1, 1, groups: 2),
            "raid60" => new Code(name, count / 2 - 2, 2, groups: 2),
            "raid0" => new Code(name, count, 0),
            "raid5" => new Code(name, count - 1, 1),
            "raid6" => new Code(name, count - 2, 2),
            "raid7" => new Code(name, count - 3, 3),
            _ => Raidz(name, count, level == "raidz" ? 1 : level[^1] - '0'),
        };
    }

    private static Code Raidz(string name, int width, int parity) => new(name, width - parity, parity) { Vdev = Vdev.Raidz };

    private static Code Btrfs(string level, int copies, int? drives)
    {
        var name = drives is null ? level : $"{level}:{drives}";
        if (drives < copies)
            throw new ScenarioException("code", $"{name} has fewer drives than copies.", $"Give it {copies} drives or more.");
        return Copies(name, copies) with { IsDeclustered = true, SetSize = drives };
    }

    private static Code Draid(Match match, int? drives)
    {
        var parts = new Dictionary<char, int>();
        foreach (var part in match.Groups[2].Captures.Select(capture => capture.Value))
        {
            if (!parts.TryAdd(part[^1], int.Parse(part.AsSpan(..^1), CultureInfo.InvariantCulture)))
                throw new ScenarioException("code", $"{match.Value} gives its number of {part[^1]} twice.", "Keep one of them.");
        }

        var children = (parts.TryGetValue('c', out var given) ? given : drives) ?? throw new ScenarioException(
            "code",
            $"{match.Value} does not say how many drives it has.",
            $"Write {match.Value}:24c for 24 drives, or give the number of drives.");
        var parity = Optional(match, 1) ?? 1;
        var spares = parts.GetValueOrDefault('s');
        return Draid(parity, parts.GetValueOrDefault('d', Math.Clamp(children - spares - parity, 1, DraidUsualData)), children, spares);
    }

    private static Code Draid(int parity, int data, int children, int spares)
    {
        var name = $"draid{parity}:{data}d:{children}c:{spares}s";
        if (parity is < 1 or > DraidMostParity)
            throw new ScenarioException("code", $"A dRAID has 1 to {DraidMostParity} parities, and {name} has {parity}.", "Write draid1, draid2 or draid3.");
        if (children > DraidMostChildren)
        {
            throw new ScenarioException(
                "code",
                $"{name} has more than the {DraidMostChildren} drives that OpenZFS allows in one dRAID.",
                "Give the drives of one vdev, such as 90c, and all the drives as topology.drives.");
        }

        if ((long)data + parity + spares > children)
        {
            throw new ScenarioException(
                "code",
                $"The data, parity and spares of {name} take more than its {Words.Count(children, "drive")}.",
                "Give it more children, or less data or fewer spares.");
        }

        return new(name, data, parity) { Vdev = Vdev.Draid, IsDeclustered = true, SetSize = children, DistributedSpares = spares };
    }

    private static int Number(Match match, int group) => int.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture);

    private static int? Optional(Match match, int group) => match.Groups[group].Success ? Number(match, group) : null;

    [GeneratedRegex(@"(?: (?<recovery>chained))?(?: spread (?<inner_spread>[0-9]{1,9}))?(?: repair (?<network_repair>whole|failed|lost|minimum))?$")]
    private static partial Regex LevelSuffixPattern();

    [GeneratedRegex(@"^(?:(?:ec|rs)[-: ]*)?([0-9]{1,9})\s*\+\s*([0-9]{1,9})$")]
    private static partial Regex ErasurePattern();

    [GeneratedRegex(@"^([0-9]{1,9})[- ]*of[- ]*([0-9]{1,9})$")]
    private static partial Regex SharesPattern();

    [GeneratedRegex(@"^([0-9]{1,9})\s*[x×]$")]
    private static partial Regex CopiesPattern();

    [GeneratedRegex(@"^lrc\s*:\s*([0-9]{1,9})\s*,\s*([0-9]{1,9})\s*,\s*([0-9]{1,9})$")]
    private static partial Regex LrcPattern();

    [GeneratedRegex(@"^(clay|msr)\s*:\s*([0-9]{1,9})\s*[,+]\s*([0-9]{1,9})(?:\s*,\s*([0-9]{1,9}))?$")]
    private static partial Regex RegeneratingPattern();

    [GeneratedRegex(@"^(mirror|raid[- ]?(?:[156]0|1c[34]|0|1|5|6|7|z[123]?))(?:\s*:\s*([0-9]{1,9}))?$")]
    private static partial Regex RaidPattern();

    [GeneratedRegex(@"^draid([0-9])?(?:\s*:\s*([0-9]{1,9}[dcs]))*$")]
    private static partial Regex DraidPattern();
}
