using Perdure.Distributions;

namespace Perdure.Formats.Scenarios;

/// <summary>The keys under a part's <c>repair</c>, and under the scenario's.</summary>
internal static class RepairKeys
{
    private static readonly string[] TimeKeys = ["time", "distribution", "shape", "sigma", "min", "max"];

    private static readonly Dictionary<string, Repair> Named = new(StringComparer.OrdinalIgnoreCase)
    {
        ["none"] = Perdure.Repair.None,
        ["restripe"] = Perdure.Repair.Restripe,
        ["rebuild"] = Perdure.Repair.Rebuild(bandwidth: null),
    };

    private static readonly Scalar<Repair> Word = new(
        "a time, a bandwidth, none",
        text => Named.GetValueOrDefault(text) ?? throw new ScenarioException(
            "",
            $"'{text}' is not a repair.",
            Spelling.Suggest(text, ["a time such as 24h", "a bandwidth such as 100MB/s", "none", "restripe"])),
        repair => Named.First(word => word.Value == repair).Key,
        """{"type": "string", "examples": ["none", "restripe", "24h", "100MB/s"]}""");

    private static readonly Shape<Repair> Section = Timed("repair", "How long the part's data stays exposed")
        .Key(
            "bandwidth",
            Values.Bandwidth,
            keys => keys.Bandwidth,
            (keys, rate) => keys with { Bandwidth = rate },
            "In place of a time: the bandwidth of each drive that is reserved for rebuilds.")
        .Key(
            "replacement",
            Values.Time,
            keys => keys.Replacement,
            (keys, time) => keys with { Replacement = time },
            "The time from a failure until new hardware is in place, which a repair waits for when it has nowhere else to write.")
        .Key(
            "load",
            Values.Choice<RebuildLoad>(),
            keys => keys.Load,
            (keys, load) => keys with { Load = load },
            "How the workload slows a drive's rebuild, whose time or bandwidth is then that of an idle system. "
                + "Default: it does not.")
        .Replaces("bandwidth", TimeKeys)
        .As(
            keys => Read(keys with { Load = null }) with { Load = keys.Load },
            repair => Write(repair) with { Replacement = repair.Replacement, Load = repair.Load });

    public static Shape<Repair> Repair { get; } = new SectionOrText<Repair>(
        Section,
        Word,
        Named.ContainsValue,
        text => KeyFor(text) is { } key ? [(key, text)] : []);

    /// <summary>A length of time that may be random, with the keys of a timed repair.</summary>
    public static Shape<Distribution> RandomTime { get; } = new SectionOrText<Distribution>(
        Timed("duration", "How long it lasts").As(
            keys => Law(keys) ?? throw new ScenarioException("", "No time is given.", "Add time: 30min."),
            hours => Write(Perdure.Repair.Timed(hours))),
        Values.Time.As<Distribution>(time => new Fixed(time.Hours), hours => Duration.FromHours(hours.Mean)),
        hours => hours is Fixed,
        text => [("time", text)]);

    public static Section<RepairPolicy> Policy { get; } =
        new Section<RepairPolicy>("repair_policy", "{discipline: serial}", new())
            .Key(
                "discipline",
                Values.Choice<Discipline>(),
                p => p.Discipline,
                (p, discipline) => p with { Discipline = discipline },
                "Whether repairs run on their own clocks, one at a time, "
                    + "or start again together at each failure. Default: parallel.")
            .Key(
                "threshold",
                Values.Integer(1, Limits.CodeWidth),
                p => p.Threshold,
                (p, symbols) => p with { Threshold = symbols },
                "A stripe is left alone until at most so many symbols remain, "
                    + "and one repair then restores them all. Default: none.")
            .Key(
                "detection_delay",
                Values.Time,
                p => p.DetectionDelay,
                (p, time) => p with { DetectionDelay = time },
                "The time from a failure until its repair can start. "
                    + "An outage that lasts longer starts a rebuild too. Default: none.")
            .Key(
                "delays",
                new MapOf<Duration>(Values.Time, "{rack: 1d}"),
                p => p.Delays,
                (p, delays) => p with { Delays = delays },
                "In place of detection_delay for some parts, by level or by type of drive.")
            .Key(
                "node_bandwidth",
                Values.Bandwidth,
                p => p.NodeBandwidth,
                (p, rate) => p with { NodeBandwidth = rate },
                "Caps the rebuild traffic in and out of each node.")
            .Key(
                "rack_bandwidth",
                Values.Bandwidth,
                p => p.RackBandwidth,
                (p, rate) => p with { RackBandwidth = rate },
                "Caps the rebuild traffic between each rack and the others.")
            .Key(
                "order",
                Values.Choice<RebuildOrder>(),
                p => p.Order,
                (p, order) => p with { Order = order },
                "Whether rebuilds by bandwidth take the most exposed stripes first, or sweep in stripe order. "
                    + "Default: most_exposed.")
            .Key(
                "fill_limit",
                Values.Share,
                p => p.FillLimit,
                (p, share) => p with { FillLimit = share },
                "With drive.fill: how full a rebuild into free space may make a drive. Default: 100%.");

