using static Perdure.Validation.Range;

namespace Perdure.Studies;

/// <summary>What a search may change. By default: copies and k+m codes, placed as the scenario says.</summary>
public sealed record DesignSpace
{
    internal const int DefaultMaxWidth = 20, MostLayouts = 20_000;

    /// <summary>Without <see cref="MaxParity"/>, more than this is tried only at widths where nothing has passed yet.</summary>
    internal const int UsualParity = 4;

    /// <summary>The widest code to try, or level of a two-level one, from 2 to 1,024. 20 if null.</summary>
    public int? MaxWidth { get; init; }

    /// <summary>
    /// Every parity up to this is tried, from 1 to 1,023, and none above.
    /// If null: up to 4, and more where those are not enough.
    /// </summary>
    public int? MaxParity { get; init; }

    /// <summary>
    /// In place of those two: the only codes to try, as a scenario spells them, such as "8+3". None by default.
    /// </summary>
    public IReadOnlyList<string> Codes { get; init => field = ValueList.Of(Arguments.Items(value)); } = [];

    /// <summary>What else to search. Nothing by default.</summary>
    public Search Search { get; init; }

    /// <summary>Further keys, each value of which is tried with every layout. None by default.</summary>
    public IReadOnlyList<Dimension> Varied { get; init => field = ValueList.Of(Arguments.Items(value)); } = [];

    /// <summary>Which pool to design, by name. It must be given if the scenario has several.</summary>
    public string? Pool { get; init; }

    /// <summary>Which of the scenario's copies to design, by name. The first if null.</summary>
    public string? Copy { get; init; }

    internal int Widest => MaxWidth ?? DefaultMaxWidth;

    internal void Validate()
    {
        Within(MaxWidth, "max-width", 2, Limits.CodeWidth);
        Within(MaxParity, "max-parity", 1, Limits.CodeWidth - 1);
        Require(
            Codes.Count == 0 || (MaxWidth ?? MaxParity) is null,
            "",
            "--code lists the codes to try, "
                + $"which leaves nothing for {(MaxWidth is null ? "--max-parity" : "--max-width")} to limit.",
            "Keep one of them.");
    }
}

/// <summary>What a design searches on request.</summary>
[Flags]
public enum Search
{
    /// <summary>Only the codes.</summary>
    None = 0,

    /// <summary>The scheme and the failure domain.</summary>
    Placement = 1,

    /// <summary>Codes across nodes over codes within them.</summary>
    TwoLevel = 2,

    /// <summary>Locally repairable codes.</summary>
    Lrc = 4,

    /// <summary>The number of spares.</summary>
    Spares = 8,

    /// <summary>The time between scrubs.</summary>
    Scrub = 16,

    /// <summary>The threshold of lazy repair.</summary>
    Threshold = 32,
}
