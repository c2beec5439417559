using Perdure.Analysis.Summary;
using Perdure.Pipeline.Copies;
using Perdure.Pipeline.Effects;
using Perdure.Structure;
using Perdure.Validation;

namespace Perdure.Pipeline;

/// <summary>
/// The way of a scenario with <c>copies</c> to its result: each copy is solved alone, and then they are combined.
/// </summary>
/// <param name="scenario">It has copies.</param>
/// <param name="options">For the whole.</param>
/// <param name="cancellation">Stops the simulations.</param>
internal sealed class CopyEvaluation(Scenario scenario, EvaluationOptions options, CancellationToken cancellation)
{
    // A further run only shapes the start of a curve, or corrects for the copy's second loss.
    private const double RoughPrecision = 0.05;
    private const double TooRareToRestore = 1e-3;
    private const int MostShorterRuns = 3;

    // The first point of a loss curve is at this share of the mission.
    private const double CurveStart = 1.0 / 64;

    // Sums of many drives' bytes must not miss a size that they equal.
    private const double Rounding = 1e-9;

    private readonly TimeBudget budget = new(options.MaxTime);
    private readonly Notes notes = new();
    private double? dataBytes;

    /// <summary>Leaves out each copy's pools and the analyses beside its figures.</summary>
    public bool IsBrief { get; init; }

    /// <summary>The system of each copy, or the only one. Building them finds every fault of the scenario.</summary>
    /// <returns>Null for a copy whose code's levels are solved apart, which is two systems.</returns>
    /// <exception cref="ScenarioException">The scenario is invalid, or a copy is too small for the data.</exception>
    public static SystemModel?[] Systems(Scenario scenario, long seed)
    {
        if (scenario.Copies.Count == 0)
            return [ModelBuilder.Build(scenario, seed, new())];
        Validator.Check(scenario);
        SystemModel?[] models = [.. scenario.Copies.Select((copy, index) => copy.SplitKey is null
            ? CopyChecks.Inside(index, () => ModelBuilder.Build(Alone(scenario, index), seed, new()))
            : null)];
        Result[] sizes = [.. models.Select((model, index) => model is null
            ? CopyChecks.Inside(index, () => SplitEvaluation.Describe(Alone(scenario, index), seed))
            : SystemFigures.AddTo(new(model.Scenario.Written, Engine.Exact), model, pool: null))];
        foreach (var (index, size) in sizes.Index())
        {
            if (sizes[0].StoredUserBytes is { } data && size.UsableCapacity?.Bytes is { } room && room < data * (1 - Rounding))
            {
                var digits = Words.Size(room) == Words.Size(data) ? $" ({Words.Size(data - room)} more)" : "";
                throw new ScenarioException(
                    Keys.Copy(index).TrimEnd('.'),
                    $"Copy {size.Scenario.Name} holds {Words.Size(room)}, "
                        + $"and {sizes[0].Scenario.Name} stores {Words.Size(data)}{digits}.",
                    "Give it more or larger drives, or give the first copy's drive.fill.");
            }
        }

        return models;
    }

    public Result Run()
    {
        var models = Systems(scenario, options.Seed);
        Refuse(options.AtOnce, "--at-once");
        Refuse(options.Pool, "--pool");
        if (scenario.Copies is [var only])
        {
            var threats = scenario.Threats.Select(threat => threat with { Copies = [] });
            var alone = only with
            {
                Mission = scenario.Mission,
                Threats = [.. only.Threats.Concat(threats).GroupBy(threat => threat.Name, Summed)],
            };
            var own = CopyChecks.Inside(
                0,
                () => IsBrief ? Briefly(alone, options, budget) : Evaluation.Run(alone, options, cancellation));
            return own with { Scenario = scenario, Pools = [], Copies = [new(only.Name!, own)] };
        }

        // The errors of the simulated copies add up.
        var isSimulated = models.Select((model, index) =>
            model is null || CopyChecks.Inside(index, () => !new Solver(model, options, cancellation).IsExact)).ToList();
        var simulated = Math.Max(isSimulated.Count(each => each), 1);
        var solved = new List<SolvedCopy>();
        foreach (var (index, model) in models.Index())
        {
            var time = budget.Share(1.0 / Math.Max(isSimulated.Skip(index).Count(each => each), 1));
            var own = OptionsFor(index).Coarser(1.0 / simulated).NoFinerThan(Limits.FinestPrecision);
            solved.Add(CopyChecks.Inside(index, () => Solve(index, model, own, time)));
        }

        return Combine(solved);
    }

    private static Threat Summed(string name, IEnumerable<Threat> same) => new(name, same.Sum(threat => threat.PerYear));

    private static void Refuse(object? option, string flag)
    {
        if (option is not null)
        {
            throw new ScenarioException(
                "copies",
                $"{flag} is for one system, and this scenario has copies.",
                "Evaluate that copy in a scenario of its own.");
        }
    }

