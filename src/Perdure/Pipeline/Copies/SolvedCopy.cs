using Perdure.Numerics;

namespace Perdure.Pipeline.Copies;

/// <summary>One copy as the engines solved it.</summary>
/// <param name="Result">From its state at the start, as if there were no other copy.</param>
/// <param name="Outright">Of the first time that failures beat its code.</param>
/// <param name="Any">Of its first loss of any kind.</param>
internal sealed record SolvedCopy(Result Result, FirstLossLaw Outright, FirstLossLaw Any)
{
    private const double BlockBytes = 4096;

    // Without a capacity, which decides only whether the very smallest losses overlap.
    private const double UsualBytes = 1e13;

    // A loss of this share is one of everything.
    private const double Whole = 0.995;

    // Where a loss is likelier than this, few paths live to count the later ones.
    private const double Likely = 0.9;

    private const double Rounding = 1e-9;

    public string Name => Result.Scenario.Name!;

    public double RestoreHours => Result.Scenario.RestoreHours;

    /// <summary>
    /// The same copy from the end of a restore; null where it is as at the start, or too seldom lost to matter.
    /// </summary>
    public SolvedCopy? Restored { get; init; }

    /// <summary>Its groups, placement groups or declustered sets.</summary>
    public int Sets { get; init; } = 1;

    /// <summary>What the first copy stores.</summary>
    public double? DataBytes { get; init; }

    /// <summary>For a copy without redundancy: the mean number of its unreadable places, and their bytes.</summary>
    public (double Count, double Bytes) Unreadable { get; init; }

    public bool HasErrors => Result.Scenario.AllDrives.Any(drive => drive.SectorErrors is not null)
        && Result.OutrightLossProbability != Result.LossProbability;

    private double Bytes => DataBytes ?? Result.StoredUserBytes ?? UsualBytes;

    /// <summary>
    /// How many parts it has that are lost and restored each by itself: its sets of drives, if a loss takes no more
    /// than one.
    /// </summary>
    public int Groups => GroupsFor(Sizes());

    /// <summary>Within the mission, at the estimate or at one end of the intervals.</summary>
    /// <param name="times">From 0 to the end of the mission.</param>
    /// <param name="end">Chooses the estimate or the end.</param>
    /// <param name="isOfBlock">
    /// Whether only the losses that take one given block count, whose chance is the mean share lost.
    /// </param>
    public CopyHistory History(double[] times, Func<Estimate, double> end, bool isOfBlock)
    {
        var restored = (Restored ?? this).Outright;
        var outright = Renewed(
            Outright.Hazard(times, end(Outright.Scale)),
            restored.Hazard(times, end(restored.Scale)),
            Sizes(),
            isOfBlock);
        var history = new CopyHistory(Name, RestoreHours, outright);
        var errors = Any.Scale.Value > 0 ? ErrorShare() * end(Any.Scale) : end(Any.Scale);
        if (!HasErrors || errors == 0)
            return history with { Errors = Standing(isOfBlock) };
        var blocks = Part(Result.FractionLostToErrors ?? BlockBytes / Bytes) with { IsOutright = false };
        var counts = Any.Hazard(times, isOfBlock ? errors * blocks.Amount : errors);
        return history with { Errors = new RandomLosses(counts, isOfBlock ? LostPart.Everything : blocks) };
    }

    /// <summary>The same for some times in the long run, if it is lost at this rate while it is whole.</summary>
    public CopyHistory Steady(double[] times, double lossesPerHour, bool isOfBlock)
    {
        var hazard = new RisingCurve(times, Array.ConvertAll(times, hours => hours * lossesPerHour));
        var sizes = (Restored ?? this).Result.FractionLostPerEvent is { } size ? [(1, Part(size.Value))] : Sizes();
        return new(Name, RestoreHours, Renewed(hazard, hazard, sizes, isOfBlock)) { Errors = Standing(isOfBlock) };
    }

    private int GroupsFor((double Share, LostPart Part)[] sizes) =>
        (int)Math.Clamp((1 + Rounding) / sizes.Max(size => size.Part.Amount), 1, Sets);

    // The groups share the hazard of the whole. A block lies in one of them, and in so many of its losses.
    private RenewedLosses Renewed(RisingCurve first, RisingCurve restored, (double Share, LostPart Part)[] sizes, bool isOfBlock)
    {
        var groups = GroupsFor(sizes);
        if (isOfBlock)
            sizes = [(Math.Min(groups * sizes.Sum(size => size.Share * size.Part.Amount), 1), LostPart.Everything)];
        return new(
            first.Map(hazard => hazard / groups),
            restored.Map(hazard => hazard / groups),
            RestoreHours,
            isOfBlock ? 1 : groups,
            sizes);
    }

    private double ErrorShare()
    {
        var mission = Result.Scenario.MissionHours;
        var errors = Result.LossProbability?.Value > Likely
            ? Any.Shape(mission) - Outright.Scale.Value * Outright.Shape(mission)
            : Result.SizeClasses.Where(size => !size.IsOutright).Sum(size => size.Hazard);
        return Math.Max(errors, 0) / Any.Shape(mission);
    }

    // Partial losses count at their mean size, which can only overstate how often they overlap.
    private (double Share, LostPart Part)[] Sizes()
    {
        var outright = Result.SizeClasses.Where(size => size is { IsOutright: true, Hazard: > 0 }).ToList();
        var partial = outright.FindAll(size => size.Fraction < Whole);
        if (SizeClass.MeanFraction(partial) is not { } mean)
            return [(1, LostPart.Everything)];
        var share = partial.Sum(size => size.Hazard) / outright.Sum(size => size.Hazard);

        // The classes' edges round down, and the engine's own mean does not.
        var fraction = Result.FractionLostOutright is { } overall ? Math.Clamp((overall - (1 - share)) / share, mean, 1) : mean;
        return share < 1 ? [(1 - share, LostPart.Everything), (share, Part(fraction))] : [(1, Part(fraction))];
    }

    private StandingLoss? Standing(bool isOfBlock)
    {
        var chance = -Precise.ExpM1(-Unreadable.Count);
        var fraction = Unreadable.Bytes / Bytes;
        return chance == 0 ? null
            : isOfBlock ? new(fraction, LostPart.Everything)
            : new(chance, new LostPart(fraction / chance, Unreadable.Count / chance, IsOutright: false));
    }

    private LostPart Part(double fraction) =>
        new(Math.Min(fraction, 1), Math.Max(fraction * Bytes / BlockBytes, 1), IsOutright: true);
}
