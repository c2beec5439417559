namespace Perdure;

/// <summary>The figures to estimate.</summary>
[Flags]
public enum Metrics
{
    /// <summary>The probability of a loss within the mission, with its nines and its curve.</summary>
    LossProbability = 1,

    /// <summary>The mean time to data loss.</summary>
    Mttdl = 2,

    /// <summary>The expected annual fraction of data loss, and every other amount lost.</summary>
    Eafdl = 4,

    /// <summary>All three.</summary>
    All = LossProbability | Mttdl | Eafdl,
}
