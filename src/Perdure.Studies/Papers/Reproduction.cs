namespace Perdure.Studies.Papers;

/// <summary>A paper's exhibits, worked out.</summary>
/// <param name="Paper">The paper.</param>
/// <param name="Exhibits">Those that were finished.</param>
/// <param name="Seed">Of the simulations.</param>
/// <param name="Warnings">Why the run fell short, if it did.</param>
internal sealed record Reproduction(Paper Paper, IReadOnlyList<Exhibit> Exhibits, long Seed, IReadOnlyList<string> Warnings)
{
    /// <param name="paper">What to reproduce.</param>
    /// <param name="options">For each scenario.</param>
    /// <param name="progress">Told the share of the work that is done.</param>
    /// <param name="cancellation">Keeps the exhibits finished so far, and throws if there is none.</param>
    public static Reproduction Of(
        Paper paper,
        EvaluationOptions options,
        Action<double>? progress,
        CancellationToken cancellation)
    {
        var run = new PaperRun(options, done => progress?.Invoke(done / Math.Max(paper.Simulations, 1)), cancellation);
        List<Exhibit> exhibits = [];
        List<string> warnings = [];
        try
        {
            foreach (var exhibit in paper.Exhibits(run))
                exhibits.Add(exhibit);
        }
        catch (OperationCanceledException) when (exhibits.Count > 0)
        {
            warnings.Add($"Interrupted after {Words.Count(exhibits.Count, "table")}. The rest are left out.");
        }

        if (run.Unconverged > 0)
        {
            warnings.Add($"{Words.Count(run.Unconverged, "simulation")} ran out of time before reaching "
                + $"±{Words.Percent(options.RequiredPrecision)}. Raise --max-time for narrower intervals.");
        }

        return new(paper, exhibits, options.Seed, warnings);
    }
}
