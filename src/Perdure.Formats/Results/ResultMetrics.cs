using System.Globalization;
using Perdure.Formats.Text;

namespace Perdure.Formats.Results;

/// <summary>
/// One result as gauges in Prometheus's text format, in its base units. A figure that is unknown has no sample.
/// </summary>
internal static class ResultMetrics
{
    // Each is given for the system as perdure_NAME, and for its pools as perdure_pool_NAME, so that no sum counts data twice.
    private static readonly Gauge[] OfData =
    [
        Plain("loss_probability", "Probability of any loss of data within the mission.", result => result.LossProbability?.Value),
        Plain(
            "loss_probability_high",
            "Upper end of the 95% interval of the loss probability.",
            result => result.LossProbability?.High),
        Plain(
            "outright_loss_probability",
            "Probability that failures alone beat the code.",
            result => result.OutrightLossProbability?.Value),
        Plain("annual_nines", "Minus log10 of the yearly loss probability.", result => Nines(result, NinesKind.System)),
        Plain("object_nines", "Minus log10 of the share of the data lost a year.", result => Nines(result, NinesKind.Object)),
        Plain(
            "mttdl_seconds",
            "Mean time to the first loss of data.",
            result => result.MttdlHours?.Value * Duration.SecondsPerHour),
        Plain("rebuild_seconds", "Mean time to restore one drive.", result => result.RebuildHours * Duration.SecondsPerHour),
        Plain("drives", "Drives in all.", result => result.DriveCount),
        Plain("drives_down", "Drives that are down now.", result => result.DrivesDown),
        Plain("stored_bytes", "User data stored.", result => result.StoredUserBytes),
        Plain("usable_bytes", "User data that can be stored.", result => result.UsableCapacity?.Bytes),
        Plain("converged", "1 if the precision asked for was reached.", result => result.Converged ? 1 : 0),
        new(
            "fault_tolerance",
            "Parts of the level that can always be lost when healthy.",
            result => ByLevel(result.FaultTolerance)),
        new(
            "fault_tolerance_now",
            "Further parts of the level that can always be lost now.",
            result => ByLevel(result.FaultToleranceNow)),
        new(
            "write_fault_tolerance",
            "Parts of the level that can always be lost without stopping writes.",
            result => ByLevel(result.WriteFaultTolerance)),
        new(
            "cause_ratio",
            "Share of the losses within the mission.",
            result => result.Causes.Select(cause => (Label("cause", cause.Key), cause.Value))),
    ];

    private static readonly Gauge[] OfRun =
    [
        Plain(
            "mission_seconds",
            "The time over which loss probabilities are taken.",
            result => result.Scenario.MissionHours * Duration.SecondsPerHour),
        Plain(
            "lag_loss_probability",
            "Probability of losing only the writes within the lag.",
            result => result.LagLossProbability?.Value),
        Plain("urgent_findings", "Findings of an import that need a person now.", result => result.Urgent.Count),
        Plain("doubts", "Reasons why the figures may hide some of the risk.", result => result.Doubts.Count),
    ];

    public static void Write(TextWriter output, Result result, NinesTarget? target)
    {
        var system = $"system=\"{Escape(result.Scenario.Name ?? "")}\"";
        var pools = (result.PoolName, result.Scenario.Pools) switch
        {
            ({ } name, _) => [new(name, result)],
            (_, [var only]) => [new(only.Name, result)],
            _ => result.Pools,
        };
        var verdict =
            Plain("target_met", "1 if the target is shown to be met.", _ => target is null ? null : target.IsMet ? 1 : 0);
        foreach (var gauge in (result.PoolName is null ? OfData : []).Concat(OfRun).Append(verdict))
            Write(output, "perdure_", gauge, [(system, result)]);
        foreach (var gauge in OfData)
            Write(output, "perdure_pool_", gauge, pools.Select(pool => (system + Label("pool", pool.Name), pool.Result)));
        foreach (var gauge in OfData)
            Write(output, "perdure_copy_", gauge, result.Copies.Select(copy => (system + Label("copy", copy.Name), copy.Result)));
    }

    // Lines end in a line feed on every platform, as the format demands.
    private static void Write(TextWriter output, string prefix, Gauge gauge, IEnumerable<(string Labels, Result Result)> subjects)
    {
        var name = prefix + gauge.Name;
        var samples = string.Concat(subjects.SelectMany(subject =>
            gauge.Samples(subject.Result).Select(sample => $"{name}{{{subject.Labels}{sample.Label}}} {Spell(sample.Value)}\n")));
        if (samples.Length > 0)
            output.Write($"# HELP {name} {gauge.Help}\n# TYPE {name} gauge\n{samples}");
    }

    private static Gauge Plain(string name, string help, Func<Result, double?> figure) =>
        new(name, help, result => figure(result) is { } value ? [("", value)] : []);

    // Where no loss was seen, only the bound is known.
    private static double? Nines(Result result, NinesKind kind) =>
        result.NinesOf(kind) is { } nines ? double.IsFinite(nines.Value) ? nines.Value : nines.Low : null;

    private static IEnumerable<(string, double)> ByLevel(IEnumerable<Tolerance> levels) =>
        levels.Select(level => (Label("level", level.Level), (double)level.Count));

    private static string Label(string name, string value) => $",{name}=\"{Escape(value)}\"";

    private static string Escape(string text) =>
        SafeText.Lines(text).Replace(@"\", @"\\").Replace("\"", "\\\"").Replace("\n", @"\n");

    private static string Spell(double value) =>
        double.IsPositiveInfinity(value) ? "+Inf" : value.ToString(CultureInfo.InvariantCulture);

    private sealed record Gauge(string Name, string Help, Func<Result, IEnumerable<(string Label, double Value)>> Samples);
}
