using Perdure.Engines.Exact;
using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Analysis.Performance;

/// <summary>The requests served until the first loss: the engine's MTTDL times the maximum IOPS averaged over that time.</summary>
internal sealed class Performability(SystemModel model, Traffic traffic, Result result, Notes notes)
{
    private const Features Supported = Features.Ageing | Features.PartFailures | Features.UncoveredFaults | Features.PredictedFaults
        | Features.SectorErrors | Features.DegradedStart | Features.LocalGroups | Features.TwoLevels | Features.SpreadPlacement
        | Features.SeveralPools | Features.NoRepair | Features.SerialRepair | Features.RestartedRepair | Features.DetectionDelay
        | Features.ReplacementWait
        | Features.SharedBandwidth | Features.NetworkCaps
        | Features.AddressOrder | Features.LimitedRoom | Features.RegeneratingCodes | Features.WriteQuorum;

    // Above this many repairs under way in one queue, their order changes how long parts stay down.
    private const double RareOverlap = 0.05;

    // The long run stands for the time up to the first loss once that is so many repair times, and so many lives of ageing parts.
    private const double SettlingRepairs = 1e4, SettlingLives = 10;

    public PerformanceResult AddTo(
        PerformanceResult performance,
        double precision,
        RandomStream random,
        CancellationToken cancellation)
    {
        var scenario = model.Scenario;
        ComponentBehaviour[] failing =
            [.. model.Behaviours.Where(kind => kind.Life is not null || kind.Level != PartTree.DriveLevel)];
        var isRepaired = Array.TrueForAll(failing, kind => !kind.IsNeverRepaired);
        if (Obstacle(failing) is { } obstacle)
            return Without(obstacle);
        if (!isRepaired)
        {
            var decay = new Decay(model, traffic, random);
            return TimeAverage.Of(decay.Sample, traffic, precision, cancellation) is { Rate: var rate }
                ? performance with { MeanIops = rate, IosUntilLoss = Served(rate) }
                : Without("some data is never lost");
        }

        if (result.RebuildHours is null && model.Behaviours.Any(kind => kind.IsRebuilt))
            return Without("the rebuild time is not known");
        var state = new SteadyState(model, traffic, result.RebuildHours ?? 0, random);
        var queues = model.Families.All(family => family.Form == SetForm.Clustered) && scenario.Levels.Count == 0
            ? model.Families.Sum(family => family.Count)
            : 1;
        if (scenario.Repair.Discipline is not (null or Discipline.Parallel) && state.MeanDown > RareOverlap * queues)
            return Without("repairs often overlap, and the performance model cannot honour repair.discipline then");
        if (TimeAverage.Of(state.Sample, traffic, precision, cancellation) is not { } average)
            return Without("data is lost at nearly all times");

        // A state too rare to have been drawn can still take this much.
        var longRun = Widen(average.Rate, Confidence.RuleOfThree / average.Samples * state.DegradedShare * average.Rate.Value);
        var mttdl = result.MttdlHours?.Value;
        var isSettled = mttdl > SettlingRepairs * state.LongestRepairHours
            && model.Behaviours.All(kind =>
                kind.Life is null
                || Ageing.ConstantRate(kind.Life) is not null
                || mttdl > SettlingLives * kind.Life.Mean);
        return performance with
        {
            IsLongRun = true,
            MeanIops = longRun,
            IosUntilLoss = Served(isSettled ? longRun : Widen(longRun, FurthestStart(longRun.Value))),
        };

        double FurthestStart(double iops) => performance.States
            .Where(start => start.Mode is OperatingMode.Healthy or OperatingMode.Start)
            .Max(start => Math.Abs(start.Load.MaxIops - iops));

        PerformanceResult Without(string reason)
        {
            notes.Warn($"The mean IOPS and the I/Os until loss are not given: {reason}.");
            return performance with { IsLongRun = isRepaired };
        }
    }

    private static Estimate Widen(Estimate estimate, double margin) =>
        new(estimate.Value, Math.Max(estimate.Low - margin, 0), estimate.High + margin);

    private string? Obstacle(ComponentBehaviour[] failing)
    {
        var predictsAgeing = Array.Exists(failing, behaviour =>
            behaviour is { IsNeverRepaired: true, Prediction: > 0, Life: { } life } && Ageing.ConstantRate(life) is null);
        var key = FeatureTable.KeyBeyond(model, Supported)
            ?? (predictsAgeing ? "prediction for ageing drives without repair" : null);
        return key is not null ? $"the performance model cannot honour {key}"
            : failing.DistinctBy(kind => kind.IsNeverRepaired).Count() > 1 ? "some parts are repaired and others never are"
            : null;
    }

    // The two factors are estimated independently, so their relative errors add in squares.
    private Estimate? Served(Estimate iops)
    {
        if (result.MttdlHours is not { Value: > 0 and < double.PositiveInfinity } hours)
            return null;
        var value = hours.Value * Duration.SecondsPerHour * iops.Value;
        return new(
            value,
            value * Math.Max(1 - double.Hypot(1 - hours.Low / hours.Value, 1 - iops.Low / iops.Value), 0),
            value * (1 + double.Hypot(hours.High / hours.Value - 1, iops.High / iops.Value - 1)));
    }
}
