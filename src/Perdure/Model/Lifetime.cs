using Perdure.Distributions;

namespace Perdure;

/// <summary>How long a part works before it fails.</summary>
public sealed record Lifetime
{
    internal Lifetime(Distribution hours) => Hours = hours;

    internal Distribution Hours { get; init; }

    /// <summary>The field data behind a constant rate, which say how uncertain it is.</summary>
    internal FailureCount? Count { get; private init; }

    /// <summary>The field data behind a Weibull law, which say the same of it.</summary>
    internal WeibullEvidence? Evidence { get; init; }

    internal bool IsUncertain => Count is not null || Evidence is not null;

    /// <summary>The built-in model whose counts those are.</summary>
    internal DriveModel? Model { get; private init; }

    /// <summary>Whether a Weibull law was given by its scale, and not by a mean that could be taken for the mission's rate.</summary>
    internal bool IsByScale { get; init; }

    /// <summary>Whether it stands in for one that the scenario does not give.</summary>
    internal bool IsLeftOut { get; init; }

    /// <summary>How load raises the hazard, if <see cref="Hours"/> is that of an idle system.</summary>
    internal LoadHazard? Load { get; init; }

    /// <summary>A constant failure rate, in failures per part-year: 0.015 for an AFR of 1.5%.</summary>
    public static Lifetime FromAfr(double afr) => new(new Exponential(Duration.HoursPerYear / afr));

    /// <summary>A constant failure rate, given as the mean time to failure.</summary>
    public static Lifetime FromMttf(Duration mttf) => new(new Exponential(mttf.Hours));

    /// <summary>A Weibull lifetime with this mean. A shape above 1 wears out; below 1, young parts fail most.</summary>
    public static Lifetime Weibull(double shape, Duration mttf) => new(Distributions.Weibull.FromMean(shape, mttf.Hours));

    /// <summary>The rate that was counted or, if nothing failed, the upper end of its interval: no drive lasts for ever.</summary>
    internal static Lifetime FromCount(FailureCount count) => FromAfr(count.Failures > 0 ? count.Afr.Value : count.Afr.High) with { Count = count };

    internal static Lifetime FromModel(DriveModel model) => FromCount(model.Count) with { Model = model };

    /// <summary>The lifetime in words.</summary>
    public override string ToString() => string.Join(", ", new[]
    {
        LawInWords,
        Count is { } count ? $"from {Words.Count(count.Failures, "failure")}" : null,
        Evidence is { } evidence ? $"fitted to {Words.Count(evidence.Failures, "failure")}" : null,
        Load is { } load ? $"raised by load ({load.Model}, {Words.Number(load.Coefficient)} s)" : null,
    }.OfType<string>());

    private string LawInWords => Hours switch
    {
        Exponential => $"AFR {Words.Percent(Duration.HoursPerYear / Hours.Mean)}",
        Bathtub { Bands: var bands } =>
            "AFR " + Words.List(bands.Select(band => $"{Words.Percent(band.FailuresPerHour * Duration.HoursPerYear)} from {Words.Time(band.FromHours)}")),
        _ => $"{Hours.Family}, mean life {Words.Time(Hours.Mean)}",
    };
}
