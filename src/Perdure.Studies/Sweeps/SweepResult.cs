namespace Perdure.Studies;

/// <summary>A scenario's results over a grid of values.</summary>
public sealed class SweepResult
{
    internal SweepResult(IReadOnlyList<SweepPoint> points, bool isComplete)
    {
        Points = points;
        IsComplete = isComplete;
    }

    /// <summary>The points that are done, in the order of the grid.</summary>
    public IReadOnlyList<SweepPoint> Points { get; }

    /// <summary>False if the run was stopped, when some are missing.</summary>
    public bool IsComplete { get; }
}

/// <summary>One combination of a sweep's values. It has either a result or an error.</summary>
public sealed class SweepPoint
{
    internal SweepPoint(int number, IReadOnlyList<Setting> settings)
    {
        Number = number;
        Settings = settings;
    }

    /// <summary>The value of each key that is varied, in their order.</summary>
    public IReadOnlyList<Setting> Settings { get; }

    /// <summary>Null if the scenario is invalid with these values.</summary>
    public Result? Result { get; internal init; }

    /// <summary>Why it is invalid; null if it is not.</summary>
    public string? Error { get; internal init; }

    /// <summary>Its place in the grid, from 0.</summary>
    internal int Number { get; }
}
