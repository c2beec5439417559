namespace Perdure.Numerics;

/// <summary>
/// Functions that keep their relative accuracy for tiny arguments, which the framework's do not. They use Kahan's
/// way of cancelling the rounding error, and are good to a few units in the last place. Math.NET's Expm1 allocates.
/// </summary>
internal static class Precise
{
    // Below this, four terms of the series are exact to rounding.
    private const double Small = 1e-4;

    public static double ExpM1(double x)
    {
        if (Math.Abs(x) < Small)
            return x * (1 + x * (1.0 / 2 + x * (1.0 / 6 + x * (1.0 / 24))));
        var power = Math.Exp(x);
        return Math.Abs(x) > 0.5 ? power - 1 : (power - 1) * x / Math.Log(power);
    }

    /// <summary>The cumulative hazard that has this chance of an event. It stays finite for a certain one.</summary>
    public static double HazardOf(double chance) => -Log1P(-Math.Min(chance, 1 - 1e-15));

    public static double Log1P(double x)
    {
        if (Math.Abs(x) < Small)
            return x * (1 - x * (1.0 / 2 - x * (1.0 / 3 - x * (1.0 / 4))));
        var sum = Math.Max(1 + x, 0);
        return Math.Abs(x) > 0.5 ? Math.Log(sum) : Math.Log(sum) * x / (sum - 1);
    }
}
