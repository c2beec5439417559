namespace Perdure;

/// <summary>The number of drive failures up to the first loss.</summary>
/// <param name="Mean">Their mean.</param>
/// <param name="P95">With a probability of 95%, data is lost by so many.</param>
public sealed record FailuresToLoss(Estimate Mean, int P95)
{
    /// <summary>The probability of each number of failures, from 0 up. Empty where the count runs to many hundreds.</summary>
    public IReadOnlyList<double> Distribution { get; internal init => field = ValueList.Of(value); } = [];
}

/// <summary>Any <paramref name="Count"/> parts of this level can fail together without loss.</summary>
/// <param name="Level">Such as "drive", "node" or "rack".</param>
/// <param name="Count">0 if the failure of one part can lose data.</param>
public readonly record struct Tolerance(string Level, int Count);

/// <summary>With probability <paramref name="Level"/>, a first loss takes at most this fraction of the user data.</summary>
/// <param name="Level">From 0 to 1.</param>
/// <param name="Fraction">From 0 to 1.</param>
public readonly record struct LossQuantile(double Level, double Fraction)
{
    /// <summary>That fraction of the data that is stored. Needs a drive capacity.</summary>
    public double? Bytes { get; internal init; }

    internal static IReadOnlyList<double> Levels { get; } = [0.01, 0.1, 0.25, 0.5, 0.75, 0.9, 0.99];
}

/// <summary>The probability within the mission of a loss that takes at least this fraction of the user data.</summary>
/// <param name="Fraction">From 0 to 1.</param>
/// <param name="Probability">From 0 to 1.</param>
public readonly record struct SizePoint(double Fraction, double Probability)
{
    /// <summary>That fraction of the data that is stored. Needs a drive capacity.</summary>
    public double? Bytes { get; internal init; }
}

/// <summary>The chance of a loss if so many working parts of one level, drawn at random, fail together.</summary>
/// <param name="Level">The level of the parts.</param>
/// <param name="Count">How many fail.</param>
/// <param name="LossProbability">Exact where the cases can be counted, and otherwise sampled.</param>
public sealed record AtOnceRisk(string Level, int Count, Estimate LossProbability);

/// <summary>With probability <paramref name="Level"/>, the first loss comes within so many hours.</summary>
/// <param name="Level">From 0 to 1.</param>
/// <param name="Hours">From the start.</param>
public readonly record struct TimeQuantile(double Level, Estimate Hours);

/// <summary>The probability of a loss by some time.</summary>
/// <param name="Hours">From the start.</param>
/// <param name="LossProbability">Of any loss by then.</param>
public readonly record struct CurvePoint(double Hours, Estimate LossProbability)
{
    /// <summary>Rising times, four to each doubling, from a 64th of the mission to all of it.</summary>
    internal static IEnumerable<double> Times(double missionHours) =>
        Enumerable.Range(-24, 25).Select(step => missionHours * Math.Pow(2, step / 4.0));
}
