using System.Text.RegularExpressions;
using Perdure.Formats.Importing.Arrays;
using Perdure.Formats.Importing.Common;
using Perdure.Formats.Provenance;

namespace Perdure.Formats.Importing.Minio;

/// <summary>Reads the text of <c>mc admin info</c>, which counts each server's drives but does not name them.</summary>
internal sealed partial class AdminInfoText(SystemFile file, Remarks remarks)
{
    private const string Better = "Give the output of mc admin info --json.";

    public static bool IsIn(SystemFile file) => Heading().IsMatch(file.Text) && Drives().IsMatch(file.Text);

    public int? Parity => (int?)Sizes.Number(Summary().Match(file.Text).Groups[3]);

    /// <param name="parity">If it is known, so that sizes can be worked out and offline drives placed.</param>
    public List<ServerPool> Pools(int? parity)
    {
        var servers = Servers();
        var stated = PoolRow().Matches(file.Text).ToList();
        var count = Math.Max(1, Math.Max(stated.Count, servers.SelectMany(server => server.Pools).DefaultIfEmpty().Max()));
        if (stated.Count > 0 && stated.Count < count)
            throw file.CutShort("MinIO's table of pools lacks rows");
        int? Total(int pool) =>
            stated.Count == 0 ? null : Number(stated[pool - 1], "size") * Number(stated[pool - 1], "sets");

        // An offline server does not say which pool it is in.
        foreach (var server in servers.Where(server => server.Pools.Count == 0))
        {
            bool HasRoom(int pool) =>
                servers.Where(other => other.Pools.Contains(pool)).Sum(other => other.Drives) < Total(pool);
            var pool = count == 1 ? 1 : Enumerable.Range(1, count).FirstOrDefault(HasRoom);
            if (pool == 0)
                throw file.Error($"The pool of MinIO's server {server.Name} is not shown.", Better);
            server.Pools.Add(pool);
        }

        if (stated.Count == 0)
            remarks.Assume(
                "This mc admin info does not show the erasure sets, so they have the size that MinIO would choose.");
        else if (Enumerable.Range(1, count).Sum(pool => (long?)Total(pool)) != servers.Sum(server => server.Drives))
            throw file.CutShort("the drives of MinIO's servers do not add up to those of its pools");
        var pools = new List<ServerPool>();
        foreach (var number in Enumerable.Range(1, count))
        {
            var own = servers.FindAll(server => server.Pools.Contains(number));
            var drives = Total(number) ?? own.Sum(server => server.Drives);
            var size = stated.Count > 0
                ? Number(stated[number - 1], "size")
                : Endpoints.SetSize(drives, Math.Max(1, own.Count)) ?? 0;
            if (own.Count == 0 || size == 0 || drives == 0 || drives % own.Count != 0)
            {
                throw file.Error(
                    $"The drives of MinIO's pool {number} do not divide evenly among its servers and sets.",
                    Better);
            }

            parity ??= MinioCluster.DefaultParity(size);
            pools.Add(Pool(own, drives, size, parity.Value, stated.ElementAtOrDefault(number - 1)));
        }

        return pools;
    }

    private static int Number(Match match, string group) => (int)(Sizes.Number(match.Groups[group]) ?? 0);

    private ServerPool Pool(List<Server> servers, int count, int size, int parity, Match? row)
    {
        // The total is the usable size.
        var bytes = Sizes.Binary(row?.Groups["total"].Value) * size / Math.Max(1, size - parity) / count;
        var fill = row is null ? null : Sizes.Number(row.Groups["used"]) / 100;
        var owners = Enumerable.Range(0, count).Select(place => servers[place % servers.Count]).ToList();
        var drives = owners.ConvertAll(server => server.NextDrive() with { Bytes = bytes > 0 ? bytes : null, Fill = fill });
        var down = new int[count / size];
        foreach (var server in servers.OrderByDescending(server => server.Offline))
        {
            var places = Enumerable.Range(0, count / servers.Count)
                .Select(turn => turn * servers.Count + servers.IndexOf(server))
                .ToList();
            if (server.Offline > 0 && server.Offline < places.Count && down.Length > 1)
            {
                remarks.Assume(
                    "The text does not say which drives are offline, "
                        + $"so they are put where they are most dangerous short of a loss. {Better}",
                    "degraded");
            }

            for (; server.Offline > 0 && places.Count > 0; server.Offline--)
            {
                var place = places.MaxBy(place => down[place / size] < parity ? down[place / size] : -1);
                places.Remove(place);
                down[place / size]++;
                drives[place] = drives[place] with
                {
                    Name = $"{server.Name} offline drive {place / servers.Count + 1}",
                    Fault = "it is offline",
                };
            }
        }

        return new(drives, size);
    }

