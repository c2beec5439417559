using System.Reflection;
using Perdure.Formats;
using Perdure.Studies.Assessments;
using Perdure.Studies.Variants;

namespace Perdure.Studies.Sweeps;

/// <summary>All that decides a sweep's table.</summary>
internal sealed class SweepPlan
{
    public const int MostPoints = Dimension.MostValues;

    private const string Origin = "--vary";

    // Seeds of 48 bits pass unchanged through spreadsheets and JavaScript.
    private const long SeedMask = (1L << 48) - 1;

    /// <param name="scenario">As YAML.</param>
    /// <param name="grid">The points.</param>
    /// <param name="options">For each point, but that its seed is derived from this one.</param>
    public SweepPlan(string scenario, Grid grid, EvaluationOptions options)
    {
        Scenario = scenario;
        Grid = grid;
        Options = options with { Threads = null, Progress = null, FurtherRuns = false };
        Document = scenario.Trim().Length == 0 ? ScenarioDocument.Empty : ScenarioDocument.Parse(scenario);
    }

    /// <summary>Of this build. Another may give other figures for the same seed.</summary>
    public static string ProductVersion { get; } =
        typeof(SweepPlan).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    public string Scenario { get; }

    /// <summary>Read back from <see cref="Scenario"/>, so that a local run sees what a shard does.</summary>
    public ScenarioDocument Document { get; }

    public Grid Grid { get; }

    public EvaluationOptions Options { get; }

    /// <summary>What the import of the scenario warned of, which holds for every point.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <exception cref="ScenarioException">A key does not exist, or the scenario is invalid whatever the point.</exception>
    public static SweepPlan Create(ScenarioDocument document, IReadOnlyList<Dimension> dimensions, EvaluationOptions options)
    {
        var grid = new Grid(dimensions, MostPoints);

        // Removing a key fails only if there is no such key; a bad value is left to make its own row.
        var keys = document;
        foreach (var dimension in dimensions)
        {
            keys.With(dimension.Key, "null", Origin);
            keys = Succeeds(() => keys.With(dimension.Key, dimension.Values[0], Origin)) ?? keys;
        }

        ScenarioDocument Read(Setting[] point)
        {
            var changed = Setting.Apply(document, point, Origin);
            changed.ToScenario();
            return changed;
        }

        var first = grid.Points.Select(point => Succeeds(() => Read(point))).FirstOrDefault(valid => valid is not null)
            ?? Read(grid[0]);

        // An override frees an imported system's drive types of that key, which its YAML alone would not do.
        return first.Notes is { } notes
            ? new(first.ToYaml(), grid, options) { Warnings = [.. notes.Warnings] }
            : new(document.ToYaml(), grid, options);
    }

    /// <summary>
    /// Depends on the point's own keys and values, and not on its place in the grid, its shard or its neighbours.
    /// </summary>
    public long SeedOf(int point) =>
        Fingerprint.Of(
            string.Join('\n', Grid[point].OrderBy(setting => setting.Key, StringComparer.Ordinal)),
            Options.Seed) & SeedMask;

    /// <summary>
    /// Solves these points, and hands on each as it is finished, on any thread.
    /// A point cut short by cancellation gives none.
    /// </summary>
    public void Run(IReadOnlyList<int> points, Batch batch, Action<SweepPoint> finished) =>
        batch.ForEach(points, "point", (point, shared) =>
        {
            if (Solve(point, shared.Threads, batch.Cancellation) is { } solved)
                finished(solved);
        });

    /// <summary>Solves every point, and keeps nothing on disk.</summary>
    public SweepTable Run(Batch batch) => new(this, Run(batch, SweepRow.Of));

    /// <summary>What is kept of each point that was finished, in order. A large sweep has no room for whole results.</summary>
    public IReadOnlyList<T> Run<T>(Batch batch, Func<SweepPoint, T> keep)
        where T : class
    {
        var kept = new T?[Grid.Count];
        Run([.. Enumerable.Range(0, Grid.Count)], batch, point => kept[point.Number] = keep(point));
        return [.. kept.OfType<T>()];
    }

    /// <summary>What the other plan does differently, in words; null if it makes the same table.</summary>
    public string? DifferenceFrom(SweepPlan other)
    {
        if (Document.ToYaml() != other.Document.ToYaml())
        {
            var own = Document.Scalars().ToHashSet();
            var others = other.Document.Scalars().ToHashSet();
            var changed = own.Except(others).Concat(others.Except(own)).Select(scalar => scalar.Key).FirstOrDefault();
            return "the scenario has changed"
                + (changed is null
                    ? ""
                    : $" ({changed} was {other.Document.Get(changed) ?? "not set"}, "
                        + $"and is {Document.Get(changed) ?? "not set"})");
        }

        if (Grid.Dimensions.Count != other.Grid.Dimensions.Count
            || Grid.Dimensions
                .Zip(other.Grid.Dimensions)
                .Any(pair => pair.First.Key != pair.Second.Key || !pair.First.Values.SequenceEqual(pair.Second.Values)))
            return "the varied keys or values have changed";
        var now = Options;
        var then = other.Options;
        var option = now.Engine != then.Engine ? "engine"
            : now.Precision != then.Precision ? "precision"
            : now.Metrics != then.Metrics ? "metrics"
            : now.MaxTime != then.MaxTime ? "max-time"
            : now.Seed != then.Seed ? "seed"
            : null;
        return option is null ? null : $"--{option} has changed";
    }

    private static T? Succeeds<T>(Func<T> work)
        where T : class
    {
        try
        {
            return work();
        }
        catch (ScenarioException)
        {
            return null;
        }
    }

    private SweepPoint? Solve(int point, int? threads, CancellationToken cancellation)
    {
        try
        {
            var result = Setting.Apply(Document, Grid[point], Origin)
                .Evaluate(Options with { Seed = SeedOf(point), Threads = threads }, cancellation);
            return cancellation.IsCancellationRequested
                ? null
                : new(point, Grid[point]) { Result = result with { Warnings = [.. Warnings, .. result.Warnings] } };
        }
        catch (ScenarioException error)
        {
            return new(point, Grid[point]) { Error = Rejection.Reason(error) };
        }
    }
}

/// <param name="Plan">What was swept.</param>
/// <param name="Rows">The finished points, in order.</param>
internal sealed record SweepTable(SweepPlan Plan, IReadOnlyList<SweepRow> Rows)
{
    public bool IsComplete => Rows.Count == Plan.Grid.Count;
}
