using Perdure.Fitting;
using Perdure.Formats.Tables;
using Perdure.Reporting.Charts;
using Perdure.Reporting.Html;
using Perdure.Reporting.Reports;
using Perdure.Studies;

namespace Perdure.Reporting.Pages;

/// <summary>The page of a fit.</summary>
internal static class FitPage
{
    private const int MostRows = 20, MostInDetail = 3, CurvePoints = 60;

    public static HtmlReport Create(Report report, FitResult result)
    {
        var total = result.Total;
        return new(report)
        {
            Tiles =
            [
                new(
                    "Annual failure rate",
                    Words.Percent(total.Afr.Value),
                    $"{Words.Percent(total.Afr.Low)} to {Words.Percent(total.Afr.High)}"),
                new(
                    "Failures",
                    Words.Count(total.Failures),
                    result.Drives is { } drives ? $"among {Words.Count(drives, "drive")}" : null),
                new("Time watched", Words.Number(total.DriveDays / 365), "drive-years"),
            ],
            Pictures =
            [
                .. result.Fits.Count(fit => fit.Data.Count.Failures > 0) > 1 ? [Models(result)] : Array.Empty<Picture>(),
                .. result.Fits
                    .Where(fit => fit.Survival.Count > 0)
                    .Take(MostInDetail)
                    .SelectMany(fit => ByAge(fit, result.Fits.Count > 1 ? " of " + fit.Data.Name : "")),
            ],
        };
    }

    private static string Percent(double share) => Words.Percent(share, 6);

    private static Picture Models(FitResult result)
    {
        var failing = result.Fits.Where(fit => fit.Data.Count.Failures > 0).ToList();
        var rows = failing.Take(MostRows)
            .OrderBy(fit => fit.Data.Count.Afr.Value)
            .Select(fit => new RowChart.Row(fit.Data.Name, fit.Data.Count.Afr, Words.Percent(fit.Data.Count.Afr.Value)));
        var chart = new RowChart(new("Annual failure rate", IsLogarithmic: true) { Format = Percent }, [.. rows])
        {
            Rule = (result.Total.Afr.Value, "All models"),
        };
        return new("Failure rate by model", chart.Draw)
        {
            IsWide = true,
            Caption = "Each line is a 95% interval."
                + (failing.Count < result.Fits.Count ? " Models with no failure are only in the table." : "")
                + (failing.Count > MostRows ? $" These {MostRows} have the most drive-days." : ""),
        };
    }

    private static IEnumerable<Picture> ByAge(ModelFit fit, string suffix)
    {
        var (youngest, oldest) = fit.Ages!.Value;
        var (unit, hours) = ResultPage.TimeUnit(oldest);
        var age = new Axis($"{unit} {(fit.Data.AgesAreRelative ? "since first seen" : "of age")}");
        var rate = fit.Data.Count.Afr.Value / Duration.HoursPerYear;
        var weibull = fit.Weibull?.Law;

        // A falling hazard is infinite at age 0, so its curve starts a little later.
        Series[] Laws(double from, Func<Distributions.Distribution, double, double> figure) =>
        [
            .. new (string Name, Distributions.Distribution? Law)[]
            {
                ("Constant rate", new Distributions.Weibull(1, 1 / rate)),
                (weibull?.Family ?? "", weibull),
            }
                .Where(each => each.Law is not null)
                .Select(each => new Series(
                    each.Name,
                    [.. Enumerable.Range(0, CurvePoints + 1)
                        .Select(step => from + (oldest - from) * step / CurvePoints)
                        .Select(at => new ChartPoint(at / hours, figure(each.Law!, at)))],
                    Mark.Dashed)),
        ];

        Series survival = new(
            "Observed (Kaplan-Meier)",
            [
                new(youngest / hours, 1),
                .. fit.Survival.Select(point => new ChartPoint(point.Hours / hours, point.Survival)),
                new(oldest / hours, fit.Survival[^1].Survival),
            ],
            Mark.Step);
        yield return Picture.Of(new(
            "Survival" + suffix,
            age,
            new("Still working") { Format = Percent },
            [survival, .. Laws(youngest, (law, at) => Math.Exp(law.CumulativeHazard(youngest) - law.CumulativeHazard(at)))])) with
        {
            Caption = "The band is the 95% interval."
                + (youngest > 0 ? $" Of the drives that reached {Words.Time(youngest)}." : ""),
        };

        Series bands = new(
            "Observed",
            [.. fit.Bands.Select(band => new ChartPoint(
                (Math.Max(band.FromHours, youngest) + Math.Min(band.ToHours, oldest)) / 2 / hours,
                band.Count.Afr))],
            Mark.Point);
        yield return Picture.Of(new(
            "Hazard" + suffix,
            age,
            new("Annual failure rate") { Format = Percent },
            [bands, .. Laws(Math.Max(youngest, oldest / 40), (law, at) => law.Hazard(at) * Duration.HoursPerYear)])) with
        {
            Caption = "Each point is one band of ages, with its 95% interval.",
        };
    }
}
