using System.Globalization;
using System.Text.Json;
using Perdure.Fitting;
using Perdure.Formats.Text;

namespace Perdure.Reporting.Studies;

/// <summary>A fit as the <c>failure</c> of a scenario: the Weibull law where the data support one, else the counts.</summary>
internal static class FailureBlock
{
    public static string Yaml(ModelFit fit)
    {
        var count = fit.Data.Count;
        var days = count.DriveDays >= 1e4 ? Plain(Math.Round(count.DriveDays)) : Plain(count.DriveDays, 5);
        var constant = $"failure: {{failures: {count.Failures}, drive_days: {days}}}";
        var lines = new List<string> { "drive:", $"  # {SafeText.Line(fit.Data.Name)}: AFR {FitReport.Afr(count)}." };
        if (fit.AgeLaw is { } law && fit.Ages is var (youngest, oldest))
        {
            lines.Add($"  # Fitted to ages from {Words.Time(youngest)} to {Words.Time(oldest)}. "
                + "Set drive.age for drives that are not new.");
            var (failures, typical, low, high) = fit.Evidence!;
            lines.AddRange(
                "  failure:",
                "    distribution: weibull",
                $"    shape: {Plain(law.Shape, 6)}",
                $"    mttf: {Plain(law.Mean, 6)}h");
            lines.Add($"    fitted: {{failures: {failures}, typical_age: {Plain(typical.Hours, 6)}h, shape_low: "
                + $"{Plain(low, 6)}, shape_high: {Plain(high, 6)}}}");
            lines.Add("  # Or a constant rate:");
            constant = "# " + constant;
        }

        return string.Join('\n', [.. lines, "  " + constant, ""]);
    }

    public static void WriteJson(Utf8JsonWriter json, ModelFit fit)
    {
        json.WriteStartObject("failure");
        if (fit.AgeLaw is { } law)
        {
            json.WriteString("distribution", "weibull");
            json.WriteNumber("shape", law.Shape);
            json.WriteString("mttf", Plain(law.Mean) + "h");
            json.WriteStartObject("fitted");
            json.WriteNumber("failures", fit.Evidence!.Failures);
            json.WriteString("typical_age", Plain(fit.Evidence.TypicalAge.Hours) + "h");
            json.WriteNumber("shape_low", fit.Evidence.LowShape);
            json.WriteNumber("shape_high", fit.Evidence.HighShape);
            json.WriteEndObject();
        }
        else
        {
            json.WriteNumber("failures", fit.Data.Count.Failures);
            json.WriteNumber("drive_days", fit.Data.Count.DriveDays);
        }

        json.WriteEndObject();
    }

    private static string Plain(double value, int digits = 12) =>
        value.ToString("G" + digits, CultureInfo.InvariantCulture).Replace("E+", "e");
}
