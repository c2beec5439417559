using Perdure.Formats.Tables;
using Perdure.Formats.Text;

namespace Perdure.Formats.Results;

/// <summary>
/// Results as rows with the same columns whatever the scenario, so that the files of several runs can be joined.
/// </summary>
internal static class ResultCsv
{
    private static readonly (string Key, Func<Result, Cell> Cell)[] Fields =
    [
        ("engine", result => JsonOutput.Name(result.Engine)),
        ("converged", result => result.Converged ? "true" : "false"),
        ("seed", result => $"{result.Seed}"),
        Figure("mission_hours", result => result.Scenario.MissionHours),
        .. Interval("loss_probability", result => result.LossProbability),
        Figure("annual_nines", result => result.AnnualNines),
        .. Interval("mttdl_hours", result => result.MttdlHours),
        .. Interval("eafdl", result => result.Eafdl),
        .. Interval("bytes_lost_per_event", result => result.BytesLostPerEvent),
        .. Interval("nomdl", result => result.Nomdl),
        .. Interval("failures_to_loss", result => result.FailuresToLoss?.Mean),
        Figure("drives", result => result.DriveCount),
        Figure("storage_efficiency", result => result.StorageEfficiency),
        Figure("usable_bytes", result => result.UsableCapacity?.Bytes),
        Figure("cost", result => result.Cost),
        Figure("cost_per_usable_tb", result => result.CostPerUsableTerabyte),
        Figure("rebuild_hours", result => result.RebuildHours),
        Figure("repair_bytes_per_year", result => result.RepairBytesPerYear),
        Figure("max_iops", result => result.Performance?.MaxIops),
        .. Interval("long_run_iops", result => result.Performance?.LongRunIops),
        .. Interval("ios_until_loss", result => result.Performance?.IosUntilLoss),
        Figure("loss_probability_without_error_rate", result => result.WithoutErrorRate?.LossProbability?.Value),
        Figure("any_data_unreadable", result => result.Unavailability?.AnyData.Value),
        Figure("stripe_unreadable", result => result.Unavailability?.Stripe?.Value),
        ("warnings", result => string.Join(' ', result.Warnings)),
        .. Interval("outright_loss_probability", result => result.OutrightLossProbability),
        .. Interval("annual_fraction_lost", result => result.AnnualFractionLost),
        Figure("object_nines", result => result.ObjectNines),
        Figure("mission_afr", result => result.MissionAfr),
        Figure("drive_tolerance_now", result => result.FaultToleranceNow is [var drives, ..] ? drives.Count : null),
        Figure("stored_bytes", result => result.StoredUserBytes),
        ("codes", result => result.CodeName),
        ("domains", result => result.DomainName),
        .. Interval("at_once_loss_probability", result => result.AtOnce?.LossProbability),
        ("doubts", result => string.Join(' ', result.Doubts.Select(doubt => JsonOutput.Name(doubt.Kind)).Distinct())),
        Figure("write_drive_tolerance", result => result.Writes?.Tolerance[0].Count),
        Figure("any_data_unwritable", result => result.Writes?.Blocked?.AnyData.Value),
        Figure("stripe_unwritable", result => result.Writes?.Blocked?.Stripe?.Value),
        .. Interval("lag_loss_probability", result => result.LagLossProbability),
        Figure("network_bytes_per_beaten_set", result => result.NetworkBytesPerBeatenSet),

        // Users read columns by position, so a new one goes here, at the end.
    ];

    private static readonly int OwnColumnsStart = Array.FindIndex(Fields, column => column.Key == "warnings") + 1;

    /// <summary>The columns of <see cref="Cells"/>.</summary>
    public static IEnumerable<Column> Columns => Fields.Select(column => new Column(column.Key));

    public static IEnumerable<Cell> Cells(Result result) => Fields.Select(column => column.Cell(result));

    /// <summary>
    /// Puts a table's own columns or cells straight after the warnings, where further shared ones do not move them.
    /// </summary>
    public static IEnumerable<T> WithOwn<T>(IEnumerable<T> shared, params T[] own)
    {
        var all = shared.ToList();
        all.InsertRange(OwnColumnsStart, own);
        return all;
    }

    /// <summary>A row for the system, and one for each of its pools or copies.</summary>
    public static Table Create(Result result) => new(
        ["name", "pool", .. WithOwn(Columns, "rate_uncertainty_nines_low", "rate_uncertainty_nines_high")],
        [.. result.Pools
            .Concat(result.Copies)
            .Prepend(new(result.PoolName ?? "", result))
            .Select(pool => (Cell[])
            [
                result.Scenario.Name,
                pool.Name,
                .. WithOwn(
                    Cells(pool.Result),
                    Cell.Number(pool.Result.RateUncertainty?.AnnualNines.Low),
                    Cell.Number(pool.Result.RateUncertainty?.AnnualNines.High)),
            ])]);

    private static (string, Func<Result, Cell>) Figure(string key, Func<Result, double?> figure) =>
        (key, result => Cell.Number(figure(result)));

    private static (string, Func<Result, Cell>)[] Interval(string key, Func<Result, Estimate?> estimate) =>
    [
        Figure(key, result => estimate(result)?.Value),
        Figure(key + "_low", result => estimate(result)?.Low),
        Figure(key + "_high", result => estimate(result)?.High),
    ];
}
