namespace Perdure.Formats.Scenarios;

/// <summary>The keys of an entry of <c>degraded</c>.</summary>
internal static class DegradedKeys
{
    private const string Spare = "spare", Replacement = "replacement";

    private static readonly string[] NamedLevels = [Topology.DriveLevel, Topology.NodeLevel, Topology.RackLevel];

    public static Shape<FailedDrive> Entry { get; } = NamedLevels
        .Aggregate(new Section<Keys>("degraded", "{drive: 3, rebuilt: 40%}", new(default, Parts: 0)), AddLevel)
        .OtherKey(
            Values.DriveNumber,
            keys => keys.Failed is { Name: null, Level: { } level } && !NamedLevels.Contains(level)
                ? (level, keys.Failed.Drive)
                : null,
            Numbered)
        .Key(
            "name",
            Values.Text,
            keys => keys.Failed.Name,
            (keys, name) => new(keys.Failed with { Name = name }, keys.Parts + 1),
            "In place of a level and a number: the name of a drive or part in topology.tree.")
        .Key(
            "rebuilt",
            Values.Share,
            keys => keys.Failed.Rebuilt == 0 ? null : keys.Failed.Rebuilt,
            (keys, share) => keys with { Failed = keys.Failed with { Rebuilt = share } },
            "The share of its rebuild that is done; 100% if it only holds a spare. Default: 0%, as if it had just failed.")
        .Key(
            "time_left",
            Values.Time,
            keys => keys.Failed.TimeLeft,
            (keys, time) => keys with { Failed = keys.Failed with { TimeLeft = time } },
            "Its rebuild is under way, and takes this much longer. Default: it goes like any other.")
        .Key(
            "onto",
            Values.Word(Spare, Replacement),
            keys => keys.Failed.Fitted ? Replacement : null,
            (keys, onto) => keys with { Failed = keys.Failed with { Fitted = onto == Replacement } },
            "With replacement, its new drive is in place: it takes no spare, and waits for nothing. Default: spare.")
        .Alternatives([.. NamedLevels, "name"])
        .As(Read, failed => new(failed, Parts: 1));

    private static Section<Keys> AddLevel(Section<Keys> section, string level) => section.Key(
        level,
        Values.DriveNumber,
        keys => keys.Failed.Name is null && (keys.Failed.Level ?? Topology.DriveLevel) == level ? keys.Failed.Drive : null,
        (keys, number) => Numbered(keys, level, number),
        $"The {level}'s number, from 0 in the order written.");

    private static Keys Numbered(Keys keys, string level, int number) =>
        new(keys.Failed with { Level = level == Topology.DriveLevel ? null : level, Drive = number }, keys.Parts + 1);

    private static FailedDrive Read(Keys keys) => keys.Parts switch
    {
        0 => throw new ScenarioException(
            "drive",
            "This key is missing.",
            "Say what has failed, as in drive: 3, node: 0 or name: alder."),
        1 => keys.Failed,
        _ => throw new ScenarioException(
            "",
            "This entry names more than one part.",
            "Keep one level or name, beside rebuilt, time_left or onto. Parts are numbered across the whole system."),
    };

    /// <summary>An entry, and how many parts its keys have named.</summary>
    private sealed record Keys(FailedDrive Failed, int Parts);
}
