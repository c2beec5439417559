using Perdure.Engines.Simulation.Process.Exposure;
using Perdure.Structure;

namespace Perdure.Analysis.Availability;

/// <summary>
/// A stripe of a declustered set, equally likely on every allowed choice of equal drives, and more likely on fuller
/// ones.
/// </summary>
/// <remarks>
/// Each part has a polynomial whose term [placed, missing] weighs the ways of having so many symbols in it. A drive or
/// part that holds all that its cap allows has that many symbols of every stripe.
/// </remarks>
internal sealed class RandomStripe(SystemModel model, StripeFamily family, double[] chances)
{
    // Multiplying two polynomials takes the square of their terms.
    private const int MostTerms = 20_000;

    private readonly int width = family.Code.Width, most = family.Code.Parity + 1;
    private readonly double[] fatal = family.Code.IsMds ? [] : Stripes.FatalShares(family.Code);
    private readonly Dictionary<string, int> numbers = [];
    private readonly Dictionary<(double Chance, double Load, bool IsInAll), int> drives = [];
    private readonly List<double[,]> polynomials = [];

    // Keeps the weights of wide codes within a double. It cancels in the end.
    private readonly double scale = family.Code.Width / Math.E / family[0].ToArray().Sum(drive => family.Loads[drive]);

    /// <summary>The probability that it cannot be read; NaN if the code is too wide.</summary>
    public double Unreadable(SetTree set)
    {
        if (width * most > MostTerms)
            return double.NaN;
        var all = polynomials[Number(set.Root, Load(set.Root) / width)];
        double total = 0, lost = 0;
        for (var missing = 0; missing <= most; missing++)
        {
            total += all[width, missing];
            lost += all[width, missing] * (missing == most ? 1 : fatal.ElementAtOrDefault(missing));
        }

        return lost / total;
    }

    private double Load(SetTree.Member member) =>
        member.Children.Count == 0 ? family.Loads[member.Component] : member.Children.Sum(Load);

    private bool IsAtCap(SetTree.Member member, int cap, double symbolBytes) => Load(member) >= cap * symbolBytes * (1 - 1e-9);

    // Parts that are alike share one polynomial.
    private int Number(SetTree.Member member, double symbolBytes)
    {
        var chance = member.Component < 0 ? 0 : chances[member.Component];
        if (member.Children.Count == 0)
        {
            var drive = (Chance: chance, Load: Load(member), IsInAll: IsAtCap(member, 1, symbolBytes));
            if (drives.TryGetValue(drive, out var known))
                return known;
            drives[drive] = Add(new[,] { { drive.IsInAll ? 0 : 1, 0 }, { scale * drive.Load, 0 } }, chance);
            return drives[drive];
        }

        var cap = member.Component < 0 ? width : Math.Min(width, family.Caps[model.Tree.Level(member.Component)]);
        var children = member.Children.CountBy(child => Number(child, symbolBytes)).OrderBy(child => child.Key).ToList();
        var fewest = IsAtCap(member, cap, symbolBytes) ? cap : 0;
        var key = $"{fewest} {cap} {BitConverter.DoubleToInt64Bits(chance)} {string.Concat(children)}";
        if (numbers.TryGetValue(key, out var number))
            return number;

        // The product of each child's polynomial to the power of its count, by repeated squaring.
        double[,] product = { { 1 } };
        foreach (var (child, count) in children)
        {
            var power = polynomials[child];
            for (var left = count; left > 0; left /= 2)
            {
                product = left % 2 == 1 ? Times(product, power, cap) : product;
                power = left > 1 ? Times(power, power, cap) : power;
            }
        }

        Array.Clear(product, 0, fewest * product.GetLength(1));
        return numbers[key] = Add(product, chance);
    }

    // When the part itself is out, every symbol in it is missing.
    private int Add(double[,] inside, double chance)
    {
        for (var placed = 1; placed < inside.GetLength(0); placed++)
        {
            var total = 0.0;
            for (var missing = 0; missing < inside.GetLength(1); missing++)
            {
                total += inside[placed, missing];
                inside[placed, missing] *= 1 - chance;
            }

            inside[placed, Math.Min(placed, most)] += chance * total;
        }

        polynomials.Add(inside);
        return polynomials.Count - 1;
    }

    private double[,] Times(double[,] one, double[,] other, int cap)
    {
        var degree = Math.Min(one.GetLength(0) + other.GetLength(0) - 2, cap);
        var product = new double[degree + 1, Math.Min(degree, most) + 1];
        for (var placed = 0; placed < one.GetLength(0); placed++)
        {
            for (var missing = 0; missing < one.GetLength(1); missing++)
            {
                for (var more = 0; more < other.GetLength(0) && placed + more <= degree && one[placed, missing] > 0; more++)
                {
                    for (var gone = 0; gone <= Math.Min(more, most); gone++)
                        product[placed + more, Math.Min(missing + gone, most)] += one[placed, missing] * other[more, gone];
                }
            }
        }

        return product;
    }
}
