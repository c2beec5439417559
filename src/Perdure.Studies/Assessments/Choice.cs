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
        var first = result.Copies is [var copy, ..] ? copy.Result : result;
        return first.Scenario.SplitKey is null
            ? PerformanceModel.HealthyIops(CopyEvaluation.Systems(result.Scenario, seed)[0]!, seed)
            : SplitEvaluation.HealthyIops(first);
    }
}
