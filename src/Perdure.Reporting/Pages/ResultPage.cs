using Perdure.Formats.Results;
using Perdure.Formats.Tables;
using Perdure.Reporting.Charts;
using Perdure.Reporting.Html;
using Perdure.Reporting.Reports;
using Perdure.Reporting.Results;
using Perdure.Reporting.Studies;
using Perdure.Studies.Sensitivities;

namespace Perdure.Reporting.Pages;

/// <summary>The page of one result.</summary>
internal static class ResultPage
{
    public const int MostCurves = 8;

    private const int MostPoolCurves = 4;

    /// <param name="report">The result as the other formats show it.</param>
    /// <param name="result">What to draw.</param>
    /// <param name="sensitivity">Null if it was not asked for.</param>
    public static HtmlReport Create(Report report, Result result, Sensitivity? sensitivity = null) => new(
        report with { Sections = [.. Sections(report, result)] })
    {
        Tiles = [.. Tiles(result)],
        Leading =
        [
            .. report.Sections.Where(section => section.Heading == AdviceOutput.Heading),
            PoolReport.Riskiest(result),
            GroupReport.Riskiest(result),
            CopyReport.Section(result),
        ],
        Warnings = [.. ResultReport.Warnings(result)],
        Pictures =
        [
            .. new[]
            {
                sensitivity is null ? null : DecisionPages.Tornado(sensitivity),
                OverTime(
                    [
                        new(result.PoolName ?? "Whole system", result),
                        .. PoolRisks.Ranked(result).Take(MostPoolCurves),
                        .. result.Copies,
                    ]),
                Sizes(result),
                Failures(result),
                Causes(result),
            }
                .OfType<Picture>(),
            .. LayoutPicture.Of(result, "Layout"),
        ],
    };

    /// <summary>The loss probability of each result as its mission goes on; null if none has a curve.</summary>
    public static Picture? OverTime(IReadOnlyList<NamedResult> results)
    {
        var points = results.SelectMany(each => each.Result.LossCurve).Where(point => point.LossProbability.Value > 0).ToList();
        if (points.Count < 2)
            return null;
        var (unit, hours) = TimeUnit(points.Max(point => point.Hours));
        var isLikely = results.All(each => each.Result.LossProbability?.Value >= 0.05);
        var chance = new Axis("Probability of a loss by then", IsLogarithmic: !isLikely)
        {
            Format = isLikely ? share => Words.Percent(share) : null,
        };
        Series Curve(NamedResult each) => new(
            each.Name,
            [.. each.Result.LossCurve
                .Where(point => point.LossProbability.Value > 0)
                .Select(point => new ChartPoint(
                    point.Hours / hours,
                    Phrases.IsRough(each.Result)
                        ? Estimate.Exactly(point.LossProbability.Value)
                        : point.LossProbability))]);
        return Picture.Of(new("Chance of loss over time", new($"{unit} from the start"), chance, [.. results.Select(Curve)])) with
        {
            Caption = results.Any(each => Phrases.IsRough(each.Result))
                ? "A run that rests on a few large samples has no band: the truth may lie far above its line."
                : points.Exists(point => point.LossProbability.High > point.LossProbability.Low)
                    ? "The band is the 95% interval, where it is wider than the line."
                : "Solved exactly, with no sampling error.",
        };
    }

    /// <summary>The unit that makes round ticks of a span of time.</summary>
    public static (string Name, double Hours) TimeUnit(double span) => span switch
    {
        > 2 * Duration.HoursPerYear => ("Years", Duration.HoursPerYear),
        >= Duration.HoursPerYear / 3 => ("Months", Duration.HoursPerYear / 12),
        > 72 => ("Days", 24),
        _ => ("Hours", 1),
    };

    private static IEnumerable<Section> Sections(Report report, Result result) => report.Sections
        .Where(section => section.Heading is not (AdviceOutput.Heading or CopyReport.Heading or SensitivityOutput.CurveHeading)
            && section.Heading != PoolReport.Riskiest(result).Heading
            && section.Heading != GroupReport.Riskiest(result).Heading)
        .Select((section, index) => section switch
        {
            { Heading: null } when index == 0 => section with { Heading = "Figures" },
            { Heading: FormulaReport.Heading } when Formulas(result) is { } picture => section with { Pictures = [picture] },
            _ => section,
        });

