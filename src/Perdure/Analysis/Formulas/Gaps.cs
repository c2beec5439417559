using Perdure.Structure;

namespace Perdure.Analysis.Formulas;

/// <summary>Words the ways in which a formula's model falls short of one scenario.</summary>
internal sealed class Gaps(SystemModel model)
{
    public const string RareFailures = "rare failures";

    // Each formula weighs these itself, when it decides whether it applies and what it assumes.
    // Any other is left out unless it is modelled.
    private const Features Weighed = Features.PartFailures | Features.LocalGroups | Features.TwoLevels | Features.SpreadPlacement
        | Features.RegeneratingCodes | Features.WriteQuorum
        | Features.SeveralPools | Features.NoRepair | Features.SerialRepair | Features.RestartedRepair | Features.SharedBandwidth;

    private readonly LoweredScenario scenario = model.Scenario;

    /// <summary>
    /// What a formula assumes if it repairs one drive at a time at a constant rate; null where that makes no
    /// difference.
    /// </summary>
    public string? SerialRepair(int parity, bool isExponential) => parity < 2 ? null : scenario.Repair.Discipline switch
    {
        Discipline.Serial => isExponential ? null : "exponential repairs",
        Discipline.Restart => isExponential ? "several repairs take no longer than one" : null,
        _ => "one repair at a time",
    };

    /// <summary>What a formula assumes if each repair has its own clock; null where that makes no difference.</summary>
    public string? ParallelRepair(int parity) => parity < 2 ? null : scenario.Repair.Discipline switch
    {
        Discipline.Serial => "parallel repairs",
        Discipline.Restart => "no repair restarts",
        _ => null,
    };

    /// <summary>Those of one formula.</summary>
    /// <param name="assumptions">Those that do not hold here; nulls are skipped.</param>
    /// <param name="otherwise">What to say if there is no other difference.</param>
    /// <param name="modelled">The features that this formula does take in.</param>
    /// <param name="levels">The levels whose failures it takes in.</param>
    public Shortfall Note(string?[] assumptions, string otherwise, Features modelled, params string[] levels) =>
        new([.. Omitted(modelled, levels)], [.. assumptions.OfType<string>()], otherwise);

    public Shortfall Note(string?[] assumptions, string otherwise, params string[] levels) =>
        Note(assumptions, otherwise, Features.None, levels);

    private IEnumerable<string> Omitted(Features modelled, string[] levels)
    {
        var drives = model.Hardware.UsedTypes.Select(type => (Level: Topology.DriveLevel, type.Drive.Failure));
        var byIsModelled = scenario.Levels.Select(level => (Level: level.Key, level.Value.Failure))
            .Concat(drives)
            .Where(part => double.IsFinite(part.Failure.Hours.Mean))
            .ToLookup(part => levels.Contains(part.Level));

        var omitted = model.Features & ~Weighed & ~modelled;
        if (model.IsNeverRepaired)
            omitted &= ~Features.DetectionDelay;
        if (byIsModelled[true].All(part => Engines.Exact.Ageing.ConstantRate(part.Failure.Hours) is not null))
            omitted &= ~Features.Ageing;
        var names = FeatureTable.Names(omitted);
        string[] otherLevels = [.. byIsModelled[false].Select(part => part.Level).Distinct()];
        return otherLevels.Length > 0 ? names.Prepend(Words.List(otherLevels) + " failures") : names;
    }
}
