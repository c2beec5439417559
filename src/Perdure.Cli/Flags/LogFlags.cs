using System.CommandLine;
using Perdure.Cli.Shell;
using Perdure.Studies.FailureLogs;

namespace Perdure.Cli.Flags;

/// <summary>The options of every command that reads failure logs, and the reading itself.</summary>
internal sealed class LogFlags
{
    private readonly Option<string> dates = Flag.Create("--dates", "dmy|mdy", "How to read 01/02/2024, where the file does not show it.");
    private readonly Option<string> maxUnpacked = Flag.Create(
        "--max-unpacked",
        "size",
        "The most that one archive may unpack to. Default: 200 times its size, and at least 256MB.");

    public LogFlags(Command command)
    {
        command.Options.Add(dates);
        command.Options.Add(maxUnpacked);
    }

    private enum DateOrder
    {
        Dmy,
        Mdy,
    }

    /// <summary>Reads the files with a progress bar. A path of "-" is standard input.</summary>
    public static T ReadFiles<T>(Terminal terminal, string[] paths, LogOptions options, Func<IReadOnlyList<LogSource>, LogOptions, T> read)
    {
        using var bar = new ProgressBar(terminal);
        var shown = 0L;
        void Progress(long done, long? total)
        {
            terminal.Cancellation.ThrowIfCancellationRequested();
            if (Math.Abs(done - shown) < 1 << 20)
                return;
            shown = done;
            bar.Report((double)done / total ?? 0, $"{Words.Size(done)} read");
        }

        List<LogSource> Sources(string path) => path == "-" ? [LogSource.FromPipe(Terminal.NameOf(path), terminal.Input)] : LogSource.FromPath(path);

        // A read from a keyboard or pipe cannot be cancelled, only left behind.
        return Task.Run(() => read([.. paths.SelectMany(Sources).DistinctBy(source => Path.GetFullPath(source.Name))], options with { Progress = Progress }))
            .WaitAsync(terminal.Cancellation).GetAwaiter().GetResult();
    }

    public LogOptions Read(ParseResult parsed) => new()
    {
        DayFirst = parsed.Read(dates, text => Flag.Choice<DateOrder>(text) == DateOrder.Dmy),
        MaxUnpacked = parsed.Read(maxUnpacked, text => (long)Units.Size(text).Bytes),
    };
}
