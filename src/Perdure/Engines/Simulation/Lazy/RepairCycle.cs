using MathNet.Numerics;
using Perdure.Distributions;
using Perdure.Numerics;

namespace Perdure.Engines.Simulation.Lazy;

/// <summary>
/// A stripe's wait for the threshold, and then the race of its repair with further failures. Times are in hours.
/// </summary>
/// <param name="Symbols">How many it has at the start.</param>
/// <param name="Threshold">With at most so many, the repair begins.</param>
/// <param name="Data">With fewer, it is lost.</param>
/// <param name="Rate">At which each symbol is lost.</param>
/// <param name="Delay">From the threshold until the repair can start.</param>
/// <param name="Repair">The repair's own time.</param>
internal sealed record RepairCycle(int Symbols, int Threshold, int Data, double Rate, double Delay, Distribution Repair)
{
    // No symbol outlasts this many mean lives with a chance that a double can hold.
    private const double MostLives = 700;

    /// <summary>Of the wait and a repair that ends.</summary>
    public double MeanHours => Enumerable.Range(Left + 1, Waited).Sum(symbols => 1 / (symbols * Rate)) + Delay + Repair.Mean;

    /// <summary>No race is lost later than this.</summary>
    public double LongestRace => Math.Min(Delay + Repair.Longest, MostLives / Rate);

    private int Left => Math.Min(Symbols, Threshold);

    private int Waited => Symbols - Left;

    private int Fatal => Left - Data + 1;

    public double DrawWait(RandomStream random) => Waited == 0 ? 0 : DrawFailure(Waited, Symbols, random);

    public (double Hours, bool IsLost) DrawRace(RandomStream random)
    {
        var repaired = Delay + Repair.Sample(random);
        var lost = DrawFailure(Fatal, Left, random);
        return (Math.Min(repaired, lost), lost < repaired);
    }

    /// <summary>The chance that the wait is over by this time: a binomial tail.</summary>
    public double HasWaited(double hours) =>
        hours <= 0 ? 0
        : Waited == 0 ? 1
        : SpecialFunctions.BetaRegularized(Waited, Left + 1, Failed(hours));

    /// <summary>The log of the density of a loss so long into the race.</summary>
    /// <remarks>
    /// Of s symbols the j-th is lost at x with the density j C(s, j) F(x)^(j−1) λ e^(−λx) e^(−λx (s−j)), where
    /// s − j + 1 is the code's k. The repair must not have ended by then.
    /// </remarks>
    public double LogLossDensity(double hours)
    {
        var logWays = Math.Log(Fatal) + SpecialFunctions.BinomialLn(Left, Fatal);
        var logEarlier = (Fatal - 1) * Math.Log(Failed(hours));
        var logLast = Math.Log(Rate) - Data * Rate * hours;
        var logUnrepaired = hours > Delay ? -Repair.CumulativeHazard(hours - Delay) : 0;
        return logWays + logEarlier + logLast + logUnrepaired;
    }

    private double Failed(double hours) => -Precise.ExpM1(-Rate * hours);

    // When the rank-th of so many symbols is lost. The share that outlasts it is Beta, and so a ratio of gammas.
    private double DrawFailure(int rank, int symbols, RandomStream random) =>
        Precise.Log1P(random.Gamma(rank) / random.Gamma(symbols - rank + 1)) / Rate;
}
