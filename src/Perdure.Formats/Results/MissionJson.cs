using System.Text.Json;
using Perdure.Formats.Text;

namespace Perdure.Formats.Results;

/// <summary>What a result says of the mission and of the present state, and how far it can be trusted, as JSON.</summary>
internal static class MissionJson
{
    public static void Write(Utf8JsonWriter json, Result result)
    {
        json.WriteEstimate("outright_loss_probability", result.OutrightLossProbability);
        json.WriteEstimate("annual_fraction_lost", result.AnnualFractionLost);
        json.WriteFigure("object_nines", result.ObjectNines);
        json.WriteFigure("fraction_lost_outright", result.FractionLostOutright);
        json.WriteFigure("fraction_lost_to_errors", result.FractionLostToErrors);
        json.WriteObjects("loss_sizes", result.LossSizes, point =>
        {
            json.WriteFigure("fraction", point.Fraction);
            json.WriteFigure("bytes", point.Bytes);
            json.WriteFigure("probability", point.Probability);
        });
        json.WriteMap("long_run", [result.LongRun], gap =>
        {
            json.WriteBoolean("parts", gap.Parts);
            json.WriteFigure("risk_ratio", gap.Risk);
            json.WriteFigure("amount_ratio", gap.Amount);
        });
        json.WriteFigure("mission_afr", result.MissionAfr);
        json.WriteString("codes", result.CodeName);
        json.WriteString("domains", result.DomainName);
        json.WriteNumber("drives_down", result.DrivesDown);
        json.WriteMap("fault_tolerance_now", result.FaultToleranceNow, level => json.WriteNumber(level.Level, level.Count));
        json.WriteObject("at_once", result.AtOnce, risk =>
        {
            json.WriteString("level", risk.Level);
            json.WriteNumber("count", risk.Count);
            json.WriteEstimate("loss_probability", risk.LossProbability);
        });
        json.WriteObjects("doubts", result.Doubts, doubt =>
        {
            json.WriteString("kind", JsonOutput.Name(doubt.Kind));
            json.WriteString("reason", doubt.Reason);
        });
    }
}
