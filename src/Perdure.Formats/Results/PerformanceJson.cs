using System.Text.Json;
using Perdure.Formats.Text;

namespace Perdure.Formats.Results;

/// <summary>The part of a result that its workload adds, as JSON.</summary>
internal static class PerformanceJson
{
    /// <summary>Writes the properties into an open object.</summary>
    public static void Write(Utf8JsonWriter json, PerformanceResult performance)
    {
        json.WriteNumber("requests_per_second", performance.RequestsPerSecond);
        json.WriteNumber("write_fraction", performance.WriteFraction);
        json.WriteFigure("max_iops", performance.MaxIops);
        json.WriteEstimate("long_run_iops", performance.LongRunIops);
        json.WriteEstimate("mean_iops_until_loss", performance.MeanIopsUntilLoss);
        json.WriteEstimate("ios_until_loss", performance.IosUntilLoss);
        json.WriteObjects("states", performance.States, state =>
        {
            json.WriteString("mode", JsonOutput.Name(state.Mode));
            json.WriteString("level", state.Level);
            json.WriteNumber("failed", state.Failed);
            json.WriteFigure("max_iops", state.MaxIops);
            json.WriteFigure("reads_per_read", state.ReadsPerRead);
            json.WriteFigure("reads_per_write", state.ReadsPerWrite);
            json.WriteFigure("writes_per_write", state.WritesPerWrite);
            json.WriteFigure("utilization", state.Utilization);
            json.WriteBoolean("saturated", state.IsSaturated);
            json.WriteFigure("wait_seconds", state.WaitSeconds);
            json.WriteFigure("response_seconds", state.ResponseSeconds);
            json.WriteFigure("priority_read_wait_seconds", state.PriorityReadWaitSeconds);
            json.WriteFigure("priority_read_response_seconds", state.PriorityReadResponseSeconds);
            json.WriteFigure("priority_write_wait_seconds", state.PriorityWriteWaitSeconds);
            json.WriteFigure("priority_write_response_seconds", state.PriorityWriteResponseSeconds);
        });
    }
}
