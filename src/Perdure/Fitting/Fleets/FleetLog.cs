namespace Perdure.Fitting.Fleets;

/// <summary>
/// The failures of a fleet, oldest first, with where each happened. Times are whole seconds from the log's start.
/// </summary>
/// <param name="Times">With any break in the log cut out.</param>
/// <param name="Span">The time that the log covers.</param>
/// <param name="Resolution">The step of its clock: a day, if it gives only dates.</param>
/// <param name="Levels">From the largest parts to the smallest, as far as their numbers are known.</param>
internal sealed record FleetLog(long[] Times, long Span, int Resolution, IReadOnlyList<FleetLevel> Levels)
{
    /// <summary>The mean number of drives in service, if it is known.</summary>
    public double? Drives { get; init; }

    public double Years => Span / Duration.SecondsPerHour / Duration.HoursPerYear;

    /// <summary>The first half of the time and the second.</summary>
    public (FleetLog First, FleetLog Second) Halves()
    {
        var middle = Span / Resolution / 2 * Resolution;
        var count = Times.Count(time => time < middle);
        return (Piece(..count, 0, middle), Piece(count.., middle, Span));
    }

    private FleetLog Piece(Range failures, long start, long end) => this with
    {
        Times = [.. Times[failures].Select(time => time - start)],
        Span = end - start,
        Levels = [.. Levels.Select(level => level with { PartOf = level.PartOf[failures] })],
    };
}

/// <summary>One way of locating a fleet's drives, such as by node.</summary>
/// <param name="Name">As a scenario would call the level.</param>
/// <param name="PartOf">For each failure, its part's number, or <see cref="Unknown"/>.</param>
/// <param name="Parts">How many there are in the fleet, those without a failure included; null if that is not known.</param>
internal sealed record FleetLevel(string Name, int[] PartOf, int? Parts)
{
    public const int Unknown = -1;

    // Real logs have a few parts that were moved or mislabelled.
    private const double StrayShare = 0.05;

    public int Located => PartOf.Length - PartOf.AsSpan().Count(Unknown);

    /// <summary>Whether each of these parts lies within one of the other level's.</summary>
    public bool LiesWithin(FleetLevel other)
    {
        var outerOf = new Dictionary<int, int>();
        var repeats = 0;
        var strays = 0;
        foreach (var (part, outer) in PartOf.Zip(other.PartOf).Where(pair => pair.First != Unknown && pair.Second != Unknown))
        {
            if (outerOf.TryAdd(part, outer))
                continue;
            repeats++;
            strays += outerOf[part] == outer ? 0 : 1;
        }

        return strays <= StrayShare * repeats && !(Parts < other.Parts);
    }
}
