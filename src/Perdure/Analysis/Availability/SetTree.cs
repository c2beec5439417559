using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Analysis.Availability;

/// <summary>
/// One set's drives under the parts that hold them, with the law of how many symbols of a stripe are out of reach in each.
/// The set is *suspect* when those reach the code's distance. All the arithmetic is on non-negative terms.
/// </summary>
internal sealed class SetTree
{
    public SetTree(SystemModel model, StripeFamily family, int set, double[] chances)
    {
        var tree = model.Tree;
        var levels = family.Code.Levels;

        // Under a two-level code the symbols are rows, each missing once its inner code is beaten.
        var distance = (levels?.Outer ?? family.Code).Distance;
        Root = new(-1, 0, distance, isRow: false);
        foreach (var drive in family[set])
        {
            var symbols = Math.Min(family.SymbolsOn(family[set], drive), distance);
            if (Members.TryAdd(drive, new(drive, chances[drive], symbols, isRow: false)))
                Holder(tree.Parent[drive]).Children.Add(Members[drive]);
        }

        Root.Solve();

        Member Holder(int part)
        {
            if (part < 0)
                return Root;
            if (Members.TryGetValue(part, out var known))
                return known;
            var isRow = model.Hardware.Levels[tree.Level(part)] == Hardware.RowLevel;
            var most = isRow ? levels!.Inner.Distance
                : family.IsDeclustered ? Math.Min(distance, family.Caps[tree.Level(part)])
                : distance;
            Members[part] = new(part, chances[part], most, isRow);
            Holder(tree.Parent[part]).Children.Add(Members[part]);
            return Members[part];
        }
    }

    public Member Root { get; }

    /// <summary>By component.</summary>
    public Dictionary<int, Member> Members { get; } = [];

    /// <summary>That the set is suspect.</summary>
    public double Probability => Root.Law[^1];

    /// <summary>Whether a suspect set always has a stripe that cannot be read. The converse holds for every code.</summary>
    public static bool IsExact(StripeFamily family) =>
        family.IsDeclustered || family.Code.IsMds || family.Code.Levels is { IsChained: false };

    /// <summary>Adds the members that are out of reach, drawn given that the set is suspect.</summary>
    public void Sample(RandomStream random, List<int> down) => Root.Sample(Root.Law.Length - 1, random, down);

    /// <summary>
    /// A drive or part, which is out of reach by itself with some chance, and in which the count stops at
    /// <paramref name="most"/>.
    /// </summary>
    internal sealed class Member(int component, double chance, int most, bool isRow)
    {
        // The law of the count in the first so many children.
        private readonly List<double[]> partial = [];

        // The count when it is out of reach by itself.
        private int whole;

        public int Component => component;

        public List<Member> Children { get; } = [];

        public double[] Law { get; private set; } = [];

        public void Solve()
        {
            var sum = new double[most + 1];
            sum[0] = 1;
            partial.Add(sum);
            whole = Children.Count == 0 ? most : 0;
            foreach (var child in Children)
            {
                child.Solve();
                var next = new double[most + 1];
                for (var more = 0; more < child.Law.Length; more++)
                {
                    for (var before = 0; before <= most && child.Law[more] > 0; before++)
                        next[Math.Min(before + more, most)] += sum[before] * child.Law[more];
                }

                sum = next;
                partial.Add(sum);
                whole = Math.Min(whole + child.whole, most);
            }

            whole = Symbols(whole);
            Law = new double[Symbols(most) + 1];
            for (var count = 0; count <= most; count++)
                Law[Symbols(count)] += (1 - chance) * sum[count];
            Law[whole] += chance;
        }

        public void Sample(int symbols, RandomStream random, List<int> down)
        {
            if (symbols == whole && (Children.Count == 0 || random.Uniform() * Law[symbols] < chance))
            {
                down.Add(component);
                return;
            }

            var count = isRow ? Pick(most + 1, each => Symbols(each) == symbols ? partial[^1][each] : 0, random) : symbols;
            for (var index = Children.Count - 1; index >= 0; index--)
            {
                var child = Children[index];
                var before = partial[index];
                var target = count;
                var more = Pick(child.Law.Length, each => child.Law[each] * Reaching(before, target, each), random);
                child.Sample(more, random, down);
                count = target < most ? target - more : Pick(most + 1, each => each + more >= most ? before[each] : 0, random);
            }
        }

        // In proportion to the weights, in one pass.
        private static int Pick(int count, Func<int, double> weight, RandomStream random)
        {
            var picked = 0;
            var total = 0.0;
            for (var each = 0; each < count; each++)
            {
                var own = weight(each);
                total += own;
                if (own > 0 && total * random.Uniform() <= own)
                    picked = each;
            }

            return picked;
        }

        // That so many more bring the count to the target.
        private double Reaching(double[] before, int target, int more)
        {
            if (target < most)
                return more <= target ? before[target - more] : 0;
            var sum = 0.0;
            for (var count = Math.Max(most - more, 0); count <= most; count++)
                sum += before[count];
            return sum;
        }

        private int Symbols(int count) => isRow ? count / most : count;
    }
}
