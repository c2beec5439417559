using Perdure.Numerics;

namespace Perdure.Engines.Simulation.Estimation;

/// <summary>
/// Estimates the first loss up to a horizon, unit by unit: the mission's loss probability, the MTTDL, or both.
/// Call <see cref="Scout"/> and <see cref="Learn"/> before the first round.
/// </summary>
internal sealed class LifeTableEstimator : Estimator
{
    // More replicates steady the interval, but each needs a whole path, so there are fewer where a path takes
    // many events, or much of the work allowed. No bias.
    private const int UsualReplicates = 64;
    private const int ReplicatesOfLongPaths = 16;
    private const double LongPathWork = 20_000;

    // The share of a round that is spread evenly over the units, in case a variance is underrated: more while some unit
    // lacks evidence. Only variance.
    private const double UsualEvenShare = 0.05;
    private const double EvenShareWithoutEvidence = 0.5;

    // A first round may be the last, and an interval from fewer probes than this could easily lack the large scores.
    // Where probes are so dear that those would take more than this work, the lesser number will do.
    private const int ProbesInFirstRound = 3000, DearProbesInFirstRound = 1500;
    private const double DearFirstRoundWork = 0.5 * Patience.WorkPerSecond;

    // The inverse of a smaller mean score could overflow.
    private const double LeastMeanLoss = 1e-290;
    private const double LeastMeanAmount = 1e-300;

    private readonly UnitSampler[] samplers;
    private readonly PilotRuns pilot;
    private readonly TimeGrid grid;
    private readonly LifeTableReader reader;
    private readonly LossAndAmount importance;
    private readonly bool alwaysProbes;
    private readonly double plannedWork;
    private int? replicates;

    /// <param name="units">The system.</param>
    /// <param name="horizon">The mission, if the loss probability is among the metrics.</param>
    /// <param name="settling">From when the hazard of a loss is taken as constant.</param>
    /// <param name="metrics">What must reach the precision.</param>
    /// <param name="options">The precision, and whether amounts are of interest.</param>
    /// <param name="runner">The threads.</param>
    /// <param name="seed">Of this estimator alone.</param>
    public LifeTableEstimator(
        IReadOnlyList<PreparedUnit> units,
        double horizon,
        double settling,
        Metrics metrics,
        EvaluationOptions options,
        JobRunner runner,
        long seed)
        : base(metrics, options)
    {
        var shortest = Timescales.Shortest(units);
        grid = new TimeGrid(horizon, shortest, BinsPerOctave);
        samplers =
        [
            .. units.Select((unit, number) =>
                new UnitSampler(unit, grid, shortest, runner, RandomStream.Derive(seed, number))),
        ];
        foreach (var sampler in samplers)
            sampler.Plan = sampler.Plan with { Metrics = metrics };

        // A sector error ends a path before the failures that would take far more, so those need a run without errors.
        SeeksMissionAmount = metrics.HasFlag(Metrics.LossProbability)
            && options.WantsMissionAmounts
            && !units[0].Unit.Model.Features.Has(Features.SectorErrors);
        reader = new LifeTableReader(samplers, grid, settling, metrics, SeeksMissionAmount);
        importance = new LossAndAmount(1, metrics.HasFlag(Metrics.Eafdl) || SeeksMissionAmount ? 1 : 0);
        alwaysProbes = options.AlwaysProbes;
        plannedWork = options.Patience.Work;
        pilot = new PilotRuns(samplers, importance, options.Patience.Work);
    }

    public override double Spent => samplers.Sum(sampler => sampler.Spent);

    protected override double EvidenceShortfall => samplers.Max(sampler =>
        sampler.Plan.HasProbes ? EvidenceRule.Shortfall(sampler.Unit, sampler.Sums, Precision) : 0);

    protected override double FirstRoundWork => Math.Max(
        base.FirstRoundWork, Math.Clamp(DearFirstRoundWork, DearProbesInFirstRound * WorkPerProbe, ProbesInFirstRound * WorkPerProbe));

    private double WorkPerProbe => samplers.Max(sampler => sampler.Plan.HasProbes ? sampler.WorkPerProbe : 0);

    private bool WantsFirstLoss => Metrics != Metrics.LossProbability;

    // The MTTDL takes the hazard as constant within a bin, a bias that goes with the square of the bin's relative width:
    // so 16 bins for a precision of 1%, and more by the root of a finer one. The loss curve only needs edges at its points.
    private int BinsPerOctave => WantsFirstLoss ? 16 * (int)Math.Ceiling(Math.Sqrt(0.01 / Precision)) : 4;

    /// <summary>When the hazard adds up to so much, as far as is known; null if that is past the horizon.</summary>
    public double? TimeOfHazard(double cumulativeHazard)
    {
        var curve = reader.Curve();
        for (var edge = 1; edge <= grid.Count; edge++)
        {
            if (curve.CumulativeHazard(edge) >= cumulativeHazard)
                return grid.Start(edge);
        }

        return null;
    }

