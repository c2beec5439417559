using System.Text.RegularExpressions;

namespace Perdure.Formats.Scenarios;

/// <summary>Finds the comments of a YAML text, so that they survive when it is written again.</summary>
internal static partial class Comments
{
    /// <summary>By the dotted path of the key that each stands above or beside, as <see cref="YamlWriter"/> takes them.</summary>
    public static Dictionary<string, string> Of(string text)
    {
        var keys = new Dictionary<int, string>();
        Visit(Syntax.Parse(text, line => new("", line)), "");

        var comments = new Dictionary<string, string>();
        var pending = new List<string>();
        void Attach(string path)
        {
            if (pending.Count > 0)
            {
                comments[path] =
                    string.Join('\n', comments.TryGetValue(path, out var before) ? pending.Prepend(before) : pending);
            }

            pending.Clear();
        }

        var first = keys.Keys.DefaultIfEmpty().Min();
        foreach (var (index, line) in text.Replace("\r\n", "\n").Split('\n', '\r').Index())
        {
            if (index + 1 == first)
                Attach("");
            if (line.Contains('#') && Comment().Match(line) is { Success: true } comment)
                pending.Add(comment.Groups[1].Value);
            if (keys.TryGetValue(index + 1, out var path))
                Attach(path);
        }

        Attach("");
        return comments;

        void Visit(Node? node, string path)
        {
            var children = node switch
            {
                MapNode map => map.Entries,
                ListNode list => list.Items
                    .Select((item, index) => new Entry($"{index}", item, item.Origin))
                    .Where(item => item.Value is MapNode),
                _ => [],
            };
            foreach (var (name, value, origin) in children)
            {
                keys.TryAdd(origin.Line, Node.Join(path, name));
                Visit(value, Node.Join(path, name));
            }
        }
    }

    // A quote opens a text only at the start of a value, so the one in "Ann's" hides nothing.
    [GeneratedRegex(@"^(?>(?:(?=[""'])(?<=(?:^|[:,\[{-]) *)(?:""(?:[^""\\]|\\.)*""|'[^']*')|[^#]|(?<=\S)#)*)# ?(.*)")]
    private static partial Regex Comment();
}
