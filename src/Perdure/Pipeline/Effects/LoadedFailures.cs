using Perdure.Distributions;
using Perdure.Structure;
using Perdure.Validation;

namespace Perdure.Pipeline.Effects;

/// <summary>Raises the hazard of the parts that fail more under load.</summary>
internal static class LoadedFailures
{
    private const double LargestFactor = 1e4;

    public static LoweredScenario Apply(LoweredScenario scenario, Notes notes)
    {
        return scenario.WithDrives((drive, key) => drive with { Failure = Loaded(drive.Failure, key, Topology.DriveLevel) }) with
        {
            Levels = scenario.Levels.ToDictionary(
                level => level.Key,
                level => level.Value with { Failure = Loaded(level.Value.Failure, Keys.Level(level.Key), level.Key) }),
        };

        Lifetime Loaded(Lifetime life, string part, string level)
        {
            if (life.Load is not { } load)
                return life;
            var key = part + ".failure.load";
            var requests = scenario.Requests(key);
            var factor = load.Factor(requests);
            if (!(factor is >= 1 and <= LargestFactor))
            {
                throw new ScenarioException(
                    key + ".coefficient",
                    $"With workload.requests_per_second at {Words.Number(requests)}, this scales the failure rate "
                        + $"by {Words.Number(factor)}; expected 1 to {Words.Number(LargestFactor)}.",
                    "The coefficient applies to the whole system's requests, so a larger system needs a smaller one.");
            }

            if (factor > 1)
            {
                notes.Assume($"The failure rate of {Words.Plural(level)} is that of an idle system, "
                    + $"and load raises it {Words.Number(factor)} times at every age.");
            }

            return new(ScaledHazard.Of(life.Hours, factor));
        }
    }
}
