using MathNet.Numerics;
using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Pipeline.Split;

/// <summary>How the stripes of the outer code lie on the sets, on average.</summary>
/// <remarks>
/// A pool is the sets that share outer stripes: a fixed array, a declustered set of sets, or all those of placement
/// groups.
/// </remarks>
internal sealed class OuterGeometry
{
    // Stands for stripes without number, where there is no capacity.
    private const double Countless = 1e30;

    private readonly PartTree tree;
    private readonly int[] pool;
    private readonly int width;
    private readonly double groups = double.PositiveInfinity;

    // Those that a symbol of a stripe closes to its other symbols.
    private readonly double setsPerSymbol = 1;

    /// <param name="outer">Its drives are sets.</param>
    /// <param name="levels">The code.</param>
    /// <param name="innerStripeBytes">Of one symbol of the outer code.</param>
    public OuterGeometry(SystemModel outer, TwoLevels levels, double innerStripeBytes)
    {
        var family = outer.Families[0];
        tree = outer.Tree;
        width = family.Code.Width;
        Distance = family.Code.Distance;
        Pools = family.Count;
        pool = [.. family[0]];
        if (family.Form == SetForm.Scattered)
        {
            Pools = 1;
            pool = [.. family.Drives.Distinct()];
            groups = family.Count;
        }

        if (family.Form != SetForm.Clustered)
            setsPerSymbol = Math.Clamp(SetsIn(family.Domain) / family.Caps[family.Domain], 1, (double)pool.Length / width);
        Stripes = outer.HasCapacity ? family.Sizes.Sum() / innerStripeBytes / Pools : Countless;
        IsAligned = family.Form == SetForm.Clustered && !levels.IsInnerDeclustered;
    }

    /// <summary>So many missing symbols lose a stripe.</summary>
    public int Distance { get; }

    public int Pools { get; }

    /// <summary>The outer stripes of one pool.</summary>
    public double Stripes { get; }

    public double StripesPerSet => Stripes * width / pool.Length;

    /// <summary>
    /// Whether sets lose the stripes that their sweeps reach last, and those belong to the same outer stripes.
    /// </summary>
    public bool IsAligned { get; }

    /// <summary>The sets of one pool in a part of this level.</summary>
    public double SetsIn(int level) => (double)pool.Length / pool.Select(set => tree.At(set, level)).Distinct().Count();

    /// <summary>The sets or parts that a further setback can befall, and the share of some stripes that lie on each.</summary>
    /// <param name="next">The setback.</param>
    /// <param name="missing">The symbols that those stripes miss.</param>
    /// <param name="reach">Their share of the pool's stripes, if the earlier setbacks had taken all that they could.</param>
    public (double Places, double Share) Next(Setback next, int missing, double reach)
    {
        var places = (pool.Length - missing * setsPerSymbol) / next.Sets;
        var share = Math.Min(SpecialFunctions.Binomial(width - missing, next.Symbols) / Math.Pow(places, next.Symbols), 1);

        // Few placement groups reach fewer places, and share a whole group with each.
        var least = Math.Min(1 / (groups * reach), 1);
        return share < least ? (places * share / least, least) : (places, share);
    }

    /// <summary>
    /// How many times longer a shared repair takes than with one set down. Only sets that are up and hold the stripes
    /// help.
    /// </summary>
    public double Slowdown(double reach, double setsDown) =>
        (pool.Length - 1) / Math.Max(pool.Length - setsDown, 1)
            * (double.IsFinite(groups) ? Helpers((double)width / pool.Length) / Helpers(reach) : 1);

    private double Helpers(double reach) => -Precise.ExpM1(groups * reach * Precise.Log1P(-(width - 1.0) / pool.Length));
}
