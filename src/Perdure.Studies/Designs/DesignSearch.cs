using System.Collections.Concurrent;
using Perdure.Formats;
using Perdure.Studies.Assessments;
using Perdure.Studies.Variants;

namespace Perdure.Studies.Designs;

/// <summary>
/// Solves every layout coarsely, and then more finely those that are close to a limit and the one to recommend.
/// </summary>
internal sealed class DesignSearch
{
    // A quarter is a tenth of a nine, and costs little more than a simulation's pilot runs.
    private static readonly double[] Coarse = [0.25, 0.05];

    private readonly Baseline baseline;
    private readonly Goal goal;
    private readonly DesignSpace space;
    private readonly Batch batch;
    private readonly Candidates candidates;
    private readonly List<Trial> trials = [];
    private readonly ConcurrentDictionary<Candidate, ScenarioException> refusals = [];

    public DesignSearch(ScenarioDocument document, Goal goal, DesignSpace space, Batch batch)
    {
        baseline = Baseline.OfCopy(document, space.Copy, space.Pool);
        this.goal = goal;
        this.space = space;
        this.batch = batch with { Options = batch.Options with { Metrics = batch.Options.Metrics | goal.Metrics } };
        candidates = document.Located(() => new Candidates(baseline, space));
        document.Located(CheckGoal);
    }

    public Design Run()
    {
        var tried = new List<Candidate>();
        for (var next = candidates.First(); next.Count > 0 && !batch.Cancellation.IsCancellationRequested; next = Stronger(next))
        {
            tried.AddRange(next);
            trials.AddRange(batch.Select(next, "layout", Start).OfType<Trial>());
        }

        if (trials.Count == 0)
        {
            batch.Cancellation.ThrowIfCancellationRequested();
            throw tried.Count > 0
                ? refusals[tried[0]]
                : new ScenarioException(
                    "topology",
                    "The hardware has no room for a code with redundancy.",
                    "Give at least two drives, or two failure domains.");
        }

        // The layout that the answer names gets the full precision, which may put another in its place.
        var design = Outcome(tried);
        while ((design.NearestMiss ?? design.Passing[0]) is var named
            && trials.Find(trial => ReferenceEquals(trial.Assessment, named)) is { } first
            && CanRefine(first))
        {
            Refine(
                first,
                batch.Options with
                {
                    Progress = progress => batch.Progress?.Invoke(progress.Done, "refining " + named.Name),
                });
            design = Outcome(tried);
        }

        if (design.NearestMiss is { } miss && !goal.Checks(miss).All(check => check.IsMetButForInput))
            design.Remedies = new RemedySearch(miss, goal, baseline, batch).Run();
        return design;
    }

    private bool CheckGoal()
    {
        var hardware = baseline.Hardware;
        if ((goal.MinUsableBytes ?? goal.MaxLossBytes) is not null
            && hardware.Drive(0).Capacity is null
            && !space.Varied.Any(varied => varied.Key == baseline.Root + "drive.capacity"))
        {
            throw new ScenarioException(
                "drive.capacity",
                "A limit in bytes needs the capacity of a drive.",
                "Give it in the scenario, or with --capacity.");
        }

        string[] levels = [.. hardware.LevelsUpward().Select(level => hardware.Levels[level])];
        return goal.Survives.FirstOrDefault(limit => !levels.Contains(limit.Level)).Level is { } unknown
            ? throw new ScenarioException(
                "topology",
                $"There is no {unknown} whose loss could be survived.",
                Spelling.Suggest(unknown, levels))
            : true;
    }

    private Trial? Start(Candidate candidate, EvaluationOptions options)
    {
        try
        {
            var choice = new Choice(
                candidate.Name,
                Setting.Apply(baseline.Document, candidate.Settings, Baseline.Origin),
                candidate.Settings);
            var precision = Math.Max(Coarse[0], options.Precision);
            var trial = new Trial(candidate, choice.Assess(options.NoFinerThan(precision), batch.Cancellation), precision);
            while (CanRefine(trial) && goal.IsClose(trial.Assessment))
                Refine(trial, options.NoFinerThan(Array.Find(Coarse, finer => finer < trial.Precision)));
            return batch.Cancellation.IsCancellationRequested && !trial.Assessment.Result.Converged ? null : trial;
        }
        catch (ScenarioException refusal)
        {
            refusals[candidate] = refusal;
            return null;
        }
    }

    // A run that met its time limit would only meet it again.
    private bool CanRefine(Trial trial) =>
        trial.Precision > batch.Options.Precision
        && trial.Assessment.Result is { Engine: not Engine.Exact, Converged: true }
        && !batch.Cancellation.IsCancellationRequested;

