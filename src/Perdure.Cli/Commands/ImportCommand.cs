using System.CommandLine;
using Perdure.Cli.Flags;
using Perdure.Cli.Shell;
using Perdure.Formats;
using Perdure.Formats.Importing;
using Perdure.Formats.Results;
using Perdure.Formats.Text;

namespace Perdure.Cli.Commands;

/// <summary><c>perdure import</c>: a storage tool's output as a scenario.</summary>
internal sealed class ImportCommand : Command
{
    private readonly Argument<string[]> files = new("file")
    {
        Description = $"The output of {Importer.Sources}, with that of smartctl or lsblk -J if you have it; "
            + "- reads standard input.",
    };
    private readonly Terminal terminal;
    private readonly ScenarioOptions overrides;

    public ImportCommand(Terminal terminal)
        : base("import", "A real system's description to a commented scenario, on standard output.")
    {
        this.terminal = terminal;
        Arguments.Add(files);
        overrides = new(this, takesFile: false, "--code", "--drives", "--nodes", "--racks", "--domain");
        SetAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        if (parsed.GetValue(files) is not [_, ..] paths)
            throw new InputException("Name a file, or - for standard input, as in zpool status | perdure import -.");
        var imported = ScenarioDocument.Import([.. paths.Distinct().Select(path => ScenarioOptions.ReadFile(terminal, path))]);
        var document = overrides.Apply(parsed, imported);

        // Refuses a bad override now, not when the scenario is evaluated.
        var scenario = document.ToScenario();
        terminal.Output.Write(document.ToYaml());
        terminal.Warn(ResultWarnings.Merged(document.Notes!.Warnings.Concat(document.ReadingWarnings), scenario));
        return ExitCode.Done;
    }
}
