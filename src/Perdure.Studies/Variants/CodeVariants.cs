namespace Perdure.Studies.Variants;

/// <summary>Spells the codes that studies try in place of a scenario's own.</summary>
internal static class CodeVariants
{
    public const int MostRaidzParity = 3;

    /// <summary>
    /// With so many more parities, or fewer; null if there is no such code. An erasure code keeps its width, so that it fits the
    /// same drives, and its family, since ZFS stores data in its own way. Of two levels, it is the outer one.
    /// </summary>
    public static string? WithMoreParity(Code code, int more)
    {
        var data = code.Data - more;
        var parity = code.Parity + more;
        return code switch
        {
            { Levels: { } levels } => WithMoreParity(levels.Outer, more),
            _ when code.GlobalParities + more < 0 => null,
            { IsMds: false } => $"lrc:{code.Data},{code.LocalGroups},{code.GlobalParities + more}",
            { IsDeclustered: true } => code.SpreadAlike(code.Data == 1 ? 1 : data, parity)?.ToString(),
            { Data: 1 } => $"{parity + 1}x",
            { Helpers: not null } => $"{code.ToString().Split(':')[0]}:{data},{parity},{code.Helpers}",
            { Vdev: Vdev.Raidz } => Raidz(code.Width, parity),
            _ when parity == 2 && code.Groups == 1 && code.ToString().StartsWith("raid5", StringComparison.Ordinal) =>
                $"raid6:{code.Width}",
            _ => Plain(code.Width, parity),
        };
    }

    public static string Plain(int width, int parity) => parity == width - 1 ? $"{width}x" : $"{width - parity}+{parity}";

    /// <summary>Null where ZFS has no such vdev.</summary>
    public static string? Raidz(int width, int parity) => parity is >= 1 and <= MostRaidzParity ? $"raidz{parity}:{width}" : null;
}
