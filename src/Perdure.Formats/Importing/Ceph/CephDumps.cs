using System.Globalization;
using Perdure.Formats.Importing.Common;
using Perdure.Formats.Provenance;

namespace Perdure.Formats.Importing.Ceph;

/// <summary>Reads <c>ceph report</c> and the JSON of the separate commands, telling each by its shape.</summary>
internal sealed class CephDumps
{
    private const double WeightUnit = 0x10000;
    private const int ErasureType = 3, MostPriority = 10;

    private readonly Cluster cluster = new();
    private readonly StateDumps state;

    private CephDumps() => state = new(cluster.State);

    public static Cluster Read(IEnumerable<SystemFile> files, Remarks remarks, string source)
    {
        var reader = new CephDumps();
        foreach (var file in files)
            JsonDumps.Read(file, dump => reader.ReadAny(dump, file));

        var cluster = reader.cluster;
        var hasPgs = cluster.State.AllPgs.Any(pg => pg.State != PgState.None);
        var missing = new (bool IsThere, string What)[]
        {
            (cluster.Pools.Count > 0 || cluster.HasOsdMap, "the pools (ceph osd dump)"),
            (cluster.Buckets.Count > 0, "the hierarchy (ceph osd crush dump, or ceph osd tree)"),
            (cluster.Rules.Count > 0 || hasPgs, "the rules (ceph osd crush dump, or ceph osd crush rule dump)"),
        }.Where(part => !part.IsThere).Select(part => part.What).ToList();
        if (missing.Count > 0)
        {
            throw new ScenarioException(
                "",
                $"This is only part of a Ceph cluster: it lacks {Words.List(missing)}.",
                "Give those files with it, each made with -f json, or give ceph report, which has them all.",
                source);
        }

        if (!hasPgs && cluster.State.Census.Count == 0)
        {
            remarks.Warn("The files do not show the states of the PGs, so data may be offline unseen. "
                + "Add ceph status -f json, or give ceph report.");
        }

        return cluster.Pools.Count > 0 ? cluster : throw new ScenarioException("", "The cluster has no pools.", location: source);
    }

    public static int[] Ids(Dump list) => [.. list.Items.Select(item => item.Integer)];

    private static string[] Names(Dump list) => [.. list.Items.Select(item => item.Text).OfType<string>()];

    // Before Octopus a stamp had no zone. Stamps are only compared with each other.
    private static DateTimeOffset? Time(Dump stamp) =>
        stamp.Text is { Length: >= 19 } text
            && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
            ? time
            : null;

    private void ReadAny(Dump dump, SystemFile file)
    {
        if (dump["osdmap"]["fsid"].Or(dump["fsid"]).Text is { } fsid && (cluster.Fsid ??= fsid) != fsid)
        {
            throw file.Error(
                $"This is from another cluster: its fsid is {fsid}, not {cluster.Fsid}.",
                "Give one cluster at a time.");
        }

        List<Dump> items = dump.IsList ? [.. dump.Items] : [dump];
        var first = items.FirstOrDefault();
        if (dump["crushmap"].Exists)
            ReadReport(dump);
        else if (dump["osds"].IsList && dump["pools"].IsList)
            ReadOsdMap(dump);
        else if (dump["buckets"].IsList)
            ReadCrushMap(dump);
        else if (dump["nodes"].IsList)
            ReadTree(dump["nodes"]);
        else if (dump["pg_map"].Or(dump)["pg_stats"].IsList)
            ReadPgMap(dump["pg_map"].Or(dump));
        else if (dump["pgmap"].Exists || dump["pg_summary"].Exists || dump["num_pg_by_state"].IsList)
            ReadStatus(dump);
        else if (dump["checks"].Exists)
            state.ReadHealth(dump);
        else if (dump["filesystems"].IsList)
            ReadFileSystems(dump);
        else if (dump["stats"].Exists && dump["pools"].IsList)
            ReadStored(dump["pools"], "id", pool => pool["stats"]["stored"].Or(pool["stats"]["bytes_used"]).Number);
        else if (first["steps"].IsList)
            items.ForEach(ReadRule);
        else if (first["pool_name"].Exists && first["size"].Exists)
            items.ForEach(ReadPool);
        else if (first["pgid"].Exists)
            state.ReadPgs(items);
        else if (first["id"].Exists && first["hostname"].Exists)
            items.ForEach(osd => OsdMetadata.Read(osd, cluster));
        else if (items.Count > 0 && !dump["pg_ready"].Exists)
            throw file.Error(
                "This JSON is not one of the Ceph dumps that describe a cluster, or its start is missing.",
                "Give ceph report, and ceph pg dump -f json for the real placement.");
    }

