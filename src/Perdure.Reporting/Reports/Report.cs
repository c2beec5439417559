using Perdure.Formats.Tables;
using Perdure.Reporting.Charts;

namespace Perdure.Reporting.Reports;

/// <summary>What a command has to say, in no particular format. All text is plain: each writer escapes it.</summary>
internal sealed record Report(string Title)
{
    /// <summary>What is wrong with the system now, shown before all else.</summary>
    public IReadOnlyList<string> Alerts { get; init; } = [];

    /// <summary>The answer in plain words.</summary>
    public string? Lead { get; init; }

    public IReadOnlyList<Section> Sections { get; init; } = [];

    public IEnumerable<Table> Tables => Sections.Select(section => section.Table).OfType<Table>();

    /// <summary>What a screen shows by default. It ends by naming the sections that it leaves out.</summary>
    public Report InBrief()
    {
        string[] omitted = [.. Sections
            .Where(section => !section.IsEmpty)
            .Select(section => section.Detail)
            .OfType<string>()
            .Distinct()];
        Section hint = new() { Text = omitted.Length == 0 ? null : $"--details adds {Words.List(omitted)}." };
        return this with { Sections = [.. Sections.Where(section => section.Detail is null), hint] };
    }
}

/// <summary>A part of a report. Its members are shown in the order declared, and an empty section is left out.</summary>
internal sealed record Section(string? Heading = null)
{
    /// <summary>
    /// For a section that a screen leaves out by default and a page folds: a word or two for it, such as "the
    /// formulas".
    /// </summary>
    public string? Detail { get; init; }

    /// <summary>A paragraph.</summary>
    public string? Text { get; init; }

    /// <summary>Shown only in HTML, so they must add nothing that the other members leave out.</summary>
    public IReadOnlyList<Picture> Pictures { get; init; } = [];

    public Table? Table { get; init; }

    /// <summary>Lines shown as they are in a fixed-width font, such as a scenario or a strip map.</summary>
    public string? Verbatim { get; init; }

    /// <summary>A bulleted list.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    public bool IsEmpty => Text is null && Table is not { Rows.Count: > 0 } && Verbatim is null && Notes.Count == 0;
}
