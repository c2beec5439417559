using static Perdure.Validation.Range;

namespace Perdure.Validation;

/// <summary>Refuses values out of range and keys that conflict. Placement is checked against the hardware when it is made.</summary>
internal static class Validator
{
    public static void Check(EvaluationOptions options)
    {
        Require(options.Precision is >= Limits.FinestPrecision and <= 0.5, "precision", $"The precision is {Words.Percent(options.Precision)}; expected 0.01% to 50%.");
        Require(options.MaxTime > TimeSpan.Zero, "max-time", "The time limit must be above 0.");
        Require(Enum.IsDefined(options.Engine), "engine", "There is no such engine.");
        Require(options.Metrics is > 0 and <= Metrics.All, "metrics", "Expected at least one of the loss probability, the MTTDL and the EAFDL.");
        Require(options.AtOnce is not { Level: null }, "at-once", "The parts that fail together have no level.");
        Count(options.Threads, "threads");
    }

    /// <summary>Refuses what only a program's <c>with</c> can do: give a scenario of copies settings that none of them would take.</summary>
    public static void CheckChanges(Scenario scenario) => Require(
        scenario.Copies is not [var first, ..]
            || scenario is { Code: null, Levels.Count: 0 } && scenario.Drive == first.Drive && scenario.Topology == new Topology() && IsDefault(scenario.Placement),
        "copies",
        "Each copy has its own code, drives and hardware, so those of the whole scenario cannot be set.",
        "Change a key of one copy in its document, such as copies.0.drive.failure.afr.");

    public static void Check(Scenario scenario)
    {
        Time(scenario.Mission?.Hours, "mission");
        CopyChecks.Check(scenario);
        foreach (var (index, copy) in scenario.Copies.Index())
            CopyChecks.Inside(index, () => Check(copy));
        if (scenario.Copies.Count > 0)
            return;
        CheckShape(scenario);
        ProtectionChecks.Check(scenario);
        Require(
            scenario.RecordSize?.Bytes is null or (>= 512 and <= 16 << 20),
            "record_size",
            $"The record size is {scenario.RecordSize}; expected 512 B to 16 MiB.",
            "Give the recordsize or volblocksize of the datasets, such as 128KiB.");
        CheckDrive(scenario.Drive, Keys.Drive(null));
        foreach (var (name, drive) in scenario.DriveTypes)
            CheckDrive(drive, Keys.Drive(name));
        foreach (var (level, part) in scenario.Levels)
        {
            Law(part.Failure.Hours, Keys.Level(level) + ".failure", isLifetime: true);
            CheckRepair(part.Repair, Keys.Level(level) + ".repair");
        }

        Time(scenario.Repair.DetectionDelay?.Hours, "repair.detection_delay", zero: true);
        foreach (var (name, delay) in scenario.Repair.Delays)
            Time(delay.Hours, "repair.delays." + name, zero: true);
        Positive(scenario.Repair.NodeBandwidth?.BytesPerSecond, "repair.node_bandwidth", "bandwidth");
        Positive(scenario.Repair.RackBandwidth?.BytesPerSecond, "repair.rack_bandwidth", "bandwidth");
        Share(scenario.Repair.FillLimit, "repair.fill_limit", zero: false);
        foreach (var (index, failed) in scenario.Degraded.Index())
            CheckFailed(failed, scenario, $"degraded.{index}");
        Count(scenario.Spares?.Count, "spares.count", least: 0);
        Time(scenario.Spares?.Restock?.Hours, "spares.restock", zero: true);
        Within(scenario.Workload?.RequestsPerSecond, "workload.requests_per_second", 0, 1e15);
        Share(scenario.Workload?.WriteFraction, "workload.write_fraction");
        CheckCorrelation(scenario.Correlation);
        foreach (var (index, outage) in scenario.Outages.Index())
        {
            Within(outage.PerYear, $"outages.{index}.rate", 0, 1e5);
            Law(outage.Time, $"outages.{index}.time");
            Require(
                outage.PerYear * outage.Time.Mean < Duration.HoursPerYear,
                $"outages.{index}",
                "These outages add up to more than the whole year.",
                "Lower the rate or the time.");
        }
    }

