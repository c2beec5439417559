using Perdure.Analysis.Performance;
using Perdure.Numerics;
using Perdure.Structure;
using Perdure.Validation;
using static Perdure.Validation.Range;

namespace Perdure.Pipeline.Effects;

/// <summary>Slows the rebuilds that give way to requests.</summary>
internal static class LoadedRebuilds
{
    private const double LargestSlowdown = 1e4;

    /// <param name="scenario">With its sparing lowered.</param>
    /// <param name="build">Makes it concrete.</param>
    /// <param name="notes">Told of the slowdown.</param>
    public static LoweredScenario Apply(LoweredScenario scenario, Func<LoweredScenario, SystemModel> build, Notes notes)
    {
        foreach (var (level, part) in scenario.Levels)
        {
            Require(
                part.Repair?.Load is null,
                Keys.Level(level) + ".repair.load",
                "Only the rebuild of drives is slowed by load.",
                "Set drive.repair.load, or count the slowdown in this repair's time.");
        }

        SystemModel? model = null;
        return scenario.WithDrives((drive, part) =>
        {
            if (drive.Repair.Load is not { } load)
                return drive;
            var key = part + ".repair.load";
            var requests = scenario.Requests(key);
            model ??= build(scenario);
            var slowdown = load == RebuildLoad.ChandyBanerjee
                ? Fitted(model, drive, requests, key, notes)
                : Queued(model, load, part, requests, key, notes);
            Require(
                slowdown <= LargestSlowdown,
                key,
                $"With workload.requests_per_second at {Words.Number(requests)}, "
                    + $"a rebuild takes over {Words.Number(LargestSlowdown)} times as long.",
                "Lower the workload.");
            if (slowdown != 1)
            {
                notes.Assume($"{part}.repair is that of an idle system, "
                    + $"and under load a rebuild takes {Words.Number(slowdown)} times as long.");
            }

            return drive with { Repair = drive.Repair.Slowed(slowdown) };
        });
    }

    /// <summary>
    /// Equation (3) of Chandy and Banerjee over the idle time. They leave out its constants. It follows if the rebuild gets
    /// the survivors' idle time, and their utilization falls in a line as the rebuilt part takes its requests back.
    /// </summary>
    public static double MuntzLui(double healthy, double degraded) =>
        (degraded - healthy) / (1 - healthy) is > 0 and var taken
            ? -Precise.Log1P(-taken) / taken / (1 - healthy)
            : 1 / (1 - degraded);

    /// <summary>
    /// Table 2 of Chandy and Banerjee over I/μ, for RAID-5 groups of this width. D is read as a group's data drives.
    /// </summary>
    private static double Raid5Fit(SparingScheme scheme, int groups, int width, double requests)
    {
        double drives = (double)groups * width, data = width - 1;
        return scheme switch
        {
            SparingScheme.Parity => (drives + 1) / drives * Math.Exp(requests / (88 + (7.0 * groups - 0.8) * data)),
            SparingScheme.Distributed => drives / (drives + 1) * Math.Exp(requests / (73 + 5.25 * (2.0 * groups - 1) * data)),
            _ => Math.Exp(requests / (70 + (10.0 * groups - 4.75) * data)),
        };
    }

    /// <summary>
    /// The same for a block design, with D + 2 read as all its drives. The table has none under distributed sparing.
    /// </summary>
    private static double BlockDesignFit(SparingScheme scheme, int drives, double requests) => scheme == SparingScheme.Parity
        ? (drives + 3.0) / (2.0 * drives) * Math.Exp(requests / (8.0 * drives))
        : Math.Exp(requests / (13.0 * drives));

    private static double Fitted(SystemModel model, LoweredDrive drive, double requests, string key, Notes notes)
    {
        Require(
            model.Scenario.Written.Code is { IsMds: true, Parity: 1 },
            key,
            "Chandy and Banerjee's fits need a code with one parity.",
            "Use free_bandwidth or muntz_lui.");
        Require(
            drive.Repair.Time is not null,
            key,
            "Chandy and Banerjee's fits need repair.time: that of an idle rebuild onto a hot spare.",
            "Give it in place of the bandwidth. Theirs is 294s.");
        var family = model.Families[0];
        var scheme = model.Scenario.Spares?.Scheme ?? SparingScheme.Hot;
        var code = model.Scenario.Written.Code!;
        var placement = model.Scenario.Written.Placement;

        // A declustered code as wide as all the drives is a block design of one block.
        var isGrouped = placement is { EffectiveScheme: PlacementScheme.Clustered, Groups.Count: 0 }
            || (family.Form == SetForm.Clustered && (family.Count > 1 || placement.Groups.Count > 0));
        Require(
            isGrouped || scheme != SparingScheme.Distributed,
            key,
            "Chandy and Banerjee have no fit for a block design with spares.scheme distributed.",
            "Use free_bandwidth or muntz_lui.");
        if (model.Scenario.Spares?.Scheme is null)
            notes.Assume("The rebuild times are Chandy and Banerjee's for hot sparing.");
        notes.Warn("Chandy and Banerjee fitted their rebuild times to drives of 1993, in arrays of up to 64. "
            + "For today's, use free_bandwidth.");
        return isGrouped
            ? Raid5Fit(scheme, model.Families.Sum(each => each.Count), code.Width, requests)
            : BlockDesignFit(scheme, model.Hardware.Drives, requests);
    }

    // The drive that fails is the busiest if that is of this type, and else the first that is.
    private static double Queued(SystemModel model, RebuildLoad load, string part, double requests, string key, Notes notes)
    {
        var hardware = model.Hardware;
        var workload = model.Scenario.Workload!;
        var traffic = new Traffic(model, workload.WriteFraction ?? Workload.DefaultWriteFraction, new(0));
        var failed = Enumerable.Range(0, hardware.Drives).Prepend(traffic.Healthy.Drive)
            .FirstOrDefault(drive => model.BehaviourOf[drive] >= 0 && hardware.KeyOf(drive) == part, -1);
        if (failed < 0 || requests == 0)
            return 1;
        var most = (traffic.Under([failed], Restriping.None) ?? traffic.Healthy).MaxIops;
        Require(
            requests < most,
            key,
            $"With a drive down the system serves at most {Words.Number(most)} requests a second, "
                + $"and workload.requests_per_second is {Words.Number(requests)}, so no rebuild would end.",
            "Lower the workload, check drive.access, or leave load out to reserve the rebuild's bandwidth.");
        notes.Assume($"Rebuilds give way to requests, which keep the busiest drive {Words.Percent(requests / most)} "
            + "busy while one is down. Further failures slow them no more.");
        return load == RebuildLoad.MuntzLui
            ? MuntzLui(requests / traffic.Healthy.MaxIops, requests / most)
            : 1 / (1 - requests / most);
    }
}
