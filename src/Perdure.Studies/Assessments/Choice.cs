using Perdure.Analysis.Performance;
using Perdure.Formats;
using Perdure.Pipeline;

namespace Perdure.Studies.Assessments;

/// <summary>One of the systems to choose from.</summary>
/// <param name="Name">What tells it from the others.</param>
/// <param name="Document">The whole scenario.</param>
/// <param name="Settings">The overrides that make it from the scenario given.</param>
internal sealed record Choice(string Name, ScenarioDocument Document, IReadOnlyList<Setting> Settings)
{
    /// <exception cref="ScenarioException">The scenario is invalid, or the engine cannot honour it.</exception>
    public Assessment Assess(EvaluationOptions options, CancellationToken cancellation)
    {
        var result = Document.Evaluate(options with { SeeksCauses = true }, cancellation);
        return new(this, result, HealthyIops(result, options.Seed));
    }

    private static double HealthyIops(Result result, long seed)
    {
        var scenario = result.Scenario;
        if (scenario is not { SplitKey: not null, Code.Levels: { } levels })
            return PerformanceModel.HealthyIops(CopyEvaluation.Systems(scenario, seed)[0], seed);

        // With nothing down, a request costs the same however the stripes are spread, so the drives in use count as so
        // many arrays.
        var array = new Scenario(Code.TwoLevel(levels.Outer, levels.Inner), scenario.Drive);
        var arrays = result.DriveCount * result.StorageEfficiency / array.Code!.Data;
        return arrays * PerformanceModel.HealthyIops(ModelBuilder.Build(array, seed, new()), seed);
    }
}
