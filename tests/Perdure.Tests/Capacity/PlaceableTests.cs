using Perdure.Numerics;
using Perdure.Pipeline;
using Perdure.Structure;
using Perdure.Tests.Simulation;

namespace Perdure.Tests.Capacity;

/// <summary>The bytes that a result calls usable or stored have a place, as a flow from the sets to the drives shows.</summary>
public class PlaceableTests
{
    private const double Close = 1e-7;

    [Fact]
    public void The_usable_and_the_stored_bytes_of_mixed_scenarios_can_be_placed()
    {
        var models = Enumerable.Range(0, 60).Select(seed => MixedScenarios.At(seed, 0.1).Scenario)
            .Concat(Enumerable.Range(0, 200).Select(Uneven))
            .Select(scenario => ModelBuilder.Build(scenario, 1, new()));
        Assert.All(models, model =>
        {
            var usable = model.Placed.WhenFull.Families;
            Relative.Equal(1, SharePlaced(model, usable, 1), Close);
            Relative.Equal(1, SharePlaced(model, model.Families, 1), Close);
            Assert.True(model.UserData <= usable.Sum(family => family.UserData) * (1 + Close));
            Relative.Equal(model.Families.Sum(family => family.Sizes.Sum() * family.Code.Width), model.Hardware.Stored.Sum(), Close);

            // Nor is room wasted: one pool could not be larger.
            if (usable is [{ Code.Vdev: not Vdev.Draid }])
                Assert.True(SharePlaced(model, usable, 1.001) < 1 - Close);
        });
    }

    [Fact]
    public void A_declustered_set_lies_on_its_drives_within_the_caps()
    {
        var models = Enumerable.Range(0, 200).Select(seed => ModelBuilder.Build(Uneven(seed), 1, new()));
        foreach (var (model, family) in models.SelectMany(model => model.Families.Where(each => each.IsDeclustered).Select(each => (model, each))))
        {
            for (var set = 0; set < family.Count; set++)
            {
                var drives = family[set].ToArray();
                Relative.Equal(family.Sizes[set] * family.Code.Width, drives.Sum(drive => family.Loads[drive]), Close);
                Assert.All(Enumerable.Range(0, model.Tree.Count), component =>
                {
                    var held = drives.Where(drive => model.Tree.Holds(component, drive)).Sum(drive => family.Loads[drive]);
                    Assert.True(held <= Cap(model, family, component) * family.Sizes[set] * (1 + Close));
                });
            }
        }
    }

    private static int Cap(SystemModel model, StripeFamily family, int component) =>
        component < model.Tree.Drives ? 1 : family.Caps[model.Tree.Level(component)];

    // A group's symbols have their drives. Each declustered set has its own copy of the tree, whose pipes are its caps.
    private static double SharePlaced(SystemModel model, IReadOnlyList<StripeFamily> families, double scale)
    {
        var tree = model.Tree;
        var sets = families.SelectMany(family => Enumerable.Range(0, family.Count).Select(set => (Family: family, Set: set))).ToList();
        var ofSet = tree.Parts.Length + 1;
        var source = tree.Drives + sets.Count(each => each.Family.IsDeclustered) * ofSet;
        var network = new MaxFlow(source + 2);
        for (var drive = 0; drive < tree.Drives; drive++)
            network.Add(drive, source + 1, model.Hardware.Drive(drive).Capacity!.Value.Bytes);

        var first = 0;
        foreach (var (family, set) in sets)
        {
            var size = family.Sizes[set] * scale;
            if (!family.IsDeclustered)
            {
                foreach (var drive in family[set])
                    network.Add(source, drive, size);
                continue;
            }

            network.Add(source, Node(-1), family.Code.Width * size);
            foreach (var component in family[set].ToArray().Concat(Enumerable.Range(tree.Drives, tree.Parts.Length)))
                network.Add(Node(tree.Parent[component]), Node(component), Cap(model, family, component) * size);
            first += ofSet;
        }

        return network.Between(source, source + 1) / sets.Sum(each => each.Family.Sizes[each.Set] * scale * each.Family.Code.Width);

        int Node(int component) => component < 0 ? first + tree.Count : component < tree.Drives ? component : first + component;
    }

    private static Scenario Uneven(int seed)
    {
        var random = new RandomStream(seed);
        var drive = new Drive(Lifetime.FromMttf(Duration.FromYears(50)), Repair.Rebuild(new Bandwidth(1e8)))
        {
            Capacity = DataSize.FromTerabytes(4),
            Fill = Pick<double?>(null, 0.5, 0.9),
        };
        Branch[] racks = [.. Some(3, 3, () => new Branch("rack") { Children = [.. Some(2, 3, Node)] })];
        return new Scenario(drive)
        {
            Topology = new() { Tree = racks },
            DriveTypes = new Dictionary<string, Drive>
            {
                ["small"] = drive with { Capacity = DataSize.FromTerabytes(1) },
                ["large"] = drive with { Capacity = DataSize.FromTerabytes(30) },
            },
            Pools = [.. Enumerable.Range(0, Pick(1, 1, 2, 3)).Select(number => Pool($"p{number}") with { Share = Pick(1, 3) })],
        };

        Branch Node() => new("node") { Children = [.. Some(1, 3, () => new Branch("drive") { DriveType = Pick(null, null, "small", "large") })] };

        Pool Pool(string name)
        {
            var (code, caps) = Pick<(string, Placement)>(
                ("2x", new()),
                ("2x", new() { Domain = "rack" }),
                ("3x", new() { Domain = "rack" }),
                ("raidz1:4", new() { Domain = "node" }),
                ("3+2", new() { Domain = "node", MaxSymbols = new Dictionary<string, int> { ["rack"] = 2 } }));
            return Pick<Pool>(
                new(name, Code.Parse(code)) { Placement = caps },
                new(name, Code.Parse(code)) { Placement = caps with { Scheme = PlacementScheme.Declustered } },
                new(name, Code.Parse(code)) { Placement = caps with { Scheme = PlacementScheme.Declustered } },
                new(name, Code.Parse(code)) { Placement = caps with { PlacementGroups = Pick(1, 7, 64) } },
                new(name, Code.Parse(code)) { Placement = caps with { ScatterWidth = 5 } },
                new(name, Code.Parse("3x")) { Placement = new() { Spread = 5 } },
                new(name, Code.Parse("draid1:2d:6c:1s")));
        }

        IEnumerable<Branch> Some(int least, int choices, Func<Branch> make) => Enumerable.Range(0, least + random.Below(choices)).Select(_ => make());

        T Pick<T>(params T[] choices) => choices[random.Below(choices.Length)];
    }
}
