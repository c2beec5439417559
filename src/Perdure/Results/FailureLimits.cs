namespace Perdure;

/// <summary>How many failed drives one group or array survives.</summary>
/// <param name="Fewest">Wherever they fall: (k+1)(l+1) - 1 for k outer and l inner parities.</param>
/// <param name="Most">When they fall best: k whole nodes and l drives of every other, which is as many as there are checks.</param>
public sealed record FailureLimits(int Fewest, int Most)
{
    internal static FailureLimits Of(Code code) => new(code.Distance - 1, code.Parity);

    /// <summary>Such as "any 8 failed drives, and at best 44".</summary>
    public override string ToString() => Most == 0 ? "no failed drive"
        : $"any {Words.Count(Fewest, "failed drive")}{(Most > Fewest ? $", and at best {Words.Count(Most)}" : "")}";
}
