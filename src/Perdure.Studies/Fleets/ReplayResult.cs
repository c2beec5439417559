using Perdure.Fitting.Fleets;
using Perdure.Formats;
using Perdure.Formats.Text;
using Perdure.Numerics;
using Perdure.Pipeline.Replay;
using Perdure.Studies.Fleets;

namespace Perdure.Studies;

/// <summary>How a fleet's failures came together, the model that fits them, and what they would have done to a system.</summary>
public sealed class ReplayResult
{
    private static readonly long[] UsualWindows = [1800, TimeCells.Day, 7 * TimeCells.Day];

    internal ReplayResult(FleetHistory history, FleetFit fit, IReadOnlyList<OverlapStudy> levels, LogReplay? replay)
    {
        History = history;
        Fit = fit;
        Levels = levels;
        Replay = replay;
    }

    /// <summary>The failures studied, without the repeats.</summary>
    public int Failures => History.Log.Times.Length;

    /// <summary>The records that were dropped, as their slot had another less than 7 days before.</summary>
    public int RepeatsDropped => History.RepeatsDropped;

    /// <summary>The failures that no shock explains.</summary>
    public int OwnFailures => Fit.OwnFailures;

    /// <summary>The failures a year of a drive in a sound batch, apart from shocks. Null without the number of drives.</summary>
    public double? OwnAfr => Fit.OwnAfr;

    /// <summary>
    /// The overlaps seen and predicted: by level from the smallest parts up, by window, and by the number of failures.
    /// </summary>
    public IReadOnlyList<OverlapCount> Overlaps => field ??=
    [
        .. from level in Levels
           from row in level.ByWindow
           from depth in Enumerable.Range(2, row.Observed.Length - 2)
           select new OverlapCount(
               level.Level.Name,
               Duration.FromHours(row.WindowHours),
               depth,
               row.Observed[depth],
               row.Independent?[depth],
               row.Shuffled[depth],
               row.Fitted?[depth]),
    ];

    /// <summary>For each level whose number of parts is known, and that has failures in both halves of the log.</summary>
    public IReadOnlyList<LevelBacktest> Backtests => field ??=
    [
        .. from level in Levels
           where level.Backtest is not null
           select new LevelBacktest(level.Level.Name, level.Backtest!.Independent, level.Backtest.Fitted),
    ];

    /// <summary>With a system: the share of the random assignments of its drives in which the log's failures lost data.</summary>
    public Estimate? LossShare => Replay?.LossShare;

    /// <summary>
    /// With a system: how many more of a stripe's drives could have been down at the worst moment of any assignment; -1
    /// for a loss.
    /// </summary>
    public int? LeastMargin => Replay?.Closest.Min(call => call.Margin);

    /// <summary>The rows that were left out, with a sentence for each reason.</summary>
    public IReadOnlyList<string> Skipped => [.. History.Skipped.Select(skipped => skipped.ToString())];

    /// <summary>What was assumed in reading the log and in replaying it.</summary>
    public IReadOnlyList<string> Assumptions => [.. History.Notes, .. Replay?.Notes ?? []];

    /// <summary>What was read.</summary>
    internal FleetHistory History { get; }

    /// <summary>To all of it.</summary>
    internal FleetFit Fit { get; }

    /// <summary>From the smallest parts up.</summary>
    internal IReadOnlyList<OverlapStudy> Levels { get; }

    /// <summary>Only with a system.</summary>
    internal LogReplay? Replay { get; }

    /// <summary>
    /// A system that fails as this fleet did, as <c>replay --block</c> writes it: with the fitted shocks and bad batches in place
    /// of its own, and with <see cref="OwnAfr"/> if that is known. It needs the levels that have shocks, by the same names.
    /// </summary>
    /// <exception cref="ScenarioException">The size of the fleet was not given, or the scenario has copies.</exception>
    public Scenario ApplyTo(Scenario scenario)
    {
        ArgumentNullException.ThrowIfNull(scenario);
        RequireFit();
        if (scenario.Copies.Count > 0)
        {
            throw new ScenarioException(
                "copies",
                "A fit is of one system, and this scenario has copies.",
                "Apply it to one of them alone.");
        }

        var fitted = Fit.Correlation;
        return scenario with
        {
            Drive = OwnAfr is { } afr ? scenario.Drive with { Failure = Lifetime.FromAfr(afr) } : scenario.Drive,
            Correlation = scenario.Correlation with { Shocks = fitted.Shocks, Batches = fitted.Batches, Fleet = null },
        };
    }

    internal void RequireFit()
    {
        if (History.Log.Levels.All(level => level.Parts is null))
        {
            throw new ScenarioException(
                "",
                "A fit needs the size of the fleet.",
                $"Give it as in --parts {History.Log.Levels[^1].Name}=400.");
        }
    }

    internal static ReplayResult Of(
        FleetHistory history,
        ReplayOptions options,
        ScenarioDocument? scenario,
        CancellationToken cancellation)
    {
        var log = history.Log;
        var windows = Windows(options, log);
        var replay =
            scenario?.Located(() => LogReplay.Of(scenario.ToScenario(), log, history.SlotOf, options.Seed, cancellation));
        var fit = FleetFit.Of(log, new RandomStream(options.Seed, 2), cancellation);
        var early = FleetFit.Of(log.Halves().First, new RandomStream(options.Seed, 3), cancellation);
        var levels = Enumerable.Range(0, log.Levels.Count)
            .Reverse()
            .Select(level =>
                OverlapStudy.Of(fit, early, level, windows, new RandomStream(options.Seed, 4 + level), cancellation));
        return new(history, fit, [.. levels], replay);
    }

    private static long[] Windows(ReplayOptions options, FleetLog log)
    {
        if (options.Windows.Count == 0)
            return Array.FindAll(UsualWindows, window => window >= log.Resolution);
        foreach (var window in options.Windows)
        {
            if (Math.Round(window.Hours * Duration.SecondsPerHour) < log.Resolution)
            {
                throw new InputException($"--window: {window} is finer than the log's times, "
                    + $"which are in steps of {Words.Time(log.Resolution / Duration.SecondsPerHour)}.");
            }

            if (window.Years > 100)
                throw new InputException($"--window: {window} is longer than any log.");
        }

        return [.. options.Windows.Select(window => (long)Math.Round(window.Hours * Duration.SecondsPerHour))];
    }
}
