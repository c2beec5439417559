using System.CommandLine;
using Perdure.Analysis.Layout;
using Perdure.Cli.Flags;
using Perdure.Cli.Shell;
using Perdure.Formats.Text;
using Perdure.Reporting.Studies;
using Perdure.Structure;
using Perdure.Studies.Layouts;

namespace Perdure.Cli.Commands;

/// <summary><c>perdure layout</c>: the strip map of one array, and its plans for a write and for a recovery.</summary>
internal sealed class LayoutCommand : Command
{
    private const long LastStrip = 1_000_000_000_000_000;

    private readonly Option<string> stripes =
        Flag.Create("--stripes", "number", "How many stripes to show. Default: as many as are easy to read.");
    private readonly Option<string> write =
        Flag.Create("--write", "strip", "Plan a small write to this data strip, such as 5 or D5.");
    private readonly Option<string[]> failedDrives = new("--failed-drives")
    {
        HelpName = "list",
        Description = "Plan the recovery of these drives, from 0: 0,4-6, or 2.1 for drive 1 of node 2.",
    };
    private readonly Option<string[]> failedNodes = new("--failed-nodes")
    {
        HelpName = "list",
        Description = "Say what the failure of these nodes does to the system, from 0 or by name.",
    };
    private readonly Terminal terminal;
    private readonly ScenarioOptions scenario;
    private readonly FormatOption format;

    public LayoutCommand(Terminal terminal)
        : base("layout", "Strip map, write plan and recovery steps of an array.")
    {
        this.terminal = terminal;
        scenario = new(this, takesFile: true, "--afr", "--repair", "--capacity", "--mission", "--read-errors", "--scrub");
        foreach (var option in new Option[] { stripes, write, failedDrives, failedNodes })
            Options.Add(option);
        format = new(this);
        SetAction(Run);
    }

    private static IEnumerable<int> Read(ParseResult parsed, Option<string[]> option, Func<string, int[]> read)
    {
        try
        {
            return [.. (parsed.GetValue(option) ?? []).SelectMany(read)];
        }
        catch (ScenarioException error)
        {
            throw new InputException($"{option.Name}: {error.Message}");
        }
    }

    private static IEnumerable<int> DrivesDown(Scenario system)
    {
        var lowered = new LoweredScenario(system);
        if (system.Degraded.Count == 0)
            return [];
        var hardware = HardwareBuilder.Build(lowered, new());
        return DegradedStart
            .Locate(lowered, hardware)
            .Where((_, entry) => system.Degraded[entry].IsDown)
            .SelectMany(hardware.Tree.DrivesIn);
    }

    private static ArrayLayout LayoutOf(Code code, Scenario system) => system.SplitKey is { } key
        ? throw new ScenarioException(
            key,
            "The maps and plans of a two-level code are of fixed arrays that are repaired whole.",
            "Leave this out.")
        : new(
            code,
            drivePerNode: system.Placement is { Domain: not (null or Topology.DriveLevel), SymbolsPerDomain: null or 1 });

    private static bool IsOneArray(Scenario system) => system.Code is { } code
        && code.Drives == code.Width
        && (system.Drives ?? code.Width) == code.Width
        && (code.Levels is null || (system.Topology.Nodes ?? code.Levels.Outer.Width) == code.Levels.Outer.Width)
        && system.Topology.Tree.Count == 0;

    // Null unless nodes fail in a system whose nodes are not just those of the map.
    private SystemOutcome? OutcomeOf(ParseResult parsed, Scenario system)
    {
        var isMapWhole = IsOneArray(system)
            && LayoutOf(system.Code!, system).Nodes is var mapped
            && (system.Topology.Nodes ?? mapped) == mapped;
        if (parsed.GetValue(failedNodes) is not { Length: > 0 } || isMapWhole || SystemFailure.For(system) is not { } whole)
            return null;
        return whole.After(
            [.. Read(parsed, failedNodes, whole.Nodes).Distinct().Order()],
            [.. Read(parsed, failedDrives, whole.Drives)]);
    }

    private int Run(ParseResult parsed)
    {
        var output = format.Read(parsed);
        var system = scenario.Read(parsed, terminal, needsDrive: false).ToScenario();
        if (system.Copies.Count > 0)
        {
            throw new InputException(
                "This scenario has copies, each with its own layout. Give one of them alone, or its code with --code.");
        }

        var outcome = OutcomeOf(parsed, system);
        var code = outcome?.Aftermath.Code
            ?? system.Code
            ?? throw new InputException("This scenario has groups or pools, each with its own code. "
                + "Name one of the codes with --code, without the file.");
        if (outcome is null && system.Placement.IsStriped == false)
            throw new InputException("With placement.striped: false the drives hold whole files, so there are no strips to map.");
        if (outcome is null && system.Placement.MayShareDrives)
        {
            throw new InputException("The map puts one symbol on each drive. "
                + "Leave out placement.symbols_per_domain, or name the code with --code alone.");
        }

        var layout = LayoutOf(code, system);
        var isWhole = IsOneArray(system);
        int[] failed = outcome?.Aftermath.Missing ??
        [
            .. Read(parsed, failedDrives, text => FailedList.Drives(text, layout))
                .Concat(Read(parsed, failedNodes, text => FailedList.Nodes(text, layout)))
                .Concat(isWhole ? DrivesDown(system) : []).Distinct().Order(),
        ];
        var view = new LayoutView(
            layout,
            parsed.Read(stripes, text => (int)Units.Integer(text, 1, LayoutView.MostStrips / layout.Drives)),
            parsed.Read(write, text => Units.Integer(text is ['D' or 'd', .. var number] ? number : text, 0, LastStrip)),
            failed)
        {
            System = outcome,
        };

        var report = new LayoutReport(view);
        terminal.Write(output, report.ToReport(), json => LayoutJson.Write(json, view), report.ToTidyTable());
        terminal.Output.Flush();
        if (!isWhole && outcome is null)
        {
            terminal.Warn($"The map is of one group of {Words.Count(code.Width, "drive")}, numbered within that group"
                + $"{(system.Degraded.Count > 0 ? ", so the scenario's degraded drives are not marked" : "")}.");
        }

        return ExitCode.Done;
    }
}
