using MathNet.Numerics;
using Perdure.Numerics;
using static Perdure.Validation.Range;

namespace Perdure.Pipeline.Effects;

/// <summary>A run of sectors with its own parity, as in Iliadis (2015). Segments are taken to fail independently.</summary>
/// <param name="Length">Sectors, parity included.</param>
/// <param name="Parity">Parity sectors.</param>
/// <param name="IsInterleaved">
/// Whether each parity covers only every <paramref name="Parity"/>th sector. If not, any so many are mended.
/// </param>
internal sealed record Segment(int Length, int Parity, bool IsInterleaved)
{
    private const int DefaultLength = 128, DefaultParity = 8, Longest = 1024, MostParity = 64;

    public double Efficiency => (double)(Length - Parity) / Length;

    public static Segment Of(IntraDisk settings, string key, Notes notes)
    {
        var isSingle = settings.Scheme == IntraDiskScheme.SingleParity;
        var segment = new Segment(
            settings.Segment ?? DefaultLength,
            settings.Parity ?? (isSingle ? 1 : DefaultParity),
            settings.Scheme == IntraDiskScheme.InterleavedParity);
        Within(segment.Length, key + ".segment", 2, Longest);
        Within(segment.Parity, key + ".parity", 1, MostParity);
        Require(
            !isSingle || segment.Parity == 1,
            key + ".parity",
            "The scheme single_parity has one parity sector.",
            "Leave parity out, or choose interleaved_parity or reed_solomon.");
        Require(
            segment.Parity < segment.Length,
            key + ".segment",
            $"A segment of {segment.Length} sectors with a parity of {segment.Parity} leaves none for data.",
            "Give a longer segment or less parity.");
        Require(
            !segment.IsInterleaved || segment.Length % segment.Parity == 0,
            key + ".segment",
            $"A segment of {segment.Length} sectors does not divide among a parity of {segment.Parity}.",
            "Give a multiple of the parity.");
        notes.Assume($"Intra-disk parity takes {segment.Parity} of every {Words.Count(segment.Length)} sectors, "
            + "and is read whenever a sector fails.");
        return segment;
    }

    /// <summary>
    /// The probability that the segment cannot be mended, and the mean sectors then lost, if each is bad with this
    /// probability.
    /// </summary>
    public (double Probability, double Sectors) Independent(double bad)
    {
        var (codes, length, mended) = IsInterleaved ? (Parity, Length / Parity, 1) : (1, Length, Parity);
        double fails = 0, lost = 0;
        for (var count = mended + 1; count <= length && bad > 0; count++)
        {
            var chance = Math.Exp(
                SpecialFunctions.BinomialLn(length, count)
                    + count * Math.Log(bad)
                    + (length - count) * Precise.Log1P(-bad));
            fails += chance;
            lost += chance * count;
        }

        return Given(-Precise.ExpM1(codes * Precise.Log1P(-Math.Min(fails, 1))), codes * lost);
    }

    /// <summary>
    /// The same for bursts that start as a Poisson stream, with these shares of lengths 1, 2 and so on. Two that overlap count
    /// their common sectors twice, and all the bad sectors of a failed segment count as lost; both err on the safe side.
    /// </summary>
    public (double Probability, double Sectors) Bursty(double bad, IReadOnlyList<double> lengths)
    {
        // By the sectors that it takes here: the ways in which one burst can touch the segment.
        var touches = new double[Math.Min(lengths.Count, Length) + 1];
        for (var length = 1; length <= lengths.Count; length++)
        {
            for (var start = 1 - length; start < Length; start++)
                touches[Math.Min(start + length, Length) - Math.Max(start, 0)] += lengths[length - 1];
        }

        var starts = bad / lengths.Select((share, index) => share * (index + 1)).Sum();
        var mean = starts * touches.Sum();

        // The probability of so many bursts, by the sectors that they take together.
        var together = new double[Length + 1];
        together[0] = Math.Exp(-mean);
        double fails = 0, lost = 0;
        for (var bursts = 1; bursts <= Parity + 20 + 5 * mean; bursts++)
        {
            var next = new double[Length + 1];
            for (var before = 0; before <= Length; before++)
            {
                for (var more = 1; more < touches.Length && together[before] > 0; more++)
                    next[Math.Min(before + more, Length)] += together[before] * touches[more] * starts / bursts;
            }

            together = next;
            for (var sectors = 2; sectors <= Length; sectors++)
            {
                var chance = together[sectors] * Beats(bursts, sectors);
                fails += chance;
                lost += chance * sectors;
            }
        }

        return Given(fails, lost);
    }

    private static (double, double) Given(double fails, double lost) => (fails, fails > 0 ? lost / fails : 0);

    // Interleaving wraps the bursts round a circle of parities, on which they must not meet.
    private double Beats(int bursts, int sectors)
    {
        if (sectors > Parity || !IsInterleaved)
            return sectors > Parity ? 1 : 0;
        var apart = 1.0;
        for (var other = 1; other < bursts; other++)
            apart *= (double)(Parity - sectors + other) / Parity;
        return 1 - apart;
    }
}
