namespace Perdure;

/// <summary>How far a simulation or a study has come.</summary>
/// <param name="Done">The share of the work that is done, from 0 to 1, as far as it can be foreseen. It may start again with each stage.</param>
/// <param name="LossProbability">The estimate so far, if there is one.</param>
/// <param name="MttdlHours">The estimate so far, if there is one.</param>
public readonly record struct RunProgress(double Done, Estimate? LossProbability, Estimate? MttdlHours)
{
    /// <summary>What a study is at, in a few words such as "12 of 40 layouts". Null for one evaluation.</summary>
    public string? Status { get; internal init; }
}
