namespace Perdure.Pipeline.Split;

/// <summary>How often failures beat the code of an inner set, and what share of its stripes they take.</summary>
/// <param name="Rate">An hour.</param>
/// <param name="Share">Given that they take any.</param>
internal sealed record Beatings(double Rate, ShareLaw Share)
{
    /// <summary>The half-width of the rate's interval on the log scale.</summary>
    public double RateError { get; private init; }

    /// <summary>The same for the mean share.</summary>
    public double ShareError { get; private init; }

    /// <summary>How many further beatings follow each first one while the set still rebuilds. They are in the rate.</summary>
    public double Further { get; private init; }

    /// <summary>The share of them in which a drive had waited for a spare.</summary>
    public double WithoutSpare { get; private init; }

    /// <summary>From a drive's failure until it is rebuilt.</summary>
    public double RebuildHours { get; init; }

    /// <summary>Those of a healthy set; null if the result does not say.</summary>
    /// <param name="set">Of the set alone.</param>
    /// <param name="needsShare">If not, all the stripes count as lost.</param>
    public static Beatings? Of(Result set, bool needsShare) =>
        set.MttdlHours is { Value: > 0 and < double.PositiveInfinity } hours
            && (needsShare ? ShareLaw.OfLosses(set) : ShareLaw.All) is { } share
            ? new(1 / hours.Value, share)
            {
                RateError = LogError(hours),
                ShareError = needsShare && set.FractionLostPerEvent is { } mean ? LogError(mean) : 0,
                WithoutSpare = set.FirstLossCauses.GetValueOrDefault(Cause.NoSpare),
                RebuildHours = set.RebuildHours ?? 0,
            }
            : null;

    public static double LogError(Estimate estimate) => Math.Log(estimate.High / estimate.Low) / 2;

    /// <summary>
    /// For a set that is not renewed when it is beaten. To the first order in the rate of its drives' failures.
    /// </summary>
    /// <param name="split">The system.</param>
    /// <param name="parity">Of the code that was beaten.</param>
    /// <param name="areMadeWhole">Whether the stripes that it took get all their symbols back from elsewhere.</param>
    /// <remarks>
    /// A further failure beats it again while any stripe has no parity left. Where each rebuild has its own clock, that is until
    /// the second oldest of the parity + 1 ends, or until it reaches the stripes that were made whole. Shared bandwidth must clear
    /// what was left of the earlier such stripes, and twice as many new ones, less those of each that the failure has taken.
    /// </remarks>
    public Beatings WithFurther(LevelSplit split, int parity, bool areMadeWhole)
    {
        if (parity == 0)
            return this;
        var (width, size, drive) = (split.Levels.Inner.Width, split.Levels.SetSize, split.Drive);
        var window = (areMadeWhole ? 1 : 2) * RebuildHours / (parity + 1);

        // The mean share of a further beating over that of a first.
        var growth = areMadeWhole ? (parity + 1.0) / (parity + 2) : 1;
        if (drive.IsRebuilt)
        {
            var taken = (double)(width - parity) / (size - parity);
            growth = 1.5 - taken;
            var hoursToClear = Share.Mean / taken * (RebuildHours - drive.Delay) * size / width;
            window = 2 * drive.Delay / (parity + 1) + 2 * growth * hoursToClear;
        }

        var further = (size - parity - 0.5) * (1 - drive.Prediction) / drive.Life!.Mean * window;
        return this with
        {
            Rate = Rate * (1 + further),
            Share = new(Share.Points.Concat(
                Share.Points.Select(point => (Math.Min(growth * point.Share, 1), further * point.Chance)))),
            Further = further,
        };
    }
}
