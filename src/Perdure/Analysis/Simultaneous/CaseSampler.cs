using Perdure.Numerics;

namespace Perdure.Analysis.Simultaneous;

/// <summary>Samples the choices of so many parts, where there are too many to count.</summary>
/// <remarks>
/// A loss needs some set to be a suspect: to lose at least its fewest parts. Where suspects are rare, a set is drawn by its
/// chance of being one, and then the failures given that it is. The sum of those chances, times the mean of the chance of a
/// loss over the number of suspects, is unbiased and stays precise however rare a loss is (Karp and Luby).
/// </remarks>
internal sealed class CaseSampler
{
    private const int Batch = 1000;

    // In the steps of JointFailures.Work: a second or two.
    private const long MostWork = 100_000_000;
    private const int MostSamples = 2_000_000;

    private readonly JointFailures failures;
    private readonly int count;
    private readonly RandomStream random;
    private readonly int[] allParts, chosen;
    private readonly bool[] isInSet;
    private readonly Dictionary<(int Parts, int Fewest), (double Chance, Choice? Excess)> laws = [];
    private readonly double meanSuspects;

    // Null where suspects are common, and the parts are simply drawn at random.
    private readonly Choice? sets;

    public CaseSampler(JointFailures failures, int count, RandomStream random)
    {
        this.failures = failures;
        this.count = count;
        this.random = random;
        allParts = [.. Enumerable.Range(0, failures.Parts)];
        chosen = new int[count];
        isInSet = new bool[failures.Parts];
        double[] chances = [.. failures.Sets.Select(set => LawOf(set).Chance)];
        meanSuspects = chances.Sum();
        sets = meanSuspects is > 0 and < 1 ? new Choice([.. chances.Select(chance => chance / meanSuspects)]) : null;
    }

    /// <summary>Samples until the precision or a fixed amount of work is reached.</summary>
    public Estimate Chance(double precision, CancellationToken cancellation)
    {
        if (meanSuspects == 0)
            return Estimate.Exactly(0);
        var scale = Math.Min(meanSuspects, 1);
        var lastWork = failures.Work + MostWork;
        var sum = 0.0;
        var squares = 0.0;
        for (var samples = 1; ; samples++)
        {
            var score = Score();
            sum += score;
            squares += score * score;
            var isSpent = failures.Work > lastWork || samples == MostSamples || cancellation.IsCancellationRequested;
            if (samples % Batch != 0 && !isSpent)
                continue;
            var mean = sum / samples;
            var error = Math.Sqrt(Math.Max(squares / samples - mean * mean, 0) / samples);
            var margin = Math.Max(Confidence.Z * error, Confidence.RuleOfThree / samples);
            if (isSpent || margin <= precision * mean)
                return new(scale * mean, scale * Math.Max(mean - margin, 0), scale * Math.Min(mean + margin, 1));
        }
    }

    // The chance that the set is a suspect, and given that, the law of how many more than its fewest parts fail.
    private (double Chance, Choice? Excess) LawOf(JointFailures.Set set)
    {
        var key = (set.Parts.Length, set.Fewest);
        if (laws.TryGetValue(key, out var known))
            return known;
        double[] chances = [.. Enumerable.Range(set.Fewest, Math.Max(Math.Min(count, set.Parts.Length) - set.Fewest + 1, 0))
            .Select(among => CaseCounter.Hypergeometric(failures.Parts, count, set.Parts.Length, among))];
        var total = chances.Sum();
        return laws[key] = (total, total > 0 ? new Choice([.. chances.Select(chance => chance / total)]) : null);
    }

    private double Score()
    {
        if (sets is null)
        {
            Draw(allParts, chosen);
            return failures.Fail(chosen).Chance;
        }

        var set = failures.Sets[sets.At(random.Uniform())];
        var among = set.Fewest + LawOf(set).Excess!.At(random.Uniform());
        Draw(set.Parts, chosen.AsSpan(0, among));
        Mark(set, true);
        Draw(allParts, chosen.AsSpan(among));
        Mark(set, false);
        var (chance, suspects) = failures.Fail(chosen);
        return chance / suspects;
    }

    private void Mark(JointFailures.Set set, bool isMarked)
    {
        foreach (var part in set.Parts)
            isInSet[part] = isMarked;
    }

    // Without replacement, and passing over the marked parts. It shuffles the source.
    private void Draw(int[] source, Span<int> drawn)
    {
        for (int next = 0, taken = 0; taken < drawn.Length; next++)
        {
            var other = next + random.Below(source.Length - next);
            (source[next], source[other]) = (source[other], source[next]);
            if (!isInSet[source[next]])
                drawn[taken++] = source[next];
        }
    }
}
