using Perdure.Structure;

namespace Perdure.Analysis.Summary;

/// <summary>What the hardware costs.</summary>
internal static class Cost
{
    /// <summary>At the scenario's prices, hot spares included; null without prices.</summary>
    public static double? Of(SystemModel model, Notes notes)
    {
        var scenario = model.Scenario;
        var hardware = model.Hardware;
        var prices = model.Scenario.Written.Prices;
        var spares = scenario.SpareDrives;
        if (prices.Count == 0)
            return null;

        string[] levels = [.. hardware.LevelNamesUpward()];
        foreach (var name in prices.Keys)
        {
            var isLevel = levels.Contains(name);
            var isType = scenario.DriveTypes.ContainsKey(name);
            if (isLevel && isType)
                throw new ScenarioException("prices." + name, $"'{name}' is both a level and a type of drive.", "Rename the type.");
            if (!isLevel && !isType)
            {
                throw new ScenarioException(
                    "prices." + name,
                    $"The system has no {name}.",
                    $"Give prices for {Words.List(levels.Concat(scenario.DriveTypes.Keys), "or")}.");
            }
        }

        var drives = hardware.SumOverDrives(type => DrivePrice(type.Name));
        if (levels.Skip(1).Where(level => !prices.ContainsKey(level)).ToArray() is [_, ..] free)
            notes.Assume($"The cost counts nothing for {Words.A(Words.List(free, "or"))}.");

        // A spare must be able to stand in for any drive.
        var dearest = hardware.UsedTypes.Max(type => DrivePrice(type.Name));
        var enclosures =
            levels.Skip(1).Sum(level => prices.GetValueOrDefault(level) * hardware.CountAt(hardware.LevelNamed(level)));
        return drives + spares * dearest + enclosures;

        double DrivePrice(string? type)
        {
            var name = type is not null && prices.ContainsKey(type) ? type : Topology.DriveLevel;
            if (prices.TryGetValue(name, out var price))
                return price;
            var drive = type is null ? "a drive" : $"a drive of type '{type}'";
            throw new ScenarioException("prices", $"There is no price for {drive}.", "Add one, such as drive: 300.");
        }
    }
}
