using Perdure.Numerics;

namespace Perdure.Engines.Exact;

/// <summary>A continuous-time Markov chain that starts in one of its first states and ends in a loss. Rates are per hour.</summary>
internal sealed class Chain
{
    public const int MaxStates = 30_000;

    private readonly Dictionary<int[], int> numbers = new(new SameNumbers());
    private readonly List<int[]> states = [];
    private int current;

    private Chain(double[] starts) => Starts = starts;

    /// <summary>The chance of starting in each of the first states.</summary>
    public double[] Starts { get; }

    public int States => states.Count;

    /// <summary>Moves that set a mark are sped up or slowed down by <see cref="Course"/>.</summary>
    public List<(int From, int To, double Rate, bool IsMark)> Moves { get; } = [];

    /// <summary>Tagged losses are also counted apart.</summary>
    public List<(int From, double Rate, bool IsTagged)> Losses { get; } = [];

    /// <summary>The most moves needed to reach any state.</summary>
    public int Depth { get; private set; }

    /// <summary>Finds every state that can be reached; null if there are more than <see cref="MaxStates"/>.</summary>
    /// <param name="start">The first state, as counts that only <paramref name="leave"/> interprets.</param>
    /// <param name="leave">Adds the ways out of one state, through <see cref="Move"/> and <see cref="Lose"/>.</param>
    public static Chain? Explore(int[] start, Action<int[], Chain> leave) => Explore([(start, 1)], leave);

    /// <summary>The same from several different first states, each with its chance.</summary>
    public static Chain? Explore(IReadOnlyList<(int[] State, double Chance)> starts, Action<int[], Chain> leave)
    {
        var chain = new Chain([.. starts.Select(start => start.Chance)]);
        foreach (var (state, _) in starts)
            chain.Number(state);
        for (var layerEnd = starts.Count; chain.current < chain.States; chain.current++)
        {
            if (chain.States > MaxStates)
                return null;
            if (chain.current == layerEnd)
            {
                layerEnd = chain.States;
                chain.Depth++;
            }

            leave(chain.states[chain.current], chain);
        }

        return chain;
    }

    /// <summary>A copy of a state with some of its counts changed.</summary>
    public static int[] With(int[] state, params ReadOnlySpan<(int Index, int Change)> changes)
    {
        int[] next = [.. state];
        foreach (var (index, change) in changes)
            next[index] += change;
        return next;
    }

    public void Move(int[] to, double rate, bool isMark = false)
    {
        if (rate > 0)
            Moves.Add((current, Number(to), rate, isMark));
    }

    public void Lose(double rate, bool isTagged)
    {
        if (rate > 0)
            Losses.Add((current, rate, isTagged));
    }

    /// <summary>The total rate out of each state.</summary>
    public double[] ExitRates(double markSpeed)
    {
        var exits = new double[States];
        foreach (var (from, _, rate, isMark) in Moves)
            exits[from] += isMark ? rate * markSpeed : rate;
        foreach (var (from, rate, _) in Losses)
            exits[from] += rate;
        return exits;
    }

    private int Number(int[] state)
    {
        if (numbers.TryAdd(state, States))
            states.Add(state);
        return numbers[state];
    }
}
