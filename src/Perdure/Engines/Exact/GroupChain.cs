using Perdure.Structure;

namespace Perdure.Engines.Exact;

/// <summary>The Markov chain of one group of a one-level code, under each discipline.</summary>
/// <param name="array">The group, with constant rates.</param>
/// <param name="hasMarks">
/// Whether to build the chain that <see cref="LostShare"/> describes. Otherwise uncovered faults are tagged.
/// </param>
internal sealed class GroupChain(GroupArray array, bool hasMarks)
{
    private readonly Symbols symbols = new(array.Code);
    private readonly double failureRate = 1 / Ageing.Of(array.Drive).Life.Mean, repairRate = 1 / array.RepairTime!.Mean;
    private readonly double coverage = array.Drive.Coverage ?? 1;

    private int Classes => symbols.Sizes.Length;

    public Chain? Build(Discipline discipline)
    {
        int[] down = [.. array.Degraded.Select(drive => symbols.ClassOf(drive.Drive))];
        return discipline switch
        {
            Discipline.Serial => Chain.Explore([0, .. down], Serial),
            Discipline.Restart => Chain.Explore(Restarted(symbols.Tally(down)), Restart),
            Discipline.Parallel => Chain.Explore(Sorted([.. symbols.Tally(down), .. new int[Classes]]), Parallel),
            _ => throw new NotSupportedException($"There is no chain for the discipline {discipline}."),
        };
    }

    // State: the drives down in each class, then the marked ones among them.
    private void Parallel(int[] state, Chain chain)
    {
        Fail(
            state,
            chain,
            (_, next) => Sorted(next),
            next => Enumerable.Range(0, Classes).All(kind => next[Classes + kind] == 0 || !Matters(kind, next)));
        for (var kind = 0; kind < Classes; kind++)
        {
            int marked = state[Classes + kind], unmarked = state[kind] - marked;
            if (marked > 0)
                chain.Move(Sorted(Chain.With(state, (kind, -1), (Classes + kind, -1))), marked * repairRate);
            if (unmarked > 0)
                chain.Move(Sorted(Chain.With(state, (kind, -1))), unmarked * repairRate);
            if (unmarked > 0 && hasMarks)
                chain.Move(Sorted(Chain.With(state, (Classes + kind, 1))), unmarked * repairRate, isMark: true);
        }
    }

    // State: whether the one repair under way is marked, then the classes of the drives down, oldest first.
    private void Serial(int[] state, Chain chain)
    {
        Fail(symbols.Tally(state.Skip(1)), chain, (kind, _) => [.. state, kind], next => state[0] == 0 || !Matters(state[1], next));
        if (state.Length > 1)
            chain.Move([0, .. state[2..]], repairRate);
        if (state.Length > 1 && hasMarks && state[0] == 0)
            chain.Move(Chain.With(state, (0, 1)), repairRate, isMark: true);
    }

    // State: the drives down in each class, then the clocks that still run. It has no marks, since a loss takes everything.
    private void Restart(int[] state, Chain chain)
    {
        var clocks = state[Classes];
        Fail(state[..Classes], chain, (_, next) => Restarted(next), _ => true);
        chain.Move(clocks == 1 ? new int[state.Length] : Chain.With(state, (Classes, -1)), clocks * repairRate);
    }

    /// <summary>Adds a failure in each class.</summary>
    private void Fail(int[] down, Chain chain, Func<int, int[], int[]> survive, Func<int[], bool> isLarge)
    {
        for (var kind = 0; kind < Classes; kind++)
        {
            var rate = (symbols.Sizes[kind] - down[kind]) * failureRate;
            if (rate == 0)
                continue;
            var next = Chain.With(down, (kind, 1));
            chain.Lose(rate * (1 - coverage), isTagged: !hasMarks);
            if (symbols.Loses(next))
                chain.Lose(rate * coverage, hasMarks && isLarge(next));
            else
                chain.Move(survive(kind, next), rate * coverage);
        }
    }

    /// <summary>
    /// Whether a repair in this class saves the stripes that it has passed.
    /// One that its local parity mends anyway does not.
    /// </summary>
    private bool Matters(int kind, int[] down) => symbols.Unmended(kind, down[kind]) > 0;

    private int[] Restarted(int[] down) => [.. Sorted([.. down, .. new int[Classes]])[..Classes], down.Sum()];

    /// <summary>Local groups of one width are interchangeable, so they are kept in order of their drives down and marked.</summary>
    private int[] Sorted(int[] state)
    {
        for (var end = 1; end < symbols.LocalGroups; end++)
        {
            for (var i = end; i > 0 && symbols.Sizes[i] == symbols.Sizes[i - 1] && Harm(i).CompareTo(Harm(i - 1)) > 0; i--)
            {
                (state[i], state[i - 1]) = (state[i - 1], state[i]);
                (state[Classes + i], state[Classes + i - 1]) = (state[Classes + i - 1], state[Classes + i]);
            }
        }

        return state;

        (int Down, int Marked) Harm(int group) => (state[group], state[Classes + group]);
    }
}
