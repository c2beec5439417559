using Perdure.Formats.Provenance;

namespace Perdure.Formats.Importing.Ceph;

/// <summary>
/// The CRUSH buckets as a tree of hardware.
/// Roots are left out, since they do not fail, and the host buckets of one machine are one.
/// </summary>
internal sealed class Hierarchy
{
    public const string HostType = "host";

    private const string RootType = "root";
    private const int Deepest = 32;

    private readonly Dictionary<int, Bucket> parents = [];
    private readonly HashSet<string> types;

    public Hierarchy(Cluster cluster, string source)
    {
        var buckets = cluster.Buckets.Values
            .Where(bucket => !bucket.IsShadow)
            .OrderBy(bucket => bucket.Type == RootType)
            .ThenBy(bucket => bucket.Name, StringComparer.Ordinal)
            .ToList();
        types = [.. buckets.Select(bucket => bucket.Type)];

        // An item linked into several buckets is placed in the first. Rules still see every link.
        foreach (var bucket in buckets)
        {
            foreach (var item in bucket.Items)
            {
                if (item < 0 ? !cluster.Buckets.ContainsKey(item) : !cluster.Osds.ContainsKey(item))
                {
                    throw new ScenarioException(
                        "",
                        $"{bucket.Name} holds item {item}, which the dumps do not describe.",
                        "Give the whole hierarchy, unfiltered.",
                        source);
                }

                parents.TryAdd(item, bucket);
            }
        }

        if (buckets.Find(bucket => Above(bucket.Id).Take(Deepest).Count() == Deepest) is { } looped)
            throw new ScenarioException("", $"The bucket {looped.Name} lies inside itself.", "Save the dumps again.", source);
        JoinMachines(cluster, buckets);
    }

    /// <summary>The machines that have several host buckets, each with their names.</summary>
    public List<(string Name, string[] Buckets)> SplitMachines { get; } = [];

    public bool Holds(Osd osd) => parents.ContainsKey(osd.Id);

    public Bucket? Parent(int item) => parents.GetValueOrDefault(item);

    /// <summary>The bucket of this type around an OSD, if there is one.</summary>
    public Bucket? Around(int osd, string type) =>
        type == RootType ? null : Above(osd).FirstOrDefault(bucket => bucket.Type == type);

    /// <summary>The most of these OSDs that one bucket of the type holds.</summary>
    public int MostInOne(IEnumerable<int> osds, string type) =>
        osds.CountBy(osd => Around(osd, type)?.Id ?? osd).Select(holder => holder.Value).DefaultIfEmpty().Max();

    /// <summary>What a scenario calls a CRUSH type.</summary>
    public string Level(string type) => type switch
    {
        HostType when !types.Contains(Topology.NodeLevel) => Topology.NodeLevel,
        Topology.DriveLevel or ImportNotes.SharedDevice or SharedDevices.Mirror => "crush_" + type,
        _ => type,
    };

    /// <summary>The tree that holds these OSDs, and the OSDs in the order that it numbers them.</summary>
    /// <param name="osds">The drives.</param>
    /// <param name="entry">An OSD's own entry. Neighbours with equal entries are counted, not repeated.</param>
    public (List<Branch> Tree, List<Osd> Order) Build(IEnumerable<Osd> osds, Func<Osd, Branch> entry)
    {
        var order = new List<Osd>();
        return (
            Inside(
                [.. osds.Select(osd =>
                    (osd, Above(osd.Id).Where(bucket => bucket.Type != RootType).Reverse().ToArray()))],
                0),
            order);

        List<Branch> Inside(List<(Osd Osd, Bucket[] Path)> held, int depth)
        {
            var branches = new List<Branch>();
            var buckets = held.Where(osd => osd.Path.Length > depth)
                .GroupBy(osd => osd.Path[depth])
                .OrderBy(bucket => bucket.Key.Name, StringComparer.Ordinal);
            foreach (var bucket in buckets)
                branches.Add(new(Level(bucket.Key.Type)) { Name = bucket.Key.Name, Children = Inside([.. bucket], depth + 1) });

            var own = held.Where(osd => osd.Path.Length == depth).Select(osd => osd.Osd).ToList();
            foreach (var device in SharedDevices.Group(own))
            {
                if (device.Key is var (level, name))
                    branches.Add(new(level) { Name = name, Children = Runs(device) });
                else
                    branches.AddRange(Runs(device));
            }

            return branches;
        }

        List<Branch> Runs(IEnumerable<Osd> drives)
        {
            var runs = drives.OrderBy(osd => osd.Id).GroupBy(entry).ToList();
            order.AddRange(runs.SelectMany(run => run));
            return runs.ConvertAll(run => run.Key with { Count = run.Count() });
        }
    }

    // Containers that are given no name all call themselves localhost.
    private static string? Machine(List<Osd> osds)
    {
        var telling = osds.Exists(osd => osd.IsUp) ? osds.Where(osd => osd.IsUp) : osds;
        var hosts = telling.Select(osd => osd.Host).OfType<string>().Distinct().ToList();
        return hosts is [var only] && only.Split('.')[0] != "localhost" ? only : null;
    }

    // The machine takes the place of its deepest bucket, which is the likeliest to be in its real rack.
    private void JoinMachines(Cluster cluster, List<Bucket> buckets)
    {
        var hosts = buckets.Where(bucket =>
            bucket.Type == HostType && Array.TrueForAll(bucket.Items, item => item >= 0 && parents[item] == bucket));
        foreach (var machine in hosts.GroupBy(host => Machine(cluster.Under(host))).ToList())
        {
            if (machine.Key is null || machine.Count() == 1)
                continue;
            var deepest = machine.MaxBy(host => Above(host.Id).Count())!;
            var joined = new Bucket(deepest.Id, machine.Key, HostType, [.. machine.SelectMany(host => host.Items)]);
            foreach (var osd in joined.Items)
                parents[osd] = joined;
            SplitMachines.Add((machine.Key, [.. machine.Select(host => host.Name)]));
        }
    }

    private IEnumerable<Bucket> Above(int item)
    {
        for (var bucket = Parent(item); bucket is not null; bucket = Parent(bucket.Id))
            yield return bucket;
    }
}
