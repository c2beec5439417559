namespace Perdure.Studies.Designs;

/// <summary>One figure against its limit.</summary>
/// <param name="Key">The limit's name in JSON.</param>
/// <param name="Name">The figure's name in words.</param>
/// <param name="Figure">Null if it could not be estimated.</param>
/// <param name="Limit">What it may reach.</param>
/// <param name="IsCeiling">Whether the figure must stay below the limit rather than above.</param>
/// <param name="Spell">A value in words.</param>
internal sealed record Check(string Key, string Name, Estimate? Figure, double Limit, bool IsCeiling, Func<double, string> Spell)
{
    // Sums of many drives' bytes must not miss a limit that they equal.
    private const double Rounding = 1e-12;

    /// <summary>
    /// Why the figure may be better than the truth. It then meets no limit, and a rough one misses none either.
    /// </summary>
    public Doubt? Doubt { get; init; }

    public Verdict Verdict => Figure is not { } figure || Doubt is { Kind: DoubtKind.FewSamples } ? Verdict.Undecided
        : Allows(figure.Low) && Allows(figure.High) && Doubt is null ? Verdict.Met
        : Allows(figure.Low) || Allows(figure.High) ? Verdict.Undecided
        : Verdict.Missed;

    /// <summary>Whether it is met, or would be but for what the scenario leaves out, which no other layout would mend.</summary>
    public bool IsMetButForInput =>
        (Doubt is { Kind: DoubtKind.Input } ? this with { Doubt = null } : this).Verdict == Verdict.Met;

    /// <summary>
    /// With the interval twice as wide, about four standard errors, so that a short run is trusted only when it is far
    /// from the limit.
    /// </summary>
    public Check Widened => Figure is { Value: > 0 and < double.PositiveInfinity } figure
        ? this with { Figure = new(figure.Value, 2 * figure.Low - figure.Value, 2 * figure.High - figure.Value) }
        : this;

    /// <summary>How far the interval's worse end misses, in powers of ten. A part too few counts as one.</summary>
    public double Shortfall => Figure is not { } figure ? double.PositiveInfinity
        : Allows(figure.Low) && Allows(figure.High) ? 0
        : Key == Goal.NinesKey || Key.StartsWith("survive.", StringComparison.Ordinal) ? Limit - figure.Low
        : Math.Log10(IsCeiling ? figure.High / Limit : Limit / figure.Low);

    private bool Allows(double value) => IsCeiling ? value <= Limit * (1 + Rounding) : value >= Limit * (1 - Rounding);
}
