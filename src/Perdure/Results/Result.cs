namespace Perdure;

/// <summary>The durability of a scenario. A figure that was not asked for or cannot be estimated is null.</summary>
/// <remarks>It has every figure of the command's JSON. Two results are equal if their scenarios and all their figures are.</remarks>
public sealed record Result
{
    internal Result(Scenario scenario, Engine engine)
    {
        Scenario = scenario;
        Engine = engine;
    }

    /// <summary>The scenario's title, if it has one.</summary>
    public string? Name => Scenario.Name;

    /// <summary>The time over which the loss probability is taken.</summary>
    public Duration Mission => Duration.FromHours(Scenario.MissionHours);

    /// <summary>The engine that answered; never <see cref="Engine.Auto"/>.</summary>
    public Engine Engine { get; }

    /// <summary>Whether the precision asked for was reached; 5% if none was.</summary>
    public bool Converged { get; internal init; } = true;

    /// <summary>The seed of the random streams and of random placements.</summary>
    public long Seed { get; internal init; }

    /// <summary>The probability of any loss within the mission. If no loss was seen, 0 with an upper bound.</summary>
    public Estimate? LossProbability { get; internal init; }

    /// <summary>Minus log10 of the yearly loss probability that compounds to <see cref="LossProbability"/>.</summary>
    public double? AnnualNines => LossProbability is { Value: > 0 and var probability } ? Nines(probability) : null;

    /// <summary>With a failure rate that was counted or fitted, and <see cref="EvaluationOptions.FurtherRuns"/>.</summary>
    public RateUncertainty? RateUncertainty { get; internal init; }

    /// <summary>The mean time from the start to the first loss.</summary>
    public Estimate? MttdlHours { get; internal init; }

    /// <summary>The mean fraction of user data lost at the first loss, over the MTTDL in years.</summary>
    public Estimate? Eafdl { get; internal init; }

    /// <summary>The mean user data lost at the first loss. Needs a drive capacity.</summary>
    public Estimate? BytesLostPerEvent => InBytes(FractionLostPerEvent, StoredUserBytes);

    /// <summary>User bytes lost in the mission per usable terabyte. Needs a drive capacity.</summary>
    public Estimate? Nomdl => InBytes(FractionLostInMission, StoredUserBytes / UsableCapacity?.Bytes * DataSize.BytesPerTerabyte);

    /// <summary>The user data that the system can hold when full. Needs a drive capacity.</summary>
    public DataSize? UsableCapacity { get; internal init; }

    /// <summary>Every default that was used.</summary>
    public IReadOnlyList<string> Assumptions { get; internal init => field = ValueList.Of(value); } = [];

    /// <summary>What is left out, every single point of failure, and why a figure is missing.</summary>
    public IReadOnlyList<string> Warnings { get; internal init => field = ValueList.Of(value); } = [];

    /// <summary>Those of the <see cref="Warnings"/> that say what is wrong with an imported system now, the worst first.</summary>
    public IReadOnlyList<string> Urgent { get; internal init => field = ValueList.Of(value); } = [];

    /// <summary>Those of the <see cref="Assumptions"/> that stand in for what an imported system's files do not say.</summary>
    internal IReadOnlyList<string> ImportAssumptions { get; init => field = ValueList.Of(value); } = [];

    /// <summary>As the user wrote it.</summary>
    internal Scenario Scenario { get; init; }

    /// <summary>The system in one line, such as "20 drives in 1 group of 17+3".</summary>
    public string Description { get; internal init; } = "";

    /// <summary>The pool's name, if the figures are those of one of several pools.</summary>
    public string? PoolName { get; internal init; }

    /// <summary>The number of drives.</summary>
    public int DriveCount { get; internal init; }

    /// <summary>User bytes per raw byte of the drives and spares, when full.</summary>
    public double StorageEfficiency { get; internal init; }

    /// <summary>Of the whole system at its prices; null without them, and in a pool's result.</summary>
    public double? Cost { get; internal init; }

    /// <summary>The cost over the usable capacity in terabytes.</summary>
    public double? CostPerUsableTerabyte => Cost / UsableCapacity?.Bytes * DataSize.BytesPerTerabyte;

    /// <summary>The user data held, in bytes: the usable capacity times the fill. Needs a drive capacity.</summary>
    public double? StoredUserBytes { get; internal init; }