    private void ReadReport(Dump report)
    {
        ReadOsdMap(report["osdmap"]);
        ReadCrushMap(report["crushmap"]);
        foreach (var osd in report["osd_metadata"].Items)
            OsdMetadata.Read(osd, cluster);
        ReadFileSystems(report["fsmap"]);
        state.ReadHealth(report["health"]);
        cluster.Time = Time(report["timestamp"]) ?? cluster.Time;
        cluster.OldestEpoch = report["osdmap_first_committed"].Number ?? 0;

        // Jewel's report holds a whole PG map; later ones only its sums.
        ReadPgMap(report["pgmap"].Or(report));
        foreach (var sum in report["osd_sum_by_class"].Values.Append(report["osd_sum"] with { Key = "" }))
        {
            if (sum["kb"].Number is > 0 and var total && sum["kb_used"].Number is { } used)
                cluster.Fill[sum.Key] = used / total;
        }
    }

    private void ReadStatus(Dump status)
    {
        state.ReadPgMap(status["pgmap"].Or(status["pg_summary"]).Or(status));
        state.ReadHealth(status["health"]);
    }

    private void ReadFileSystems(Dump map)
    {
        var systems = map["filesystems"].Items
            .Select(entry => entry["mdsmap"])
            .Where(system => system["metadata_pool"].Exists);
        foreach (var system in systems)
            cluster.FileSystems.Add((system["metadata_pool"].Integer, Ids(system["data_pools"])));
    }

    private void ReadOsdMap(Dump map)
    {
        cluster.HasOsdMap |= map["osds"].IsList;
        cluster.Time ??= Time(map["modified"]);
        cluster.Flags = map["flags"].Text?.Split(',') ?? [];
        cluster.BackfillFullRatio =
            map["backfillfull_ratio"].Number is >= 0.01 and <= 1 and var ratio ? Math.Round(ratio, 4) : null;
        foreach (var bucket in map["crush_node_flags"].Values)
            cluster.BucketFlags[bucket.Key] = Names(bucket);
        foreach (var deviceClass in map["device_class_flags"].Values)
            cluster.ClassFlags[deviceClass.Key] = Names(deviceClass);
        foreach (var pool in map["pools"].Items)
            ReadPool(pool);
        foreach (var profile in map["erasure_code_profiles"].Values)
        {
            cluster.Profiles[profile.Key] = new(
                profile["plugin"].Text ?? "jerasure",
                profile["k"].Number,
                profile["m"].Number,
                profile["l"].Number,
                profile["c"].Number,
                profile["mapping"].Text,
                profile["layers"].Text,
                profile["d"].Number);
        }

        foreach (var entry in map["osds"].Items)
        {
            var osd = cluster.Osd(entry["osd"].Integer);
            osd.IsInOsdMap = true;
            osd.IsUp = entry["up"].Integer != 0;
            osd.IsIn = entry["in"].Integer != 0;
            osd.DownAt = entry["down_at"].Number ?? 0;
            osd.Flags = Names(entry["state"]);
        }

        foreach (var entry in map["osd_xinfo"].Items)
            cluster.Osd(entry["osd"].Integer).DownSince = Time(entry["down_stamp"]);
        state.ReadPgTemp(map["pg_temp"]);
    }

    private void ReadPool(Dump pool)
    {
        var id = pool["pool"].Or(pool["pool_id"]).Integer;
        var applications = pool["application_metadata"];
        var read = new CephPool(
            id, pool["pool_name"].Name, pool["type"].Integer == ErasureType, pool["size"].Integer,
            pool["crush_ruleset"].Or(pool["crush_rule"]).Integer, pool["pg_num"].Integer, pool["erasure_code_profile"].Text)
        {
            MinSize = pool["min_size"].Number is >= 1 and <= Limits.CodeWidth and var least ? (int)least : null,
            Priority = (int)Math.Clamp(pool["options"]["recovery_priority"].Number ?? 0, -MostPriority, MostPriority),
            TierOf = pool["tier_of"].Number >= 0 ? pool["tier_of"].Integer : null,
            CacheMode = pool["cache_mode"].Text,
            Applications = [.. applications.Values.Select(application => application.Key)],
            MetadataOf = applications["cephfs"]["metadata"].Text,
            DataOf = applications["cephfs"]["data"].Text,
        };
        cluster.Pools[id] = read is { Size: > 0 and <= Limits.CodeWidth, PgCount: > 0 }
            ? read
            : throw new InvalidDataException($"the size or pg_num of {read.Name} cannot be right");
    }

