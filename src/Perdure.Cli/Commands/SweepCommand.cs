using System.CommandLine;
using System.CommandLine.Parsing;
using Perdure.Cli.Flags;
using Perdure.Cli.Shell;
using Perdure.Formats.Text;
using Perdure.Reporting.Pages;
using Perdure.Reporting.Studies;
using Perdure.Studies.Sweeps;

namespace Perdure.Cli.Commands;

/// <summary><c>perdure sweep</c>: a scenario over a grid of values, on this machine or on many.</summary>
internal sealed class SweepCommand : Command
{
    private readonly Option<string> state = Flag.Create(
        "--state",
        "folder",
        "Keeps the plan and each finished point there, so that the same command resumes. "
            + "Without a scenario, takes up the sweep that is there.");
    private readonly Option<string> shards = Flag.Create(
        "--shards",
        "number",
        $"How many shards to plan. Default: {SweepState.DefaultShards}, or one for each point if they are fewer.");
    private readonly Option<bool> plan = new("--plan") { Description = "Only stores the plan." };
    private readonly Option<string> shard = Flag.Create("--shard", "number", "Runs one shard, counted from 0.");
    private readonly Option<bool> merge =
        new("--merge") { Description = "Writes the table from the finished shards, or names those that are missing." };
    private readonly Option<bool> slurm = new("--slurm")
    {
        Description = "Submits the missing shards as a job array, "
            + "and a job that merges them into the state folder, as CSV by default.",
    };
    private readonly Option<string[]> sbatch = new("--sbatch")
    {
        HelpName = "name=value",
        Description = "An option for sbatch without its dashes, such as time=2:00:00. Repeatable.",
    };
    private readonly Terminal terminal;
    private readonly VaryOptions vary;
    private readonly ScenarioOptions scenario;
    private readonly FormatOption format;
    private readonly EngineOptions engine;

    public SweepCommand(Terminal terminal)
        : base("sweep", "A scenario at every combination of some values, on this machine or on a cluster.")
    {
        this.terminal = terminal;
        vary = new(this);
        scenario = new(this);
        format = new(this);
        engine = new(this);
        foreach (var option in new Option[] { state, shards, plan, shard, merge, slurm, sbatch })
            Options.Add(option);
        SetAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        CheckSteps(parsed);
        var outputFormat = format.Read(parsed);
        var options = engine.Read(parsed);
        var jobOptions = parsed.ReadEach(sbatch, Slurm.Option);
        var count = parsed.Read(shards, text => (int)Units.Integer(text, 1, SweepPlan.MostPoints));
        var own = parsed.Read(shard, text => (int)Units.Integer(text, 0, SweepPlan.MostPoints));
        if (parsed.GetValue(state) is not { } folder)
        {
            var unsaved = ReadPlan(parsed, options);
            return Write(terminal.Run(options, unsaved.Run), outputFormat, "With --state, a sweep can be resumed.");
        }

        var stored = DescribesSweep(parsed)
            ? SweepState.OpenOrCreate(folder, ReadPlan(parsed, options), count)
            : SweepState.Open(folder, count);
        if (own >= stored.Shards)
        {
            throw new InputException($"--shard: Expected 0 to {stored.Shards - 1}, not {own}. "
                + $"The sweep has {Words.Count(stored.Shards, "shard")}, counted from 0.");
        }

        if (parsed.GetValue(plan))
        {
            return Say($"Planned {Words.Count(stored.Plan.Grid.Count, "point")} in {Words.Count(stored.Shards, "shard")}. "
                + $"Run each with {Again(stored)} --shard I, for I from 0 to {stored.Shards - 1}, and then --merge.");
        }

        var table = stored.Read(terminal.Warn, own);
        if (parsed.GetValue(slurm))
        {
            return Submit(
                stored,
                table,
                new(stored, jobOptions),
                options.Threads,
                parsed.GetResult("--format") is null ? OutputFormat.Csv : outputFormat);
        }

        if (parsed.GetValue(merge))
            return table.IsComplete ? Write(table, outputFormat) : NameMissing(stored, table);

        if (table.Rows.Count > 0)
        {
            terminal.Error.WriteLine($"Resuming with {Words.Count(table.Rows.Count, "point")} done and "
                + $"{Words.Count(stored.Missing(table, own).Length)} to go.");
        }

        table = terminal.Run(options, batch => stored.Run(table, own, batch));
        if (own is null)
            return Write(table, outputFormat, "Run the same command to resume it.");
        return stored.Missing(table, own).Length == 0
            ? Say($"Shard {own} is done, with {Words.Count(table.Rows.Count, "point")}.")
            : throw new OperationCanceledException();
    }

