using Perdure.Formats.Results;
using static Perdure.Reporting.Results.Phrases;

namespace Perdure.Reporting.Results;

/// <summary>The figures that the main ones leave out, and the long-run ones with their intervals.</summary>
internal static class FurtherFigures
{
    public static IEnumerable<(string Label, string? Value)> Rows(Result result)
    {
        var mission = Words.Time(result.Scenario.MissionHours);
        var isOutrightAll = result.OutrightLossProbability == result.LossProbability;
        yield return (
            "Loss to failures alone",
            isOutrightAll ? null : Show(OfMission(result, result.OutrightLossProbability), Number, $" in {mission}"));
        yield return ("Share lost a year", Show(OfMission(result, result.AnnualFractionLost), Number, $", over {mission}"));
        yield return ("Bytes lost per TB (NOMDL)", Show(OfMission(result, result.Nomdl), Number, $" in {mission}"));
        yield return (
            "Losses by every cause",
            result.Causes.Count(cause => cause.Value > 0) > 3 ? MainFigures.Causes(result, int.MaxValue) : null);
        yield return (
            "Drive failures a year",
            result.MissionAfr is { } afr ? $"{Words.Percent(afr)} of the drives, over {mission}" : null);
        yield return ("Mean time to loss (MTTDL)", Show(result.MttdlHours, Words.Time));
        yield return ("Long-run share lost (EAFDL)", Show(result.Eafdl, Number, " a year"));
        yield return ("Long-run size of a loss", LossSize(result));
        yield return (
            "Failures to loss",
            result.FailuresToLoss is { } failures
                ? $"{Figures.WithInterval(failures.Mean, Number)} drives on average; "
                    + $"95% of losses come by {Words.Count(failures.P95)}"
                : null);
        foreach (var row in CauseReport.Rows(result))
            yield return row;
        yield return ("One array survives", result.FailuresTolerated?.ToString());
        yield return (
            "Controllers need",
            Show(result.Controllers?.MttfHours, Words.Time, " MTTF or more, not to be the weak part"));
        var traffic = Phrases.Join(
            ", ",
            result.RepairBytesPerYear is > 0 and var bytes ? $"{Words.Size(bytes)} a year" : null,
            result.RepairBytesPerUserByte is > 0 and var times ? $"{Words.Number(times)} times the data a year" : null);
        yield return ("Repair traffic", traffic.Length > 0 ? traffic : null);
        yield return (
            "A beaten set sends",
            result.NetworkBytesPerBeatenSet is { } sent ? $"{Words.Size(sent)} across the network" : null);
        yield return ("Method", Method(result));
    }

    private static string? LossSize(Result result)
    {
        if (result.FractionLostPerEvent is not { } fraction)
            return null;
        Func<double, string> size =
            result.StoredUserBytes is { } bytes ? share => Words.Size(share * bytes) : share => Words.Percent(share);
        var mean = result.StoredUserBytes is null
            ? $"{Figures.Value(fraction, size)} of the data {Figures.Interval(fraction, size)}".TrimEnd()
            : $"{Figures.WithInterval(fraction, size)}, {Words.Percent(fraction.Value)} of the data";
        var median = result.LossQuantiles.FirstOrDefault(quantile => quantile.Level == 0.5).Fraction;
        var worst = result.LossQuantiles.FirstOrDefault(quantile => quantile.Level == 0.99).Fraction;
        return worst > median ? $"{mean} (median {size(median)}, p99 {size(worst)})" : mean;
    }

    private static string Method(Result result) => result.Engine == Engine.Exact
        ? "exact"
        : $"{(result.Engine == Engine.Plain ? "plain" : "accelerated")} simulation, seed {result.Seed}, 95% intervals"
            + (result.Converged ? "" : ", not converged");
}
