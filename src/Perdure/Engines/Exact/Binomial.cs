using MathNet.Numerics;

namespace Perdure.Engines.Exact;

/// <summary>How many of some independent, identical parts have failed.</summary>
internal sealed class Binomial(int parts)
{
    private readonly double[] logWays =
        [.. Enumerable.Range(0, parts + 1).Select(failed => SpecialFunctions.BinomialLn(parts, failed))];

    /// <summary>The probability of each number of failures, from none to all.</summary>
    public double[] At(Risk part)
    {
        var logLost = Math.Log(part.Lost);
        var shares = new double[parts + 1];
        for (var failed = 0; failed <= parts; failed++)
            shares[failed] = Math.Exp(
                logWays[failed] + (failed > 0 ? failed * logLost : 0)
                    - (failed < parts ? (parts - failed) * part.Cumulative : 0));
        return shares;
    }
}
