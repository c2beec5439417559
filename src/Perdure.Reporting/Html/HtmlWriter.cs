using System.Reflection;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using Perdure.Formats.Tables;
using Perdure.Formats.Text;
using Perdure.Reporting.Charts;
using Perdure.Reporting.Reports;

namespace Perdure.Reporting.Html;

/// <summary>Writes a report as one HTML file that needs no network.</summary>
internal static partial class HtmlWriter
{
    // The widths that pictures are drawn at. The style sheet shows the one that fits.
    private const int Small = 330, Medium = 460, Large = 900;
    private const int LongestOpenScenario = 60, LongestTableBesideChart = 14, LongestOpenTable = 100;

    public static string Version { get; } =
        typeof(HtmlWriter).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+')[0];

    public static string Styles { get; } = Asset("report.css") + Ink.DarkStyles;

    public static string Script { get; } = Asset("report.js");

    public static string Write(HtmlReport page)
    {
        var html = new Markup().Add($"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src '{Hash(Styles)}'; script-src '{Hash(Script)}'">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta name="generator" content="Perdure {Version}">
            <link rel="icon" href="data:,">
            <title>{page.Report.Title}</title>
            <style>{Markup.Trusted(Styles)}</style>
            </head>
            <body>
            <main class="sheet">
            <article class="report">

            """);
        WriteAnswer(html, page);
        foreach (var section in page.Leading.Where(section => !section.IsEmpty))
            WriteSection(html, section, "leading");
        if (page.Warnings.Count > 0)
            html.Add($"<aside class=\"warnings\" aria-label=\"Warnings\">{List(page.Warnings)}</aside>\n");
        WritePictures(html, page.Pictures);
        foreach (var section in page.Report.Sections.Where(section => !section.IsEmpty || section.Pictures.Count > 0))
            WriteSection(html, section, section.Detail is null ? "open" : "folded");
        WriteSources(html, page);
        return html.Add($"</article>\n</main>\n<script>{Markup.Trusted(Script)}</script>\n</body>\n</html>\n").ToString();
    }

    private static string Asset(string name)
    {
        using var reader = new StreamReader(typeof(HtmlWriter).Assembly.GetManifestResourceStream(name)!);

        // A browser hashes the text with its line ends made plain.
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    private static string Hash(string text) => "sha256-" + Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)));

    private static void WriteAnswer(Markup html, HtmlReport page)
    {
        html.Add($"<header class=\"answer\">\n<h1 "
            + $"class=\"{(page.Report.Lead is null ? "lead" : "subject")}\">{page.Report.Title}</h1>\n");
        foreach (var alert in page.Report.Alerts)
            html.Add($"<p class=\"alert\">{alert}</p>\n");
        if (page.Report.Lead is { } lead)
        {
            var sentences = SentenceEnd().Split(lead, 2);
            var aside = Aside().Match(sentences[0]);
            html.Add($"<p class=\"lead\">");
            var sentence = sentences[0][..^aside.Length];
            var key = page.Emphasis ?? KeyFigure().Match(sentence).Value;
            if (key.Length > 0 && sentence.Split(key, 2) is [var before, var after])
                html.Add($"{before}<strong>{key}</strong>{after}");
            else
                html.Add($"{sentence}");
            html.Add($"<span>{aside.Value}</span></p>\n");
            if (sentences is [_, var rest])
                html.Add($"<p class=\"more\">{Prose(rest)}</p>\n");
        }

        html.Add($"</header>\n");
        if (page.Tiles.Count > 0)
        {
            html.Add($"<dl class=\"tiles\">\n");
            foreach (var tile in page.Tiles)
            {
                html.Add($"<div><dt>{tile.Label}</dt><dd class=\"{(tile.Value.Length > 14 ? "value long" : "value")}"
                    + $"\">{tile.Value}</dd><dd>{tile.Note}</dd></div>\n");
            }

            html.Add($"</dl>\n");
        }
    }

    private static void WritePictures(Markup html, IReadOnlyList<Picture> pictures, string? heading = null)
    {
        if (pictures.Count == 0)
            return;

        // The halves stay together, and the odd one out takes a whole row, so that no row has a hole.
        var halves = pictures
            .Where(picture => !picture.IsWide)
            .Chunk(2)
            .Where(pair => pair.Length == 2)
            .SelectMany(pair => pair)
            .ToList();
        html.Add($"<div class=\"pictures\">\n");
        foreach (var picture in pictures.TakeWhile(picture => picture.IsWide).Concat(halves).Concat(pictures).Distinct())
        {
            html.Add($"<figure class=\"{(halves.Contains(picture) ? "half" : "whole")}\"><figcaption><h3"
                    + $"{(picture.Title == heading ? " hidden" : "")}>{picture.Title}</h3>")
                .Add($"<button type=\"button\" class=\"save\" aria-label=\"Save as SVG: "
                    + $"{picture.Title}\">Save SVG</button></figcaption>\n")
                .Add($"<div class=\"small\">{picture.ToSvg(Small)}</div>\n<div "
                    + $"class=\"medium\">{picture.ToSvg(Medium)}</div>\n");
            if (!halves.Contains(picture))
                html.Add($"<div class=\"large\">{picture.ToSvg(Large)}</div>\n");
            if (picture.Caption is { } caption)
                html.Add($"<p>{caption}</p>");
            html.Add($"</figure>\n");
        }

        html.Add($"</div>\n");
    }

    private static void WriteSection(Markup html, Section section, string kind)
    {
        html.Add($"<section class=\"{kind}\">\n");
        if (section.Detail is not null)
            html.Add($"<details><summary><h2>{section.Heading}</h2></summary>\n");
        else if (section.Heading is { } heading)
            html.Add($"<h2>{heading}</h2>\n");
        if (section.Text is { } text)
            html.Add($"<p>{text}</p>\n");
        WritePictures(html, section.Pictures, section.Heading);
        if (section.Table is { Rows.Count: > 0 } table)
        {
            var rows = Table(table, section.Heading);
            if (table.Rows.Count > (section.Pictures.Count > 0 ? LongestTableBesideChart : LongestOpenTable))
                html.Add($"<details><summary>The figures, in {Words.Count(table.Rows.Count, "row")}</summary>{rows}</details>\n");
            else
                html.Add($"{rows}");
        }

        if (section.Verbatim is { } verbatim)
            html.Add($"<pre tabindex=\"0\">{verbatim.TrimEnd()}</pre>\n");
        if (section.Notes.Count > 0)
            html.Add($"{List(section.Notes)}\n");
        if (section.Detail is not null)
            html.Add($"</details>\n");
        html.Add($"</section>\n");
    }

    // A browser would break a line within odds, or after the dashes of an option.
    private static Markup Prose(string text)
    {
        var html = new Markup();
        foreach (var (index, piece) in Unbroken().Split(text).Index())
        {
            if (index % 2 == 0)
                html.Add($"{piece}");
            else
                html.Add($"<span class=\"unbroken\">{piece}</span>");
        }

        return html;
    }

    private static Markup List(IEnumerable<string> items) =>
        items.Aggregate(new Markup().Add($"<ul>"), (list, item) => list.Add($"<li>{Prose(item)}</li>")).Add($"</ul>");

    private static Markup Table(Table table, string? name)
    {
        string[] kinds = [.. table.Columns.Select((column, index) =>
            column.IsNumeric ? "number" : table.Rows.Any(row => row[index].Text?.Length > 36) ? "prose" : "word")];
        var kind = !table.ShowsHeadings ? "facts" : kinds[^1] == "prose" && kinds.Length <= 5 ? "explained" : "grid";
        var html = new Markup()
            .Add($"<div class=\"table {kind}\" role=\"group\" aria-label=\"{name ?? "Table"}\" tabindex=\"0\"><table>\n");
        if (table.ShowsHeadings)
        {
            html.Add($"<thead><tr>");
            foreach (var (index, column) in table.Columns.Index())
                html.Add($"<th scope=\"col\" class=\"{kinds[index]}\">{column.Heading}</th>");
            html.Add($"</tr></thead>\n");
        }

        foreach (var row in table.Rows)
        {
            html.Add($"<tr>");
            foreach (var (index, cell) in row.Index())
            {
                if (index == 0 && kinds[0] != "number")
                    html.Add($"<th scope=\"row\" class=\"{kinds[0]}\">{cell.Text}</th>");
                else if (kind == "explained")
                    html.Add($"<td class=\"{kinds[index]}\" data-label=\"{table.Columns[index].Heading}\">{cell.Text}</td>");
                else
                    html.Add($"<td class=\"{kinds[index]}\">{cell.Text}</td>");
            }

            html.Add($"</tr>\n");
        }

        return html.Add($"</table></div>\n");
    }

    private static string PrecisionOf(EvaluationOptions options) =>
        $"±{Words.Percent(options.Precision)}"
        + (options.GivenPrecision is null ? $" to ±{Words.Percent(options.RequiredPrecision)}" : "");

    private static void WriteSources(Markup html, HtmlReport page)
    {
        html.Add($"<footer>\n<h2>How this was made</h2>\n<p>By Perdure {Version}");
        if (page.Options is { } options)
        {
            html.Add($", with seed {$"{options.Seed}"}, engine {JsonOutput.Name(options.Engine)}, "
                + $"a precision of {PrecisionOf(options)} and a time limit of {Words.Time(options.MaxTime.TotalHours)}. "
                + $"Intervals are 95% and cover sampling error only");
        }

        html.Add($".</p>\n");
        if (page.Command is { } command)
            html.Add($"<pre class=\"command\">{Prose(command)}</pre>\n");
        foreach (var (name, yaml) in page.Scenarios)
        {
            var isShort = page.Scenarios.Count <= 2 && yaml.Count('\n') <= LongestOpenScenario;
            html.Add($"<details{(isShort ? " open" : "")}><summary>{name}</summary><pre class=\"scenario\" "
                + $"tabindex=\"0\">{yaml.TrimEnd()}</pre></details>\n");
        }

        html.Add($"</footer>\n");
    }

    [GeneratedRegex(@"(?<=\.) (?=[A-Z])")]
    private static partial Regex SentenceEnd();

    [GeneratedRegex(@"\([^()]{1,60}\)\.\z")]
    private static partial Regex Aside();

    [GeneratedRegex(@"(?<!\S)(1 in [\d.,e]{0,12}\d(?: [mbtr]{1,2}illion)?|--[a-z][a-z-]{0,24})")]
    private static partial Regex Unbroken();

    // What a reader should take from the answer: odds, a share or a number of nines.
    [GeneratedRegex(@"1 in [\d.,e]*\d(?: [mbtr]+illion)?|(?<![\w.,+±-])\d[\d.,]{0,12}(?:%|(?: ±[\d.]+)?(?: more)? nines)")]
    private static partial Regex KeyFigure();
}
