using System.Globalization;
using Perdure.Formats.Scenarios;

namespace Perdure.Formats.Provenance;

/// <summary>
/// Carries an override of <c>drive</c> to every drive of an imported system. The user did not write its types, and would
/// expect <c>--repair 24h</c> neither to pass over some of them nor to undo what else sets them apart.
/// </summary>
/// <param name="notes">Of the import.</param>
/// <param name="before">The scenario without the override.</param>
/// <param name="path">The key that is overridden.</param>
/// <param name="set">Gives the override's value to a key of a scenario.</param>
internal sealed class ImportOverrides(ImportNotes notes, MapNode before, string path, Func<MapNode, string, MapNode> set)
{
    private const string Replacement = "drive.repair.replacement", Restock = "spares.restock";

    public MapNode Apply()
    {
        var root = set(before, path);

        // The person who would have fitted a new drive now restocks the spare.
        if (path == "spares.count"
            && before["spares"] is null
            && before.Find(Replacement) is { } wait
            && root["spares"] is MapNode spares)
            root = root.With(new("spares", spares.With(new("restock", wait))));
        if (path.Split('.') is not ["drive", var key, ..])
            return root;
        if (root["drive_types"] is MapNode types)
        {
            root = root.With(new(
                "drive_types",
                new MapNode([.. types.Entries.Select(type => type with { Value = ToType(root, type, key) })])));
        }

        // Both keys hold the one assumption of how long a person takes.
        if (path == Replacement && root.Find(path) is ScalarNode && notes.Remarks.Any(remark => remark.Key == Restock))
            root = set(root, Restock);
        return key is "failure" or "repair" ? ToSharedDevice(root, key) : root;
    }

    private static MapNode ToSharedDevice(MapNode root, string key)
    {
        if (root["levels"] is not MapNode levels || levels[ImportNotes.SharedDevice] is not MapNode device
            || root.Find("drive." + key) is not { } value)
            return root;

        // A part that has no repair of its own is rebuilt at its drives' bandwidth.
        var isBandwidth = key == "repair" && (value is ScalarNode word
            ? RepairKeys.KeyFor(word.Text) == "bandwidth"
            : value.Find("bandwidth") is not null);
        var changed = isBandwidth ? device.Without(key) : device.With(new(key, (value as MapNode)?.Without("load") ?? value));
        return root.With(new("levels", levels.With(new(ImportNotes.SharedDevice, changed))));
    }

    /// <summary>A constant rate so many times the common one; null while further overrides must complete that.</summary>
    private static MapNode? Raised(MapNode root, double factor)
    {
        if (root.Find("drive.failure") is not { } common)
            return null;
        try
        {
            var afr = factor * Duration.HoursPerYear / FailureKeys.Failure.Read(common, root).Hours.Mean;
            var percent = string.Create(CultureInfo.InvariantCulture, $"{100 * afr:G6}%");
            return new([new("afr", new ScalarNode(percent, common.Override ?? default))]);
        }
        catch (ScenarioException)
        {
            return null;
        }
    }

    private Node ToType(MapNode root, Entry type, string key)
    {
        if (type.Value is not MapNode own || own[key] is not { } old)
            return type.Value;
        if (key == "failure" && notes.RaisedRates.TryGetValue(type.Name, out var factor))
            return Raised(root, factor) is { } raised ? own.With(new(key, raised)) : own;
        if (old is NullNode)
            return own.Without(key);

        // A drive that has a spare waits for no one.
        if (path == Replacement && before.Find(path) is not null && old.Find("replacement") is null)
            return own;
        var value = set(before.With(new("drive", own)), path).Find("drive." + key);
        if (old.Find("pending") is { } pending && !path.EndsWith(".pending", StringComparison.Ordinal))
            value = (value as MapNode ?? MapNode.Empty).With(new("pending", pending));
        var isCommon = value is null
            || (root.Find("drive." + key) is { } common && YamlWriter.Inline(common) == YamlWriter.Inline(value));
        return isCommon ? own.Without(key) : own.With(new(key, value!));
    }
}
