namespace Perdure.Reporting.Charts;

/// <summary>An SVG drawing of a fixed width, which grows downward.</summary>
internal sealed class Canvas(double width)
{
    public const double FontSize = 12, LineHeight = 15;

    public double Width => width;

    /// <summary>The bottom of what has been drawn.</summary>
    public double Height { get; set; }

    public Markup Body { get; } = new();

    /// <summary>A generous guess, since the reader's font is unknown.</summary>
    public static double Measure(string text) => FontSize * text.Sum(c => c switch
    {
        ' ' or '.' or ',' or ':' or ';' or 'i' or 'l' or 'j' or 'I' or '\'' => 0.3,
        'f' or 't' or 'r' or '(' or ')' or '/' => 0.41,
        'm' or 'w' or 'M' or 'W' or '%' => 0.92,
        >= 'A' and <= 'Z' or '+' or '×' or '−' => 0.7,
        >= '\u2E80' => 1,
        _ => 0.61,
    });

    /// <summary>The text, cut short if it is wider than the room.</summary>
    public static string Fit(string text, double room)
    {
        if (Measure(text) <= room)
            return text;
        var length = Math.Min(text.Length, 200);
        while (length > 1 && (Measure(text[..length]) + FontSize > room || char.IsHighSurrogate(text[length - 1])))
            length--;
        return text[..length].TrimEnd() + "…";
    }

    /// <summary>Writes one line, centred vertically on <paramref name="y"/>.</summary>
    public void Text(double x, double y, string text, string anchor = "start", string ink = Ink.Faint, bool isBold = false)
    {
        Body.Add($"<text x=\"{x}\" y=\"{y + 4}\" text-anchor=\"{anchor}\" fill=\"{ink}\"");
        if (isBold)
            Body.Add($" font-weight=\"600\"");
        Body.Add($">{text}</text>");
    }

    public void Label(double x, double y, Tick tick, string anchor)
    {
        if (tick.Exponent is null)
            Text(x, y, tick.Text, anchor);
        else
            Body.Add($"<text x=\"{x}\" y=\"{y + 4}\" text-anchor=\"{anchor}\" fill=\"{Ink.Faint}\">{tick.Text}<tspan "
                + $"dy=\"-5\" font-size=\"10\">{tick.Exponent}</tspan></text>");
    }

    public void Line(double x1, double y1, double x2, double y2, string ink, double thickness = 1, string dashes = "none") =>
        Body.Add($"<path d=\"M{x1} {y1}L{x2} {y2}\" stroke=\"{ink}\" stroke-width=\"{thickness}\" "
            + $"stroke-dasharray=\"{dashes}\"/>");

    public void Box(double x, double y, double across, double down, string ink, double radius = 2, string? tip = null) =>
        Body.Add($"<rect x=\"{x}\" y=\"{y}\" width=\"{across}\" height=\"{down}\" rx=\"{radius}\" "
            + $"fill=\"{ink}\">{Tip(tip)}</rect>");

    /// <summary>A point. Shapes tell series apart where colours cannot.</summary>
    public void Marker(double x, double y, string ink, int shape = 0, double size = 4.5, string? tip = null)
    {
        var r = size;
        var path = (shape % 4) switch
        {
            0 => new Markup().Add($"M{x - r} {y}a{r} {r} 0 1 0 {2 * r} 0a{r} {r} 0 1 0 {-2 * r} 0"),
            1 => new Markup().Add($"M{x} {y - 1.3 * r}l{1.3 * r} {1.3 * r} {-1.3 * r} {1.3 * r} {-1.3 * r} {-1.3 * r}"),
            2 => new Markup().Add($"M{x - 0.9 * r} {y - 0.9 * r}h{1.8 * r}v{1.8 * r}h{-1.8 * r}"),
            _ => new Markup().Add($"M{x} {y - 1.3 * r}l{1.2 * r} {2.2 * r}h{-2.4 * r}"),
        };
        Body.Add($"<path d=\"{path}z\" fill=\"{ink}\" stroke=\"{Ink.Paper}\">{Tip(tip)}</path>");
    }

    /// <summary>Adds rows of names, each after a key that is drawn around the point given.</summary>
    public void Legend(IEnumerable<(string Name, Action<double, double> DrawKey)> entries, bool isCentred = false)
    {
        const double Key = 22, Gap = 12, Row = 19;
        var x = double.PositiveInfinity;
        var all = entries.ToList();
        var start = isCentred ? Math.Max((width + Gap - all.Sum(entry => Key + Measure(entry.Name) + Gap)) / 2, 0) : 0;
        foreach (var (name, drawKey) in all)
        {
            var text = Fit(name, width - Key);
            if (x + Key + Measure(text) > width)
            {
                x = start;
                Height += Row;
            }

            drawKey(x + 8, Height - Row / 2);
            Text(x + Key, Height - Row / 2, text, ink: Ink.Text);
            x += Key + Measure(text) + Gap;
        }
    }

    public Markup ToSvg(string title)
    {
        var height = Math.Ceiling(Height);
        return new Markup()
            .Add($"<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" width=\"{width}\" "
                + $"height=\"{height}\" role=\"img\" aria-label=\"{title}\" ")
            .Add($"font-family=\"Inter, system-ui, sans-serif\" font-size=\"{FontSize}\">{Body}</svg>");
    }

    private static Markup Tip(string? tip) => tip is null ? new() : new Markup().Add($"<title>{tip}</title>");
}
