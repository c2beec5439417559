using Perdure.Formats.Tables;

namespace Perdure.Reporting.Charts;

/// <summary>Draws a <see cref="Chart"/>: lines with their bands, points and bars with their intervals.</summary>
internal sealed class Plot
{
    private const double Top = 30, Inset = 12;
    private const int MostDots = 16;

    private readonly Chart chart;
    private readonly Canvas canvas;
    private readonly Series[] all;
    private readonly Scale x, y;
    private readonly double left, right, bottom, inset, slot;

    public Plot(Chart chart, Canvas canvas)
    {
        this.chart = chart;
        this.canvas = canvas;
        all = [.. chart.Series.Select(series => series with
        {
            Points = [.. series.Points.Where(point =>
                Scale.CanShow(chart.X, point.X) && Scale.CanShow(chart.Y, point.Y.Value))],
        })];
        var points = all.SelectMany(series => series.Points).ToList();
        bottom = Top + Math.Clamp(0.42 * canvas.Width, 180, 310);
        y = Scale.Of(chart.Y, Heights(points), (int)((bottom - Top) / 29));
        left = y.Ticks.Max(tick => tick.Width) + 9;
        right = canvas.Width - 4;

        double[] places = [.. points.Select(point => point.X).Distinct().Order()];
        var hasBars = all.Any(series => series.Mark == Mark.Bar);
        inset = hasBars ? Math.Clamp((right - left) / (2 * Math.Max(places.Length, 1)), 6, 0.15 * (right - left))
            : all.Any(series => series.Mark == Mark.Point || HasDots(series)) ? Inset : 0;
        double[] span =
            !chart.X.IsLogarithmic && !hasBars && places is [> 0 and var first, .., var last] && first < last / 20
                ? [0, .. places]
                : places;
        for (var steps = (int)((right - left) / 42); ; steps--)
        {
            x = Scale.Of(chart.X, span, steps, isTight: true);
            if (x.Ticks.Count < 3 && !hasBars)
                x = Scale.Of(chart.X, span, steps);
            var haveRoom = x.Ticks.Zip(x.Ticks.Skip(1), (a, b) => X(b.Value) - X(a.Value) > (a.Width + b.Width) / 2 + 18);
            if (steps <= 2 || haveRoom.All(fits => fits))
                break;
        }

        slot = 0.8 * Math.Min(places.Zip(places.Skip(1), (one, next) => X(next) - X(one)).DefaultIfEmpty(80).Min(), 2.5 * inset);
    }

    public void Draw()
    {
        DrawAxes();
        var styles = Styles();
        var backToFront = all.Zip(styles)
            .Where(pair => pair.First.Points.Count > 0)
            .Reverse()
            .OrderBy(pair => pair.First.Mark == Mark.Point);
        foreach (var (series, style) in backToFront)
        {
            var ink = InkOf(series, style);
            if (series.Mark == Mark.Bar)
                DrawBars(series, ink);
            else if (series.Mark != Mark.Point)
                DrawLine(series, ink);
            if (series.Mark == Mark.Point || HasDots(series))
                DrawPoints(series, ink, style);
        }

        DrawLabels();
        if (chart.Series.Count < 2)
            return;
        canvas.Height += 4;
        canvas.Legend(all.Zip(styles)
            .Where(pair => pair.First.Points.Count > 0)
            .Select(pair =>
                (pair.First.Name, (Action<double, double>)((atX, atY) => DrawKey(pair.First, pair.Second, atX, atY)))));
    }

    private static string InkOf(Series series, int style) => series.Ink ?? Ink.Series(style);

    private static string Dashes(Series series) => series.Mark == Mark.Dashed ? "6 4" : "none";

    private double X(double value) => left + inset + x.Share(value) * (right - left - 2 * inset);

    private double Y(double value) => bottom - y.Share(value) * (bottom - Top);

    // Dots show where a line was worked out, unless other points would be mistaken for them.
    // A line of one point has nothing else to show.
    private bool HasDots(Series series) =>
        series is { Mark: Mark.Line or Mark.Dashed, Points.Count: 1 }
        || (series is { Mark: Mark.Line, Points.Count: <= MostDots } && all.All(other => other.Mark != Mark.Point));

