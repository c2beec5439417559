using Perdure.Engines.Exact;
using Perdure.Engines.Simulation.Estimation;
using Perdure.Numerics;
using Perdure.Structure;

namespace Perdure.Engines.Simulation.Lazy;

/// <summary>
/// Estimates rare losses of independent groups under <c>repair.threshold</c>.
/// See docs/protection.md#lazy-repair.
/// </summary>
/// <param name="model">The system.</param>
/// <param name="groups">Those whose losses count.</param>
/// <param name="options">What is sought.</param>
/// <param name="cancellation">Stops it.</param>
internal sealed class LazyEngine(
    SystemModel model, IReadOnlyList<GroupArray> groups, EvaluationOptions options, CancellationToken cancellation)
{
    // By the sampler of cycles, and by that of ages.
    private const Features InCycles = LazyLayout.Memoryless | Features.DegradedStart | Features.SerialRepair;
    private const Features WithAges = LazyLayout.Memoryless | Features.SerialRepair | Features.Ageing | Features.SectorErrors;

    // The ages of a stripe's parts are taken to have mixed after half of so many lives.
    private const double LivesFollowed = 40;

    // The bins of the long run reach down to this many halvings of a cycle, where millions of groups have yet to lose data.
    private const int OctavesBelowCycle = 14;

    // Of the loss probability before the end of the mission.
    private const double CurvePrecision = 0.15;

    /// <summary>A stripe of each kind of group, where their ages are followed; otherwise empty.</summary>
    public IReadOnlyList<LazyStripe> Stripes { get => field ??= HasCycles(model, groups) ? [] : [.. groups.Select(StripeOf)]; init; }

    private bool WantsMission => options.Metrics.HasFlag(Metrics.LossProbability);

    private bool WantsFirstLoss => options.Metrics != Metrics.LossProbability;

    public static bool Supports(SystemModel model, IReadOnlyList<GroupArray> groups) =>
        model.Features.Has(Features.LazyRepair) && (HasCycles(model, groups) || HasAges(model));

    public Result Solve(TimeSpan time)
    {
        var result = new Result(model.Scenario.Written, Engine.Simulation)
        {
            RebuildHours = Stripes.Count == 0
                ? GroupArray.RebuildHours(groups)
                : Averages.Weighted(
                    groups.Zip(Stripes, (kind, stripe) => (stripe.RepairHours, (double)kind.Count * kind.Code.Width))),
            Causes = new Dictionary<string, double> { [Cause.Drives] = 1 },
        };
        var share = WantsMission && WantsFirstLoss ? time / 2 : time;
        if (WantsMission)
            result = Within(share, runner => WithMission(result, runner));
        if (WantsFirstLoss)
            result = Within(share, runner => WithFirstLoss(result, runner));
        return result with { LacksTime = !result.Converged };
    }

    // Whether a repair leaves each group as it began, with drives that are alike and can fail.
    private static bool HasCycles(SystemModel model, IReadOnlyList<GroupArray> groups) =>
        model.Features.AreWithin(InCycles)
        && groups.All(kind =>
            kind.Members.Count == 0 && Ageing.Of(kind.Drive).CanFail && kind.Degraded.Count <= kind.Code.Parity);

    private static bool HasAges(SystemModel model) =>
        model.Features.AreWithin(WithAges)
        && LazyLayout.KeyBeyondAges(model) is null
        && model.Behaviours.All(drive => drive.Life is not null);

    private static Result Warn(Result result, string warning) => result with { Warnings = [.. result.Warnings, warning] };

    private static double SizeAt(SizeClass[] sizes, double level)
    {
        var reached = 0.0;
        foreach (var size in sizes.OrderBy(size => size.Fraction))
        {
            reached += size.Hazard;
            if (reached >= level)
                return size.Fraction;
        }

        return sizes.Max(size => size.Fraction);
    }

    private Result Within(TimeSpan time, Func<JobRunner, Result> run)
    {
        using var stop = Deadline.After(time, cancellation);
        return run(new JobRunner(options.Threads ?? Environment.ProcessorCount, stop.Token));
    }

    private Result WithMission(Result result, JobRunner runner)
    {
        var hours = model.Scenario.MissionHours;
        double[] times = [.. CurvePoint.Times(hours)];
        IStripeSampler[] samplers = Stripes.Count > 0
            ? [.. Stripes.Select(stripe => new AgedSampler(stripe, times))]
            : [.. groups.Select(kind => new CycleSampler(First(kind), Whole(kind), times, _ => times))];
        var run = new CycleRun(samplers, runner, RandomStream.Derive(options.Seed, 0));
        var curve = times.Select(time =>
            Figure(fit => fit.LossProbability(time), time == hours ? options.Precision : CurvePrecision));
        var fits = run.Refine(
            InTime,
            [.. curve, Figure(fit => fit.FractionLost(hours), options.Precision)],
            done => options.Progress?.Invoke(new RunProgress(WantsFirstLoss ? done / 2 : done, null, null)));
        result = result with { Converged = run.IsConverged };
        if (fits is null)
            return Warn(result, "The run was stopped before the loss probability could be estimated.");
        var whole = InTime(run.Sum(leftOut: null));
        if (Chance(fit => fit.LossProbability(hours)) is not { } loss)
            return Warn(result, TooSafe.TooUnlikely);
        var sizes = options.WantsMissionAmounts ? whole.Sizes(hours) : [];
        return result with
        {
            LossProbability = loss,
            Causes = CausesOf(whole.Sizes(hours)),
            LossCurve =
            [
                .. from time in times
                   let chance = Chance(fit => fit.LossProbability(time))
                   where chance is not null
                   select new CurvePoint(time, chance.Value),
            ],
            FractionLostInMission = options.WantsMissionAmounts ? Chance(fit => fit.FractionLost(hours)) : null,
            FractionLostOutright = SizeClass.MeanFraction(sizes.Where(size => size.IsOutright)),
            SizeClasses = sizes,
        };

        static (Func<GroupsInTime, double?>, double) Figure(Func<GroupsInTime, double?> of, double precision) => (of, precision);

        // Where no path survived, the lower end is by the rule of three.
        Estimate? Chance(Func<GroupsInTime, double?> figure) =>
            fits.Of(figure) is ( >= TooSafe.SmallestProbability and var value, var low, var high)
                ? new(Math.Min(value, 1), Math.Min(low, 1 - Confidence.RuleOfThree / run.Paths), Math.Min(high, 1))
                : null;
    }

    private Result WithFirstLoss(Result result, JobRunner runner)
    {
        IStripeSampler[] samplers = Stripes.Count > 0 ? [.. Stripes.Select(LongRunSampler)] : [.. groups.Select(LongRunSampler)];
        double[] times = [.. samplers.SelectMany(sampler => sampler.Times).Distinct().Order()];
        var run = new CycleRun(samplers, runner, RandomStream.Derive(options.Seed, 1));
        var fits = run.Refine(
            sums => InTime(sums).FirstLoss(times),
            [(fit => fit.Hours, options.Precision), (Eafdl, options.Precision)],
            done =>
                options.Progress?.Invoke(new RunProgress(WantsMission ? (1 + done) / 2 : done, result.LossProbability, null)));
        result = result with { Converged = result.Converged && run.IsConverged };
        if (fits is null)
            return Warn(result, "The run stopped before the MTTDL and the amount lost could be estimated.");
        if (fits.Of(fit => fit.Hours) is not { Value: <= TooSafe.LongestHours } mttdl)
            return Warn(result, TooSafe.TooLong);
        var sizes = InTime(run.Sum(leftOut: null)).FirstLoss(times).Sizes;
        result = result with
        {
            MttdlHours = options.Metrics.HasFlag(Metrics.Mttdl) ? mttdl : null,
            FirstLossCauses = CausesOf(sizes),
        };
        if (!options.Metrics.HasFlag(Metrics.Eafdl))
            return result;
        return result with
        {
            Eafdl = fits.Of(Eafdl),
            FractionLostPerEvent = fits.Of(fit => SizeClass.MeanFraction(fit.Sizes)),
            LossQuantiles = [.. LossQuantile.Levels.Select(level => new LossQuantile(level, SizeAt(sizes, level)))],
        };

        static double? Eafdl((double Hours, SizeClass[] Sizes) fit) =>
            SizeClass.MeanFraction(fit.Sizes) * Duration.HoursPerYear / fit.Hours;
    }

    // Going on at the long-run rate after c cycles misplaces the loss by up to half a cycle, which is at most 1 / (2e c)
    // of the MTTDL. So the cycles, and the bins to an octave, grow as the precision narrows.
    private double[] LongRunTimes(double cycleHours, double leastHours = 0)
    {
        var cycles = Math.Max(Math.Clamp(1 / options.Precision, 16, 4096), leastHours / cycleHours);
        var binsPerOctave = Math.Clamp(0.4 / options.Precision, 16, 128);
        var bins = (int)((OctavesBelowCycle + Math.Log2(cycles)) * binsPerOctave);
        var horizon = cycles * cycleHours;
        return [.. Enumerable.Range(-bins, bins + 1).Select(bin => horizon * Math.Pow(2, bin / binsPerOctave))];
    }

    // Among many groups the first loss is one group's early one: from where it has a 30th of a chance among them all.
    private CycleSampler LongRunSampler(GroupArray kind)
    {
        const double Earliest = 0.03, Step = 5;
        var times = LongRunTimes(Whole(kind).MeanHours);
        var least = Earliest / groups.Sum(each => (double)each.Count);
        var chances = Enumerable.Range(0, (int)Math.Log(1 / least, Step) + 1).Select(step => least * Math.Pow(Step, step));
        return new CycleSampler(
            First(kind),
            Whole(kind),
            times,
            table => [.. chances.Select(chance => table.TimeOf(chance, times)).OfType<double>(), double.PositiveInfinity]);
    }

    private AgedSampler LongRunSampler(LazyStripe stripe)
    {
        var lives = stripe.Holders.Where(part => part.Ages).Select(part => part.Life.Mean);
        return new(stripe, LongRunTimes(stripe.CycleHours, LivesFollowed * lives.DefaultIfEmpty().Max()));
    }

    // A group that met a bad sector on its way to an outright loss has lost data to that first.
    private Dictionary<string, double> CausesOf(SizeClass[] sizes)
    {
        var onTheWay = Averages.Weighted(
            groups.Zip(Stripes, (kind, stripe) => (stripe.ErrorChances[^1], (double)kind.Count))) ?? 0;
        var drives = (1 - onTheWay) * sizes.Where(size => size.IsOutright).Sum(size => size.Hazard)
            / sizes.Sum(size => size.Hazard);
        return onTheWay > 0 ? new() { [Cause.Drives] = drives, [Cause.SectorErrors] = 1 - drives } : new() { [Cause.Drives] = 1 };
    }

    private GroupsInTime InTime(CycleSums[] sums) =>
        new(groups, sums, [.. groups.Select((_, kind) => Stripes.ElementAtOrDefault(kind)?.ErrorShare ?? 0)]);

    private LazyStripe StripeOf(GroupArray kind)
    {
        var alike = new ComponentBehaviour(PartTree.DriveLevel, kind.Drive.ExposingLife, kind.RepairTime, IsRebuilt: false)
        {
            Age = kind.Drive.Age?.Hours ?? 0,
            Prediction = kind.Drive.Prediction ?? 0,
            Detection = kind.Delay,
        };
        var drives = kind.Members.DefaultIfEmpty(alike).ToList();
        (Holder[], double)[] places = [.. drives.Select(drive => (new[] { Holder.Of(drive)! }, 1.0 / drives.Count))];
        return new LazyStripe(kind.Code, model.Scenario.Repair.ThresholdFor(kind.Code), places, IsSpread: false)
            .WithErrors(kind.Drive.Unreadable, kind.DataShare * model.UserData / kind.Code.Data);
    }

    private RepairCycle First(GroupArray kind) => Whole(kind) with { Symbols = kind.Code.Width - kind.Degraded.Count };

    private RepairCycle Whole(GroupArray kind) => new(
        kind.Code.Width,
        model.Scenario.Repair.ThresholdFor(kind.Code),
        kind.Code.Data,
        Rate: 1 / Ageing.Of(kind.Drive).Life.Mean,
        kind.Delay,
        kind.RepairTime!);
}
