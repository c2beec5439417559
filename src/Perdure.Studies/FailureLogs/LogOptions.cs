namespace Perdure.Studies.FailureLogs;

/// <summary>What the user says of failure logs where the files do not.</summary>
internal sealed record LogOptions
{
    /// <summary>Header names for columns that are not found by their usual ones.</summary>
    public IReadOnlyDictionary<Role, string> Columns { get; init; } = new Dictionary<Role, string>();

    /// <summary>Whether 01/02/2024 is in February.</summary>
    public bool? DayFirst { get; init; }

    /// <summary>Whether 1,234 is a little over one.</summary>
    public bool? DecimalComma { get; init; }

    /// <summary>
    /// Whether dated rows that are days apart are snapshots, which cover the time between them, or single days.
    /// </summary>
    public bool? Snapshots { get; init; }

    /// <summary>The last day of watching, for drives with no end date.</summary>
    public DateOnly? Until { get; init; }

    /// <summary>The most bytes that one archive may unpack to.</summary>
    public long? MaxUnpacked { get; init; }

    /// <summary>Told the bytes of input read so far, and their total if it is known.</summary>
    public Action<long, long?>? Progress { get; init; }

    /// <summary>Reports each megabyte, and throws once it is cancelled.</summary>
    public static LogOptions Watched(Action<RunProgress>? progress, CancellationToken cancellation)
    {
        var shown = 0L;
        return new() { Progress = Report };

        void Report(long done, long? total)
        {
            cancellation.ThrowIfCancellationRequested();
            if (Math.Abs(done - shown) < 1 << 20)
                return;
            shown = done;
            progress?.Invoke(new(Math.Min((double)done / total ?? 0, 1), null, null) { Status = $"{Words.Size(done)} read" });
        }
    }
}
