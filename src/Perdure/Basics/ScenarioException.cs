namespace Perdure;

/// <summary>A scenario or option that is invalid, or that the chosen engine cannot honour.</summary>
public sealed class ScenarioException : Exception
{
    internal ScenarioException(string key, string problem, string? fix = null, string? location = null)
        : base($"{(location is null ? "" : location + ": ")}{(key.Length == 0 ? "" : key + ": ")}{problem}{(fix is null ? "" : " " + fix)}")
    {
        Key = key;
        Problem = problem;
        Fix = fix;
        Location = location;
    }

    /// <summary>The scenario key at fault, such as <c>drive.repair.time</c> or <c>pools.0.code</c>; empty if no one key is.</summary>
    public string Key { get; }

    /// <summary>What was found and what was expected, as a sentence.</summary>
    internal string Problem { get; }

    /// <summary>The likely fix, as a sentence.</summary>
    internal string? Fix { get; }

    /// <summary>Where the key was written, such as "pool.yaml:7".</summary>
    internal string? Location { get; }

    internal ScenarioException At(string location) => new(Key, Problem, Fix, location);
}
