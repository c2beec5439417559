using MathNet.Numerics;
using Perdure.Numerics;

namespace Perdure.Pipeline.Split;

/// <summary>How far one approximation may put off the sampled overlaps, on the log scale.</summary>
/// <param name="Size">As a share of their risk.</param>
/// <param name="Key">The key that brings it.</param>
/// <param name="Reason">A sentence without its stop.</param>
internal sealed record Allowance(double Size, string Key, string Reason);

/// <summary>Sizes the approximations of solving the levels apart. docs/estimator.md lists them.</summary>
/// <param name="split">The system.</param>
/// <param name="overlaps">What was sampled.</param>
internal sealed class Allowances(LevelSplit split, Overlaps overlaps)
{
    private const double ForWideParts = 0.5;

    private readonly double mission = split.Written.MissionHours;

    /// <summary>
    /// Further failures are counted to the first order, and as if they were unrelated. That may miss half of their
    /// effect.
    /// </summary>
    public Allowance OfFurther(Beatings beaten) => new(
        beaten.Further * overlaps.Mean(overlap => overlap.Members.Count(member => member.Kind != SetbackKind.FailedPart)) / 2,
        "drive.failure",
        "Drives often fail in a set that is still rebuilding after it was beaten");

    /// <summary>One incident may be counted for several of its combinations.</summary>
    /// <param name="losses">The losses that each near miss leads to, on average.</param>
    public Allowance OfCrowding(double losses) => new(
        losses > 0 ? Math.Log(losses / -Precise.ExpM1(-losses)) / 2 : 0,
        split.Written.SplitKey!,
        "Many inner sets are in trouble at once");

    /// <summary>Only in an even, fixed array does such a part hold as many symbols of every stripe as it has sets.</summary>
    public Allowance OfWideParts() => new(
        ForWideParts
            * overlaps.Mean(overlap => overlap.Members.Any(part => part.Symbols > 1 && part.Symbols != part.Sets) ? 1 : 0),
        "placement",
        "A part that can fail holds several symbols of a stripe, and is taken to hold its average number");

    /// <summary>
    /// The rates are taken at the mean time of an incident's failures. Taking them at its two ends shows what that
    /// hides.
    /// </summary>
    public Allowance OfQuickAgeing()
    {
        double Risk(double spread) =>
            overlaps.All.Sum(each => each.Rate.Mean * MissionHazard.Hours(each, CurvePoint.Times(mission), spread)[^1]);

        var atMean = Risk(0);
        var change = atMean > 0 ? Math.Abs(Math.Log(Risk(1) / atMean)) : 0;
        return new(change, "drive.failure", "The rate of failures changes much within one repair");
    }

    /// <summary>A set is beaten as a power of the drives' rate only while few of them are down at a time.</summary>
    public Allowance OfPowerLaw(Beatings beaten, Func<double, double>? trend)
    {
        var change = trend is null ? 0 : Math.Abs(CurvePoint.Times(mission).Max(trend) - 1);
        var down = split.Levels.SetSize * beaten.RebuildHours / split.Drive.Life!.Mean;
        return new(change * down * split.Levels.Outer.Distance, "drive.failure", "Drives that age are often down together");
    }

    /// <summary>Two errors in a stripe that has one parity left, against one in a stripe that has none.</summary>
    public Allowance OfErrorPairs(Setback arriving, Setback standing, double stripesPerSet)
    {
        var (data, drive) = (split.Levels.Inner.Data, split.Drive);
        var withOneLeft = arriving.Rate * arriving.Share.Mean * drive.Life!.Mean / ((data + 1) * (1 - drive.Prediction));
        var perSymbol = arriving.ErrorsPerStripe / data;
        var pairs = withOneLeft * stripesPerSet * SpecialFunctions.Binomial(data + 1, 2) * perSymbol * perSymbol
            * arriving.ErrorSize;
        var singles = standing.Rate * Math.Min(standing.Share.Mean * stripesPerSet * standing.ErrorsPerStripe, 1);
        return new(
            Precise.Log1P(Math.Min(pairs, 1) / singles) * overlaps.Mean(overlap => overlap.IsOutright ? 0 : 1),
            "drive.sector_errors",
            "Sector errors are so common that two meet in one inner stripe, which is left out");
    }
}
