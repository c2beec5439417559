using Perdure.Numerics;

namespace Perdure;

/// <summary>
/// The mission's figures over those that the long-run ones suggest. Above 1, the long run flatters the mission.
/// </summary>
public readonly record struct LongRunGap
{
    // Two figures part if even their intervals lie this many times apart.
    private const double Far = 2;

    /// <summary>The mission's mean rate of first losses, over 1 / MTTDL. Null if either is missing.</summary>
    public double? Risk { get; private init; }

    /// <summary>The fraction lost a year in the mission, over the EAFDL. Null if either is missing.</summary>
    public double? Amount { get; private init; }

    /// <summary>Whether either pair lies more than a factor of 2 apart, beyond its intervals.</summary>
    public bool Parts => RiskParts || AmountParts;

    /// <summary>Whether the MTTDL misleads about the mission.</summary>
    internal bool RiskParts { get; private init; }

    /// <summary>Whether the EAFDL does.</summary>
    internal bool AmountParts { get; private init; }

    internal static LongRunGap Of(Result result)
    {
        // A loss that is all but certain says only that the rate is high.
        var missionRate = result.LossProbability is { Value: < 1 } loss
            ? loss.Map(probability => -Precise.Log1P(-probability) / result.Scenario.MissionHours)
            : (Estimate?)null;
        var longRunRate = result.MttdlHours is var (hours, low, high) ? new(1 / hours, 1 / high, 1 / low) : (Estimate?)null;
        return new()
        {
            Risk = Ratio(missionRate, longRunRate),
            Amount = Ratio(result.AnnualFractionLost, result.Eafdl),
            RiskParts = AreFarApart(missionRate, longRunRate),
            AmountParts = AreFarApart(result.AnnualFractionLost, result.Eafdl),
        };
    }

    private static double? Ratio(Estimate? mission, Estimate? longRun) =>
        mission?.Value / longRun?.Value is > 0 and < double.PositiveInfinity and var ratio ? ratio : null;

    private static bool AreFarApart(Estimate? mission, Estimate? longRun) =>
        Ratio(mission, longRun) is not null && (mission?.Low > Far * longRun?.High || longRun?.Low > Far * mission?.High);
}
