namespace Perdure.Formats.Scenarios;

/// <summary>The top level of a scenario. Each section's keys are in a file of their own.</summary>
internal static class ScenarioKeys
{
    public const int Version = 1;

    private static readonly Section<GroupSet> Group =
        new Section<GroupSet>("group", "{code: raidz2:8, count: 2}", new(null!))
            .Required(
                "code",
                CodeKeys.Code,
                group => group.Code,
                (group, code) => group with { Code = code },
                "The code of each of these groups.")
            .Key(
                "count",
                Values.Parts,
                group => group.Count == 1 ? null : group.Count,
                (group, count) => group with { Count = count },
                "How many such groups there are. Default: 1.")
            .Key(
                "drive_type",
                Values.Text,
                group => group.DriveType,
                (group, type) => group with { DriveType = type },
                "One of drive_types. Default: the keys of drive.");

    private static readonly Section<Scenario> OneSystem = new Section<Scenario>("scenario", "code: 8+2", new Scenario())
        .Key("$schema", Values.Text, _ => null, (s, _) => s, "Where editors find this schema.")
        .Key(
            "version",
            Values.Integer(Version, Version),
            _ => Version,
            (s, _) => s,
            "The version of the scenario format. Default: 1.")
        .Key(
            "name",
            Values.Title,
            s => s.Name,
            (s, name) => s with { Name = name.Length > 0 ? name : null },
            "A title for reports.")
        .Key(
            "mission",
            Values.Time,
            s => s.Mission,
            (s, time) => s with { Mission = time },
            "The time over which the loss probability is taken. Default: 1y.")
        .Key("code", CodeKeys.OfSystem, s => s.Code, (s, code) => s with { Code = code }, "The code of every stripe.")
        .Key(
            "groups",
            new ListOf<GroupSet>(Group),
            s => s.Groups,
            (s, groups) => s with { Groups = groups },
            "In place of code and topology: groups of different codes, each on drives of its own.")
        .Key(
            "record_size",
            Values.Size,
            s => s.RecordSize,
            (s, size) => s with { RecordSize = size },
            "For raidz and dRAID: the size of a record, which decides how much is padding. Default: 128KiB.")
        .Key(
            "topology",
            TopologyKeys.Topology,
            s => s.Topology,
            (s, topology) => s with { Topology = topology },
            "The hardware. Default: one group.")
        .Key(
            "placement",
            PlacementKeys.Placement.OrJust("scheme"),
            s => s.Placement,
            (s, placement) => s with { Placement = placement },
            "Which sets of drives hold stripes.")
        .Key(
            "loss",
            Values.Choice<LossExtent>(),
            s => s.Loss,
            (s, extent) => s with { Loss = extent },
            "What is lost when failures beat the code. "
                + "Default: the whole pool with raidz or dRAID, and otherwise the stripes.")
        .Key(
            "quorum",
            QuorumKeys.Quorum,
            s => s.Quorum,
            (s, quorum) => s with { Quorum = quorum },
            "The symbols that a write needs. Results then say when writes can go on.")
        .Key(
            "drive",
            DriveKeys.Drive,
            s => s.Copies.Count > 0 ? null : s.Drive,
            (s, drive) => s with { Drive = drive },
            "How drives fail, how they are repaired and what they hold.")
        .Key(
            "drive_types",
            DriveKeys.Types,
            DriveKeys.TypesOf,
            (s, types) => s with { DriveTypes = types.Named },
            "Further types of drive, by name. Each takes from drive the keys that it does not give.")
        .Key(
            "node",
            LevelKeys.Part,
            s => s.Node,
            (s, part) => s with { Node = part },
            "How nodes fail and are repaired. Default: they never fail.")
        .Key(
            "rack",
            LevelKeys.Part,
            s => s.Rack,
            (s, part) => s with { Rack = part },
            "How racks fail and are repaired. Default: they never fail.")
        .Key(
            "levels",
            LevelKeys.Others,
            LevelKeys.OthersOf,
            (s, parts) => parts.Aggregate(s, (all, part) => all.WithLevel(part.Key, part.Value)),
            "The same for the other levels of topology.tree, by name.")
        .Key(
            "repair",
            RepairKeys.Policy.OrJust("discipline"),
            s => s.Repair,
            (s, policy) => s with { Repair = policy },
            "How repairs that overlap proceed.")
        .Key(
            "spares",
            SpareKeys.Spares,
            s => s.Spares,
            (s, spares) => s with { Spares = spares },
            "What a failed drive is rebuilt onto. Default: a spare is always at hand.")
        .Key(
            "correlation",
            CorrelationKeys.Correlation,
            s => s.Correlation,
            (s, correlation) => s with { Correlation = correlation },
            "The ways in which failures come together. Default: they are independent.")
        .Key(
            "outages",
            new ListOf<Outage>(CorrelationKeys.Outage),
            s => s.Outages,
            (s, outages) => s with { Outages = outages },
            "Times when a part cannot be reached but keeps its data.")
        .Key(
            "workload",
            WorkloadKeys.Workload,
            s => s.Workload,
            (s, workload) => s with { Workload = workload },
            "The small random requests that the whole system serves.")
        .Key(
            "prices",
            new MapOf<double>(Values.Number, "{drive: 300, node: 6000}"),
            s => s.Prices,
            (s, prices) => s with { Prices = prices },
            "The price of one part, by level or by type of drive, in any one currency.")
        .Key(
            "degraded",
            new ListOf<FailedDrive>(DegradedKeys.Entry),
            s => s.Degraded,
            (s, drives) => s with { Degraded = drives },
            "Drives or larger parts that are already failed at the start.")
        .Key(
            "pools",
            new ListOf<Pool>(PlacementKeys.Pool),
            s => s.Pools,
            (s, pools) => s with { Pools = pools },
            "In place of code and placement: several pools that share the drives.")
        .Key(
            "threats",
            new ListOf<Threat>(CopyKeys.Threat),
            s => s.Threats,
            (s, threats) => s with { Threats = threats },
            "Events that destroy the data whatever the code, such as fire, theft or deletion.")
        .Key(
            "caveats",
            new ListOf<string>(Values.Text),
            s => s.Caveats,
            (s, caveats) => s with { Caveats = caveats },
            "Risks of the real system that the scenario leaves out, as sentences. With any, no target is met.")
        .Alternatives("code", "groups");