    private void ReadCrushMap(Dump map)
    {
        cluster.LeafType = map["types"].Items.FirstOrDefault(type => type["type_id"].Number == 0)["name"].Text
            ?? cluster.LeafType;
        foreach (var type in map["types"].Items)
            cluster.TypeIds[type["name"].Name] = type["type_id"].Integer;
        foreach (var device in map["devices"].Items.Where(device => device["class"].Exists))
            cluster.Osd(device["id"].Integer).Class = device["class"].Text;
        foreach (var entry in map["buckets"].Items)
        {
            var bucket = AddBucket(entry, entry["type_name"].Name, [.. entry["items"].Items.Select(item => item["id"].Integer)]);
            foreach (var item in entry["items"].Items.Where(item => !bucket.IsShadow && item["id"].Integer >= 0))
                cluster.Osd(item["id"].Integer).Weight = item["weight"].Number / WeightUnit ?? 0;
        }

        foreach (var rule in map["rules"].Items)
            ReadRule(rule);
    }

    private Bucket AddBucket(Dump entry, string type, int[] items) => entry["id"].Integer is < 0 and var id
        ? cluster.Buckets[id] = new(id, entry["name"].Name, type, [.. items.Distinct().Order()])
        : throw new InvalidDataException("a bucket has the id of an OSD");

    // Before Luminous a pool named a ruleset, which need not be the rule's id. Since then the two are equal.
    private void ReadRule(Dump rule) => cluster.Rules[rule["ruleset"].Or(rule["rule_id"]).Integer] = new(
        rule["rule_name"].Name,
        [.. rule["steps"].Items.Select(step => new RuleStep(
            step["op"].Text ?? $"opcode {step["opcode"].Integer}",
            step["op"].Text is { } operation
                && (operation == "take" || operation.StartsWith("choose", StringComparison.Ordinal))
                ? step["item"].Or(step["num"]).Integer
                : 0,
            step["item_name"].Or(step["type"]).Text))]);

    private void ReadTree(Dump nodes)
    {
        foreach (var node in nodes.Items)
        {
            if (node["id"].Integer < 0)
            {
                AddBucket(node, node["type"].Name, Ids(node["children"]));
                continue;
            }

            var osd = cluster.Osd(node["id"].Integer);
            osd.Class = node["device_class"].Text ?? osd.Class;
            osd.Weight = node["crush_weight"].Number ?? osd.Weight;
            cluster.LeafType = node["type"].Text ?? cluster.LeafType;
            ReadUsage(osd, node);
            if (!osd.IsInOsdMap)
            {
                osd.IsUp = node["status"].Text is { } status ? status == "up" : osd.IsUp;
                osd.IsIn = node["reweight"].Number != 0 && node["exists"].Number != 0;
            }
        }
    }

    private static void ReadUsage(Osd osd, Dump stats)
    {
        if (stats["kb"].Number is > 0 and var size)
            (osd.Bytes, osd.UsedBytes) = (1024 * size, 1024 * stats["kb_used"].Number);
    }

    private void ReadPgMap(Dump map)
    {
        state.ReadPgMap(map);
        ReadStored(
            map["pool_stats"],
            "poolid",
            pool => pool["stat_sum"]["num_bytes"].Number + (pool["stat_sum"]["num_omap_bytes"].Number ?? 0));
        foreach (var stats in map["osd_stats"].Items)
            ReadUsage(cluster.Osd(stats["osd"].Integer), stats);
    }

    private void ReadStored(Dump pools, string idKey, Func<Dump, double?> bytes)
    {
        foreach (var pool in pools.Items)
        {
            if (bytes(pool) is >= 0 and var stored)
                cluster.Stored[pool[idKey].Integer] = stored;
        }
    }
}
