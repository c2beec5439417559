namespace Perdure.Structure;

/// <summary>
/// The time of a repair by bandwidth where spread stripes have a <c>repair.threshold</c>. It errs on the long side.
/// </summary>
/// <remarks>
/// A failure takes some of its part's stripes to the threshold: 1/w of them in the long run, where w symbols must go
/// first, and at most about 1/√w while the stripes are still in step. Each moves k + w symbols, at the bandwidth of all
/// the drives that share them, less what other failures' repairs take. Every stripe is taken to wait for the last.
/// </remarks>
internal sealed class LazyRebuilds(
    LoweredScenario scenario,
    Hardware hardware,
    IReadOnlyList<StripeFamily> families,
    RebuildSpeeds speeds)
{
    // Nearer to 1, the queue sets the time.
    private const double MostBusy = 0.5;

    private readonly Dictionary<int, double> hoursByLevel = [];

    /// <summary>After the failure of the fullest part of a level.</summary>
    /// <exception cref="ScenarioException">Repairs keep the drives too busy.</exception>
    public double Hours(int level)
    {
        if (!hoursByLevel.TryGetValue(level, out var hours))
        {
            hours = families.Where(family => family.Form != SetForm.Clustered).SelectMany(family => Hours(family, level)).Max();
            hoursByLevel[level] = hours;
        }

        return hours;
    }

    private IEnumerable<double> Hours(StripeFamily family, int level)
    {
        LazyLayout.CheckCode(family.Code, scenario.Repair.Threshold!.Value, isWidest: false);
        var waited = family.Code.Width - scenario.Repair.ThresholdFor(family.Code);
        var moved = family.Code.Data + waited;
        var circles = family.IsDeclustered
            ? Enumerable.Range(0, family.Count).Select(set => family[set].ToArray())
            : family.Eligible is null ? [.. Neighbours(family)] : [StripeFamily.DrivesOf(family)];
        foreach (var drives in circles.Where(drives => drives.Any(drive => speeds.Shared(drive) > 0)))
        {
            var bandwidth = drives.Sum(speeds.Shared);
            var busy = drives.Sum(drive => hardware.Stored[drive] * FailureRate(drive)) * moved / waited / bandwidth;
            if (busy > MostBusy)
            {
                var what = $"repairs that take {Words.Percent(busy, 2)} of the drives' bandwidth, and so queue";
                throw LazyLayout.Conflict("drive.repair.bandwidth", what, "Give more, or the time of one stripe's repair");
            }

            var load = drives
                .GroupBy(drive => hardware.Tree.At(drive, level))
                .Max(part => part.Sum(drive => hardware.Stored[drive]));
            var ofOneGroup = family.IsDeclustered
                ? 0
                : family.Sizes.Max() / drives.Select(speeds.Alone).Where(speed => speed > 0).Min();
            yield return Math.Max(load * moved / Math.Sqrt(waited) / bandwidth, ofOneGroup) / (1 - busy);
        }
    }

    // In copysets a drive shares data with few others: those of its own groups.
    private static IEnumerable<int[]> Neighbours(StripeFamily family) => Enumerable.Range(0, family.Count)
        .SelectMany(set => family[set].ToArray(), (set, drive) => (Set: set, Drive: drive))
        .GroupBy(member => member.Drive, member => member.Set)
        .Select(sets => sets.SelectMany(set => family[set].ToArray()).Distinct().ToArray());

    private double FailureRate(int drive)
    {
        var rate = 1 / hardware.Drive(drive).ExposingLife?.Mean ?? 0;
        for (var part = hardware.Tree.Parent[drive]; part >= 0; part = hardware.Tree.Parent[part])
            rate += 1 / scenario.Levels.GetValueOrDefault(hardware.Levels[hardware.Tree.Level(part)])?.Failure.Hours.Mean ?? 0;
        return rate;
    }
}
