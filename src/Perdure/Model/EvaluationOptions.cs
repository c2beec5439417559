namespace Perdure;

/// <summary>How a scenario is solved.</summary>
public sealed record EvaluationOptions
{
    private const double DefaultPrecision = 0.01;

    private readonly double? precision;

    /// <summary><see cref="Engine.Auto"/> by default.</summary>
    public Engine Engine { get; init; }

    /// <summary>The half-width of the 95% interval to reach, as a share of the figure, from 0.0001 to 0.5.</summary>
    /// <remarks>Unless it is set, a simulation aims for 0.01, and settles for 0.05 after a few seconds' worth of counted work.</remarks>
    public double Precision
    {
        get => precision ?? DefaultPrecision;
        init => precision = value;
    }

    /// <summary>When a simulation stops and reports what it has, as not converged. One minute by default.</summary>
    public TimeSpan MaxTime { get; init; } = TimeSpan.FromMinutes(1);

    /// <summary>The same seed gives the same figures at any thread count, unless the time ran out. 1 by default.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>The most threads to use. Every core if null.</summary>
    public int? Threads { get; init; }

    /// <summary>The figures to estimate: at least one, and all by default. A simulation ends sooner with fewer.</summary>
    public Metrics Metrics { get; init; } = Metrics.All;

    /// <summary>
    /// Whether to solve the scenario again, within <see cref="MaxTime"/>, for the figures that stand beside the answer: without
    /// sector errors, without load, and at the ends of a counted failure rate. True by default; studies make none of these runs.
    /// </summary>
    public bool FurtherRuns { get; init; } = true;

    /// <summary>The name of the only pool whose losses count. The whole system if null.</summary>
    public string? Pool { get; init; }

    /// <summary>Asks for the chance of a loss if these parts fail together. Null by default.</summary>
    public FailedParts? AtOnce { get; init; }

    /// <summary>
    /// Called between the rounds of a simulation and the steps of a study, on any thread but one at a time. It holds up the run,
    /// so it should be quick. An exact solution does not call it. Null by default.
    /// </summary>
    public Action<RunProgress>? Progress { get; init; }

    /// <summary>Null if the precision was left to its default.</summary>
    internal double? GivenPrecision
    {
        get => precision;
        init => precision = value;
    }

    /// <summary>What a result must reach to be called converged.</summary>
    internal double RequiredPrecision => Math.Max(Precision, Accepts ?? (precision is null ? Patience.Default.SettlesFor : 0));

    /// <summary>When a simulation may end short of <see cref="Precision"/>.</summary>
    internal Patience Patience
    {
        get => field ?? (precision is null ? Patience.Default : Patience.Endless);
        init;
    }

    /// <summary>Whether the causes are worth a rough run of the mission where <see cref="Metrics"/> asks for none.</summary>
    internal bool SeeksCauses { get; init; }

    /// <summary>Whether the amounts lost in the mission are sought, as they always are with the EAFDL.</summary>
    internal bool WantsMissionAmounts => SeeksMissionAmounts || Metrics.HasFlag(Metrics.Eafdl);

    /// <summary>Seeks them without the EAFDL.</summary>
    internal bool SeeksMissionAmounts { get; init; }

    /// <summary>Leaves out the throughput, where a workload is given only for what it does to failures and rebuilds.</summary>
    internal bool SkipsPerformance { get; init; }

    /// <summary>Accelerates even where losses are common enough not to, so that the two ways can be compared.</summary>
    internal bool AlwaysProbes { get; init; }

    /// <summary>In place of the default's 5%, for a run whose precision follows from the default.</summary>
    private double? Accepts { get; init; }

    /// <summary>The options that are set.</summary>
    public override string ToString() =>
        Printed.Of(this, nameof(GivenPrecision), nameof(Patience), precision is null ? nameof(Precision) : "");

    /// <summary>For a run that may be so many times less precise.</summary>
    internal EvaluationOptions Coarser(double times)
    {
        const double Coarsest = 0.5;

        var required = Math.Min(times * RequiredPrecision, Coarsest);
        return this with
        {
            Precision = Math.Min(times * Precision, Coarsest),
            Accepts = required,
            Patience = Patience.Share(1 / (times * times)) with { SettlesFor = required },
        };
    }

    /// <summary>For a run that gains nothing from more precision than this.</summary>
    internal EvaluationOptions NoFinerThan(double finest) => finest <= Precision ? this : this with
    {
        Precision = finest,
        Accepts = RequiredPrecision,
        Patience = Patience with { SettlesFor = Math.Max(Patience.SettlesFor, finest) },
    };
}
