using MathNet.Numerics;
using Perdure.Engines.Exact;
using Perdure.Numerics;

namespace Perdure.Analysis.Formulas;

/// <summary>
/// The published MTTDL formulas, in hours, for one group that survives any <paramref name="Parity"/> failed drives.
/// All assume independent failures at a constant rate. Powers are taken in logs, since wide codes overflow their parts.
/// </summary>
internal sealed record RaidGroup(int Width, int Parity, double Mttf, double Mttr)
{
    /// <summary>
    /// Chen et al. (1994), as Resch and Volvovski extend it to any parity: MTTF^(m+1) (k-1)! / (MTTR^m n!). It is also
    /// Dire's 5.13, and with one parity that of Patterson, Gibson and Katz (1988). One drive is repaired at a time.
    /// </summary>
    public double Chen => Math.Exp(LogSimplifiedAngus - SpecialFunctions.FactorialLn(Parity));

    /// <summary>The leading term of <see cref="Angus"/>: m! times <see cref="Chen"/>.</summary>
    public double SimplifiedAngus => Math.Exp(LogSimplifiedAngus);

    /// <summary>
    /// Angus (1988): the mean working time between losses, with every drive repaired at once and repairs carrying on
    /// after a loss.
    /// </summary>
    public double Angus => Enumerable.Range(0, Parity + 1)
        .Sum(down => Math.Exp(LogSimplifiedAngus + SpecialFunctions.BinomialLn(Width, down) - down * LogRatio));

    /// <summary>
    /// Resch and Volvovski's (1), the time to the first loss under parallel exponential repairs. Its double sum is
    /// regrouped by the time that each further failure takes to come.
    /// </summary>
    public double ReschVolvovski
    {
        get
        {
            double step = 0, total = 0;
            for (var down = 0; down <= Parity; down++)
            {
                step = Mttf * (1 + down * step / Mttr) / (Width - down);
                total += step;
            }

            return total;
        }
    }

    /// <summary>Dire's 5.20, the Markov chain of one parity.</summary>
    public double DireMarkov => Mttf * Mttf / (Mttr * Width * (Width - 1)) + Mttf / Width + Mttf / (Width - 1);

    private double LogRatio => Math.Log(Mttf / Mttr);

    private double LogSimplifiedAngus =>
        Math.Log(Mttf / (Width - Parity)) + Parity * LogRatio - SpecialFunctions.BinomialLn(Width, Parity);

    /// <summary>Malhotra and Trivedi (1993) for one parity, as equation (2) of Chandy and Banerjee gives it.</summary>
    public double MalhotraTrivedi(double coverage, double prediction) =>
        (1 / Mttr + (Width * (1 + coverage * (1 - prediction)) - 1) / Mttf)
        / (Width / Mttf * ((1 - coverage) / Mttr + (Width - 1) * (1 - prediction) / Mttf));

    /// <summary>
    /// The method of Backblaze's durability calculator: time is cut into windows as long as a repair, and data is lost
    /// if more drives than the parity fail within one of them.
    /// </summary>
    public double DisjointWindows
    {
        get
        {
            var shares = new Binomial(Width).At(new(Mttr / Mttf, 1 / Mttf));
            var lost = shares[(Parity + 1)..].Sum();
            return Mttr / -(lost < 0.5 ? Precise.Log1P(-lost) : Math.Log(shares[..(Parity + 1)].Sum()));
        }
    }
}
