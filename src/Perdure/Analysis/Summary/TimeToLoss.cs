using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Analysis.Summary;

/// <summary>The times by which data is lost with given probabilities, which Dire prefers to their mean.</summary>
/// <remarks>
/// Those within the mission are read from its curve. A system that keeps returning to its first state, long before it
/// loses data, has an exponential time to loss (Keilson), which gives the rest. Elsewhere they are unknown.
/// </remarks>
internal static class TimeToLoss
{
    private const Features Forgetful = Features.PartFailures | Features.UncoveredFaults | Features.PredictedFaults
        | Features.Unstriped | Features.SharedDrives | Features.RegeneratingCodes | Features.WriteQuorum
        | Features.SectorErrors | Features.PeerHazard | Features.Bursts | Features.LocalGroups | Features.TwoLevels
        | Features.SpreadPlacement | Features.SeveralPools | Features.SerialRepair | Features.RestartedRepair
        | Features.DetectionDelay | Features.SharedBandwidth | Features.NetworkCaps | Features.SpareShortage
        | Features.Outages | Features.ReplacementWait | Features.AddressOrder | Features.LimitedRoom | Features.Shocks;

    // How far, beyond their intervals, the mission's rate of losses may be from one over the MTTDL.
    private const double MostMismatch = 0.05;

    private static readonly double[] Levels = [0.01, 0.1, 0.5, 0.9];

    public static IReadOnlyList<TimeQuantile> Quantiles(SystemModel model, Result result)
    {
        var mean = IsExponential(model, result) ? result.MttdlHours : null;
        return
        [
            .. from level in Levels
               let hours = FromCurve(result.LossCurve, level) ?? mean?.Map(mttdl => mttdl * Hazard(level))
               where hours is not null
               select new TimeQuantile(level, hours.Value),
        ];
    }

    private static double Hazard(double probability) => -Precise.Log1P(-probability);

    private static bool IsExponential(SystemModel model, Result result)
    {
        if (!model.Features.AreWithin(Forgetful) || model.Scenario.Spares is { Restock: null })
            return false;
        if (result is not { MttdlHours: { Value: < double.PositiveInfinity } mean, LossProbability: { Value: > 0 and < 1 } loss })
            return false;
        var mismatch = Math.Abs(Hazard(loss.Value) * mean.Value / model.Scenario.MissionHours - 1);
        return mismatch <= MostMismatch + Math.Min(mean.RelativeError + loss.RelativeError, 0.5);
    }

    private static Estimate? FromCurve(IReadOnlyList<CurvePoint> curve, double level) =>
        Crossing(curve, level, loss => loss.Value) is { } hours
            ? new(
                hours,
                Crossing(curve, level, loss => loss.High) ?? 0,
                Crossing(curve, level, loss => loss.Low) ?? double.PositiveInfinity)
            : null;

    // Between two points the cumulative hazard is taken as a power of the time.
    private static double? Crossing(IReadOnlyList<CurvePoint> curve, double level, Func<Estimate, double> figure)
    {
        foreach (var (before, after) in curve.Zip(curve.Skip(1)))
        {
            var from = figure(before.LossProbability);
            var to = figure(after.LossProbability);
            if (!(from > 0 && from < level && to >= level && to < 1))
                continue;
            var step = Math.Log(Hazard(level) / Hazard(from)) / Math.Log(Hazard(to) / Hazard(from));
            return before.Hours * Math.Pow(after.Hours / before.Hours, step);
        }

        return null;
    }
}
