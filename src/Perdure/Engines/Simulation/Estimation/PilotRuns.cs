namespace Perdure.Engines.Simulation.Estimation;

/// <summary>The short runs before an estimator's rounds, which learn what paths cost and where to probe.</summary>
/// <remarks>The first round replaces their samples, so no constant here touches bias: only variance.</remarks>
/// <param name="samplers">One for each different unit.</param>
/// <param name="importance">Weighs the variance of the losses against that of their amounts.</param>
/// <param name="patience">The work that the whole run is planned for. Where that is little, or probes are dear, the pilot is short.</param>
internal sealed class PilotRuns(UnitSampler[] samplers, LossAndAmount importance, double patience)
{
    // Enough for a rough interval, and to keep a few threads busy.
    private const int Replicates = 8;

    // What is spent on ordinary paths alone, in events and in paths: a few milliseconds.
    private const double OrdinaryWork = 20_000;
    private const int MostOrdinaryPathsPerReplicate = 256;

    // A stage may take this share of the patience, and at most so much work.
    private const double ShareOfPatience = 0.1;
    private const double MostStageWork = 0.1 * Patience.WorkPerSecond;

    // With one target there is little to learn, so no further stage starts after this share.
    private const double MostShareOfPatience = 0.3;

    // However dear the probes, a stage has this many, and this share of those that it would give each target.
    private const int FewestProbes = 64;
    private const double LeastShareForTargets = 0.25;

    // Each stage gives every target a few probes on average, and a unit with few targets enough to fill its bins of time.
    private static readonly Stage Scouting = new(UsualProbes: 1000, ProbesPerTarget: 4, IsAdapted: false);
    private static readonly Stage ByPrior = new(UsualProbes: 2500, ProbesPerTarget: 50, IsAdapted: false);
    private static readonly Stage AsLearnt = new(UsualProbes: 2500, ProbesPerTarget: 20, IsAdapted: true);

    private double StageWork => Math.Min(ShareOfPatience * patience / samplers.Length, MostStageWork);

    /// <summary>Finds the cost of a path and the rough size of the figures. Returns false if it was stopped.</summary>
    public bool Scout()
    {
        foreach (var sampler in samplers)
        {
            // One path shows how many more can be afforded.
            if (!sampler.Run(replicates: 1, pathsEach: 1))
                return false;
            sampler.KeepLatest();
            var paths = (long)Math.Min(Math.Min(OrdinaryWork, StageWork) / Replicates / sampler.OrdinaryWork, MostOrdinaryPathsPerReplicate);
            if (!sampler.Run(Replicates, paths))
                return false;
            sampler.KeepLatest();
        }

        return Run(Scouting);
    }

    /// <summary>
    /// Tries every target by the prior, then again by what that showed. Returns false if it was stopped.
    /// </summary>
    public bool Learn() => Run(ByPrior) && Run(AsLearnt);

    private bool Run(Stage stage)
    {
        foreach (var sampler in samplers)
        {
            if (sampler.Unit.Targets is not { Length: > 0 } targets)
                continue;
            var hasHadEnough = sampler.Plan.HasProbes && targets.Length == 1 && sampler.Spent > MostShareOfPatience * patience;
            if (hasHadEnough)
                continue;
            var probes = ProbesOf(stage, sampler, targets.Length);

            // An interval needs two paths at least.
            sampler.PlanProbes(mostPerPath: probes / 2, stage.IsAdapted ? importance : null);
            var paths = probes / sampler.Plan.ProbesPerPath;
            if (!sampler.Run(Math.Min(paths, Replicates), Math.Max(paths / Replicates, 1)))
                return false;
            sampler.ForgetSamples();
            sampler.KeepLatest();
        }

        return true;
    }

    // Before any probe has run, one is taken to cost what a path does, which it seldom passes by much.
    private int ProbesOf(Stage stage, UnitSampler sampler, int targets)
    {
        const double MostGuessedWork = 1000;

        var forTargets = stage.ProbesPerTarget * targets;
        var workEach = sampler.Plan.HasProbes ? sampler.WorkPerProbe : Math.Min(sampler.OrdinaryWork, MostGuessedWork);
        var fewest = Math.Max(FewestProbes, LeastShareForTargets * forTargets);
        return (int)Math.Clamp(StageWork / workEach, fewest, Math.Max(stage.UsualProbes, forTargets));
    }

    private sealed record Stage(int UsualProbes, int ProbesPerTarget, bool IsAdapted);
}
