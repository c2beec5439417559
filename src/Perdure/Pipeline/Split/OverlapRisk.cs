using Perdure.Numerics;
using Perdure.Structure;
using static Perdure.Validation.Range;

namespace Perdure.Pipeline.Split;

/// <summary>
/// The losses that an engine cannot see at the outer level, where a drive is lost whole and at a steady rate.
/// </summary>
/// <remarks>
/// They are sampled in an averaged geometry, as if setbacks were rare. So are the losses of a system that the engine has solved,
/// whose sets lose all their stripes for as long on average. The ratio of its two answers is applied to the others.
/// </remarks>
internal sealed class OverlapRisk
{
    // Past this share of the risk, what an approximation may hide makes the answer worthless.
    private const double MostAllowed = 0.5;

    // They only size a correction.
    private const double PrecisionOfNearMisses = 0.05;

    private readonly LevelSplit split;
    private readonly Beatings beaten;
    private readonly Beatings? exposed;
    private readonly EvaluationOptions sampling;
    private readonly OuterGeometry geometry;
    private readonly Setbacks setbacks;
    private readonly Estimate gauge;

    /// <param name="split">The system.</param>
    /// <param name="beaten">Its sets.</param>
    /// <param name="exposed">With sector errors: how often some stripes of a set lose their last parity.</param>
    /// <param name="setsAlone">From <see cref="LevelSplit.SetsAlone"/>.</param>
    /// <param name="solved">What the engine made of that, with an MTTDL.</param>
    /// <param name="sampling">The seed and the precision.</param>
    public OverlapRisk(
        LevelSplit split, Beatings beaten, Beatings? exposed, SystemModel setsAlone, Result solved, EvaluationOptions sampling)
    {
        this.split = split;
        this.beaten = beaten;
        this.exposed = exposed;
        this.sampling = sampling;
        geometry = new(split.Outer, split.Levels, LevelScenarios.InnerStripeBytes(split.Written));
        var set = setsAlone.Behaviours[0];
        var repairHours = set.Repair?.Mean ?? Math.Max((solved.RebuildHours ?? 0) - set.Delay, double.Epsilon);
        setbacks = new(split, geometry, beaten, set, repairHours);
        var smooth = Overlaps.Of([setbacks.Smooth], geometry.Distance, _ => true, geometry, sampling);
        var (hours, shortest, longest) = solved.MttdlHours!.Value;
        gauge = new Estimate(hours, longest, shortest).Map(time => 1 / (time * smooth.Rate)).By(smooth.Error);
    }

    /// <param name="found">The losses that the engine can see.</param>
    /// <param name="countsSets">Whether those leave out beaten sets. They always leave out sector errors.</param>
    /// <param name="options">Which figures were asked for, and how finely.</param>
    /// <param name="notes">Told of the approximations that matter.</param>
    /// <exception cref="ScenarioException">One of them matters too much.</exception>
    public Result AddTo(Result found, bool countsSets, EvaluationOptions options, Notes notes)
    {
        Setback[] repaired = [setbacks.Beaten(), .. setbacks.Parts(found.FaultTolerance)];
        var errors = exposed is null ? [] : setbacks.Errors(exposed);
        var overlaps = Overlaps.Of([.. repaired, .. errors], geometry.Distance, IsUnseen, geometry, sampling);
        var crowding = Thin(overlaps, repaired);

        var sizes = new Allowances(split, overlaps);
        Allowance[] allowances =
        [
            sizes.OfFurther(beaten), sizes.OfCrowding(crowding), sizes.OfWideParts(), sizes.OfQuickAgeing(),
            sizes.OfPowerLaw(beaten, setbacks.DriveTrend),
            .. errors is [var arriving, var standing]
                ? [sizes.OfErrorPairs(arriving, standing, geometry.StripesPerSet)]
                : Array.Empty<Allowance>(),
        ];
        var foundRate = 1 / found.MttdlHours?.Value ?? found.LossProbability?.Value / split.Written.MissionHours ?? 0;
        var weight = overlaps.Rate > 0 ? 1 / (1 + foundRate / (gauge.Value * overlaps.Rate)) : 0;
        var isWithin = weight * overlaps.Error <= options.RequiredPrecision;
        foreach (var allowance in allowances.OrderByDescending(each => each.Size))
            isWithin &= !Exceeds(allowance, weight, options.RequiredPrecision, notes);

        var error = allowances.Select(allowance => allowance.Size).Concat(LevelErrors(overlaps))
            .Aggregate(overlaps.Error, double.Hypot);
        return new AddedLosses(overlaps, gauge.By(error), split.Written.MissionHours, CauseOf)
            .AddTo(found, options) with
        { Converged = isWithin };

        bool IsUnseen(Setback[] members) =>
            members.Any(member => member.IsError || (countsSets && member.Kind == SetbackKind.BeatenSet));
    }