    private void Refine(Trial trial, EvaluationOptions options)
    {
        var finer = trial.Assessment.Choice.Assess(options, batch.Cancellation);

        // A finer run that was cut short can know less than the coarse one did.
        if (finer.Result.Converged
            || finer.Result.LossProbability?.RelativeError <= trial.Assessment.Result.LossProbability?.RelativeError
                && (finer.Result.Eafdl is not null || trial.Assessment.Result.Eafdl is null))
            trial.Assessment = finer;
        trial.Precision = options.Precision;
    }

    // At one width, more parity costs more and leaves less capacity. So it matters only until a layout passes or is too small.
    private List<Candidate> Stronger(List<Candidate> last)
    {
        var ended = trials
            .Where(trial =>
                goal.Checks(trial.Assessment).All(check => check.IsMetButForInput)
                || goal.Checks(trial.Assessment).Any(check => check is { Key: Goal.UsableKey, Verdict: Verdict.Missed }))
            .Select(trial => trial.Candidate.Series)
            .ToHashSet();
        return [.. last.Where(candidate =>
                candidate.Stronger is not null && !ended.Contains(candidate.Series) && !refusals.ContainsKey(candidate))
            .SelectMany(candidate => candidates.WithThresholds(candidate.Stronger!()))];
    }

    // Scrubbing has no price, nor has repair traffic, so at one cost the least of each comes first.
    private Design Outcome(List<Candidate> tried) => new(
        goal,
        [.. trials
            .OrderBy(trial => trial.Assessment.UnitCost)
            .ThenByDescending(ScrubHours)
            .ThenBy(LazyTraffic)
            .ThenByDescending(trial => Nines.Rank(trial.Assessment.Nines))
            .Select(trial => trial.Assessment)],
        [.. tried.Where(refusals.ContainsKey).Select(candidate => new SkippedLayout(candidate.Name, refusals[candidate]))],
        !batch.Cancellation.IsCancellationRequested)
    {
        Notes = [.. Notes()],
    };

    // Rounded, so that placements with the same traffic go by their nines.
    private static double LazyTraffic(Trial trial) =>
        trial.Assessment.Result is { Scenario.Repair.Threshold: not null, RepairBytesPerUserByte: { } traffic }
            ? Words.Rounded(traffic, digits: 9)
            : 0;

    private static double ScrubHours(Trial trial) =>
        trial.Candidate.Settings.FirstOrDefault(setting =>
            setting.Key.EndsWith(Candidates.ScrubKey, StringComparison.Ordinal)).Value is { } period
            ? period is "null" or "~" ? double.PositiveInfinity : Units.Time(period).Hours
            : 0;

    private IEnumerable<string> Notes()
    {
        if (space.Codes.Count == 0)
        {
            var most = candidates.KeepsToZfs ? space.MaxParity ?? DesignSpace.UsualParity : space.MaxParity;
            var parity = most is not null
                ? $"up to {most} parities"
                : $"up to {DesignSpace.UsualParity} parities, or more where nothing of that width had passed";
            var fillsHardware = space.Search.HasFlag(Search.Placement) || candidates.Widest == baseline.Hardware.Drives;
            var bound = candidates.Widest < space.Widest
                ? $", which is all that the {(fillsHardware ? "hardware" : "placement")} has room for,"
                : "";
            yield return $"Codes up to {candidates.Widest} wide{bound} were tried, with {parity}.";
        }

        if (candidates.KeepsToZfs)
            yield return "The scenario is of ZFS, so only mirrors and raidz1 to raidz3 were tried. --code tries others.";
        if (candidates.SearchesThresholds)
            yield return "Every repair threshold was tried. At one cost, the least repair traffic comes first.";
        if (!baseline.HasDriveCount)
        {
            yield return "topology.drives is not given, so each layout is one group of its own size. "
                + "Give --drives to fill the same hardware with each.";
        }

        if (baseline.Scenario.Prices.Count == 0)
            yield return "There are no prices, so the cost is the raw bytes per usable byte.";
        if (space.Search.HasFlag(Search.Placement) && baseline.Scenario.Drive.Repair.Time is not null)
        {
            yield return "The repair time is the same for every placement, so declustering gains nothing. "
                + "With drive.repair.bandwidth it rebuilds faster.";
        }

        yield return Assessment.IopsNote;
        foreach (var note in baseline.Notes)
            yield return note;
    }

    private sealed class Trial(Candidate candidate, Assessment assessment, double precision)
    {
        public Candidate Candidate => candidate;

        public Assessment Assessment { get; set; } = assessment;

        /// <summary>The finest that has been asked of it.</summary>
        public double Precision { get; set; } = precision;
    }
}
