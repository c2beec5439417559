using System.Text;
using System.Text.Json;

namespace Perdure.Formats.Scenarios;

/// <summary>Parses JSON, with the comments and trailing commas that editors allow.</summary>
internal static class JsonSyntax
{
    /// <exception cref="JsonException">The text is not JSON.</exception>
    public static Node? Parse(string text, Func<int, Origin> at)
    {
        var bytes = Encoding.UTF8.GetBytes(text);
        var json = new Utf8JsonReader(
            bytes,
            new JsonReaderOptions { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true });
        var tree = new TreeBuilder();
        for (int line = 1, counted = 0; json.Read(); counted = (int)json.TokenStartIndex)
        {
            line += bytes.AsSpan(counted..(int)json.TokenStartIndex).Count((byte)'\n');
            var origin = at(line);
            switch (json.TokenType)
            {
                case JsonTokenType.PropertyName:
                    tree.Key(Text(ref json, origin).Trim(), origin);
                    break;
                case JsonTokenType.StartObject or JsonTokenType.StartArray:
                    tree.Start(json.TokenType == JsonTokenType.StartObject, origin);
                    break;
                case JsonTokenType.EndObject or JsonTokenType.EndArray:
                    tree.End();
                    break;
                case JsonTokenType.Null:
                    tree.Scalar(new NullNode(origin));
                    break;
                default:
                    tree.Scalar(new ScalarNode(
                        json.TokenType == JsonTokenType.String
                            ? Text(ref json, origin)
                            : Encoding.UTF8.GetString(json.ValueSpan),
                        origin));
                    break;
            }
        }

        return tree.Root;
    }

    private static string Text(ref Utf8JsonReader json, Origin at)
    {
        try
        {
            return json.GetString()!;
        }
        catch (InvalidOperationException)
        {
            throw at.Error(@"A \u escape here is half of a character.");
        }
    }
}
