using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Perdure.Distributions;
using Perdure.Engines.Simulation.Process.Exposure;
using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Engines.Simulation.Process;

/// <summary>
/// Plain simulation, with vector instructions, of one MDS group of like drives whose repairs are independent.
/// </summary>
/// <remarks>
/// Each drive's history is then independent of the others', so a block of paths is drawn together, a generation of drives
/// at a time: the originals, their replacements, and so on. Each failure gives an interval in which a drive is down, and
/// a path loses data where as many intervals overlap as the code's distance.
/// </remarks>
internal sealed class GroupBlock
{
    // Those of layout pass because For also asks that just one group be watched, and that its code be MDS.
    private const Features Supported =
        Features.Ageing | Features.NoRepair | Features.DetectionDelay | Features.NetworkCaps
        | Features.RegeneratingCodes | Features.WriteQuorum
        | Features.ReplacementWait
        | Features.SpreadPlacement | Features.SeveralPools | Features.LocalGroups | Features.TwoLevels;

    // Few enough to stay in the first-level cache. It affects only speed.
    private const int DrivesInBlock = 2048;

    // Comparing all pairs of a path's failures pays only below about so many. It affects only speed.
    private const int MostFailuresInPath = 48;

    // So many intervals are compared even where a path has fewer, since a loop of varying length is often mispredicted.
    private const int LeastCompared = 8;

    private readonly RandomBlocks random = new();
    private readonly Distribution life;
    private readonly Distribution? repair;
    private readonly int width, distance;
    private readonly double age, delay, shareOfData;
    private readonly Buffer<double> uniforms = new(), progress = new();

    // The failures of the generation at hand.
    private readonly Buffer<double> generationTimes = new();
    private readonly Buffer<int> generationPaths = new();

    // The intervals of all failures: as drawn, and sorted by path, with where each path's begin.
    private readonly Buffer<double> starts = new(), ends = new(), sortedStarts = new(), sortedEnds = new();
    private readonly Buffer<int> paths = new(), sortedPaths = new(), firstOfPath = new();

    private GroupBlock(StripeIndex index, ComponentBehaviour drive)
    {
        var stripes = index.Families[0];
        life = drive.Life!;
        repair = drive.Repair;
        age = drive.Age;
        delay = drive.Delay;
        width = stripes.Code.Width;
        distance = stripes.Distance;
        shareOfData = index.Size(0) * stripes.DataShare;
    }

    /// <summary>The most paths to a call of <see cref="Run"/>.</summary>
    public int Paths => Math.Max(DrivesInBlock / width, 1);

    /// <summary>The first losses of the latest run.</summary>
    public Buffer<(double Time, double Amount)> Losses { get; } = new();

    /// <summary>Null if the unit is anything more than such a group.</summary>
    public static GroupBlock? For(StripeIndex index, double horizon)
    {
        var unit = index.Unit;
        if (!unit.Features.AreWithin(Supported))
            return null;
        if (index is not { SetCount: 1, GroupCount: 1, Families: [{ IsMds: true }] })
            return null;
        if (unit.ByBehaviour().ToArray() is not [({ IsDrive: true, Life: { } life and not RenewalRate } drive, var drives)])
            return null;
        var roughFailures = drives.Length * (horizon / life.Mean + 1 - Math.Exp(-life.CumulativeHazard(horizon)));
        return roughFailures < MostFailuresInPath ? new(index, drive) : null;
    }

    public void Reseed(long seed) => random.Reseed(seed);

    /// <summary>Follows so many paths to the horizon, and returns the number of failures.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Run(int count, double horizon)
    {
        starts.Clear();
        ends.Clear();
        paths.Clear();
        Losses.Clear();
        FailOriginals(count, horizon);
        while (generationPaths.Count > 0)
            ReplaceGeneration(horizon);
        SortByPath(count, horizon);
        var failure = 0;
        while (failure < paths.Count)
        {
            var path = sortedPaths[failure];
            if (MostDownAt(path, sortedStarts[failure]) < distance)
            {
                failure++;
                continue;
            }

            FindFirstLoss(path, horizon);
            failure = firstOfPath[path + 1];
        }

        return paths.Count;
    }

    private Span<double> DrawUniforms(int count)
    {
        var block = uniforms.Resize((count + RandomBlocks.Lanes - 1) / RandomBlocks.Lanes * RandomBlocks.Lanes);
        random.Fill(block);
        return block[..count];
    }

