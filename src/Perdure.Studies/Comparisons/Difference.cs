namespace Perdure.Studies;

/// <summary>How two systems differ in their chance of loss.</summary>
public sealed class Difference
{
    // The exact engine's figures agree to about this many nines where two systems are equivalent.
    private const double Rounding = 1e-8;

    internal Difference(Assessment safer, Assessment other)
    {
        Safer = safer;
        Other = other;
    }

    /// <summary>The one with the better estimate.</summary>
    public Assessment Safer { get; }

    /// <summary>The other.</summary>
    public Assessment Other { get; }

    /// <summary>The nines that the first has more; null unless both have an estimate.</summary>
    public double? Nines => Safer.Nines?.Value - Other.Nines?.Value is { } gap && double.IsFinite(gap) ? gap : null;

    /// <summary>
    /// Why there is no verdict, if there is none: one of the runs rests on a few large samples, or the one that looks safer
    /// may hide some risk. What the input of both leaves out favours neither.
    /// </summary>
    public Doubt? Doubt => Safer.Result.Doubts
        .Where(doubt => doubt.Kind != DoubtKind.Input || !Other.Result.Doubts.Contains(doubt))
        .Concat(Other.Result.Doubts.Where(doubt => doubt.Kind == DoubtKind.FewSamples))
        .FirstOrDefault(doubt => doubt.Touches.HasFlag(Metrics.LossProbability));

    /// <summary>
    /// Whether the 95% intervals overlap, so that the order could be the other.
    /// True too where one is unknown or in doubt.
    /// </summary>
    public bool IsWithinError =>
        Doubt is not null
        || !(Safer.Nines?.Low > Other.Nines?.High + Rounding || Other.Nines?.Low > Safer.Nines?.High + Rounding);

    internal bool IsEqual =>
        IsWithinError
        && Safer.Nines is { } first
        && Other.Nines is { } second
        && first.Low == first.High
        && second.Low == second.High;
}
