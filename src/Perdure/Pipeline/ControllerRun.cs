using Perdure.Engines.Exact;
using Perdure.Structure;

namespace Perdure.Pipeline;

/// <summary>Works out a <see cref="ControllerStudy"/>, by a further run in which only drives fail.</summary>
internal static class ControllerRun
{
    /// <summary>Null unless the code has two levels, nothing is repaired and the result has an MTTDL.</summary>
    public static ControllerStudy? For(SystemModel model, Result result, EvaluationOptions options, CancellationToken cancellation)
    {
        var scenario = model.Scenario;
        if (scenario.Code?.Levels is not { } levels
            || !model.IsNeverRepaired
            || result.MttdlHours is null
            || !model.Behaviours.Any(kind => kind is { Level: PartTree.DriveLevel, Life: not null })
            || cancellation.IsCancellationRequested)
        {
            return null;
        }

        if (scenario.Levels.Count > 0)
        {
            var bare = SystemModel.Of(scenario with { Levels = new Dictionary<string, Part>() }, options.Seed, new());
            var solver = new Solver(bare, options with { Metrics = Metrics.Mttdl, Progress = null }, cancellation);
            result = solver.Run(null, new TimeBudget(options.MaxTime), new());
        }

        if (result.MttdlHours is not { } drivesOnly)
            return null;

        // Without repair the MTTDL is proportional to the MTTF.
        // For one array of N nodes the factor is the sum of 1/(N-j) for j up to k.
        var alone = new LoweredScenario(
            new Scenario(levels.Outer, new Drive(Lifetime.FromMttf(Duration.FromHours(1)), Repair.None)));
        var arrays = model.Families.Sum(family => family.Count);
        var controllers = new GroupArray(levels.Outer, arrays, alone.Drive, null, 1.0 / arrays, []);
        var lives = ExactEngine.Solve(alone, [controllers], Metrics.Mttdl).MttdlHours!.Value.Value;
        return new(drivesOnly, drivesOnly.Map(hours => hours / lives));
    }
}
