using System.Text.Json;
using Perdure.Formats.Text;
using Perdure.Studies;
using Perdure.Studies.FailureLogs;

namespace Perdure.Reporting.Results;

/// <summary>The keys that several studies write alike.</summary>
internal static class StudyJson
{
    public static void WriteSettings(this Utf8JsonWriter json, IEnumerable<Setting> settings) =>
        json.WriteMap("set", settings, setting => json.WriteString(setting.Key, setting.Value));

    public static void WriteSkipped(this Utf8JsonWriter json, IEnumerable<SkippedRows> rows) =>
        json.WriteObjects("skipped", rows, skipped =>
        {
            json.WriteString("reason", skipped.Reason);
            json.WriteNumber("rows", skipped.Rows);
            json.WriteString("first", skipped.First);
        });
}
