namespace Perdure.Fitting;

/// <summary>Every estimate for one drive model.</summary>
internal sealed class ModelFit
{
    /// <summary>With fewer failures, the likelihood ratio is too far from its limiting law to choose by.</summary>
    public const int FewestToChoose = 10;

    public ModelFit(FieldData data)
    {
        Data = data;
        var risks = new RiskSet(data.Spells);
        FailuresWithAge = risks.Failures;
        Bands = risks.Bands();
        Survival = risks.KaplanMeier();
        Weibull = WeibullFit.Of(risks);
        if (Weibull is { Shape: var shape })
        {
            var typical = Math.Exp(
                risks.Steps.Where(step => step.Failed > 0).Sum(step => step.Failed * Math.Log(step.Hours))
                    / risks.Failures);
            Evidence = new((int)Math.Min(risks.Failures, 1e9), Duration.FromHours(typical), shape.Low, shape.High);
        }

        Ages = risks.Steps is [var youngest, .., var oldest] ? (youngest.Hours, oldest.Hours) : null;
    }

    public FieldData Data { get; }

    public long FailuresWithAge { get; }

    /// <summary>The ages watched, in hours; null if none is known.</summary>
    public (double Youngest, double Oldest)? Ages { get; }

    public IReadOnlyList<AgeBand> Bands { get; }

    public IReadOnlyList<SurvivalPoint> Survival { get; }

    public WeibullFit? Weibull { get; }

    /// <summary>What a scenario needs to carry the Weibull fit's uncertainty.</summary>
    public WeibullEvidence? Evidence { get; }

    /// <summary>The mean life of the exponential fit. Null without failures.</summary>
    public Estimate? MttfHours => Data.Count is { Failures: > 0, Afr: var afr }
        ? new Estimate(1 / afr.Value, 1 / afr.High, 1 / afr.Low).Map(years => years * Duration.HoursPerYear)
        : null;

    /// <summary>Whether the Weibull law fits better than a constant rate at the 5% level; null if the data cannot tell.</summary>
    public bool? SupportsWeibull => Weibull is null || FailuresWithAge < FewestToChoose ? null : Weibull.PValue < 0.05;

    /// <summary>
    /// The Weibull law, if the data support it, the ages are true ones, and its mean is one that a scenario can hold.
    /// </summary>
    public Distributions.Weibull? AgeLaw =>
        SupportsWeibull == true && !Data.AgesAreRelative && Weibull!.Law is { Mean: < Limits.LongestHours } law
            ? law
            : null;
}
