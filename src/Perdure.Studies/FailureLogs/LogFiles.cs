namespace Perdure.Studies.FailureLogs;

/// <summary>Unpacks a log's files and hands over their tables, twice if the first reading guessed a spelling wrongly.</summary>
internal static class LogFiles
{
    /// <exception cref="ScenarioException">A file is damaged or ambiguous.</exception>
    public static (Tally Tally, TSink Sink) Read<TSink>(
        IReadOnlyList<LogSource> sources,
        LogOptions options,
        Func<Tally, LogOptions, TSink> newSink)
        where TSink : ITableSink
    {
        var tally = new Tally(options);
        var sink = newSink(tally, options);
        var total = sources.All(source => source.Length is not null) ? sources.Sum(source => source.Length) : null;
        var done = 0L;
        foreach (var source in sources)
        {
            new Unpacker(source, options, bytes => options.Progress?.Invoke(done + bytes, total), sink.Read).Run();
            done += source.Length ?? 0;
        }

        var dates = tally.Dates.DayFirst;
        var numbers = tally.Numbers.DecimalComma;
        foreach (var convention in new[] { dates, numbers })
        {
            if (convention.Doubt is { } doubt && (convention.Shown is null || total is null))
                throw doubt;
        }

        // A later value showed how the earlier ones should have been read.
        if (dates.Doubt is not null)
            return Read(sources, options with { DayFirst = dates.Shown }, newSink);
        if (numbers.Doubt is not null)
            return Read(sources, options with { DecimalComma = numbers.Shown }, newSink);
        return (tally, sink);
    }
}
