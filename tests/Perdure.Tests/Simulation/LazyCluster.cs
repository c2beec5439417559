using Perdure.Numerics;

namespace Perdure.Tests.Simulation;

/// <summary>Follows every stripe and part of a lazily repaired cluster for a year, and shares no model with the product.</summary>
/// <param name="Nodes">Each holds at most one symbol of a stripe.</param>
/// <param name="Stripes">Each of 1 GB on a drive.</param>
/// <param name="Data">The code's k.</param>
/// <param name="Width">Its n.</param>
/// <param name="Threshold">Its m.</param>
/// <param name="MeanLife">Of a drive, in years. A failed part is replaced at once by an empty one.</param>
/// <param name="RepairDays">Of a stripe that a drive's failure takes to the threshold.</param>
internal sealed record LazyCluster(int Nodes, int Stripes, int Data, int Width, int Threshold, double MeanLife, double RepairDays)
{
    public int DrivesInNode { get; init; } = 1;

    public double Shape { get; init; } = 1;

    public bool IsRepairRandom { get; init; }

    /// <summary>Failures a year of each node, and the days of a repair that one of them starts.</summary>
    public (double Rate, double RepairDays) Node { get; init; }

    /// <summary>The mean number of bad sectors in one symbol.</summary>
    public double BadSectors { get; init; }

    public string Yaml => FormattableString.Invariant($$"""
        code: {{Data}}+{{Width - Data}}
        topology: {nodes: {{Nodes}}, drives: {{Drives}}}
        placement: {scheme: declustered, domain: node, symbol_size: 1GB}
        drive:
          capacity: {{1.0 * Stripes * Width / Drives}}GB
          failure: {mttf: {{MeanLife}}y, distribution: weibull, shape: {{Shape}}}
          repair: {time: {{RepairDays}}d, distribution: {{(IsRepairRandom ? "exponential" : "fixed")}}}
          sector_errors: {bit_error_rate: {{BadSectors / 8e9}}}
        node: {failure: {afr: {{100 * Node.Rate}}%}, repair: {{Math.Max(Node.RepairDays, 1)}}d}
        repair: {threshold: {{Threshold}}}
        """);

    private int Drives => Nodes * DrivesInNode;

    /// <summary>The share of the missions with a loss, and the mean share of the stripes that failures alone take, with its standard error.</summary>
    public (double AnyLoss, double ShareLost, double Error) Simulate(int missions)
    {
        var random = new RandomStream(1);
        var (withLoss, sum, squares) = (0.0, 0.0, 0.0);
        for (var mission = 0; mission < missions; mission++)
        {
            var (isAnyLost, lost) = Mission(random);
            withLoss += isAnyLost ? 1 : 0;
            sum += lost;
            squares += lost * lost;
        }

        return (withLoss / missions, sum / missions / Stripes, Math.Sqrt(squares / sum / sum - 1.0 / missions));
    }

    // Each stripe is a mask of its drives.
    private (bool IsAnyLost, double Lost) Mission(RandomStream random)
    {
        var scale = MeanLife / MathNet.Numerics.SpecialFunctions.Gamma(1 + 1 / Shape);
        double Life(int part) => part < Drives ? scale * Math.Pow(random.Exponential(), 1 / Shape) : random.Exponential() / Node.Rate;
        double[] fails = [.. Enumerable.Range(0, Drives + Nodes).Select(Life)];
        var holders = new long[Stripes];
        var repairedAt = new double[Stripes];
        var isAnyLost = false;
        var lost = 0;
        for (var now = fails.Min(); now < 1; now = fails.Min())
        {
            var part = Array.IndexOf(fails, now);
            fails[part] += Life(part);
            var failed = part < Drives ? 1L << part : NodeMask(part - Drives);
            var days = part < Drives ? RepairDays : Node.RepairDays;
            for (var stripe = 0; stripe < Stripes; stripe++)
            {
                if (repairedAt[stripe] <= now)
                {
                    holders[stripe] = Filled(holders[stripe], random);
                    repairedAt[stripe] = double.PositiveInfinity;
                }

                if ((holders[stripe] & failed) == 0)
                    continue;
                holders[stripe] &= ~failed;
                var left = long.PopCount(holders[stripe]);
                if (left == Threshold)
                    repairedAt[stripe] = now + days / 365 * (IsRepairRandom && part < Drives ? random.Exponential() : 1);
                isAnyLost |= left < Data || (left == Data && random.Exponential() < Data * BadSectors);
                if (left < Data)
                {
                    lost++;
                    holders[stripe] = 0;
                    repairedAt[stripe] = double.PositiveInfinity;
                }
            }
        }

        return (isAnyLost, lost);
    }

    private long NodeMask(int node) => ((1L << DrivesInNode) - 1) << (node * DrivesInNode);

    private long Filled(long mask, RandomStream random)
    {
        while (long.PopCount(mask) < Width)
        {
            var drive = random.Below(Drives);
            if ((mask & NodeMask(drive / DrivesInNode)) == 0)
                mask |= 1L << drive;
        }

        return mask;
    }
}
