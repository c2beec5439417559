namespace Perdure.Engines.Exact;

/// <summary>
/// The law of a count. Its mean and variance cost little, and its probabilities are worked out only if asked for.
/// </summary>
internal sealed class Counts
{
    private readonly Func<(int First, double[] Shares)> find;
    private (int First, double[] Shares)? found;

    private Counts(double mean, double variance, Func<(int, double[])> find)
    {
        Mean = mean;
        Variance = variance;
        this.find = find;
    }

    public static Counts Zero { get; } = Of([1]);

    public double Mean { get; }

    public double Variance { get; }

    /// <summary>The least count that can matter.</summary>
    public int First => (found ??= find()).First;

    /// <summary>The probabilities of <see cref="First"/> and of each number after it.</summary>
    public double[] Shares => (found ??= find()).Shares;

    /// <summary>In proportion to these weights. All-zero weights give <paramref name="first"/>.</summary>
    public static Counts Of(ReadOnlySpan<double> weights, int first = 0)
    {
        var law = Trimmed(weights, first);
        var centre = law.Shares.Select((share, index) => share * index).Sum();
        var variance = law.Shares.Select((share, index) => share * (index - centre) * (index - centre)).Sum();
        return new(law.First + centre, variance, () => law) { found = law };
    }

    /// <summary>One of these counts, chosen in proportion to its weight.</summary>
    public static Counts Mix((Counts Law, double Weight)[] parts)
    {
        var total = parts.Sum(part => part.Weight);
        if (!(total > 1e-280))
            return parts[^1].Law;
        var mean = parts.Sum(part => part.Weight * part.Law.Mean) / total;
        var spread = parts.Sum(part => part.Weight * (part.Law.Variance + (part.Law.Mean - mean) * (part.Law.Mean - mean)));
        return new(mean, spread / total, () =>
        {
            var first = parts.Min(part => part.Law.First);
            var weights = new double[parts.Max(part => part.Law.First + part.Law.Shares.Length) - first];
            foreach (var (law, weight) in parts)
            {
                foreach (var (index, share) in law.Shares.Index())
                    weights[law.First - first + index] += weight * share;
            }

            return Trimmed(weights, first);
        });
    }

    /// <summary>The sum of two independent counts.</summary>
    public Counts Plus(Counts other) => new(Mean + other.Mean, Variance + other.Variance, () =>
    {
        double[] own = Shares, others = other.Shares, weights = new double[own.Length + others.Length - 1];
        for (var i = 0; i < own.Length; i++)
        {
            for (var j = 0; j < others.Length; j++)
                weights[i + j] += own[i] * others[j];
        }

        return Trimmed(weights, First + other.First);
    });

    /// <summary>The sum of so many independent copies.</summary>
    public Counts Times(int copies)
    {
        if (copies < 2)
            return copies == 0 ? Zero : this;
        var half = Times(copies / 2);
        return copies % 2 == 0 ? half.Plus(half) : half.Plus(half).Plus(this);
    }

    public double AtMost(int count) => Shares.Take(count - First + 1).Sum();

    /// <summary>Shares that sum to 1, without the tails that cannot matter.</summary>
    private static (int First, double[] Shares) Trimmed(ReadOnlySpan<double> weights, int first)
    {
        var total = 0.0;
        foreach (var weight in weights)
            total += weight;
        if (!(total > 1e-280))
            return (first, [1]);
        for (; weights[0] < 1e-16 * total; first++)
            weights = weights[1..];
        while (weights[^1] < 1e-16 * total)
            weights = weights[..^1];
        return (first, Array.ConvertAll(weights.ToArray(), weight => weight / total));
    }
}
