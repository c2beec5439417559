using System.Text.RegularExpressions;

namespace Perdure.Formats.Importing.Ceph;

/// <summary>A pool's redundancy, as a code in which any <paramref name="Data"/> of some of its shards give the data.</summary>
/// <param name="Data">How many shards are enough.</param>
/// <param name="Counts">For each shard of a PG: whether it is one of those.</param>
/// <param name="Caveat">How the real code differs. It is never weaker.</param>
internal sealed partial record PoolCode(int Data, bool[] Counts, string? Caveat = null)
{
    public int Width { get; } = Counts.Count(counts => counts);

    /// <summary>For a regenerating code: the shards that a repair reads parts of.</summary>
    public int? Helpers { get; private init; }

    /// <exception cref="NotSupportedException">The code is unknown. The message says why.</exception>
    public static PoolCode Of(CephPool pool, Cluster cluster)
    {
        bool[] all = [.. Enumerable.Repeat(true, pool.Size)];
        if (!pool.IsErasure)
            return new(1, all);
        var profile = cluster.Profiles.GetValueOrDefault(pool.Profile ?? "")
            ?? throw new NotSupportedException($"its erasure profile {pool.Profile} is not in the files (ceph osd dump has it)");
        var code = profile.Plugin.Split('_')[0] switch
        {
            "jerasure" or "isa" => Plain(pool, profile, all),
            "clay" => Plain(pool, profile, all) is { } plain ? plain with { Helpers = Whole(profile.D) ?? pool.Size - 1 } : null,
            "lrc" => Layered(pool, profile),
            "shec" => Shingled(pool, profile, all),
            _ => throw new NotSupportedException(
                $"its erasure profile {pool.Profile} uses the {profile.Plugin} plugin, whose code is unknown"),
        };
        return code
            ?? throw new NotSupportedException(
                $"its size, {pool.Size}, does not fit the code of its erasure profile {pool.Profile}");
    }

    /// <summary>
    /// The OSDs of the shards that count. A pool that is being moved may hold two shards of a PG on one OSD, which
    /// counts as one and a gap.
    /// </summary>
    public List<int> Holders(int[] osds) => [.. osds
        .Where((osd, shard) => osd is >= 0 and not Cluster.NoOsd && (shard >= Counts.Length || Counts[shard]))
        .Distinct()];

    private static int? Whole(double? number) =>
        number is >= 1 and <= Limits.CodeWidth && double.IsInteger(number.Value) ? (int)number : null;

    private static PoolCode? Plain(CephPool pool, Profile profile, bool[] all) =>
        Whole(profile.K) is { } k && k + profile.M == pool.Size && k <= pool.Size ? new(k, all) : null;

    // Ceph's lrc plugin stacks MDS codes. One layer covers all the data; with k, m and l it is k+m, and a local parity
    // follows every l of its shards (ErasureCodeLrc::parse_kml). The other layers only ever help that one.
    private static PoolCode? Layered(CephPool pool, Profile profile)
    {
        if (Whole(profile.K) is { } k && Whole(profile.M) is { } m && Whole(profile.L) is { } l)
        {
            return (k + m) % l == 0 && k + m + (k + m) / l == pool.Size
                ? Global(k, Enumerable.Range(0, pool.Size).Select(shard => shard % (l + 1) != l))
                : null;
        }

        if (profile.Mapping is not { } mapping || mapping.Length != pool.Size || !mapping.Contains('D'))
            return null;
        var layer = Layer()
            .Matches(profile.Layers ?? "")
            .Select(match => match.Groups[1].Value)
            .FirstOrDefault(layer =>
                layer.Length == mapping.Length
                && layer.Zip(mapping).All(shard => shard.First == 'D' == (shard.Second == 'D')));
        return layer is null
            ? throw new NotSupportedException($"no one layer of its erasure profile {pool.Profile} covers just its data")
            : Global(mapping.Count(shard => shard == 'D'), layer.Select(shard => shard != '_'));

        static PoolCode Global(int data, IEnumerable<bool> counts) =>
            new(data, [.. counts], "its local parities are not counted");
    }

    // A shingled code survives any c failures, and some patterns of up to m.
    private static PoolCode? Shingled(CephPool pool, Profile profile, bool[] all)
    {
        var c = Whole(profile.C ?? 2);
        return (profile.K ?? 4) + (profile.M ?? 3) == pool.Size && c < pool.Size
            ? new(pool.Size - c.Value, all, "only the failures that it always survives are counted")
            : null;
    }

    [GeneratedRegex(@"\[\s*""([Dc_]+)""")]
    private static partial Regex Layer();
}
