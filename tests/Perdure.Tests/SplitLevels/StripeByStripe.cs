using System.Numerics;

namespace Perdure.Tests.SplitLevels;

/// <summary>
/// The outer code, with every stripe placed and every repair queued one by one, and with no part of the product.
/// </summary>
/// <remarks>
/// The sets are independent. Laying their episodes over each other at random times, one more than the code has parities, gives
/// the same means as waiting for them to meet.
/// </remarks>
internal sealed class StripeByStripe
{
    private const int SymbolsInEpisodes = 600_000;
    private const int Endings = 24;

    private readonly SmallSystem system;
    private readonly Random random = new(5);
    private readonly Episode[] episodes;
    private readonly Episode node;
    private readonly int[][] outerStripeOf;

    // By outer stripe, with a bit for each set: the symbols that a repair has yet to pass, and those that cannot be decoded.
    private readonly uint[] queued;
    private readonly uint[] lost;

    // By outer stripe: the time for which it has no parity left.
    private readonly double[] bareFrom;
    private readonly double[] bareUntil;

    private readonly List<Episode> begun = [];
    private readonly List<Change> changes = [];
    private readonly PriorityQueue<Change, int> queue = new();

    public StripeByStripe(SmallSystem system)
    {
        this.system = system;
        var set = new SetEpisodes(system, random);
        var count = SymbolsInEpisodes / system.SymbolsPerDrive;
        episodes = [.. Enumerable.Range(0, count).Select(index => set.Draw((index + 0.5) / count))];
        (outerStripeOf, var stripes) = Place();
        queued = new uint[stripes];
        lost = new uint[stripes];
        bareFrom = new double[stripes];
        bareUntil = new double[stripes];
        node = new(1 / system.NodeMttf, [(0, [.. Enumerable.Range(0, system.StripesPerSet)])]);
    }

    private enum Step
    {
        Lost,
        Missing,
        Noticed,
        Restored,
    }

    private bool IsDeclustered => system.Sets > system.Width;

    /// <summary>
    /// The losses an hour, and the share of the data that they take in an hour, with the relative error of the first.
    /// </summary>
    public (double Rate, double ShareLost, double Error) Run(int draws)
    {
        var (losses, squares, stripesLost) = (0.0, 0.0, 0.0);
        int[] sets = [.. Enumerable.Range(0, system.Sets)];
        for (var draw = 0; draw < draws; draw++)
        {
            random.Shuffle(sets);
            changes.Clear();
            begun.Clear();
            var (weight, start, window) = (1.0 / draws, 0.0, 0.0);
            for (var down = 1; down <= system.Parity && weight > 0; down++)
            {
                weight *= (system.Sets - down + 1)
                    * Begin(sets[down - 1], start, down == 1 ? (draw + 0.5) / draws : random.NextDouble());
                window = Math.Max(Replay(down) - start, 0);
                if (down == system.Parity)
                    break;

                // Early starts are favoured, as they carry most of the risk.
                var rest = Math.Sqrt(random.NextDouble());
                weight *= window / (2 * rest);
                start += window * (1 - rest);
            }

            if (weight * window == 0)
                continue;
            var (rate, stripes) = Finish(sets.AsSpan(system.Parity), start, window);
            losses += weight * rate;
            squares += Math.Pow(weight * rate, 2);
            stripesLost += weight * stripes;
        }

        var error = 2 * Math.Sqrt(squares / losses / losses - 1.0 / draws);
        return (losses, stripesLost / (system.Sets * system.StripesPerSet / system.Width), error);
    }

    // The last episode needs no repair, so many are tried. Returns the losses and the stripes that they take, over the window.
    private (double Losses, double Stripes) Finish(Span<int> sets, double start, double window)
    {
        var (losses, stripesLost) = (0.0, 0.0);
        for (var attempt = 0; attempt < Endings; attempt++)
        {
            var table = outerStripeOf[sets[random.Next(sets.Length)]];
            var now = start + window * (attempt + random.NextDouble()) / Endings;
            var (episode, rate) = Pick(random.NextDouble());
            var weight = rate * sets.Length * window / Endings;

            // Any of its beatings is as likely as the first to come now.
            foreach (var (_, stripes) in episode.Beatings)
            {
                var count = 0;
                foreach (var stripe in stripes)
                    count += bareFrom[table[stripe]] <= now && now < bareUntil[table[stripe]] ? 1 : 0;
                losses += count > 0 ? weight : 0;
                stripesLost += weight * count;
            }
        }

        return (losses, stripesLost);
    }

    // A declustered stripe goes to random places in random sets. The few that are left over have a symbol or two only.
    private (int[][] OuterStripeOf, int Stripes) Place()
    {
        var placed = Enumerable.Range(0, system.Sets).Select(_ => new List<int>()).ToArray();
        var stripes = 0;
        while (placed.Where(set => set.Count < system.StripesPerSet).ToList() is [_, ..] open)
        {
            foreach (var set in open.OrderBy(set => Math.Log(1 - random.NextDouble()) / (set.Count - system.StripesPerSet)).Take(system.Width))
                set.Add(stripes);
            stripes++;
        }

        int[][] table = [.. placed.Select(set => set.ToArray())];
        if (IsDeclustered)
            Array.ForEach(table, set => random.Shuffle(set));
        return (table, stripes);
    }

