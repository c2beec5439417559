using System.Text.Json;

namespace Perdure.Cli.Web;

/// <summary>The options of a request, as the arguments of a command line.</summary>
internal static class RequestOptions
{
    private const int LongestText = 1000, MostRepeats = 100;

    public static string Flag(string key) => "--" + key.Replace('_', '-');

    /// <summary>Each value is joined to its option, so that it can never be read as another.</summary>
    public static IEnumerable<string> Arguments(string key, JsonElement value)
    {
        if (key is "vary" or "model" or "column" or "level" or "parts")
            return Items(key, value).Select(item => $"{Flag(key)}={item}");
        if (key is not ("sensitivity" or "details" or "advice" or "all"))
            return [$"{Flag(key)}={ShortText(key, value)}"];
        return value.ValueKind is JsonValueKind.True or JsonValueKind.False
            ? [value.GetBoolean() ? Flag(key) : $"{Flag(key)}=false"]
            : throw Refusal.Malformed($"'{key}' must be true or false.");
    }

    /// <summary>
    /// The values of an option that the command line repeats: one, a list, or an object that stands for name=value.
    /// </summary>
    public static string[] Items(string key, JsonElement value)
    {
        var items = value.ValueKind switch
        {
            JsonValueKind.Array => value.EnumerateArray().Select(item => ShortText(key, item)),
            JsonValueKind.Object =>
                value.EnumerateObject().Select(entry => Short(key, $"{entry.Name}={ShortText(key, entry.Value)}")),
            _ => [ShortText(key, value)],
        };
        return items.Take(MostRepeats + 1).ToArray() is { Length: <= MostRepeats } all
            ? all
            : throw Refusal.Malformed($"'{key}' takes at most {MostRepeats} items.");
    }

    /// <summary>A list stands for its items with commas between them.</summary>
    public static string ShortText(string key, JsonElement value) => Short(key, value.ValueKind switch
    {
        JsonValueKind.Array => string.Join(',', value.EnumerateArray().Select(item => item.Text())),
        JsonValueKind.Object => "",
        _ => value.Text(),
    });

    private static string Short(string key, string text) => string.IsNullOrWhiteSpace(text) || text.Length > LongestText
        ? throw Refusal.Malformed($"'{key}' must be a short text, a number or a list of them.")
        : text;
}
