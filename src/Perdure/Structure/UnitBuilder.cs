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
        (this.model, tree) = (model, model.Tree);
        batchOf = GroupBatches.ByDrive(model);
        var sets = new DisjointSets(tree.Drives);
        foreach (var family in model.Families)
        {
            for (var set = 0; set < family.Count; set++)
            {
                var drives = family[set];
                foreach (var drive in drives[1..])
                    sets.Join(drives[0], drive);
            }
        }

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
        var classes = new List<(Unit Unit, List<int> Names)>();
        var bySignature = new Dictionary<int, List<int>>();
        foreach (var (name, unit) in Cut(unitOf, pool))
        {
            var signature = unit.Signature();
            var candidates = bySignature.TryGetValue(signature, out var known) ? known : bySignature[signature] = [];
            if (candidates.FindIndex(index => classes[index].Unit.IsLike(unit)) is >= 0 and var found)
            {
                classes[candidates[found]].Names.Add(name);
                continue;
            }

            candidates.Add(classes.Count);
            classes.Add((unit, [name]));
        }

        if (classes.Count <= MostDifferent)
            return [.. classes.Select(entry => (entry.Unit, entry.Names.Count))];
        var ordered = classes.OrderByDescending(entry => entry.Names.Count).ToList();
        var rare = ordered.Skip(MostDifferent - 1).SelectMany(entry => entry.Names).ToHashSet();
        var rest = Cut([.. unitOf.Select(name => rare.Contains(name) ? 0 : -1)], pool).Single().Unit;
        return [.. ordered.Take(MostDifferent - 1).Select(entry => (entry.Unit, entry.Names.Count)), (rest, 1)];
    }

    /// <summary>All of the system as one unit.</summary>
    public Unit Whole(int? pool = null) => Cut([.. unitOf.Select(name => Math.Min(name, 0))], pool).Single().Unit;

    private static int[] Renumbered(IEnumerable<int> names)
    {
        var numbers = new Dictionary<int, int>();
        return [.. names.Select(name => numbers.TryAdd(name, numbers.Count) ? numbers.Count - 1 : numbers[name])];
    }

    private int[] Names(DisjointSets sets) => [.. Enumerable.Range(0, tree.Drives).Select(drive => model.BehaviourOf[drive] < 0 ? -1 : sets.Find(drive))];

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

    private IEnumerable<(int Name, Unit Unit)> Cut(int[] names, int? pool)
    {
        if (names.AsSpan().IndexOfAnyExcept(0) < 0)
        {
            int[] scopes = Renumbered(Enumerable.Range(0, tree.Count).Select(component => scopeOf[tree.First(component)]));
            yield return (0, new Unit(model, tree, model.BehaviourOf, scopes, [.. model.Families], batchOf, [.. model.Start], pool));
            yield break;
        }

        var local = new int[tree.Count];
        var setsOf = model.Families
            .SelectMany(family => Enumerable.Range(0, family.Count).Select(set => (Family: family, Set: set)))
            .ToLookup(entry => names[entry.Family[entry.Set][0]]);
        var degradedOf = model.Start.ToLookup(failed => tree.DrivesIn(failed.Component).Max(drive => names[drive]));
        foreach (var drives in Enumerable.Range(0, tree.Drives).Where(drive => names[drive] >= 0).GroupBy(drive => names[drive]))
        {
            if (setsOf[drives.Key].Any(entry => model.Ties.Counts(entry.Family, pool)))
                yield return (drives.Key, Localise([.. drives], setsOf[drives.Key], degradedOf[drives.Key], pool, local));
        }
    }

    // Overwrites the entries of local that are its components', with their numbers in the unit.
    private Unit Localise(
        int[] drives, IEnumerable<(StripeFamily Family, int Set)> sets, IEnumerable<GivenFailure> degraded, int? pool, int[] local)
    {
        var runs = new SortedDictionary<int, (int First, int End)>();
        for (var i = 0; i < drives.Length; i++)
        {
            for (var part = tree.Parent[drives[i]]; part >= 0; part = tree.Parent[part])
                runs[part] = (runs.TryGetValue(part, out var run) ? run.First : i, i + 1);
        }

        int[] components = [.. drives, .. runs.Keys];
        for (var i = 0; i < components.Length; i++)
            local[components[i]] = i;
        var localTree = new PartTree(
            drives.Length,
            [.. components.Select(component => tree.Parent[component] < 0 ? -1 : local[tree.Parent[component]])],
            [.. runs.Select(run => new PartTree.Node(tree.Level(run.Key), run.Value.First, run.Value.End))]);
        return new Unit(
            model,
            localTree,
            [.. components.Select(component => model.BehaviourOf[component])],
            Renumbered(Enumerable.Range(0, components.Length).Select(component => scopeOf[drives[localTree.First(component)]])),
            [.. sets.GroupBy(
                entry => entry.Family,
                entry => entry.Set,
                (family, numbers) => Localise(family, [.. numbers], drives, local),
                ReferenceEqualityComparer.Instance as IEqualityComparer<StripeFamily>)],
            batchOf.Length == 0 ? [] : Renumbered(drives.Select(drive => batchOf[drive])),
            [.. degraded.Select(failed => failed with { Component = local[failed.Component] })],
            pool)
        {
            SystemNumbers = components,
        };
    }

    private static StripeFamily Localise(StripeFamily family, int[] sets, int[] unitDrives, int[] local)
    {
        var starts = new int[sets.Length + 1];
        for (var i = 0; i < sets.Length; i++)
            starts[i + 1] = starts[i] + family[sets[i]].Length;
        var drives = new int[starts[^1]];
        var next = 0;
        foreach (var set in sets)
        {
            foreach (var drive in family[set])
                drives[next++] = local[drive];
        }

        var loads = family.Loads.Length > 0 ? Array.ConvertAll(unitDrives, drive => family.Loads[drive]) : [];
        return family with { Starts = starts, Drives = drives, Sizes = [.. sets.Select(set => family.Sizes[set])], Loads = loads };
    }
}
