using Perdure.Distributions;
using Perdure.Validation;

namespace Perdure.Structure;

/// <summary>How the drive that takes a failed one's place fails, where it is of another type.</summary>
/// <param name="Life">Null if it never does.</param>
/// <param name="Next">The type after that; null if this one is replaced by its like.</param>
internal sealed record Successor(Distribution? Life, Successor? Next)
{
    /// <summary>Refuses a <c>replaced_by</c> that cannot be followed, and tells what a replacement does not bring.</summary>
    public static void Check(LoweredScenario scenario, Notes notes)
    {
        foreach (var name in scenario.DriveTypes.Keys.Prepend(null))
        {
            var types = Line(scenario, name);
            if (types.Count < 2)
                continue;
            var key = Keys.Drive(name) + ".replaced_by";
            if (types[0].SoundLife is null && types.Exists(type => type.SoundLife is not null))
            {
                throw new ScenarioException(
                    key,
                    "A drive that never fails cannot be replaced by one that does.",
                    "Give it a failure rate above 0.");
            }

            string[] kept = [.. types.Skip(1).SelectMany(type => Differences(types[0].Written, type.Written)).Distinct()];
            if (kept.Length > 0)
                notes.Warn($"{key} changes only the failure rate: the new drive keeps the old one's {Words.List(kept)}.");
        }
    }

    /// <summary>Of the type with this name, or of the plain drive. Null if every replacement fails as it does.</summary>
    public static Successor? Of(LoweredScenario scenario, string? name)
    {
        var lives = Line(scenario, name).ConvertAll(type => type.SoundLife);
        Successor? next = null;
        for (var i = lives.Count - 1; i > 0; i--)
        {
            if (next is not null || !Equals(lives[i], lives[i - 1]))
                next = new(lives[i], next);
        }

        return next;
    }

    // The type itself, and those that follow it in turn.
    private static List<LoweredDrive> Line(LoweredScenario scenario, string? name)
    {
        List<string?> names = [name];
        while (Named(names[^1]).Written.ReplacedBy is { } written)
        {
            var key = Keys.Drive(names[^1]) + ".replaced_by";
            var next = written == Topology.DriveLevel ? null : written;
            if (next is not null && !scenario.DriveTypes.ContainsKey(next))
            {
                throw new ScenarioException(
                    key,
                    $"There is no drive type '{next}'.",
                    "Define it under drive_types, or write drive for the plain one.");
            }

            if (next == names[^1])
                break;
            if (names.Contains(next))
            {
                throw new ScenarioException(
                    key,
                    "These types replace one another in a circle.",
                    "Let the last of them be replaced by its own type.");
            }

            names.Add(next);
        }

        return names.ConvertAll(Named);

        LoweredDrive Named(string? type) => type is null ? scenario.Drive : scenario.DriveTypes[type];
    }

    // Pending sectors leave with the old drive.
    private static SectorErrors Lasting(SectorErrors? errors) => (errors ?? new()) with { Pending = null };

    private static IEnumerable<string> Differences(Drive old, Drive fresh)
    {
        (string Key, bool IsSame)[] keys =
        [
            ("capacity", old.FilledBytes == fresh.FilledBytes),
            ("repair", old.Repair.Pace == fresh.Repair.Pace && old.Repair.Replacement == fresh.Repair.Replacement),
            ("sector_errors", Lasting(old.SectorErrors) == Lasting(fresh.SectorErrors)),
            ("coverage", old.Coverage == fresh.Coverage),
            ("prediction", old.Prediction == fresh.Prediction),
        ];
        return keys.Where(key => !key.IsSame).Select(key => key.Key);
    }
}
