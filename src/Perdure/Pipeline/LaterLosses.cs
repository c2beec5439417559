using Perdure.Analysis.Availability;
using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Pipeline;

/// <summary>
/// Mends the fraction lost in the mission where a simulation, whose paths end at their first loss, cannot see it: where a
/// pool can be lost only once, and where the damage stays and grows.
/// </summary>
internal static class LaterLosses
{
    // Under these, without repair, each part is down at the end of the mission by its own life alone.
    private const Features Independent = Features.Ageing | Features.PartFailures | Features.DegradedStart
        | Features.Unstriped | Features.SharedDrives | Features.RegeneratingCodes | Features.WriteQuorum
        | Features.LocalGroups | Features.TwoLevels | Features.SpreadPlacement | Features.SeveralPools | Features.NoRepair
        | Features.SerialRepair | Features.RestartedRepair | Features.DetectionDelay | Features.NetworkCaps;

    // With a smaller chance of any loss, groups that share no drive seldom lose data one after another.
    private const double Likely = 0.05;

    /// <param name="result">Of a simulation.</param>
    /// <param name="part">The system with only the families whose losses count.</param>
    /// <param name="hasWideUnits">Whether some unit holds more than one group.</param>
    /// <param name="options">For the precision and the time limit.</param>
    /// <param name="notes">Told where the figure may be too low.</param>
    /// <param name="cancellation">Leaves the result as it is.</param>
    public static Result AddTo(
        Result result, SystemModel part, bool hasWideUnits, EvaluationOptions options, Notes notes, CancellationToken cancellation)
    {
        if (result is not { FractionLostInMission: { } lost, LossProbability: { } anyLoss })
            return result;

        // Each unit may count the same whole pool, which can be lost only once.
        var isCountedTwice = lost.Value > anyLoss.Value && part.Families.Any(family => part.DataLostWhole(family.Pool) is not null);

        // Outright losses are given apart only beside sector errors, and one of those takes a stripe, not the pool.
        var takesEverything = result.OutrightLossProbability is null
            && part.Families.All(family => part.DataLostWhole(family.Pool) == part.UserData);
        if (isCountedTwice || takesEverything)
            return result with { FractionLostInMission = anyLoss };

        // Once an unstriped group is beaten, each data drive that fails is a further loss.
        var isUnstriped = part.Families.Any(family => family.IsUnstriped);
        if (!(hasWideUnits || isUnstriped)
            || !(part.Features.Has(Features.NoRepair) || part.Scenario.Spares is { CanRunOut: true, Restock: null }))
            return result;

        // Without repair, a stripe has been lost exactly if it cannot be read at the end.
        var isByStripe = part.Families.All(family => part.DataLostWhole(family.Pool) is null);
        if (part.IsNeverRepaired && part.Features.AreWithin(Independent) && isByStripe
            && AvailabilityModel.Solve(part, DownAtEnd(part), options, cancellation).Stripe is { } share
            && !cancellation.IsCancellationRequested)
        {
            return result with { FractionLostInMission = share };
        }

        if (anyLoss.Value < Likely && !isUnstriped && part.Families.All(family => family.Form == SetForm.Clustered))
            return result;
        notes.Warn("Some parts are never replaced, so the damage grows after a first loss. The share lost in the mission leaves "
            + "that out, and may be as high as the chance of any loss.");
        return result with { FractionLostInMission = lost with { High = Math.Max(lost.High, anyLoss.High) } };
    }

    /// <summary>
    /// Where losses are likely, takes the system's fraction lost from its pools', each of whose runs goes on past the
    /// others' losses.
    /// </summary>
    public static Result ByPools(Result whole, SystemModel model, double precision)
    {
        if (whole.FractionLostInMission is not { } own || own.Low == own.High || !(whole.LossProbability?.Value > precision))
            return whole;
        var counted = model.Families.Where(family => model.Ties.Counts(family, null)).ToList();
        var sum = Estimate.Exactly(0);
        foreach (var (number, (_, pool)) in whole.Pools.Index())
        {
            var share = counted.Where(family => family.Pool == number).Sum(family => family.UserData)
                / counted.Sum(family => family.UserData);
            if (share == 0)
                continue;

            // Where no loss was seen, none can take more than everything.
            var lost = pool.FractionLostInMission ?? (pool.LossProbability is { Value: 0 } ? pool.LossProbability : null);
            if (lost is not var (value, low, high))
                return whole;
            sum = new(sum.Value + share * value, sum.Low + share * low, sum.High + share * high);
        }

        return whole with { FractionLostInMission = sum };
    }

    private static double[] DownAtEnd(SystemModel model)
    {
        double[] ofBehaviour = [.. model.Behaviours.Select(kind => kind.Life is not { } life
            ? 0
            : -Precise.ExpM1(life.CumulativeHazard(kind.Age) - life.CumulativeHazard(kind.Age + model.Scenario.MissionHours)))];
        double[] chances = [.. model.BehaviourOf.Select(number => number < 0 ? 0 : ofBehaviour[number])];
        foreach (var drive in model.DrivesDown)
            chances[drive] = 1;
        return chances;
    }
}
