using Perdure.Analysis.Summary;

namespace Perdure.Pipeline.Copies;

/// <summary>What the copies' own results add up to: hardware, cost, tolerance, and what each had to say.</summary>
internal static class CopyTotals
{
    /// <summary>A result without figures of risk.</summary>
    public static Result Of(Scenario scenario, IReadOnlyList<Result> copies, Notes notes)
    {
        var unpriced = copies.Where(copy => copy.Cost is null).Select(NameOf).ToList();
        if (unpriced.Count > 0 && unpriced.Count < copies.Count)
            notes.Warn($"There is no cost of the whole, since there are no prices for {Words.List(unpriced)}.");
        foreach (var text in Merged(copies, copy => copy.Assumptions))
            notes.Assume(text);
        var doubted = copies.SelectMany(copy => copy.Doubts.Select(doubt => doubt.Reason)).ToHashSet();
        foreach (var text in Merged(
            copies,
            copy => copy.Warnings.Where(warning => !doubted.Contains(warning) && IsOfTheWhole(warning))))
            notes.Warn(text);
        Doubt[] doubts = [.. copies.SelectMany(copy => copy.Doubts.Select(doubt => Carried(doubt, copy)))];
        foreach (var doubt in doubts)
            notes.Warn(doubt.Reason);

        // A copy of unknown capacity is taken to be just large enough.
        var usable = copies[0].UsableCapacity is null ? null : copies.Min(copy => copy.UsableCapacity?.Bytes);
        var rawPerUsable = copies.Sum(copy => (copy.UsableCapacity?.Bytes / usable ?? 1) / copy.StorageEfficiency);
        var drives = copies.Sum(copy => copy.DriveCount);
        return new(scenario, copies.FirstOrDefault(copy => copy.Engine != Engine.Exact)?.Engine ?? Engine.Exact)
        {
            Copies = [.. copies.Select(copy => new NamedResult(NameOf(copy), copy))],
            Description = $"{Words.Count(drives, "drive")} in {Words.Count(copies.Count, "copy")}",
            Converged = copies.All(copy => copy.Converged),
            LacksTime = copies.Any(copy => copy.LacksTime),
            Doubts = doubts,
            Work = copies.Sum(copy => copy.Work),
            Seed = copies[0].Seed,
            DriveCount = drives,
            DrivesDown = copies.Sum(copy => copy.DrivesDown),
            UsableCapacity = usable is { } bytes ? DataSize.FromBytes(bytes) : null,
            StoredUserBytes = copies[0].StoredUserBytes,
            StorageEfficiency = 1 / rawPerUsable,
            Cost = unpriced.Count == 0 ? copies.Sum(copy => copy.Cost) : null,
            RepairBytesPerYear = copies.All(copy => copy.RepairBytesPerYear is not null)
                ? copies.Sum(copy => copy.RepairBytesPerYear)
                : null,
            MissionAfr = copies.All(copy => copy.MissionAfr is not null)
                ? copies.Sum(copy => copy.MissionAfr * copy.DriveCount) / drives
                : null,
            CodeName = string.Join(", ", copies.Select(copy => copy.CodeName).Distinct()),
            DomainName = string.Join(", ", copies.Select(copy => copy.DomainName).Distinct()),
            FaultTolerance = Tolerances([.. copies.Select(copy => copy.FaultTolerance)]),
            FaultToleranceNow = Tolerances([.. copies.Select(copy => copy.FaultToleranceNow)]),
        };
    }

    private static string NameOf(Result copy) => copy.Scenario.Name!;

    // With another copy, no part is a single point of failure; and the nines that matter are those of the whole.
    private static bool IsOfTheWhole(string warning) =>
        warning != Assumptions.TooManyNines && !warning.Contains("single point of failure", StringComparison.Ordinal);

    // A copy's amounts decide how its losses overlap, and its outright losses may set the risk of the whole.
    private static Doubt Carried(Doubt doubt, Result copy) => doubt with
    {
        Reason = $"Copy {NameOf(copy)}: {doubt.Reason}",
        Touches = doubt.TouchesMissionAmount ? doubt.Touches | Metrics.LossProbability : doubt.Touches,
    };

    private static IEnumerable<string> Merged(IReadOnlyList<Result> copies, Func<Result, IEnumerable<string>> texts) =>
        from copy in copies
        from text in texts(copy)
        group NameOf(copy) by text into names
        select $"{(names.Count() == 1 ? "Copy" : "Copies")} {Words.List(names)}: {names.Key}";

    // Every copy must be beaten. One that has no parts of some level lies in a single one.
    private static ToleranceByLevel Tolerances(ToleranceByLevel[] copies) =>
    [
        .. copies.SelectMany(levels => levels).Select(each => each.Level).Distinct().Select(level =>
            new Tolerance(level, copies.Sum(levels => levels.FirstOrDefault(each => each.Level == level).Count + 1) - 1)),
    ];
}
