namespace Perdure.Benchmarks;

/// <summary>Systems as their operators would write them, and those that are hardest for the estimator, as YAML.</summary>
internal static class Workloads
{
    public static (string Name, string Yaml)[] Operated =>
    [
        ("16+4 vault: ageing, batches, outages", """
            mission: 6y
            code: 16+4
            topology: {nodes: 20, drives: 900}
            placement: {domain: node}
            drive:
              capacity: 14TB
              age: 1y
              failure: {afr_by_age: [{from: 0y, afr: 1.1%}, {from: 3y, afr: 1.6%}, {from: 5y, afr: 3.5%}]}
              repair: {time: 5d, distribution: lognormal, sigma: 0.4}
              sector_errors: {latent_rate: 0.03/y, scrub: 21d}
            node: {failure: {afr: 0.2%}, repair: 10d}
            correlation: {batches: {probability: 4%, factor: 6, size: 45}}
            outages: [{level: node, rate: 3/y, time: 2h}]
            """),
        ("3 copies across racks, by bandwidth", """
            mission: 4y
            code: 3x
            topology: {racks: 6, nodes: 36, drives: 576}
            placement: {scheme: declustered, domain: rack, placement_groups: 16384}
            drive: {capacity: 10TB, fill: 65%, failure: {afr: 1.2%}, repair: 40MB/s}
            node: {failure: {afr: 1.5%}}
            rack: {failure: {afr: 0.05%}}
            repair: {detection_delay: 15min}
            """),
        ("7+3 across nodes: errors, peers, outages", """
            mission: 4y
            code: 7+3
            topology: {racks: 10, nodes: 60, drives: 960}
            placement: {scheme: declustered, domain: node, placement_groups: 8192}
            drive: {capacity: 16TB, fill: 65%, failure: {afr: 1.2%}, repair: 40MB/s, sector_errors: {latent_rate: 0.04/y, scrub: 14d}}
            node: {failure: {afr: 1.5%}}
            repair: {detection_delay: 15min, node_bandwidth: 25Gbit/s}
            correlation: {peers: 1.5}
            outages: [{level: node, rate: 3/y, time: 1h}]
            """),
        ("8+7 over three sites", """
            mission: 8y
            code: 8+7
            topology: {tree: [{level: site, count: 3, children: [{level: node, count: 10, children: [{level: drive, count: 30}]}]}]}
            placement: {scheme: declustered, domain: node, max_symbols: {site: 5}, placement_groups: 4096}
            drive: {capacity: 18TB, failure: {afr: 1.2%}, repair: 30h}
            node: {failure: {afr: 1.5%}, repair: 4d}
            levels: {site: {failure: {afr: 0.02%}, repair: 60d}}
            """),
        ("lrc:14,2,2 across racks, by bandwidth", """
            mission: 4y
            code: lrc:14,2,2
            topology: {racks: 24, nodes: 192, drives: 3072}
            placement: {scheme: declustered, domain: rack}
            drive: {capacity: 14TB, fill: 70%, failure: {afr: 1.6%}, repair: 25MB/s}
            node: {failure: {afr: 2%}}
            repair: {detection_delay: 20min, rack_bandwidth: 50Gbit/s}
            """),
        ("10+4 copysets, bursts", """
            mission: 4y
            code: 10+4
            topology: {racks: 30, nodes: 420, drives: 5040}
            placement: {scheme: copysets, domain: rack, scatter_width: 26}
            drive: {capacity: 10TB, failure: {afr: 1.8%}, repair: 8h}
            node: {failure: {afr: 2.5%}, repair: 36h}
            correlation: {bursts: {rate: 0.5/y, share: 1%, level: node}}
            """),
        ("Old RAID-6 groups with few spares", """
            mission: 6y
            code: 10+2
            topology: {drives: 480}
            drive: {capacity: 10TB, age: 5y, failure: {distribution: weibull, shape: 2.2, mttf: 14y}, repair: 2d, sector_errors: {bit_error_rate: 1e-15}}
            spares: {count: 4, restock: 10d}
            """),
        ("Ageing dRAID3 with peers", """
            mission: 8y
            code: draid3:12d:90c:2s
            drive: {capacity: 18TB, failure: {distribution: weibull, shape: 1.4, mttf: 30y}, repair: 50MB/s}
            spares: {restock: 10d}
            correlation: {peers: 2}
            """),
        ("8+2 over 14+2: ageing, spares, peers", """
            mission: 6y
            code: {outer: 8+2, inner: 14+2}
            topology: {nodes: 100, drives: 1600}
            drive: {capacity: 18TB, failure: {distribution: weibull, shape: 1.3, afr: 1.5%}, repair: 3d}
            node: {failure: {afr: 0.1%}, repair: 10d}
            spares: {count: 6, restock: 10d}
            correlation: {peers: 2}
            """),
        ("12+5, one repair at a time", """
            mission: 4y
            code: 12+5
            topology: {nodes: 17, drives: 1020}
            placement: {domain: node}
            drive: {failure: {afr: 1.8%}, repair: 3d}
            node: {failure: {afr: 0.4%}, repair: 8d}
            repair: {discipline: serial}
            """),
        ("120+4 with bad batches", """
            mission: 4y
            code: 120+4
            topology: {drives: 800}
            placement: {scheme: declustered}
            drive: {capacity: 16TB, failure: {afr: 0.6%}, repair: 80MB/s}
            correlation: {batches: {probability: 3%, factor: 15, size: 80}}
            """),
        ("30+50 on nodes that come and go", """
            code: 30+50
            topology: {drives: 15000}
            placement: {scheme: declustered, placement_groups: 60000}
            drive: {capacity: 6TB, failure: {afr: 35%}, repair: 25d}
            """),
        ("Ceph, 960 OSDs and 20 pools", ManyPools()),
    ];