    private List<double> Heights(List<ChartPoint> points)
    {
        List<double> heights =
            [.. points.Select(point => point.Y.Value), .. chart.Rule is { } rule ? [rule.Y] : Array.Empty<double>()];
        if (heights.Count == 0)
            return heights;

        // One very wide interval must not flatten all the rest.
        var least = heights.Min();
        var most = heights.Max();
        var (floor, ceiling) = chart.Y.IsLogarithmic ? (least / 30, most * 30) : (least - Math.Abs(most), most + Math.Abs(most));
        heights.AddRange(points
            .SelectMany(point => new[] { point.Y.Low, point.Y.High })
            .Where(end => Scale.CanShow(chart.Y, end))
            .Select(end => Math.Clamp(end, floor, ceiling)));
        if (!chart.Y.IsLogarithmic && (all.Any(series => series.Mark == Mark.Bar) || least > 0 && least < 0.4 * most))
            heights.Add(0);
        return heights;
    }

    // "clustered, formula" and "clustered, simulation" share a colour if their marks differ.
    private int[] Styles()
    {
        string Family(Series series) => series.Name.Split(", ")[0];
        string[] keys = [.. all.Select(series =>
            all.Where(other => Family(other) == Family(series))
                .CountBy(other => other.Mark)
                .All(count => count.Value == 1)
                ? Family(series)
                : series.Name)];
        var distinct = keys.Distinct().ToList();
        return [.. keys.Select(key => distinct.IndexOf(key))];
    }

    private void DrawAxes()
    {
        canvas.Text(0, 8, Canvas.Fit(chart.Y.Label, canvas.Width));
        foreach (var tick in y.Ticks)
        {
            canvas.Line(left, Y(tick.Value), right, Y(tick.Value), Ink.Grid);
            canvas.Label(left - 7, Y(tick.Value), tick, "end");
        }

        canvas.Line(left, bottom, right, bottom, Ink.Axis);
        foreach (var tick in x.Ticks)
        {
            canvas.Line(X(tick.Value), bottom, X(tick.Value), bottom + 4, Ink.Axis);
            canvas.Label(Math.Clamp(X(tick.Value), tick.Width / 2, canvas.Width - tick.Width / 2), bottom + 16, tick, "middle");
        }

        canvas.Text((left + right) / 2, bottom + 36, Canvas.Fit(chart.X.Label, right - left), "middle");
        canvas.Height = bottom + 46;
        if (chart.Rule is not var (level, label))
            return;
        canvas.Line(left, Y(level), right, Y(level), Ink.Text, dashes: "4 3");
        canvas.Text(right, Y(level) + (Y(level) > bottom - 20 ? -10 : 11), label, "end", Ink.Text);
    }

    private void DrawLine(Series series, string ink)
    {
        var points = Thinned(series.Points);
        IEnumerable<(double X, double Y)> Trace(Func<Estimate, double> height) => points.SelectMany((point, index) =>
            series.Mark == Mark.Step && index > 0
                ? new[] { (X(point.X), Y(height(points[index - 1].Y))), (X(point.X), Y(height(point.Y))) }
                : [(X(point.X), Y(height(point.Y)))]);
        static Markup Path(IEnumerable<(double X, double Y)> trace) =>
            trace.Aggregate(new Markup(), (path, at) => path.Add($"{(path.IsEmpty ? "M" : " ")}{at.X} {at.Y}"));

        if (points.Any(point => point.Y.High > point.Y.Low))
        {
            canvas.Body.Add($"<path d=\"{Path(Trace(band => band.High).Concat(Trace(band => band.Low).Reverse()))}z\" "
                + $"fill=\"{ink}\" fill-opacity=\"0.18\"/>");
        }

        canvas.Body.Add($"<path d=\"{Path(Trace(band => band.Value))}\" fill=\"none\" "
            + $"stroke=\"{ink}\" stroke-width=\"2\" stroke-linejoin=\"round\" "
            + $"stroke-dasharray=\"{Dashes(series)}\"><title>{series.Name}</title></path>");
    }

    // Keeps the first and last point of each column of pixels.
    private List<ChartPoint> Thinned(IReadOnlyList<ChartPoint> points) => [.. points.Where((_, index) =>
        index == 0 || index == points.Count - 1 || (int)X(points[index - 1].X) != (int)X(points[index + 1].X))];

    private void DrawPoints(Series series, string ink, int style)
    {
        var size = series.Mark != Mark.Point ? 3.5
            : series.Points.Count > MostDots ? 4
            : series.Points is [{ Label: not null }] ? 6
            : 4.5;
        foreach (var point in series.Points.DistinctBy(point => ((int)X(point.X), (int)Y(point.Y.Value))))
        {
            var at = X(point.X) + Dodge(series, point);
            if (series.Mark == Mark.Point)
                DrawInterval(at, point.Y, ink);
            canvas.Marker(at, Y(point.Y.Value), ink, style, size, Tip(series, point));
        }
    }

