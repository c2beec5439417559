using Perdure.Structure;
using Perdure.Validation;

namespace Perdure.Pipeline.Split;

/// <summary>
/// A two-level code as systems of one level: an inner set on its own, and the outer code over drives that each stand for a
/// whole set. See docs/estimator.md.
/// </summary>
internal sealed class LevelSplit
{
    private readonly long seed;
    private readonly Func<Scenario, long, Notes, SystemModel> build;

    /// <param name="written">The system.</param>
    /// <param name="seed">Of its placement.</param>
    /// <param name="build">Makes a scenario of one level concrete.</param>
    /// <param name="notes">Told of defaults.</param>
    /// <exception cref="ScenarioException">The scenario is invalid, or has a key that ties the levels together.</exception>
    public LevelSplit(Scenario written, long seed, Func<Scenario, long, Notes, SystemModel> build, Notes notes)
    {
        Validator.Check(written);
        SplitLimits.CheckKeys(written);
        Written = written;
        Levels = written.Code!.Levels!;
        this.seed = seed;
        this.build = build;
        Hardware = HardwareBuilder.Build(new(written), notes);
        Inner = build(LevelScenarios.Inner(written, Levels), seed, notes);
        SplitLimits.CheckInner(written, Inner);
        var across = new Notes();
        Outer = OfSets(LevelScenarios.Outer(written, Hardware, Inner.Scenario.Drive.Yield), across);
        SplitLimits.CheckOuter(written, Outer);
        Tell(across, notes);
        var node = written.Levels.GetValueOrDefault(Topology.NodeLevel);
        if (!Levels.IsRepairedWhole && node is { Repair.Time: not null } && node.Failure == Part.NeverFails)
        {
            notes.Warn("node.repair has no effect: no node fails, "
                + "and under this code.network_repair a beaten set takes as long as its bytes do.");
        }
    }

    public Scenario Written { get; }

    public TwoLevels Levels { get; }

    /// <summary>Of the whole system, drive by drive.</summary>
    public Hardware Hardware { get; }

    /// <summary>One inner set, as it was written.</summary>
    public SystemModel Inner { get; }

    /// <summary>The outer level, where nodes and larger parts may fail, but no set is beaten.</summary>
    public SystemModel Outer { get; }

    /// <summary>A drive of <see cref="Inner"/>.</summary>
    public ComponentBehaviour Drive => Inner.Behaviours[0];

    /// <summary>Passes on what was noted of the outer level.</summary>
    public static void Tell(Notes across, Notes notes)
    {
        foreach (var assumption in across.Assumptions.Except(notes.Assumptions).ToList())
            notes.Assume("Outer code: " + LevelScenarios.InSets(assumption));
        foreach (var warning in across.Warnings)
            notes.Warn(LevelScenarios.InSets(warning));
    }

    /// <summary>
    /// An inner set whose drives fail at their long-run rate, and have no sector errors. A loss is the set being
    /// beaten.
    /// </summary>
    public SystemModel SteadySet() => Steady(Inner);

    /// <summary>The same with one parity less, so that a loss is a stripe of the true set losing its last parity.</summary>
    public SystemModel WeakerSet()
    {
        var code = Levels.Inner;
        var set = Inner.Scenario.Written;

        // That code would read one symbol more for each that it restores.
        var repair = Drive.IsRebuilt ? set.Drive.Repair.Slowed((code.Data + 1.0) / (code.Data + 2)) : set.Drive.Repair;
        var weaker = set with { Code = Code.Erasure(code.Data + 1, code.Parity - 1), Drive = set.Drive with { Repair = repair } };
        return Steady(build(weaker, seed, new()));
    }

    /// <summary>The outer level with sets that are beaten so often an hour, and restored whole.</summary>
    public SystemModel WithSets(double rate) => SystemModel.Of(Failing(rate), seed, new());

    /// <summary>
    /// The outer level with nothing but sets, which lose all their stripes and have this share of their bytes restored.
    /// </summary>
    public SystemModel SetsAlone(double rate, double restoredShare)
    {
        var outer = Failing(rate) with { Levels = new Dictionary<string, Part>() };
        return SystemModel.Of(Levels.IsRepairedWhole ? outer : RestoringOnly(restoredShare, outer), seed, new());
    }

    private SystemModel OfSets(Scenario outer, Notes across)
    {
        try
        {
            return build(outer, seed, across);
        }
        catch (ScenarioException error)
        {
            var fix = error.Fix is null ? null : LevelScenarios.InSets(error.Fix);
            throw new ScenarioException(error.Key, LevelScenarios.InSets(error.Problem), fix);
        }
    }

    private SystemModel Steady(SystemModel set)
    {
        var drive = set.Scenario.Drive;
        var failure = Lifetime.FromMttf(Duration.FromHours(drive.Failure.Hours.Mean));
        return SystemModel.Of(set.Scenario with { Drive = drive with { Failure = failure, Unreadable = null } }, seed, new());
    }

    private LoweredScenario Failing(double rate) =>
        Outer.Scenario with { Drive = Outer.Scenario.Drive with { Failure = Lifetime.FromMttf(Duration.FromHours(1 / rate)) } };

    // Restoring a share of the bytes takes as long as restoring all of them at speeds that are so much higher.
    private LoweredScenario RestoringOnly(double share, LoweredScenario outer)
    {
        // In a fixed array the bytes go to the new drives, or to the free space of those that are left.
        var writers = Outer.Families[0].Form != SetForm.Clustered ? Levels.SetSize
            : Levels.IsInnerDeclustered ? Levels.SetSize - Levels.Inner.Distance
            : Levels.Inner.Distance;

        // So few bytes find room. Only a clustered set has none of its own until its new drives come.
        var wait = Levels.IsInnerDeclustered ? 0 : Math.Max(Drive.Replacement, Written.Spares?.Restock?.Hours ?? 0);
        var set = outer.Drive;
        return outer with
        {
            Drive = set with
            {
                Written = set.Written with { Capacity = DataSize.FromBytes(set.StoredBytes!.Value), Fill = null },
                Repair = Repair.Rebuild(
                    LevelScenarios.Times(Written.Drive.Repair.Bandwidth, writers / share), Duration.FromHours(wait)),
            },
            Repair = outer.Repair with
            {
                NodeBandwidth = LevelScenarios.Times(outer.Repair.NodeBandwidth, 1 / share),
                RackBandwidth = LevelScenarios.Times(outer.Repair.RackBandwidth, 1 / share),
            },
        };
    }
}
