using Perdure.Numerics;

namespace Perdure.Engines.Simulation.Estimation;

/// <summary>Reads the system's figures, with their intervals, from its units' life tables as they stand.</summary>
/// <param name="samplers">One for each different unit.</param>
/// <param name="grid">The bins of their tables.</param>
/// <param name="settling">From when the hazard of a loss is taken as constant.</param>
/// <param name="metrics">The figures sought.</param>
/// <param name="readsMissionAmount">Whether the fraction lost by the horizon is sought too.</param>
internal sealed class LifeTableReader(
    UnitSampler[] samplers, TimeGrid grid, double settling, Metrics metrics, bool readsMissionAmount)
{
    // Past this cumulative hazard, a loss probability rounds to 1.
    private const double CertainHazard = 36;

    // The settled rate is a mean over at least half of the horizon, for its variance. Where the settling time is later than
    // that, the horizon is one that hardly any system survives, or the MTTDL is not sought. The start is never in it.
    private readonly int firstSettledBin = grid.EdgeNearest(Math.Clamp(settling, grid.Horizon / 64, grid.Horizon / 2));

    private MissionAmount[]? missionAmounts;

    private int Replicates => samplers.Max(sampler => sampler.Replicates.Count);

    /// <summary>From all the samples, or all but one replicate's.</summary>
    public SurvivalCurve Curve(int? leftOut = null)
    {
        var curve = new SurvivalCurve(grid, firstSettledBin);
        foreach (var sampler in samplers)
            curve.Add(sampler.Table, Part(sampler, leftOut), sampler.Unit.Copies, isHazard: sampler.Unit.WarmUpHours is not null);
        return curve;
    }

    /// <summary>Amounts are withheld while a plain unit with sector errors has had too few outright losses.</summary>
    public LossEstimates Estimates(int fewestOutright)
    {
        var jackknife = new Jackknife<Fit>(Replicates, FitWithout);
        var errorsHideAmounts = samplers.Any(sampler =>
            sampler.Unit is { Targets: null, HasSectorErrors: true } && sampler.Table.Outright < fewestOutright);
        var estimates = new LossEstimates
        {
            Mttdl = jackknife.Of(fit => fit.Hours),
            LostPerEvent = errorsHideAmounts ? null : jackknife.Of(fit => fit.Amount),
            Eafdl = errorsHideAmounts ? null : jackknife.Of(fit => fit.Amount * Duration.HoursPerYear / fit.Hours),
            FirstLossProfile = Profile(sampler => sampler.FirstLossProfile, _ => 1),
            IsWeighted = samplers.Any(sampler => sampler.Plan.HasProbes),
        };
        if (!metrics.HasFlag(Metrics.LossProbability))
            return estimates;

        var points = new List<CurvePoint>();
        foreach (var hours in CurvePoint.Times(grid.Horizon))
        {
            if (ProbabilityBy(hours, jackknife) is { } probability)
                points.Add(new CurvePoint(hours, probability));
        }

        return estimates with
        {
            LossProbability = ProbabilityBy(grid.Horizon, jackknife) ?? NoLossSeen(),
            LostInMission = jackknife.Of(fit => fit.LostByHorizon),
            BesideErrors = BesideErrors(),
            MissionProfile = Profile(sampler => sampler.MissionProfile, _ => 1),
            Sizes = [.. Profile(sampler => sampler.MissionProfile, HazardPerChance).Sizes],
            Curve = points,
        };
    }

    private static double Probability(double cumulativeHazard) => -Precise.ExpM1(-cumulativeHazard);

    private static LifeTable? Part(UnitSampler sampler, int? replicate) =>
        replicate < sampler.Replicates.Count && sampler.Replicates.Count > 1 ? sampler.Replicates[replicate.Value] : null;

    // Where every path was lost, half a path stands for those that would have lasted.
    private static double HazardPerChance(UnitSampler sampler)
    {
        var chance = Math.Min(sampler.Table.Losses, sampler.Table.Paths - 0.5) / sampler.Table.Paths;
        return chance > 0 ? -Precise.Log1P(-chance) / chance : 1;
    }

    private Fit FitWithout(int? leftOut)
    {
        var curve = Curve(leftOut);
        var firstLoss = metrics == Metrics.LossProbability ? null : curve.FirstLoss();
        return new Fit(curve, firstLoss?.Hours, firstLoss?.Amount, readsMissionAmount ? LostByHorizon(leftOut) : null);
    }

    // Plain means, since they are used only where losses are rare.
    private (Estimate Outright, Estimate Lost)? BesideErrors()
    {
        if (!samplers.Any(sampler => sampler.Unit.HasSectorErrors) || !samplers.All(sampler => sampler.Plan.HasProbes))
            return null;
        return Mean(table => table.Outright) is { } outright && Mean(table => table.Amount) is { } lost ? (outright, lost) : null;

        Estimate? Mean(Func<LifeTable, double> sum)
        {
            var totals = Array.ConvertAll(samplers, sampler => sum(sampler.Table));
            return new Jackknife<double>(Replicates, leftOut => samplers.Zip(totals, (sampler, total) =>
            {
                var part = Part(sampler, leftOut);
                return sampler.Unit.Copies * (total - (part is null ? 0 : sum(part))) / (sampler.Table.Paths - (part?.Paths ?? 0));
            }).Sum()).Of(mean => mean);
        }
    }

    private double LostByHorizon(int? leftOut)
    {
        missionAmounts ??= [.. samplers.Select(sampler => new MissionAmount(sampler.Unit, grid, firstSettledBin))];
        return samplers.Zip(missionAmounts, (sampler, amount) => sampler.Unit.Copies * amount.Of(sampler.Table, Part(sampler, leftOut))).Sum();
    }

    private LossProfile Profile(Func<UnitSampler, LossProfile> ofUnit, Func<UnitSampler, double> factor)
    {
        var profile = new LossProfile();
        foreach (var sampler in samplers)
            profile.Add(ofUnit(sampler), factor(sampler) * sampler.Unit.Copies / sampler.Table.Paths);
        return profile;
    }

    private Estimate? ProbabilityBy(double hours, Jackknife<Fit> jackknife)
    {
        var edge = grid.EdgeNearest(hours);
        if (jackknife.Of(fit => fit.Curve.CumulativeHazard(edge)) is not { } hazard)
            return null;
        if (hazard.Value > CertainHazard && Array.Find(samplers, HasLostEveryPath) is { } lost)
            return new Estimate(1, Math.Max(1 - Confidence.RuleOfThree / lost.Table.Paths, 0), 1);
        return hazard.Map(Probability);

        static bool HasLostEveryPath(UnitSampler sampler) => sampler.Table.Ended == sampler.Table.Paths;
    }

    // Only the ordinary paths count here: probes that found nothing prove nothing.
    private Estimate NoLossSeen() =>
        new(0, 0, Probability(samplers.Sum(sampler => Confidence.RuleOfThree * sampler.Unit.Copies / sampler.Table.Paths)));

    /// <summary>A curve, with the mean time to its first loss, that loss's mean amount, and all that is lost by the horizon.</summary>
    private sealed record Fit(SurvivalCurve Curve, double? Hours, double? Amount, double? LostByHorizon);
}
