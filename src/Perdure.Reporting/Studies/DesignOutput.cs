using System.Text.Json;
using Perdure.Formats.Results;
using Perdure.Formats.Tables;
using Perdure.Formats.Text;
using Perdure.Reporting.Reports;
using Perdure.Reporting.Results;
using Perdure.Studies;
using Perdure.Studies.Assessments;
using Perdure.Studies.Designs;
using Perdure.Studies.Variants;

namespace Perdure.Reporting.Studies;

/// <summary>A design for people, as JSON and as CSV.</summary>
internal static class DesignOutput
{
    private const int MostShown = 10, MostOnFrontier = 16;

    public static Report Report(Design design)
    {
        var named = Named(design);

        // A code's other variants cost as much or more, and would crowd the other codes out.
        Assessment[] shown = [.. design.Passing.DistinctBy(layout => layout.Name.Split(", ")[0]).Take(MostShown)];
        return new($"{Words.Count(design.Passing.Count)} of {Words.Count(design.Layouts.Count, "layout")} "
            + $"{(design.Passing.Count == 1 || design.Layouts.Count == 1 ? "meets" : "meet")} the target")
        {
            Lead = Answer(design),
            Sections =
            [
                new("Cheapest first")
                {
                    Table = AssessmentOutput.Table(shown),
                    Notes = design.Passing.Count > shown.Length
                        ? [$"JSON and CSV list the other {Words.Count(design.Passing.Count - shown.Length)}."]
                        : [],
                },
                new("Nearest miss")
                {
                    Table = design.NearestMiss is null ? null : AssessmentOutput.Table([named]),
                    Notes = [.. Misses(design.Goal, named).Select(Sentence)],
                },
                new("Any one of these would close it") { Notes = [.. Remedies(design)] },
                new("Too close to call") { Table = AssessmentOutput.Table(Undecided(design).Take(MostShown)) },
                new("The frontier: nothing cheaper is as safe")
                {
                    Detail = "the frontier",
                    Table = design.Layouts.Count > 1 ? Frontier(design) : null,
                },
                AssessmentOutput.LongRun(design.NearestMiss is null ? shown : [named]),
                new("The search") { Detail = "what was searched", Notes = [.. design.Notes, .. Skips(design)] },
                new($"Assumptions for {named.Name}") { Detail = "the assumptions", Notes = named.Result.Assumptions },
            ],
        };
    }

    /// <summary>The answer in a sentence or two.</summary>
    public static string Answer(Design design)
    {
        var named = Named(design);
        var cost = named.Result.CostPerUsableTerabyte is { } price
            ? $"{Words.Number(price)} per usable TB"
            : $"{Words.Number(named.RawPerUsable)} raw bytes per usable byte";
        var nines = design.Goal.NinesOf(named) is { } known ? $"{Nines.Text(known)} {design.Goal.Unit}" : null;
        var soFar = design.IsComplete ? "" : "so far ";
        var answer = design.NearestMiss is null
            ? $"The cheapest layout {soFar}with {design.Goal} is {named.Name}: {(nines is null ? "" : nines + " ")}at {cost}."
            : $"No layout {soFar}{(design.Goal.Judge(named) == Verdict.Undecided ? "is shown to have" : "has")} {design.Goal}. "
                + $"The nearest is {named.Name}{(nines is null ? "" : $", with {nines}")}.";
        if (named.Result is { Scenario.Repair.Threshold: not null, RepairBytesPerUserByte: { } traffic })
            answer += $" Its repairs move {Words.Number(traffic)} times the data a year.";
        if (DoubtOf(design.Goal, named) is { } doubt)
            answer += $" {doubt.Reason}";
        else if (!named.Result.Converged)
            answer += " Its run did not converge.";
        var close = Undecided(design).FirstOrDefault();
        if (close is not null && DoubtOf(design.Goal, close) is { } other)
        {
            answer += other == DoubtOf(design.Goal, named) ? "" : $" There is no verdict on {close.Name}. {other.Reason}";
        }
        else if (close is { Result.IsBounded: true })
        {
            answer += $" There is no verdict on {close.Name}: its risk is known only within bounds. --object-nines needs none.";
        }
        else if (close is not null)
        {
            answer += $" {close.Name} is {(design.NearestMiss is null ? "cheaper, but " : "")}too close to call; "
                + $"a {(close.Result.Converged ? "finer --precision" : "longer --max-time")} may settle it.";
        }

        return design.IsComplete ? answer : answer + " The search was interrupted, so it may have missed a better layout.";
    }

    /// <summary>Those of the layout that the answer names.</summary>
    public static IEnumerable<string> Warnings(Design design) =>
        ResultWarnings.Of(Named(design).Result).Select(warning => $"{Named(design).Name}: {warning}");

