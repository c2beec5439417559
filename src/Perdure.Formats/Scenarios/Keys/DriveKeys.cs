namespace Perdure.Formats.Scenarios;

/// <summary>The keys under <c>drive</c> and <c>drive_types</c>.</summary>
internal static class DriveKeys
{
    public static Section<Drive> Drive { get; } =
        new Section<Drive>("drive", "{failure: {afr: 1.5%}, repair: {time: 24h}}", new())
            .Key(
                "capacity",
                Values.Size,
                d => d.Capacity,
                (d, size) => d with { Capacity = size },
                "Raw capacity. Without it, results give shares of the data but no bytes.")
            .Key(
                "fill",
                Values.Share,
                d => d.Fill,
                (d, share) => d with { Fill = share },
                "The share of the capacity in use. Default: 100%.")
            .Key(
                "age",
                Values.Time,
                d => d.Age,
                (d, age) => d with { Age = age },
                "How long the drives have already run at the start. Default: new.")
            .Required(
                "failure",
                FailureKeys.Failure,
                d => d.Failure,
                (d, failure) => d with { Failure = failure },
                "The time to failure of a new drive.")
            .Required(
                "repair",
                RepairKeys.Repair,
                d => d.Repair,
                (d, repair) => d with { Repair = repair },
                "How a failed drive's data comes back.")
            .Key(
                "sector_errors",
                SectorKeys.Errors,
                d => d.SectorErrors,
                (d, errors) => d with { SectorErrors = errors },
                "Sectors that cannot be read when a rebuild needs them. Default: none.")
            .Key(
                "coverage",
                Values.Share,
                d => d.Coverage,
                (d, share) => d with { Coverage = share },
                "The share of faults that the array survives; any other loses the group's data at once. Default: 100%.")
            .Key(
                "prediction",
                Values.Share,
                d => d.Prediction,
                (d, share) => d with { Prediction = share },
                "The share of faults seen early enough to copy the drive. Default: 0%.")
            .Key(
                "replaced_by",
                Values.Text,
                d => d.ReplacedBy,
                (d, type) => d with { ReplacedBy = type },
                "The type that takes a failed one's place: "
                    + "one of drive_types, or drive for the plain one. Default: its own.")
            .Key(
                "access",
                WorkloadKeys.Access,
                d => d.Access,
                (d, access) => d with { Access = access },
                "The mean parts of one small access, for performance figures.");

    private static readonly Section<Drive> Differences = Drive.AllOptional("drive_type");

    private static readonly MapOf<Drive> Named =
        new(new Adapter<Drive>(() => Differences, ReadType, Drive.Write), "{ssd: {capacity: 4TB}}");

    public static Shape<DriveTypes> Types { get; } = new Adapter<DriveTypes>(
        () => Named,
        (node, root) => new(Named.Read(node, root), null),
        WriteTypes);

    public static DriveTypes TypesOf(Scenario scenario) => new(scenario.DriveTypes, scenario.Drive);

    /// <summary>
    /// A warning for each override of the common drive that some types do not take, as they have that key themselves.
    /// </summary>
    public static IEnumerable<string> UnreachedTypes(MapNode root)
    {
        if (root["drive"] is not MapNode common || root["drive_types"] is not MapNode types)
            yield break;
        foreach (var (key, value, _) in common.Entries)
        {
            var names = types.Entries
                .Where(type => type.Value is MapNode own && own[key] is { Override: null })
                .Select(type => type.Name)
                .ToArray();
            if (value.Override is not null && names.Length > 0)
            {
                yield return "The override of drive."
                    + $"{key} does not reach the drive {(names.Length == 1 ? "type" : "types")} {Words.List(names)}. "
                    + $"Set drive_types.{names[0]}.{key} too, or set it to null.";
            }
        }
    }

    private static Drive ReadType(Node node, MapNode root) => Drive.Read(
        root["drive"] is MapNode common
            ? node switch { MapNode own => own.Over(common), ScalarNode { Text: "" } => common, _ => node }
            : node,
        root);

    // Only what differs from drive is written, so that an override of drive reaches every type that shares the key.
    private static MapNode WriteTypes(DriveTypes types)
    {
        var common = (MapNode)Drive.Write(types.Common!);
        return new([.. types.Named.Select(type => new Entry(type.Key, Without(common, (MapNode)Drive.Write(type.Value))))]);

        static MapNode Without(MapNode common, MapNode own) => new(
            [
                .. own.Entries.Where(entry =>
                    common[entry.Name] is not { } shared || YamlWriter.Inline(shared) != YamlWriter.Inline(entry.Value)),
                .. common.Entries
                    .Where(entry => own[entry.Name] is null)
                    .Select(entry => entry with { Value = new NullNode() }),
            ]);
    }

    /// <summary>The named types and, for writing, the drive that they take their defaults from.</summary>
    internal sealed record DriveTypes(IReadOnlyDictionary<string, Drive> Named, Drive? Common);
}
