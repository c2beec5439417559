namespace Perdure.Fitting.Fleets;

/// <summary>
/// Lasting differences between the parts of a level: some share of them fails so many times as often as the rest.
/// </summary>
/// <remarks>
/// A mixture of two Poisson laws for the failures of a part, fitted by expectation-maximisation (Dempster, Laird and
/// Rubin, 1977). It takes the parts to be of one size and watched for equally long.
/// </remarks>
/// <param name="Level">Whose parts differ.</param>
/// <param name="Probability">That a part is a bad one.</param>
/// <param name="Factor">Its rate over that of a sound one.</param>
/// <param name="Gain">In log-likelihood, over parts that are all alike.</param>
internal sealed record BatchFit(FleetLevel Level, double Probability, double Factor, double Gain)
{
    // The 99.9% point of chi-squared with two degrees of freedom, halved. A mixture's ratio has a lighter tail.
    private const double LeastGain = 6.9;

    // The largest that a scenario takes.
    private const double LargestFactor = 1000;
    private const int Steps = 2000;

    // The likelihood may have several peaks, so the climb starts from several shares of bad parts.
    private static readonly double[] FirstShares = [0.3, 0.03, 0.001];

    /// <summary>The mean rate over that of a sound part.</summary>
    public double MeanFactor => 1 + Probability * (Factor - 1);

    /// <summary>Null if the parts of these failures could be all alike.</summary>
    public static BatchFit? Of(FleetLevel level, IEnumerable<int> failures)
    {
        var byPart = failures
            .Select(failure => level.PartOf[failure])
            .Where(part => part != FleetLevel.Unknown)
            .CountBy(part => part)
            .ToList();
        (int Failures, int Parts)[] tally =
        [
            (0, Math.Max(0, level.Parts!.Value - byPart.Count)),
            .. byPart.CountBy(part => part.Value).Select(entry => (entry.Key, entry.Value)),
        ];
        var mean = (double)byPart.Sum(part => part.Value) / tally.Sum(entry => entry.Parts);
        if (mean == 0)
            return null;
        var alike = LogLikelihood(tally, new(0.5, mean, mean));
        var best = FirstShares.Select(share => Climb(tally, new(share, mean / 2, mean / 2 * (1 + 1 / share))))
            .MaxBy(mixture => LogLikelihood(tally, mixture));
        var gain = LogLikelihood(tally, best) - alike;
        return gain > LeastGain ? new(level, best.BadShare, best.Bad / best.Sound, gain) : null;
    }

    private static Mixture Climb((int Failures, int Parts)[] tally, Mixture mixture)
    {
        var parts = tally.Sum(entry => (double)entry.Parts);
        var failures = tally.Sum(entry => (double)entry.Parts * entry.Failures);
        for (var step = 0; step < Steps; step++)
        {
            double badParts = 0, badFailures = 0;
            foreach (var (count, alike) in tally)
            {
                var (sound, bad) = mixture.LogTerms(count);
                var chanceBad = 1 / (1 + Math.Exp(sound - bad));
                badParts += alike * chanceBad;
                badFailures += alike * chanceBad * count;
            }

            if (!(badParts > 0 && badParts < parts))
                break;
            var badMean = badFailures / badParts;
            mixture = new(
                badParts / parts,
                Math.Max((failures - badFailures) / (parts - badParts), badMean / LargestFactor),
                badMean);
        }

        return mixture;
    }

    // Without the factorials, which every mixture shares.
    private static double LogLikelihood((int Failures, int Parts)[] tally, Mixture mixture) => tally.Sum(entry =>
    {
        var (sound, bad) = mixture.LogTerms(entry.Failures);
        return entry.Parts * (Math.Max(sound, bad) + Numerics.Precise.Log1P(Math.Exp(-Math.Abs(sound - bad))));
    });

    private readonly record struct Mixture(double BadShare, double Sound, double Bad)
    {
        public (double Sound, double Bad) LogTerms(int failures) =>
            (Math.Log(1 - BadShare) + failures * Math.Log(Sound) - Sound, Math.Log(BadShare) + failures * Math.Log(Bad) - Bad);
    }
}
