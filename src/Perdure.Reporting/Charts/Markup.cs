using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using Perdure.Formats.Text;

namespace Perdure.Reporting.Charts;

/// <summary>
/// HTML or SVG under construction.
/// Only the literal parts of an interpolated string are markup: every string put into it is escaped.
/// </summary>
internal sealed class Markup
{
    private readonly StringBuilder text = new();

    public bool IsEmpty => text.Length == 0;

    /// <summary>Markup of our own, such as a style sheet.</summary>
    public static Markup Trusted(string markup)
    {
        var trusted = new Markup();
        trusted.text.Append(markup);
        return trusted;
    }

    public Markup Add([InterpolatedStringHandlerArgument("")] Handler markup) => this;

    public override string ToString() => text.ToString();

    [InterpolatedStringHandler]
    internal readonly struct Handler
    {
        private readonly StringBuilder text;

        public Handler(int literalLength, int formattedCount, Markup markup) => text = markup.text;

        public void AppendLiteral(string literal) => text.Append(literal);

        public void AppendFormatted(Markup markup) => text.Append(markup.text);

        /// <summary>A coordinate, to a tenth of a pixel.</summary>
        public void AppendFormatted(double number) => text.Append(number.ToString("0.#", CultureInfo.InvariantCulture));

        public void AppendFormatted(string? plain)
        {
            foreach (var rune in SafeText.Lines(plain ?? "").EnumerateRunes())
            {
                text.Append(rune.Value switch
                {
                    '&' => "&amp;",
                    '<' => "&lt;",
                    '>' => "&gt;",
                    '"' => "&quot;",
                    0xFFFE or 0xFFFF => "\uFFFD",
                    _ => rune.ToString(),
                });
            }
        }
    }
}
