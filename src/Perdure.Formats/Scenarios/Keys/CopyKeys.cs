namespace Perdure.Formats.Scenarios;

/// <summary>The keys under <c>copies</c> and <c>threats</c>.</summary>
internal static class CopyKeys
{
    /// <summary>The keys that a copy has beside those of a scenario.</summary>
    public static readonly string[] Own = ["file", "restore", "lag"];

    private const string Never = "never";

    private static readonly string[] OfTheWhole = ["$schema", "version", "name", "mission", "copies", "threats", "caveats"];

    private static readonly Scalar<Duration> Restore = new(
        "a time, such as 2d, or never",
        text => text.ToLowerInvariant() is Never or "none" ? Duration.FromHours(double.PositiveInfinity) : Units.Time(text),
        time => double.IsInfinity(time.Hours) ? Never : Values.Spell(time),
        """{"type": "string"}""");

    public static Section<Threat> Threat { get; } =
        new Section<Threat>("threat", "{name: fire, rate: 0.001/y}", new("", 0))
            .Required(
                "name",
                Values.Text,
                threat => threat.Name,
                (threat, name) => threat with { Name = name },
                "Its name among the causes.")
            .Required(
                "rate",
                Values.PerYear,
                threat => threat.PerYear,
                (threat, rate) => threat with { PerYear = rate },
                "How often it strikes.")
            .Key(
                "copies",
                new ListOf<string>(Values.Text).As(NotEmpty, names => names),
                threat => threat.Copies,
                (threat, names) => threat with { Copies = names },
                "The copies that it takes together, by name. Default: all of them.");

    private static IReadOnlyList<string> NotEmpty(IReadOnlyList<string> copies) => copies.Count > 0
        ? copies
        : throw new ScenarioException("", "The list is empty.", "Name the copies, or leave the key out for all.");

    /// <summary>One item of <c>copies</c>.</summary>
    /// <param name="system">The keys of a scenario without copies.</param>
    /// <param name="complete">Refuses a scenario that lacks a key that it needs.</param>
    public static Shape<Scenario> Copy(Section<Scenario> system, Func<Scenario, Scenario> complete)
    {
        var keys = system
            .AllOptional("copy")
            .Key(
                "file",
                Values.Text,
                _ => null,
                (copy, _) => copy,
                "A scenario, or a file that import takes, from the folder of this one. Keys beside it override its own.")
            .Key(
                "restore",
                Restore,
                copy => copy.Restore,
                (copy, time) => copy with { Restore = time },
                "The time from the loss of this copy until it is whole again.")
            .Key(
                "lag",
                Values.Time,
                copy => copy.Lag,
                (copy, time) => copy with { Lag = time },
                "How far it is behind the first copy. Default: 0h.");
        return new Adapter<Scenario>(() => keys, (node, _) => complete(keys.Read(node, Checked(node))), keys.Write);
    }

    /// <summary>Refuses a key at the top level that describes one system.</summary>
    public static void CheckTop(MapNode document, Shape root)
    {
        if (document["copies"] is not ListNode { Items: [var first, ..] })
            return;
        var copy = (first.Find("name") as ScalarNode)?.Text ?? "0";
        foreach (var (key, value, _) in document.Entries)
        {
            if (value is not NullNode && !OfTheWhole.Contains(key) && root.Children.Any(child => child.Name == key))
            {
                throw new ScenarioException(
                    key,
                    "This scenario has copies, and each has its own keys.",
                    $"Give it for one copy, as copies.{copy}.{key}.");
            }
        }
    }

    // A copy is the whole document to its own keys.
    private static MapNode Checked(Node node) => node switch
    {
        MapNode map when map["copies"] is not (null or NullNode) =>
            throw new ScenarioException("copies", "A copy cannot have copies of its own.", "List them all at the top level."),
        MapNode map when map["file"] is not (null or NullNode) => throw new ScenarioException(
            "file",
            "No file is opened from here: only a scenario file that the command reads can name one, and the server opens none.",
            "Write the copy's keys in its place. For a system's output, perdure import prints them."),
        MapNode map => map,
        _ => MapNode.Empty,
    };
}
