namespace Perdure.Formats.Scenarios;

/// <summary>The keys under <c>node</c>, <c>rack</c> and <c>levels</c>.</summary>
internal static class LevelKeys
{
    public static Section<Part> Part { get; } =
        new Section<Part>("part", "{failure: {afr: 1%}, repair: {time: 48h}}", new(Perdure.Part.NeverFails, null))
            .Key(
                "failure",
                FailureKeys.Failure,
                part => part.HasFailure ? part.Failure : null,
                (part, failure) => part with { Failure = failure },
                "The time to a failure that destroys what the part holds. Default: it never fails by itself.")
            .Key(
                "repair",
                RepairKeys.Repair,
                part => part.Repair,
                (part, repair) => part with { Repair = repair },
                "How its data comes back. May be left out when drives are rebuilt by bandwidth.");

    public static Shape<IReadOnlyDictionary<string, Part>> Others { get; } =
        new MapOf<Part>(Part, "{enclosure: {failure: {afr: 1%}, repair: {time: 48h}}}")
            .As(
                parts => parts.Keys.FirstOrDefault(HasOwnKey) is { } level
                    ? throw new ScenarioException(
                        level,
                        $"A {level} has a key of its own.",
                        $"Move {level} to the top level.")
                    : parts,
                parts => parts);

    public static IReadOnlyDictionary<string, Part> OthersOf(Scenario scenario) =>
        scenario.Levels.Where(level => !HasOwnKey(level.Key)).ToDictionary();

    public static Scenario WithLevel(this Scenario scenario, string level, Part part) =>
        scenario with { Levels = scenario.LevelsWith(level, part) };

    private static bool HasOwnKey(string level) => level is Topology.DriveLevel or Topology.NodeLevel or Topology.RackLevel;
}