    // The engines refuse sector errors where there is no redundancy. Here another copy mends them.
    private static Scenario Alone(Scenario scenario, int index)
    {
        var copy = scenario.Copies[index] with { Mission = scenario.Mission };
        return scenario.Copies.Count > 1
                && copy.Codes.All(code => code.Distance == 1)
                && copy.AllDrives.Any(drive => drive.SectorErrors is not null)
            ? copy.WithDrives(drive => drive with { SectorErrors = null }) with { HasErrorsApart = true }
            : copy;
    }

    private static TimeSpan Remaining(TimeBudget time) =>
        TimeSpan.FromTicks(Math.Max(time.Left.Ticks, TimeSpan.TicksPerMillisecond));

    private static Estimate? Known(Estimate? probability, Result result) =>
        probability ?? (result.LacksOnlyRisk ? Estimate.Exactly(0) : null);

    private static SolvedCopy Laws(Result result)
    {
        var hours = result.Scenario.MissionHours;
        var any = FirstLossLaw.Of(result.LossCurve, Known(result.LossProbability, result).GetValueOrDefault(), hours);
        var outright = result.OutrightLossProbability.GetValueOrDefault();
        if (result.OutrightCurve is { } curve)
            return new(result, FirstLossLaw.Of(curve, outright, hours), any);

        // Without a run of their own, the outright losses are spread in time as all are.
        var scale = outright.Map(probability => FirstLossLaw.HazardOf(probability) / any.Shape(hours));
        return new(result, outright == result.LossProbability ? any : any with { Scale = scale }, any);
    }

    private EvaluationOptions OptionsFor(int index) => options with
    {
        Metrics = options.Metrics | Metrics.LossProbability | (options.Metrics.HasFlag(Metrics.Eafdl) ? Metrics.Mttdl : 0),
        SeeksMissionAmounts = true,
        FurtherRuns = false,
        Progress = options.Progress is { } report
            ? progress => report(new((index + progress.Done) / scenario.Copies.Count, null, null))
            : null,
    };

    private SolvedCopy Solve(int index, SystemModel? model, EvaluationOptions own, TimeBudget time)
    {
        var copy = Alone(scenario, index);
        var main = time.Share(copy.IsDegraded ? 0.5 : 0.8);
        var result = IsBrief
            ? Briefly(copy, own, main)
            : Evaluation.Run(copy, own with { MaxTime = Remaining(main) }, cancellation);
        if (copy.Repair.Threshold is not null && result is { LossCurve.Count: 0, LossProbability.Value: > 0 })
        {
            throw LazyLayout.Conflict(
                LazyLayout.Key,
                "other copies, where its stripes share parts and may be lost together",
                "Evaluate this copy alone");
        }

        // The losses of a shorter mission are too rare for plain paths.
        var engine = own.Engine == Engine.Plain ? Engine.Simulation : own.Engine;
        var rough = own.NoFinerThan(RoughPrecision) with { Engine = engine, Progress = null };
        if (index == 0)
            dataBytes = result.StoredUserBytes;
        var solved = WithStart(Laws(result), rough, time) with
        {
            Sets = (model ?? SplitEvaluation.OuterLevel(copy, own.Seed)).Families.Sum(family => family.Count),
            DataBytes = dataBytes,
            Unreadable = UnreadableOf(scenario.Copies[index], model, used: Math.Min(dataBytes / result.StoredUserBytes ?? 1, 1)),
        };
        var isLikely = result.OutrightLossProbability?.Value > TooRareToRestore && copy.RestoreHours < scenario.MissionHours;
        if (!isLikely || AfterRestore(copy, result, solved.Groups) is not { } restored)
            return solved;
        var again = Laws(Briefly(restored, rough, time.Share(0.5)));
        return again.Result.OutrightLossProbability is null ? solved : solved with { Restored = WithStart(again, rough, time) };
    }

    // Shorter missions show when within its first days a copy is at risk, which decides whether two such losses meet.
    private SolvedCopy WithStart(SolvedCopy solved, EvaluationOptions rough, TimeBudget time)
    {
        var copy = solved.Result.Scenario;
        var fineEnough = Math.Min(scenario.Copies.Min(each => each.RestoreHours), copy.MissionHours) / 16;
        var span = copy.MissionHours * CurveStart;
        for (var run = 0; run < MostShorterRuns && span > Math.Max(fineEnough, Limits.ShortestHours); run++, span *= CurveStart)
        {
            if (!(solved.Any.IsEarly || solved.Outright.IsEarly || (copy.IsDegraded && run == 0)))
                break;
            var result = Briefly(
                copy with { Mission = Duration.FromHours(span) },
                rough with { Metrics = Metrics.LossProbability },
                time.Share(0.5));
            var shorter = Laws(result);
            solved = solved with
            {
                Any = solved.Any.StartingAs(shorter.Any),
                Outright = solved.Outright.StartingAs(shorter.Outright),
                Result = solved.Result with
                {
                    Converged = solved.Result.Converged && !result.LacksTime,
                    LacksTime = solved.Result.LacksTime || result.LacksTime,
                },
            };
        }

        return solved;
    }

