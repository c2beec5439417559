using Perdure.Structure;

namespace Perdure.Analysis.Simultaneous;

/// <summary>The working parts of one level, numbered from 0, and what it does when some of them fail together.</summary>
internal sealed class JointFailures
{
    private readonly PartTree tree;
    private readonly int[] components;
    private readonly bool[] isDownAtStart, isDown;
    private readonly List<int>[] setsOn;
    private readonly SetLoss[] losses;
    private readonly int[] hits;
    private readonly List<int> suspects = [];
    private long touches;

    /// <param name="model">With only the families whose losses count.</param>
    /// <param name="level">Of the parts.</param>
    public JointFailures(SystemModel model, int level)
    {
        tree = model.Tree;
        isDownAtStart = model.DownAtStart();
        isDown = [.. isDownAtStart];
        components = [.. Enumerable.Range(0, tree.Count)
            .Where(component => tree.Level(component) == level && !tree.DrivesIn(component).All(drive => isDown[drive]))];
        var partOf = new int?[tree.Drives];
        foreach (var (part, component) in components.Index())
        {
            foreach (var drive in tree.DrivesIn(component).Where(drive => !isDown[drive]))
                partOf[drive] = part;
        }

        losses = [.. model.Families.Select(family => new SetLoss(model, family))];
        Sets = [.. model.Families
            .SelectMany((family, number) => Enumerable.Range(0, family.Count).Select(set => Describe(family, number, set)))
            .OfType<Set>()];
        hits = new int[Sets.Length];
        setsOn = [.. components.Select(_ => new List<int>())];
        foreach (var (number, set) in Sets.Index())
        {
            foreach (var part in set.Parts)
                setsOn[part].Add(number);
        }

        // Null if the parts of this level cannot take enough of it.
        Set? Describe(StripeFamily family, int number, int set)
        {
            var drives = family[set].ToArray();
            var cap = family.IsDeclustered && level != PartTree.DriveLevel ? family.Caps[level] : int.MaxValue;
            var held = drives.Select(drive => partOf[drive]).OfType<int>().CountBy(part => part).ToArray();
            int[] symbols = [.. held.Select(part => Math.Min(part.Value, cap)).Order()];
            var down = drives.Count(drive => isDown[drive]);
            if (PartsToHold(symbols.OrderDescending(), family.Code.Distance - down) is not { } fewest)
                return null;
            var isUniform = level == PartTree.DriveLevel && family.IsDeclustered
                && family.Caps.Skip(1).All(most => most >= family.Code.Width)
                && drives.DistinctBy(drive => model.Hardware.TypeOf[drive]).Count() == 1;
            return new(number, set, [.. held.Select(part => part.Key)], fewest)
            {
                Sure = family.IsDeclustered ? null : PartsToHold(symbols, family.Code.Parity + 1 - down),
                IsUniform = isUniform,
            };
        }
    }

    public int Parts => components.Length;

    /// <summary>Those that parts of this level can make lose data.</summary>
    public Set[] Sets { get; }

    /// <summary>The steps taken so far, a measure of time that does not depend on the machine.</summary>
    public long Work => touches + losses.Sum(loss => loss.Work);

    /// <summary>
    /// The chance of a loss if these parts fail, and how many sets lose their <see cref="Set.Fewest"/> parts or more.
    /// </summary>
    public (double Chance, int Suspects) Fail(ReadOnlySpan<int> parts)
    {
        suspects.Clear();
        foreach (var part in parts)
        {
            touches += 1 + setsOn[part].Count;
            DrivesOf(isDown, part).Fill(true);
            foreach (var set in setsOn[part])
            {
                if (++hits[set] == Sets[set].Fewest)
                    suspects.Add(set);
            }
        }

        var chance = 0.0;
        for (var i = 0; i < suspects.Count && chance < 1; i++)
        {
            var set = Sets[suspects[i]];
            chance += (1 - chance) * losses[set.Family].Chance(set.Number, isDown);
        }

        foreach (var part in parts)
        {
            DrivesOf(isDownAtStart, part).CopyTo(DrivesOf(isDown, part));
            foreach (var set in setsOn[part])
                hits[set] = 0;
        }

        return (chance, suspects.Count);
    }

    // How many parts, taken in this order, hold so many symbols; at least one. Null if all of them do not.
    private static int? PartsToHold(IEnumerable<int> symbols, int need)
    {
        foreach (var (index, held) in symbols.Index())
        {
            need -= held;
            if (need <= 0)
                return index + 1;
        }

        return null;
    }

    private Span<bool> DrivesOf(bool[] byDrive, int part) =>
        byDrive.AsSpan(tree.First(components[part])..tree.End(components[part]));

    /// <summary>A set of drives that hold stripes.</summary>
    /// <param name="Family">The number of its family in the model.</param>
    /// <param name="Number">Its number in that family.</param>
    /// <param name="Parts">The parts that hold its working drives.</param>
    /// <param name="Fewest">It survives the failure of any fewer of them.</param>
    internal sealed record Set(int Family, int Number, int[] Parts, int Fewest)
    {
        /// <summary>The failure of any so many of them loses data, if that is known.</summary>
        public int? Sure { get; init; }

        /// <summary>Whether only the number of its parts that fail matters.</summary>
        public bool IsUniform { get; init; }
    }
}
