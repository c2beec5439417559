using System.Text.Json.Nodes;
using Perdure.Formats;
using Perdure.Formats.Scenarios;
using Perdure.Pipeline;
using Perdure.Structure;

namespace Perdure.Tests.Scenarios;

/// <summary>No key reaches the engines unannounced: each is part of the plainest system, is lowered away, or has a feature.</summary>
public class FeatureKeyTests
{
    private const string Plainest = "{code: 4+2, topology: {nodes: 12, drives: 24}, drive: {capacity: 4TB, failure: {afr: 2%}, repair: 1d}}";

    // Keys are written as a definition of the schema, a key of it, and for a choice one of its values.
    private static readonly string[] WithoutFeature =
    [
        // They hold other keys.
        "scenario.{drive,drive_types,placement,repair,correlation} {drive,drive_type,part}.{failure,repair}",

        // They describe the plainest system, or only its reports.
        "scenario.{$schema,version,name,mission,code,record_size,groups,topology,workload,prices,caveats} group.{code,count,drive_type}",
        "topology.{racks,nodes,drives,tree} tree_entry.{level,name,count,drive_type,children}",
        "placement.{scheme=clustered,domain,symbols_per_domain,max_symbols} {drive,drive_type}.{capacity,fill,access}",
        "failure.{distribution=exponential,afr,mttf,model,failures,drive_days} repair_policy.discipline=parallel",
        "access.{seek,latency,transfer} workload.{requests_per_second,write_fraction}",

        // They say how much a loss takes, which both engines count.
        "{scenario,pool}.loss={stripes,pool}",

        // They make a law of repair times, which each engine examines itself.
        "repair.{time,shape,sigma,min,max} repair.distribution={fixed,exponential,lognormal,weibull,gamma,uniform}",

        // They are combined with what the engines give, and never reach them.
        "scenario.{copies,threats} copy.{file,restore,lag} threat.{name,rate,copies}",

        // They split a two-level code into two systems of one level, each with its own features.
        "two_level_code.inner_spread two_level_code.network_repair={whole,failed,lost,minimum}",

        // They only give the range of the answer.
        "failure.fitted fitted.{failures,typical_age,shape_low,shape_high}",

        // They are lowered to rates and times.
        "failure.load load.{model=linear,model=exponential,coefficient} repair.load={free_bandwidth,muntz_lui,chandy_banerjee}",
    ];

    private static readonly (Features Feature, string[] Example, string Keys)[] WithFeature =
    [
        (Features.Ageing, ["drive.failure={afr: 2%, distribution: weibull, shape: 2}"],
            "{drive,drive_type}.age failure.{shape,sigma,scale,afr_by_age} failure.distribution={weibull,gamma,lognormal} age_band.{from,afr}"),
        (Features.PartFailures, ["node={failure: {afr: 1%}, repair: 2d}"], "scenario.{node,rack,levels}"),
        (Features.UncoveredFaults, ["drive.coverage=99%"], "{drive,drive_type}.coverage"),
        (Features.PredictedFaults, ["drive.prediction=50%"], "{drive,drive_type}.prediction"),
        (Features.SectorErrors, ["drive.sector_errors.bit_error_rate=1e-15"],
            "{drive,drive_type}.sector_errors sector_errors.{bit_error_rate,probability,latent_rate,pending,sector_size,burst_lengths,scrub,intra_disk} "
            + "sector_errors.{write_error_probability,write_fraction} "
            + "sector_errors.pattern={independent,bursty} scrub.{period,schedule=periodic,schedule=random,access_rate} "
            + "intra_disk.{segment,parity} intra_disk.scheme={single_parity,interleaved_parity,reed_solomon}"),
        (Features.PeerHazard, ["correlation.peers=3"], "correlation.peers peers.{factor,growth=flat,growth=compound}"),
        (Features.BadBatches, ["correlation.batches={probability: 1%, factor: 5}"], "correlation.batches batches.{probability,factor,size}"),
        (Features.Bursts, ["correlation.bursts={rate: 1/y, share: 10%}"], "correlation.bursts bursts.{rate,share,level}"),
        (Features.Shocks, ["correlation.shocks=[{level: node, rate: 1/y, sizes: {2: 100%}}]"], "correlation.{shocks,fleet=backblaze,fleet=alibaba} shock.{level,rate,sizes}"),
        (Features.DegradedStart, ["degraded=[{drive: 0}]"], "scenario.degraded degraded.{drive,node,rack,name,rebuilt,time_left,onto=spare,onto=replacement}"),
        (Features.UnlikeReplacements, ["drive.replaced_by=new", "drive_types.new.failure.afr=1%"], "{drive,drive_type}.replaced_by"),
        (Features.ReplacementWait, ["drive.repair.replacement=2d"], "repair.replacement"),
        (Features.LocalGroups, ["code='lrc:4,2,2'"], ""),
        (Features.TwoLevels, ["code=10+2 over 1+1"], "two_level_code.{outer,inner,recovery=node,recovery=chained}"),
        (Features.SpreadPlacement, ["placement.scheme=declustered"],
            "placement.{scheme=declustered,scheme=copysets,spread,symbol_size,scatter_width,placement_groups,groups}"),
        (Features.SeveralPools, ["code=null", "pools=[{name: a, code: 3x}, {name: b, code: 4+2}]"],
            "scenario.pools pool.{name,code,priority,drive_types,root,share,placement,needs} pool.holds={user_data,expendable}"),
        (Features.Unstriped, ["placement.striped=false"], "placement.striped"),
        (Features.SharedDrives, ["topology={drives: 3}", "placement.symbols_per_domain=2"], ""),
        (Features.RegeneratingCodes, ["code='msr:4,2,5'"], ""),
        (Features.WriteQuorum, ["quorum.write=5"], "{scenario,pool}.quorum quorum.write"),
        (Features.NoRepair, ["drive.repair=none"], ""),
        (Features.LazyRepair, ["repair.threshold=5"], "repair_policy.threshold"),
        (Features.SerialRepair, ["repair.discipline=serial"], "repair_policy.discipline=serial"),
        (Features.RestartedRepair, ["repair.discipline=restart"], "repair_policy.discipline=restart"),
        (Features.DetectionDelay, ["repair.detection_delay=1h"], "repair_policy.{detection_delay,delays}"),
        (Features.SharedBandwidth, ["placement.scheme=declustered", "drive.repair=50MB/s"], "repair.bandwidth"),
        (Features.AddressOrder, ["placement.scheme=declustered", "drive.repair=50MB/s", "repair.order=address"],
            "repair_policy.order={most_exposed,address}"),
        (Features.LimitedRoom, ["placement.scheme=declustered", "drive.repair=50MB/s", "drive.fill=80%"],
            "repair_policy.fill_limit placement.rebuild_within"),
        (Features.NetworkCaps, ["drive.repair=50MB/s", "repair.node_bandwidth=1Gbit/s"], "repair_policy.{node_bandwidth,rack_bandwidth}"),
        (Features.SpareShortage, ["spares={count: 1, restock: 7d}"],
            "scenario.spares spares.{count,restock,per=system,per=group} spares.scheme={manual,hot,parity,distributed}"),
        (Features.Outages, ["outages=[{level: node, rate: 2/y, time: 1h}]"],
            "scenario.outages outage.{level,rate,time} duration.{time,shape,sigma,min,max} "
            + "duration.distribution={fixed,exponential,lognormal,weibull,gamma,uniform}"),
    ];

