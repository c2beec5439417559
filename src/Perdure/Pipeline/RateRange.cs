using Perdure.Distributions;

namespace Perdure.Pipeline;

/// <summary>
/// The loss probability at the two ends of the 95% interval of a failure rate that was counted in the field. Loss rises
/// with the rate, so for one rate this is a 95% interval too. Several rates move to the same end together, which widens it.
/// </summary>
internal static class RateRange
{
    // The ends are far apart beside this, so more precision would only cost time.
    private const double FinestPrecision = 0.03;

    private const double ShareOfMainRun = 0.7;

    /// <summary>Every distinct rate of the scenario that was counted or fitted.</summary>
    public static List<Lifetime> Counted(Scenario scenario)
    {
        var ofDrives = scenario.AllDrives.Select(drive => drive.Failure);
        var ofParts = scenario.Levels.Values.Select(part => part.Failure);
        return [.. ofDrives
            .Concat(ofParts)
            .Concat(scenario.Copies.SelectMany(Counted))
            .Where(failure => failure.IsUncertain)
            .Distinct()];
    }

    /// <summary>Where each counted rate comes from.</summary>
    public static IEnumerable<string> Assumptions(Scenario scenario) => Counted(scenario).Select(failure =>
    {
        if (failure.Evidence is var (failures, _, low, high))
        {
            return $"The Weibull law is fitted to {Words.Count(failures, "failure")}; "
                + $"its shape's 95% interval is {Words.Number(low)} to {Words.Number(high)}.";
        }

        var count = failure.Count!.Value;
        var afr = failure.Count.Value.Afr;
        var source = failure.Model is { } model ? $" of the {model.Maker} {model.Name} ({DriveModels.Source})" : "";
        var seen = $"{Words.Count(count.Failures, "failure")} in "
            + $"{Words.Count((long)Math.Round(count.DriveDays))} drive-days{source}";
        return count.Failures == 0
            ? $"With {seen} the AFR is known only to be below {Words.Percent(afr.High)}, and that bound is used."
            : $"The AFR of {Words.Percent(afr.Value)} (95% interval {Words.Percent(afr.Low)} to "
                + $"{Words.Percent(afr.High)}) is from {seen}.";
    });

    /// <summary>Evaluates a scenario and, if it has a counted rate, the two ends as well, all within the one time limit.</summary>
    /// <param name="scenario">The system.</param>
    /// <param name="options">How to solve it.</param>
    /// <param name="cancellationToken">Stops the run, which then has no range.</param>
    public static Result Evaluate(Scenario scenario, EvaluationOptions options, CancellationToken cancellationToken)
    {
        if (!options.FurtherRuns || !options.Metrics.HasFlag(Metrics.LossProbability) || Counted(scenario).Count == 0)
            return Evaluation.Run(scenario, options, cancellationToken);
        var budget = new TimeBudget(options.MaxTime);
        var result = Evaluation.Run(scenario, options with { MaxTime = options.MaxTime * ShareOfMainRun }, cancellationToken);
        var rough = options.NoFinerThan(FinestPrecision) with
        {
            Metrics = Metrics.LossProbability,
            Patience = Patience.Beside(result.Work, options.NoFinerThan(FinestPrecision).RequiredPrecision, share: 0.5),
            FurtherRuns = false,
            AtOnce = null,
            Progress = null,
        };

        // The loss probability alone: neither each pool's own, nor the analyses beside it.
        Result? End(bool isHigh, double share)
        {
            if (result.LossProbability is null || cancellationToken.IsCancellationRequested)
                return null;
            var time = budget.Left * share;
            return Evaluation.EngineAlone(At(scenario, isHigh), rough with { MaxTime = time }, cancellationToken);
        }

        Result? high, low;
        try
        {
            high = End(isHigh: true, 0.5);
            low = End(isHigh: false, 1);
        }
        catch (ScenarioException beyondLimits)
        {
            return Warned(result, $"The failure rate is too uncertain to give a range. {beyondLimits.Problem}");
        }

        if (low?.LossProbability is not { } lowest
            || high?.LossProbability is not { } highest
            || cancellationToken.IsCancellationRequested)
        {
            var isLate = result.LossProbability is not null && !cancellationToken.IsCancellationRequested;
            return isLate ? Warned(result, "Time ran out for the range that the failure rate allows.") : result;
        }

        if (low.LacksTime || high.LacksTime)
            result = Warned(result, "Time ran out for the range that the failure rate allows, so its ends are rough.");
        return result with { RateUncertainty = Between(result, lowest, highest) };
    }

    private static Result Warned(Result result, string warning) => result with { Warnings = [.. result.Warnings, warning] };

    // An end at which a simulation saw no loss is taken at its outer bound.
    private static RateUncertainty Between(Result result, Estimate lowest, Estimate highest)
    {
        var value = result.LossProbability!.Value.Value;
        var loss = new Estimate(
            value,
            Math.Min(value, lowest.Value),
            Math.Max(value, highest.Value > 0 ? highest.Value : highest.High));
        return new(loss, new(result.Nines(value), result.Nines(loss.High), result.Nines(loss.Low)));
    }

    private static Scenario At(Scenario scenario, bool isHigh)
    {
        if (scenario.Copies.Count > 0)
        {
            return scenario with
            {
                Copies = [.. scenario.Copies.Select(copy => At(copy with { Mission = scenario.Mission }, isHigh))],
            };
        }

        var order = scenario.Codes.Min(code => code.Distance);
        return scenario.WithDrives(drive => drive with { Failure = Moved(drive.Failure, drive.Age?.Hours ?? 0) }) with
        {
            Levels = scenario.Levels.ToDictionary(
                level => level.Key,
                level => level.Value with { Failure = Moved(level.Value.Failure, 0) }),
        };

        Lifetime Moved(Lifetime failure, double age)
        {
            if (failure.Count is { Afr: var afr })
                return failure with { Hours = new Exponential(Duration.HoursPerYear / (isHigh ? afr.High : afr.Low)) };
            if (failure is not { Evidence: { } evidence, Hours: Weibull best })
                return failure;
            var laws = evidence.Edge(best).OrderBy(law => RiskRank(law, age, scenario.MissionHours, order));
            return failure with { Hours = isHigh ? laws.Last() : laws.First() };
        }
    }

    // A loss takes so many failures close together, so its chance goes with the integral of that power of the hazard.
    // This only picks the law for each end. A poor pick narrows the range, to second order.
    private static double RiskRank(Weibull law, double age, double hours, int order)
    {
        const int Steps = 200;
        var failures = Enumerable.Range(0, Steps)
            .Select(step =>
                law.CumulativeHazard(age + hours * (step + 1) / Steps) - law.CumulativeHazard(age + hours * step / Steps))
            .ToList();
        var most = failures.Max();
        return order * Math.Log(most) + Math.Log(failures.Sum(each => Math.Pow(each / most, order)));
    }
}
