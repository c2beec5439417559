using Perdure.Formats;
using Perdure.Formats.Results;
using Perdure.Formats.Tables;
using Perdure.Reporting.Charts;
using Perdure.Reporting.Html;
using Perdure.Reporting.Reports;
using Perdure.Reporting.Studies;
using Perdure.Studies;
using Perdure.Studies.Assessments;
using Perdure.Studies.Sensitivities;

namespace Perdure.Reporting.Pages;

/// <summary>The pages of a comparison and of a design search, and the picture of a sensitivity.</summary>
internal static class DecisionPages
{
    // A bound of hundreds of nines would squeeze every real figure into a corner.
    private const double MostNines = 200;

    private static readonly Axis NinesAxis = new("Nines a year");

    public static HtmlReport Of(Report report, Comparison comparison)
    {
        var all = comparison.Assessments;
        var isFew = all.Count <= ResultPage.MostCurves;
        string InkOf(int index) => isFew ? Ink.Series(index) : Ink.Blue;
        Picture? Rows(
            string title,
            string caption,
            Axis axis,
            double? start,
            Func<Assessment, (Estimate Value, string Note)?> figure) =>
            all.Index()
                .SelectMany(each => figure(each.Item) is var (value, note)
                    ? [new RowChart.Row(each.Item.Name, value, note, InkOf(each.Index))]
                    : Array.Empty<RowChart.Row>())
                .ToList() is { Count: > 1 } rows
                ? new(title, new RowChart(axis, rows, start).Draw)
                {
                    Caption = caption + (rows.Count < all.Count ? " Systems with no such figure are left out." : ""),
                }
                : null;

        var isPriced = all.All(each => each.Result.CostPerUsableTerabyte is not null);
        Picture?[] pictures =
        [
            Rows(
                "Durability",
                "Longer is safer. Each further nine leaves a tenth of the risk.",
                NinesAxis,
                0,
                each => Drawable(each.Nines) is { } nines ? (nines, Nines.Text(each.Nines)) : null),
            Rows(
                "Cost",
                "Shorter is cheaper.",
                CostAxis(isPriced),
                0,
                each => (Estimate.Exactly(Cost(each, isPriced)), Words.Number(Cost(each, isPriced)))),
            isFew ? ResultPage.OverTime([.. all.Select(each => new NamedResult(each.Name, each.Result))]) : null,
            Rows(
                "Data lost in an average year",
                "Further left is better. This is over the mission and per byte, so it is fair to systems of different sizes.",
                new("Share of the data", IsLogarithmic: true),
                null,
                each => each.Result.AnnualFractionLost is { Value: > 0, High: < double.PositiveInfinity } share
                    ? (share, Words.Number(share.Value, 2))
                    : null),
        ];
        var sections = report.Sections.Select(section => section with { Heading = section.Heading ?? "Side by side" });
        return new(report with { Sections = [.. sections] })
        {
            Warnings = [.. ComparisonOutput.Warnings(comparison)],
            Pictures = [.. pictures.OfType<Picture>()],
            Scenarios = [.. all.Select(each => ($"Scenario of {each.Name}", each.Choice.Document.ToCommentedYaml()))],
        };
    }

    public static HtmlReport Of(Report report, Design design, ScenarioDocument document)
    {
        var named = design.NearestMiss ?? design.Passing[0];
        var isPriced = design.Layouts.All(each => each.Result.CostPerUsableTerabyte is not null);
        return new(report)
        {
            Emphasis = design.NearestMiss is null ? named.Name : "No layout",
            Tiles =
            [
                new(
                    design.NearestMiss is null ? "Cheapest layout" : "Nearest miss",
                    named.Name,
                    $"{(named.Result.UsableCapacity is { } usable ? $"{usable} usable " : "")}on "
                        + $"{Words.Count(named.Result.DriveCount, "drive")}"),
                new(
                    "Durability",
                    design.Goal.NinesOf(named) is { } nines ? $"{Figures.Value(nines, Figures.Nines)} nines" : "unknown",
                    (design.Goal.Kind == NinesKind.Object ? "per object" : "a year")
                        + (design.Goal.Nines is { } target ? $", for a target of {Words.Number(target, 6)}" : "")),
                new("Cost", Words.Number(Cost(named, isPriced)), isPriced ? "per usable TB" : "raw bytes per usable byte"),
                new(
                    "Searched",
                    Words.Count(design.Layouts.Count, "layout"),
                    $"{Words.Count(design.Passing.Count)} {(design.Passing.Count == 1 ? "meets" : "meet")} the target"),
            ],
            Warnings = [.. DesignOutput.Warnings(design)],
            Pictures = [Frontier(design, named, isPriced), .. LayoutPicture.Of(named.Result, $"Layout of {named.Name}")],
            Scenarios =
            [
                ("Scenario given", document.ToCommentedYaml()),
                ($"Scenario of {named.Name}", named.Choice.Document.ToCommentedYaml()),
            ],
        };
    }

