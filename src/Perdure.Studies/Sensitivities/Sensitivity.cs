using Perdure.Formats;
using Perdure.Studies.Assessments;
using Perdure.Studies.Variants;

namespace Perdure.Studies.Sensitivities;

/// <summary>How the nines move when each input is halved and doubled, one at a time.</summary>
/// <param name="Effects">The largest first.</param>
/// <param name="IsComplete">False if the run was interrupted, when some may be missing.</param>
internal sealed record Sensitivity(IReadOnlyList<Effect> Effects, bool IsComplete)
{
    /// <summary>Where the scenario has no correlation: what that of each real fleet would do, if it can be solved.</summary>
    public IReadOnlyList<Change> Fleets { get; init; } = [];

    /// <summary>The settings of those that could not be.</summary>
    public IReadOnlyList<Setting> UnsolvedFleets { get; init; } = [];

    /// <param name="result">Of the scenario as it is, with its loss probability.</param>
    /// <param name="batch">With the options that gave that result.</param>
    public static Sensitivity Of(Result result, Batch batch)
    {
        var inputs = Lever.Of(result.Scenario)
            .Select(lever => (lever.Name, lever.Present, Trials: new[] { Trial(lever, 2), Trial(lever, 0.5) }))
            .ToList();
        if (result.Scenario is { Code: { IsMds: true, Groups: 1 } code, Placement.Groups.Count: 0 })
        {
            inputs.Add((
                code.Data == 1 ? "the number of copies" : "the parity",
                [new("code", code.ToString())],
                [Trial(result.Scenario, code, 1), Trial(result.Scenario, code, -1)]));
        }

        // Twice the width of interval is a quarter of the work, and still within 0.02 nines by default.
        var coarser = batch with { Options = batch.Options.Coarser(2) with { Metrics = Metrics.LossProbability } };
        Choice[] fleets = result.Scenario.Correlation.HasEffect
            ? []
            : [.. FleetPresets.All.Select(fleet => Trial(result.Scenario, fleet))];
        var changes = coarser.Select(
            [.. inputs.SelectMany(input => input.Trials), .. fleets],
            "change",
            (trial, options) => Try(trial, Nines.Of(result), options, batch.Cancellation));
        return new(
            [.. inputs
                .Select((input, index) => new Effect(input.Name, input.Present, changes[2 * index], changes[2 * index + 1]))
                .Where(effect => (effect.Better ?? effect.Worse) is not null)
                .OrderByDescending(effect => effect.Size)],
            !batch.Cancellation.IsCancellationRequested)
        {
            Fleets = [.. changes.Skip(2 * inputs.Count).OfType<Change>()],
            UnsolvedFleets = [.. fleets
                .Where((_, index) => changes[2 * inputs.Count + index] is null)
                .Select(fleet => fleet.Settings[0])],
        };
    }

    private static Choice Trial(Scenario scenario, FleetPreset fleet)
    {
        Setting[] settings = [new("correlation.fleet", fleet.Name)];
        var document = ScenarioDocument.From(scenario with { Correlation = new() });
        return new($"Correlation as at {fleet.Owner}", Setting.Apply(document, settings, settings[0].Key), settings);
    }

    private static Choice? Trial(Lever lever, double factor) =>
        lever.Settings(factor) is var settings && settings.Any(setting => setting.Value.StartsWith('-'))
            ? null
            : new(
                $"{(lever.RisesToHelp == factor > 1 ? "Doubling" : "Halving")} {lever.Name}",
                lever.With(settings),
                settings);

    private static Choice? Trial(Scenario scenario, Code code, int more)
    {
        if (CodeVariants.WithMoreParity(code, more) is not { } name)
            return null;
        Setting[] settings = [new("code", name)];
        return new(
            $"One {(more > 0 ? "more" : "less")} {(code.Data == 1 ? "copy" : "parity")} ({name})",
            Setting.Apply(ScenarioDocument.From(scenario), settings, "code"),
            settings);
    }

    private static Change? Try(Choice? trial, Estimate? before, EvaluationOptions options, CancellationToken cancellation)
    {
        try
        {
            return trial?.Document.Evaluate(options, cancellation) is { } result
                    && before is { Value: < double.PositiveInfinity } old
                    && Nines.Of(result) is { } after
                ? new(trial.Name, trial.Settings, after, Gain(old, after), result.Converged)
                : null;
        }
        catch (ScenarioException)
        {
            // The change leaves the key's range, or the hardware has no room for it.
            return null;
        }
    }

    // The two runs share a seed, so their errors need not be independent. Adding the half-widths is safe either way.
    private static Estimate Gain(Estimate before, Estimate after) =>
        new(after.Value - before.Value, after.Low - before.High, after.High - before.Low);
}

/// <summary>What one input does to the answer.</summary>
/// <param name="Input">Such as "the drive repair time".</param>
/// <param name="Present">Its keys as they are.</param>
/// <param name="Better">The change that should help; null if it cannot be made.</param>
/// <param name="Worse">The opposite change.</param>
internal sealed record Effect(string Input, IReadOnlyList<Setting> Present, Change? Better, Change? Worse)
{
    /// <summary>The larger of the two moves, in nines.</summary>
    public double Size => Math.Max(Better?.Size ?? 0, Worse?.Size ?? 0);
}

/// <param name="Name">Such as "Halving the drive repair time".</param>
/// <param name="Settings">The overrides that make it.</param>
/// <param name="Nines">After the change.</param>
/// <param name="Gain">The nines added, which may be negative.</param>
/// <param name="Converged">Whether the run after the change reached its precision.</param>
internal sealed record Change(string Name, IReadOnlyList<Setting> Settings, Estimate Nines, Estimate Gain, bool Converged)
{
    public double Size => Math.Abs(Assessments.Nines.Rank(Gain));

    public bool IsWithinError => Gain.Low < 0 && Gain.High > 0;
}
