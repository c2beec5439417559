using Perdure.Fitting;

namespace Perdure.Studies;

/// <summary>What the logs say of one model of drive. Every interval is one of 95%.</summary>
public sealed class DriveFit
{
    private readonly ModelFit fit;

    internal DriveFit(ModelFit fit) => this.fit = fit;

    /// <summary>The model.</summary>
    public string Name => fit.Data.Name;

    /// <summary>Null if the log gives only totals, without a number of drives.</summary>
    public long? Drives => fit.Data.Drives;

    /// <summary>The failures seen.</summary>
    public long Failures => fit.Data.Count.Failures;

    /// <summary>The running time of all its drives.</summary>
    public double DriveDays => fit.Data.Count.DriveDays;

    /// <summary>Failures per drive-year: 0.015 for 1.5%.</summary>
    public Estimate Afr => fit.Data.Count.Afr;

    /// <summary>The mean life at that constant rate. Null without failures.</summary>
    public Estimate? MttfHours => fit.MttfHours;

    /// <summary>
    /// Of the best Weibull law: above 1, drives wear out. Null where the ages or the failures are too few to fit one.
    /// </summary>
    public Estimate? WeibullShape => fit.Weibull?.Shape;

    /// <summary>Of the same law: the age by which 63% have failed.</summary>
    public Estimate? WeibullScaleHours => fit.Weibull?.ScaleHours;

    /// <summary>The chance that drives with a constant rate would favour a Weibull law this much.</summary>
    public double? WeibullPValue => fit.Weibull?.PValue;

    /// <summary>Whether that chance is below 5%. Null with under 10 failures of known age.</summary>
    public bool? SupportsWeibull => fit.SupportsWeibull;

    /// <summary>The failure rate in rising bands of age. Empty if no age is known.</summary>
    public IReadOnlyList<AgeRate> AfrByAge => field ??= [.. fit.Bands.Select(band =>
        new AgeRate(Duration.FromHours(band.FromHours), Duration.FromHours(band.ToHours), band.Count.Afr))];

    /// <summary>The Kaplan-Meier curve, by rising age. Empty if no age is known.</summary>
    public IReadOnlyList<AgeSurvival> Survival => field ??=
        [.. fit.Survival.Select(point => new AgeSurvival(Duration.FromHours(point.Hours), point.Survival))];

    /// <summary>Whether the ages count from the day a drive was first seen, when it may already have been old.</summary>
    public bool AgesAreRelative => fit.Data.AgesAreRelative;

    /// <summary>
    /// For a <see cref="Drive"/>: the Weibull law where true ages support one, and otherwise the counted rate. It carries its
    /// uncertainty into <see cref="Result.RateUncertainty"/>.
    /// </summary>
    public Lifetime Lifetime => fit.AgeLaw is { } law ? new(law) { Evidence = fit.Evidence } : Lifetime.FromCount(fit.Data.Count);
}

/// <summary>The failure rate of the drives between two ages.</summary>
/// <param name="From">The youngest.</param>
/// <param name="To">The oldest.</param>
/// <param name="Afr">Failures per drive-year.</param>
public readonly record struct AgeRate(Duration From, Duration To, Estimate Afr);

/// <summary>The share of the drives that outlive an age.</summary>
/// <param name="Age">How long they have run.</param>
/// <param name="Share">From 0 to 1.</param>
public readonly record struct AgeSurvival(Duration Age, Estimate Share);
