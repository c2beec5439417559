using System.Text.Json;
using Perdure.Formats.Results;
using Perdure.Formats.Tables;
using Perdure.Formats.Text;
using Perdure.Reporting.Reports;
using Perdure.Studies;
using Perdure.Studies.Advising;

namespace Perdure.Reporting.Results;

/// <summary>What to do, for people and as JSON.</summary>
internal static class AdviceOutput
{
    public const string Heading = "What would help most";

    public static Section Section(Result result, Advice? advice) => advice is null ? new() : new(Heading)
    {
        Table = new(["Change", "Gain"], [.. advice.Steps.Select(step => new Cell[] { step.Text, Gain(step) })])
        {
            ShowsHeadings = false,
        },
        Notes = [.. Notes(result, advice)],
    };

    /// <summary>Writes <c>advice</c> into an open object.</summary>
    public static void Write(Utf8JsonWriter json, Advice? advice) => json.WriteObject(ResultJson.AdviceKey, advice, known =>
    {
        json.WriteBoolean("complete", known.IsComplete);
        json.WriteObjects("changes", known.Steps, step =>
        {
            json.WriteString("change", step.Text);
            json.WriteSettings(step.Settings);
            json.WriteEstimate("loss_probability", step.LossProbability);
            json.WriteFigure("times_safer", step.TimesSafer);
        });
    });

    private static string Gain(AdviceStep step)
    {
        var gain = step.LossProbability.Value > 0
            ? $"{Phrases.Times(step.TimesSafer)} safer{(step.Kind == ProposalKind.Recovered ? " once it is done" : "")}: "
                + $"{Figures.Chance(Rounded(step.LossProbability.Value))}"
            : "no loss";
        return step.ExtraSpace >= 0.005 ? $"{gain}; {Words.Percent(step.ExtraSpace, 2)} more raw space" : gain;
    }

    // The runs are rough, so the odds keep two digits.
    private static double Rounded(double probability) => probability >= 0.01
        ? Words.Rounded(probability, 2)
        : 1 / Words.Rounded(1 / probability, 2);

    private static IEnumerable<string> Notes(Result result, Advice advice)
    {
        if (result is { DrivesDown: > 0, FaultToleranceNow: [{ Count: <= 0 }, ..] })
            yield return "Check your backup now, and pull no working drive until the rebuild ends.";
        else if (result.DrivesDown > 0 && !advice.Steps.Any(step => step.Kind is ProposalKind.ReplaceNow or ProposalKind.Recovered))
            yield return "See that what is down gets rebuilt, as the figures assume.";
        var threats = result.Scenario.Threats
            .Select(threat => threat.Name)
            .Where(name => result.Causes.GetValueOrDefault(name) > 0.1)
            .ToList();
        if (result.Copies.Count < 2 && threats.Sum(name => result.Causes[name]) > 0.5)
            yield return $"No code helps with {Words.List(threats, "or")}. "
                + "Keep another copy out of reach, and list both under copies.";
        else if (advice.IsNeedless)
            yield return "Nothing that is modelled here. Guard against what is left out, with a backup in another place.";
        else if (Phrases.IsRough(result))
            yield return "No change can be weighed against so rough a run. Raise --max-time.";
        else if (!advice.IsComplete)
            yield return $"{(advice.Steps.Count == 0 ? "The" : "Other")} changes take too long to solve in passing; "
                + "--sensitivity takes the time.";
        else if (advice.Steps.Count == 0)
            yield return "No single change that was tried helps much; --sensitivity tries every input.";
    }
}
