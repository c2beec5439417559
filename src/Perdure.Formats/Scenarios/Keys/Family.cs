using Perdure.Distributions;

namespace Perdure.Formats.Scenarios;

/// <summary>The keys that name a distribution and its shape, which lifetimes and repair times share.</summary>
internal readonly record struct Family(string? Name, double? Shape = null, double? Sigma = null)
{
    public static Family Of(Distribution hours) => hours switch
    {
        Exponential => new("exponential"),
        Weibull weibull => new("weibull", weibull.Shape),
        Gamma gamma => new("gamma", gamma.Shape),
        Lognormal lognormal => new("lognormal", Sigma: lognormal.Sigma),
        Uniform => new("uniform"),
        _ => new(null),
    };

    /// <summary>
    /// Adds <c>distribution</c>, <c>shape</c> and <c>sigma</c> to a section. The first of the names is the default.
    /// </summary>
    public static Section<T> AddKeys<T>(Section<T> section, Func<T, Family> get, Func<T, Family, T> set, params string[] names)
    {
        section
            .Key(
                "distribution",
                Values.Word(names),
                keys => get(keys).Name,
                (keys, name) => set(keys, get(keys) with { Name = name }),
                $"The family of the distribution. Default: {names[0]}.")
            .Key(
                "shape",
                Values.Positive,
                keys => get(keys).Shape,
                (keys, shape) => set(keys, get(keys) with { Shape = shape }),
                "The shape of a Weibull or gamma distribution; 1 is exponential.")
            .Key(
                "sigma",
                Values.Positive,
                keys => get(keys).Sigma,
                (keys, sigma) => set(keys, get(keys) with { Sigma = sigma }),
                "The standard deviation of the logarithm of a lognormal distribution.");
        foreach (var name in names)
        {
            section.Replaces(
                "distribution",
                name switch { "weibull" or "gamma" => ["sigma"], "lognormal" => ["shape"], _ => ["shape", "sigma"] },
                name);
        }

        return section;
    }

    /// <summary>Refuses a missing shape or sigma, and one that this family would ignore.</summary>
    public void Check()
    {
        if (Shape is not null && Name is not ("weibull" or "gamma"))
        {
            throw new ScenarioException(
                "shape",
                "Only a weibull or gamma distribution has a shape.",
                Name == "lognormal" ? "A lognormal one takes sigma." : "Add distribution: weibull, or remove shape.");
        }

        if (Sigma is not null && Name != "lognormal")
        {
            throw new ScenarioException(
                "sigma",
                "Only a lognormal distribution has a sigma.",
                "Set distribution: lognormal, or remove sigma.");
        }

        if (Shape is null && Name is ("weibull" or "gamma"))
            throw new ScenarioException("distribution", $"A {Name} distribution needs a shape.", "Add one, such as shape: 1.2.");
        if (Sigma is null && Name == "lognormal")
        {
            throw new ScenarioException(
                "distribution",
                "A lognormal distribution needs a sigma.",
                "Add one, such as sigma: 0.5.");
        }
    }

    /// <summary>The distribution with this mean; null if the family is left to its default or is not set by a mean.</summary>
    public Distribution? WithMean(double hours) => Name switch
    {
        "exponential" => new Exponential(hours),
        "weibull" => Weibull.FromMean(Shape!.Value, hours),
        "gamma" => new Gamma(Shape!.Value, hours),
        "lognormal" => new Lognormal(Sigma!.Value, hours),
        _ => null,
    };
}
