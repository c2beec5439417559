using Perdure.Fitting.Fleets;
using Perdure.Formats.Tables;
using Perdure.Pipeline.Replay;
using Perdure.Reporting.Charts;
using Perdure.Reporting.Reports;
using Perdure.Studies;
using Perdure.Studies.Fleets;

namespace Perdure.Reporting.Studies;

/// <summary>A fleet's study for people.</summary>
internal static class FleetReport
{
    // A table stops here. The charts and JSON go on.
    private const int DeepestRow = 4;

    public static Report Of(ReplayResult study)
    {
        var history = study.History;
        var repeats = history.RepeatsDropped > 0 ? $", without {Words.Count(history.RepeatsDropped, "repeat")}" : "";
        return new($"{Words.Count(history.Log.Times.Length, "failure")} from {history.Spell(history.Start)} "
            + $"to {history.Spell(history.End)}{repeats}")
        {
            Lead = study.Replay is { } replay ? Verdict(replay) : Finding(study),
            Sections =
            [
                .. study.Replay is null ? Array.Empty<Section>() : [Closest(study.Replay, history)],
                .. study.Levels.Select(Overlaps),
                Backtest(study),
                Fitted(study.Fit),
                new("Notes") { Notes = [.. history.Skipped.Select(skipped => skipped.ToString()), .. history.Notes] },
            ],
        };
    }

    // Of the counts far above chance, the one in the smallest part and the shortest window with the most failures.
    private static string Finding(ReplayResult study)
    {
        var findings =
            from level in study.Levels
            from row in level.ByWindow.OrderBy(row => row.WindowHours)
            from depth in Enumerable.Range(2, DeepestRow - 1).Reverse()
            where row.IsBeyondChance(depth)
            select Finding(level.Level.Name, row, depth);
        return findings.FirstOrDefault() ?? "Failures overlapped no more often than chance would have them.";
    }

    private static string Finding(string name, Overlaps overlaps, int failures)
    {
        var mean = overlaps.ByChance[failures];
        var seen = Words.Count((long)overlaps.Observed[failures], "time");
        var chance = overlaps.Independent is null ? "with their locations shuffled" : "if they were independent";
        return $"{failures} drives of one {name} failed within {Words.Time(overlaps.WindowHours)} {seen}, "
            + $"against {(mean == 0 ? "none" : Mean(mean))} {chance}.";
    }

    private static string Verdict(LogReplay replay)
    {
        var system = replay.Copies == 1 ? replay.Description : $"{Words.Count(replay.Copies)} systems of {replay.Description}";
        var lost = replay.Closest.Count(call => call.Margin < 0);
        var tried = $"{Words.Count(replay.Closest.Count, "random assignment")} of the drives";
        return lost == 0
            ? $"Laid out as {system}, this fleet would have lost no data in any of {tried}."
            : $"Laid out as {system}, this fleet would have lost data in {Words.Count(lost)} of {tried}.";
    }

    private static Section Closest(LogReplay replay, FleetHistory history) => new("How close it came")
    {
        Table = new(
            ["At the worst moment", Column.Numbers("Assignments"), "Most often at"],
            [.. FleetOutput
                .Margins(replay)
                .Select(call =>
                    new Cell[] { Margin(call.Margin), Words.Percent(call.Share), history.When(call.Failure) })]),
        Notes = replay.Notes,
    };

    private static string Margin(int margin) => margin switch
    {
        < 0 => "data lost",
        0 => "no redundancy left",
        _ => $"{Words.Count(margin, "drive")} to spare",
    };

    private static Section Overlaps(OverlapStudy level) => new($"Overlaps within {Words.A(level.Level.Name)}")
    {
        Pictures = [.. level.ByWindow.Where(row => row.Observed[2] > 0).Select(row => Picture.Of(Chart(level.Level.Name, row)))],
        Table = new Table(
            [
                "Within",
                Column.Numbers("Failures"),
                Column.Numbers("Seen"),
                Column.Numbers("If independent"),
                Column.Numbers("Shuffled"),
                Column.Numbers("Fitted"),
            ],
            [
                .. from row in level.ByWindow
                   from depth in Enumerable.Range(2, DeepestRow - 1)
                   select new Cell[]
                   {
                       depth == 2 ? Words.Time(row.WindowHours) : "", Cell.Count(depth), Cell.Count((long)row.Observed[depth]),
                       Mean(row.Independent?[depth]), Mean(row.Shuffled[depth]), Mean(row.Fitted?[depth]),
                   },
            ]).WithoutEmptyColumns(),
    };

    private static Chart Chart(string level, Overlaps row)
    {
        Series[] all =
        [
            Line("Seen", row.Observed, Mark.Point),
            Line("Fitted", row.Fitted, Mark.Line),
            Line("Shuffled", row.Shuffled, Mark.Dashed),
            Line("If independent", row.Independent, Mark.Dashed),
        ];
        return new(
            $"Failures in one {level} within {Words.Time(row.WindowHours)}",
            new("Failures together") { Format = depth => double.IsInteger(depth) ? Words.Number(depth) : "" },
            new("Times", IsLogarithmic: true),
            Array.FindAll(all, series => series.Points.Count > 0));

        static Series Line(string name, double[]? counts, Mark mark) => new(
            name,
            [.. (counts ?? [])
                .Index()
                .Where(count => count.Item > 0)
                .Select(count => new ChartPoint(count.Index, count.Item))],
            mark);
    }

    private static Section Backtest(ReplayResult study) => study.Levels.All(level => level.Backtest is null)
        ? new()
        : new("Back-test")
        {
            Text = "Fitted to the first half of the log, each model missed the second half's overlaps by this factor; "
                + "1 is perfect. The log shows overlaps and not losses, so this validates neither.",
            Table = new(
                ["Level", Column.Numbers("If independent"), Column.Numbers("Fitted")],
                [
                    .. from level in study.Levels
                       where level.Backtest is not null
                       select new Cell[]
                       {
                           level.Level.Name,
                           Cell.Number(level.Backtest!.Independent),
                           Cell.Number(level.Backtest.Fitted),
                       },
                ]),
        };

    private static Section Fitted(FleetFit fit)
    {
        if (fit.Log.Levels.All(level => level.Parts is null))
            return new();
        var inShocks = 1 - (double)fit.OwnFailures / fit.Log.Times.Length;
        List<string> sentences =
        [
            inShocks > 0
                ? $"{Words.Percent(inShocks, 2)} of the failures came in shocks."
                : "There are no shocks beyond chance.",
        ];
        if (fit.Batches is { } batches)
        {
            sentences.Add($"{Words.Percent(batches.Probability, 2)} of the {Words.Plural(batches.Level.Name)} fail "
                + $"{Words.Number(batches.Factor, 2)} times as often as the rest, or hold more drives.");
        }

        if (fit.OwnAfr is null)
            sentences.Add("For the drives' own rate and the batches, give the number of drives with --parts drive=N.");
        return new("For a scenario")
        {
            Text = string.Join(' ', sentences),
            Verbatim = FleetOutput.Block(fit) is { Length: > 0 } block ? block.TrimEnd() : null,
        };
    }

    private static string Mean(double? count) => count is { } mean ? Words.Number(mean, mean < 10 ? 2 : 3) : "";
}
