namespace Perdure;

/// <summary>The main figures of a rough run beside the answer. Each means what it does in <see cref="Result"/>.</summary>
public sealed record BriefResult
{
    internal BriefResult(Result run) => Run = run;

    /// <inheritdoc cref="Result.Converged"/>
    public bool Converged => Run.Converged;

    /// <inheritdoc cref="Result.LossProbability"/>
    public Estimate? LossProbability => Run.LossProbability;

    /// <inheritdoc cref="Result.AnnualNines"/>
    public double? AnnualNines => Run.AnnualNines;

    /// <inheritdoc cref="Result.MttdlHours"/>
    public Estimate? MttdlHours => Run.MttdlHours;

    /// <summary>It has only the engine's own figures.</summary>
    internal Result Run { get; }
}
