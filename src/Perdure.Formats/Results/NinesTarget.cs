namespace Perdure.Formats.Results;

/// <summary>
/// A number of nines that a result must have. It is met only if the whole interval meets it, and nothing casts doubt on that.
/// </summary>
internal sealed record NinesTarget(double Nines, Result Result, NinesKind Kind = NinesKind.System)
{
    public bool IsMet => Result.Meets(Nines, Kind);

    /// <summary>What keeps the figures from showing that the target is met, if anything does.</summary>
    public Doubt? Doubt => Result.DoubtOf(Kind);

    private Estimate? Interval => Result.NinesOf(Kind);

    /// <summary>The verdict as a sentence.</summary>
    public override string ToString()
    {
        var target = $"The target of {Words.Number(Nines, 6)} nines{(Kind == NinesKind.Object ? " per object" : "")}";
        if (Interval is not { } nines)
        {
            var figure = Kind == NinesKind.Object ? "share lost" : "loss probability";
            return $"{target} is not shown to be met, since there is no {figure}.";
        }

        if (IsMet)
            return $"{target} is met.";

        // Any other doubt is that the risk is higher, so a miss stands.
        if (nines.High < Nines && Doubt is not { Kind: DoubtKind.FewSamples })
            return $"{target} is missed by {Words.Number(Nines - nines.Value, 2)}.";
        return Doubt is { } doubt
            ? $"{target} is not shown to be met. {doubt.Reason}"
            : $"{target} is not shown to be met: the interval reaches down to {Figures.Nines(nines.Low)}. "
                + "A longer run may settle it.";
    }
}
