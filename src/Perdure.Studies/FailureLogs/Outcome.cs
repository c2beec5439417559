using Perdure.Formats.Text;

namespace Perdure.Studies.FailureLogs;

/// <summary>Reads the words and numbers that say whether a drive failed.</summary>
internal static class Outcome
{
    /// <summary>Null if the cell says neither.</summary>
    /// <param name="text">The cell.</param>
    /// <param name="asksCensored">Whether the column is headed "censored", so that yes means no failure.</param>
    public static bool? IsFailure(string text, bool asksCensored = false) => text.ToLowerInvariant()
        .Replace('-', ' ')
        .Replace('_', ' ') switch
    {
        "1" or "1.0" or "1,0" or "1.00" or "1,00" or "true" or "t" or "yes" or "y" or "x" or "wahr" or "ja" or "vrai" or "oui" =>
            !asksCensored,
        "0" or "0.0" or "0,0" or "0.00" or "0,00" or "false" or "no" or "n" or "falsch" or "nein" or "faux" or "non" =>
            asksCensored,
        "fail" or "failed" or "failure" or "dead" or "died" or "faulted" or "faulty" or "broken" or "event"
            or "defective" or "bad" or "crashed" =>
            true,
        _ when IsReplacement(text) => true,
        "censored" or "right censored" or "right" or "c" or "s" or "suspended" or "suspension" or "survived"
            or "ok" or "good" or "healthy" or "alive"
            or "active" or "running" or "working" or "online" or "in service" or "retired" or "decommissioned" => false,
        _ => null,
    };

    /// <summary>A drive that was taken out for a fault, though perhaps before it died.</summary>
    public static bool IsReplacement(string text) =>
        text.ToLowerInvariant() is "replaced" or "swapped" or "rma" or "rma'd" or "rmad" or "returned";

    /// <summary>Leaving out one kind of outcome would bias every figure, so a word that is not known is an error.</summary>
    public static ScenarioException Unclear(Rows row, int column, string[] header) => new(
        "",
        $"'{SafeText.Shorten(row.Text(column))}' in column '{header[column]}' does not say whether the drive failed.",
        "Write 1 or 0, yes or no, or failed or censored.",
        row.Location);

    /// <summary>An empty cell, or what databases and statistics programs write for one.</summary>
    public static bool IsMissing(string text) =>
        text.ToLowerInvariant() is "" or "-" or "na" or "n/a" or "#n/a" or "nan" or "nat" or "null" or "none" or "\\n";
}
