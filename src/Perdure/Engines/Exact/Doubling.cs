using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Perdure.Numerics;

namespace Perdure.Engines.Exact;

/// <summary>
/// The course of a small chain whose rates lie far apart, as a cascade's do, by squaring its matrix of transitions.
/// </summary>
/// <remarks>
/// The matrix over a very short time comes from uniformisation, and each square of it spans twice as long. Any time is a
/// sum of such spans. Each row is scaled to sum to 1 with its losses, since the rounding in that sum would otherwise
/// double with every square. Once the shares of the states settle, later times have a closed form.
/// </remarks>
internal sealed class Doubling : Course
{
    // A matrix then takes 0.7 MB, and a hundred may be kept.
    private const int MaxStates = 300;

    // The fastest state is left in one in so many of the shortest spans, so seven moves in a span are below 1e-24.
    private const double SpansPerTick = 1024;
    private const int MostMovesInSpan = 6;

    // A multiplication in a dense row takes this share of the time of one in a list of moves.
    private const double DenseCost = 0.125;
    private const double Underflow = 1e-290;

    private readonly (int From, int To, double Rate)[] moves;
    private readonly double[] exits, start, checkedShares;
    private readonly List<double[]> spans = [];
    private readonly double tickRate, shortestHours;
    private readonly long maxWork;
    private (double Hours, Point Point)? settled;

    public Doubling(Chain chain, double markSpeed = 0, long maxWork = long.MaxValue)
    {
        this.maxWork = maxWork;
        States = chain.States;

        // Two further states hold the losses: those without a tag, and those with one.
        exits = [.. chain.ExitRates(markSpeed), 0, 0];
        moves =
        [
            .. chain.Moves.Select(move => (move.From, move.To, move.Rate * (move.IsMark ? markSpeed : 1))),
            .. chain.Losses.Select(loss => (loss.From, States + (loss.IsTagged ? 1 : 0), loss.Rate)),
        ];
        start = new double[Size];
        chain.Starts.CopyTo(start, 0);
        checkedShares = new double[States];
        tickRate = Math.Max(exits.Max(), Underflow);
        shortestHours = Math.ScaleB(1, Math.ILogB(1 / (SpansPerTick * tickRate)));
    }

    public override int States { get; }

    public override long Work => (long)(spans.Count * WorkOfSquare(States));

    private int Size => States + 2;

    // What the next matrix would span.
    private double HoursReached => Math.ScaleB(shortestHours, spans.Count);

    /// <summary>
    /// About the work for a chain that would settle in so many steps of uniformisation; infinite if it is too large.
    /// </summary>
    public static double WorkOf(int states, double steps) =>
        states > MaxStates ? double.PositiveInfinity : Math.Log2(SpansPerTick * steps) * WorkOfSquare(states);

    public override Course OfMarked(Chain marked, double markSpeed, long maxWork) => new Doubling(marked, markSpeed, maxWork);

    public override double WorkOfMarked(Chain marked) =>
        marked.States > MaxStates ? double.PositiveInfinity : spans.Count * WorkOfSquare(marked.States);

    public override Point At(double hours)
    {
        while (settled is null && HoursReached <= hours)
            AddSpan();
        if (settled is var (settledHours, last) && hours >= settledHours)
        {
            if (last.Density == 0)
                return last;
            var hazard = last.Density / last.Alive;
            var exponent = -hazard * (hours - settledHours);
            return last.After(Math.Exp(exponent), -Precise.ExpM1(exponent) / hazard);
        }

        var now = start;
        for (var span = spans.Count - 1; span >= 0; span--)
        {
            var spanHours = Math.ScaleB(shortestHours, span);
            if (hours < spanHours)
                continue;
            now = After(now, spans[span]);
            hours -= spanHours;
        }

        return PointOf(AfterShortTime(now, hours));
    }

    protected override Point? SettledBy(double hours) => hours >= settled?.Hours ? settled.Value.Point : null;

    private static double WorkOfSquare(int states) => DenseCost * Math.Pow(states + 2, 3);

    private static void Normalise(Span<double> chances)
    {
        var total = 0.0;
        foreach (var chance in chances)
            total += chance;

        // Subnormal numbers are slow.
        foreach (ref var chance in chances)
            chance = chance < Underflow ? 0 : chance / total;
    }

    private void AddSpan()
    {
        var hours = HoursReached;
        var matrix = new double[Size * Size];
        for (var state = 0; state < Size; state++)
        {
            var row = spans.Count == 0
                ? AfterShortTime(Surely(state), hours)
                : After(spans[^1].AsSpan(state * Size, Size), spans[^1]);
            row.CopyTo(matrix, state * Size);
        }

        spans.Add(matrix);
        var now = After(start, matrix);
        var point = PointOf(now);
        var isSteady = IsSteady(now.AsSpan(0, States), point.Alive, point.Density / point.Alive / tickRate, checkedShares);
        GaveUp = Work > maxWork;
        if (isSteady || point.Alive < Gone || GaveUp)
            settled = (hours, point);
    }

    private double[] Surely(int state)
    {
        var chances = new double[Size];
        chances[state] = 1;
        return chances;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] After(ReadOnlySpan<double> before, double[] matrix)
    {
        var after = new double[Size];
        var sums = MemoryMarshal.Cast<double, Vector<double>>(after.AsSpan());
        for (var state = 0; state < before.Length; state++)
        {
            var chance = before[state];
            if (chance == 0)
                continue;
            var row = matrix.AsSpan(state * after.Length, after.Length);
            var terms = MemoryMarshal.Cast<double, Vector<double>>(row);
            for (var i = 0; i < sums.Length; i++)
                sums[i] += chance * terms[i];
            for (var i = sums.Length * Vector<double>.Count; i < after.Length; i++)
                after[i] += chance * row[i];
        }

        Normalise(after);
        return after;
    }

    // The Poisson weights lack their common factor, which the scaling to a sum of 1 supplies.
    private double[] AfterShortTime(double[] before, double hours)
    {
        double[] after = [.. before];
        var term = before;
        for (var ticks = 1; ticks <= MostMovesInSpan; ticks++)
        {
            var next = new double[Size];
            for (var state = 0; state < next.Length; state++)
                next[state] = term[state] * ((tickRate - exits[state]) * hours / ticks);
            foreach (var (from, to, rate) in moves)
                next[to] += term[from] * (rate * hours / ticks);
            for (var state = 0; state < next.Length; state++)
                after[state] += next[state];
            term = next;
        }

        Normalise(after);
        return after;
    }

    private Point PointOf(double[] now)
    {
        var density = 0.0;
        var taggedDensity = 0.0;
        foreach (var (from, to, rate) in moves)
        {
            density += to >= States ? now[from] * rate : 0;
            taggedDensity += to > States ? now[from] * rate : 0;
        }

        return new(now[..States].Sum(), now[^2] + now[^1], density, now[^1], taggedDensity);
    }
}
