using Perdure.Engines.Simulation.Process;
using Perdure.Engines.Simulation.RareEvents;

namespace Perdure.Engines.Simulation.Estimation;

/// <summary>Branches probes off a world's ordinary path, and weighs the losses that they find.</summary>
/// <remarks>
/// Every loss is shared out whole among its witnesses, and the targets hold every witness once. So the chance of a first
/// loss is a sum over targets and their witnesses, and an integral over the time of the witness's first failure. A probe
/// samples one term, and its weight is
/// <code>
///   1 / (probes to the path × density of its time × chance of its cell × chance of its target)
///   × 1 / chance of its witness                  (Target.Draw)
///   × density of the ordinary path / its proposal (BatchTilt)
///   × density of the forced path / its proposal  (Probe.Force)
///   × chance that the last failure loses data in the witness's way
///   × the witness's share of that loss.
/// </code>
/// A probe whose path has already lost data scores 0. A climb has no witness, and is weighed by <see cref="ClimbLosses"/>.
/// See docs/estimator.md.
/// </remarks>
internal sealed class ProbeSampler(
    World world, Target[] targets, double[] downHours, LossAttribution attribution, WholePools wholePools, BatchTilt? batches)
{
    // A power of two. Probes that draw no witness never let the world look whether the run is stopped.
    private const int ProbesBetweenChecks = 256;

    private readonly Probe probe = new(world, downHours);
    private readonly WitnessScratch scratch = new(world.Unit.Tree) { Neighbours = NeighbourDraw.For(world.Index, world.Random, batches) };
    private readonly Witness witness = new();
    private readonly ClimbLosses? climbs = targets.OfType<ClimbTarget>().Any() ? new(world, attribution, wholePools) : null;

    /// <summary>How long before its time a probe leaves the ordinary path.</summary>
    public double LeadHours => probe.LeadHours;

    public long Drawn { get; private set; }

    /// <summary>The part of the world's work that was done in branches.</summary>
    public long BranchWork { get; private set; }

    public void ResetCounts()
    {
        Drawn = 0;
        BranchWork = 0;
    }

    /// <summary>Takes the ordinary path on to the probe's branch, and leaves it there.</summary>
    public void Run(ProbeTime time, LossRecorder recorder)
    {
        Drawn++;
        if (Drawn % ProbesBetweenChecks == 0)
            world.Cancellation.ThrowIfCancellationRequested();

        var plan = recorder.Plan;
        var choice = plan.Allocation!.DrawTarget(time.Bin, world.Random);
        var samplingDensity = plan.ProbesPerPath * time.Density * choice.CellChance * choice.TargetChance;

        // A witness is drawn by what the path has shown of the batches.
        if (batches is not null && !ReachBranch(time))
            return;
        var weight = targets[choice.Target].Draw(world.Random, scratch, witness) / samplingDensity;
        if (weight == 0 || !ReachBranch(time))
            return;
        var batchesWeight = batches?.Weight ?? 1;
        weight *= batchesWeight;

        var workBefore = world.Work;
        world.Branch();
        if (targets[choice.Target] is ClimbTarget climbed)
        {
            foreach (var loss in climbs!.Run(climbed, witness.Set!.Value, weight, time.Hours, plan.Grid.Horizon))
                Record(loss, choice, recorder);
        }
        else
        {
            probe.LeadIn?.Plan(plan.Allocation.LearntLeadIns);
            weight *= probe.Force(witness, time.Hours, plan.Grid.Horizon);
            if (weight > 0 && LossOfWitness(weight) is { } loss)
                NoteLeadIn(Record(loss, choice, recorder), recorder.Tally.Sums);
        }

        world.Return();
        BranchWork += world.Work - workBefore;
    }

    private bool ReachBranch(ProbeTime time) => world.Advance(Math.Max(time.Hours - LeadHours - world.Now, 0));

    // Null if the last forced failure loses nothing, or the blame falls on other failures.
    private WeightedLoss? LossOfWitness(double pathWeight)
    {
        var chance = world.LastImpact.Chance(witness.Outcome);
        if (chance is not > 0)
            return null;
        var share = witness.Share(world, out var slots);
        if (share is not > 0)
            return null;
        var weight = pathWeight * chance * share;

        // A sector error earlier in the incident would have been the first loss, but would not have saved these stripes.
        var isOutright = witness.Outcome != Outcome.SectorError;
        var amountWeight = isOutright ? weight / world.ErrorSurvival : weight;
        var amount = world.LastImpact.Amount(witness.Outcome);
        var cause = attribution.CauseOf(witness.Outcome, slots);
        return new(world.Now, weight, amountWeight, isOutright ? wholePools.Amount(amount) : amount, isOutright, cause);
    }

    // Returns the square of its score, in the measure of the sums.
    private LossAndAmount Record(in WeightedLoss loss, TargetChoice choice, LossRecorder recorder)
    {
        var sums = recorder.Tally.Sums;
        var score = recorder.Record(loss with { IsFrontier = witness.IsFrontier });
        sums.ScoresByCell[choice.Cell] += score;

        // With every probe, a choice of chance p would score p times as much, 1 / p times as often.
        var square = score * score * recorder.Plan.ProbesPerPath;
        sums.SquaresByTarget[choice.Target] += square * choice.TargetChance;
        return square;
    }

    private void NoteLeadIn(LossAndAmount square, ScoreSums sums)
    {
        if (probe.LeadIn is not { } leadIn || witness.Members.Count == 0)
            return;
        for (var added = 0; added <= leadIn.MostAdded; added++)
            sums.SquaresByLeadIn[added] += square * leadIn.ShareOfSquare(added);
    }
}