    /// <summary>
    /// A first rough look, whose figures stand until better ones come. Returns false if it was stopped.
    /// </summary>
    public bool Scout()
    {
        if (!pilot.Scout())
            return false;
        UpdateWorthAndScale();
        Estimates = Read();
        return true;
    }

    /// <summary>Learns where to probe, and whether to. Returns false if it was stopped.</summary>
    public bool Learn()
    {
        if (!pilot.Learn())
            return false;
        Estimates = Read();
        Replan(mayAddProbes: true);
        UpdateWorthAndScale();
        return true;
    }

    protected override bool RunRound(double work)
    {
        var isFirst = replicates is null;
        replicates ??= samplers.Min(ReplicatesFor);
        foreach (var (sampler, paths) in samplers.Zip(PathsPerReplicate(work, replicates.Value, isFirst)))
        {
            if (!sampler.Run(replicates.Value, paths))
                return false;
        }

        foreach (var sampler in samplers)
        {
            // The pilot's samples chose the plan, and were drawn by a worse one.
            if (isFirst)
                sampler.ForgetSamples();
            sampler.KeepLatest();
        }

        Replan(mayAddProbes: false);
        Work = samplers.Sum(sampler => sampler.Sums.PathWork + sampler.Sums.ProbeWork);
        Estimates = Read();
        return true;
    }

    private LossEstimates Read() => reader.Estimates(FewestOutright) with { LacksEvidence = EvidenceShortfall > 1 };

    // The system's variance is least when each unit gets work in proportion to the root of its variance times its cost.
    private long[] PathsPerReplicate(double work, int replicateCount, bool isFirst)
    {
        double[] needs = [.. samplers.Select(Need)];
        if (needs.Sum() is not (> 0 and < double.PositiveInfinity))
            Array.Fill(needs, 1);
        var totalNeed = needs.Sum();
        var evenShare = EvidenceShortfall > 1 ? EvenShareWithoutEvidence : UsualEvenShare;
        return [.. samplers.Zip(needs, Paths)];

        double Need(UnitSampler sampler)
        {
            var squares = sampler.Plan.HasProbes ? sampler.Sums.Squares : sampler.Sums.SquaresIfPlain;
            var meanSquare = squares.WeighedBy(importance) / sampler.Sums.Paths;
            return sampler.Unit.Copies * Math.Sqrt(meanSquare * sampler.WorkPerPath);
        }

        long Paths(UnitSampler sampler, double need)
        {
            var share = evenShare / samplers.Length + (1 - evenShare) * need / totalNeed;
            var paths = share * work / sampler.WorkPerPath / replicateCount;
            return (long)(isFirst ? Math.Ceiling(paths) : Math.Max(Math.Round(paths), need == needs.Max() ? 1 : 0));
        }
    }

    // Plans each probed unit's next round by its samples so far. A unit that turns plain stays so.
    private void Replan(bool mayAddProbes)
    {
        foreach (var sampler in samplers.Where(sampler => sampler.Plan.HasProbes))
        {
            var mustProbe = alwaysProbes || sampler.Unit.WarmUpHours is not null;
            if (!mustProbe && PlainFallback.IsBetter(sampler, importance))
                sampler.PlanPlain();
            else
                sampler.PlanProbes(mayAddProbes ? MostProbesPerPath(sampler) : sampler.Plan.ProbesPerPath, importance);
        }
    }

    // The least round has a path for each replicate, and should not hold far more probes than the whole run needs. Only variance.
    private int MostProbesPerPath(UnitSampler sampler)
    {
        const int Most = 50_000;

        // A pilot mostly underrates the variance.
        const double Margin = 2;
        const double LeastRelativeVariance = 1;

        var variance = Math.Max(Margin * sampler.Sums.RelativeVarianceOfProbe(importance), LeastRelativeVariance);
        var probesNeeded = Math.Max(variance * Math.Pow(Confidence.Z / Precision, 2), ProbesInFirstRound);
        return (int)Math.Min(probesNeeded / ReplicatesFor(sampler), Most);
    }

    private int ReplicatesFor(UnitSampler sampler) =>
        sampler.OrdinaryWork > LongPathWork || UsualReplicates * sampler.WorkPerPath > plannedWork ? ReplicatesOfLongPaths : UsualReplicates;

    private void UpdateWorthAndScale()
    {
        var curve = reader.Curve();
        double[][] worths =
            [.. samplers.Select(sampler => WantsFirstLoss ? curve.Worth(sampler.Table) : sampler.Plan.Worth)];
        var mean = default(LossAndAmount);
        foreach (var (sampler, worth) in samplers.Zip(worths))
        {
            foreach (var (bin, row) in sampler.Table.Rows.Index())
                mean += new LossAndAmount(row.Losses, row.Amount) * (sampler.Unit.Copies * worth[bin] / sampler.Table.Paths);
        }

        if (mean is not { Loss: > LeastMeanLoss, Amount: > LeastMeanAmount })
            return;
        foreach (var (sampler, worth) in samplers.Zip(worths))
            sampler.Plan = sampler.Plan with { Worth = worth, Scale = new(1 / mean.Loss, 1 / mean.Amount) };
    }
}