    private static IEnumerable<Tile> Tiles(Result result)
    {
        var mission = $"in {Words.Time(result.Scenario.MissionHours)}";
        if (Phrases.OfMission(result, result.LossProbability) is { High: > 0 } loss)
        {
            var interval = Figures.Interval(loss, Phrases.Number).Trim('(', ')');
            yield return new(
                "Any loss",
                Figures.Value(loss, Figures.Chance),
                interval.Length > 0 ? $"{mission}, {interval}" : mission);
        }

        if (Headline.ShareOfBlocks(result) is not null && result.OutrightLossProbability is { High: > 0 } outright)
            yield return new(
                "A large loss",
                Figures.Value(outright, Figures.Chance),
                Phrases.Join(": ", mission, Headline.OutrightSize(result)));
        else if (result.FractionLostOutright is > 0 and var share && result.StoredUserBytes is { } bytes)
            yield return new(
                "Size of a loss",
                Words.Size(share * bytes),
                share >= Headline.Whole ? "all that is stored" : $"on average, of {Words.Size(bytes)} stored");

        if (result.NinesOf(NinesKind.System) is { Low: < double.PositiveInfinity } nines)
        {
            var each = result.ObjectNines is { } own ? $"{Figures.Nines(own)} per object" : null;
            yield return new(
                "Durability",
                $"{Figures.Value(nines, Figures.Nines)} nines",
                Phrases.Join("; ", Phrases.IsRough(result) ? "or far fewer" : "a year", each));
        }
        else if (result.MttdlHours is { } mttdl)
        {
            yield return new("Mean time to loss", Figures.Value(mttdl, Words.Time), "in the long run (MTTDL)");
        }

        var isDegraded = result.DrivesDown > 0 || result.HasLessToleranceNow;
        if ((isDegraded ? result.FaultToleranceNow : result.FaultTolerance) is [var drives, ..] levels)
        {
            var larger = Phrases.Survived([.. levels.Skip(1)]);
            yield return new(
                isDegraded ? "Survives now" : "Survives",
                Words.Count(Math.Max(drives.Count, 0), isDegraded ? "more drive" : "drive"),
                larger is not null ? $"or {larger}"
                    : result.DrivesDown > 0 ? $"with {Words.Count(result.DrivesDown, "drive")} down"
                    : drives.Count > 1 ? "failing together"
                    : drives.Count > 0 ? "whichever it is"
                    : null);
        }
    }

    private static Picture? Causes(Result result)
    {
        var causes = result.Causes.Where(cause => cause.Value > 0).OrderByDescending(cause => cause.Value).ToList();
        if (causes.TrueForAll(cause => cause.Key == Cause.Drives))
            return null;
        var chart = new RowChart(
            new("Share of the losses") { Format = share => Words.Percent(share) },
            [.. causes.Select(cause => new RowChart.Row(
                Words.Capital(Figures.Cause(cause.Key)),
                Estimate.Exactly(cause.Value),
                Phrases.Share(cause.Value)))],
            Base: 0)
        { Spans = [1] };
        return new("Losses by cause", chart.Draw)
        {
            Caption = "Each loss within the mission is counted under one cause. Removing a cause may save less than its share.",
        };
    }

    private static Picture? Sizes(Result result)
    {
        var sizes = result.LossSizes.Where(point => point is { Fraction: > 0, Probability: > 0 }).ToList();
        if (sizes is not [var least, .., var most] || most.Fraction < 1.01 * least.Fraction)
            return null;
        var size = result.StoredUserBytes is null
            ? new Axis("Share of the data lost", IsLogarithmic: true)
            : new Axis("Data lost", IsLogarithmic: true) { Format = Words.Size };
        var chance = new Axis("Chance of losing this much or more", IsLogarithmic: true);

        // Between two sizes lie no losses, so the chance drops straight after the smaller.
        var scale = result.StoredUserBytes ?? 1;
        var points = sizes.SelectMany((point, index) => new[] { sizes[Math.Max(index - 1, 0)].Fraction, point.Fraction }
            .Select(fraction => new ChartPoint(fraction * scale, point.Probability)));
        return Picture.Of(new("Chance against size of loss", size, chance, [new("Chance", [.. points.Distinct()])])) with
        {
            Caption = $"Within {Words.Time(result.Scenario.MissionHours)}, "
                + $"from {Phrases.Size(result, least.Fraction)} up to the largest loss, {Phrases.Size(result, most.Fraction)}.",
        };
    }

    private static Picture? Failures(Result result)
    {
        if (result.FailuresToLoss is not { Distribution: [_, ..] chances } failures)
            return null;
        var floor = chances.Max() / 500;
        var bars = chances.Select((chance, count) => new ChartPoint(count, chance)).Where(point => point.Y.Value >= floor);
        return Picture.Of(new(
            "Drive failures up to the loss",
            new("Failed drives"),
            new("Share of losses") { Format = share => Words.Percent(share) },
            [new("Share of losses", [.. bars], Mark.Bar)])) with
        {
            Caption = $"With nothing repaired, data is lost after {Words.Number(failures.Mean.Value)} drive failures on average.",
        };
    }

    private static Picture? Formulas(Result result)
    {
        static string Times(double ratio) =>
            ratio is > 0.95 and < 1.05 ? "within 5%"
                : ratio > 1 ? $"{Words.Number(ratio, 2)}× optimistic"
                : $"{Words.Number(1 / ratio, 2)}× pessimistic";
        var rows = result.Formulas
            .Where(formula => formula.Ratio is > 1e-300 and < 1e300)
            .OrderBy(formula => formula.Ratio)
            .Select(formula => new RowChart.Row(
                formula.Title,
                Estimate.Exactly(formula.Ratio!.Value),
                Times(formula.Ratio.Value),
                formula.Ratio > 1.05 ? Ink.Red : formula.Ratio < 0.95 ? Ink.Amber : Ink.Green))
            .ToList();
        var chart = new RowChart(new("The formula's durability over ours", IsLogarithmic: true), rows, Base: 1)
        {
            Rule = (1, "Our answer"),
            Spans = [0.5, 2],
        };
        return rows.Count == 0
            ? null
            : new("Beside the published formulas", chart.Draw)
            {
                Caption = "To the right, a formula promises more than the system gives. The table below says why each differs."
                    + (MainFigures.Parting(result) is { } parting ? $" These are long-run figures: {parting}." : ""),
            };
    }
}