    // Most originals outlast the horizon, which their uniform numbers show without a logarithm.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FailOriginals(int count, double horizon)
    {
        var startHazard = life.CumulativeHazard(age);
        var survival = Math.Exp(startHazard - life.CumulativeHazard(age + horizon));
        var draws = DrawUniforms(count * width);
        var kept = generationTimes.Resize(draws.Length + 1);
        var pathOf = generationPaths.Resize(draws.Length + 1);
        var failed = 0;
        var drive = 0;
        for (var path = 0; path < count; path++)
        {
            for (var end = drive + width; drive < end; drive++)
            {
                // Each is written, and kept by moving on only if it fails: a branch would often be mispredicted.
                var draw = draws[drive];
                kept[failed] = draw;
                pathOf[failed] = path;
                failed += Unsafe.BitCast<bool, byte>(draw > survival);
            }
        }

        generationTimes.Count = failed;
        generationPaths.Count = failed;
        life.Quantiles(generationTimes.Span, startHazard);
        TensorPrimitives.Subtract(generationTimes.Span, age, generationTimes.Span);
    }

    // Notes the failures of one generation, and finds those of the next.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReplaceGeneration(double horizon)
    {
        var count = generationPaths.Count;
        var failedAt = generationTimes.Span;
        var pathOf = generationPaths.Span;
        failedAt.CopyTo(starts.Extend(count));
        pathOf.CopyTo(paths.Extend(count));
        var repairedAt = ends.Extend(count);
        if (repair is null or Fixed)
        {
            TensorPrimitives.Add(failedAt, delay + (repair?.Mean ?? double.PositiveInfinity), repairedAt);
        }
        else
        {
            var durations = DrawUniforms(count);
            repair.Quantiles(durations, 0);
            TensorPrimitives.Add(failedAt, durations, repairedAt);
            TensorPrimitives.Add(repairedAt, delay, repairedAt);
        }

        var lives = DrawUniforms(count);
        life.Quantiles(lives, 0);
        var failed = 0;
        for (var i = 0; i < count; i++)
        {
            var time = repairedAt[i] + lives[i];
            failedAt[failed] = time;
            pathOf[failed] = pathOf[i];
            failed += Unsafe.BitCast<bool, byte>(time < horizon);
        }

        generationTimes.Count = failed;
        generationPaths.Count = failed;
    }

    // A counting sort, as in Adjacency. It is padded with starts beyond the horizon, so a vector can be read from
    // anywhere.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SortByPath(int count, double horizon)
    {
        var first = firstOfPath.Resize(count + 2);
        first.Clear();
        foreach (var path in paths)
            first[path + 2]++;
        for (var path = 2; path < first.Length; path++)
            first[path] += first[path - 1];
        var toStarts = sortedStarts.Resize(paths.Count + LeastCompared + Vector<double>.Count);
        var toEnds = sortedEnds.Resize(toStarts.Length);
        var toPaths = sortedPaths.Resize(paths.Count);
        for (var failure = 0; failure < toPaths.Length; failure++)
        {
            var path = paths[failure];
            var at = first[path + 1]++;
            toStarts[at] = starts[failure];
            toEnds[at] = ends[failure];
            toPaths[at] = path;
        }

        toStarts[paths.Count..].Fill(2 * horizon);
    }

    // At least the number of a path's drives that are down at a time: the vectors may reach into the next paths.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long MostDownAt(int path, double time)
    {
        var now = new Vector<double>(time);
        var down = Vector<long>.Zero;
        var first = firstOfPath[path];
        var end = firstOfPath[path + 1];
        for (var at = first; at < first + LeastCompared || at < end; at += Vector<double>.Count)
        {
            var hasStarted = Vector.LessThanOrEqual(Vector.LoadUnsafe(ref sortedStarts[at]), now);
            var hasNotEnded = Vector.GreaterThan(Vector.LoadUnsafe(ref sortedEnds[at]), now);

            // A lane that is true holds -1.
            down -= hasStarted & hasNotEnded;
        }

        return Vector.Sum(down);
    }

    // A loss takes the stripes that the most advanced repair has not reached.
    private void FindFirstLoss(int path, double horizon)
    {
        var lostAt = horizon;
        var amount = 0.0;
        for (var failure = firstOfPath[path]; failure < firstOfPath[path + 1]; failure++)
        {
            var time = sortedStarts[failure];
            if (time >= lostAt)
                continue;
            var repairs = ProgressOfRepairsAt(path, time);
            if (repairs.Length < distance)
                continue;
            lostAt = time;
            amount = shareOfData * (1 - TensorPrimitives.Max(repairs));
        }

        if (lostAt < horizon)
            Losses.Add((lostAt, amount));
    }

    private ReadOnlySpan<double> ProgressOfRepairsAt(int path, double time)
    {
        progress.Clear();
        for (var failure = firstOfPath[path]; failure < firstOfPath[path + 1]; failure++)
        {
            var start = sortedStarts[failure];
            var end = sortedEnds[failure];
            if (start <= time && time < end)
                progress.Add(Math.Max(time - start - delay, 0) / (end - start - delay));
        }

        return progress.Span;
    }
}
