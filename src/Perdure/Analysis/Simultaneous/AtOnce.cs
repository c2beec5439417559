using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Analysis.Simultaneous;

/// <summary>The chance of a loss if so many random working parts of one level fail together, on top of any that are down.</summary>
internal static class AtOnce
{
    // No simulation or placement draws from it.
    private const long Stream = -2;

    /// <param name="model">With only the families whose losses count.</param>
    /// <param name="level">The name of the parts' level.</param>
    /// <param name="count">How many fail.</param>
    /// <param name="options">For the seed and the precision, if the cases are too many to count.</param>
    /// <param name="cancellation">Cuts the sampling short.</param>
    /// <exception cref="ScenarioException">There are not so many such parts.</exception>
    public static AtOnceRisk Of(
        SystemModel model,
        string level,
        int count,
        EvaluationOptions options,
        CancellationToken cancellation)
    {
        var hardware = model.Hardware;
        string[] levels = [.. hardware.LevelNamesUpward()];
        var name = Array.Find(levels, known => known == level)
            ?? Array.Find(levels, known => Words.Plural(known) == level)
            ?? throw new ScenarioException(
                "",
                $"The system has no {level} to fail at once.",
                $"Name {Words.A(Words.List(levels, "or"))}.");
        var failures = new JointFailures(GroupPairs.AsMergedAtStart(model), hardware.LevelNamed(name));
        if (count < 1 || count > failures.Parts)
        {
            throw new ScenarioException(
                "",
                $"{Words.Count(count, name)} cannot fail at once: the system has {Words.Count(failures.Parts)} working.",
                $"Give a number from 1 to {Words.Count(failures.Parts)}.");
        }

        var chance = new CaseCounter(failures, count).Chance() is { } counted
            ? Estimate.Exactly(counted)
            : new CaseSampler(failures, count, new RandomStream(options.Seed, Stream)).Chance(options.Precision, cancellation);
        return new(name, count, chance);
    }
}
