using Perdure.Distributions;
using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Pipeline.Split;

/// <summary>Works out the setbacks of a system from what its levels gave.</summary>
/// <param name="split">The system.</param>
/// <param name="geometry">Of its outer code.</param>
/// <param name="beaten">Its sets.</param>
/// <param name="set">How one behaves in <see cref="LevelSplit.SetsAlone"/>.</param>
/// <param name="repairHours">How long the mean network repair takes there, without the wait.</param>
internal sealed class Setbacks(
    LevelSplit split, OuterGeometry geometry, Beatings beaten, ComponentBehaviour set, double repairHours)
{
    // In place of a mean count of 0.
    private const double FewestStripes = 1e-3;

    private readonly TwoLevels levels = split.Levels;

    /// <summary>
    /// A drive's rate of failures at a time of the mission, over that of the long run. Null if it does not age.
    /// </summary>
    public Func<double, double>? DriveTrend { get; } = TrendOf(split.Drive, split.Written.MissionHours);

    /// <summary>A set as the engine sees it in <see cref="LevelSplit.SetsAlone"/>.</summary>
    public Setback Smooth => new(SetbackKind.BeatenSet, beaten.Rate, ShareLaw.All)
    {
        WaitHours = set.Delay,
        RepairHours = repairHours,
        IsShared = set.IsRebuilt,
    };

    private double WholeSetHours => repairHours / BeatenSet.RestoredShare(levels, beaten.Share.Mean);

    /// <summary>A set as it is.</summary>
    public Setback Beaten()
    {
        var isRandom = levels.IsInnerDeclustered && !levels.IsRepairedWhole;
        var (rate, share) = levels.IsRepairedWhole
            ? (beaten.Rate, ShareLaw.All)
            : isRandom ? WithMisses(beaten) : (beaten.Rate, beaten.Share);
        var isLostOnly = levels.NetworkRepair is NetworkRepair.Lost or NetworkRepair.Minimum;
        return Smooth with
        {
            Rate = rate,
            Share = share,
            RepairHours = WholeSetHours * BeatenSet.RestoredShare(levels, lostShare: 1),
            RepairsLostOnly = isLostOnly,
            Turns = isRandom && isLostOnly ? 1 : 0.5,
            Lead = Lead(levels.Inner.Parity),
            Trend = Power(levels.Inner.Distance),
        };
    }

    /// <summary>The failures of nodes and larger parts, but for those that lose data by themselves.</summary>
    /// <param name="tolerance">Of the outer level.</param>
    public IEnumerable<Setback> Parts(IReadOnlyList<Tolerance> tolerance)
    {
        var outer = split.Outer;
        foreach (var alike in outer.Behaviours.Where(part => part is { IsDrive: false, Life: not null }).GroupBy(part => part.Level))
        {
            var part = alike.MaxBy(each => each.Delay + (each.Repair?.Mean ?? 0))!;
            var survived = tolerance.First(each => each.Level == outer.Hardware.Levels[alike.Key]).Count;
            if (survived == 0)
                continue;
            yield return new(SetbackKind.FailedPart, 1 / part.Life!.Mean, ShareLaw.All)
            {
                Level = alike.Key,
                Symbols = (geometry.Distance + survived) / (survived + 1),
                Sets = geometry.SetsIn(alike.Key),
                WaitHours = part.Delay,
                RepairHours = part.Repair?.Mean ?? WholeSetHours,
                IsShared = part.IsRebuilt,
                Turns = 0.5,
                Trend = TrendOf(part, split.Written.MissionHours),
            };
        }
    }

    /// <summary>
    /// Sector errors in stripes that have no parity left, which stay until the set's own rebuild reaches them.
    /// </summary>
    /// <param name="exposed">How often stripes come to that, and how many.</param>
    public Setback[] Errors(Beatings exposed)
    {
        var (code, errors) = (levels.Inner, split.Drive.Unreadable!);
        var symbolBytes = LevelScenarios.InnerStripeBytes(split.Written) / code.Width;
        var arriving = new Setback(SetbackKind.ArrivingErrors, exposed.Rate, exposed.Share)
        {
            ErrorsPerStripe = code.Data * errors.ErrorsPerByte * symbolBytes,
            ErrorSize = errors.BytesPerError / symbolBytes,
            Lead = Lead(code.Parity - 1),
            Trend = Power(code.Parity),
        };

        // Failures come at random, so those that beat the code are a fair sample of the time for which stripes have no parity.
        var others = levels.SetSize - code.Parity;
        var standing = arriving with
        {
            Kind = SetbackKind.StandingErrors,
            Rate = beaten.Rate * split.Drive.Life!.Mean / (others * (1 - split.Drive.Prediction)),
            Share = new(beaten.Share.Points.Select(point => (point.Share * others / code.Data, point.Chance))),
            Lead = Lead(code.Parity),
        };
        return [arriving, standing];
    }

    private static Func<double, double>? TrendOf(ComponentBehaviour behaviour, double missionHours)
    {
        if (behaviour.Life is not { } life || life is Exponential)
            return null;
        var renewals = new RenewalRate(life, behaviour.Age, settled: 2 * missionHours);
        return time => renewals.Hazard(time) * life.Mean;
    }

    // A beating that takes so many failures goes as that power of their rate.
    private Func<double, double>? Power(int failures) =>
        DriveTrend is { } trend ? time => Math.Pow(trend(time), failures) : null;

    // The age of the oldest of so many rebuilds. Shared bandwidth leaves exposed stripes mostly while it is young.
    private Func<RandomStream, double> Lead(int earlier) => random =>
    {
        var latest = Math.Pow(random.Uniform(), 1.0 / Math.Max(earlier, 1));
        return earlier == 0 ? 0 : beaten.RebuildHours * (split.Drive.IsRebuilt ? 1 - latest : latest);
    };

    // The engine counts a beating only if it meets a stripe, so a Poisson number with the mean m shows as m / (1 - exp(-m)).
    // This undoes that, to within 2%, and keeps the stripes lost an hour.
    private (double Rate, ShareLaw Share) WithMisses(Beatings met)
    {
        var stripes = geometry.StripesPerSet;
        var points = (
            from point in met.Share.Points
            let seen = point.Share * stripes
            let mean = Math.Max(seen - Math.Exp(1 - seen), FewestStripes * Math.Min(seen, 1))
            select (Share: mean / stripes, Weight: point.Chance * seen / mean)).ToList();
        return (met.Rate * points.Sum(point => point.Weight), new(points));
    }
}
