using Perdure.Formats.Tables;

namespace Perdure.Reporting.Charts;

/// <summary>Named rows against one horizontal axis, each a bar from a base or a point with its interval.</summary>
/// <param name="Axis">Along the bottom.</param>
/// <param name="Rows">From the top.</param>
/// <param name="Base">Where bars start; null for points.</param>
internal sealed record RowChart(Axis Axis, IReadOnlyList<RowChart.Row> Rows, double? Base = null)
{
    /// <summary>A value marked down the plot, such as a target.</summary>
    public (double X, string Label)? Rule { get; init; }

    /// <summary>What the colours mean.</summary>
    public (string Name, string Ink)[] Keys { get; init; } = [];

    /// <summary>Values that the axis reaches, whatever the rows hold.</summary>
    public double[] Spans { get; init; } = [];

    public void Draw(Canvas canvas)
    {
        var names = Rows.Max(row => Canvas.Measure(row.Name)) + 12;
        var notes = Rows.Max(row => Canvas.Measure(row.Note)) + 14;

        // Names too long to stand beside their bars go above them.
        var isStacked = canvas.Width - names - notes < 0.42 * canvas.Width;
        var (left, right, pitch) = isStacked
            ? (6, canvas.Width - 6, 38)
            : (names + 4, canvas.Width - notes, Rows.Count > 6 ? 26 : Rows.Count > 3 ? 32 : 42);
        var top = Rule is null ? 0 : 20.0;
        var bottom = top + pitch * Rows.Count + 2;
        var scale = Fitted(right - left);
        double X(double value) => left + scale.Share(value) * (right - left);
        double Middle(int index) => top + pitch * index + (isStacked ? 26 : pitch / 2.0);
        void Upright(double value, string ink, string dashes = "none")
        {
            for (var index = 0; index < (isStacked ? Rows.Count : 1); index++)
                canvas.Line(
                    X(value),
                    isStacked ? Middle(index) - 9 : top,
                    X(value),
                    isStacked ? Middle(index) + 9 : bottom,
                    ink,
                    dashes: dashes);
        }

        void Bar(Row row, double middle)
        {
            var start = X(Base!.Value);
            var end = X(row.Value.Value);
            var half = isStacked ? 6 : 8;
            canvas.Box(
                Math.Min(start, end),
                middle - half,
                Math.Max(Math.Abs(end - start), 1.5),
                2 * half,
                row.Ink,
                tip: $"{row.Name}: {row.Note}");
        }

        canvas.Line(left, bottom, right, bottom, Ink.Axis);
        foreach (var tick in scale.Ticks)
        {
            Upright(tick.Value, tick.Value == Base ? Ink.Axis : Ink.Grid);
            canvas.Label(Math.Clamp(X(tick.Value), tick.Width / 2, canvas.Width - tick.Width / 2), bottom + 14, tick, "middle");
        }

        if (Rule is var (level, label))
        {
            Upright(level, Ink.Text, "4 3");
            canvas.Text(
                Math.Clamp(X(level), Canvas.Measure(label) / 2, canvas.Width - Canvas.Measure(label) / 2),
                8,
                label,
                "middle",
                Ink.Text);
        }

        // On a log axis a bar's area would mean nothing.
        var isStem = Base is not null && Axis.IsLogarithmic;
        foreach (var (index, row) in Rows.Index())
        {
            var middle = Middle(index);
            var at = X(row.Value.Value);
            var tip = $"{row.Name}: {row.Note}";
            var line = isStacked ? middle - 17 : middle;
            canvas.Text(
                0,
                line,
                Canvas.Fit(row.Name, isStacked ? canvas.Width - Canvas.Measure(row.Note) - 12 : names),
                ink: Ink.Text);
            canvas.Text(canvas.Width, line, row.Note, "end", Ink.Text, isBold: true);
            if (row.Opposite is { } other)
                Bar(other, middle);
            if (isStem)
                canvas.Line(X(Base!.Value), middle, at, middle, row.Ink, 3);
            else if (Base is not null)
                Bar(row, middle);
            else
                canvas.Line(left, middle, right, middle, Ink.Grid);
            if (X(row.Value.High) - X(row.Value.Low) > 4)
            {
                canvas.Line(
                    X(row.Value.Low),
                    middle,
                    X(row.Value.High),
                    middle,
                    Base is null ? row.Ink : Ink.Text,
                    Base is null ? 2 : 1.2);
            }

            if (Base is null || isStem)
                canvas.Marker(at, middle, row.Ink, size: 5.5, tip: tip);
        }

        var title = Canvas.Fit(Axis.Label, canvas.Width);
        var half = Math.Min(Canvas.Measure(title), canvas.Width) / 2;
        canvas.Text(Math.Clamp((left + right) / 2, half, canvas.Width - half), bottom + 34, title, "middle");
        canvas.Height = bottom + 44;
        canvas.Legend(Keys.Select(key =>
            (key.Name, (Action<double, double>)((x, y) => canvas.Box(x - 4, y - 5, 10, 10, key.Ink)))));
    }

    private Scale Fitted(double length)
    {
        var most = Rows.Max(row => Math.Abs(row.Value.Value));
        double[] values =
        [
            .. Rows.SelectMany(row => new[]
            {
                row.Value.Value,
                row.Value.Low,
                Axis.IsLogarithmic || most == 0 ? row.Value.High : Math.Min(row.Value.High, 2 * most),
            }),
            .. new[] { Base, Rule?.X }.OfType<double>(),
            .. Rows.Select(row => row.Opposite?.Value.Value).OfType<double>(),
            .. Spans,
        ];
        for (var steps = (int)(length / 36); ; steps--)
        {
            var scale = Scale.Of(Axis, values, steps);
            var haveRoom = scale.Ticks.Zip(
                scale.Ticks.Skip(1),
                (a, b) => (scale.Share(b.Value) - scale.Share(a.Value)) * length > Math.Max(a.Width, b.Width) * 1.5 + 8);
            if (steps <= 2 || haveRoom.All(fits => fits))
                return scale;
        }
    }

    /// <param name="Name">At the left.</param>
    /// <param name="Value">Where the bar ends or the point lies.</param>
    /// <param name="Note">The value in words, at the right.</param>
    /// <param name="Ink">Its colour.</param>
    internal sealed record Row(string Name, Estimate Value, string Note, string Ink = Charts.Ink.Blue)
    {
        /// <summary>A second bar from the same base.</summary>
        public Row? Opposite { get; init; }
    }
}
