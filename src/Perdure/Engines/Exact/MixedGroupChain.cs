using Perdure.Structure;

namespace Perdure.Engines.Exact;

/// <summary>
/// The Markov chain of a group whose drives fail at different rates: by type, by batch, or as their peers go down.
/// </summary>
/// <remarks>
/// Drives are counted by kind: their class of symbol, their rate, and the kind that replaces them. A drive that is down
/// counts as the kind that it will come back as. A state holds the drives up of each kind, and then what
/// <see cref="GroupChain"/> keeps under the same discipline, by kind. Under <see cref="Tagging.Raised"/> a drive is
/// marked as it fails, with the share of its hazard that is not a sound drive's own.
/// </remarks>
internal sealed class MixedGroupChain
{
    private readonly Symbols symbols;
    private readonly PeerHazard? peers;
    private readonly Tagging tagging;
    private readonly double repairRate, coverage, prediction;
    private readonly List<Kind> kinds = [];
    private readonly (int[] KindAt, double Chance)[] starts;
    private readonly int[] downAtStart;

    /// <param name="array">The group, with constant rates.</param>
    /// <param name="starts">Its drives.</param>
    /// <param name="peers">Null if they raise no hazard.</param>
    /// <param name="tagging">The losses to count apart.</param>
    public MixedGroupChain(GroupArray array, GroupStart[] starts, PeerHazard? peers, Tagging tagging)
    {
        this.peers = peers;
        this.tagging = tagging;
        symbols = new Symbols(array.Code);
        repairRate = 1 / array.RepairTime!.Mean;
        coverage = array.Drive.Coverage ?? 1;
        prediction = array.Drive.Prediction ?? 0;
        downAtStart = [.. array.Degraded.Select(failed => failed.Drive)];
        this.starts = [.. starts.Select(start => (KindsOf(start), start.Chance))];

        int[] KindsOf(GroupStart start) =>
            [.. start.Drives.Select((drive, position) => KindOf(symbols.ClassOf(position), drive.Lives, drive.Factor))];
    }

    /// <summary>
    /// Gives the state after a drive has gone down, from the one in which it has only left the drives that are up.
    /// </summary>
    private delegate int[] Survive(int[] state, int kind, bool isMarked);

    /// <summary>The least rate of the kinds that die out; infinite if none does.</summary>
    public double SlowestToDieOut =>
        kinds.Where(kind => kind.Next is not null).Select(kind => kind.Rate * kind.Factor).Append(double.PositiveInfinity).Min();

    public double LongestLife => kinds.Where(kind => kind.Rate > 0).Select(kind => 1 / kind.Rate).DefaultIfEmpty().Max();

    public bool HasBadDrives => kinds.Exists(kind => kind.Factor > 1);

    private int Kinds => kinds.Count;

    public Chain? Build(Discipline discipline) => discipline switch
    {
        Discipline.Serial => Explore(queue => [0, .. queue], Serial),
        Discipline.Restart => Explore(queue => [.. Tally(queue), .. new int[Kinds], queue.Length], Restart),
        Discipline.Parallel => Explore(queue => [.. Tally(queue), .. new int[Kinds]], Parallel),
        _ => throw new NotSupportedException($"There is no chain for the discipline {discipline}."),
    };

    private Chain? Explore(Func<int[], int[]> repairsOf, Action<int[], Chain> leave)
    {
        return Chain.Explore([.. starts.Select(start => (StateOf(start.KindAt), start.Chance))], leave);

        int[] StateOf(int[] kindAt) =>
        [
            .. Tally(kindAt.Where((_, position) => !downAtStart.Contains(position))),
            .. repairsOf([.. downAtStart.Select(position => After(kindAt[position]))]),
        ];
    }

    private int KindOf(int symbolClass, Successor lives, double factor)
    {
        int? next = lives.Next is null ? null : KindOf(symbolClass, lives.Next, factor: 1);
        var kind = new Kind(symbolClass, 1 / lives.Life?.Mean ?? 0, factor, next);
        if (!kinds.Contains(kind))
            kinds.Add(kind);
        return kinds.IndexOf(kind);
    }

    private int After(int kind) => kinds[kind].Next ?? kind;

    private int[] Tally(IEnumerable<int> ofKinds)
    {
        var counts = new int[Kinds];
        foreach (var kind in ofKinds)
            counts[kind]++;
        return counts;
    }