    // Figures that agree, such as a printed one and ours, stand shoulder to shoulder so that neither is hidden.
    private double Dodge(Series series, ChartPoint point)
    {
        var alike = all.Where(other =>
                other.Mark == Mark.Point
                && other.Points.Any(each => each.X == point.X && Math.Abs(Y(each.Y.Value) - Y(point.Y.Value)) < 5))
            .ToList();
        return alike.FindIndex(other => ReferenceEquals(other, series)) is >= 0 and var index
            ? 9 * (index - (alike.Count - 1) / 2.0)
            : 0;
    }

    private void DrawBars(Series series, string ink)
    {
        var bars = all.Where(other => other.Mark == Mark.Bar).ToList();
        var width = slot / bars.Count;
        foreach (var point in series.Points)
        {
            var start = X(point.X) - slot / 2 + width * bars.FindIndex(other => ReferenceEquals(other, series));
            var end = Y(point.Y.Value);
            var zero = Y(0);
            canvas.Box(
                start,
                Math.Min(end, zero),
                Math.Max(width - (width > 5 ? 1 : 0), 0.5),
                Math.Abs(zero - end),
                ink,
                1,
                Tip(series, point));
            DrawInterval(start + width / 2, point.Y, Ink.Text);
        }
    }

    private void DrawInterval(double at, Estimate estimate, string ink)
    {
        if (Y(estimate.Low) - Y(estimate.High) > 4)
            canvas.Line(at, Y(estimate.Low), at, Y(estimate.High), ink, 1.4);
    }

    // Each label takes the first free corner of its point, or is left out.
    private void DrawLabels()
    {
        var points = all.SelectMany(series => series.Points).ToList();
        if (points.TrueForAll(point => point.Label is null))
            return;
        var taken = points.ConvertAll(point => (Left: X(point.X) - 4, Right: X(point.X) + 4, Y: Y(point.Y.Value)));
        if (chart.Rule is var (level, label))
            taken.Add((right - Canvas.Measure(label), right, Y(level) + 11));
        foreach (var point in points.Where(point => point.Label is not null))
        {
            var text = Canvas.Fit(point.Label!, canvas.Width / 3);
            var atX = X(point.X);
            var atY = Y(point.Y.Value);
            var width = Canvas.Measure(text);
            var corner = new[]
            {
                (Left: atX - 5 - width, Right: atX - 5, Y: atY - 11),
                (Left: atX + 5, Right: atX + 5 + width, Y: atY - 11),
                (Left: atX + 7, Right: atX + 7 + width, Y: atY + 11),
            }
                .FirstOrDefault(box =>
                    box.Left > left
                    && box.Right < right
                    && box.Y < bottom - 6
                    && !taken.Exists(other =>
                        other.Left < box.Right + 3
                        && box.Left - 3 < other.Right
                        && Math.Abs(other.Y - box.Y) < (other.Right - other.Left > 8.5 ? 13 : 10)));
            if (corner == default)
                continue;
            taken.Add(corner);
            canvas.Text(
                corner.Left < atX ? corner.Right : corner.Left,
                corner.Y,
                text,
                corner.Left < atX ? "end" : "start",
                Ink.Text);
        }
    }

    private void DrawKey(Series series, int style, double atX, double atY)
    {
        var ink = InkOf(series, style);
        if (series.Mark == Mark.Bar)
            canvas.Box(atX - 5, atY - 5, 10, 10, ink);
        else if (series.Mark != Mark.Point)
            canvas.Line(atX - 8, atY, atX + 8, atY, ink, 2, Dashes(series));
        if (series.Mark == Mark.Point || HasDots(series))
            canvas.Marker(atX, atY, ink, style, 4);
    }

    private string Tip(Series series, ChartPoint point)
    {
        static string Show(Axis axis, double value) => axis.Format?.Invoke(value) ?? Words.Number(value, 4);
        var interval = point.Y is { High: double.PositiveInfinity, Low: < double.PositiveInfinity }
            ? $" (at least {Show(chart.Y, point.Y.Low)})"
            : point.Y.High > point.Y.Low ? $" ({Show(chart.Y, point.Y.Low)} to {Show(chart.Y, point.Y.High)})"
            : "";
        return $"{point.Name ?? series.Name}: {Show(chart.Y, point.Y.Value)}{interval} at {Show(chart.X, point.X)}";
    }
}
