using Perdure.Formats.Tables;
using Perdure.Reporting.Reports;

namespace Perdure.Reporting.Results;

/// <summary>The part of a result that sets the published formulas beside it.</summary>
internal static class FormulaReport
{
    public const string Heading = "Published formulas";

    /// <summary>How far they lie from our answer; null if none can be set beside it.</summary>
    public static string? Line(Result result)
    {
        var givesMttdl = result.Formulas.Any(formula => formula.MttdlHours is not null);
        var formulas =
            result.Formulas.Where(formula => formula.Ratio > 0 && formula.MttdlHours is not null == givesMttdl).ToList();
        if (formulas.Count == 0)
            return null;
        var ordered = formulas
            .Select(formula => (formula.Title, Times: givesMttdl ? formula.Ratio!.Value : 1 / formula.Ratio!.Value))
            .OrderBy(formula => formula.Times)
            .Select(formula => (formula.Title, Times: Words.Number(formula.Times, 2)))
            .ToList();
        var least = ordered[0];
        var most = ordered[^1];
        var range = least.Times == most.Times ? least.Times : $"{least.Times} ({least.Title}) to {most.Times} ({most.Title})";
        var ours = !givesMttdl ? "our loss probability" : result.MttdlHours is null ? "our time to a loss" : "that MTTDL";
        return $"give {range} times {ours}";
    }

    public static Section Create(Result result)
    {
        // With repair the formulas give an MTTDL, and without it a loss probability.
        var formulas = result.Formulas;
        var givesMttdl = formulas.Any(formula => formula.MttdlHours is not null);
        var (figure, ratio) = givesMttdl ? ("MTTDL, years", "Ratio to ours") : ("Loss probability", "Ours over it");
        string[] shared = formulas.Count < 2
            ? []
            : [.. formulas[0].Shortfall.Omitted.Where(effect =>
                formulas.All(formula => formula.Shortfall.Omitted.Contains(effect)))];

        // Several formulas often reduce to the same one, and then share a row.
        var rows = formulas.GroupBy(formula => (Words.Number(Figure(formula) ?? 0, 9), formula.Note)).Select(same => new Cell[]
        {
            Cell.Number(Figure(same.First())),
            Cell.Number(same.First().Ratio),
            $"{string.Join(" / ", same.Select(formula => formula.Title))}: {same.First().Shortfall.Line(except: shared)}",
        });
        return new(Heading)
        {
            Text = shared.Length > 0 ? $"All leave out {Words.List(shared)}." : null,
            Table = new Table([Column.Numbers(figure), Column.Numbers(ratio), "Formula, and why it differs"], [.. rows])
                .WithoutEmptyColumns(),
            Notes = [.. formulas
                .Where(formula => formula.Eafdl > 0)
                .Select(formula => Eafdl(formula.Title, formula.Eafdl!.Value, result.Eafdl?.Value))],
        };

        double? Figure(FormulaResult formula) =>
            givesMttdl ? formula.MttdlHours / Duration.HoursPerYear : formula.LossProbability;
    }

    private static string Eafdl(string title, double its, double? ours) =>
        $"EAFDL by {title}: {Words.Number(its)}{(ours > 0 ? $", {Words.Number(its / ours.Value)} times ours" : "")}.";
}