    // Null if that is as at the start.
    private Scenario? AfterRestore(Scenario copy, Result result, int groups)
    {
        var takesEveryDrive = result.FaultTolerance is [var drives, ..] && (drives.Count + 1L) * groups == result.DriveCount;
        var isUsed = copy.AllDrives.Any(drive => drive.Age?.Hours > 0 || drive.ReplacedBy is not null);
        if (takesEveryDrive && isUsed)
        {
            notes.Assume($"Copy {copy.Name} is restored onto new drives.");
            Lifetime Successor(Drive drive) =>
                (drive.ReplacedBy is { } type ? copy.DriveTypes.GetValueOrDefault(type, copy.Drive) : drive).Failure;
            return copy.WithDrives(drive => drive with { Age = null, Failure = Successor(drive), ReplacedBy = null }) with
            {
                Degraded = [],
            };
        }

        if (!takesEveryDrive && copy.AllDrives.Any(drive => drive.Failure.Hours is not Distributions.Exponential))
            notes.Assume($"Copy {copy.Name} is restored onto drives as old as those that it starts with.");
        return copy.Degraded.Count > 0 ? copy with { Degraded = [] } : null;
    }

    private (double Count, double Bytes) UnreadableOf(Scenario written, SystemModel? model, double used)
    {
        if (model is not { Scenario.Written.HasErrorsApart: true })
            return default;
        var own = new Notes();
        var lowered = new LoweredScenario(written)
            .WithDrives((drive, key) => SectorModel.Apply(drive, key + ".sector_errors", own, written.Workload));
        var hardware = model.Hardware;
        var count = 0.0;
        var bytes = 0.0;
        foreach (var drive in model.Families.SelectMany(family => family.Drives).Distinct())
        {
            var type = hardware.Types[hardware.TypeOf[drive]].Name;
            if ((type is null ? lowered.Drive : lowered.DriveTypes[type])
                is not { Unreadable: { } unreadable, StoredBytes: { } stored })
                continue;
            var places = (unreadable.ErrorsPerByte * stored + unreadable.Pending) * used;
            count += places;
            bytes += places * unreadable.BytesPerError;
        }

        foreach (var text in own.Assumptions)
            notes.Assume($"Copy {written.Name}: {text}");
        if (count > 0)
        {
            notes.Assume($"Copy {written.Name} has no redundancy, "
                + $"and reading the data from it meets {Words.Number(count, 2)} unreadable places on average. "
                + "They count whenever the other copies are lost, and are not in its own figures.");
        }

        return (count, bytes);
    }

    private Result Briefly(Scenario copy, EvaluationOptions own, TimeBudget time) => copy.SplitKey is not null
        ? new SplitEvaluation(copy, own with { MaxTime = Remaining(time) }, cancellation).Run()
        : new Solver(ModelBuilder.Build(copy, own.Seed, new()), own, cancellation).Solve(null, new(Remaining(time)), new());

    private Result Combine(List<SolvedCopy> solved)
    {
        notes.Assume("The copies fail independently, but for the threats. "
            + "A loss in one is found at once, and mended from another in its restore time.");
        notes.Assume("Each copy lays the data out in its own way, so large losses in two always overlap, "
            + "and a bad block seldom meets another.");
        if (!scenario.HasThreats)
            notes.Warn("Nothing here takes two copies at once, as a fire, a theft or a deletion can. Name those under threats.");

        var result = CopyTotals.Of(scenario, [.. solved.Select(copy => copy.Result)], notes);
        var isKnown = solved.TrueForAll(copy => Known(copy.Result.OutrightLossProbability, copy.Result) is not null);
        if (isKnown)
        {
            using var stop = Deadline.After(budget.Left, cancellation);
            var figures = new JointFigures(scenario, solved, options, notes, stop.Token);
            if (options.Metrics.HasFlag(Metrics.LossProbability))
                result = figures.WithMission(result);
            if (options.Metrics != Metrics.LossProbability)
                result = figures.WithLongRun(result);
            if (figures.IsRough)
                result = result with { Converged = false };
        }

        // A copy's outright losses come from a further run, which may have been cut short.
        var isRough = solved.Exists(copy => copy.Result.OutrightLossProbability?.RelativeError > options.RequiredPrecision);
        if (!isKnown || (isRough && result.LossProbability?.RelativeError > options.RequiredPrecision))
            result = result with { Converged = false, LacksTime = true };
        if (result.AnnualNines > Assumptions.MostNines)
            notes.Warn(Assumptions.TooManyNines);
        return result with { Assumptions = notes.Assumptions, Warnings = notes.Warnings };
    }
}
