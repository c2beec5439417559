using Perdure.Engines.Simulation.RareEvents;
using Perdure.Numerics;

namespace Perdure.Engines.Simulation.Estimation;

/// <summary>When to probe, and for which target.</summary>
/// <remarks>
/// If a choice is drawn with chance p and would have a mean squared score s with every probe, the variance goes with the
/// sum of s / p, which is least for p in proportion to √s (Neyman). Since s is only estimated, fixed shares go by a
/// prior and evenly, and more of them while the probes are few. Times go by their mean scores, which are far steadier and
/// about in proportion. So every choice can be drawn, and as a probe's weight is divided by its chances, no constant here
/// touches bias: only variance.
/// <para>
/// Targets that need a degraded start lie early, so each bin of time has two cells: an even one for the ordinary
/// targets, and an odd one for those.
/// </para>
/// </remarks>
internal sealed class ProbeAllocation
{
    private const int CellsPerBin = 2;
    private const int Ordinary = 0;
    private const int Degraded = 1;

    // Tenths of the probes, by target. The flattened prior guards against a prior that is wrong by orders of magnitude.
    private const double TargetsAsLearnt = 9;
    private const double TargetsByPrior = 0.4;
    private const double TargetsByFlattenedPrior = 0.3;
    private const double TargetsEvenly = 0.3;
    private const double FlatteningPower = 0.25;

    // Tenths of the probes, by cell. Even shares favour the early bins, which are narrow.
    private const double CellsAsLearnt = 8;
    private const double CellsByPrior = 1.5;
    private const double CellsEvenly = 0.5;

    // The part of the lead-ins' chances that is learnt.
    private const double LeadInsAsLearnt = 0.75;

    // What has been learnt has half of its share after so many probes, and so many more for each target.
    private const double ProbesToLearn = 300, ProbesToLearnTarget = 30;

    // Keeps a prior from underflowing.
    private const double LeastLogPrior = -600;

    private readonly TimeGrid times;
    private readonly Choice cells;
    private readonly Choice?[] targetsOfKind = new Choice?[CellsPerBin];

    /// <param name="targets">The unit's.</param>
    /// <param name="times">The bins of time.</param>
    /// <param name="learnt">The scores so far; null to go by the priors alone.</param>
    /// <param name="importance">Weighs the squares of the losses against those of their amounts.</param>
    public ProbeAllocation(Target[] targets, TimeGrid times, ScoreSums? learnt = null, LossAndAmount importance = default)
    {
        this.times = times;
        var trust = learnt is null ? 0 : learnt.Probes / (learnt.Probes + ProbesToLearn + ProbesToLearnTarget * targets.Length);
        var prior = new double[CellCount(times)];
        var evenly = new double[CellCount(times)];
        for (var kind = Ordinary; kind <= Degraded; kind++)
        {
            bool[] isOfKind = [.. targets.Select(target => target.NeedsDegradedStart == (kind == Degraded))];
            if (!isOfKind.Contains(true))
                continue;
            targetsOfKind[kind] = TargetShares(targets, isOfKind, RootSquares(learnt?.SquaresByTarget, targets.Length), trust);
            for (var bin = 0; bin < times.Count; bin++)
            {
                // Ordinary losses are expected evenly in time, and those of a degraded start evenly in its logarithm.
                prior[Cell(bin, kind)] = kind == Degraded ? 1.0 / times.Count : times.Width(bin) / times.Horizon;
                evenly[Cell(bin, kind)] = 1;
            }
        }

        cells = Blend(
            (Weighed(learnt?.ScoresByCell, prior.Length), trust * CellsAsLearnt),
            (prior, CellsByPrior),
            (evenly, CellsEvenly));
        var ofLeadIns = RootSquares(learnt?.SquaresByLeadIn, LeadIn.MostEverAdded + 1);
        var total = ofLeadIns.Sum();
        var isKnown = total is > 0 and < double.PositiveInfinity;
        LearntLeadIns = Array.ConvertAll(ofLeadIns, root => isKnown ? trust * LeadInsAsLearnt * root / total : 0);

        double[] Weighed(LossAndAmount[]? sums, int count) =>
            sums is null ? new double[count] : Array.ConvertAll(sums, sum => sum.WeighedBy(importance));

        double[] RootSquares(LossAndAmount[]? squares, int count) => Array.ConvertAll(Weighed(squares, count), Math.Sqrt);
    }

    /// <summary>By the number of failures that a <see cref="LeadIn"/> adds: the part of its chance that is learnt.</summary>
    public double[] LearntLeadIns { get; }

    public static int CellCount(TimeGrid times) => CellsPerBin * times.Count;

    /// <summary>
    /// The time on which a uniform number falls. It rises with the number, so one path can visit many in turn.
    /// </summary>
    public ProbeTime TimeAt(double uniform)
    {
        var cell = cells.At(uniform);
        var bin = cell / CellsPerBin;
        var ordinaryChance = cells[Cell(bin, Ordinary)];
        var binChance = ordinaryChance + cells[Cell(bin, Degraded)];
        var chanceBefore = cell == Cell(bin, Degraded) ? ordinaryChance : 0;
        var shareOfBin = (cells.Within(cell, uniform) * cells[cell] + chanceBefore) / binChance;
        return new(bin, times.Start(bin) + shareOfBin * times.Width(bin), binChance / times.Width(bin));
    }

    public TargetChoice DrawTarget(int bin, RandomStream random)
    {
        var degradedChance = cells[Cell(bin, Degraded)] / (cells[Cell(bin, Ordinary)] + cells[Cell(bin, Degraded)]);
        var kind = degradedChance > 0 && random.Uniform() < degradedChance ? Degraded : Ordinary;
        var targets = targetsOfKind[kind]!;
        var target = targets.At(random.Uniform());
        return new(target, Cell(bin, kind), kind == Degraded ? degradedChance : 1 - degradedChance, targets[target]);
    }

    private static int Cell(int bin, int kind) => CellsPerBin * bin + kind;

    private static Choice TargetShares(Target[] targets, bool[] isOfKind, double[] rootSquares, double trust)
    {
        var topLogPrior = targets.Where((_, number) => isOfKind[number]).Max(target => target.LogPrior);
        return Blend(
            (OfKind(number => rootSquares[number]), trust * TargetsAsLearnt),
            (Prior(power: 1), TargetsByPrior),
            (Prior(FlatteningPower), TargetsByFlattenedPrior),
            (OfKind(_ => 1), TargetsEvenly));

        double[] OfKind(Func<int, double> weight) => [.. isOfKind.Select((counts, number) => counts ? weight(number) : 0)];

        double[] Prior(double power) =>
            OfKind(number => Math.Exp(Math.Max(power * (targets[number].LogPrior - topLogPrior), LeastLogPrior)));
    }

    // A part whose weights say nothing leaves its share to the others.
    private static Choice Blend(params (double[] Weights, double Share)[] parts)
    {
        var blend = new double[parts[0].Weights.Length];
        foreach (var (weights, share) in parts)
        {
            var total = weights.Sum();
            if (total is not (> 0 and < double.PositiveInfinity))
                continue;
            for (var i = 0; i < blend.Length; i++)
                blend[i] += share * weights[i] / total;
        }

        return new Choice(blend);
    }
}