    private void CheckSteps(ParseResult parsed)
    {
        bool IsGiven(Option option) => parsed.GetResult(option) is { Implicit: false };
        var steps = new Option[] { plan, shard, merge, slurm }.Where(IsGiven).ToArray();
        if (steps.Length > 1)
            throw new InputException($"{Words.List(steps.Select(step => step.Name))} are separate steps. Give one at a time.");
        if (!IsGiven(state) && steps.Append(shards).FirstOrDefault(IsGiven) is { } needy)
            throw new InputException($"{needy.Name} needs --state, a folder that every machine can reach.");
        if (parsed.GetValue(state)?.Trim() is "" or "-")
            throw new InputException("--state: Expected the name of a folder.");
        if (IsGiven(sbatch) && !IsGiven(slurm))
            throw new InputException("--sbatch needs --slurm.");
    }

    // Whether anything is given that the plan holds, and that must therefore agree with a stored one.
    private bool DescribesSweep(ParseResult parsed) => parsed.CommandResult.Children.Any(given =>
        given is OptionResult { Option: var option } result
            ? !result.Implicit
                && option.Name is not ("--format" or "--threads")
                && !new Option[] { state, shards, plan, shard, merge, slurm, sbatch }.Contains(option)
            : given.Tokens.Count > 0);

    private SweepPlan ReadPlan(ParseResult parsed, EvaluationOptions options)
    {
        if (vary.Dimensions(parsed) is [_, ..] dimensions)
            return SweepPlan.Create(scenario.Read(parsed, terminal, varied: dimensions), dimensions, options);
        var orResume = parsed.GetValue(state) is null
            ? ""
            : ", or give --state without a scenario and its options to take up the stored sweep";
        throw new InputException($"Say what to vary, as in --vary drive.failure.afr=1%,2%{orResume}.");
    }

    private int Submit(SweepState stored, SweepTable table, Slurm cluster, int? threads, OutputFormat outputFormat)
    {
        var missing = stored.MissingShards(table);
        var (array, mergeJob, output) = cluster.Submit(missing, threads, outputFormat);
        terminal.Output.WriteLine(array is null ? "Every shard is done." : $"Submitted {Shards(missing)} as job array {array}.");
        terminal.Output.WriteLine(SafeText.Line($"Submitted job {mergeJob}, which will write {output}."));
        return ExitCode.Done;
    }

    private int NameMissing(SweepState stored, SweepTable table)
    {
        var missing = stored.MissingShards(table);
        terminal.Fail($"The sweep lacks {Words.Count(stored.Missing(table).Length)} of "
            + $"its {Words.Count(stored.Plan.Grid.Count, "point")}, in {Shards(missing)}. "
            + $"Run only those with {Again(stored)}: here, with --slurm, or each with --shard.");
        return ExitCode.TargetMissed;
    }

    private int Write(SweepTable table, OutputFormat outputFormat, string? ifInterrupted = null)
    {
        if (table.Rows.Count == 0)
            throw new OperationCanceledException();

        // A large table is worth building only in the form that is asked for.
        var report = outputFormat is OutputFormat.Json or OutputFormat.Csv
            ? new("")
            : SweepOutput.Report(table, withWarnings: outputFormat != OutputFormat.Table);
        terminal.Write(
            outputFormat,
            report,
            json => SweepOutput.Write(json, table),
            outputFormat == OutputFormat.Csv ? SweepOutput.Csv(table) : null,
            shown => SweepPage.Create(shown, table));
        terminal.Warn(SweepOutput.Warnings(table));
        if (!table.IsComplete)
        {
            terminal.Error.WriteLine(ifInterrupted);
            return ExitCode.Interrupted;
        }

        return table.Rows.Any(row => row.Error is null)
            ? ExitCode.Done
            : throw new InputException($"Every point is invalid. The first: {table.Rows[0].Error}");
    }

    private int Say(string message)
    {
        terminal.Error.WriteLine(SafeText.Line(message));
        return ExitCode.Done;
    }

    private static string Shards(int[] numbers) => $"shard{(numbers.Length == 1 ? "" : "s")} {SweepState.Ranges(numbers)}";

    private static string Again(SweepState stored) => $"perdure sweep --state {ShellWord.Of(stored.Folder)}";
}