    public static Section<Scenario> Root { get; } = OneSystem.AllOptional("scenario").Key(
        "copies",
        new ListOf<Scenario>(CopyKeys.Copy(OneSystem, Complete)),
        s => s.Copies,
        (s, copies) => s with { Copies = copies },
        "In place of the keys of one system: whole scenarios that hold the same data, such as a pool and its backup.");

    public static Scenario Read(MapNode document)
    {
        // Before the keys, since a later version may have keys that this one lacks.
        if (document["version"] is ScalarNode version && int.TryParse(version.Text, out var number) && number > Version)
        {
            throw new ScenarioException(
                "version",
                $"This scenario is of version {number}, and this Perdure reads version {Version}.",
                "Update Perdure.");
        }

        CopyKeys.CheckTop(document, Root);
        return Complete(Root.Read(document, document));
    }

    private static Scenario Complete(Scenario scenario) => scenario switch
    {
        { Copies: [var first, ..] } => scenario with { Drive = first.Drive },
        { Drive: null } => throw new ScenarioException("drive", "This key is missing.", $"Expected {DriveKeys.Drive.Expected}."),
        { Code: null, Groups.Count: 0, Pools.Count: 0 } =>
            throw new ScenarioException("code", "This key is missing.", $"Expected {CodeKeys.Example}."),
        _ => scenario,
    };
}