    // With its rate, over the chance of picking it. One episode twice would lose the same stripes twice.
    private (Episode Episode, double Rate) Pick(double uniform)
    {
        var kinds = system.NodeMttf > 0 ? 2 : 1;
        var index = (int)(kinds * uniform * episodes.Length);
        if (index >= episodes.Length)
            return (node, kinds * node.Rate);
        while (begun.Contains(episodes[index]))
            index = random.Next(episodes.Length);
        return (episodes[index], kinds * episodes[index].Rate);
    }

    private double Begin(int set, double start, double uniform)
    {
        var (episode, rate) = Pick(uniform);
        begun.Add(episode);
        var all = node.Beatings[0].Stripes;
        if (ReferenceEquals(episode, node))
        {
            var isTimed = system.NodeHours > 0;
            Schedule(set, start, start, all, all, isTimed
                ? system.NodeHours / all.Length
                : Turn("whole"), IsDeclustered && !isTimed);
            return rate;
        }

        var free = start;
        foreach (var (time, stripes) in episode.Beatings)
        {
            // A further beating adds its own drive to a repair of the failed ones.
            var turn = Turn(system.Repair) / (system.Repair == "failed" && free > start ? 2 : 1);
            free = Schedule(set, start + time, free, stripes, system.Repair == "failed" ? all : stripes, turn, IsDeclustered);
        }

        return rate;
    }

    // The hours that the network repair takes for one inner stripe.
    private double Turn(string repair)
    {
        var symbols = repair switch { "whole" => 3, "failed" => 6.0 / system.Spread, "lost" => 2, _ => 1 };

        // Declustered, all the drives of the other sets share the reads and the write.
        var drives = IsDeclustered ? (system.Sets - 1) * system.Spread / (system.Data + 1.0)
            : repair == "whole" ? system.Spread
            : system.Spread == SmallSystem.InnerWidth ? 2
            : system.Spread - 2;
        return symbols * system.SymbolHours / drives;
    }

    // Returns when a repair that is not shared ends.
    private double Schedule(int set, double time, double free, int[] gone, int[] passed, double turn, bool isShared)
    {
        var end = Math.Max(time + system.Delay, free);
        foreach (var stripe in gone)
            changes.Add(new(time, Step.Lost, outerStripeOf[set][stripe], 1u << set, turn));
        foreach (var stripe in passed)
        {
            var change = new Change(time, Step.Missing, outerStripeOf[set][stripe], 1u << set, turn);
            changes.Add(change);
            changes.Add(isShared ? change with
            {
                Time = time
                + system.Delay,
                Step = Step.Noticed
            } : change with { Time = end += turn, Step = Step.Restored });
        }

        return end;
    }

    // Returns the last time at which a stripe has lost so many symbols, in as many sets.
    private double Replay(int symbols)
    {
        Array.Clear(bareUntil);
        changes.Sort((one, other) => one.Time.CompareTo(other.Time) is not 0 and var order ? order : one.Step - other.Step);
        var noticed = new Dictionary<int, Change>();
        var (now, since, until, next, down) = (0.0, 0.0, 0.0, 0, 0u);
        while (next < changes.Count || queue.Count > 0)
        {
            // A stripe is queued again whenever it loses a further symbol, so some entries are out of date.
            if (queue.TryPeek(out var job, out var rank) && rank != Rank(job))
            {
                queue.Dequeue();
                if ((queued[job.Stripe] & job.Set) != 0 && rank < Rank(job))
                    queue.Enqueue(job, Rank(job));
                continue;
            }

            // Sets in trouble do not help.
            var end = since + job.Turn * (system.Sets - 1) / (system.Sets - BitOperations.PopCount(down));
            var isDone = queue.Count > 0 && (next == changes.Count || end <= changes[next].Time);
            var change = isDone ? queue.Dequeue() with { Time = end, Step = Step.Restored } : changes[next++];
            now = Math.Max(now, change.Time);
            since = isDone || change.Step == Step.Missing || queue.Count == 0 ? now : since;
            Apply(change);
        }

        return until;

        void Apply(Change change)
        {
            var stripe = change.Stripe;
            var wasLost = BitOperations.PopCount(lost[stripe]) == symbols;
            switch (change.Step)
            {
                case Step.Lost:
                    lost[stripe] |= change.Set;
                    down |= change.Set;
                    bareFrom[stripe] = wasLost ? bareFrom[stripe] : now;
                    break;
                case Step.Missing:
                    queued[stripe] |= change.Set;
                    if (noticed.TryGetValue(stripe, out var earlier))
                        queue.Enqueue(earlier, Rank(earlier));
                    break;
                case Step.Noticed:
                    noticed[stripe] = change;
                    queue.Enqueue(change, Rank(change));
                    break;
                default:
                    if (wasLost)
                        until = bareUntil[stripe] = now;
                    lost[stripe] &= ~change.Set;
                    queued[stripe] &= ~change.Set;
                    break;
            }
        }
    }

    // The stripes that miss most go first, and otherwise in the order of their numbers. 0 is for a symbol that is back.
    private int Rank(Change job) =>
        (queued[job.Stripe] & job.Set) == 0 ? 0 : job.Stripe - queued.Length * BitOperations.PopCount(queued[job.Stripe]);

    private readonly record struct Change(double Time, Step Step, int Stripe, uint Set, double Turn);
}
