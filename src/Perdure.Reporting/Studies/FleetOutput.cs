using System.Globalization;
using System.Text.Json;
using Perdure.Fitting.Fleets;
using Perdure.Formats.Tables;
using Perdure.Formats.Text;
using Perdure.Pipeline.Replay;
using Perdure.Reporting.Results;
using Perdure.Studies;
using Perdure.Studies.Fleets;

namespace Perdure.Reporting.Studies;

/// <summary>
/// A fleet's study for programs: JSON, CSV and the block for a scenario.
/// See docs/fleet.md#perdure-replay.
/// </summary>
internal static class FleetOutput
{
    /// <summary>Empty if nothing was fitted.</summary>
    public static string Block(FleetFit fit)
    {
        List<string> lines = fit.OwnAfr is { } afr ? ["drive:", $"  failure: {{afr: {Percent(afr)}}}"] : [];
        var correlation = fit.Correlation;
        if (correlation.Shocks.Count > 0 || correlation.Batches is not null)
            lines.Add("correlation:");
        if (correlation.Batches is var (probability, factor, size))
            lines.Add($"  batches: {{probability: {Percent(probability)}, factor: {Plain(factor)}, size: {size}}}");
        if (correlation.Shocks.Count > 0)
            lines.Add("  shocks:");
        foreach (var shock in correlation.Shocks)
        {
            var sizes = string.Join(", ", shock.Sizes.Select(each => $"{each.Drives}: {Percent(each.Share)}"));
            lines.AddRange($"    - level: {shock.Level}", $"      rate: {Plain(shock.PerYear)}/y", $"      sizes: {{{sizes}}}");
        }

        return string.Concat(lines.Select(line => line + "\n"));
    }

    public static void Write(Utf8JsonWriter json, ReplayResult study)
    {
        var history = study.History;
        json.WriteNumber("records", history.Records);
        json.WriteNumber("repeats_dropped", history.RepeatsDropped);
        json.WriteNumber("failures", history.Log.Times.Length);
        json.WriteString("from", history.Spell(history.Start));
        json.WriteString("to", history.Spell(history.End));
        json.WriteFigure("drives", history.Log.Drives);
        json.WriteNumber("own_failures", study.Fit.OwnFailures);
        json.WriteFigure("own_afr", study.Fit.OwnAfr);
        json.WriteObject("correlation", study.Fit.Correlation, correlation => WriteCorrelation(json, correlation));
        json.WriteMap("levels", study.Levels, each => json.WriteObject(each.Level.Name, each, level => WriteLevel(json, level)));
        json.WriteObject("replay", study.Replay, replay => WriteReplay(json, replay, history));
        json.WriteSkipped(history.Skipped);
        json.WriteStrings("assumptions", study.Assumptions);
    }

    public static Table Csv(ReplayResult study) => new(
        ["level", "window_hours", "failures", "observed", "independent", "shuffled", "fitted"],
        [.. study.Overlaps.Select(count => new Cell[]
        {
            count.Level, Cell.Number(count.Window.Hours), Cell.Count(count.Failures), Cell.Number(count.Observed),
            Cell.Number(count.Independent), Cell.Number(count.Shuffled), Cell.Number(count.Fitted),
        })]);

    /// <summary>
    /// For each margin, worst first: the share of the assignments that came no closer, and the failure at which most of
    /// them came so close.
    /// </summary>
    public static IEnumerable<(int Margin, double Share, int Failure)> Margins(LogReplay replay) =>
        from call in replay.Closest
        group call.Failure by call.Margin into calls
        orderby calls.Key
        select (
            calls.Key,
            (double)calls.Count() / replay.Closest.Count,
            calls.CountBy(failure => failure).MaxBy(entry => entry.Value).Key);

    private static void WriteCorrelation(Utf8JsonWriter json, Correlation correlation)
    {
        json.WriteObject("batches", correlation.Batches, batches =>
        {
            json.WriteNumber("probability", batches.Probability);
            json.WriteNumber("factor", batches.Factor);
            json.WriteFigure("size", batches.Size);
        });
        json.WriteObjects("shocks", correlation.Shocks, shock =>
        {
            json.WriteString("level", shock.Level);
            json.WriteString("rate", Plain(shock.PerYear) + "/y");
            json.WriteMap("sizes", shock.Sizes, size => json.WriteNumber(Plain(size.Drives, 10), size.Share));
        });
    }

    private static void WriteLevel(Utf8JsonWriter json, OverlapStudy level)
    {
        json.WriteFigure("parts", level.Level.Parts);
        json.WriteNumber("failures", level.Level.Located);
        json.WriteObjects("overlaps", level.ByWindow, row =>
        {
            json.WriteNumber("window_hours", row.WindowHours);
            var models = new[]
            {
                ("observed", row.Observed),
                ("independent", row.Independent),
                ("shuffled", row.Shuffled),
                ("fitted", row.Fitted),
            };
            foreach (var (name, counts) in models)
            {
                json.WriteObject(name, counts, all =>
                {
                    for (var depth = 2; depth < all.Length; depth++)
                        json.WriteNumber(Plain(depth), all[depth]);
                });
            }
        });
        json.WriteObject("backtest", level.Backtest, backtest =>
        {
            json.WriteNumber("independent", backtest.Independent);
            json.WriteNumber("fitted", backtest.Fitted);
        });
    }

    private static void WriteReplay(Utf8JsonWriter json, LogReplay replay, FleetHistory history)
    {
        json.WriteString("description", replay.Description);
        json.WriteNumber("copies", replay.Copies);
        json.WriteNumber("assignments", replay.Closest.Count);
        json.WriteEstimate("loss_share", replay.LossShare);
        json.WriteObjects("closest", Margins(replay), call =>
        {
            json.WriteNumber("margin", call.Margin);
            json.WriteNumber("share", call.Share);
            json.WriteString("when", history.When(call.Failure));
        });
    }

    private static string Percent(double share) => Plain(100 * share) + "%";

    private static string Plain(double value, int digits = 4) =>
        value.ToString("G" + digits, CultureInfo.InvariantCulture).Replace("E", "e");
}
