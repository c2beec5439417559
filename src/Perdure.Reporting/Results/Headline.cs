using Perdure.Formats.Results;

namespace Perdure.Reporting.Results;

/// <summary>The first sentences about a result: what is wrong now, the chance of a loss, its size, and where it lies.</summary>
internal static class Headline
{
    /// <summary>A loss of this share is one of everything.</summary>
    public const double Whole = 0.995;

    private const int MostUrgent = 3;

    // Sector errors get a sentence once they are this much of the risk.
    private const double NoticeableShare = 0.1;

    /// <summary>Data that is offline or left out comes even before the count of failures that the rest survives.</summary>
    public static IEnumerable<string> Alerts(Result result)
    {
        var urgent = ResultWarnings.Merged(result.Urgent, result.Scenario).Take(MostUrgent);
        if (Degraded(result) is not { } degraded)
            return urgent;
        return result.Doubts.Any(doubt => doubt.Kind == DoubtKind.Input) ? urgent.Append(degraded) : urgent.Prepend(degraded);
    }

    public static string Answer(Result result) => Phrases.Join(
        " ",
        Chance(result),
        Size(result),
        PoolReport.Sentence(result),
        CopyReport.Sentence(result),
        Caveat(result),
        AtOnce(result));

    /// <summary>
    /// The share of the chance of a loss that is of unreadable sectors alone; null where that is slight or unknown.
    /// </summary>
    public static double? ShareOfBlocks(Result result) =>
        1 - result.OutrightLossProbability?.Value / result.LossProbability?.Value is >= NoticeableShare and var share
            ? share
            : null;

    /// <summary>"all 44.8 TB" or "15 TB on average": what failures take when they beat the code.</summary>
    public static string? OutrightSize(Result result) => result.FractionLostOutright switch
    {
        not > 0 => null,
        >= Whole => result.StoredUserBytes is { } bytes ? $"all {Words.Size(bytes)}" : "all the data",
        { } share => $"{Phrases.Size(result, share)} on average",
    };

    private static string? Degraded(Result result)
    {
        if (result.DrivesDown == 0)
            return null;
        var subject = result.PoolName is { } name ? $"Pool {name}" : "The system";
        var state = $"{subject} is degraded: "
            + $"{Words.Count(result.DrivesDown, "drive")} {(result.DrivesDown == 1 ? "is" : "are")} down";
        if (result.FaultToleranceNow is not [var drives, ..])
            return state + ".";
        string[] weakest =
        [
            .. result.Pools
                .Where(pool => pool.Result.FaultToleranceNow is [var own, ..] && own == drives)
                .Select(pool => pool.Name),
        ];
        var where = weakest.Length > 0 && weakest.Length < result.Pools.Count ? $" in {ResultWarnings.Pools(weakest)}" : "";
        return Phrases.Survived(result.FaultToleranceNow, "more ") is { } survived
            ? $"{state}, and it survives the loss of {survived}{where}."
            : $"{state}, and no redundancy is left{where}: one more failure can lose data.";
    }

    private static string Chance(Result result)
    {
        var scope = $"{(result.PoolName is { } pool ? $"in pool {pool} " : "")}within {Words.Time(result.Scenario.MissionHours)}";
        return result switch
        {
            { IsTooUnlikely: true } =>
                $"The chance of losing data {scope} is below {Words.Number(TooSafe.SmallestProbability)}. Only what the scenario leaves out can matter.",
            { LossProbability.High: 0 } => $"The chance of losing data {scope} is zero, or too small for a number to hold.",
            { LossProbability: { Value: 0 } none } =>
                $"No loss was seen, so the chance of one {scope} is below {Figures.Chance(none.High)}.",
            { IsBounded: true, LossProbability: { } loss } => Bounds(result, loss, scope),
            { LossProbability: { } loss } when Phrases.IsRough(result) =>
                $"The chance of losing data {scope} is roughly {Figures.Chance(loss.Value)}, and may be far higher.",
            { LossProbability: { } loss } =>
                $"The chance of losing data {scope} is {Figures.Chance(loss.Value)} "
                    + $"({Figures.Nines(result.AnnualNines!.Value)} nines a year).",
            { MttdlHours: { } mttdl } => $"The mean time to the first loss of data is {Figures.Value(mttdl, Words.Time)}.",
            { Eafdl: { } eafdl } =>
                "In the long run, the share of the data lost in an average year is "
                    + $"{Figures.Value(eafdl, Phrases.Number)}.",
            _ => "No figure could be estimated.",
        };
    }

    private static string Bounds(Result result, Estimate loss, string scope)
    {
        var range = loss.High < 1
            ? $"between {Figures.Chance(loss.Low)} and {Figures.Chance(loss.High)}"
            : $"at least {Figures.Chance(loss.Low)}, and with so many stripes may be far higher";
        var ofOne = result.ObjectNines is { } nines ? $" One object has {Figures.Nines(nines)} nines a year." : "";
        return $"The chance of losing any data {scope} is {range}.{ofOne}";
    }

    private static string? Size(Result result)
    {
        if (ShareOfBlocks(result) is not { } share)
        {
            if (result is { OutrightLossProbability: null }
                && result.Causes.GetValueOrDefault(Cause.SectorErrors) >= NoticeableShare)
                return "That counts the loss of a single block to an unreadable sector.";
            return OutrightSize(result) is { } size ? $"A loss would take {size}." : null;
        }

        var block = result is { FractionLostToErrors: { } lost, StoredUserBytes: not null }
            ? $" ({Phrases.Size(result, lost)})"
            : "";
        var outright = result.OutrightLossProbability!.Value;
        var chance = outright.High == 0 ? "zero" : Figures.Value(outright, Figures.Chance);
        var large = result.FractionLostOutright >= Whole ? $"losing {OutrightSize(result)}"
            : Phrases.Join(" ", "a large loss", OutrightSize(result) is { } mean ? $"({mean})" : null);
        var part = share >= 0.95 ? "Nearly all" : $"About {Words.Percent(share, 2)}";
        var occasion = result is { MissionAfr: 0, DrivesDown: 0, Scenario.Levels.Count: 0 }
            ? "where bad sectors meet in one stripe"
            : result.Copies.Count > 1 ? "met in a rebuild or restore"
            : "met in a rebuild";
        return $"{part} of that is a bad block{block} {occasion}. The chance of {large} is {chance}.";
    }

    private static string? AtOnce(Result result)
    {
        if (result.AtOnce is not var (level, count, loss))
            return null;
        var outcome = loss switch
        {
            { High: 0 } => "no data is lost",
            { Low: 1 } => "data is lost for certain",
            _ => $"the chance of a loss is {Figures.WithInterval(loss, Figures.Chance)}",
        };
        var hasErrors = loss.Low < 1 && result.Scenario.AllDrives.Any(drive => drive.SectorErrors is not null);
        var caveat = hasErrors ? ", not counting blocks that are lost to pending or other unreadable sectors" : "";
        return $"If {Words.Count(count, "random " + level)} {(count == 1 ? "fails" : "fail at once")}, {outcome}{caveat}.";
    }

    private static string? Caveat(Result result) =>
        Phrases.IsRough(result) ? "The run rests on a few large samples."
        : result.Doubts.Any(doubt => doubt.Kind != DoubtKind.FewSamples) ? "The true risk may be higher: see the warnings."
        : result.Converged ? null
        : "The run stopped early, so not every figure has converged.";
}
