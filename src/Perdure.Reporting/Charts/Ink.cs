namespace Perdure.Reporting.Charts;

/// <summary>
/// The colours of charts. A drawing names the light one, so that it stands alone when saved, and
/// <see cref="DarkStyles"/> swaps it on a dark page.
/// </summary>
internal static class Ink
{
    public const string Text = "#1b2230", Faint = "#5b6575", Axis = "#aab2bf", Grid = "#e7eaef";
    public const string Paper = "#ffffff", Panel = "#f2f4f7", Idle = "#ccd2db", Muted = "#98a2b3";
    public const string Blue = "#2b62d9", Amber = "#d97a06", Green = "#0c8f74", Red = "#cf3a4a", Violet = "#8250d0";

    private static readonly string[] Cycle = [Blue, Amber, Green, Red, Violet, "#1197c0", "#8a6a3b", "#d152a8", "#6d8a10"];

    private static readonly (string Light, string Dark)[] Pairs =
    [
        (Text, "#e8ebf1"),
        (Faint, "#a0a9b8"),
        (Axis, "#566072"),
        (Grid, "#29303d"),
        (Paper, "#181d27"),
        (Panel, "#212835"),
        (Idle, "#414b5c"),
        (Muted, "#6b7688"),
        .. Cycle.Zip(["#6f9dff", "#f5a93f", "#3cc7a6", "#f97a86", "#b590f5", "#54c8ea", "#c9a877", "#f08bd0", "#aac94c"]),
    ];

    public static string DarkStyles { get; } = string.Concat(
        from pair in Pairs
        from property in new[] { "fill", "stroke" }
        select $"[{property}=\"{pair.Light}\"]{{{property}:light-dark({pair.Light},{pair.Dark})}}\n");

    public static string Series(int index) => Cycle[index % Cycle.Length];
}