    /// <summary>The key that a repair written as one quantity is short for; null for a word.</summary>
    public static string? KeyFor(string text) =>
        text is [] || char.IsLetter(text[0]) ? null
            : text.Contains('/') || text.EndsWith("ps", StringComparison.OrdinalIgnoreCase) || text.EndsWith('B')
                ? "bandwidth"
            : "time";

    private static Section<Keys> Timed(string name, string meaning) => Family
        .AddKeys(
            new Section<Keys>(name, "{time: 24h, distribution: exponential}", new())
                .Key(
                    "time",
                    Values.Time,
                    keys => keys.Time,
                    (keys, time) => keys with { Time = time },
                    meaning + "; the mean, if a distribution is named."),
            keys => keys.Family,
            (keys, family) => keys with { Family = family },
            "fixed",
            "exponential",
            "lognormal",
            "weibull",
            "gamma",
            "uniform")
        .Key(
            "min",
            Values.Time,
            keys => keys.Min,
            (keys, time) => keys with { Min = time },
            "Uniform only: the shortest time.")
        .Key(
            "max",
            Values.Time,
            keys => keys.Max,
            (keys, time) => keys with { Max = time },
            "Uniform only: the longest time.")
        .Replaces("time", ["bandwidth", "min", "max"])
        .Replaces("min", ["bandwidth", "time"])
        .Replaces("max", ["bandwidth", "time"]);

    private static Repair Read(Keys keys)
    {
        var isTimed = keys with { Bandwidth = null, Replacement = null } != new Keys();
        if (!isTimed && (keys.Bandwidth is not null || keys.Replacement is not null))
            return Perdure.Repair.Rebuild(keys.Bandwidth, keys.Replacement);
        if (keys.Bandwidth is not null)
        {
            throw new ScenarioException(
                "bandwidth",
                "A rebuild by bandwidth has no time or distribution of its own.",
                "Keep either bandwidth or time.");
        }

        var hours = Law(keys)
            ?? throw new ScenarioException(
                "",
                "No repair time is given.",
                "Add time: 24h or bandwidth: 100MB/s, or write repair: none.");
        return Perdure.Repair.Timed(hours, keys.Replacement);
    }

    private static Distribution? Law(Keys keys)
    {
        keys.Family.Check();
        if (keys.Family.Name == "uniform")
        {
            if (keys is not { Min: { } min, Max: { } max, Time: null })
            {
                throw new ScenarioException(
                    keys.Time is null ? "distribution" : "time",
                    "A uniform distribution takes min and max, and no time.",
                    "Give both, or name another distribution.");
            }

            return min.Hours <= max.Hours
                ? min == max ? new Fixed(min.Hours) : new Uniform(min.Hours, max.Hours)
                : throw new ScenarioException("max", $"Expected at least min, which is {min}.");
        }

        if (keys.Min is not null || keys.Max is not null)
        {
            throw new ScenarioException(
                keys.Min is null ? "max" : "min",
                "Only a uniform distribution has a min and a max.",
                "Set distribution: uniform, or give a time instead.");
        }

        return keys.Time?.Hours is { } hours ? keys.Family.WithMean(hours) ?? new Fixed(hours) : null;
    }

    private static Keys Write(Repair repair) => repair.Time switch
    {
        null => new() { Bandwidth = repair.Bandwidth },
        Uniform uniform => new()
        {
            Family = Family.Of(uniform),
            Min = Duration.FromHours(uniform.Min),
            Max = Duration.FromHours(uniform.Max),
        },
        var hours => new() { Family = Family.Of(hours), Time = Duration.FromHours(hours.Mean) },
    };

    private sealed record Keys(
        Family Family = default,
        Duration? Time = null,
        Duration? Min = null,
        Duration? Max = null,
        Bandwidth? Bandwidth = null,
        Duration? Replacement = null,
        RebuildLoad? Load = null);
}
