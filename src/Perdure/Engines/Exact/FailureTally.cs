using MathNet.Numerics.Distributions;

namespace Perdure.Engines.Exact;

/// <summary>The drive failures in a whole system without repair, up to its first loss.</summary>
internal static class FailureTally
{
    // Beyond this the count at one time is taken as normal. Mixing over time leaves the percentile a small part of one failure off.
    private const double NormalVariance = 400;

    public static FailuresToLoss ToLoss(IReadOnlyList<Groups> system, FirstLoss first)
    {
        var nodes = first.Panels
            .SelectMany(panel => Nodes(system, panel.From, panel.To))
            .Where(node => node.Weight > 1e-15)
            .ToArray();
        var all = Counts.Mix(nodes);

        // By Markov's inequality the 95th percentile is at most 20 means.
        int low = -1, high = (int)Math.Ceiling(20 * all.Mean);
        while (high - low > 1)
        {
            var middle = low + (high - low) / 2;
            if (nodes.Sum(node => node.Weight * AtMost(node.Law, middle)) >= 0.95 - 1e-9)
                high = middle;
            else
                low = middle;
        }

        var isSmall = nodes.All(node => node.Law.Variance <= NormalVariance);
        return new(Estimate.Exactly(all.Mean), high) { Distribution = isSmall ? [.. new double[all.First], .. all.Shares] : [] };
    }

    /// <summary>
    /// A rule over these times, weighted by the density of the first loss, and fine enough to follow each single count.
    /// </summary>
    private static (Counts Law, double Weight)[] Nodes(IReadOnlyList<Groups> system, double from, double to)
    {
        var panel = new Gauss.Panel(from, to, []);
        (Counts Law, double Weight)[] nodes = [.. Enumerable.Range(0, Gauss.Order)
            .Select(i => (Hours: panel.Node(i), Weight: panel.Weight(i) * Groups.Together(system, panel.Node(i)).Density))
            .Where(node => node.Weight > 1e-20).Select(node => (GivenLossAt(system, node.Hours), node.Weight))];
        var isFine = nodes.Sum(node => node.Weight) < 1e-12
            || nodes[^1].Law.Mean - nodes[0].Law.Mean <= 3 * Math.Sqrt(1 + nodes.Average(node => node.Law.Variance));
        return isFine ? nodes : [.. Nodes(system, from, (from + to) / 2), .. Nodes(system, (from + to) / 2, to)];
    }

    private static Counts GivenLossAt(IReadOnlyList<Groups> system, double hours)
    {
        // Kind by kind: the count with every group alive, and with one of them lost.
        Counts alive = Counts.Zero, lost = Counts.Zero;
        var hazard = 0.0;
        foreach (var groups in system)
        {
            var one = ((UnrepairedLaw)groups.Law).Failures(hours);
            var own = groups.Count * groups.Law.At(hours).Hazard;
            Counts others = one.Alive.Times(groups.Count - 1), all = others.Plus(one.Alive);
            lost = Counts.Mix([(lost.Plus(all), hazard), (alive.Plus(others).Plus(one.Lost), own)]);
            alive = alive.Plus(all);
            hazard += own;
        }

        return lost;
    }

    private static double AtMost(Counts law, int count) =>
        law.Variance > NormalVariance ? Normal.CDF(law.Mean, Math.Sqrt(law.Variance), count + 0.5) : law.AtMost(count);
}
