using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;
using Perdure.Analysis.Summary;
using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Pipeline.Effects;

/// <summary>
/// Turns <c>correlation.fleet</c> into shocks and bad batches. The drives' rate stays the total within the mission, and is
/// divided in the fleet's proportions. See docs/causes.md.
/// </summary>
internal static class FleetCorrelation
{
    public static LoweredScenario Apply(LoweredScenario scenario, Notes notes)
    {
        if (scenario.Correlation.Fleet is not { } fleet)
            return scenario;
        var hardware = HardwareBuilder.Build(scenario, new());
        var perYear = hardware.SumOverDrives(type => RateOf(type.Drive, scenario)) / hardware.Drives;
        var placed = fleet.Shocks
            .Select(shocks => Place(shocks, LevelFor(shocks, hardware), hardware, perYear))
            .Where(entry => entry.Share > 0)
            .ToArray();
        foreach (var shocks in fleet.Shocks.Where(shocks => LevelFor(shocks, hardware) is null))
            WarnIfDiluted(shocks, hardware, notes);
        var ownShare = 1 - placed.Sum(entry => entry.Share);
        var years = scenario.MissionHours / Duration.HoursPerYear;
        var lowered = scenario.WithDrives((drive, _) =>
            drive with { SoundShare = SoundShare(fleet.Batches, ownShare, RateOf(drive, scenario) * years) });
        State(fleet, placed, SoundShare(fleet.Batches, ownShare, perYear * years), notes);
        return lowered with
        {
            Correlation = scenario.Correlation with
            {
                Batches = fleet.Batches,
                Shocks = [.. scenario.Correlation.Shocks, .. placed.Select(entry => entry.Shock)],
            },
        };
    }

    private static double RateOf(LoweredDrive drive, LoweredScenario scenario) => double.IsFinite(drive.Failure.Hours.Mean)
        ? MissionRate.Of(drive.Failure.Hours, drive.Age?.Hours ?? 0, scenario.MissionHours)
        : 0;

    // The level of that name, or else the next larger that there is. Null for the whole system.
    private static int? LevelFor(FleetShocks shocks, Hardware hardware)
    {
        var levels = hardware.LevelsUpward().Skip(1).ToList();
        var node = Math.Max(levels.IndexOf(hardware.LevelNamed(Topology.NodeLevel)), 0);
        var rack = levels.IndexOf(hardware.LevelNamed(Topology.RackLevel));
        var place = shocks.IsOfNodes ? node : rack >= 0 ? rack : node + 1;
        return place < levels.Count ? levels[place] : null;
    }

    // A part that is smaller than the fleet's stands for a random share of one, and keeps each victim with that chance. So
    // any few of its drives fail together as often as the fleet's did. A hit that keeps one is just a failure.
    private static (Shock Shock, double Share) Place(FleetShocks shocks, int? level, Hardware hardware, double perYear)
    {
        int[] held = level is null
            ? [hardware.Drives]
            : [.. hardware.Tree.Parts.Where(part => part.Level == level).Select(part => part.End - part.First)];
        var kept = Math.Min(held.Average() / shocks.PartDrives, 1);
        var sizes = Enumerable.Range(2, shocks.Sizes.Max(size => size.Drives) - 1)
            .Select(drives => new ShockSize(drives, shocks.Sizes.Sum(size => size.Share * Binomial.PMF(kept, size.Drives, drives))))
            .Where(size => size.Share > 0)
            .ToArray();
        var hitsPerDrive = shocks.Share / shocks.Sizes.Sum(size => size.Share * size.Drives);
        var hitsPerPart = held.Max() < 2 ? 0 : hitsPerDrive * Math.Max(held.Average(), shocks.PartDrives);
        var taken = held
            .CountBy(count => count)
            .Sum(alike => alike.Value * sizes.Sum(size => size.Share * Math.Min(size.Drives, alike.Key)));
        var total = sizes.Sum(size => size.Share);
        var shock = new Shock(
            level is { } number ? hardware.Levels[number] : Shock.WholeSystem,
            perYear * hitsPerPart * total,
            [.. sizes.Select(size => size with { Share = size.Share / total })]);
        return (shock, hitsPerPart * taken / hardware.Drives);
    }

    // What multiplies a sound drive's hazard, so that a place which would have H failures has its share of them. With s H from
    // sound drives, a bad original fails with the chance 1 - exp(-f s H), and a sound one would have in 1 / f of those cases.
    private static double SoundShare(BadBatches batches, double ownShare, double failures)
    {
        const double Accuracy = 1e-9;

        var (probability, factor, _) = batches;
        if (!(failures > 0) || double.IsInfinity(failures))
            return ownShare;
        return Bisection.FindRoot(
            share => share - probability * (1 - 1 / factor) * Precise.ExpM1(-factor * share * failures) / failures - ownShare,
            0,
            ownShare,
            Accuracy);
    }

    // A hit on a large system seldom takes two drives of one stripe, as a hit on one of its parts may.
    private static void WarnIfDiluted(FleetShocks shocks, Hardware hardware, Notes notes)
    {
        const double MostTimesLarger = 2;
        if (hardware.Drives <= MostTimesLarger * shocks.PartDrives)
            return;
        var level = shocks.IsOfNodes ? Topology.NodeLevel : Topology.RackLevel;
        notes.Warn($"The topology has no {level}, so the fleet's shocks to a {level} of "
            + $"{Words.Number(shocks.PartDrives, 2)} drives are spread over all {Words.Count(hardware.Drives)}. "
            + $"If a stripe has several symbols in one {level}, that understates the risk: give the {level}s.");
    }

    private static void State(FleetPreset fleet, (Shock Shock, double Share)[] placed, double soundShare, Notes notes)
    {
        var (probability, factor, size) = fleet.Batches;
        string[] shares =
        [
            .. placed
                .GroupBy(entry => entry.Shock.Level, entry => entry.Share)
                .Select(level =>
                    $"{Words.Percent(level.Sum(), 2)} in shocks to "
                        + $"{(level.Key == Shock.WholeSystem ? "the whole system" : Words.A(level.Key))}"),
            $"{Words.Percent(1 - soundShare - placed.Sum(entry => entry.Share), 2)} through bad batches",
            $"{Words.Percent(soundShare, 2)} by themselves",
        ];
        notes.Assume($"Failures come together as fitted to {fleet.Source}. "
            + "Your fleet may differ a hundredfold: perdure replay measures it.");
        notes.Assume($"The drives' failure rate stays the total within the mission: {Words.List(shares)}. "
            + $"{Words.Percent(probability, 2)} of the batches of {Words.Count(size!.Value, "drive")} "
            + $"fail {Words.Number(factor, 2)} times as often.");
        notes.Assume("A part that is smaller than the fleet's takes its share of each shock, and a larger one is hit more often. "
            + "The shocks of a level that the topology lacks go to the next larger, or to the whole system.");
        notes.Warn("With correlation.fleet, go by the mission's figures. Replacements come from no bad batch, so the MTTDL and "
            + "other figures of the long run are for drives that fail less often than yours.");
    }
}
