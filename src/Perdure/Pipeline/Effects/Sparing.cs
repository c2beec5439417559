using Perdure.Structure;
using static Perdure.Validation.Range;

namespace Perdure.Pipeline.Effects;

/// <summary>Reduces each way of sparing to a stock of spares, a placement and a cost in capacity.</summary>
internal static class Sparing
{
    public static LoweredScenario Apply(LoweredScenario scenario, Func<LoweredScenario, SystemModel> build, Notes notes)
    {
        if (scenario.Spares is not { } spares)
            return scenario;
        Require(
            spares.Restock?.Hours == 0 || scenario.AllDrives.Any(drive => !drive.Repair.IsNever),
            "spares",
            "Spares need a drive.repair to rebuild onto them.",
            "Give a repair time or bandwidth. To replace nothing once they are used, set spares.restock to never.");
        Require(
            spares.Scheme != SparingScheme.Manual || spares.Count == 0,
            "spares.count",
            "Under the manual spares.scheme, no spare is waiting.",
            "For spares on a shelf, use the hot scheme, with the time to fit one as repair.detection_delay.");
        Require(
            spares is { Count: > 0 } or { Restock: not null },
            "spares.restock",
            "With a spares.count of 0 and no restocking, nothing is ever rebuilt.",
            "Write drive.repair: none instead.");
        if (scenario.Levels.Count > 0 && spares.Restock?.Hours != 0)
            notes.Assume("Only a drive that fails by itself takes a spare. The repair of a larger part brings its own drives.");
        if (spares is { Count: > 0, CanRunOut: true } && scenario.AllDrives.Any(drive => drive.Repair.Replacement is not null))
        {
            notes.Assume("A drive that finds no spare waits for the next one or for its repair.replacement, "
                + "whichever comes first.");
        }

        return spares.Scheme switch
        {
            SparingScheme.Distributed => Distributed(scenario, spares, build, notes),
            SparingScheme.Parity => Parity(scenario, spares, build(scenario), notes),
            _ => Dedicated(scenario, spares, build, notes),
        };
    }

    private static LoweredScenario Dedicated(
        LoweredScenario scenario,
        Spares spares,
        Func<LoweredScenario, SystemModel> build,
        Notes notes)
    {
        if (spares.Count == 0)
            return scenario;
        var stocks = spares.PerGroup ? Sets(build(scenario), "spares.per").Count : 1;
        var sharing = spares.PerGroup ? "" : "; the whole system shares them";
        notes.Assume($"Hot spares come on top of the topology's drives, fit any of them and do not fail while they wait{sharing}.");
        return scenario with { SpareDrives = (long)stocks * spares.Count };
    }

    private static LoweredScenario Parity(LoweredScenario scenario, Spares spares, SystemModel model, Notes notes)
    {
        Require(
            scenario.Code is { IsMds: true, Parity: > 0 },
            "spares.scheme",
            "Parity sparing needs one k+m code with a parity to give up.",
            "Give such a code, or choose another scheme.");
        var pairs = model.Hardware.Drives / scenario.Code!.Width / 2;
        Require(
            spares.Count <= pairs,
            "spares.count",
            $"Each parity spare merges two groups, and topology.drives has room for {Words.Count(pairs, "such pair")}.",
            "Lower the count, or add drives.");
        if (spares is not { Count: > 0, CanRunOut: true })
            return scenario;
        if (GroupPairs.CanFollow(model.Families))
        {
            notes.Assume("A failed drive's group merges with its neighbour, if that is healthy and unmerged. "
                + "The two then have the parity of one until the new drive comes, and part again without risk.");
        }
        else
        {
            notes.Warn("Merged stripes are followed only in clustered groups. "
                + "Here they keep their width, which understates the risk until the new drive comes by up "
                + $"to {Words.Number(Math.Pow(2, scenario.Code.Parity + 1))} times.");
        }

        return scenario;
    }

