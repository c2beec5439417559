namespace Perdure.Structure;

/// <summary>The order in which the failures at the start get their spares and their places in a queue.</summary>
/// <remarks>
/// The furthest along were served first. Those that have not begun go as an operator would take them: the stripes with the
/// least redundancy first, counting each drive that is ahead as back, and then those likeliest to lose more. Numbers decide
/// only between failures that are alike in all this, so the order in which a system is written means nothing.
/// </remarks>
internal static class StartingOrder
{
    public static IReadOnlyList<GivenFailure> Of(SystemModel model)
    {
        if (model.Start.Count < 2)
            return model.Start;
        var needOfDrive = Needs(model);
        return [.. model.Start
            .OrderByDescending(failure => failure.Progress.Rebuilt)
            .ThenByDescending(failure => failure.Progress.IsUnderWay)
            .ThenBy(failure => model.Tree.DrivesIn(failure.Component).Min(drive => needOfDrive.GetValueOrDefault(drive, Need.None)))
            .ThenBy(failure => failure.Component)];
    }

    // Of each drive that is down, from the set that needs it most.
    private static Dictionary<int, Need> Needs(SystemModel model)
    {
        var needs = new Dictionary<int, Need>();
        var isDown = model.DownAtStart();
        foreach (var family in model.Families)
        {
            var damage = new SetDamage(model.Tree, family);
            for (var set = 0; set < family.Count; set++)
            {
                damage.Find(set, isDown);
                if (damage.Count == 0)
                    continue;
                var drives = family[set].ToArray();
                var hazard = drives.Where(drive => !isDown[drive]).Sum(drive => FailureRate(model, drive));
                var quickestFirst = damage.Positions.Select(position => drives[position]).OrderBy(drive => HoursDown(model, drive));
                var margin = damage.Margin;
                foreach (var (ahead, drive) in quickestFirst.Index())
                {
                    var need = new Need(margin + ahead, hazard, HoursDown(model, drive), family.Sizes[set] * family.DataPerSymbol);
                    if (need.CompareTo(needs.GetValueOrDefault(drive, Need.None)) < 0)
                        needs[drive] = need;
                }
            }
        }

        return needs;
    }

    private static double FailureRate(SystemModel model, int drive) => 1 / model.Behaviour(drive).Life?.Mean ?? 0;

    private static double HoursDown(SystemModel model, int drive)
    {
        var behaviour = model.Behaviour(drive);
        return behaviour.Delay + (behaviour.Repair?.Mean ?? 0);
    }

    /// <summary>How urgent a repair is. The most urgent compares as the least.</summary>
    /// <param name="Margin">Of its stripes, once the repairs ahead of it are done.</param>
    /// <param name="Hazard">The rate at which their other drives fail.</param>
    /// <param name="Hours">The time that it takes, where that is known.</param>
    /// <param name="Data">What is at stake.</param>
    private readonly record struct Need(int Margin, double Hazard, double Hours, double Data) : IComparable<Need>
    {
        public static Need None { get; } = new(int.MaxValue, 0, 0, 0);

        // Single precision drops the rounding that depends on the order of a sum.
        private (int, float, double, double) Rank => (Margin, -(float)Hazard, Hours, -Data);

        public int CompareTo(Need other) => Rank.CompareTo(other.Rank);
    }
}
