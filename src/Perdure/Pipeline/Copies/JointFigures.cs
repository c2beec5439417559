using Perdure.Numerics;

namespace Perdure.Pipeline.Copies;

/// <summary>The chances, amounts and causes of the losses of data that is kept in several copies.</summary>
internal sealed class JointFigures
{
    // Even steps follow ageing, and growing ones the first hours of a degraded start.
    private const int EvenSteps = 192;
    private const int StepsPerOctave = 8;
    private const double FirstStepOfRestore = 1.0 / 256;

    // A steady rate gives the mean time to a loss only if that is many restores long.
    private const double ManyRestores = 20;

    // With a larger hazard in the first few restores there is no steady rate.
    private const double Likely = 0.5;

    // Stands for a rate without a bound, in losses an hour.
    private const double FastestRate = 1;

    // The sampling of repeats takes this share of the precision, and this for what only divides the causes.
    private const double OwnPrecision = 0.5, CausePrecision = 2;

    private readonly Scenario scenario;
    private readonly IReadOnlyList<SolvedCopy> copies;
    private readonly EvaluationOptions options;
    private readonly Notes notes;
    private readonly CancellationToken cancellation;
    private readonly double[] times;

    public JointFigures(
        Scenario scenario,
        IReadOnlyList<SolvedCopy> copies,
        EvaluationOptions options,
        Notes notes,
        CancellationToken cancellation)
    {
        this.scenario = scenario;
        this.copies = copies;
        this.options = options;
        this.notes = notes;
        this.cancellation = cancellation;
        times = Times(scenario.MissionHours);
    }

    /// <summary>Whether the sampling of repeats has stopped short of the precision.</summary>
    public bool IsRough { get; private set; }

    private bool IsExact => copies.All(copy => copy.Result.Engine == Engine.Exact);

    private bool IsUnbounded => copies.Any(copy =>
        copy.Result.LossProbability?.High is double.PositiveInfinity
        || copy.Result.OutrightLossProbability?.High is double.PositiveInfinity);

    public Result WithMission(Result result)
    {
        var hours = scenario.MissionHours;
        var histories = Ends(end => [.. copies.Select(copy => copy.History(times, end, isOfBlock: false))]);
        var withoutErrors = Array.ConvertAll(histories, WithoutErrors);
        var hasErrors = histories[0].Any(copy => copy.Errors is not null);
        var any = Solve(histories);
        var loss = any(hours);
        var outright = hasErrors ? AtMost(Solve(withoutErrors)(hours), loss) : loss;
        var amount = AtMost(
            Solve(Ends(end => [.. copies.Select(copy => copy.History(times, end, isOfBlock: true))]))(hours),
            loss);
        var joint = new JointLoss(histories[0], scenario.Threats, times);
        var lostToErrors = joint.ToErrors(part => part.Amount);
        var errors = joint.ToErrors(part => part.Chance);
        SizeClass[] sizes =
        [
            new(
                Math.Clamp((amount.Value - lostToErrors) / outright.Value, 0, 1),
                Precise.HazardOf(outright.Value),
                IsOutright: true),
            new(lostToErrors / errors, errors, IsOutright: false),
        ];
        return result with
        {
            LossProbability = loss,
            LossCurve = [.. CurvePoint.Times(hours).Select(time => new CurvePoint(time, any(time)))],
            OutrightLossProbability = outright,
            FractionLostInMission = amount,
            FractionLostOutright = outright.Value > 0 ? sizes[0].Fraction : null,
            SizeClasses = Array.FindAll(sizes, size => size.Hazard > 0),
            LagLossProbability = WithinLag(withoutErrors, outright),
            Causes = Causes(histories[0], Precise.HazardOf(loss.Value), hasErrors),
        };
    }

    /// <summary>Adds the long-run figures that were asked for, or says why they cannot be given.</summary>
    public Result WithLongRun(Result result)
    {
        var metrics = options.Metrics;
        var mttdls = copies.Select(copy => (copy.Restored ?? copy).Result.MttdlHours).ToList();
        var settled = 2 * copies.Max(copy => copy.RestoreHours);
        var obstacle = copies.Any(copy => copy.HasErrors) ? "a copy's own MTTDL does not tell a bad block from a large loss"
            : double.IsInfinity(settled) ? "a copy is never restored"
            : mttdls.Contains(null) ? "a copy has no MTTDL"
            : null;
        if (obstacle is null && Rate(isOfBlock: false) is { Value: > 0 } rate && 1 / rate.Value > ManyRestores * settled)
        {
            Estimate? amount = metrics.HasFlag(Metrics.Eafdl) ? AtMost(Rate(isOfBlock: true), rate) : null;
            notes.Assume("The MTTDL of the copies together is one over their steady rate of losses.");
            return result with
            {
                MttdlHours = metrics.HasFlag(Metrics.Mttdl) ? new(1 / rate.Value, 1 / rate.High, 1 / rate.Low) : null,
                Eafdl = amount?.Map(perHour => perHour * Duration.HoursPerYear),
                FractionLostPerEvent = amount?.Map(perHour => Math.Min(perHour / rate.Value, 1)),
            };
        }

        var text = $"The copies together have no MTTDL or EAFDL, since {obstacle ?? "they lose data at no steady rate"}.";
        if (metrics.HasFlag(Metrics.LossProbability))
            notes.Assume(text);
        else
            notes.Warn(text);
        return result;

        // The hazard of a stretch as long as that in which the start is forgotten. It is about half of the whole.
        Estimate Rate(bool isOfBlock)
        {
            var steps = Times(2 * settled);
            var rates = mttdls.ConvertAll(mttdl =>
                new Estimate(1 / mttdl!.Value.Value, 1 / mttdl.Value.High, 1 / mttdl.Value.Low));
            var ends = Ends(end => [.. copies.Select((copy, index) =>
                copy.Steady(steps, Math.Min(end(rates[index]), FastestRate), isOfBlock))]);
            var by = Solve(ends, scenario.Threats, steps, OwnPrecision / 2);
            var early = by(settled).Map(Precise.HazardOf);
            var late = by(2 * settled).Map(Precise.HazardOf);
            var share = late.Value is > 0 and < Likely ? 1 - early.Value / late.Value : 1;
            var perHour = late.Map(hazard => share * hazard / settled);
            return mttdls.Exists(mttdl => mttdl?.Low == 0) ? perHour with { High = double.PositiveInfinity } : perHour;
        }
    }

