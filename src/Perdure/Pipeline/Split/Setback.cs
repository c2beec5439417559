using Perdure.Numerics;

namespace Perdure.Pipeline.Split;

/// <summary>One way in which inner stripes, the symbols of the outer code, go missing.</summary>
/// <param name="Kind">What it is.</param>
/// <param name="Rate">How often an hour it befalls one set or part, in the long run. For standing errors, their chance.</param>
/// <param name="Share">Of the stripes of that set or part. For errors, the share that has no parity left.</param>
internal sealed record Setback(SetbackKind Kind, double Rate, ShareLaw Share)
{
    /// <summary>In the outer model.</summary>
    public int Level { get; init; }

    /// <summary>How many symbols of one outer stripe it takes.</summary>
    public int Symbols { get; init; } = 1;

    /// <summary>The sets that it takes, of those that share outer stripes.</summary>
    public double Sets { get; init; } = 1;

    /// <summary>Until the network repair starts.</summary>
    public double WaitHours { get; init; }

    /// <summary>For that repair to go through all the stripes; of one set, if it shares the bandwidth.</summary>
    public double RepairHours { get; init; }

    /// <summary>Whether it shares the bandwidth with other repairs, and the outer stripes that miss most go first.</summary>
    public bool IsShared { get; init; }

    /// <summary>Whether it goes through the lost stripes only.</summary>
    public bool RepairsLostOnly { get; init; }

    /// <summary>By so many stripes' turns, a stripe is restored later than a smooth flow would reach it.</summary>
    /// <remarks>
    /// It is safe at the end of its turn, which adds a half. If their number is Poisson it has as many others beside it as
    /// there are in all on average, which adds another.
    /// </remarks>
    public double Turns { get; init; }

    /// <summary>For errors: the unreadable places that an inner stripe with no parity left has on average.</summary>
    public double ErrorsPerStripe { get; init; }

    /// <summary>For errors: the share of its stripe that each takes.</summary>
    public double ErrorSize { get; init; }

    /// <summary>Draws the hours for which drives had been down when it came.</summary>
    public Func<RandomStream, double> Lead { get; init; } = _ => 0;

    /// <summary>Its rate at a time of the mission, over <see cref="Rate"/>. Null if that is always 1.</summary>
    public Func<double, double>? Trend { get; init; }

    public bool IsError => Kind is SetbackKind.ArrivingErrors or SetbackKind.StandingErrors;
}

internal enum SetbackKind
{
    /// <summary>Failed drives beat the inner code.</summary>
    BeatenSet,

    /// <summary>A node or a larger part fails.</summary>
    FailedPart,

    /// <summary>
    /// A failure uses up the last parity of some inner stripes, and those with a bad sector cannot be decoded.
    /// </summary>
    ArrivingErrors,

    /// <summary>The same, at any time until the rebuild has reached them.</summary>
    StandingErrors,
}
