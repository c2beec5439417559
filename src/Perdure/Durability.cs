using Perdure.Pipeline;
using Perdure.Validation;

namespace Perdure;

/// <summary>The library's entry point.</summary>
public static class Durability
{
    /// <summary>Works out how likely the scenario is to lose data, and how much, as <c>perdure eval</c> does.</summary>
    /// <param name="scenario">The system.</param>
    /// <param name="options">How to solve it; the defaults if null.</param>
    /// <param name="cancellationToken">Stops a simulation early. What it has so far is returned, as not converged.</param>
    /// <exception cref="ScenarioException">The scenario is invalid, or the chosen engine cannot honour one of its keys.</exception>
    public static Result Evaluate(Scenario scenario, EvaluationOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(scenario);
        options ??= new();
        Validator.CheckChanges(scenario);
        if (options.Pool is { } pool)
            scenario.PoolNamed(pool);
        var result = RateRange.Evaluate(scenario, options, cancellationToken);
        return result with { Assumptions = [.. RateRange.Assumptions(result.Scenario), .. result.Assumptions] };
    }
}
