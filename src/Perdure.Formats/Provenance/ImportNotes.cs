using Perdure.Formats.Scenarios;
using Perdure.Formats.Text;

namespace Perdure.Formats.Provenance;

/// <summary>What an imported scenario remembers of its import, through overrides and into results.</summary>
internal sealed record ImportNotes(IReadOnlyList<Remark> Remarks)
{
    /// <summary>The level of a device that several OSDs share.</summary>
    public const string SharedDevice = "db_device";

    private const int CommentWidth = 110;

    public IEnumerable<string> Warnings => Texts(RemarkKind.Urgent).Concat(Texts(RemarkKind.Warning));

    /// <summary>By type of drive: how many times the common failure rate it has, whatever that is overridden to.</summary>
    public IReadOnlyDictionary<string, double> RaisedRates { get; init; } = new Dictionary<string, double>();

    // A screen has room for only the first few, and an owner must see that the rate and the sizes are not theirs.
    private IEnumerable<string> Assumptions => Remarks
        .Where(remark => remark.Kind == RemarkKind.Assumed)
        .OrderBy(remark => remark.Key is "drive.failure" or "drive.capacity" ? 0 : 1)
        .Select(remark => remark.Text);

    /// <summary>Without the remarks on keys that an override set or changed.</summary>
    public ImportNotes After(string path, MapNode before, MapNode after) => this with
    {
        Remarks = [.. Remarks.Where(remark =>
            remark.Key.Length == 0 || (remark.Key != path && IsSame(before.Find(remark.Key), after.Find(remark.Key))))],
    };

    public Result AddTo(Result result) => result with
    {
        Urgent = [.. Texts(RemarkKind.Urgent)],
        ImportAssumptions = [.. Assumptions],
        Assumptions = [.. Assumptions, .. result.Assumptions],
        // The result has the caveats already.
        Warnings = [.. Warnings.Except(Remarks.Where(remark => remark.IsVeto).Select(remark => remark.Text)), .. result.Warnings],
    };

    /// <summary>By key. Warnings, and remarks on keys that are not written, go at the top.</summary>
    public Dictionary<string, string> Comments(MapNode root) => Remarks
        .Where(remark => !remark.IsVeto)
        .OrderBy(remark => remark.Kind)
        .GroupBy(remark => remark.Kind >= RemarkKind.Warning || root.Find(remark.Key) is null ? "" : remark.Key)
        .ToDictionary(group => group.Key, group =>
        {
            using var lines = new StringWriter { NewLine = "\n" };
            foreach (var remark in group)
                FixedWidth.Wrap(lines, remark.Kind == RemarkKind.Read ? "" : $"{remark.Kind}: ", remark.Text, CommentWidth);
            return lines.ToString().TrimEnd();
        });

    private static bool IsSame(Node? old, Node? now) => old == now || Spell(old) == Spell(now);

    private static string? Spell(Node? node) => node is null ? null : YamlWriter.Inline(node);

    private IEnumerable<string> Texts(RemarkKind kind) =>
        Remarks.Where(remark => remark.Kind == kind).Select(remark => remark.Text);
}
