using System.CommandLine;
using Perdure.Cli.Shell;
using Perdure.Studies.FailureLogs;

namespace Perdure.Cli.Flags;

/// <summary>The options of every command that reads failure logs, and the reading itself.</summary>
internal sealed class LogFlags
{
    private readonly Option<string> dates =
        Flag.Create("--dates", "dmy|mdy", "How to read 01/02/2024, where the file does not show it.");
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

    /// <summary>Runs a study of logs under a progress bar. It is given what opens a path, where "-" is standard input.</summary>
    public static T Run<T>(Terminal terminal, Func<Func<string, List<LogSource>>, Action<RunProgress>?, T> study)
    {
        List<LogSource> Open(string path) => terminal.Files is not null || path == "-"
            ? [LogSource.FromPipe(Terminal.NameOf(path), terminal.Open(path))]
            : LogSource.FromPath(path);

        // A read from a keyboard or pipe cannot be cancelled, only left behind.
        // A server has neither, and waits for the work to end.
        return terminal.Watch(progress => terminal.Files is not null
            ? study(Open, progress)
            : Task.Run(() => study(Open, progress)).WaitAsync(terminal.Cancellation).GetAwaiter().GetResult());
    }

    public bool? DayFirst(ParseResult parsed) => parsed.Read(dates, text => Flag.Choice<DateOrder>(text) == DateOrder.Dmy);

    public DataSize? MaxUnpacked(ParseResult parsed) => parsed.Read(maxUnpacked, Units.Size);
}
