using Perdure.Pipeline.Effects;
using Perdure.Structure;
using Perdure.Validation;

namespace Perdure.Pipeline;

/// <summary>Takes a scenario as it was written to the system that the engines solve.</summary>
internal static class ModelBuilder
{
    /// <exception cref="ScenarioException">The scenario is invalid.</exception>
    public static SystemModel Build(Scenario scenario, long seed, Notes notes)
    {
        Validator.Check(scenario);
        if (scenario.Copies.Count > 0)
        {
            throw new ScenarioException(
                "copies",
                "This is for one system, and the scenario has copies.",
                "Give one copy as a scenario of its own.");
        }

        if (scenario.SplitKey is { } key)
        {
            throw new ScenarioException(
                key,
                "With this the two levels are solved apart, which this command cannot use.",
                "Leave it out, or use eval.");
        }

        var lowered = Lowering.Apply(scenario, draft => SystemModel.Of(draft, seed, new()), notes);
        return SystemModel.Of(lowered, seed, notes);
    }
}
