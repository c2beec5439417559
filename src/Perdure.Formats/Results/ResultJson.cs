using System.Text.Json;
using Perdure.Formats.Text;

namespace Perdure.Formats.Results;

/// <summary>One result as JSON. Every key is always there, and is null or empty where it does not apply.</summary>
internal static class ResultJson
{
    public const string AdviceKey = "advice";

    /// <summary>All that <c>eval</c> prints.</summary>
    /// <param name="result">The figures.</param>
    /// <param name="target">What they were held to, if anything.</param>
    /// <param name="writeStudies">Writes <see cref="AdviceKey"/>, and any other study that was asked for.</param>
    public static string Document(Result result, NinesTarget? target, Action<Utf8JsonWriter> writeStudies) =>
        JsonOutput.Document(json =>
        {
            Write(json, result, target);
            writeStudies(json);
        });

    /// <summary>Writes the result's properties into an open object.</summary>
    public static void Write(Utf8JsonWriter json, Result result, NinesTarget? target = null)
    {
        json.WriteString("name", result.Scenario.Name);
        json.WriteString("pool", result.PoolName);
        json.WriteString("engine", JsonOutput.Name(result.Engine));
        json.WriteNumber("seed", result.Seed);
        json.WriteNumber("mission_hours", result.Scenario.MissionHours);
        WriteFigures(json, result);
        WriteLimits(json, result.FailuresTolerated);
        json.WriteObject("controller_study", result.Controllers, study =>
        {
            json.WriteEstimate("drives_only_mttdl_hours", study.DrivesOnlyHours);
            json.WriteEstimate("mttf_hours", study.MttfHours);
        });
        json.WriteObject("performance", result.Performance, performance => PerformanceJson.Write(json, performance));
        json.WriteObject("rate_uncertainty", result.RateUncertainty, ends =>
        {
            json.WriteEstimate("loss_probability", ends.LossProbability);
            json.WriteEstimate("annual_nines", ends.AnnualNines);
        });
        json.WriteEstimate("lag_loss_probability", result.LagLossProbability);
        WriteParts(json, "pools", result.Pools);
        WriteParts(json, "copies", result.Copies);
        json.WriteObjects("groups", result.Groups, group =>
        {
            json.WriteNumber("index", group.Index);
            json.WriteNumber("count", group.Count);
            json.WriteString("code", group.Code);
            json.WriteString("drive_type", group.DriveType);
            json.WriteEstimate("loss_probability", group.LossProbability);
            json.WriteBoolean("rough", group.IsRough);
        });
        json.WriteObject("target", target, verdict =>
        {
            json.WriteNumber("nines", verdict.Nines);
            json.WriteString("kind", JsonOutput.Name(verdict.Kind));
            json.WriteBoolean("met", verdict.IsMet);
            json.WriteString("verdict", verdict.ToString());
        });
        json.WriteStrings("urgent", result.Urgent);
        json.WriteStrings("assumptions", result.Assumptions);
        json.WriteStrings("warnings", result.Warnings);
    }

    public static void WriteLimits(Utf8JsonWriter json, FailureLimits? limits) =>
        json.WriteObject("failures_tolerated", limits, known =>
        {
            json.WriteNumber("fewest", known.Fewest);
            json.WriteNumber("most", known.Most);
        });

    private static void WriteParts(Utf8JsonWriter json, string key, IReadOnlyList<NamedResult> parts) =>
        json.WriteObjects(key, parts, part =>
        {
            json.WriteString("name", part.Name);
            WriteFigures(json, part.Result);
            json.WriteStrings("warnings", part.Result.Warnings);
        });

    private static void WriteFigures(Utf8JsonWriter json, Result result)
    {
        json.WriteString("description", result.Description);
        json.WriteBoolean("converged", result.Converged);
        json.WriteEstimate("loss_probability", result.LossProbability);
        json.WriteFigure("annual_nines", result.AnnualNines);
        MissionJson.Write(json, result);
        json.WriteEstimate("mttdl_hours", result.MttdlHours);
        json.WriteEstimate("eafdl", result.Eafdl);
        json.WriteEstimate("fraction_lost_per_event", result.FractionLostPerEvent);
        json.WriteEstimate("bytes_lost_per_event", result.BytesLostPerEvent);
        json.WriteEstimate("fraction_lost_in_mission", result.FractionLostInMission);
        json.WriteEstimate("nomdl", result.Nomdl);
        json.WriteObjects("loss_percentiles", result.LossQuantiles, quantile =>
        {
            json.WriteNumber("percentile", Math.Round(100 * quantile.Level, 6));
            json.WriteFigure("fraction", quantile.Fraction);
            json.WriteFigure("bytes", quantile.Bytes);
        });
        json.WriteObjects("time_to_loss_percentiles", result.TimeQuantiles, quantile =>
        {
            json.WriteNumber("percentile", Math.Round(100 * quantile.Level, 6));
            json.WriteEstimate("hours", quantile.Hours);
        });
        json.WriteObject("failures_to_loss", result.FailuresToLoss, failures =>
        {
            json.WriteEstimate("mean", failures.Mean);
            json.WriteNumber("p95", failures.P95);
            json.WriteStartArray("distribution");
            foreach (var probability in failures.Distribution)
                json.WriteNumberValue(probability);
            json.WriteEndArray();
        });
        json.WriteNumber("drives", result.DriveCount);
        json.WriteFigure("storage_efficiency", result.StorageEfficiency);
        json.WriteFigure("usable_bytes", result.UsableCapacity?.Bytes);
        json.WriteFigure("stored_bytes", result.StoredUserBytes);
        json.WriteFigure("cost", result.Cost);
        json.WriteFigure("cost_per_usable_tb", result.CostPerUsableTerabyte);
        json.WriteFigure("rebuild_hours", result.RebuildHours);
        json.WriteFigure("repair_bytes_per_year", result.RepairBytesPerYear);
        json.WriteFigure("network_bytes_per_beaten_set", result.NetworkBytesPerBeatenSet);
        json.WriteMap("fault_tolerance", result.FaultTolerance, level => json.WriteNumber(level.Level, level.Count));
        CauseJson.Write(json, result);
        json.WriteMap("causes", result.Causes, cause => json.WriteFigure(cause.Key, cause.Value));
        json.WriteMap("formulas", result.Formulas, formula => json.WriteObject(formula.Key, formula, _ =>
        {
            json.WriteString("title", formula.Title);
            json.WriteFigure("mttdl_hours", formula.MttdlHours);
            json.WriteFigure("ratio", formula.Ratio);
            json.WriteFigure("loss_probability", formula.LossProbability);
            json.WriteFigure("eafdl", formula.Eafdl);
            json.WriteString("note", formula.Note);
        }));
        json.WriteObjects("loss_curve", result.LossCurve, point =>
        {
            json.WriteNumber("hours", point.Hours);
            json.WriteEstimate("loss_probability", point.LossProbability);
        });
    }
}
