using System.Runtime.CompilerServices;
using Perdure.Engines.Simulation.Process.Exposure;

namespace Perdure.Engines.Simulation.RareEvents;

/// <summary>
/// A cheap likeness of a declustered set that is rebuilt by bandwidth: the hours of rebuilding owed to the stripes that miss each
/// number of symbols. The top level drains into the one below, and a failure moves a share of every level up one. It only guides climbs.
/// </summary>
internal sealed class Backlog
{
    private const double MostTrait = 12;

    // By level: the share that a failure moves up, and the hours owed after just enough failures at one moment.
    private readonly double[] sharesHit, straightHours;

    // By level: the rate of failures, and the losses expected in those hours' stripes as they come to it.
    private readonly double[] rates;
    private readonly BadSectors[] losses;
    private readonly double[] hoursOwed;
    private readonly int drives;

    // None is taken to come back within a climb.
    private int drivesUp;

    public Backlog(ClimbShape shape)
    {
        drives = shape.Drives;
        Distance = shape.Stripes.Distance;
        var levels = Enumerable.Range(0, Distance + 1);
        rates = [.. levels.Select(missing => shape.Rate(shape.Kinds[0], missing, hazardScale: 1))];
        sharesHit = [.. levels.Select(shape.ShareHit)];
        straightHours = new double[Distance + 1];
        losses = new BadSectors[Distance + 1];
        hoursOwed = new double[Distance + 1];
        var bytes = shape.Size;
        for (var level = 1; level <= Distance; level++)
        {
            straightHours[level] = level == 1 ? shape.Kinds[0].DownHours : straightHours[level - 1] * sharesHit[level - 1];
            bytes *= sharesHit[level - 1];
            losses[level] = level == Distance ? new(shape.StripesMet, bytes) : ErrorsAt(shape.Stripes, level, bytes);
        }
    }

    /// <summary>The level at which the code is beaten.</summary>
    public int Distance { get; }

    /// <summary>The highest level that is owed anything.</summary>
    public int Top { get; private set; }

    public double RateOfStarts => rates[0];

    /// <summary>The failures expected before the top level is rebuilt.</summary>
    public double Hazard => rates[Top] * hoursOwed[Top];

    public Traits TraitsNow => TraitsOf(hoursOwed, Top);

    /// <summary>Just after a failure: the chance that it has lost data, and the mean bytes of a symbol.</summary>
    public (double Chance, double Amount) Loss
    {
        get
        {
            var share = hoursOwed[Top] / straightHours[Top];
            return share > 0 ? (Math.Min(share * losses[Top].Count, 1), share * losses[Top].Bytes) : default;
        }
    }

    /// <summary>With one drive just failed.</summary>
    public void Start()
    {
        Array.Clear(hoursOwed);
        hoursOwed[1] = straightHours[1];
        drivesUp = drives - 1;
        Top = 1;
    }

    public void RebuildTop()
    {
        Drain(shareLeft: 0);
        Top--;
    }

    /// <summary>A drive fails when this share of the top level is left.</summary>
    public void Fail(double shareLeft)
    {
        Drain(shareLeft);
        var hoursOfAll = 0.0;
        for (var level = Top; level > 0; level--)
        {
            hoursOfAll += hoursOwed[level];
            var hoursHit = Math.Min(sharesHit[level] * (drives - level) / drivesUp, 1) * hoursOwed[level];
            hoursOwed[level + 1] += hoursHit;
            hoursOwed[level] -= hoursHit;
        }

        // The stripes that were whole.
        hoursOwed[1] += Math.Max(straightHours[1] - sharesHit[0] * hoursOfAll, 0) * drives / drivesUp;
        drivesUp = Math.Max(drivesUp - 1, 1);
        Top++;
    }

    /// <summary>Of any hours owed by level, this likeness's or the set's own. It changes nothing, so threads may share it.</summary>
    public Traits TraitsOf(ReadOnlySpan<double> hours, int top)
    {
        var topUp = top > 1 ? sharesHit[top - 1] * hours[top - 1] : straightHours[1];
        var nextTopUp = top > 2 ? sharesHit[top - 1] * sharesHit[top - 2] * hours[top - 2] : topUp;
        var traits = default(Traits);
        traits[0] = 1;
        traits[1] = LogRatio(hours[top], topUp);
        traits[2] = LogRatio(topUp, straightHours[top]);
        traits[3] = LogRatio(topUp, nextTopUp);
        return traits;
    }

    private static BadSectors ErrorsAt(Stripes stripes, int missing, double bytes) => stripes.Errors switch
    {
        { } errors when missing == stripes.Distance - 1 => errors.Single(bytes * (stripes.Code.Width - missing)),
        { CountsSeveral: true } errors when missing >= stripes.FewestAtRisk => errors.SeveralAnywhere(missing, missing - 1) * bytes,
        _ => default,
    };

    private static double LogRatio(double one, double other) => one == other ? 0 : Math.Clamp(Math.Log(one / other), -MostTrait, MostTrait);

    private void Drain(double shareLeft)
    {
        hoursOwed[Top - 1] += hoursOwed[Top] * (1 - shareLeft);
        hoursOwed[Top] *= shareLeft;
    }

    /// <summary>
    /// 1, and the logs of: the top level over what a failure tops it up by, that over its hours after just enough failures, and
    /// the same over the next top-up.
    /// </summary>
    [InlineArray(Count)]
    internal struct Traits
    {
        public const int Count = 4;

        private double first;
    }
}
