using System.Globalization;
using System.Text.RegularExpressions;

namespace Perdure.Formats.Scenarios;

/// <summary>The keys under <c>quorum</c>.</summary>
internal static partial class QuorumKeys
{
    private const string Majority = "majority", Expected = "a number of symbols, k+1 or majority";

    private static readonly Scalar<WriteQuorum> Write = new(
        Expected,
        Read,
        Spell,
        """{"type": ["integer", "string"], "minimum": 1, "pattern": "^(majority|k( *\\+ *[0-9]+)?|[0-9]+)$"}""");

    public static Section<Quorum> Quorum { get; } = new Section<Quorum>("quorum", "{write: majority}", new(Write: null)).Key(
        "write",
        Write,
        quorum => quorum.Write,
        (quorum, write) => quorum with { Write = write },
        "The symbols of a stripe that a write needs: a number, so many more than a read needs (k+1), or majority.");

    private static WriteQuorum Read(string text)
    {
        if (text.Equals(Majority, StringComparison.OrdinalIgnoreCase))
            return WriteQuorum.Majority;
        if (Pattern().Match(text) is not { Success: true } match)
            throw new ScenarioException("", $"'{text}' is not a quorum.", $"Expected {Expected}.");
        var count = match.Groups["count"] is { Success: true } digits
            ? int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture)
            : 0;
        return new(text[0] is 'k' or 'K' ? QuorumBasis.Data : QuorumBasis.None, count);
    }

    private static string Spell(WriteQuorum quorum) => quorum switch
    {
        { Basis: QuorumBasis.Majority } => Majority,
        { Basis: QuorumBasis.Data, Count: 0 } => "k",
        _ => (quorum.Basis == QuorumBasis.Data ? "k+" : "") + quorum.Count.ToString(CultureInfo.InvariantCulture),
    };

    [GeneratedRegex(@"^(?:[kK]|(?:[kK] *\+ *)?(?<count>[0-9]{1,9}))$")]
    private static partial Regex Pattern();
}
