using Perdure.Numerics;

namespace Perdure.Formats.Importing.Ceph;

/// <summary>
/// What a CRUSH rule can choose for a pool (Weil et al., CRUSH, 2006). It follows the rule's steps and the buckets'
/// weights, but not CRUSH's hash: its draws are like the real placement groups, not equal to them.
/// </summary>
internal sealed class CrushRule
{
    private const int Tries = 50, MostSteps = 8;

    private readonly Cluster cluster;
    private readonly Func<Osd, bool> takesData;
    private readonly int size;
    private readonly List<Pass> passes = [];

    /// <param name="rule">The steps.</param>
    /// <param name="size">The pool's copies or shards.</param>
    /// <param name="cluster">The buckets.</param>
    /// <param name="takesData">Whether an OSD can be chosen.</param>
    /// <exception cref="NotSupportedException">The rule cannot be followed. The message says why.</exception>
    public CrushRule(Rule rule, int size, Cluster cluster, Func<Osd, bool> takesData)
    {
        this.cluster = cluster;
        this.takesData = takesData;
        this.size = size;
        RuleStep? take = null;
        List<Choice> choices = [];
        foreach (var step in rule.Steps.Where(step => !IsSetting(step.Operation)))
        {
            switch (step.Operation)
            {
                case "take":
                    take = step;
                    choices = [];
                    break;
                case "choose_firstn" or "choose_indep" or "chooseleaf_firstn" or "chooseleaf_indep" or "choosemsr"
                    when take is not null && step.Name is { } type:
                    choices.AddRange(ChoicesOf(step, type));
                    break;
                case "emit" when take is not null:
                    passes.Add(Start(take, choices));
                    take = null;
                    break;
                default:
                    throw new NotSupportedException($"has the step '{step.Operation}', which is unknown or out of place");
            }
        }

        Reach = [.. passes.SelectMany(pass => pass.Root.Osds)];
        if (Reach.Count == 0)
            throw new NotSupportedException("reaches no OSD that is in");
    }

    /// <summary>Every OSD that the rule can choose.</summary>
    public HashSet<int> Reach { get; }

    /// <summary>
    /// The type of bucket that a shard never leaves when its OSD is marked out, if there is one. A classic choose step
    /// does not learn that a later step found nothing in its bucket; chooseleaf and MSR rules try another.
    /// </summary>
    public string? Confinement
    {
        get
        {
            var types = passes.Select(pass => pass.Choices.FindLast(choice => choice.IsFinal).Type
                ?? (passes.Count > 1 ? cluster.Buckets[pass.Root.Id].Type : null));
            return types.Distinct().ToList() is [var only] ? only : null;
        }
    }

    /// <summary>
    /// The most shards that one bucket of each type gets, from the top down. Of several passes, the last one's.
    /// </summary>
    public List<(string Type, int Most)> Caps(int width)
    {
        var choices = passes[^1].Choices;
        var caps = choices.SkipLast(1).Select((choice, level) => (choice.Type, Most: MostBelow(level)));
        return [.. caps.Where(cap => cap.Most > 0 && cap.Most < width).DistinctBy(cap => cap.Type)];

        int MostBelow(int level) => choices.Skip(level + 1).Aggregate(1, (most, inner) => Math.Min(most * inner.Count, size));
    }

    /// <summary>
    /// How many OSDs every PG gets, if any set within <see cref="Caps"/> is one that the rule could choose; else null.
    /// Three racks of ten with four shards each are not: the caps would also allow all ten racks.
    /// </summary>
    public int? WidthWithinCaps(Hierarchy hierarchy)
    {
        if (passes is not [var (root, choices)] || !Agrees(root.Options, 0))
            return null;
        var tops = Math.Min(choices[0].Count, root.Options.Length);
        if (choices.Skip(1).All(choice => choice.Count == 1))
            return tops;
        var each = choices[1].Count;
        var fillsEveryTop =
            tops == root.Options.Length && tops * each <= size && root.Options.All(top => top.Options.Length >= each);
        return fillsEveryTop && choices.Skip(2).All(choice => choice.Count == 1) ? tops * each : null;

        // Whether the buckets that the rule chooses among are the parts of the hardware, one for one.
        bool Agrees(Option[] options, int level)
        {
            if (level == choices.Count - 1)
                return true;
            var parts = Array.ConvertAll(
                options,
                option => option.Osds.Select(osd => hierarchy.Around(osd, choices[level].Type)?.Id).Distinct().ToList());
            return Array.TrueForAll(parts, part => part is [not null])
                && parts.DistinctBy(part => part[0]).Count() == parts.Length
                && Agrees([.. options.SelectMany(option => option.Options)], level + 1);
        }
    }

    /// <summary>
    /// The OSDs of one random PG, in the order of its shards: with gaps, or fewer, if the rule runs out of buckets.
    /// </summary>
    public int[] Draw(RandomStream random)
    {
        for (var attempt = 0; attempt < Tries; attempt++)
        {
            int[] osds = [.. passes.SelectMany(pass => Choose(pass.Root, pass.Choices, 0, random)).Take(size)];
            if (osds.Where(osd => osd != Cluster.NoOsd).CountBy(osd => osd).All(osd => osd.Value == 1))
                return osds;
        }

        throw new NotSupportedException("chooses the same OSD twice");
    }

