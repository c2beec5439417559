using Perdure.Formats;
using Perdure.Studies.Assessments;
using Perdure.Studies.Variants;

namespace Perdure.Studies.Designs;

/// <summary>Finds single changes with which a layout meets the goal that it misses. Each is solved, not extrapolated.</summary>
/// <param name="miss">The layout.</param>
/// <param name="goal">What it misses.</param>
/// <param name="baseline">What it was made from.</param>
/// <param name="batch">How to solve.</param>
internal sealed class RemedySearch(Assessment miss, Goal goal, Baseline baseline, Batch batch)
{
    // Up to 2^6 times better, found to within 2^(6/32), which is 14%.
    private const int MostDoublings = 6, Halvings = 5, MostParity = 4;
    private const double Precision = 0.05;

    /// <summary>The smallest changes first.</summary>
    public IReadOnlyList<Remedy> Run()
    {
        Func<EvaluationOptions, Found?>[] searches =
        [
            MoreParity,
            MoreDrives,
            .. Lever.Of(miss.Result.Scenario).Select(lever => (Func<EvaluationOptions, Found?>)(options => Pull(lever, options))),
        ];
        var quick = batch with
        {
            Options =
                batch.Options with { Metrics = goal.Metrics, Precision = Math.Max(Precision, batch.Options.Precision) },
        };
        return [.. quick
            .Select(searches, "change", (search, options) => search(options))
            .OfType<Found>()
            .OrderBy(found => found.Doublings)
            .Select(found => found.Remedy)];
    }

    private Found? Pull(Lever lever, EvaluationOptions options)
    {
        Found? At(double doublings)
        {
            var settings = lever.Settings(Math.Pow(2, doublings), digits: 2);
            var text = $"{lever.Name} at {Words.List(settings.Select(setting => setting.Value).Distinct())} "
                + $"instead of {Words.List(lever.Present.Select(setting => setting.Value).Distinct())}";
            return Try(text, () => lever.With(settings), settings, doublings, options);
        }

        // Capacity is the one input that a limit may need more of.
        var lacksRoom = goal.Checks(miss).Any(check => check is { Key: Goal.UsableKey, Verdict: Verdict.Missed });
        var enough = lacksRoom ? null : At(MostDoublings);
        var tooLittle = 0.0;
        for (var step = 0; step < Halvings && enough is not null; step++)
        {
            var middle = (tooLittle + enough.Doublings) / 2;
            (enough, tooLittle) = At(middle) is { } found ? (found, tooLittle) : (enough, middle);
        }

        return enough;
    }

    private Found? MoreParity(EvaluationOptions options)
    {
        var scenario = baseline.SystemIn(miss.Result.Scenario);
        if ((scenario.Code ?? scenario.Pools[0].Code) is not { IsMds: true } code)
            return null;
        return Enumerable.Range(code.Parity + 1, MostParity)
            .Select(parity => code.Vdev == Vdev.Raidz
                ? CodeVariants.Raidz(code.Data + parity, parity)
                : CodeVariants.Plain(code.Data + parity, parity))
            .OfType<string>()
            .Select(wider =>
                Try($"the wider code {wider}, which was not searched", [new(baseline.Prefix + "code", wider)], options))
            .FirstOrDefault(found => found is not null);
    }

    // Capacity and IOPS grow with the drives; a whole number of stripes keeps them all in use.
    private Found? MoreDrives(EvaluationOptions options)
    {
        var scenario = miss.Result.Scenario;
        var drives = miss.Result.DriveCount;
        var factor = Math.Max(goal.MinUsableBytes / miss.Result.UsableCapacity?.Bytes ?? 0, goal.MinIops / miss.Iops ?? 0);
        if (factor <= 1 || scenario.Topology.Tree.Count > 0 || scenario.Code is not { } code)
            return null;
        var step = (double)code.Width * (scenario.Topology.Nodes is { } nodes && code.Levels is null
            ? nodes / (int)System.Numerics.BigInteger.GreatestCommonDivisor(nodes, code.Width)
            : 1);
        var used = miss.Result.StorageEfficiency * drives * code.Width / code.Data;
        return new[] { code.Width, step }
            .Distinct()
            .Select(each => (long)Math.Min(Math.Ceiling(used * factor / each - 1e-9) * each, Limits.Drives))
            .Select(count => Try(
                $"{Words.Count(count, "drive")} instead of {Words.Count(drives)}",
                [new("topology.drives", Baseline.Text(count))],
                options))
            .FirstOrDefault(found => found is not null);
    }

    private Found? Try(string text, Setting[] settings, EvaluationOptions options) =>
        Try(text, () => Setting.Apply(miss.Choice.Document, settings, Baseline.Origin), settings, doublings: 0, options);

    private Found? Try(
        string text,
        Func<ScenarioDocument> document,
        Setting[] settings,
        double doublings,
        EvaluationOptions options)
    {
        try
        {
            return !batch.Cancellation.IsCancellationRequested
                && new Choice(text, document(), settings).Assess(options, batch.Cancellation) is var changed
                && goal.Judge(changed) == Verdict.Met
                ? new(new(text, settings, changed), doublings)
                : null;
        }
        catch (ScenarioException)
        {
            // The change leaves the key's range, or the hardware has no room for it.
            return null;
        }
    }

    private sealed record Found(Remedy Remedy, double Doublings);
}
