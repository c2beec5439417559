using Perdure.Formats.Results;
using static Perdure.Reporting.Results.Phrases;

namespace Perdure.Reporting.Results;

/// <summary>The few rows that every reader gets: the mission's figures first, and the long-run ones after them.</summary>
internal static class MainFigures
{
    private const int MostCauses = 3;

    // About three lines of a screen.
    private const int LongestAssumptions = 210;

    public static IEnumerable<(string Label, string? Value)> Rows(Result result)
    {
        var mission = Words.Time(result.Scenario.MissionHours);
        yield return ("Loss probability", Show(OfMission(result, result.LossProbability), Number, $" in {mission}"));
        yield return ("Nines a year", BothNines(result));
        yield return ("With the rate's uncertainty", result.RateUncertainty is { } range ? Range(range) : null);
        yield return ("Losses by cause", Causes(result));
        yield return (result.DrivesDown > 0 ? "Survives, once whole" : "Survives", Tolerance(result));
        yield return (result.DrivesDown > 0 ? "Takes writes, once whole" : "Takes writes", Writing(result.Writes));
        yield return ("Some data unreadable", CauseReport.TimeOut(result.Unavailability?.AnyData));
        yield return ("Performance", PerformanceReport.Line(result.Performance));
        yield return ("Usable capacity", Join("; ", Capacity(result), Cost(result)));
        yield return ("In the long run", LongRun(result));
        yield return ("Published formulas", FormulaReport.Line(result));
        yield return ("Assumed", Assumed(result.ImportAssumptions));
    }

    public static string Causes(Result result, int most) => string.Join(", ", result.Causes
        .Where(cause => cause.Value > 0)
        .OrderByDescending(cause => cause.Value)
        .Take(most)
        .Select(cause => $"{Share(cause.Value)} {Figures.Cause(cause.Key)}"));

    /// <summary>How the mission differs from what the long-run figures suggest; null where they agree.</summary>
    public static string? Parting(Result result)
    {
        var gap = result.LongRun;
        var span = $"the next {Words.Time(result.Scenario.MissionHours)}".Replace("next 1 ", "next ");
        return gap switch
        {
            { RiskParts: true, Risk: { } risk } => $"the risk in {span} is {Apart(risk)}",
            { AmountParts: true, Amount: { } amount } => $"the share lost in {span} is {Apart(amount)}",
            _ => null,
        };

        static string Apart(double ratio) => ratio > 1 ? $"{Times(ratio)} higher" : $"{Times(1 / ratio)} lower";
    }

    private static string? BothNines(Result result)
    {
        var whole = Nines(result, NinesKind.System);
        var each = Nines(result, NinesKind.Object);
        var subject = result.PoolName is null ? "system" : "pool";
        return whole is null ? null
            : whole == each ? $"{whole} for the whole {subject}, and per object"
            : Join("; ", $"{whole} for the whole {subject}", each is null ? null : $"{each} per object");
    }

    // A loss that met a wait or an outage might well have come without it.
    private static string? Causes(Result result)
    {
        if (result.Causes.All(cause => cause.Key == Cause.Drives || cause.Value == 0))
            return null;
        var hasHindrance = result.Causes.Any(cause => cause is { Key: Cause.Outage or Cause.NoSpare, Value: > 0.01 });
        return Causes(result, MostCauses) + (hasHindrance ? " (removing a cause may save far less than its share)" : "");
    }

    private static string Range(RateUncertainty range) => range.LossProbability.Low > 0
        ? $"{Figures.Nines(range.AnnualNines.Low)} to {Figures.Nines(range.AnnualNines.High)} nines; "
            + $"loss probability {Number(range.LossProbability.Low)} to {Number(range.LossProbability.High)}"
        : $"at least {Figures.Nines(range.AnnualNines.Low)} nines; loss probability at most {Number(range.LossProbability.High)}";

    private static string? Tolerance(Result result)
    {
        if (result.FaultTolerance.Count == 0)
            return null;
        if (Survived(result.FaultTolerance) is not { } survived)
            return "nothing: one failed drive can lose data";
        string[] fatal = [.. result.FaultTolerance.Where(level => level.Count <= 0).Select(level => level.Level)];
        return Join(
            "",
            $"the loss of {survived}",
            fatal.Length == 0 ? null : $", but not of {Words.A(Words.List(fatal, "or"))}",
            result is { DrivesDown: 0, HasLessToleranceNow: true }
                ? $"; now {Survived(result.FaultToleranceNow) ?? "nothing"}, {Shortfall(result)}"
                : null,
            result.RebuildHours is { } hours ? $"; a drive is restored in {Words.Time(hours)}" : null);
    }

    // Why less is survived now, though no drive is down.
    private static string Shortfall(Result result) =>
        result.Scenario.AllDrives.Any(drive => drive.SectorErrors?.Pending > 0)
            ? "for the pending sectors"
            : "while groups are merged";

    private static string? Writing(Writes? writes)
    {
        if (writes is null)
            return null;
        string[] blocking = [.. writes.Tolerance.Where(level => level.Count <= 0).Select(level => level.Level)];
        var tolerance = Survived(writes.Tolerance) is not { } survived
            ? "only with every drive up"
            : $"without {survived}{(blocking.Length == 0 ? "" : $", but not without {Words.A(Words.List(blocking, "or"))}")}";
        return writes.Blocked is { AnyData: { Value: > 0 } share }
            ? $"{tolerance}; some blocked {Words.Time(share.Value * Duration.HoursPerYear)} a year"
            : tolerance;
    }

    private static string? Capacity(Result result)
    {
        var share = result.StorageEfficiency > 0 ? $"{Words.Percent(result.StorageEfficiency)} of raw" : null;
        return Join(", ", result.UsableCapacity?.ToString(), share) is { Length: > 0 } text ? text : null;
    }

    private static string? Cost(Result result) => result.Cost is { } cost
        ? $"costs {Words.Count((long)Math.Round(cost))}"
            + (result.CostPerUsableTerabyte is { } each ? $", {Number(each)} per usable TB" : "")
        : null;

    private static string LongRun(Result result)
    {
        var figures = Join(
            "; ",
            result.MttdlHours is { } mttdl ? $"{Figures.Value(mttdl, Words.Time)} to a loss (MTTDL)" : null,
            result.Eafdl is { } eafdl ? $"{Figures.Value(eafdl, Number)} of the data a year (EAFDL)" : null);
        return Parting(result) is { } parting ? $"{figures}. Do not plan on these: {parting}" : figures;
    }

    // An import's first assumptions are its failure rate and its sizes, on which the answer rests most.
    private static string Assumed(IReadOnlyList<string> assumptions)
    {
        var shown = assumptions
            .TakeWhile((_, index) =>
                index == 0 || assumptions.Take(index + 1).Sum(text => text.Length) <= LongestAssumptions)
            .ToList();
        return string.Join(' ', shown)
            + (shown.Count < assumptions.Count ? $" (And {assumptions.Count - shown.Count} more.)" : "");
    }
}
