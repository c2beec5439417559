using System.Text.RegularExpressions;
using Perdure.Formats.Provenance;

namespace Perdure.Formats.Results;

/// <summary>The warnings of a result and its pools as one list, in which what holds for many pools is said once.</summary>
internal static partial class ResultWarnings
{
    private const int MostNamed = 3;

    /// <summary>The system's warnings, and those of each pool that it does not share.</summary>
    public static IEnumerable<string> Of(Result result)
    {
        var ofPools = result.Pools
            .SelectMany(pool => pool.Result.Warnings.Select(warning => (pool.Name, Warning: warning)))
            .Where(each => !result.Warnings.Any(shared => shared.Contains(each.Warning, StringComparison.Ordinal)))
            .GroupBy(each => Numbers().Replace(each.Warning, "#"))
            .Select(alike => alike.DistinctBy(each => each.Warning).Count() == 1
                ? $"{Words.Capital(Pools(alike.Select(each => each.Name)))}: {alike.First().Warning}"
                : $"Pool {alike.First().Name}: {alike.First().Warning}{Likewise(alike.Select(each => each.Name))}");
        return Merged(result.Warnings, result.Scenario).Concat(ofPools);
    }

    /// <summary>Of the warnings that differ only in the pool that they name, the first, followed by the other names.</summary>
    public static IEnumerable<string> Merged(IEnumerable<string> warnings, Scenario scenario)
    {
        var names = scenario.Pools.Select(pool => pool.Name).ToHashSet();
        return warnings
            .Distinct()
            .Select(warning =>
                (Text: warning, Name: NamedPool().Matches(warning).FirstOrDefault(name => names.Contains(name.Value))))
            .GroupBy(each => each.Name is { } name ? each.Text.Remove(name.Index, name.Length) : each.Text)
            .Select(alike => alike.First().Text + Likewise(alike.Select(each => each.Name?.Value).OfType<string>()));
    }

    /// <summary>"pool a", or "pools a, b, c and 7 more".</summary>
    public static string Pools(IEnumerable<string> names) =>
        names.Distinct().ToArray() is var all && all.Length == 1 ? $"pool {all[0]}" : $"pools {Remarks.Some(all, MostNamed)}";

    private static string Likewise(IEnumerable<string> names) =>
        names.Distinct().Skip(1).ToArray() is [_, ..] others ? $" Likewise for {Pools(others)}." : "";

    [GeneratedRegex(@"[0-9][0-9.,]*(?:e-?[0-9]+)?")]
    private static partial Regex Numbers();

    [GeneratedRegex(@"(?<=\b[Pp]ool )\S*[^\s.,:;]")]
    private static partial Regex NamedPool();
}