    // Older releases print settings that they have no name for by number.
    private static bool IsSetting(string operation) =>
        operation.StartsWith("set_", StringComparison.Ordinal)
        || operation is "noop" or "opcode 8" or "opcode 9" or "opcode 10" or "opcode 11" or "opcode 12" or "opcode 13";

    private static IEnumerable<int> Choose(Option from, List<Choice> choices, int level, RandomStream random)
    {
        if (level == choices.Count)
            return [from.Id];
        var (_, count, keepsGaps, _) = choices[level];
        var chosen = new List<Option>();
        while (chosen.Count < Math.Min(count, from.Options.Length))
        {
            // A light bucket may never be drawn, so the last resort is to take them in order.
            var draws = Enumerable.Range(0, Tries).Select(_ => from.Pick(random)).Concat(from.Options);
            chosen.Add(draws.First(option => !chosen.Contains(option)));
        }

        var gaps = Enumerable.Repeat(Cluster.NoOsd, keepsGaps && level > 0 ? count - chosen.Count : 0);
        return chosen.SelectMany(option => Choose(option, choices, level + 1, random)).Concat(gaps);
    }

    // A chooseleaf step is two: the buckets, and then one OSD in each.
    private IEnumerable<Choice> ChoicesOf(RuleStep step, string type)
    {
        var choosesBuckets = type != cluster.LeafType;
        yield return new(
            type,
            Math.Clamp(step.Number > 0 ? step.Number : size + step.Number, 0, size),
            KeepsGaps: !step.Operation.EndsWith("firstn", StringComparison.Ordinal),
            IsFinal: choosesBuckets && step.Operation.StartsWith("choose_", StringComparison.Ordinal));
        if (choosesBuckets && step.Operation.StartsWith("chooseleaf", StringComparison.Ordinal))
            yield return new(cluster.LeafType, 1, KeepsGaps: false, IsFinal: false);
    }

    private Pass Start(RuleStep take, List<Choice> choices)
    {
        // A device class is taken through a shadow bucket, such as default~hdd.
        var name = (take.Name ?? cluster.Buckets.GetValueOrDefault(take.Number)?.Name ?? $"item {take.Number}").Split('~', 2);
        var root = cluster.Buckets.Values.FirstOrDefault(bucket => bucket.Name == name[0])
            ?? throw new NotSupportedException($"takes {name[0]}, which is no bucket of the hierarchy");
        var leaf = choices.FindIndex(choice => choice.Type == cluster.LeafType);
        if (choices.Count > MostSteps || leaf < 0 || leaf != choices.Count - 1)
            throw new NotSupportedException("does not end by choosing OSDs");
        return new(Options(root.Id, 0), choices);

        Option Options(int item, int level)
        {
            if (level < choices.Count)
            {
                var inside = Below(item, choices[level].Type, []).Select(inner => Options(inner, level + 1));
                return new(item, [.. inside.Where(option => option.Weight > 0)], 0);
            }

            var osd = cluster.Osds[item];
            var isOfClass = name.Length == 1 || osd.Class == name[1];
            return new(item, [], isOfClass && takesData(osd) ? osd.Weight : 0);
        }
    }

    // OSDs count from 0, and buckets down from -1.
    private IEnumerable<int> Below(int bucket, string type, HashSet<int> seen) => cluster.Buckets[bucket].Items
        .Where(item => item >= 0 || !cluster.Buckets[item].IsShadow)
        .Where(seen.Add)
        .SelectMany(item => item switch
        {
            >= 0 => type == cluster.LeafType ? [item] : [],
            _ when cluster.Buckets[item].Type != type => Below(item, type, seen),
            _ => type == cluster.LeafType ? [] : [item],
        });

    /// <summary>
    /// One choose step.
    /// An erasure rule leaves a gap for each bucket that it cannot find; a final choice is never taken back.
    /// </summary>
    private readonly record struct Choice(string Type, int Count, bool KeepsGaps, bool IsFinal);

    /// <summary>From a take to its emit.</summary>
    private sealed record Pass(Option Root, List<Choice> Choices);

    /// <summary>A bucket and what the next step can choose in it, or an OSD.</summary>
    private sealed class Option
    {
        private readonly double[] cumulative;

        public Option(int id, Option[] options, double osdWeight)
        {
            Id = id;
            Options = options;
            Weight = osdWeight;
            cumulative = Array.ConvertAll(options, option => Weight += option.Weight);
        }

        public int Id { get; }

        public Option[] Options { get; }

        public double Weight { get; private set; }

        public IEnumerable<int> Osds => Id >= 0 ? [Id] : Options.SelectMany(option => option.Osds);

        public Option Pick(RandomStream random)
        {
            var at = Array.BinarySearch(cumulative, random.Uniform() * Weight);
            return Options[at < 0 ? Math.Min(~at, Options.Length - 1) : at];
        }
    }
}