    /// <summary>The mean fraction of user data lost at the first loss.</summary>
    public Estimate? FractionLostPerEvent { get; internal init; }

    /// <summary>The mean fraction of user data lost in the mission, by all its losses. No data counts twice.</summary>
    public Estimate? FractionLostInMission { get; internal init; }

    /// <summary>The mean fraction of user data lost in the mission, over its years.</summary>
    public Estimate? AnnualFractionLost =>
        FractionLostInMission?.Map(fraction => fraction * Duration.HoursPerYear / Scenario.MissionHours);

    /// <summary>Minus log10 of <see cref="AnnualFractionLost"/>: the durability of one object, as vendors quote it.</summary>
    public double? ObjectNines => AnnualFractionLost is { Value: > 0 and var fraction } ? NinesOfShare(fraction) : null;

    /// <summary>
    /// The probability that failures alone beat the code within the mission, whether or not a sector error came first.
    /// Without sector errors it is <see cref="LossProbability"/>.
    /// </summary>
    public Estimate? OutrightLossProbability { get; internal init; }

    /// <summary>The mean fraction of user data that such a loss takes.</summary>
    public double? FractionLostOutright { get; internal init; }

    /// <summary>The mean fraction of user data that a loss to sector errors takes, within the mission.</summary>
    public double? FractionLostToErrors => SizeClass.MeanFraction(SizeClasses.Where(size => !size.IsOutright));

    /// <summary>The losses within the mission, by size.</summary>
    internal IReadOnlyList<SizeClass> SizeClasses { get; init => field = ValueList.Of(value); } = [];

    /// <summary>By rising size, up to the largest loss: the chance within the mission of losing at least so much at once.</summary>
    public IReadOnlyList<SizePoint> LossSizes => ValueList.Of(
        [.. SizeClass.Curve(SizeClasses, LossProbability?.Value ?? 1).Select(point => point with { Bytes = point.Fraction * StoredUserBytes })]);

    /// <summary>How the mission's figures stand to the MTTDL and the EAFDL.</summary>
    public LongRunGap LongRun => LongRunGap.Of(this);

    /// <summary>The drives' mean failures a year within the mission, as a fraction.</summary>
    public double? MissionAfr { get; internal init; }

    /// <summary>If <see cref="EvaluationOptions.AtOnce"/> asked for it.</summary>
    public AtOnceRisk? AtOnce { get; internal init; }

    /// <summary>Why the figures may hide some of the risk. With any, no target is met.</summary>
    public IReadOnlyList<Doubt> Doubts { get; internal init => field = ValueList.Of(value); } = [];

    /// <summary>Whether more time would help: the precision was not reached, and not only for a doubt about the model.</summary>
    internal bool LacksTime { get; init; }

    /// <summary>The events that the main simulation took.</summary>
    internal double Work { get; init; }

    /// <summary>Whether the loss probability is an upper bound, whose interval reaches down to a lower one.</summary>
    internal bool IsBounded { get; init; }

    /// <summary>The code or codes of the data, such as "8+3".</summary>
    public string CodeName { get; internal init; } = "";

    /// <summary>The level or levels of the failure domain, such as "node".</summary>
    public string DomainName { get; internal init; } = "";

    /// <summary>The fraction of user data lost at the first loss, at rising levels of probability.</summary>
    public IReadOnlyList<LossQuantile> LossQuantiles
    {
        get => ValueList.Of([.. field.Select(quantile => quantile with { Bytes = quantile.Fraction * StoredUserBytes })]);
        internal init => field = ValueList.Of(value);
    } = [];

    /// <summary>The time to the first loss, at those of a few levels for which it is known.</summary>
    public IReadOnlyList<TimeQuantile> TimeQuantiles { get; internal init => field = ValueList.Of(value); } = [];

    /// <summary>The loss probability at rising times, up to the mission.</summary>
    public IReadOnlyList<CurvePoint> LossCurve { get; internal init => field = ValueList.Of(value); } = [];

    /// <summary>The drive failures up to the first loss. Only when nothing is repaired.</summary>
    public FailuresToLoss? FailuresToLoss { get; internal init; }

