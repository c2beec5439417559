using Perdure.Numerics;

namespace Perdure.Pipeline.Copies;

/// <summary>What some copies have all lost, given what each has.</summary>
/// <remarks>
/// Copies lay their data out independently. So each piece of the smallest loss is lost in all the others too with the
/// product of their fractions: a bad block meets a lost quarter one time in four, and two lost quarters always meet.
/// </remarks>
/// <param name="Smallest">The fraction of the data in the smallest loss.</param>
/// <param name="Pieces">The blocks of that loss; at least 1.</param>
/// <param name="IsOutright">Whether no copy's loss is to a sector error.</param>
internal readonly record struct LostPart(double Smallest, double Pieces, bool IsOutright)
{
    public static LostPart Everything { get; } = new(1, 1, IsOutright: true);

    /// <summary>The mean fraction of the data that every one of the copies has lost.</summary>
    public double Amount => Smallest * Others;

    /// <summary>That there is any such data.</summary>
    public double Chance => Others >= 1 ? 1 : -Precise.ExpM1(Pieces * Precise.Log1P(-Others));

    private double Others { get; init; } = 1;

    public static double ChanceOf(LostPart part) => part.Chance;

    /// <summary>With one more copy's loss.</summary>
    public LostPart And(LostPart next) => next.Smallest < Smallest
        ? next with { Others = Amount, IsOutright = IsOutright && next.IsOutright }
        : this with { Others = Others * next.Smallest, IsOutright = IsOutright && next.IsOutright };
}
