using Perdure.Analysis.Summary;
using Perdure.Distributions;
using Perdure.Pipeline.Effects;
using Perdure.Structure;
using Perdure.Validation;

namespace Perdure.Pipeline;

/// <summary>Warns, with the fix, of inputs that are valid but seldom mean what their author thinks.</summary>
internal static class Misreadings
{
    // A loss takes several failures, so a rate that is off by this factor moves the risk by one or two nines.
    private const double FarFromAfr = 3;

    // Noticing a failure takes minutes at best, which is then a good part of the time at risk.
    private const double ShortRebuildHours = 1;

    private const double FewErrorsLeft = 0.1;

    public static void Warn(SystemModel model, Result result, Notes notes)
    {
        foreach (var (name, drive) in model.Hardware.UsedTypes)
        {
            WarnOfShape(drive.Written, Keys.Drive(name), model.Scenario.MissionHours, notes);
            WarnOfAccessRate(drive.Written, Keys.Drive(name), notes);
        }

        var isNoticedAtOnce = model.Behaviours.All(kind => !kind.IsDrive || kind.Delay == 0);
        if (result.RebuildHours is < ShortRebuildHours and var hours && isNoticedAtOnce)
        {
            notes.Warn($"A drive is rebuilt in {Words.Time(hours)}, starting the moment it fails. "
                + "Real systems wait before they rebuild, and that wait would set the risk. "
                + "Give it, such as repair.detection_delay: 30min.");
        }

        foreach (var family in model.Families)
            WarnOfPacking(model, family, notes);
    }

    private static void WarnOfShape(Drive drive, string key, double missionHours, Notes notes)
    {
        // A curve by age, a scale and a law fitted to a log say what they mean.
        if (drive.Failure is not { Hours: Weibull or Gamma or Lognormal, Evidence: null, IsByScale: false, Hours: var life })
            return;
        var afr = Duration.HoursPerYear / life.Mean;
        var inMission = MissionRate.Of(life, drive.Age?.Hours ?? 0, missionHours);
        if (!(inMission < afr / FarFromAfr || inMission > afr * FarFromAfr))
            return;
        var effect = inMission < afr ? "safer" : "riskier";
        var fix = life is Weibull weibull && drive.Age is not { Hours: > 0 }
            ? $"give {key}.failure.scale: "
                + $"{Words.Number(ScaleFor(weibull.Shape) / Duration.HoursPerYear).Replace(",", "")}y in its place, "
                + "or leave the shape out"
            : $"give {key}.failure.afr_by_age, or leave the distribution out";
        notes.Warn($"An AFR of {Words.Percent(afr)} is the mean over a life of {Words.Time(life.Mean)}. "
            + $"With this law ({life.Family}), drives fail at {Words.Percent(inMission)} a year within the mission, "
            + $"which makes it far {effect}. If you meant {Words.Percent(afr)} in the mission, {fix}.");

        // At which a new drive's cumulative hazard over the mission is the AFR times its years.
        double ScaleFor(double shape) => missionHours / Math.Pow(missionHours / life.Mean, 1 / shape);
    }

    private static void WarnOfAccessRate(Drive drive, string key, Notes notes)
    {
        if (drive.SectorErrors is not { Scrub: { AccessesPerYear: { } accesses } scrub } errors
            || !((errors.BitErrorRate ?? errors.Probability) > 0))
            return;
        var left = SectorModel.ScrubFactor(scrub.Schedule ?? ScrubSchedule.Periodic, accesses * scrub.Period.Years);
        if (left >= FewErrorsLeft)
            return;
        notes.Warn($"At this access rate, scrubbing leaves only {Words.Percent(left, 2)} of the sector errors, "
            + "since they are taken to come from writes alone. "
            + $"Idle data goes bad too: give {key}.sector_errors.latent_rate, or leave out scrub.access_rate.");
    }

    // Groups are cut from the drives in order, so without a domain they fill one part after another.
    private static void WarnOfPacking(SystemModel model, StripeFamily family, Notes notes)
    {
        var scenario = model.Scenario;
        var hardware = model.Hardware;
        var code = family.Code;
        var placement = model.PlacementOf(family);
        if (placement is not { Domain: null, MaxSymbols.Count: 0, Groups.Count: 0 }
            || family.Form != SetForm.Clustered
            || code is not { Levels: null, Parity: > 0 })
            return;
        foreach (var level in hardware.LevelsUpward().Skip(1))
        {
            var parts = StripeFamily.DrivesOf(family)
                .Select(drive => model.Tree.At(drive, level))
                .Where(part => part >= 0)
                .Distinct()
                .Count();
            var most = family[0].ToArray().CountBy(drive => model.Tree.At(drive, level)).Max(part => part.Value);
            var evenly = (code.Width + parts - 1) / Math.Max(parts, 1);
            if (parts < 2 || most < code.Distance || most <= evenly)
                continue;
            var name = hardware.Levels[level];
            var key = scenario.Pools.Count > 0 ? "each pool's placement" : "placement";
            var packing = most == code.Width ? "A stripe lies in one" : $"A stripe has {most} symbols in one";
            var fix = evenly == 1 ? $"To spread them, set {key}.domain: {name}."
                : evenly < code.Distance ? $"To spread them, set {key}.domain: {name} and symbols_per_domain: {evenly}."
                : $"To survive that, {code} needs "
                    + $"{Words.Count((code.Width + code.Distance - 2) / (code.Distance - 1), name)} "
                    + $"and {key}.domain: {name}.";
            notes.Warn($"Stripes of {code} are packed, since no failure domain is given. "
                + $"{packing} of the {Words.Count(parts, name)}, and is lost with that {name}. {fix}");
            return;
        }
    }
}
