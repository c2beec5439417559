using Perdure.Structure;

namespace Perdure.Pipeline;

/// <summary>The further runs that say what is true of the mission, where the main one cannot.</summary>
/// <param name="model">The system.</param>
/// <param name="options">Those of the main run.</param>
/// <param name="cancellation">Stops them.</param>
internal sealed class MissionRuns(SystemModel model, EvaluationOptions options, CancellationToken cancellation)
{
    // Shares of the risk are read to a few percent.
    private const double PrecisionOfCauses = 0.05;

    private readonly Lock gate = new();
    private Solver? further;

    /// <summary>The share of the time that the main run may take.</summary>
    public double MainShare => NeedsRunWithoutErrors ? 0.75 : NeedsRunForCauses ? 0.9 : 1;

    private bool HasErrors => model.Features.Has(Features.SectorErrors);

    private bool HasMission => options.Metrics.HasFlag(Metrics.LossProbability);

    private bool NeedsRunWithoutErrors => HasErrors && HasMission && (options.FurtherRuns || options.WantsMissionAmounts);

    private bool NeedsRunForCauses => !HasMission && (options.FurtherRuns || options.SeeksCauses);

    private EvaluationOptions MissionOnly => options with { Metrics = Metrics.LossProbability, Progress = null };

    /// <param name="result">Of the main run.</param>
    /// <param name="pool">The only pool whose losses count, or null for all.</param>
    /// <param name="budget">What the main run took its time from.</param>
    /// <param name="notes">Told why a figure is missing.</param>
    /// <param name="patience">That of the run, if it was itself beside the main one.</param>
    public Result AddTo(Result result, int? pool, TimeBudget budget, Notes notes, Patience? patience)
    {
        patience = patience is null ? Patience.Beside(result.Work, options.RequiredPrecision) : patience.WhateverTheRisk();
        if (NeedsRunForCauses && result.Engine != Engine.Exact)
        {
            var ofMission = Further(() => new(model, MissionOnly.NoFinerThan(PrecisionOfCauses), cancellation));
            return result with { Causes = ofMission.Run(pool, budget, new(), patience).Causes };
        }

        if (!HasErrors)
            return result with { OutrightLossProbability = result.LossProbability };
        if (!NeedsRunWithoutErrors || result.LossProbability is null || result.OutrightLossProbability is not null)
            return result;

        // Sector errors change no failure and no repair, so without them every loss is one that would be outright with them.
        var withoutErrors = Further(() => new(
            SystemModel.Of(model.Scenario.WithDrives((drive, _) => drive with { Unreadable = null }), options.Seed, new()),
            MissionOnly with { Engine = Engine.Auto, SeeksMissionAmounts = options.WantsMissionAmounts },
            cancellation));
        return WithOutright(result, withoutErrors.Run(pool, budget, new(), patience), notes);
    }

    private static Estimate? Sum(Estimate? outright, double toErrors, Estimate anyLoss)
    {
        if (outright is not var (value, low, high))
            return null;

        // The errors' part is as uncertain as the probability of any loss.
        var errors = anyLoss.Map(probability => toErrors > 0 ? toErrors * probability / anyLoss.Value : 0);
        return new(value + errors.Value, low + errors.Low, high + errors.High);
    }

    // Which kind is needed depends only on the options, so all the pools share one.
    private Solver Further(Func<Solver> create)
    {
        lock (gate)
            return further ??= create();
    }

    private Result WithOutright(Result result, Result outright, Notes notes)
    {
        if (outright.LossProbability is null && outright.LacksOnlyRisk)
            notes.Warn("The chance that failures alone beat the code is too small to give.");
        else if (outright.LacksTime)
            notes.Warn("Time ran out for the chance that failures alone beat the code, "
                + "and for the share lost a year, so they are rough or missing.");

        // Those doubts touch the outright losses alone, which are most of the amount and may be little of the probability.
        var doubts = outright.Doubts.Select(doubt => doubt with { Touches = Metrics.Eafdl, TouchesMissionAmount = true }).ToList();
        foreach (var doubt in doubts)
            notes.Warn(doubt.Reason);
        SizeClass[] errors = [.. result.SizeClasses.Where(size => !size.IsOutright)];
        var lostOutright = outright.LossProbability is { High: 0 } && options.WantsMissionAmounts
            ? Estimate.Exactly(0)
            : outright.FractionLostInMission;
        return result with
        {
            OutrightLossProbability = outright.LossProbability,
            OutrightCurve = outright.LossCurve,
            FractionLostOutright = outright.FractionLostOutright,
            FractionLostInMission =
                Sum(lostOutright, errors.Sum(size => size.Hazard * size.Fraction), result.LossProbability!.Value),
            SizeClasses = [.. errors, .. outright.SizeClasses],
            Doubts = [.. result.Doubts, .. doubts],
        };
    }
}
