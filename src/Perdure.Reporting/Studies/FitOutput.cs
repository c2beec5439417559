using System.Text.Json;
using Perdure.Fitting;
using Perdure.Formats.Tables;
using Perdure.Formats.Text;
using Perdure.Reporting.Results;
using Perdure.Studies;

namespace Perdure.Reporting.Studies;

/// <summary>The estimates from failure logs as JSON and as CSV.</summary>
internal static class FitOutput
{
    /// <summary>Writes the properties into an open object.</summary>
    public static void Write(Utf8JsonWriter json, FitResult result)
    {
        json.WriteObjects("groups", result.Fits, fit => WriteFit(json, fit));
        json.WriteStartObject("total");
        json.WriteFigure("drives", result.Drives);
        WriteCount(json, result.Total);
        json.WriteEndObject();
        json.WriteNumber("rows", result.Log.Rows);
        json.WriteSkipped(result.Log.Skipped);
        json.WriteStrings("assumptions", result.Log.Notes);
    }

    public static Table Csv(FitResult result)
    {
        static Cell[] Three(Estimate? estimate) =>
            [Cell.Number(estimate?.Value), Cell.Number(estimate?.Low), Cell.Number(estimate?.High)];
        static Column[] Ends(string key) => [key, key + "_low", key + "_high"];
        return new(
            [
                "name",
                "drives",
                "failures",
                "drive_days",
                .. Ends("afr"),
                .. Ends("weibull_shape"),
                .. Ends("weibull_scale_hours"),
                "p_value",
                "supported",
            ],
            [.. result.Fits.Select(fit => (Cell[])
            [
                fit.Data.Name,
                Cell.Number(fit.Data.Drives),
                Cell.Count(fit.Data.Count.Failures),
                Cell.Number(fit.Data.Count.DriveDays),
                .. Three(fit.Data.Count.Afr),
                .. Three(fit.Weibull?.Shape),
                .. Three(fit.Weibull?.ScaleHours),
                Cell.Number(fit.Weibull?.PValue),
                Supported(fit),
            ])]);
    }

    private static string? Supported(ModelFit fit) =>
        fit.SupportsWeibull switch { true => "weibull", false => "exponential", null => null };

    private static void WriteCount(Utf8JsonWriter json, FailureCount count)
    {
        json.WriteNumber("failures", count.Failures);
        json.WriteNumber("drive_days", count.DriveDays);
        json.WriteEstimate("afr", count.Afr);
    }

    private static void WriteFit(Utf8JsonWriter json, ModelFit fit)
    {
        json.WriteString("name", fit.Data.Name);
        json.WriteFigure("drives", fit.Data.Drives);
        WriteCount(json, fit.Data.Count);
        json.WriteStartObject("exponential");
        json.WriteEstimate("mttf_hours", fit.MttfHours);
        json.WriteFigure("log_likelihood", fit.Weibull?.ExponentialLogLikelihood);
        json.WriteEndObject();
        if (fit.Weibull is { } weibull)
        {
            json.WriteStartObject("weibull");
            json.WriteEstimate("shape", weibull.Shape);
            json.WriteEstimate("scale_hours", weibull.ScaleHours);
            json.WriteFigure("log_likelihood", weibull.LogLikelihood);
            json.WriteFigure("p_value", weibull.PValue);
            json.WriteEndObject();
        }
        else
        {
            json.WriteNull("weibull");
        }

        json.WriteString("supported", Supported(fit));
        FailureBlock.WriteJson(json, fit);
        json.WriteString("ages_from", fit.Ages is null ? null : fit.Data.AgesAreRelative ? "first_seen" : "new");
        json.WriteObjects("afr_by_age", fit.Bands, band =>
        {
            json.WriteNumber("from_hours", band.FromHours);
            json.WriteNumber("to_hours", band.ToHours);
            WriteCount(json, band.Count);
        });
        json.WriteObjects("kaplan_meier", fit.Survival, point =>
        {
            json.WriteNumber("hours", point.Hours);
            json.WriteNumber("at_risk", point.AtRisk);
            json.WriteNumber("failures", point.Failures);
            json.WriteEstimate("survival", point.Survival);
        });
    }
}
