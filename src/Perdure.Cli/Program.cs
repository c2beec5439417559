using System.Text;
using Perdure.Cli;
using Perdure.Cli.Shell;
using Perdure.Reporting.Reports;

// The first Ctrl-C asks for the figures so far; a second ends the process as usual.
using var interrupt = new CancellationTokenSource();
Console.CancelKeyPress += (_, key) =>
{
    key.Cancel = !interrupt.IsCancellationRequested;
    interrupt.Cancel();
};

var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
if (OperatingSystem.IsWindows() && !(Console.IsOutputRedirected && Console.IsErrorRedirected))
    Console.OutputEncoding = utf8;
var output = new StreamWriter(Console.OpenStandardOutput(), utf8) { AutoFlush = !Console.IsOutputRedirected };
var error = new StreamWriter(Console.OpenStandardError(), utf8) { AutoFlush = true };
var terminal = new Terminal(Console.OpenStandardInput(), output, error, interrupt.Token)
{
    IsInputTyped = !Console.IsInputRedirected,
    ShowsProgress = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb",
    Width = !Console.IsOutputRedirected && Console.WindowWidth is >= 40 and var columns
        ? Math.Min(columns - 1, 140)
        : TerminalWriter.DefaultWidth,
};

try
{
    return App.Run(args, terminal);
}
catch (Exception fault) when (Environment.GetEnvironmentVariable("PERDURE_TRACE") is null)
{
    terminal.Fail($"Perdure itself failed ({fault.GetType().Name}: {fault.Message}). "
        + "Set PERDURE_TRACE=1 for the details to put in a bug report.");
    return ExitCode.Fault;
}