    /// <summary>Null if no change has a figure.</summary>
    public static Picture? Tornado(Sensitivity sensitivity)
    {
        static RowChart.Row? Bar(Change? change) => change is { Gain: var gain } && double.IsFinite(gain.Value)
            ? new(
                change.Name,
                gain,
                (change.Size < 0.005 ? "" : gain.Value < 0 ? "−" : "+") + Nines.Hundredths(change.Size),
                gain.Value < 0 ? Ink.Red : Ink.Green)
            : null;
        var rows = sensitivity.Effects
            .Select(effect => Bar(effect.Better) is { } better ? better with { Opposite = Bar(effect.Worse) } : Bar(effect.Worse))
            .Concat(sensitivity.Fleets.Select(Bar))
            .OfType<RowChart.Row>()
            .ToList();
        var chart = new RowChart(new("Change in nines a year"), rows, Base: 0)
        {
            Keys = [("Safer", Ink.Green), ("Riskier", Ink.Red)],
        };
        return rows.Count == 0
            ? null
            : new("What moves the answer", chart.Draw)
            {
                IsWide = true,
                Caption = "One input is changed at a time. A row's second bar is the opposite change.",
            };
    }

    private static Estimate? Drawable(Estimate? figure) => figure is { } nines && Nines.Rank(nines) is < MostNines and var rank
        ? new(rank, nines.Low, double.IsFinite(nines.High) ? nines.High : rank)
        : null;

    private static Axis CostAxis(bool isPriced) => new(isPriced ? "Cost per usable TB" : "Raw bytes per usable byte");

    private static double Cost(Assessment assessment, bool isPriced) =>
        isPriced ? assessment.Result.CostPerUsableTerabyte!.Value : assessment.RawPerUsable;

    private static Picture Frontier(Design design, Assessment named, bool isPriced)
    {
        // Layouts that cost several times the answer are not the question.
        var dearest = 2 * Cost(named, isPriced);
        var frontier = design.Frontier;
        Estimate? NinesOf(Assessment each) => design.Goal.NinesOf(each);
        bool IsShown(Assessment each) => Drawable(NinesOf(each)) is not null && Cost(each, isPriced) <= dearest;
        var shown = design.Layouts.Where(IsShown).ToList();

        // Only the frontier's large steps are named, since a crowd of labels could not be matched to its points.
        var labelled = frontier.Where((each, index) => index == 0
            || Nines.Rank(NinesOf(each)) - Nines.Rank(NinesOf(frontier[index - 1])) >= 0.5
            || Cost(each, isPriced) > 1.05 * Cost(frontier[index - 1], isPriced))
            .Append(named).Select(each => each.Name).ToHashSet();
        ChartPoint Point(Assessment each) => new(Cost(each, isPriced), Drawable(NinesOf(each))!.Value)
        {
            Name = each.Name,
            Label = labelled.Contains(each.Name) ? each.Name : null,
        };
        Series Points(string name, string ink, Func<Assessment, bool> isIn) =>
            new(name, [.. shown.Where(isIn).Select(Point)], Mark.Point) { Ink = ink };
        Series[] series =
        [
            Points(design.NearestMiss is null ? "The answer" : "The nearest miss", Ink.Amber, each => each.Name == named.Name),
            Points("Meets the target", Ink.Green, each => each.Name != named.Name && design.Goal.Judge(each) == Verdict.Met),
            Points("Falls short", Ink.Muted, each => each.Name != named.Name && design.Goal.Judge(each) != Verdict.Met),
            new(
                "Frontier",
                [.. frontier
                    .Where(IsShown)
                    .Select(each => new ChartPoint(Cost(each, isPriced), Nines.Rank(NinesOf(each))))],
                Mark.Step)
            {
                Ink = Ink.Blue,
            },
        ];
        var axis = design.Goal.Kind == NinesKind.Object ? new("Nines per object") : NinesAxis;
        var rule = design.Goal.Nines is { } target ? (target, "Target") : ((double, string)?)null;
        return Picture.Of(new("Cost against durability", CostAxis(isPriced), axis, series) { Rule = rule }) with
        {
            IsWide = true,
            Caption = "Each point is a layout; up and to the left is better. "
                + "The frontier is the most that each cost buys."
                + (design.Layouts.Count - shown.Count is > 0 and var hidden
                    ? $" Not drawn: {Words.Count(hidden, "layout")} at over twice the cost or with no figure."
                    : ""),
        };
    }
}
