namespace Perdure.Numerics;

/// <summary>A function of time that is 0 up to the start, never falls, and is straight between its points.</summary>
internal sealed class RisingCurve
{
    private readonly double[] times;
    private readonly double[] values;
    private readonly double[] areas;

    /// <param name="times">Rising, from 0.</param>
    /// <param name="values">One for each time, from 0.</param>
    public RisingCurve(double[] times, double[] values)
    {
        this.times = times;
        this.values = values;
        areas = new double[times.Length];
        for (var point = 1; point < times.Length; point++)
            areas[point] = areas[point - 1] + (times[point] - times[point - 1]) * (values[point] + values[point - 1]) / 2;
    }

    public double[] Times => times;

    public double End => values[^1];

    public RisingCurve Map(Func<double, double> change) => new(times, [.. values.Select(change)]);

    /// <summary>When it reaches a value above 0; infinite if it never passes it.</summary>
    public double TimeOf(double value)
    {
        if (value >= End)
            return double.PositiveInfinity;
        var found = Array.BinarySearch(values, value);
        if (found >= 0)
            return times[found];
        var after = ~found;
        return double.Lerp(times[after - 1], times[after], (value - values[after - 1]) / (values[after] - values[after - 1]));
    }

    public double Slope(double hours)
    {
        var point = Math.Min(PointBefore(hours), times.Length - 2);
        return (values[point + 1] - values[point]) / (times[point + 1] - times[point]);
    }

    public double At(double hours)
    {
        if (hours <= 0)
            return 0;
        if (hours >= times[^1])
            return End;
        var point = PointBefore(hours);
        return values[point] + (values[point + 1] - values[point]) * (hours - times[point]) / (times[point + 1] - times[point]);
    }

    /// <summary>How much it rises from one time to another; 0 if the second is no later.</summary>
    public double Rise(double from, double to) => Math.Max(At(to) - At(from), 0);

    public double Mean(double from, double to) => to <= 0 ? 0 : (Area(to) - Area(from)) / (to - from);

    private double Area(double hours)
    {
        if (hours <= 0)
            return 0;
        var point = PointBefore(hours);
        return areas[point] + (hours - times[point]) * (values[point] + At(hours)) / 2;
    }

    private int PointBefore(double hours) => Array.BinarySearch(times, hours) is var found && found >= 0 ? found : ~found - 1;
}
