namespace Perdure;

/// <summary>A figure with its 95% interval. All three are equal when the figure is exact.</summary>
/// <param name="Value">The best estimate.</param>
/// <param name="Low">The lower end of the interval.</param>
/// <param name="High">The upper end of the interval.</param>
public readonly record struct Estimate(double Value, double Low, double High)
{
    /// <summary>Half the interval's width, as a share of the value.</summary>
    internal double RelativeError => High == Low ? 0 : (High - Low) / (2 * Value);

    /// <summary>The three numbers in full, the same in every culture.</summary>
    public override string ToString() => Printed.Of(this);

    internal static Estimate Exactly(double value) => new(value, value, value);

    /// <summary>The estimate of a rising function of the figure.</summary>
    internal Estimate Map(Func<double, double> rising) => new(rising(Value), rising(Low), rising(High));
}
