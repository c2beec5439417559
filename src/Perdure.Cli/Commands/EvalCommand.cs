using System.CommandLine;
using System.Diagnostics;
using Perdure.Cli.Flags;
using Perdure.Cli.Shell;
using Perdure.Formats;
using Perdure.Formats.Results;
using Perdure.Formats.Text;
using Perdure.Reporting.Pages;
using Perdure.Reporting.Results;
using Perdure.Reporting.Studies;
using Perdure.Studies;
using Perdure.Studies.Sensitivities;

namespace Perdure.Cli.Commands;

/// <summary><c>perdure eval</c>: the durability of one system.</summary>
internal sealed class EvalCommand : Command
{
    private readonly Option<string> pool = Flag.Create("--pool", "name", "Answers for this one of the scenario's pools.");
    private readonly Option<string> atOnce = Flag.Create(
        "--at-once",
        "level=count",
        "Also gives the chance of loss if so many parts fail together, such as node=3.");
    private readonly Option<bool?> advice = new("--advice")
    {
        HelpName = "true|false",
        Description = "Whether to work out the changes that would help most. Default: in table, markdown and html.",
    };
    private readonly Option<bool> sensitivity = new("--sensitivity")
    {
        Description = "In place of the advice: how far every input moves the answer, and the loss probability over time.",
    };
    private readonly Terminal terminal;
    private readonly ScenarioOptions scenario;
    private readonly FormatOption format;
    private readonly DetailsOption details;
    private readonly EngineOptions engine;
    private readonly NinesOptions required;

    public EvalCommand(Terminal terminal)
        : base("eval", "How likely one system is to lose data, how much, and what would help.")
    {
        this.terminal = terminal;
        scenario = new(this);
        Options.Add(pool);
        format = new(this, hasMetrics: true);
        details = new(this);
        engine = new(this);
        required = new(this, "--require-", "Exit with 1 unless the whole 95% interval has at least this many");
        Options.Add(atOnce);
        Options.Add(advice);
        Options.Add(sensitivity);
        SetAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        var started = Stopwatch.GetTimestamp();
        var outputFormat = format.Read(parsed);
        var nines = required.Read(parsed, Units.Number);
        var options = engine.Read(parsed) with { Pool = parsed.GetValue(pool) };
        var asker = nines?.Flag
            ?? (parsed.GetValue(sensitivity) ? sensitivity.Name : parsed.GetValue(advice) == true ? advice.Name : null);
        if (asker is not null && !options.Metrics.HasFlag(Metrics.LossProbability))
            throw new InputException($"{asker} needs the loss probability. Add loss_probability to --metrics.");
        var together = parsed.Read(atOnce, text => Flag.LevelAndCount(text, int.MaxValue));
        var document = scenario.Read(parsed, terminal);
        var result = Evaluate(document, options with { AtOnce = together });
        if (result is { Converged: false, LossProbability: null, MttdlHours: null, Eafdl: null })
            terminal.Cancellation.ThrowIfCancellationRequested();

        var isForPeople = outputFormat is OutputFormat.Table or OutputFormat.Markdown or OutputFormat.Html;
        var effects = parsed.GetValue(sensitivity) ? terminal.Run(options, batch => Sensitivity.Of(result, batch)) : null;
        if (effects is not null)
            result = SensitivityOutput.WithoutPointer(result);
        var steps = parsed.GetValue(advice) ?? (isForPeople && effects is null)
            ? Advise(result, options, Stopwatch.GetElapsedTime(started))
            : null;
        var target = nines is var (_, count, kind) ? new NinesTarget(count, result, kind) : null;
        Write(parsed, document, options, new(result, target, steps, effects));

        terminal.Warn(outputFormat == OutputFormat.Table ? ResultReport.Warnings(result) : ResultWarnings.Of(result));
        if (result.LacksTime)
        {
            terminal.Warn($"The run stopped before every figure was within ±{Words.Percent(options.RequiredPrecision)}. "
                + "Raise --max-time or --precision, or ask for fewer --metrics.");
        }

        if (target is not { IsMet: false })
            return ExitCode.Done;
        if (!isForPeople)
            terminal.Error.WriteLine(SafeText.Line(target.ToString()));
        return ExitCode.TargetMissed;
    }

    private Advice? Advise(Result result, EvaluationOptions options, TimeSpan taken)
    {
        var left = TimeSpan.FromTicks(Math.Max((options.MaxTime - taken).Ticks, 1));
        return terminal.Watch(progress =>
            Study.Advise(result, options with { MaxTime = left, Progress = progress }, terminal.Cancellation));
    }

    private void Write(ParseResult parsed, ScenarioDocument document, EvaluationOptions options, Findings findings)
    {
        var (result, target, steps, effects) = findings;
        var outputFormat = format.Read(parsed);
        if (outputFormat == OutputFormat.Prometheus)
        {
            ResultMetrics.Write(terminal.Output, result, target);
        }
        else if (outputFormat == OutputFormat.Json)
        {
            // Apart from the others, so that a quick answer does not wait for a report that nobody reads.
            terminal.Output.WriteLine(ResultJson.Document(result, target, json =>
            {
                AdviceOutput.Write(json, steps);
                if (effects is not null)
                    SensitivityOutput.Write(json, effects);
            }));
        }
        else
        {
            var report = ResultReport.Create(result, target, steps);
            report = effects is null ? report : SensitivityOutput.AddTo(report, result, effects);
            terminal.Write(
                outputFormat,
                details.Fit(parsed, outputFormat, report, ResultReport.Warnings(result)),
                json: _ => { },
                effects is null ? ResultCsv.Create(result) : SensitivityOutput.Csv(effects),
                shown => ResultPage.Create(shown, result, effects) with
                {
                    Scenarios = [("Scenario", document.ToCommentedYaml())],
                    Options = options,
                });
        }
    }

    private Result Evaluate(ScenarioDocument document, EvaluationOptions options)
    {
        using var bar = new ProgressBar(terminal);
        return document.Evaluate(
            options with
            {
                Progress =
                    terminal.ShowsProgress ? progress => bar.Report(progress.Done, Status(progress), progress) : null,
            },
            terminal.Cancellation);
    }

    private static string Status(RunProgress progress) => progress switch
    {
        { LossProbability: { Value: > 0 } loss } =>
            $"loss probability {Words.Number(loss.Value)} ±{Words.Percent(loss.RelativeError, 2)}",
        { MttdlHours: { Value: > 0 and < double.PositiveInfinity } mttdl } =>
            $"MTTDL {Words.Time(mttdl.Value)} ±{Words.Percent(mttdl.RelativeError, 2)}",
        _ => "no loss seen yet",
    };

    private sealed record Findings(Result Result, NinesTarget? Target, Advice? Advice, Sensitivity? Sensitivity);
}
