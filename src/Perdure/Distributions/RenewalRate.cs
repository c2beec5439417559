using System.Numerics.Tensors;
using Perdure.Numerics;

namespace Perdure.Distributions;

/// <summary>
/// The rate of failures at each time since the start in a place whose part is replaced whenever it fails: the renewal density.
/// As a hazard it runs by the calendar, and a replacement does not set it back. Its mean is that of a life.
/// </summary>
/// <remarks>
/// The first part's density is exact. The replacements' share solves the renewal equation on even grids, each a sixteenth
/// as long as the last, with failures spread evenly in each cell; that keeps the long-run rate exact.
/// </remarks>
internal sealed record RenewalRate : Distribution
{
    /// <summary>To a grid.</summary>
    public const int Cells = 2048;

    private const int Shrink = 16, Grids = 5;

    private readonly Distribution life;
    private readonly double age, startHazard;
    private readonly double[] starts, rates, replaced, totals;

    /// <summary>
    /// The first part has run for <paramref name="age"/> hours.
    /// From <paramref name="settled"/> on, the rate is taken as constant.
    /// </summary>
    public RenewalRate(Distribution life, double age, double settled)
    {
        this.life = life;
        this.age = age;
        startHazard = life.CumulativeHazard(age);
        var bands = new List<(double Start, double Rate)>();
        for (var grid = Grids - 1; grid >= 0; grid--)
        {
            var step = settled / Math.Pow(Shrink, grid) / Cells;
            bands.AddRange(Replacements(step)
                .Select((count, cell) => (cell * step, count / step))
                .Skip(bands.Count == 0 ? 0 : Cells / Shrink));
        }

        bands.Add((settled, 1 / life.Mean));
        starts = [.. bands.Select(band => band.Start)];
        rates = [.. bands.Select(band => band.Rate)];
        replaced = new double[bands.Count];
        for (var band = 1; band < starts.Length; band++)
            replaced[band] = replaced[band - 1] + rates[band - 1] * (starts[band] - starts[band - 1]);
        totals = [.. starts.Select((start, band) => replaced[band] + FirstFailed(start))];
    }

    public override double Mean => life.Mean;

    public override string Family => life.Family;

    public override double CumulativeHazard(double time)
    {
        var band = Band(starts, time);
        return FirstFailed(time) + replaced[band] + rates[band] * (time - starts[band]);
    }

    public override double Hazard(double time) =>
        rates[Band(starts, time)]
        + (Math.Exp(startHazard - life.CumulativeHazard(age + time)) is > 0 and var survival
            ? survival * life.Hazard(age + time)
            : 0);

    public override double TimeAt(double cumulativeHazard)
    {
        var band = Band(totals, cumulativeHazard);
        var slope = band + 1 < starts.Length ? (totals[band + 1] - totals[band]) / (starts[band + 1] - starts[band]) : rates[band];
        return Inversion.TimeAt(this, cumulativeHazard, starts[band] + (cumulativeHazard - totals[band]) / slope);
    }

    public override double LogMoment(int power) => throw new NotSupportedException("A renewal rate is not the law of one time.");

    public override double SampleLong(RandomStream random, int power) =>
        throw new NotSupportedException("A renewal rate is not the law of one time.");

    public bool Equals(RenewalRate? other) => ReferenceEquals(this, other);

    public override int GetHashCode() => Mean.GetHashCode();

    private static int Band(double[] rising, double value) =>
        Array.BinarySearch(rising, value) is var at && at >= 0 ? at : Math.Max(~at - 1, 0);

    private double FirstFailed(double time) => -Precise.ExpM1(startHazard - life.CumulativeHazard(age + time));

    // The mean number of failures of replacements in each cell.
    private double[] Replacements(double step)
    {
        // By Gauss's two-point rule: the chance that a life begun anywhere in a cell ends so many cells later, latest first.
        double Failed(int cell) =>
            -(Precise.ExpM1(-life.CumulativeHazard((cell + 0.2113248654) * step))
                + Precise.ExpM1(-life.CumulativeHazard((cell + 0.7886751346) * step))) / 2;
        double[] failed = [.. Enumerable.Range(0, Cells).Select(Failed)];
        double[] later = [.. Enumerable.Range(0, Cells - 1).Select(i => failed[Cells - 1 - i] - failed[Cells - 2 - i])];
        var all = new double[Cells];
        var counts = new double[Cells];
        var before = 0.0;
        for (var cell = 0; cell < Cells; cell++)
        {
            var first = FirstFailed((cell + 1) * step) - before;
            var earlier = cell == 0 ? 0 : TensorPrimitives.Dot<double>(all.AsSpan(0, cell), later.AsSpan(Cells - 1 - cell));
            all[cell] = (first + earlier) / (1 - failed[0]);
            counts[cell] = earlier + failed[0] * all[cell];
            before += first;
        }

        return counts;
    }
}
