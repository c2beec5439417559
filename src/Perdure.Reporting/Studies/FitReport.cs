using System.Globalization;
using Perdure.Fitting;
using Perdure.Formats.Tables;
using Perdure.Reporting.Reports;
using Perdure.Studies;
using Perdure.Studies.FailureLogs;

namespace Perdure.Reporting.Studies;

/// <summary>What people read of a fit.</summary>
internal static class FitReport
{
    private const int MostInDetail = 3;

    /// <param name="result">The fits.</param>
    /// <param name="isDocument">Shows every model by age, where a screen has room for only a few.</param>
    public static Report Of(FitResult result, bool isDocument = false)
    {
        var log = result.Log;
        var fits = result.Fits;
        var total = result.Total;
        var subject = fits is [var only]
            ? only.Data.Name == Tally.AllDrives ? "" : only.Data.Name + ": "
            : $"{Words.Count(fits.Count, "model")}: ";
        var drives = result.Drives is { } known ? $" of {Words.Count(known, "drive")}" : "";
        var isDetailed = isDocument || fits.Count <= MostInDetail;
        var more = !isDetailed && fits.Any(fit => fit.Ages is not null) ? ", which also shows its figures by age" : "";
        return new($"Failure rates from {Words.Count(log.Rows, "row")} in {Words.Count(log.Tables, "table")}")
        {
            Lead = $"{subject}{Words.Count(total.Failures, "failure")} in {Days(total).Text} drive-days{drives}, "
                + $"an AFR of {Afr(total)}.",
            Sections =
            [
                new() { Table = Summary(fits) },
                .. isDetailed ? fits.Where(fit => fit.Ages is not null).Select(Detail) : [],
                new("For a scenario")
                {
                    Text = fits.Count == 1
                        ? null
                        : $"This is the model with the most drive-days. Choose another with --model NAME{more}.",
                    Verbatim = FailureBlock.Yaml(fits[0]),
                },
                new("Skipped") { Notes = [.. log.Skipped.Select(skipped => skipped.ToString())] },
                new("Assumptions") { Notes = log.Notes },
            ],
        };
    }

    /// <summary>Such as "1.24% (95% interval 1.17% to 1.32%)".</summary>
    public static string Afr(FailureCount count) => $"{Words.Percent(count.Afr.Value)} (95% interval {Percents(count.Afr)})";

    private static string Percents(Estimate estimate, int digits = 3) =>
        $"{Words.Percent(estimate.Low, digits)} to {Words.Percent(estimate.High, digits)}";

    private static Cell Days(FailureCount count) => new(
        count.DriveDays < 100
            ? Words.Number(count.DriveDays)
            : count.DriveDays.ToString("N0", CultureInfo.InvariantCulture),
        count.DriveDays);

    private static Column[] CountColumns() =>
        [new("Drive-days", true), new("Failures", true), new("AFR", true), new("95% interval", true)];

    private static Cell[] CountCells(FailureCount count) =>
        [Days(count), Cell.Count(count.Failures), Words.Percent(count.Afr.Value), Percents(count.Afr)];

    private static Table Summary(IReadOnlyList<ModelFit> fits)
    {
        var hasTrend = fits.Any(fit => fit.SupportsWeibull is not null);
        return new(
            ["Model", new("Drives", true), .. CountColumns(), .. hasTrend ? [new Column("With age")] : Array.Empty<Column>()],
            [.. fits.Select(fit => (Cell[])[fit.Data.Name, fit.Data.Drives is { } drives ? Cell.Count(drives) : "",
                .. CountCells(fit.Data.Count), .. hasTrend ? [Trend(fit)] : Array.Empty<Cell>()])]);
    }

    private static string Trend(ModelFit fit) => fit.SupportsWeibull switch
    {
        true => fit.Weibull!.Shape.Value > 1 ? "rises" : "falls",
        false => "no trend",
        null => "",
    };

    private static Section Detail(ModelFit fit)
    {
        // Each band ends on the last step of the curve within it.
        Cell[] Surviving(AgeBand band) =>
            fit.Survival.LastOrDefault(point => point.Hours <= band.ToHours) is { Failures: > 0, Survival: var survival }
                ? [Words.Percent(survival.Value, 4), Percents(survival, 4)]
                : ["100%", ""];
        var youngest = fit.Ages!.Value.Youngest;
        var start = fit.Data.Name == Tally.AllDrives ? "By" : $"{fit.Data.Name} by";
        return new($"{start} {(fit.Data.AgesAreRelative ? "time since first seen" : "age")}")
        {
            Table = new(
                [new("Up to", true), .. CountColumns(), new("Surviving", true), new("95% interval", true)],
                [.. fit.Bands.Select(band =>
                    (Cell[])[Words.Time(band.ToHours), .. CountCells(band.Count), .. Surviving(band)])]),
            Notes =
            [
                "Surviving is the Kaplan-Meier "
                    + $"estimate{(youngest > 0 ? $", for drives that reached {Words.Time(youngest)}" : "")}.",
                .. Laws(fit),
            ],
        };
    }

    private static IEnumerable<string> Laws(ModelFit fit)
    {
        static string Within(Estimate estimate, int digits) =>
            $"{Words.Number(estimate.Value, digits)} ({Words.Number(estimate.Low)} to {Words.Number(estimate.High)})";
        static string Likelihood(double? log) =>
            log is { } value ? $", log-likelihood {value.ToString("0.000", CultureInfo.InvariantCulture)}." : ".";
        if (fit.MttfHours is { } mttf)
            yield return $"Exponential: mean life {Within(mttf, 4)} hours{Likelihood(fit.Weibull?.ExponentialLogLikelihood)}";
        if (fit.Weibull is not { } weibull)
        {
            yield return fit.FailuresWithAge < 2
                ? "A Weibull fit needs at least two failures of known age."
                : "No Weibull law fits: the likelihood has no peak at any believable shape.";
            yield break;
        }

        yield return $"Weibull: shape {Within(weibull.Shape, 4)}, "
            + $"scale {Within(weibull.ScaleHours, 5)} hours{Likelihood(weibull.LogLikelihood)}";
        var test = $"likelihood ratio, p {(weibull.PValue < 1e-6 ? "< 1e-6" : "= " + Words.Number(weibull.PValue, 2))}";
        yield return fit.SupportsWeibull switch
        {
            true =>
                $"The data support the Weibull law ({test}): "
                    + $"the failure rate {Trend(fit)} with {(fit.Data.AgesAreRelative ? "time" : "age")}.",
            false => $"The data support a constant rate: the Weibull law fits no better than chance allows ({test}).",
            null => $"With under {ModelFit.FewestToChoose} failures the data cannot choose between the two.",
        };
    }
}