    [Fact]
    public void Every_key_and_choice_of_a_scenario_is_accounted_for()
    {
        var listed = WithoutFeature.Concat(WithFeature.Select(row => row.Keys))
            .SelectMany(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            .SelectMany(Expand)
            .ToHashSet();
        var keys = SchemaKeys().ToHashSet();
        Assert.True(keys.IsSubsetOf(listed), $"Give these a feature, or show here that they need none: {string.Join(", ", keys.Except(listed))}");
        Assert.Empty(listed.Except(keys));
    }

    [Fact]
    public void Every_feature_has_a_name_and_is_found_in_its_example()
    {
        Assert.Equal(Features.None, Model([]).Features);
        Assert.All(Enum.GetValues<Features>().Except([Features.None]), feature =>
        {
            var model = Model(Assert.Single(WithFeature, row => row.Feature == feature).Example);
            Assert.True(model.Features.Has(feature));
            Assert.Single(FeatureTable.Names(feature));
            Assert.NotNull(FeatureTable.KeyBeyond(model, ~feature));
        });
    }

    [Theory]
    [InlineData("drive.sector_errors.bit_error_rate=0")]
    [InlineData("correlation={peers: 1, batches: {probability: 0%, factor: 5}, bursts: {rate: 0/y, share: 10%}}")]
    [InlineData("outages=[{level: node, rate: 0/y, time: 1h}]")]
    [InlineData("spares={count: 1, restock: 0h}")]
    [InlineData("repair.detection_delay=0h")]
    [InlineData("repair.threshold=none")]
    [InlineData("placement.striped=true")]
    [InlineData("placement={domain: drive, symbols_per_domain: 2}")]
    public void A_feature_at_zero_strength_is_not_in_use(string setting) => Assert.Equal(Features.None, Model([setting]).Features);

    [Fact]
    public void An_unsupported_feature_is_named_by_the_key_of_the_type_that_has_it()
    {
        var model = Model(["topology=null", "groups=[{code: 4+2}, {code: 4+2, drive_type: old}]", "drive_types.old.coverage=99%"]);
        Assert.Equal("drive_types.old.coverage", FeatureTable.KeyBeyond(model, Features.None));
    }

    private static SystemModel Model(string[] settings)
    {
        var document = settings.Select(setting => setting.Split('=', 2)).Aggregate(ScenarioDocument.Parse(Plainest), (all, pair) => all.With(pair[0], pair[1]));
        return ModelBuilder.Build(document.ToScenario(), 1, new());
    }

    private static IEnumerable<string> SchemaKeys() =>
        from definition in JsonNode.Parse(ScenarioSchema.Text())!["$defs"]!.AsObject()
        from key in definition.Value!["properties"]!.AsObject()
        where definition.Key != "copy" || CopyKeys.Own.Contains(key.Key)
        from suffix in Choices(key.Value!)?.Select(choice => $"={choice}") ?? [""]
        select $"{definition.Key}.{key.Key}{suffix}";

    // A choice may also take a word for its default, as a second list.
    private static JsonArray? Choices(JsonNode key) =>
        (key["anyOf"]?.AsArray().All(form => form!["enum"] is not null) == true ? key["anyOf"]![0]! : key)["enum"]?.AsArray();

    // As a shell expands braces.
    private static IEnumerable<string> Expand(string pattern)
    {
        var open = pattern.IndexOf('{');
        var close = pattern.IndexOf('}');
        return open < 0 ? [pattern] : pattern[(open + 1)..close].Split(',').SelectMany(part => Expand(pattern[..open] + part + pattern[(close + 1)..]));
    }
}