    private static LoweredScenario Distributed(
        LoweredScenario scenario,
        Spares spares,
        Func<LoweredScenario, SystemModel> build,
        Notes notes)
    {
        // A dRAID's code has set its space aside already.
        if (spares.Count == 0 || scenario.Written.Codes.Any(each => each.Vdev == Vdev.Draid))
            return scenario;
        Require(
            scenario.Placement.IsStriped != false,
            "spares.scheme",
            "Drives that hold whole files have no spare space to spread a rebuild over.",
            "Use hot spares, or leave out placement.striped.");
        if (SharedSpareSpace.Apply(scenario, spares, notes) is { } shared)
            return shared;
        if (scenario.Code is { Levels: null, Groups: 1 } code
            && scenario.Placement is { EffectiveScheme: PlacementScheme.Clustered, Groups.Count: 0 })
        {
            var size = (int)Math.Min((long)code.Width + spares.Count, int.MaxValue);
            if (scenario.Topology is { Drives: null, Tree.Count: 0 } totals)
                scenario = scenario with { Topology = totals with { Drives = Math.Max(size, totals.Nodes ?? totals.Racks ?? 0) } };
            var drives = HardwareBuilder.Build(scenario, new()).Drives;
            Require(
                drives >= size && drives % size == 0,
                "spares.count",
                $"A group of {code} and its spare space take {Words.Count(size, "drive")}, "
                    + $"and topology.drives is {Words.Count(drives)}.",
                "Give a multiple of that, or make the placement declustered to spread over all the drives.");
            notes.Assume($"Each group and its spare space are spread over {Words.Count(size, "drive")}.");
            scenario = scenario with
            {
                Placement = scenario.Placement with { Scheme = PlacementScheme.Declustered, Spread = size },
            };
        }

        var model = build(scenario);
        Require(
            model.Families.All(family => family.Form != SetForm.Clustered),
            "spares.scheme",
            "Distributed sparing needs a placement that spreads stripes over more drives than the code is wide.",
            "Use one k+m or LRC code on more drives, or make each pool declustered.");
        var kept = SharesKept(model, spares);
        return scenario.WithDrives((drive, key) => drive with { Yield = drive.Yield * kept.GetValueOrDefault(key, 1) }) with
        {
            Spares = spares with { PerGroup = true },
        };
    }

    // By the key of each type of drive: the mean share of its space that is not set aside.
    private static Dictionary<string, double> SharesKept(SystemModel model, Spares spares)
    {
        var hardware = model.Hardware;
        var widestOn = new int[hardware.Drives];
        foreach (var family in model.Families)
        {
            foreach (var drive in family.Drives)
                widestOn[drive] = Math.Max(widestOn[drive], family.Code.Width);
        }

        var kept = new double[hardware.Types.Count];
        var counted = new int[hardware.Types.Count];
        foreach (var set in Sets(model, "spares.scheme"))
        {
            var width = set.Max(drive => widestOn[drive]);
            Require(
                set.Length - spares.Count >= width,
                "spares.count",
                $"A set of {Words.Count(set.Length, "drive")} cannot spare {Words.Count(spares.Count)} "
                    + $"and still hold the {width} symbols of its code.",
                "Lower the count, or raise topology.drives or placement.spread.");
            foreach (var type in set.Select(drive => hardware.TypeOf[drive]))
            {
                kept[type] = kept[type] + 1 - (double)spares.Count / set.Length;
                counted[type]++;
            }
        }

        return hardware.Types.Index()
            .Where(type => counted[type.Index] > 0)
            .ToDictionary(type => Validation.Keys.Drive(type.Item.Name), type => kept[type.Index] / counted[type.Index]);
    }

    // The drives that stripes join. The simulator keeps one stock for all that a failing part joins, so no part may join two.
    private static List<int[]> Sets(SystemModel model, string key)
    {
        var tree = model.Tree;
        var joined = DisjointSets.OfStripes(tree.Drives, model.Families);
        for (var part = tree.Drives; part < tree.Count; part++)
        {
            if (model.BehaviourOf[part] >= 0 && Used(tree.First(part), tree.End(part)).Select(joined.Find).Distinct().Skip(1).Any())
            {
                throw new ScenarioException(
                    key,
                    $"Spares cannot be kept for each group where one {model.Hardware.Levels[tree.Level(part)]} "
                        + "that can fail holds several groups.",
                    "Use hot spares with per: system, or decluster over all the drives.");
            }
        }

        return [.. Used(0, tree.Drives).GroupBy(joined.Find).Select(set => set.ToArray())];

        IEnumerable<int> Used(int first, int end) =>
            Enumerable.Range(first, end - first).Where(drive => model.BehaviourOf[drive] >= 0);
    }
}