    /// <summary>
    /// Shares of the losses within the mission, summing to 1, by names such as "drives", "with_node", "sector_errors" or that of
    /// a threat. A cause that plays no part may be missing.
    /// </summary>
    public IReadOnlyDictionary<string, double> Causes { get; internal init => field = ValueMap.Of(value); } = ValueMap.Empty<double>();

    /// <summary>The same for the first loss, however late it comes. Only with the MTTDL or the EAFDL.</summary>
    internal IReadOnlyDictionary<string, double> FirstLossCauses { get; init => field = ValueMap.Of(value); } = ValueMap.Empty<double>();

    /// <summary>The answer without the bit error rate or sector error probability, if the scenario has one. Needs <see cref="EvaluationOptions.FurtherRuns"/>.</summary>
    public BriefResult? WithoutErrorRate { get; internal init; }

    /// <summary>When data cannot be read. Only with outages.</summary>
    public Unavailability? Unavailability { get; internal init; }

    /// <summary>Only with a write quorum.</summary>
    internal Writes? Writes { get; init; }

    /// <summary>With a write quorum: how many parts of each level can always be lost without stopping a write. Otherwise empty.</summary>
    public ToleranceByLevel WriteFaultTolerance => Writes?.Tolerance ?? [];

    /// <summary>With a write quorum, and parts that come back: when data cannot be written.</summary>
    public Unavailability? WriteUnavailability => Writes?.Blocked;

    /// <summary>The published formulas that apply, each beside our answer.</summary>
    public IReadOnlyList<FormulaResult> Formulas { get; internal init => field = ValueList.Of(value); } = [];

    /// <summary>How many parts of each level can always be lost from a healthy state, as in <c>FaultTolerance["node"]</c>.</summary>
    public ToleranceByLevel FaultTolerance { get; internal init; } = [];

    /// <summary>The same from the state at the start: how many more can always be lost.</summary>
    public ToleranceByLevel FaultToleranceNow { get; internal init; } = [];

    internal bool HasLessToleranceNow => FaultToleranceNow.Zip(FaultTolerance).Any(level => level.First.Count < level.Second.Count);

    /// <summary>How many of the drives that hold this data are down at the start.</summary>
    public int DrivesDown { get; internal init; }

    /// <summary>Hours to restore one failed drive in an otherwise healthy system, on average; null without repair.</summary>
    public double? RebuildHours { get; internal init; }

    /// <summary>Bytes read and written by repairs in a year of steady running. Needs a drive capacity.</summary>
    public double? RepairBytesPerYear { get; internal init; }

    /// <summary>The same for each byte of user data, where a threshold or a timeout trades it against the risk.</summary>
    internal double? RepairBytesPerUserByte { get; init; }

    /// <summary>For a two-level code: the bytes that cross the network when drives that fail together beat one inner set.</summary>
    public double? NetworkBytesPerBeatenSet { get; internal init; }

    /// <summary>The share of the first losses in which a node of a two-level code had failed by itself, not through its drives.</summary>
    internal double? ControllerShare => Scenario.Code?.Levels is null ? null : FirstLossCauses.GetValueOrDefault(Cause.With(Topology.NodeLevel));

    /// <summary>For a two-level code on fixed arrays: how many failed drives one of them survives.</summary>
    public FailureLimits? FailuresTolerated => Scenario is { Code: { Levels: not null } code, SplitKey: null } ? FailureLimits.Of(code) : null;

    /// <summary>For a two-level code that is never repaired.</summary>
    public ControllerStudy? Controllers { get; internal init; }

    /// <summary>For a scenario with a workload.</summary>
    public PerformanceResult? Performance { get; internal init; }

    /// <summary>With several pools: each pool's own result, in the scenario's order. Otherwise empty.</summary>
    public IReadOnlyList<NamedResult> Pools { get; internal init => field = ValueList.Of(value); } = [];

    /// <summary>
    /// Of several pools, the one most likely to lose data, passing over those that are expendable or that owe their risk to a
    /// pool they need. Null if there is only one, or none has a figure.
    /// </summary>
    public NamedResult? RiskiestPool =>
        PoolRisks.Sources(this).FirstOrDefault(pool => (pool.Result.LossProbability ?? pool.Result.MttdlHours) is not null);