    public static (string Name, string Yaml)[] Hard =>
    [
        ("16+16, peers that compound", "{mission: 4y, code: 16+16, drive: {failure: {afr: 1.5%}, repair: 2d}, correlation: {peers: {factor: 3, growth: compound}}}"),
        ("16+16, peers at 8 times", "{mission: 4y, code: 16+16, drive: {failure: {afr: 1.5%}, repair: 2d}, correlation: {peers: {factor: 8, growth: flat}}}"),
        ("7+3, rare outages of three weeks", """
            mission: 4y
            code: 7+3
            topology: {nodes: 10, drives: 40}
            placement: {domain: node}
            drive: {failure: {afr: 1.2%}, repair: 3h}
            outages: [{level: node, rate: 0.05/y, time: 21d}]
            """),
        ("30+40, busy serial repair", "{mission: 4y, code: 30+40, drive: {failure: {afr: 35%}, repair: {time: 6d, distribution: exponential}}, repair: {discipline: serial}}"),
        ("20+14 declustered, by bandwidth", """
            code: 20+14
            topology: {drives: 2000}
            placement: {scheme: declustered}
            drive: {capacity: 8TB, failure: {afr: 4%}, repair: 10MB/s}
            """),
        ("8+2 over 7+1, one drive down", """
            code: {outer: 8+2, inner: 7+1}
            drive: {failure: {afr: 1.5%}, repair: 3d}
            node: {failure: {afr: 0.2%}, repair: 7d}
            degraded: [{drive: 3}]
            """),
    ];

    // As an import writes it: two large pools, and many that hold next to nothing.
    private static string ManyPools()
    {
        var small = Enumerable.Range(1, 18).Select(number => Pool($"small{number}", "3x", groups: 32, share: 0.001));
        return $$"""
            topology: {nodes: 40, drives: 960}
            drive: {capacity: 16TB, fill: 60%, failure: {afr: 1.5%}, repair: {bandwidth: 20MB/s, replacement: 24h} }
            repair: {detection_delay: 10min, fill_limit: 90%}
            pools: [{{Pool("objects", "8+3", groups: 4096, share: 1)}}, {{Pool("images", "3x", groups: 4096, share: 0.3)}}, {{string.Join(", ", small)}}]
            """;

        static string Pool(string name, string code, int groups, double share) =>
            $"{{name: {name}, code: {code}, share: {share}, placement: {{scheme: declustered, domain: node, placement_groups: {groups}}}}}";
    }
}
