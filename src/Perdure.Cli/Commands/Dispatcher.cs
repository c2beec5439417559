using System.CommandLine;
using System.CommandLine.Parsing;
using Perdure.Cli.Shell;
using Perdure.Formats.Scenarios;
using Perdure.Formats.Text;

namespace Perdure.Cli.Commands;

/// <summary>Parses a command line and runs its command, for the shell and for the web API alike.</summary>
internal static class Dispatcher
{
    /// <summary>Bad input and interruptions are thrown, perhaps wrapped: see <see cref="Cause"/>.</summary>
    public static int Invoke(IReadOnlyList<string> args, Terminal terminal, Func<Terminal, RootCommand> commands)
    {
        terminal = terminal with { CommandLine = string.Join(' ', args.Select(ShellWord.Of).Prepend("perdure")) };

        // Setting up the other commands would be a good part of a quick answer's time.
        var root = args is ["eval", ..] ? new RootCommand { new EvalCommand(terminal) } : commands(terminal);
        var parsed = Parse(args, root);
        var exitCode = parsed.Invoke(
            new() { Output = terminal.Output, Error = terminal.Error, EnableDefaultExceptionHandler = false });
        terminal.Output.Flush();
        return exitCode;
    }

    public static Exception Cause(Exception exception) =>
        exception is AggregateException { InnerException: { } inner } ? Cause(inner) : exception;

    /// <summary>Every command but <c>serve</c>, which runs these. In the order that help lists them.</summary>
    public static RootCommand Commands(Terminal terminal) => new(
        "How likely a storage system is to lose data, how much, and what to change.")
    {
        new EvalCommand(terminal),
        new CompareCommand(terminal),
        new SweepCommand(terminal),
        new DesignCommand(terminal),
        new ImportCommand(terminal),
        new FitCommand(terminal),
        new ReplayCommand(terminal),
        new LayoutCommand(terminal),
        new ReproduceCommand(terminal),
        new KeysCommand(terminal),
    };

    private static ParseResult Parse(IReadOnlyList<string> args, RootCommand root)
    {
        // Without the null, a value that starts with @ would be replaced by the contents of that file.
        var parsed = root.Parse(args.Count == 0 ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
        var command = parsed.CommandResult.Command;
        var help = $"See perdure {(command == root ? "" : command.Name + " ")}--help.";

        // The parser takes an unknown option for a file name.
        var stray = parsed.Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash)
            .FirstOrDefault(token => token.Type == TokenType.Argument && token.Value.StartsWith("--", StringComparison.Ordinal));
        if (stray?.Value.Split('=')[0] is { } option)
            throw UnknownOption(option, [.. command.Options.Select(known => known.Name)], help);
        if (parsed.Errors.Count == 0 || parsed.Action is { ClearsParseErrors: true })
            return parsed;
        if (command == root && parsed.UnmatchedTokens is [var name, ..])
        {
            throw Unknown(
                "command",
                name,
                root.Subcommands.Select(known => known.Name),
                File.Exists(name) ? $"Try perdure eval {name}." : help);
        }

        throw new InputException($"{parsed.Errors[0].Message} {help}");
    }

    // Most scenario keys have no flag of their own, though people try --mttf and --fill.
    private static InputException UnknownOption(string option, string[] known, string help) =>
        known.Contains("--set") && UnknownKey.Homes(option[2..].Replace('-', '_')) is [var key, ..]
            ? new($"Unknown option '{option}'. For the scenario key, write --set {key}=VALUE.")
            : Unknown("option", option, known, help);

    private static InputException Unknown(string kind, string name, IEnumerable<string> known, string help) =>
        new($"Unknown {kind} '{name}'. {(Spelling.Nearest(name, known) is { } nearest ? $"Did you mean {nearest}?" : help)}");
}
