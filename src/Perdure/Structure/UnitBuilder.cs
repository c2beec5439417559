using Perdure.Numerics;

namespace Perdure.Structure;

/// <summary>Cuts a system into independent units, so that of many alike only one is simulated.</summary>
internal sealed class UnitBuilder
{
    // Each different unit costs memory and a pilot run, so the rarer ones beyond this are simulated as one.
    private const int MostDifferent = 12;

    // These act within a set of drives or a failing part, or JoinCoupled knows what they join. Any other makes the system one unit.
    private const Features Separable = Features.Ageing | Features.PartFailures | Features.UncoveredFaults | Features.PredictedFaults
        | Features.Unstriped | Features.SharedDrives | Features.RegeneratingCodes | Features.WriteQuorum
        | Features.SectorErrors | Features.PeerHazard | Features.BadBatches | Features.DegradedStart | Features.LocalGroups
        | Features.TwoLevels | Features.SpreadPlacement | Features.SeveralPools | Features.NoRepair | Features.SerialRepair
        | Features.RestartedRepair | Features.DetectionDelay | Features.SharedBandwidth | Features.NetworkCaps
        | Features.ReplacementWait | Features.UnlikeReplacements
        | Features.SpareShortage | Features.Outages | Features.Shocks
        | Features.AddressOrder | Features.LimitedRoom | Features.LazyRepair;

    private readonly SystemModel model;
    private readonly PartTree tree;
    private readonly int[] scopeOf, unitOf, batchOf;

    public UnitBuilder(SystemModel model)
    {
        this.model = model;
        tree = model.Tree;
        batchOf = GroupBatches.ByDrive(model);
        var sets = DisjointSets.OfStripes(tree.Drives, model.Families);
        JoinParts(sets, part => model.BehaviourOf[part] >= 0);
        scopeOf = Names(sets);
        JoinCoupled(sets);
        unitOf = Names(sets);
    }

    /// <summary>How many sets of drives that hold data have a repair queue, and perhaps spares, of their own.</summary>
    public int Scopes => scopeOf.Where(scope => scope >= 0).Distinct().Count();

    /// <summary>The different units, each with how many like it there are.</summary>
    public IReadOnlyList<(Unit Unit, int Count)> Independent(int? pool = null)
    {
        if (IsOneUnit(unitOf))
            return [(Whole(pool), 1)];
        var cutter = CutterOf(unitOf, pool);
        var classes = Classes(cutter);
        if (classes.Count <= MostDifferent)
            return [.. classes.Select(names => (cutter.Cut(names[0]), names.Count))];

        var commonestFirst = classes.OrderByDescending(names => names.Count).ToList();
        var rare = commonestFirst.Skip(MostDifferent - 1).SelectMany(names => names).ToHashSet();
        var rest = CutterOf([.. unitOf.Select(name => rare.Contains(name) ? 0 : -1)], pool).Cut(0);
        return [.. commonestFirst.Take(MostDifferent - 1).Select(names => (cutter.Cut(names[0]), names.Count)), (rest, 1)];
    }

    /// <summary>All of the system as one unit.</summary>
    public Unit Whole(int? pool = null)
    {
        if (unitOf.Contains(-1))
            return CutterOf([.. unitOf.Select(name => Math.Min(name, 0))], pool).Cut(0);
        var scopes = UnitCutter.Renumbered(Enumerable.Range(0, tree.Count).Select(component => scopeOf[tree.First(component)]));
        return new Unit(model, tree, model.BehaviourOf, scopes, [.. model.Families], batchOf, [.. model.Start], pool);
    }

    private static bool IsOneUnit(int[] names) => !names.AsSpan().ContainsAnyExcept(-1, names.Max());

    // The names of the units, those that behave alike together.
    private static List<List<int>> Classes(UnitCutter cutter)
    {
        var classes = new List<List<int>>();
        var byFingerprint = new Dictionary<int[], List<int>>(new SameNumbers()).GetAlternateLookup<ReadOnlySpan<int>>();
        foreach (var name in cutter.Names)
        {
            var fingerprint = cutter.Fingerprint(name);
            if (!byFingerprint.TryGetValue(fingerprint, out var alike))
            {
                alike = [];
                byFingerprint[fingerprint] = alike;
                classes.Add(alike);
            }

            alike.Add(name);
        }

        return classes;
    }

    private UnitCutter CutterOf(int[] names, int? pool) => new(model, names, scopeOf, batchOf, pool);

    // By drive: the lowest that it is joined to, or -1 if it holds no data.
    private int[] Names(DisjointSets sets) =>
        [.. Enumerable.Range(0, tree.Drives).Select(drive => model.BehaviourOf[drive] < 0 ? -1 : sets.Find(drive))];

    private void JoinCoupled(DisjointSets sets)
    {
        var scenario = model.Scenario;
        var struckLevels = scenario.Outages.Where(outage => outage.PerYear > 0).Select(outage => outage.Level)
            .Concat(scenario.Correlation.Shocks.Where(shock => shock.HasEffect).Select(shock => shock.Level))
            .ToHashSet();
        var sharesSpares = scenario.Spares is { PerGroup: false, Count: > 0, CanRunOut: true };
        if (!model.Features.AreWithin(Separable) || struckLevels.Contains(Outage.WholeSystem) || sharesSpares)
            JoinRun(sets, 0, tree.Drives);
        if (struckLevels.Count > 0)
            JoinParts(sets, part => struckLevels.Contains(model.Hardware.Levels[tree.Level(part)]));
        var firstOf = new Dictionary<int, int>();
        for (var drive = 0; drive < batchOf.Length; drive++)
        {
            if (model.BehaviourOf[drive] >= 0 && !firstOf.TryAdd(batchOf[drive], drive))
                sets.Join(firstOf[batchOf[drive]], drive);
        }
    }

    private void JoinParts(DisjointSets sets, Func<int, bool> joins)
    {
        for (var part = tree.Drives; part < tree.Count; part++)
        {
            if (joins(part))
                JoinRun(sets, tree.First(part), tree.End(part));
        }
    }

    private void JoinRun(DisjointSets sets, int first, int end)
    {
        for (int drive = first, previous = -1; drive < end; drive++)
        {
            if (model.BehaviourOf[drive] < 0)
                continue;
            sets.Join(previous < 0 ? drive : previous, drive);
            previous = drive;
        }
    }
}
