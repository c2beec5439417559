using Perdure.Numerics;

namespace Perdure.Pipeline.Copies;

/// <summary>
/// Adds the threats to the figures of one system. Each comes at a constant rate, by itself, and takes everything.
/// </summary>
internal static class ThreatFigures
{
    /// <param name="result">An engine's, which knows nothing of threats.</param>
    /// <param name="options">Which figures were asked for.</param>
    public static Result AddTo(Result result, EvaluationOptions options)
    {
        if (!result.Scenario.HasThreats)
            return result;

        var changed = result with { Warnings = [.. result.Warnings.Where(warning => !TooSafe.IsSaidBy(warning))] };
        var own = result.LossProbability
            ?? (result.LacksOnlyRisk && options.Metrics.HasFlag(Metrics.LossProbability) ? Estimate.Exactly(0) : null);
        if (own is { } loss)
            changed = WithMission(changed, loss, options);
        var ownRate = 1 / result.MttdlHours?.Value
            ?? result.Eafdl?.Value / result.FractionLostPerEvent?.Value / Duration.HoursPerYear;
        var isEndless = ownRate is null
            && options.Metrics != Metrics.LossProbability
            && result.Warnings.Any(TooSafe.IsSaidBy);
        if (ownRate is null && !isEndless)
            return changed with { Eafdl = result.Eafdl?.Map(lost => lost + Rate(result) * Duration.HoursPerYear) };
        changed = WithLongRun(changed, result.LongRun, ownRate ?? 0, options.Metrics);
        return own is null && result.LacksOnlyRisk ? changed with { Causes = changed.FirstLossCauses } : changed;
    }

    private static Result WithMission(Result result, Estimate own, EvaluationOptions options)
    {
        var hours = result.Scenario.MissionHours;
        var rate = Rate(result);
        Estimate Joined(Estimate share, double by) =>
            share.Map(lost => double.IsInfinity(lost) ? lost : lost + (1 - lost) * -Precise.ExpM1(-rate * by));

        // Where no loss was seen, none can take more than everything.
        var amount = result.FractionLostInMission ?? (own.Value == 0 && options.WantsMissionAmounts ? own : null);
        var curve = own.Value > 0 ? result.LossCurve : [.. CurvePoint.Times(hours).Select(time => new CurvePoint(time, own))];
        var ownHazard = FirstLossLaw.HazardOf(own.Value);
        var outright = result.SizeClasses.Where(size => size.IsOutright).Sum(size => size.Hazard);
        return result with
        {
            LossProbability = Joined(own, hours),
            OutrightLossProbability = result.OutrightLossProbability is { } beaten ? Joined(beaten, hours) : null,
            LossCurve = [.. curve.Select(point => point with { LossProbability = Joined(point.LossProbability, point.Hours) })],
            FractionLostInMission = amount is { } lost ? Joined(lost, hours) : null,
            FractionLostOutright = options.WantsMissionAmounts
                ? (outright * (result.FractionLostOutright ?? 1) + rate * hours) / (outright + rate * hours)
                : null,
            SizeClasses = options.WantsMissionAmounts ? [.. result.SizeClasses, new(1, rate * hours, IsOutright: true)] : [],
            Causes = Shares(result.Causes, ownHazard / hours, result.Scenario),
        };
    }

    // Rates add if the time to the system's own loss is exponential. If it is not, the mean time to the earlier of the two is
    // still at most what a fixed time would give (Jensen), and the interval reaches up to that.
    private static Result WithLongRun(Result result, LongRunGap gap, double ownRate, Metrics metrics)
    {
        var rate = Rate(result);
        var own = result.MttdlHours ?? Estimate.Exactly(double.PositiveInfinity);
        var mttdl = own.Map(hours => 1 / (1 / hours + rate));
        if (gap.Risk is < 0.9 or > 1.1)
            mttdl = mttdl with { High = -Precise.ExpM1(-rate * own.High) / rate };
        var share = rate / (rate + ownRate);
        var hasAmounts = metrics.HasFlag(Metrics.Eafdl) && (result.Eafdl is not null || ownRate == 0);
        return result with
        {
            MttdlHours = metrics.HasFlag(Metrics.Mttdl) ? mttdl : null,
            Eafdl = hasAmounts ? result.Eafdl.GetValueOrDefault().Map(lost => lost + rate * Duration.HoursPerYear) : null,
            FractionLostPerEvent = hasAmounts
                ? result.FractionLostPerEvent.GetValueOrDefault().Map(lost => share + (1 - share) * lost)
                : null,
            FirstLossCauses = Shares(result.FirstLossCauses, ownRate, result.Scenario),
            LossQuantiles = [],
            FailuresToLoss = null,
        };
    }

    private static double Rate(Result result) => result.Scenario.Threats.Sum(threat => threat.PerHour);

    private static Dictionary<string, double> Shares(IReadOnlyDictionary<string, double> own, double ownRate, Scenario scenario)
    {
        var total = ownRate + scenario.Threats.Sum(threat => threat.PerHour);
        var shares = own.Count > 0
            ? own.ToDictionary(cause => cause.Key, cause => cause.Value * ownRate / total)
            : new() { [Cause.Drives] = ownRate / total };
        foreach (var threat in scenario.Threats.Where(threat => threat.PerYear > 0))
            shares[threat.Name] = shares.GetValueOrDefault(threat.Name) + threat.PerHour / total;
        return shares;
    }
}
