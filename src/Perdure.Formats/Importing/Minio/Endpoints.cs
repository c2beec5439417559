using System.Globalization;
using System.Text.RegularExpressions;
using Perdure.Formats.Importing.Common;

namespace Perdure.Formats.Importing.Minio;

/// <summary>
/// How MinIO turns its arguments into drives and erasure sets (cmd/endpoint-ellipses.go, and the package ellipses).
/// </summary>
internal static partial class Endpoints
{
    public const int WidestSet = 16, MostDrives = 100_000;

    public static bool HasEllipses(string argument) => argument.Contains("...", StringComparison.Ordinal);

    /// <summary>What a shell makes of {1..4} and {a,b}. The rightmost changes fastest.</summary>
    public static List<string> ExpandByShell(string argument, SystemFile file) =>
        Expand(argument, Braces(), file, isLeftFastest: false);

    /// <summary>
    /// What MinIO makes of {1...4}. The leftmost changes fastest, which deals the drives from each host in turn.
    /// </summary>
    public static List<string> Expand(string argument, SystemFile file)
    {
        var drives = Expand(argument, Ellipsis(), file, isLeftFastest: true);
        return drives[0].AsSpan().ContainsAny('{', '}') && !drives[0].Contains("${", StringComparison.Ordinal)
            ? throw file.Error("A range among MinIO's drives cannot be read.", "Write it with numbers, as in {1...4}.")
            : drives;
    }

    /// <summary>The length of an argument's leftmost range, with which the size of a set must be in step.</summary>
    public static int Symmetry(string argument, SystemFile file) =>
        Ellipsis().Match(argument) is { Success: true } range ? Values(range, file).Count : 1;

    /// <summary>The largest set that divides the drives evenly; null if there is none.</summary>
    public static int? SetSize(int drives, int symmetry) => drives == 1
        ? 1
        : Enumerable.Range(2, WidestSet - 1)
            .Where(size => drives % size == 0 && (symmetry > size ? symmetry % size : size % symmetry) == 0)
            .Max(size => (int?)size);

    /// <summary>
    /// The host without its port, since servers on one machine fail together, and a name without any password.
    /// </summary>
    public static (string? Host, string Name) Split(string endpoint) => Url().Match(endpoint) is { Success: true } url
        ? (url.Groups["host"].Value, url.Groups["host"].Value + url.Groups["rest"].Value.TrimEnd('/'))
        : (null, endpoint);

    private static List<string> Expand(string argument, Regex pattern, SystemFile file, bool isLeftFastest)
    {
        List<string> heads = [""];
        var done = 0;
        foreach (Match range in pattern.Matches(argument))
        {
            var between = argument[done..range.Index];
            var values = Values(range, file);
            if ((long)heads.Count * values.Count > MostDrives)
                throw TooMany(file);
            heads = isLeftFastest
                ? [.. values.SelectMany(value => heads.Select(head => head + between + value))]
                : [.. heads.SelectMany(head => values.Select(value => head + between + value))];
            done = range.Index + range.Length;
        }

        return heads.ConvertAll(head => head + argument[done..]);
    }

    public static ScenarioException TooMany(SystemFile file) =>
        file.Error($"MinIO is given more than the limit of {Words.Count(MostDrives)} drives.");

    private static List<string> Values(Match range, SystemFile file)
    {
        if (range.Groups["list"].Success)
            return [.. range.Groups["list"].Value.Split(',')];
        var from = range.Groups["from"].Value;
        var to = range.Groups["to"].Value;
        var isHex = !(from + to).All(char.IsAsciiDigit);
        var first = Convert.ToInt32(from, isHex ? 16 : 10);
        var count = Convert.ToInt32(to, isHex ? 16 : 10) - first + 1;
        if (count < 1)
            throw file.Error($"MinIO's range {range.Value} runs backwards.");
        var format = $"{(isHex ? 'x' : 'd')}{(from is ['0', _, ..] ? to.Length : 1)}";
        return count > MostDrives
            ? throw TooMany(file)
            : [.. Enumerable.Range(first, count).Select(value => value.ToString(format, CultureInfo.InvariantCulture))];
    }

    [GeneratedRegex(@"\{(?<from>[0-9a-f]{1,7})\.\.\.(?<to>[0-9a-f]{1,7})\}")]
    private static partial Regex Ellipsis();

    [GeneratedRegex(@"\{(?:(?<from>[0-9]{1,7})\.\.(?<to>[0-9]{1,7})|(?<list>[\w.-]+(?:,[\w.-]+)+))\}")]
    private static partial Regex Braces();

    [GeneratedRegex(@"^\w+://(?:[^/@]*@)?(?<host>\[[^\]]*\]|[^/:]+)(?::9000(?![0-9]))?(?<rest>.*)$")]
    private static partial Regex Url();
}