    // Then the drives down, and the marked ones among them.
    private void Parallel(int[] state, Chain chain)
    {
        var marks = state[(2 * Kinds)..];
        Fail(state, state[Kinds..(2 * Kinds)], marks, chain, (next, kind, isMarked) =>
            Chain.With(next, (Kinds + kind, 1), (2 * Kinds + kind, isMarked ? 1 : 0)));
        for (var kind = 0; kind < Kinds; kind++)
        {
            var unmarked = state[Kinds + kind] - marks[kind];
            var repaired = Chain.With(state, (Kinds + kind, -1), (kind, 1));
            chain.Move(Chain.With(repaired, (2 * Kinds + kind, -1)), marks[kind] * repairRate);
            chain.Move(repaired, unmarked * repairRate);
            if (tagging == Tagging.Unmarked)
                chain.Move(Chain.With(state, (2 * Kinds + kind, 1)), unmarked * repairRate, isMark: true);
        }
    }

    // Then whether the one repair under way has been marked, and the kinds of the drives down, oldest first. One that
    // failed with a mark has Kinds added to it. Only the newest of a kind keeps that, since it is the last to leave.
    private void Serial(int[] state, Chain chain)
    {
        var isHeadMarked = state[Kinds] == 1;
        var queue = state[(Kinds + 1)..];
        var marks = Tally(isHeadMarked ? [queue[0]] : queue.Where(entry => entry >= Kinds).Select(entry => entry - Kinds));
        Fail(state, Tally(queue.Select(entry => entry % Kinds)), marks, chain, (next, kind, isMarked) => isMarked
            ? [.. next[..(Kinds + 1)], .. queue.Select(entry => entry == Kinds + kind ? kind : entry), Kinds + kind]
            : [.. next, kind]);
        if (queue.Length == 0)
            return;
        chain.Move([.. Chain.With(state[..Kinds], (queue[0] % Kinds, 1)), 0, .. queue[1..]], repairRate);
        if (tagging == Tagging.Unmarked && !isHeadMarked)
            chain.Move(Chain.With(state, (Kinds, 1)), repairRate, isMark: true);
    }

    // Then the drives down, whether any of each kind is marked, and the clocks that still run.
    private void Restart(int[] state, Chain chain)
    {
        var down = state[Kinds..(2 * Kinds)];
        var marks = state[(2 * Kinds)..^1];
        var clocks = state[^1];
        Fail(state, down, marks, chain, (next, kind, isMarked) =>
            [.. Chain.With(next[..^1], (Kinds + kind, 1), (2 * Kinds + kind, isMarked ? 1 - marks[kind] : 0)), down.Sum() + 1]);
        var repaired = new int[state.Length];
        for (var kind = 0; kind < Kinds; kind++)
            repaired[kind] = state[kind] + down[kind];
        chain.Move(clocks == 1 ? repaired : Chain.With(state, (3 * Kinds, -1)), clocks * repairRate);
    }

    // Adds a failure of each kind. A fault that is predicted only swaps the drive.
    private void Fail(int[] state, int[] down, int[] marks, Chain chain, Survive survive)
    {
        var missingBefore = new int[symbols.Sizes.Length];
        for (var kind = 0; kind < Kinds; kind++)
            missingBefore[kinds[kind].Class] += down[kind];
        var byPeers = peers is null ? 1 : Math.Pow(peers.Factor, peers.Compounds ? down.Sum() : Math.Min(down.Sum(), 1));
        for (var kind = 0; kind < Kinds; kind++)
        {
            var factor = kinds[kind].Factor * byPeers;
            var faultRate = state[kind] * kinds[kind].Rate * factor;
            if (kinds[kind].Next is { } successor)
                chain.Move(Chain.With(state, (kind, -1), (successor, 1)), faultRate * prediction);
            var rate = faultRate * (1 - prediction);
            if (rate == 0)
                continue;
            chain.Lose(rate * (1 - coverage), isTagged: tagging == Tagging.Uncovered);
            var unmarkedRate = rate * coverage / (tagging == Tagging.Raised ? factor : 1);
            var markedRate = rate * coverage - unmarkedRate;
            var missing = Chain.With(missingBefore, (kinds[kind].Class, 1));
            if (symbols.Loses(missing))
            {
                var markMatters = Enumerable.Range(0, Kinds).Any(other => marks[other] > 0 && Matters(other, missing));
                chain.Lose(unmarkedRate, tagging == Tagging.Unmarked ? !markMatters : markMatters);
                chain.Lose(markedRate, isTagged: true);
                continue;
            }

            var next = Chain.With(state, (kind, -1));
            chain.Move(survive(next, After(kind), isMarked: false), unmarkedRate);
            chain.Move(survive(next, After(kind), isMarked: true), markedRate);
        }
    }

    private bool Matters(int kind, int[] missing) => symbols.Unmended(kinds[kind].Class, missing[kinds[kind].Class]) > 0;

    /// <summary>Factor is that of a bad batch. Next is the kind that replaces it, unless that is its own.</summary>
    private readonly record struct Kind(int Class, double Rate, double Factor, int? Next);
}