    /// <summary>
    /// With several entries under <c>groups</c>, and <see cref="EvaluationOptions.FurtherRuns"/>: the risk of each, the riskiest
    /// first. Otherwise empty.
    /// </summary>
    public IReadOnlyList<GroupRisk> Groups { get; internal init => field = ValueList.Of(value); } = [];

    /// <summary>With copies: each one's own result, as if there were no other and none of their common threats.</summary>
    public IReadOnlyList<NamedResult> Copies { get; internal init => field = ValueList.Of(value); } = [];

    /// <summary>Where a copy lags: the probability within the mission of losing the writes within the lag, and nothing older.</summary>
    public Estimate? LagLossProbability { get; internal init; }

    /// <summary>As <see cref="LossCurve"/> for the outright losses, where a run without sector errors gave it.</summary>
    internal IReadOnlyList<CurvePoint>? OutrightCurve { get; init => field = value is null ? null : ValueList.Of(value); }

    /// <summary>Whether the whole 95% interval has at least so many <see cref="AnnualNines"/>, and no doubt touches them.</summary>
    public bool Meets(double nines) => Meets(nines, NinesKind.System);

    /// <summary>As <see cref="Meets(double)"/>, for the <see cref="ObjectNines"/>.</summary>
    public bool MeetsPerObject(double nines) => Meets(nines, NinesKind.Object);

    /// <summary>The system and its loss probability, in one line.</summary>
    public override string ToString() => LossProbability switch
    {
        null => Description,
        { Value: 0, High: > 0 and var bound } => $"{Description}: loss probability below {Words.Number(bound)} in {Mission}",
        { Value: var value } => $"{Description}: loss probability {Words.Number(value)} in {Mission}",
    } + (Converged ? "" : " (not converged)");

    /// <summary>Whether the loss probability is missing only because it is too small to give.</summary>
    internal bool IsTooUnlikely => LossProbability is null && Warnings.Contains(TooSafe.TooUnlikely);

    /// <summary>Whether a figure that was asked for can be missing only for want of any risk, and not of time.</summary>
    internal bool LacksOnlyRisk => Engine == Engine.Exact || Warnings.Any(TooSafe.IsSaidBy);

    internal bool Meets(double nines, NinesKind kind) => NinesOf(kind)?.Low >= nines && DoubtOf(kind) is null;

    /// <summary>The nines of a share that is lost each year.</summary>
    internal static double NinesOfShare(double annualFraction) => annualFraction >= 1 ? 0 : -Math.Log10(annualFraction);

    /// <summary>The annual nines of a loss probability over this mission.</summary>
    internal double Nines(double lossProbability)
    {
        var yearly = -Numerics.Precise.ExpM1(Numerics.Precise.Log1P(-lossProbability) * Duration.HoursPerYear / Scenario.MissionHours);
        return yearly >= 1 ? 0 : -Math.Log10(yearly);
    }

    /// <summary>Either kind of nines with its interval. An end is infinite where the loss is 0.</summary>
    internal Estimate? NinesOf(NinesKind kind)
    {
        if (IsTooUnlikely)
            return new(double.PositiveInfinity, Nines(TooSafe.SmallestProbability), double.PositiveInfinity);
        if (kind == NinesKind.System)
            return LossProbability is var (value, low, high) ? new(Nines(value), Nines(high), Nines(low)) : null;

        // Where no loss was seen, none can take more than everything.
        var share = LossProbability is { Value: 0 } bound
            ? bound.Map(probability => probability * Duration.HoursPerYear / Scenario.MissionHours)
            : AnnualFractionLost;
        return share is var (mean, least, most) ? new(NinesOfShare(mean), NinesOfShare(most), NinesOfShare(least)) : null;
    }

    /// <summary>The first doubt about any of these figures. Every amount goes by the EAFDL.</summary>
    internal Doubt? DoubtOf(Metrics figures) => Doubts.FirstOrDefault(doubt => (doubt.Touches & figures) != 0);

    /// <summary>The first doubt about this kind of nines.</summary>
    internal Doubt? DoubtOf(NinesKind kind) =>
        kind == NinesKind.Object ? Doubts.FirstOrDefault(doubt => doubt.TouchesMissionAmount) : DoubtOf(Metrics.LossProbability);

    private static Estimate? InBytes(Estimate? fraction, double? bytes) => bytes is { } scale ? fraction?.Map(value => value * scale) : null;
}
