namespace Perdure.Formats.Provenance;

internal enum RemarkKind
{
    /// <summary>What the files say. Shown only in the scenario's comments.</summary>
    Read,

    /// <summary>What stands in for something that they do not say.</summary>
    Assumed,

    /// <summary>Something that is left out, or that may make the figures too hopeful.</summary>
    Warning,

    /// <summary>A warning of something wrong now, which a person should act on. It leads the answer.</summary>
    Urgent,
}

/// <param name="Kind">How it is shown.</param>
/// <param name="Key">The scenario key that it is about, and whose override ends it; empty for the whole system.</param>
/// <param name="Text">Whole sentences.</param>
internal sealed record Remark(RemarkKind Kind, string Key, string Text)
{
    /// <summary>Whether the warning is also one of the scenario's caveats.</summary>
    public bool IsVeto { get; init; }
}

/// <summary>What an importer has to say, in order and without repeats.</summary>
internal sealed class Remarks
{
    /// <summary>The name of a drive that is gone, where its tool gives it none.</summary>
    public const string Missing = "missing";

    private const string CaveatsKey = "caveats";

    // A scenario takes no longer text.
    private const int LongestCaveat = 1000;

    private readonly HashSet<Remark> seen = [];

    public List<Remark> All { get; } = [];

    public IReadOnlyList<string> Caveats => [.. All.Where(remark => remark.IsVeto).Select(remark => remark.Text)];

    /// <summary>"a, b, c and 7 more".</summary>
    public static string Some(IEnumerable<string> names, int most = 6) =>
        names.ToList() is var all && all.Count <= most + 1
            ? Words.List(all)
            : $"{string.Join(", ", all.Take(most))} and {Words.Count(all.Count - most)} more";

    public void Read(string text, string key = "") => Add(new(RemarkKind.Read, key, text));

    public void Assume(string text, string key = "") => Add(new(RemarkKind.Assumed, key, text));

    /// <summary>For the assumption that weighs most, since a short answer shows only the first few.</summary>
    public void AssumeFirst(string text, string key) => All.Insert(0, new(RemarkKind.Assumed, key, text));

    public void Warn(string text, string key = "") => Add(new(RemarkKind.Warning, key, text));

    /// <summary>
    /// Warns of a risk that the figures leave out, such as a pool or data that is offline. It becomes one of the
    /// scenario's caveats, so no target is met, wherever the scenario is taken.
    /// </summary>
    public void Veto(string text)
    {
        var caveat = text.Length > LongestCaveat ? text[..(LongestCaveat - 3)] + "..." : text;
        Read("No target is met while one of these stands. Delete each once it is mended.", CaveatsKey);
        Add(new(RemarkKind.Warning, CaveatsKey, caveat) { IsVeto = true });
    }

    /// <summary>One or two short sentences: what is wrong, by the user's names, and what to do.</summary>
    public void Urge(string text, string key = "") => Add(new(RemarkKind.Urgent, key, text));

    /// <summary>The error for files in which every array or pool was left out, with the reasons.</summary>
    public ScenarioException NothingLeft(string location) => new(
        "",
        "There is nothing to evaluate.",
        string.Join(' ', All.Where(remark => remark.Kind >= RemarkKind.Warning).Select(remark => remark.Text).Take(6)),
        location);

    private void Add(Remark remark)
    {
        if (seen.Add(remark))
            All.Add(remark);
    }
}