    private static bool Exceeds(Allowance allowance, double weight, double precision, Notes notes)
    {
        var share = weight * Precise.ExpM1(allowance.Size);
        Require(
            !(share > MostAllowed),
            allowance.Key,
            $"{allowance.Reason}. With the two levels of the code solved apart, "
                + $"that could move the risk by over {Words.Percent(MostAllowed)}.",
            "Use clustered levels and a whole network repair.");
        if (share > precision)
            notes.Warn(
                $"{allowance.Reason}. That may move the risk by about {Words.Percent(share, 2)}, which is in its interval.");
        return share > precision;
    }

    // While the outer code has no parity left, errors may turn up in many sets, and only the first is a loss. Returns the
    // losses of any kind that were counted for each such near miss.
    private double Thin(Overlaps overlaps, Setback[] repaired)
    {
        var nearMisses = Overlaps.Of(
            repaired, geometry.Distance - 1, _ => true, geometry, sampling.NoFinerThan(PrecisionOfNearMisses)).Rate;
        if (!(nearMisses > 0))
            return 0;
        var after = overlaps.All.Where(overlap => overlap.Members.Count(member => member.IsError) <= 1).ToList();
        var counted = after.Sum(overlap => overlap.Rate.Mean) / nearMisses;
        var ofErrors = after.FindAll(overlap => !overlap.IsOutright);
        if (ofErrors.Sum(overlap => overlap.Rate.Mean) / nearMisses is > 0 and var each)
            ofErrors.ForEach(overlap => overlap.FirstShare = -Precise.ExpM1(-each) / each);
        return counted;
    }

    // What the inner level's intervals come to, by the powers in which its figures enter.
    private double[] LevelErrors(Overlaps overlaps)
    {
        var sets = overlaps.Mean(
            overlap => overlap.Members.Count(member => member.Kind is SetbackKind.BeatenSet or SetbackKind.StandingErrors));
        var arrivals = overlaps.Mean(overlap => overlap.Members.Count(member => member.Kind == SetbackKind.ArrivingErrors));
        var lengths = split.Levels.NetworkRepair is NetworkRepair.Lost or NetworkRepair.Minimum
            ? Math.Min(sets, geometry.Distance - 1)
            : 0;
        var inCommon = geometry.IsAligned || split.Levels.IsRepairedWhole ? Math.Min(sets, 1) : sets;
        return
        [
            sets * beaten.RateError,
            (lengths + inCommon) * beaten.ShareError,
            arrivals * double.Hypot(exposed?.RateError ?? 0, exposed?.ShareError ?? 0),
        ];
    }

    private string CauseOf(Overlap overlap)
    {
        var hardware = split.Outer.Hardware;
        var largest = hardware.LevelsUpward()
            .Last(level => level == PartTree.DriveLevel || overlap.Members.Any(member => member.Level == level));
        return !overlap.IsOutright
            ? Cause.SectorErrors
            : largest == PartTree.DriveLevel ? Cause.Drives : Cause.With(hardware.Levels[largest]);
    }
}