    private List<Server> Servers()
    {
        var servers = new List<Server>();
        foreach (var (heading, text, _) in file.Blocks(Heading()))
        {
            var drives = Drives().Match(text);
            var pools = PoolsOfServer().Match(text).Groups[1]
                .Captures.Select(pool => int.Parse(pool.ValueSpan, null))
                .Where(pool => pool > 0);
            servers.Add(new(heading.Groups[1].Value, [.. pools])
            {
                Drives = Number(drives, "all"),
                Offline = Number(drives, "all") - Number(drives, "up"),
            });
        }

        if (servers.DistinctBy(server => server.Name).Count() < servers.Count)
            throw file.Error("A server of MinIO is listed twice.", "Give one copy of mc admin info.");

        // Older releases give an offline server no count.
        var usual = servers.Max(server => server.Drives);
        var uncounted = servers.FindAll(server => server.Drives == 0);
        uncounted.ForEach(server => server.Offline = server.Drives = usual);
        var total = servers.Sum(server => (long)server.Drives);
        if (total > Endpoints.MostDrives)
            throw Endpoints.TooMany(file);
        if (Summary().Match(file.Text) is not { Success: true } summary)
            throw file.CutShort("mc admin info lacks its last line, which counts the drives online");
        if (uncounted.Count == 0 && Sizes.Number(summary.Groups[1]) + Sizes.Number(summary.Groups[2]) != total)
            throw file.CutShort("the drives of MinIO's servers do not add up to its last line");

        // mc puts host10 before host2.
        return [.. servers.OrderBy(
            server => Digits().Replace(server.Name, digits => digits.Value.PadLeft(9, '0')),
            StringComparer.Ordinal)];
    }

    // The dot before the name is lost or garbled in other encodings.
    [GeneratedRegex(@"^[ \t]*(?:\S{1,3}[ \t]+)?(\S+)[ \t]*\n\s*Uptime:", RegexOptions.Multiline)]
    private static partial Regex Heading();

    [GeneratedRegex(@"Drives: (?<up>[0-9]{1,5})/(?<all>[0-9]{1,5})")]
    private static partial Regex Drives();

    [GeneratedRegex(@"Pool: (?:([0-9]{1,3})(?:st|nd|rd|th)?(?:, )?)+")]
    private static partial Regex PoolsOfServer();

    [GeneratedRegex(
        @"\b[0-9]+(?:st|nd|rd|th)(?:, Erasure sets: (?<sets>[0-9]{1,5}), (?:Drives|Disks) per erasure set: (?<size>[0-9]{1,2})"
        + @"|[ \t][^0-9\n]+(?:(?<used>[0-9]{1,3}\.[0-9])% \(total: (?<total>[^)\n]+)\))?[^0-9\n]+(?<size>[0-9]{1,2})[^0-9\n]+(?<sets>[0-9]{1,5}))")]
    private static partial Regex PoolRow();

    [GeneratedRegex(@"([0-9]{1,6}) drives? online, ([0-9]{1,6}) drives? offline(?:, EC:([0-9]{1,2}))?")]
    private static partial Regex Summary();

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    private sealed record Server(string Name, List<int> Pools)
    {
        private int named;

        public int Drives { get; set; }

        /// <summary>Its offline drives that have yet to be placed.</summary>
        public int Offline { get; set; }

        public Member NextDrive() => ServerPool.DriveAt($"http://{Name}/drive{++named}");
    }
}