    // Noise must not make a part larger than its whole.
    private static Estimate AtMost(Estimate part, Estimate whole) =>
        new(Math.Min(part.Value, whole.Value), Math.Min(part.Low, whole.Low), Math.Min(part.High, whole.High));

    private static CopyHistory[] WithoutErrors(CopyHistory[] histories) =>
        Array.ConvertAll(histories, copy => copy with { Errors = null });

    private double[] Times(double mission)
    {
        var restores = scenario.Copies.Select(copy => copy.RestoreHours).Where(hours => hours < mission).ToList();
        var octaves = Math.Log2(mission / (restores.Append(mission).Min() * FirstStepOfRestore));
        var growing = Enumerable.Range(0, (int)(octaves * StepsPerOctave))
            .Select(step => mission * Math.Pow(2, -(double)step / StepsPerOctave));
        var even = Enumerable.Range(0, EvenSteps).Select(step => mission * step / EvenSteps);
        double[] all = [.. growing.Concat(even).Concat(restores).Order()];

        // Two times that differ only by rounding would make a step with no width.
        return [.. all.Where((hours, index) => index == all.Length - 1 || all[index + 1] > hours * (1 + 1e-6))];
    }

    // The histories at the estimates, and unless those are exact with every copy at the low end of its interval, and at the high.
    private CopyHistory[][] Ends(Func<Func<Estimate, double>, CopyHistory[]> histories) => IsExact
        ? [histories(estimate => estimate.Value)]
        : [histories(estimate => estimate.Value), histories(estimate => estimate.Low), histories(estimate => estimate.High)];

    private Func<double, Estimate> Solve(CopyHistory[][] ends)
    {
        var by = Solve(ends, scenario.Threats, times, OwnPrecision);
        return IsUnbounded ? hours => by(hours) with { High = double.PositiveInfinity } : by;
    }

    private Func<double, Estimate> Solve(
        CopyHistory[][] ends,
        IEnumerable<Threat> threats,
        double[] steps,
        double shareOfPrecision)
    {
        var joint = Array.ConvertAll(ends, histories => new JointLoss(histories, threats, steps));
        var precision = shareOfPrecision * options.Precision;
        var (by, error) = joint[0].Chance(
            joint.ElementAtOrDefault(1),
            joint.ElementAtOrDefault(2),
            precision,
            options.Seed,
            cancellation);
        IsRough |= error > Math.Max(precision, options.RequiredPrecision);
        return by;
    }

    // The newest writes are in the copies without a lag alone. A bad block is too seldom among them to count.
    private Estimate? WithinLag(CopyHistory[][] ends, Estimate outright)
    {
        if (!scenario.Copies.Any(copy => copy.Lag?.Hours > 0))
            return null;
        var current = Array.ConvertAll(
            ends,
            histories => histories.Where((_, index) => scenario.Copies[index].Lag is not { Hours: > 0 }).ToArray());
        var newest = Solve(current)(scenario.MissionHours);
        return new Estimate(newest.Value - outright.Value, newest.Low - outright.High, newest.High - outright.Low)
            .Map(chance => Math.Max(chance, 0));
    }

    // What the threats add is divided as each adds alone. The rest is divided equally among the copies' own causes.
    private Dictionary<string, double> Causes(CopyHistory[] histories, double total, bool hasErrors)
    {
        double HazardWith(CopyHistory[] counted, params Threat[] threats) => Precise.HazardOf(
            Solve([counted], threats, times, threats.Length > 0 ? CausePrecision : OwnPrecision)(times[^1]).Value);
        if (total == 0)
            return [];
        var own = scenario.HasThreats ? HazardWith(histories) : total;
        var outright = hasErrors ? Math.Min(HazardWith(WithoutErrors(histories)), own) : own;
        List<(string Name, double Hazard)> parts =
            [.. copies.SelectMany(OutrightCauses).Select(cause => (cause.Name, cause.Share * outright / copies.Count))];
        if (hasErrors)
            parts.Add((Cause.SectorErrors, own - outright));
        var alone = scenario.Threats.Where(threat => threat.PerYear > 0)
            .Select(threat => (threat.Name, Added: Math.Max(HazardWith(histories, threat) - own, 0)))
            .ToList();
        var added = alone.Sum(threat => threat.Added);
        parts.AddRange(alone.Select(threat =>
            (threat.Name, Math.Max(total - own, 0) * (added > 0 ? threat.Added / added : 1.0 / alone.Count))));
        var sum = parts.Sum(part => part.Hazard);
        return parts.GroupBy(part => part.Name).ToDictionary(same => same.Key, same => same.Sum(part => part.Hazard) / sum);
    }

    private static IEnumerable<(string Name, double Share)> OutrightCauses(SolvedCopy copy)
    {
        var causes = copy.Result.Causes.Where(cause => cause.Key != Cause.SectorErrors).ToList();
        var sum = causes.Sum(cause => cause.Value);
        return sum > 0 ? causes.Select(cause => (cause.Key, cause.Value / sum)) : [(Cause.Drives, 1)];
    }
}
