using Perdure.Distributions;
using Perdure.Structure;

namespace Perdure.Engines.Exact;

/// <summary>
/// A two-level array under node recovery, without repair. A node ends when it fails by itself or its inner code is
/// beaten, and nothing in it fails after that. Nodes end independently, so the number ended is binomial.
/// </summary>
internal sealed class UnrepairedArray : UnrepairedLaw
{
    private readonly UnrepairedGroup inner;
    private readonly Ageing controller;
    private readonly Binomial ended;
    private readonly int nodes, spareNodes, spareDrives;

    // Running integrals of Endings, in rising order of time.
    private readonly List<double> times = [0];
    private readonly List<double[]> endings;

    public UnrepairedArray(TwoLevels levels, LoweredDrive drive, Part? node)
    {
        inner = new(levels.Inner, drive, []);
        controller = new(node?.Failure.Hours ?? new Exponential(double.PositiveInfinity));
        nodes = levels.Outer.Width;
        spareNodes = levels.Outer.Parity;
        spareDrives = levels.Inner.Parity;
        ended = new(nodes);
        endings = [new double[spareDrives + 2]];
    }

    public override bool CanLose => inner.CanLose || controller.CanFail;

    public override string? OtherCause => controller.CanFail ? Cause.With(Topology.NodeLevel) : null;

    public override IEnumerable<double> Kinks => inner.Kinks.Concat(controller.Kinks);

    public override Risk At(double hours)
    {
        var node = Node(hours);
        var shares = ended.At(node);
        return Risk.From(
            shares[..(spareNodes + 1)].Sum(),
            shares[(spareNodes + 1)..].Sum(),
            shares[spareNodes] * (nodes - spareNodes) * node.Hazard);
    }

    // Drives alone are the cause only if each of the ended nodes, and the last, had its inner code beaten.
    public override double OtherHazard(double hours)
    {
        static double ByDrives(double[] ways) => ways[^1] > 0 ? ways[^1] / ways.Sum() : 0;
        return At(hours).Hazard * (1 - ByDrives(Endings(hours)) * Math.Pow(ByDrives(EndedBy(hours)), spareNodes));
    }

    public override (Counts Alive, Counts Lost) Failures(double hours)
    {
        var shares = ended.At(Node(hours));
        Counts working = inner.Failures(hours).Alive, gone = Counts.Of(EndedBy(hours));

        // Horner's rule over the first nodes, which are enough to hold every ended one.
        Counts allGone = Counts.Zero, some = Counts.Zero;
        var weight = shares[0];
        for (var count = 1; count <= spareNodes; count++)
        {
            allGone = allGone.Plus(gone);
            some = Counts.Mix([(some.Plus(working), weight), (allGone, shares[count])]);
            weight += shares[count];
        }

        var rest = working.Times(nodes - spareNodes - 1);
        return (some.Plus(rest).Plus(working), allGone.Plus(rest).Plus(Counts.Of(Endings(hours))));
    }

    private Risk Node(double hours)
    {
        Risk own = controller.At(hours), drives = inner.At(hours);
        return new(own.Cumulative + drives.Cumulative, own.Hazard + drives.Hazard);
    }

    /// <summary>The density of one node's end, by its failed drives. The last entry is a beaten inner code.</summary>
    private double[] Endings(double hours)
    {
        Risk own = controller.At(hours), drives = inner.At(hours);
        var densities = new double[spareDrives + 2];
        var alive = own.Alive * drives.Alive;
        if (alive == 0)
            return densities;
        var failed = inner.Failures(hours).Alive;
        for (var i = 0; i < failed.Shares.Length; i++)
            densities[failed.First + i] = alive * own.Hazard * failed.Shares[i];
        densities[^1] = alive * drives.Hazard;
        return densities;
    }

    /// <summary>The integral of <see cref="Endings"/>, carried on from the nearest earlier time.</summary>
    private double[] EndedBy(double hours)
    {
        if (!controller.CanFail)
            return [.. new double[spareDrives + 1], 1];
        var index = times.BinarySearch(hours);
        if (index >= 0)
            return endings[index];
        index = ~index;
        double[] sums = [.. endings[index - 1]];
        double[] edges = [times[index - 1], .. Kinks.Where(kink => kink > times[index - 1] && kink < hours).Order(), hours];
        var tolerance = 1e-8 * Node(hours).Lost;
        foreach (var panel in edges
            .Zip(edges[1..])
            .SelectMany(edge => Gauss.Fit(time => Node(time).Density, edge.First, edge.Second, tolerance)))
        {
            for (var i = 0; i < Gauss.Order; i++)
            {
                var densities = Endings(panel.Node(i));
                for (var failed = 0; failed < sums.Length; failed++)
                    sums[failed] += panel.Weight(i) * densities[failed];
            }
        }

        times.Insert(index, hours);
        endings.Insert(index, sums);
        return sums;
    }
}
