using System.Text.Json;
using Perdure.Formats.Text;

namespace Perdure.Formats.Results;

/// <summary>The figures that stand beside the answer, as JSON: the same without the error rate, and the availability.</summary>
internal static class CauseJson
{
    public static void Write(Utf8JsonWriter json, Result result)
    {
        json.WriteObject("without_error_rate", result.WithoutErrorRate, clean =>
        {
            json.WriteBoolean("converged", clean.Converged);
            json.WriteEstimate("loss_probability", clean.LossProbability);
            json.WriteFigure("annual_nines", clean.AnnualNines);
            json.WriteEstimate("mttdl_hours", clean.MttdlHours);
        });
        json.WriteObject("availability", result.Unavailability, shares =>
        {
            json.WriteEstimate("all_data", Complement(shares.AnyData));
            json.WriteEstimate("stripe", Complement(shares.Stripe));
            json.WriteEstimate("any_data_unreadable", shares.AnyData);
            json.WriteEstimate("stripe_unreadable", shares.Stripe);
        });
        json.WriteMap("write_fault_tolerance", result.WriteFaultTolerance, level => json.WriteNumber(level.Level, level.Count));
        json.WriteObject("write_availability", result.WriteUnavailability, shares =>
        {
            json.WriteEstimate("all_data", Complement(shares.AnyData));
            json.WriteEstimate("stripe", Complement(shares.Stripe));
            json.WriteEstimate("any_data_unwritable", shares.AnyData);
            json.WriteEstimate("stripe_unwritable", shares.Stripe);
        });
    }

    private static Estimate? Complement(Estimate? share) =>
        share is var (value, low, high) ? new(1 - value, 1 - high, 1 - low) : null;
}
