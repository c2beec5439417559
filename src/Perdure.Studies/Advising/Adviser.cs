using Perdure.Analysis.Summary;
using Perdure.Formats;
using Perdure.Pipeline;
using Perdure.Studies.Assessments;
using Perdure.Studies.Variants;

namespace Perdure.Studies.Advising;

/// <summary>Solves each change that an owner could make, roughly, and keeps the few that help most.</summary>
/// <remarks>Each run is limited by counted work, so a seed gives one advice unless the time limit is reached too.</remarks>
internal sealed class Adviser
{
    private const int MostSteps = 3;
    private const double Precision = 0.15;
    private const double WidestError = 0.5;

    // Smaller gains are not worth an owner's trouble, and runs this rough could not show them.
    private const double LeastGain = 1.25;

    // A degraded system is first of all to be mended if that makes it so many times safer.
    private const double UrgentGain = 2;

    // For each change: the work that it is planned for, and the most, unless a share of what the answer took is more.
    private const double UsualWork = 0.05 * Patience.WorkPerSecond;
    private const double MostWork = 0.5 * Patience.WorkPerSecond;
    private const double ShareOfWork = 0.1;

    // Each change builds the model again, which is not counted as work.
    private const long MostSymbols = 300_000;

    private readonly Result result;
    private readonly Batch batch;
    private readonly ScenarioDocument document;
    private readonly TimeBudget time;
    private readonly Patience patience;
    private bool isComplete = true;

    private Adviser(Result result, Batch batch)
    {
        this.result = result;
        this.batch = batch;
        document = Lever.SpelledOut(result.Scenario);
        time = new(batch.Options.MaxTime);
        patience = new(UsualWork, Precision, Math.Max(MostWork, ShareOfWork * result.Work));
    }

    /// <summary>Null if there is no loss probability to lower, or only bounds on it.</summary>
    /// <param name="result">Of the scenario as it is.</param>
    /// <param name="batch">With the options that gave it. Its time limit is for all the changes.</param>
    public static Advice? Advise(Result result, Batch batch)
    {
        if (result.LossProbability is not { Value: > 0 } || result.IsBounded)
            return null;
        if (result is { DrivesDown: 0, Doubts: [], AnnualNines: > Assumptions.MostNines })
            return new([], isComplete: true) { IsNeedless = true };
        var isTooCostly = Symbols(result) > MostSymbols || !IsFirm(result);
        return isTooCostly ? new([], isComplete: false) : new Adviser(result, batch).Advise();
    }

    private static long Symbols(Result result) =>
        result.Copies.Sum(copy => Symbols(copy.Result))
        + result.DriveCount
        + result.Scenario.Pools
            .Select(pool => (pool.Placement, pool.Code.Width))
            .Append((result.Scenario.Placement, Width: result.Scenario.Code?.Width ?? 0))
            .Sum(each =>
                ((long)(each.Placement.PlacementGroups ?? each.Placement.Groups.Count) * each.Width)
                    + ((long)(each.Placement.ScatterWidth ?? 0) * result.DriveCount));

    // Doubt about an import is the same before and after a change.
    private static bool IsFirm(Result solved) =>
        solved.LossProbability is { High: 0 } or { Value: > 0, RelativeError: <= WidestError }
        && !solved.Doubts.Any(doubt =>
            doubt.Kind == DoubtKind.FewSamples && doubt.Touches.HasFlag(Metrics.LossProbability));

    private Advice Advise()
    {
        var hasFindings = result.Doubts.Any(doubt => doubt.Kind == DoubtKind.Input);
        var steps = Solve(CopyProposals.ForEach(result, system => ProposalsFor(system).Immediate(hasFindings)));
        if (!steps.Exists(step => step is { Kind: ProposalKind.Recovered, TimesSafer: >= UrgentGain }))
        {
            steps.AddRange(Solve(CopyProposals.Shared(result).Concat(CopyProposals.ForEach(result, Lasting))));
            if (isComplete && steps.DistinctBy(step => step.Kind).Count() < MostSteps - 1)
                steps.AddRange(Solve(CopyProposals.ForEach(result, system => ProposalsFor(system).LastResorts())));
        }

        var best = steps.OrderByDescending(step => step.Kind == ProposalKind.ReplaceNow)
            .ThenByDescending(step => step.Kind == ProposalKind.ReplaceSick)
            .ThenByDescending(step => step.TimesSafer)
            .DistinctBy(step => step.Kind);
        return new([.. best.Take(MostSteps)], isComplete && !batch.Cancellation.IsCancellationRequested);
    }

    private static Proposals ProposalsFor(Result system) => new(system.Scenario, Lever.SpelledOut(system.Scenario));

    private static IEnumerable<Proposal> Lasting(Result system) => ProposalsFor(system)
        .Lasting()
        .Concat(new LayoutProposals(system).All().Select(proposal => OnceRecovered(system, proposal)));

    // Data cannot be laid out afresh on drives that are down.
    private static Proposal OnceRecovered(Result system, Proposal proposal) =>
        !system.Scenario.IsDegraded ? proposal : proposal with { Settings = [.. proposal.Settings, new("degraded", "healthy")] };

    private List<AdviceStep> Solve(IEnumerable<Proposal> proposals) =>
        [.. batch.Select([.. proposals], "change", Try).OfType<AdviceStep>()];

    private AdviceStep? Try(Proposal proposal, EvaluationOptions options)
    {
        try
        {
            var after = Evaluate(Setting.Apply(document, proposal.Settings, proposal.Text).ToScenario(), options);
            if (after is null || !IsFirm(after))
            {
                isComplete = false;
                return null;
            }

            var old = result.LossProbability!.Value;
            var loss = after.LossProbability!.Value;
            var extraSpace =
                proposal.Kind == ProposalKind.Redundancy ? result.StorageEfficiency / after.StorageEfficiency - 1 : 0;
            return loss.High < old.Low && old.Value >= LeastGain * loss.Value
                ? new(proposal.Kind, proposal.Text, proposal.Settings, loss, old.Value / loss.Value, extraSpace)
                : null;
        }
        catch (ScenarioException)
        {
            // The hardware has no room for the change.
            return null;
        }
    }

    // The loss probability alone: neither each pool's own, nor the analyses beside it.
    private Result? Evaluate(Scenario changed, EvaluationOptions options)
    {
        if (time.Left <= TimeSpan.Zero)
            return null;
        var rough = new EvaluationOptions
        {
            Seed = options.Seed,
            Threads = options.Threads,
            Metrics = Metrics.LossProbability,
            Precision = Precision,
            Patience = patience,
            FurtherRuns = false,
        };
        if (changed.Copies.Count > 0)
            return new CopyEvaluation(changed, rough with { MaxTime = time.Left }, batch.Cancellation) { IsBrief = true }.Run();
        if (changed.SplitKey is not null)
            return new SplitEvaluation(changed, rough with { MaxTime = time.Left }, batch.Cancellation).Run();
        var model = ModelBuilder.Build(changed, rough.Seed, new());
        return new Solver(model, rough, batch.Cancellation).Solve(changed.PoolNumber(options.Pool), time, new());
    }
}
