using Perdure.Fitting;

namespace Perdure.Studies.FailureLogs;

/// <summary>What some failure logs hold, and what was left out of them.</summary>
/// <param name="Models">In falling order of drive-days.</param>
/// <param name="Tables">Files and sheets read.</param>
/// <param name="Rows">Rows in them, skipped ones included.</param>
/// <param name="Skipped">Rows left out, by reason.</param>
/// <param name="Notes">What was assumed.</param>
internal sealed record FailureLog(
    IReadOnlyList<FieldData> Models,
    int Tables,
    long Rows,
    IReadOnlyList<SkippedRows> Skipped,
    IReadOnlyList<string> Notes)
{
    /// <exception cref="ScenarioException">A file is not a failure log, is cut short or is ambiguous.</exception>
    public static FailureLog Read(IReadOnlyList<LogSource> sources, LogOptions options)
    {
        var (tally, reader) = LogFiles.Read(sources, options, (tally, settled) => new TableReader(tally, settled));
        reader.Finish();
        return Summarise(tally, reader, sources.Count == 1 ? sources[0].Name : null);
    }

    private static FailureLog Summarise(Tally tally, TableReader reader, string? name)
    {
        reader.CheckFound(name);
        foreach (var model in tally.Models.Where(model => !model.HasTime && model.Failures > 0))
            tally.Note($"{model.Name} has {Words.Count(model.Failures, "failure")} but no running time, and is left out.");

        var models = tally.Models.Where(model => model.HasTime).Select(model => model.ToData())
            .OrderByDescending(model => model.Count.DriveDays).ThenBy(model => model.Name, StringComparer.Ordinal).ToList();
        if (models.Count == 0)
        {
            throw new ScenarioException(
                "",
                reader.RowCount == 0 ? "There are no rows below the header." : "No row gives any running time.",
                tally.Skipped.FirstOrDefault()?.ToString(),
                name);
        }

        if (models.Exists(model => model.AgesAreRelative))
        {
            tally.Note("The drives' ages are not given, so figures by age count from the day each was first seen, "
                + "and the Weibull fit is not a law of age.");
        }

        var ageless = models
            .Where(model => model.Spells.Count > 0)
            .Sum(model =>
                model.Count.Failures
                - model.Spells.Where(spell => spell.Failed).Sum(spell => spell.Count));
        if (ageless > 0)
        {
            tally.Note("Failures of unknown age, or after no running time, "
                + $"count towards the AFR but not the figures by age: {Words.Count(ageless)}.");
        }

        if (models.TrueForAll(model => model.Count.Failures == model.Drives))
            tally.Note("Every drive failed. If the log leaves out drives that still work, these rates are far too high.");
        return new(models, reader.Tables, reader.RowCount, [.. tally.Skipped], tally.Notes);
    }
}
