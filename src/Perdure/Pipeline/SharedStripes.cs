using Perdure.Distributions;
using Perdure.Engines.Exact;
using Perdure.Engines.Simulation.Estimation;
using Perdure.Engines.Simulation.Lazy;
using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Pipeline;

/// <summary>Solves <c>repair.threshold</c> where stripes are spread, share drives, or lie in larger parts that fail.</summary>
/// <remarks>
/// Each stripe then has a state of its own. Its symbols lie in different parts, so taken alone it is just a group. Means add
/// over stripes however they depend on each other, so that gives the share lost. The chance of any loss does depend on it:
/// see <see cref="AnyStripeLoss"/>.
/// </remarks>
/// <param name="model">With only the families whose losses count.</param>
/// <param name="options">What is sought.</param>
/// <param name="solve">Has an engine solve a scenario of plain groups.</param>
/// <param name="cancellation">Stops it.</param>
internal sealed class SharedStripes(
    SystemModel model, EvaluationOptions options, Func<Scenario, EvaluationOptions, TimeBudget, Result> solve, CancellationToken cancellation)
{
    // While stripes are seldom lost together, the system's hazard grows in time as one stripe's does.
    private const double SeldomTogether = 0.1;

    /// <exception cref="ScenarioException">The stripes' drives differ, or the engine cannot solve one stripe.</exception>
    public Result Solve(TimeBudget budget, Notes notes)
    {
        if (model.Families.Any(family => model.DataLostWhole(family.Pool) is not null))
        {
            throw LazyLayout.Conflict(
                "loss",
                "a pool that is lost whole, unless only its own groups' drives fail",
                "Set loss: stripes");
        }

        var layouts = model.Families.SelectMany(family => StripeLayout.Of(model, family)).ToList();
        if (layouts is [var only] && only.Family.Sizes.Distinct().Count() == 1 && !LazyLayout.SharesParts(model))
        {
            var groups = Groups(only, only.Family.Count, options, budget);
            return WithCauses(groups, [(only, groups, 1)]);
        }

        // The errors of one stripe and of the step to them all add in squares.
        var mayEstimate = options.Engine is Engine.Auto or Engine.Simulation && layouts.Exists(layout => layout.IsRandom);
        var own = (mayEstimate ? options.Coarser(Math.Sqrt(0.5)) : options) with { SeeksMissionAmounts = true };
        var alike = layouts.GroupBy(layout => (layout.Family, layout.Count, layout.Domains, ValueList.Of(layout.Parts))).ToList();
        var kinds = new List<Kind>();
        foreach (var same in alike)
        {
            var time = budget.Share(1.0 / (alike.Count - kinds.Count));
            var one = Groups(same.First(), 1, own, time.Share(mayEstimate ? 0.5 : 1));
            if (one.IsTooUnlikely)
                one = one with { LossProbability = new(0, 0, TooSafe.SmallestProbability) };
            kinds.Add(new(
                same.First(),
                same.Count(),
                one,
                one.LossProbability is { } ofOne ? AnyLoss(same.First(), ofOne, own, time) : null));
        }

        var sharesParts =
            layouts.SelectMany(layout => layout.Components).CountBy(component => component).Any(uses => uses.Value > 1);
        var result = Composed(kinds);
        if (kinds.TrueForAll(kind => kind.Any is not null))
        {
            result = WithAnyLoss(
                result,
                kinds,
                AnyStripeLoss.OfAll([.. kinds.Select(kind => (kind.Any!, kind.Times))], sharesParts));
        }

        Explain(result, kinds, notes);
        return WithCauses(
            result,
            [.. kinds.Select(kind =>
                (kind.Layout, kind.One, kind.Times * (kind.Any?.Chance.Value ?? kind.Layout.UserData)))]);
    }

    private static Estimate? Sum(IEnumerable<Estimate?> terms) => terms.Aggregate((first, second) =>
        (first, second) is ({ } one, { } other)
            ? new(one.Value + other.Value, one.Low + other.Low, one.High + other.High)
            : null);

    // Of the losses that take no more than some sectors.
    private static double ShareOfErrors(Result one) =>
        Averages.Weighted(one.SizeClasses.Select(size => (size.IsOutright ? 0.0 : 1, size.Hazard))) ?? 0;

    private AnyStripeLoss AnyLoss(StripeLayout layout, Estimate ofOne, EvaluationOptions own, TimeBudget time)
    {
        using var stop = Deadline.After(time.Left, cancellation);
        return AnyStripeLoss.Of(model, layout, ofOne, own, new JobRunner(own.Threads ?? Environment.ProcessorCount, stop.Token));
    }

    private void Explain(Result result, List<Kind> kinds, Notes notes)
    {
        if (result.IsBounded)
        {
            notes.Warn("Under repair.threshold each stripe has its own state, "
                + "and stripes that share parts are often lost together. So the chance of any loss is an upper bound, "
                + "and its interval reaches down to a lower one. The figures per object are not bounds.");
        }
        else if (kinds.Exists(kind => kind.Any is { IsSampled: true, Together: >= SeldomTogether }))
        {
            notes.Assume("Stripes that share drives are often lost together. "
                + "The chance of any loss allows for that, and may be a few percent too high.");
        }

        if (options.Metrics.HasFlag(Metrics.Mttdl))
        {
            var ofOne = kinds is [{ One.MttdlHours: { } hours }] ? $" That of one stripe is {Words.Time(hours.Value)}." : "";
            notes.Warn($"The MTTDL is not given for stripes that share parts under repair.threshold.{ofOne}");
        }
    }

    // So many groups that each behave as one of the stripes does.
    private Result Groups(StripeLayout layout, int count, EvaluationOptions own, TimeBudget time)
    {
        var stripe = layout.Stripe;
        var code = Code.Erasure(stripe.Code.Data, stripe.Code.Parity);
        if (stripe.IsPlain)
        {
            var drive = model.Behaviours[model.BehaviourOf[layout.Family.Drives[0]]];
            var (delay, repair) =
                stripe.Holders.Select(part => (part.Delay, part.Repair)).FirstOrDefault((drive.Delay, drive.Repair!));
            var scenario = new Scenario(code, new Drive(new Lifetime(new Exponential(1 / stripe.Rate)), Repair.Timed(repair)))
            {
                Drives = count * code.Width,
                Mission = Duration.FromHours(model.Scenario.MissionHours),
                Repair = new() { Threshold = stripe.Threshold, DetectionDelay = Duration.FromHours(delay) },
            };
            return solve(scenario, own, time);
        }

        if (own.Engine is Engine.Exact or Engine.Plain)
        {
            throw ExactEngine.Refusal(
                LazyLayout.Key,
                $"Where stripes share parts, the {(own.Engine == Engine.Exact ? "exact" : "plain")} engine "
                    + "needs one constant failure rate, one repair time and no sector errors.");
        }

        var group = new GroupArray(
            code,
            count,
            model.Hardware.Drive(layout.Family.Drives[0]),
            RepairTime: null,
            DataShare: 1.0 / count,
            Degraded: []);
        return new LazyEngine(model, [group], own, cancellation) { Stripes = [stripe] }.Solve(time.Left);
    }

    private Result Composed(List<Kind> kinds)
    {
        var results = kinds.ConvertAll(kind => kind.One);
        var engine = kinds.Exists(kind => kind.Any is { IsSampled: true })
            ? Engine.Simulation
            : results.Select(one => one.Engine).FirstOrDefault(used => used != Engine.Exact, Engine.Exact);
        return new Result(model.Scenario.Written, engine)
        {
            Converged = results.TrueForAll(one => one.Converged),
            LacksTime = results.Exists(one => one.LacksTime),
            Doubts = [.. results.SelectMany(one => one.Doubts).Distinct()],
            Warnings = [.. results.SelectMany(one => one.Warnings).Select(warning => "For one stripe: " + warning).Distinct()],
            RebuildHours = Averages.Weighted(kinds.Select(kind => (kind.One.RebuildHours ?? 0, DataShare(kind)))),
            FractionLostInMission = options.WantsMissionAmounts
                ? Mean(one => ShareOfErrors(one) > 0 ? one.FractionLostInMission : one.LossProbability)
                : null,
            Eafdl = options.Metrics.HasFlag(Metrics.Eafdl) ? Mean(one => one.Eafdl) : null,
        };

        Estimate? Mean(Func<Result, Estimate?> figure) =>
            Sum(kinds.Select(kind => figure(kind.One)?.Map(value => value * DataShare(kind))));
    }

    private double DataShare(Kind kind) => kind.Times * kind.Layout.UserData / model.UserData;

    private Result WithAnyLoss(Result result, List<Kind> kinds, AnyStripeLoss any)
    {
        var isRough = kinds.Exists(kind =>
            kind.Any is { IsSampled: true, Chance.RelativeError: var error } && error > options.RequiredPrecision);
        result = result with
        {
            IsBounded = any.IsBounded,
            LossProbability = any.Chance,
            Converged = result.Converged && !isRough,
        };
        if (any.IsBounded || any.Chance.Value == 0)
            return result;

        var hazard = Precise.HazardOf(any.Chance.Value);
        var toErrors = Averages.Weighted(
            kinds.Select(kind => (ShareOfErrors(kind.One), kind.Times * kind.Any!.Chance.Value)))!.Value;
        var lostToErrors = kinds.Sum(kind =>
            DataShare(kind)
            * kind.One.LossProbability!.Value.Value
            * ShareOfErrors(kind.One)
            * kind.Layout.Stripe.ErrorShare);
        var lostOutright = result.FractionLostInMission?.Value - lostToErrors;
        var outright = -Precise.ExpM1(-hazard * (1 - toErrors));
        SizeClass[] sizes = lostOutright is { } lost
            ? [
                new(Math.Clamp(lost / outright, 0, 1), hazard * (1 - toErrors), IsOutright: true),
                new(lostToErrors / hazard / toErrors, hazard * toErrors, IsOutright: false),
            ]
            : [];
        return result with
        {
            SizeClasses = Array.FindAll(sizes, size => size.Hazard > 0),
            FractionLostOutright = SizeClass.MeanFraction(sizes.Where(size => size is { IsOutright: true, Hazard: > 0 })),
            LossCurve = any.Together < SeldomTogether ? Curve(kinds, any.Chance) : [],
        };
    }

    private CurvePoint[] Curve(List<Kind> kinds, Estimate atEnd)
    {
        double Stripes(double hours) => kinds.Sum(kind =>
            kind.Times
            * kind.Layout.Count
            * kind.One.LossCurve
                .Where(point => point.Hours == hours)
                .Sum(point => Precise.HazardOf(point.LossProbability.Value)));
        var mission = model.Scenario.MissionHours;
        return
        [
            .. from hours in CurvePoint.Times(mission)
               let share = Stripes(hours) / Stripes(mission)
               where share > 0
               select new CurvePoint(
                   hours,
                   share == 1 ? atEnd : atEnd.Map(chance => -Precise.ExpM1(-share * Precise.HazardOf(chance)))),
        ];
    }

    // A lost stripe misses parity + 1 symbols, each taken by a level in proportion to its failures. The largest is the cause.
    private Result WithCauses(Result result, (StripeLayout Layout, Result One, double Weight)[] layouts)
    {
        var causes = new Dictionary<string, double>();
        var total = layouts.Sum(each => each.Weight);
        double[] mission = [0, model.Scenario.MissionHours];
        foreach (var (layout, one, weight) in layouts.Where(each => each.Weight > 0))
        {
            var toErrors = one.Causes.GetValueOrDefault(Cause.SectorErrors);
            if (toErrors > 0)
                Add(Cause.SectorErrors, toErrors * weight);
            var levels = layout.Parts
                .GroupBy(each => each.Part.Level, each => each.Share * each.Part.Failures(mission).End)
                .OrderBy(level => level.Key)
                .ToList();
            var all = levels.Sum(level => level.Sum());
            var failures = 0.0;
            var below = 0.0;
            foreach (var level in levels.Where(_ => all > 0))
            {
                failures += level.Sum();
                var upToHere = Math.Pow(failures / all, layout.Family.Code.Distance);
                Add(
                    level.Key == PartTree.DriveLevel ? Cause.Drives : Cause.With(model.Hardware.Levels[level.Key]),
                    (upToHere - below) * (1 - toErrors) * weight);
                below = upToHere;
            }
        }

        return result with { Scenario = model.Scenario.Written, Causes = causes, FirstLossCauses = causes };

        void Add(string cause, double weight) => causes[cause] = causes.GetValueOrDefault(cause) + weight / total;
    }

    /// <summary>
    /// A layout that occurs so many times, with the figures of one of its stripes and the chance of losing any.
    /// </summary>
    private sealed record Kind(StripeLayout Layout, int Times, Result One, AnyStripeLoss? Any);
}
