namespace Perdure.Formats.Scenarios;

/// <summary>The keys under <c>correlation</c> and <c>outages</c>.</summary>
internal static class CorrelationKeys
{
    private const string Chen = "chen", Compound = "compound";

    private static readonly PeerHazard Tenfold = new(10, Compounds: true);

    private static readonly Shape<PeerHazard> Peers = new SectionOrText<PeerHazard>(
        new Section<PeerHazard>("peers", "{factor: 10}", new(1))
            .Required(
                "factor",
                Values.Positive,
                peers => peers.Factor,
                (peers, factor) => peers with { Factor = factor },
                "Multiplies a drive's hazard while another that shares a stripe with it is down.")
            .Key(
                "growth",
                Values.Word("flat", Compound),
                peers => peers.Compounds ? Compound : null,
                (peers, growth) => peers with { Compounds = growth == Compound },
                "Whether the factor applies once, or again for each symbol missing. Default: flat."),
        new Scalar<PeerHazard>(
            "a factor, chen",
            text => throw new ScenarioException("", $"Expected a factor, such as 10, or chen, not '{text}'."),
            _ => Chen,
            """{"type": ["number", "string"], "examples": [10, "chen"]}"""),
        peers => peers == Tenfold,
        text =>
            text.Equals(Chen, StringComparison.OrdinalIgnoreCase) ? [("factor", "10"), ("growth", Compound)]
                : char.IsDigit(text.FirstOrDefault()) ? [("factor", text)]
                : []);

    private static readonly Section<BadBatches> Batches =
        new Section<BadBatches>("batches", "{probability: 5%, factor: 10}", new(0, 1))
            .Required(
                "probability",
                Values.Share,
                batches => batches.Probability,
                (batches, share) => batches with { Probability = share },
                "That a batch is bad.")
            .Required(
                "factor",
                Values.Positive,
                batches => batches.Factor,
                (batches, factor) => batches with { Factor = factor },
                "Multiplies the hazard of a bad batch's drives.")
            .Key(
                "size",
                Values.Parts,
                batches => batches.Size,
                (batches, count) => batches with { Size = count },
                "Neighbouring drives of one type to a batch. Default: all of them.");

    private static readonly Section<Bursts> Bursts = new Section<Bursts>("bursts", "{rate: 1/y, share: 1%}", new(0, 0))
        .Required(
            "rate",
            Values.PerYear,
            bursts => bursts.PerYear,
            (bursts, rate) => bursts with { PerYear = rate },
            "How often a burst strikes the system.")
        .Required(
            "share",
            Values.Share,
            bursts => bursts.Share,
            (bursts, share) => bursts with { Share = share },
            "The share of the parts that it destroys.")
        .Key(
            "level",
            Values.Text,
            bursts => bursts.Level,
            (bursts, level) => bursts with { Level = level },
            "Which parts. Default: node, or drive where there are no nodes.");

    private static readonly Shape<IReadOnlyList<ShockSize>> Sizes =
        new MapOf<double>(Values.Share, "{2: 60%, 3: 30%, 12: 10%}")
            .As<IReadOnlyList<ShockSize>>(
                shares => [.. shares
                    .Select(size => new ShockSize((int)Units.Integer(size.Key, 1, Limits.Drives), size.Value))
                    .OrderBy(size => size.Drives)],
                sizes => sizes.ToDictionary(size => Values.Spell15(size.Drives), size => size.Share));

    private static readonly Section<Shock> Shock =
        new Section<Shock>("shock", "{level: node, rate: 0.002/y, sizes: {2: 60%, 3: 40%}}", new("", 0, []))
            .Required(
                "level",
                Values.Text,
                shock => shock.Level,
                (shock, level) => shock with { Level = level },
                "node, rack, another level of topology.tree, or system.")
            .Required(
                "rate",
                Values.PerYear,
                shock => shock.PerYear,
                (shock, rate) => shock with { PerYear = rate },
                "How often each such part is hit.")
            .Required(
                "sizes",
                Sizes,
                shock => shock.Sizes,
                (shock, sizes) => shock with { Sizes = sizes },
                "The share of the hits that take each number of its drives.");

    public static Section<Correlation> Correlation { get; } =
        new Section<Correlation>("correlation", "{peers: {factor: 10}}", new())
            .Key(
                "peers",
                Peers,
                c => c.Peers,
                (c, peers) => c with { Peers = peers },
                "A raised hazard while a peer is down or rebuilding. chen is tenfold for each one.")
            .Key(
                "batches",
                Batches,
                c => c.Batches,
                (c, batches) => c with { Batches = batches },
                "Bad batches among the drives present at the start.")
            .Key(
                "bursts",
                Bursts,
                c => c.Bursts,
                (c, bursts) => c with { Bursts = bursts },
                "Events that destroy a share of the parts at once.")
            .Key(
                "shocks",
                new ListOf<Shock>(Shock),
                c => c.Shocks,
                (c, shocks) => c with { Shocks = shocks },
                "Events that destroy several drives of one part at once.")
            .Key(
                "fleet",
                Values.Word([.. FleetPresets.All.Select(fleet => fleet.Name)]),
                c => c.Fleet?.Name,
                (c, name) => c with { Fleet = FleetPresets.All.Single(fleet => fleet.Name == name) },
                "Shocks and bad batches as measured in a real fleet. The drives' failure rate stays the total.");

    public static Section<Outage> Outage { get; } =
        new Section<Outage>("outage", "{level: node, rate: 4/y, time: 30min}", new("", 0, null!))
            .Required(
                "level",
                Values.Text,
                outage => outage.Level,
                (outage, level) => outage with { Level = level },
                "system, drive, node, rack or another level of topology.tree.")
            .Required(
                "rate",
                Values.PerYear,
                outage => outage.PerYear,
                (outage, rate) => outage with { PerYear = rate },
                "How often each such part is out.")
            .Required(
                "time",
                RepairKeys.RandomTime,
                outage => outage.Time,
                (outage, time) => outage with { Time = time },
                "How long: a time, or a distribution written as for a repair.");
}