    /// <summary>Writes the properties into an open object.</summary>
    public static void Write(Utf8JsonWriter json, Design design)
    {
        json.WriteObject("target", design.Goal, goal =>
        {
            json.WriteFigure(Goal.NinesKey, goal.Nines);
            json.WriteString("kind", JsonOutput.Name(goal.Kind));
            json.WriteFigure("max_eafdl", goal.MaxEafdl);
            json.WriteFigure("max_loss_bytes", goal.MaxLossBytes);
            json.WriteFigure("max_loss_fraction", goal.MaxLossFraction);
            json.WriteMap("survive", goal.Survives, limit => json.WriteNumber(limit.Level, limit.Count));
            json.WriteFigure(Goal.UsableKey, goal.MinUsableBytes);
            json.WriteFigure("min_iops", goal.MinIops);
            json.WriteBoolean("met", design.Passing.Count > 0);
        });
        json.WriteBoolean("complete", design.IsComplete);
        json.WriteObjects("candidates", design.Passing, layout => AssessmentOutput.Write(json, layout));
        json.WriteObjects("frontier", design.Frontier, WritePoint);
        json.WriteObject("nearest_miss", design.NearestMiss, miss =>
        {
            AssessmentOutput.Write(json, miss);
            json.WriteStrings("misses", Misses(design.Goal, miss).Select(check => check.Key));
            json.WriteObjects("remedies", design.Remedies, remedy =>
            {
                json.WriteString("change", remedy.Text);
                json.WriteSettings(remedy.Settings);
                json.WriteFigure("annual_nines", remedy.Changed.Nines?.Value);
            });
        });
        json.WriteObjects("rejected", design.Layouts.Where(layout => design.Goal.Judge(layout) != Verdict.Met), WritePoint);
        json.WriteObjects("skipped", design.Skipped, skipped =>
        {
            json.WriteString("layout", skipped.Name);
            json.WriteString("reason", Rejection.Reason(skipped.Reason));
        });
        json.WriteStrings("notes", design.Notes);

        void WritePoint(Assessment layout)
        {
            AssessmentOutput.WritePoint(json, layout);
            json.WriteString("verdict", JsonOutput.Name(design.Goal.Judge(layout)));
            json.WriteStrings("misses", Misses(design.Goal, layout).Select(check => check.Key));
        }
    }

    /// <summary>Every layout that was solved: those that pass first, each kind cheapest first.</summary>
    public static Table Csv(Design design)
    {
        var frontier = design.Frontier.Select(layout => layout.Name).ToHashSet();
        return AssessmentOutput.Csv(
            design.Layouts.OrderBy(design.Goal.Judge),
            ("verdict", layout => JsonOutput.Name(design.Goal.Judge(layout))),
            ("misses", layout => string.Join(' ', Misses(design.Goal, layout).Select(check => check.Key))),
            ("on_frontier", layout => frontier.Contains(layout.Name) ? "true" : "false"));
    }

    private static Assessment Named(Design design) => design.NearestMiss ?? design.Passing[0];

    private static Doubt? DoubtOf(Goal goal, Assessment layout) =>
        goal.Checks(layout).FirstOrDefault(check => check is { Verdict: Verdict.Undecided, Doubt: not null })?.Doubt;

    private static IEnumerable<Check> Misses(Goal goal, Assessment layout) =>
        goal.Checks(layout).Where(check => check.Verdict != Verdict.Met);

    // Only those that would be the answer if they passed.
    private static IEnumerable<Assessment> Undecided(Design design) => design.Layouts.Where(layout =>
        design.Goal.Judge(layout) == Verdict.Undecided
        && (design.Passing.Count == 0 || layout.UnitCost < design.Passing[0].UnitCost));

    private static string Sentence(Check check) => check.Figure is { } figure
        ? $"Its {check.Name}: {(check.Key == Goal.NinesKey ? Nines.Text(figure) : Figures.WithInterval(figure, check.Spell))}, "
            + $"against a target of {(check.IsCeiling ? "at most" : "at least")} {check.Spell(check.Limit)}."
        : $"Its {check.Name} could not be estimated.";

    private static IEnumerable<string> Remedies(Design design)
    {
        if (design.NearestMiss is not { } miss)
            yield break;
        foreach (var remedy in design.Remedies)
            yield return $"{Words.Capital(remedy.Text)}: {Nines.Text(design.Goal.NinesOf(remedy.Changed))} {design.Goal.Unit}.";
        if (Misses(design.Goal, miss).ToArray() is var misses
            && Array.TrueForAll(misses, check => check is { Figure: not null, Doubt: null }))
        {
            yield return $"A target lowered to what it has: {Words.List(misses.Select(check =>
                $"{check.Name} {check.Spell(check.IsCeiling ? check.Figure!.Value.High : check.Figure!.Value.Low)}"))}.";
        }
    }

    // The steps on both sides of the target, where the frontier is too long to show whole.
    private static Table Frontier(Design design)
    {
        var frontier = design.Frontier;
        var below = frontier.Count(layout => design.Goal.Judge(layout) != Verdict.Met);
        var start = Math.Max(0, Math.Min(below - MostOnFrontier / 2, frontier.Count - MostOnFrontier));
        var isPriced = frontier.Any(layout => layout.Result.CostPerUsableTerabyte is not null);
        return new(
            ["Layout", Column.Numbers(isPriced ? "Cost/TB" : "Raw/usable"), Words.Capital(design.Goal.Unit), "Target"],
            [.. frontier.Skip(start).Take(MostOnFrontier).Select(layout => (Cell[])
                [layout.Name, isPriced ? Cell.Number(layout.Result.CostPerUsableTerabyte) : Nines.Hundredths(layout.RawPerUsable),
                    Nines.Text(design.Goal.NinesOf(layout)), JsonOutput.Name(design.Goal.Judge(layout))])]);
    }

    private static IEnumerable<string> Skips(Design design) => design.Skipped
        .GroupBy(skipped => skipped.Reason.Key)
        .Select(same =>
            $"Skipped {same.First().Name}{(same.Count() > 1 ? $" and {Words.Count(same.Count() - 1)} more" : "")}. "
                + $"{Rejection.Reason(same.First().Reason)}");
}