    private static void CheckShape(Scenario scenario)
    {
        var topology = scenario.Topology;
        Count(topology.Drives, "topology.drives");
        Count(topology.Nodes, "topology.nodes");
        Count(topology.Racks, "topology.racks");
        var hasTotals = (topology.Drives ?? topology.Nodes ?? topology.Racks) is not null;
        Require(!(hasTotals && topology.Tree.Count > 0), "topology.tree", "A tree and totals both describe the hardware.", "Keep the tree, or the drives, nodes and racks.");

        (string Name, bool IsGiven)[] keys = [("code", scenario.Code is not null), ("groups", scenario.Groups.Count > 0), ("pools", scenario.Pools.Count > 0)];
        string[] given = [.. keys.Where(key => key.IsGiven).Select(key => key.Name)];
        Require(given.Length > 0, "code", "The scenario has no code.", "Add one, such as code: 8+2.");
        Require(given.Length == 1, given[^1], $"{Words.List(given)} each say how the data is coded.", "Keep one of them.");
        if (scenario.Code is { } code)
            CheckPlacement(scenario.Placement, code, "placement");
        else
            Require(
                IsDefault(scenario.Placement),
                "placement",
                $"A placement at the top belongs to a code, and this scenario has {given[0]}.",
                given[0] == "pools" ? "Move it into each pool." : "Leave it out: groups are clustered.");

        Require(
            scenario.Groups.Count == 0 || !hasTotals && topology.Tree.Count == 0,
            "topology",
            "groups already gives the drives.",
            "Leave the topology out, or use pools on it.");
        foreach (var (index, set) in scenario.Groups.Index())
        {
            Count(set.Count, $"groups.{index}.count");
            RequireOneLevel(set.Code, $"groups.{index}.code");
        }

        Require(scenario.Pools.Count <= Limits.Pools, "pools", $"There are more than the limit of {Words.Count(Limits.Pools)} pools.");
        foreach (var (index, pool) in scenario.Pools.Index())
        {
            RequireOneLevel(pool.Code, $"pools.{index}.code");
            Positive(pool.Share, $"pools.{index}.share", "share");
            CheckPlacement(pool.Placement, pool.Code, $"pools.{index}.placement");
            if (pool.Needs.Except(scenario.Pools.Select(other => other.Name)).FirstOrDefault() is { } name)
                throw new ScenarioException($"pools.{index}.needs", $"There is no pool named '{name}'.", "Name another of the pools.");
        }

        Require(
            scenario.Pools.Count == 0 || scenario.Pools.Any(pool => pool.IsExpendable != true),
            "pools",
            "Every pool is expendable, so there is no data to lose.",
            "Leave holds out of those that matter.");
    }

    private static void RequireOneLevel(Code code, string key) =>
        Require(code.Levels is null, key, "A two-level code must be the scenario's only code.", "Evaluate it in a scenario of its own.");

    private static bool IsDefault(Placement placement) => placement == new Placement();

    private static void CheckPlacement(Placement placement, Code code, string key)
    {
        Count(placement.SymbolsPerDomain, key + ".symbols_per_domain");
        Count(placement.PlacementGroups, key + ".placement_groups");
        Require(placement.SymbolSize is not { Bytes: < 1 }, key + ".symbol_size", "A symbol is at least one byte.", "Give a size such as 4KiB.");
        Count(placement.ScatterWidth, key + ".scatter_width");
        foreach (var (level, cap) in placement.MaxSymbols)
            Count(cap, $"{key}.max_symbols.{level}");
        Require(
            !(placement.Spread < code.Width),
            key + ".spread",
            $"A spread of {placement.Spread} is below the {code.Width} symbols of {code}.",
            $"Give a spread of {code.Width} or more.");
        var scattered = code.Levels?.Outer ?? code;
        Require(
            !(placement.ScatterWidth < scattered.Width - 1),
            key + ".scatter_width",
            $"A scatter width of {placement.ScatterWidth} is below the {scattered.Width - 1} other {(code.Levels is null ? "drives" : "sets")} of {Words.A($"{scattered} stripe")}.",
            $"Give {scattered.Width - 1} or more.");

        Require(
            code.SetSize is null
            || (placement is { Scheme: null or PlacementScheme.Declustered, ScatterWidth: null, PlacementGroups: null }
                && (placement.Spread ?? code.SetSize) == code.SetSize),
            key,
            $"{code} is declustered over sets of {code.SetSize} drives.",
            $"Leave out the scheme and its settings, or write the code as {code.Data}+{code.Parity}.");

        var scheme = placement.EffectiveScheme;
        Belongs(placement.Spread, "spread", PlacementScheme.Declustered);
        Belongs(placement.PlacementGroups, "placement_groups", PlacementScheme.Declustered);
        Belongs(placement.ScatterWidth, "scatter_width", PlacementScheme.Copysets);
        Require(
            placement.Groups.Count == 0 || (placement.Spread ?? placement.PlacementGroups ?? placement.ScatterWidth) is null,
            key + ".groups",
            "Listed groups leave nothing for a spread, a scatter width or a number of groups to decide.",
            "Keep the list, or the other setting.");
        Require(
            code.Levels is null || placement.Groups.Count == 0,
            key + ".groups",
            "A two-level code cannot be placed on listed drives.",
            "Give a scheme in place of the list.");
        Require(
            code.Levels is not { IsChained: true } || scheme == PlacementScheme.Clustered,
            key + ".scheme",
            "Chained recovery needs fixed arrays.",
            "Use the clustered scheme, or recovery: node.");

        void Belongs(int? value, string name, PlacementScheme owner) =>
            Require(
                value is null || scheme == owner,
                $"{key}.{name}",
                $"{name} belongs to the {Name(owner)} scheme, and the scheme is {Name(scheme)}.",
                $"Set the scheme to {Name(owner)}, or leave {name} out.");

        static string Name(PlacementScheme scheme) => scheme.ToString().ToLowerInvariant();
    }

