using System.Runtime.InteropServices;

namespace Perdure.Pipeline.Split;

/// <summary>Weighted positive numbers, merged on a log scale. Those that are merged keep their mean.</summary>
internal sealed class ShareTally
{
    private const int PointsPerOctave = 8;

    private readonly Dictionary<int, (double Sum, double Weight)> bins = [];

    public IEnumerable<(double Value, double Weight)> Points =>
        bins.OrderBy(bin => bin.Key).Select(bin => (bin.Value.Sum / bin.Value.Weight, bin.Value.Weight));

    public void Add(double value, double weight)
    {
        if (!(value > 0 && weight > 0))
            return;
        ref var bin = ref CollectionsMarshal.GetValueRefOrAddDefault(
            bins, (int)Math.Floor(PointsPerOctave * Math.Log2(value)), out _);
        bin.Sum += value * weight;
        bin.Weight += weight;
    }
}
