using System.Runtime.CompilerServices;
using Perdure.Numerics;

namespace Perdure.Engines.Exact;

/// <summary>
/// A chain's course in time, by uniformisation (Jensen, 1953): it steps at the ticks of a Poisson clock, and a figure
/// at some time is the Poisson mean of that figure over steps. Once the shares of the states stop changing (the
/// quasi-stationary law) the loss hazard is constant, and any later time has a closed form.
/// </summary>
internal sealed class Transient : Course
{
    public const int MaxSteps = 3_000_000;

    // Every state keeps a share of its mass at each step, so that the steps cannot oscillate.
    private const double Headroom = 1.2;

    // So few steps cost less than even the smallest matrices do.
    private const int FewSteps = 300;

    private const double Negligible = 1e-17, Underflow = 1e-300;

    private readonly (int From, int To, double Probability)[] moves;
    private readonly (int From, double Probability, double Tagged)[] losses;
    private readonly double[] stays, checkedShares;
    private readonly BlockList<Point> steps = new();
    private readonly double tickRate;
    private readonly long maxSteps;
    private readonly int depth;
    private double[] now, next;
    private int nextCheck, settledStep = -1;
    private double settledTicks = double.PositiveInfinity, lossPerStep;

    public Transient(Chain chain, double markSpeed = 0, long maxWork = long.MaxValue)
    {
        maxSteps = Math.Min(MaxSteps, maxWork / (chain.Moves.Count + chain.States));
        var exits = chain.ExitRates(markSpeed);
        tickRate = Math.Max(Headroom * exits.Max(), Underflow);
        stays = Array.ConvertAll(exits, exit => 1 - exit / tickRate);
        moves = [.. chain.Moves.Select(move => (move.From, move.To, move.Rate * (move.IsMark ? markSpeed : 1) / tickRate))];
        losses = [.. chain.Losses.Select(loss => (loss.From, loss.Rate / tickRate, loss.IsTagged ? loss.Rate / tickRate : 0))];
        now = new double[chain.States];
        next = new double[chain.States];
        checkedShares = new double[chain.States];
        chain.Starts.CopyTo(now, 0);
        depth = chain.Depth + 1;
        nextCheck = depth;
        Record(1, 0, 0);
    }

    public override int States => stays.Length;

    public override long Work => (long)StepsTaken * (moves.Length + stays.Length);

    private int StepsTaken => settledStep < 0 ? steps.Count : settledStep;

    // The faster the marks, the more steps the same time takes. Doubling hardly notices, and so wins for small chains.
    public override Course OfMarked(Chain marked, double markSpeed, long maxWork)
    {
        var markedSteps = StepsTaken * Headroom * marked.ExitRates(markSpeed).Max() / tickRate;
        var isStiff = markedSteps > FewSteps
            && Doubling.WorkOf(marked.States, markedSteps) < markedSteps * (marked.Moves.Count + marked.States);
        return isStiff ? new Doubling(marked, markSpeed, maxWork) : new Transient(marked, markSpeed, maxWork);
    }

    public override double WorkOfMarked(Chain marked) => (double)Work * marked.States / States;

    public override Point At(double hours)
    {
        var ticks = tickRate * hours;
        while (settledStep < 0 && steps.Count <= ticks)
            Step();
        return ByTheHour(ticks > settledTicks ? Settled(ticks) : PoissonMean(ticks));
    }

    protected override Point? SettledBy(double hours) => tickRate * hours > settledTicks ? ByTheHour(steps[settledStep]) : null;

    private Point ByTheHour(Point point) =>
        point with { Density = point.Density * tickRate, TaggedDensity = point.TaggedDensity * tickRate };

    private Point Settled(double ticks)
    {
        var last = steps[settledStep];
        if (lossPerStep == 0)
            return last;
        var exponent = -(lossPerStep * ticks + settledStep * Precise.Log1P(-lossPerStep));
        return last.After(Math.Exp(exponent), -Precise.ExpM1(exponent) / lossPerStep);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Point PoissonMean(double ticks)
    {
        var mode = (int)ticks;
        Point sum = default;
        double total = 0, weight = 1;
        for (var step = mode; weight > 0; weight *= ticks / ++step)
        {
            while (steps.Count <= step)
                Step();
            if (!Add(step) && step > depth)
                break;
        }

        weight = 1;
        for (var step = mode; step > 0; step--)
        {
            weight *= step / ticks;
            if (!Add(step - 1))
                break;
        }

        return default(Point).Plus(sum, 1 / total);

        // Says whether the term still matters to any of the figures.
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        bool Add(int step)
        {
            var term = steps[step];
            sum = sum.Plus(term, weight);
            total += weight;
            var share = weight * (1 / Negligible);
            return share > total
                || share * term.Alive > sum.Alive
                || share * term.Lost > sum.Lost
                || share * term.Density > sum.Density
                || share * term.Tagged > sum.Tagged;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Step()
    {
        var last = steps[^1];
        if (settledStep >= 0)
        {
            steps.Add(last.After(1 - lossPerStep, 1));
            return;
        }

        GaveUp = steps.Count > maxSteps;
        double[] source = now, target = next, kept = stays;
        for (var state = 0; state < source.Length; state++)
            target[state] = source[state] * kept[state];
        foreach (var (from, to, probability) in moves)
            target[to] += source[from] * probability;
        var alive = 0.0;
        for (var state = 0; state < target.Length; state++)
        {
            // Subnormal numbers are slow.
            if (target[state] < Underflow)
                target[state] = 0;
            alive += target[state];
        }

        now = target;
        next = source;
        Record(alive, last.Lost + last.Density, last.Tagged + last.TaggedDensity);
        if (steps.Count > nextCheck || alive < Gone || GaveUp)
            CheckSettled(alive);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Record(double alive, double lost, double tagged)
    {
        double density = 0, taggedDensity = 0;
        foreach (var loss in losses)
        {
            density += now[loss.From] * loss.Probability;
            taggedDensity += now[loss.From] * loss.Tagged;
        }

        steps.Add(new(alive, lost, density, tagged, taggedDensity));
    }

    // Checks lie an eighth of the run apart, so a slow drift shows as clearly as a fast one.
    private void CheckSettled(double alive)
    {
        var isSteady = IsSteady(now, alive, steps[^1].Density / alive, checkedShares);
        nextCheck = steps.Count + steps.Count / 8 + 4;
        if (!isSteady && alive >= Gone && !GaveUp)
            return;
        settledStep = steps.Count - 1;
        lossPerStep = steps[^1].Density / alive;

        // By then the Poisson clock has all but surely passed the settled step.
        settledTicks = (settledStep + Math.Min(settledStep, 500) + 9 * Math.Sqrt(settledStep) + 20) / (1 - lossPerStep);
    }
}