    private static void CheckDrive(Drive drive, string key)
    {
        Law(drive.Failure.Hours, key + ".failure", isLifetime: true);
        CheckRepair(drive.Repair, key + ".repair");
        Positive(drive.Capacity?.Bytes, key + ".capacity", "capacity");
        Share(drive.Fill, key + ".fill", zero: false);
        Share(drive.Coverage, key + ".coverage");
        Share(drive.Prediction, key + ".prediction");
        Time(drive.Age?.Hours, key + ".age", zero: true);
        CheckAccess(drive.Access, key + ".access");
        if (drive.Age is { } age && drive.Failure.Hours is not Distributions.Exponential)
        {
            Require(
                drive.Failure.Hours.CumulativeHazard(age.Hours) < 500,
                key + ".age",
                $"No drive with this lifetime reaches an age of {age}.",
                "Check the units of the age and the lifetime.");
        }

        Require(!drive.Repair.IsRebuild || drive.Repair.Bandwidth is not null, key + ".repair", "A rebuild needs a bandwidth.", "Give one, such as bandwidth: 100MB/s.");
        Require(
            !drive.Repair.IsRebuild || drive.Capacity is not null,
            key + ".repair.bandwidth",
            $"A rebuild bandwidth needs {key}.capacity.",
            "Give the capacity, or a repair time.");
    }

    private static void CheckFailed(FailedDrive failed, Scenario scenario, string key)
    {
        Share(failed.Rebuilt, key);
        Time(failed.TimeLeft?.Hours, key + ".time_left");
        var hasSpares = scenario.Spares is { Count: > 0 } || scenario.Codes.Any(code => code.DistributedSpares > 0);
        Require(
            failed.IsDown || hasSpares && failed is { TimeLeft: null, Fitted: false },
            key,
            "The share is 100%; expected 0% to below 100%, unless the drive is done with and only holds one of spares.count.",
            "Leave the entry out, or give the spares and no time_left or onto.");
    }

    private static void CheckAccess(AccessTime access, string key)
    {
        var (seek, latency, transfer) = access.Seconds;
        foreach (var (name, seconds) in new[] { ("seek", seek), ("latency", latency), ("transfer", transfer) })
        {
            Require(
                seconds is >= 0 and <= 3600,
                $"{key}.{name}",
                $"The time is {Words.Time(seconds / Duration.SecondsPerHour)}; expected 0 to 1 hour.",
                "Give the time of one access, such as 4ms.");
        }

        Require(seek + latency + transfer >= 1e-9, key, "An access must take at least a nanosecond.", "For flash, set transfer to one over the drive's IOPS.");
    }

    private static void CheckRepair(Repair? repair, string key)
    {
        Law(repair?.Time, key);
        Positive(repair?.Bandwidth?.BytesPerSecond, key + ".bandwidth", "bandwidth");
        Time(repair?.Replacement?.Hours, key + ".replacement", zero: true);
    }

    private static void CheckCorrelation(Correlation correlation)
    {
        Within(correlation.Peers?.Factor, "correlation.peers.factor", 1, 1000);
        Within(correlation.Batches?.Factor, "correlation.batches.factor", 1, 1000);
        Share(correlation.Batches?.Probability, "correlation.batches.probability");
        Count(correlation.Batches?.Size, "correlation.batches.size");
        Within(correlation.Bursts?.PerYear, "correlation.bursts.rate", 0, 1e5);
        Share(correlation.Bursts?.Share, "correlation.bursts.share");
        Require(correlation.Fleet is null || correlation.Batches is null, "correlation.batches", "correlation.fleet brings its own bad batches.", "Leave out one of the two.");
        foreach (var (index, shock) in correlation.Shocks.Index())
        {
            var key = $"correlation.shocks.{index}";
            var total = shock.Sizes.Sum(size => size.Share);
            Within(shock.PerYear, key + ".rate", 0, 1e5);
            Require(shock.Level != Topology.DriveLevel, key + ".level", "A shock takes several drives of a larger part.", "Name a level such as node or rack.");
            Require(Math.Abs(total - 1) <= 0.005, key + ".sizes", $"The shares add up to {Words.Percent(total, 4)}; expected 100%.", "Write them as in {2: 60%, 3: 40%}.");
        }
    }
}
