using System.Diagnostics;
using System.Runtime.InteropServices;
using Perdure.Analysis.Performance;
using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Analysis.Availability;

/// <summary>A set, the probability that it is suspect, and its share of the data if its stripes' figure must be sampled.</summary>
internal readonly record struct Suspect(StripeSet Set, double Probability, double SampledShare);

/// <summary>
/// Estimates the probability that any set is unreadable, however small, as Karp and Luby do for a union: pick a set by
/// its probability, draw the system given that it is suspect, and score one over the number of unreadable sets.
/// </summary>
internal sealed class UnionSampler(SystemModel model, double[] chances, IReadOnlyList<Suspect> sets, long seed)
{
    private const long Stream = -7, MostWork = 40_000_000;
    private const int Round = 500, Fewest = 30, MostCached = 200_000;

    private readonly RandomStream random = new(seed, Stream);
    private readonly SetIndex index = new(model);
    private readonly SymbolBudget budget = new(model.Tree);
    private readonly Dictionary<StripeSet, SetTree> trees = [];
    private readonly int[][] hits = [.. model.Families.Select(family => new int[family.Count])];
    private readonly bool[] isDown = new bool[model.Tree.Drives];
    private readonly List<int> down = [], drives = [], missing = [];
    private readonly List<StripeSet> touched = [];

    // The components by their hazard of being out, so that those in reach can be skipped.
    private readonly (double Hazard, int[] Components)[] classes = Enumerable.Range(0, chances.Length)
        .Where(component => chances[component] > 0)
        .GroupBy(component => chances[component], (chance, same) => (-Precise.Log1P(-chance), same.ToArray()))
        .ToArray();

    private long work, cached;

    /// <summary>The union, and the data-weighted sum over the sets that have a sampled share.</summary>
    public (Estimate Any, Estimate Stripe) Estimate(
        double precision,
        double mostWork,
        TimeSpan time,
        CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        var cumulative = new double[sets.Count];
        var total = 0.0;
        for (var set = 0; set < sets.Count; set++)
        {
            total += sets[set].Probability;
            cumulative[set] = total;
        }

        var any = new Scores(total, largest: 1);
        var stripe = new Scores(total, sets.Max(set => set.SampledShare));
        while (!cancellation.IsCancellationRequested && (CanGoOn() || any.Count < Fewest))
        {
            var found = Array.BinarySearch(cumulative, total * random.Uniform());
            var chosen = sets[Math.Min(found < 0 ? ~found : found, sets.Count - 1)];
            var unreadable = Draw(chosen.Set);
            any.Add(unreadable == 0 ? 0 : 1.0 / unreadable);
            stripe.Add(unreadable == 0 ? 0 : chosen.SampledShare);
            if (any.Count % Round == 0 && any.Estimate.RelativeError <= precision && stripe.Estimate.RelativeError <= precision)
                break;
        }

        return (any.Estimate, stripe.Estimate);

        bool CanGoOn() => work < Math.Min(mostWork, MostWork) && clock.Elapsed < time;
    }

    // The number of unreadable sets, or 0 if the chosen one is not among them.
    private int Draw(StripeSet chosen)
    {
        if (!trees.TryGetValue(chosen, out var tree))
        {
            tree = new(model, model.Families[chosen.Family], chosen.Number, chances);
            work += 20 * tree.Members.Count;
            cached += tree.Members.Count;
            if (cached < MostCached)
                trees[chosen] = tree;
        }

        down.Clear();
        tree.Sample(random, down);
        work += 5 * tree.Members.Count + classes.Length;
        foreach (var (hazard, components) in classes)
        {
            for (var at = InReach(hazard); at < components.Length; at += 1 + InReach(hazard))
            {
                if (!tree.Members.ContainsKey(components[(int)at]))
                    down.Add(components[(int)at]);
            }
        }

        foreach (var component in down)
        {
            for (var drive = model.Tree.First(component); drive < model.Tree.End(component); drive++)
                Hit(drive);
        }

        var unreadable = IsUnreadable(chosen) ? touched.Count(IsUnreadable) : 0;
        touched.ForEach(set => hits[set.Family][set.Number] = 0);
        drives.ForEach(drive => isDown[drive] = false);
        touched.Clear();
        drives.Clear();
        return unreadable;
    }

    // How many components in a row are in reach before one is not.
    private double InReach(double hazard) => Math.Floor(random.Exponential() / hazard);

    private void Hit(int drive)
    {
        if (isDown[drive])
            return;
        isDown[drive] = true;
        drives.Add(drive);
        work += 1 + index.Places(drive).Length;
        foreach (var (set, _) in index.Places(drive))
        {
            if (hits[set.Family][set.Number]++ == 0)
                touched.Add(set);
        }
    }

    private bool IsUnreadable(StripeSet set)
    {
        var family = model.Families[set.Family];
        var isEnough = hits[set.Family][set.Number] >= family.Code.Distance;
        if (!isEnough || family is { IsDeclustered: false, Code.IsMds: true })
            return isEnough;
        var members = family[set.Number];
        missing.Clear();
        work += members.Length;
        for (var position = 0; position < members.Length; position++)
        {
            if (isDown[members[position]])
                missing.Add(family.IsDeclustered ? members[position] : position);
        }

        var span = CollectionsMarshal.AsSpan(missing);
        return family.IsDeclustered
            ? budget.Rank(span, family.Caps, family.Code.Distance) == family.Code.Distance
            : family.Code.Loses(span);
    }

    /// <summary>The mean of scores from 0 to <paramref name="largest"/>, times <paramref name="scale"/>.</summary>
    private sealed class Scores(double scale, double largest)
    {
        private double sum, squares;

        public int Count { get; private set; }

        // Scores too rare to have been drawn can still move the mean this far.
        public Estimate Estimate
        {
            get
            {
                var mean = sum / Count;
                var unseen = Confidence.RuleOfThree / Count;
                var half = Confidence.Z * Math.Sqrt(Math.Max(squares / Count - mean * mean, 0) / Count);
                return new(
                    scale * mean,
                    scale * Math.Max(mean - half - unseen * mean, 0),
                    scale * Math.Min(mean + half + unseen * (largest - mean), largest));
            }
        }

        public void Add(double score)
        {
            Count++;
            sum += score;
            squares += score * score;
        }
    }
}
