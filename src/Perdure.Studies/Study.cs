using Perdure.Formats;
using Perdure.Formats.Text;
using Perdure.Studies.Advising;
using Perdure.Studies.Assessments;
using Perdure.Studies.Designs;
using Perdure.Studies.FailureLogs;
using Perdure.Studies.Fleets;
using Perdure.Studies.Sweeps;
using Perdure.Studies.Variants;
using Perdure.Validation;

namespace Perdure.Studies;

/// <summary>The entry points of the studies. Each gives the answers of the command of its name.</summary>
/// <remarks>
/// The options are those of each evaluation, its time limit included, and are the defaults if null. A typed scenario becomes a
/// document with <see cref="ScenarioDocument.From"/>.
/// </remarks>
public static class Study
{
    /// <summary>Solves several systems, and says which is safer and by how much.</summary>
    /// <param name="systems">Each goes by its <c>name</c>, or else by that of its file.</param>
    /// <param name="vary">Keys whose every value is tried in each system. In all, there must be 2 to 100 systems.</param>
    /// <param name="options">How to solve each.</param>
    /// <param name="cancellationToken">Stops it early. What it has so far is returned, as not complete.</param>
    /// <exception cref="ScenarioException">A system is invalid, or there are too few or too many.</exception>
    /// <exception cref="OperationCanceledException">It was stopped before the first system.</exception>
    public static Comparison Compare(
        IEnumerable<ScenarioDocument> systems,
        IEnumerable<Dimension>? vary = null,
        EvaluationOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        var grid = new Grid(Arguments.Items(vary ?? [], nameof(vary)), Comparison.MostChoices);
        return Comparison.Run(Comparison.Choices(Arguments.Items(systems), grid), BatchOf(options, cancellationToken));
    }

    /// <summary>Searches for the cheapest layout that meets a goal on a scenario's hardware.</summary>
    /// <param name="hardware">The drives, their topology and how they fail. Its code, if it has one, is replaced.</param>
    /// <param name="goal">What a layout must achieve.</param>
    /// <param name="space">What may change; copies and k+m codes if null.</param>
    /// <param name="options">How to solve each layout.</param>
    /// <param name="cancellationToken">Stops it early. What it has so far is returned, as not complete.</param>
    /// <exception cref="ScenarioException">
    /// The scenario, the goal or the space is invalid, or no layout fits the hardware.
    /// </exception>
    /// <exception cref="OperationCanceledException">It was stopped before the first layout.</exception>
    public static Design Design(
        ScenarioDocument hardware,
        Goal goal,
        DesignSpace? space = null,
        EvaluationOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        Arguments.NotNull(goal).Validate();
        (space ??= new()).Validate();
        if (options?.Pool is not null)
        {
            throw new ScenarioException(
                "pool",
                "A search takes its pool from the design space.",
                "Set DesignSpace.Pool in place of this option.");
        }

        return new DesignSearch(Arguments.NotNull(hardware), goal, space, BatchOf(options, cancellationToken)).Run();
    }

    /// <summary>
    /// Solves a scenario at every combination of some values. Each point has a seed of its own, derived from its
    /// values.
    /// </summary>
    /// <param name="scenario">The system.</param>
    /// <param name="vary">One or more keys, with at most 200,000 combinations. The last changes fastest.</param>
    /// <param name="options">How to solve each point.</param>
    /// <param name="cancellationToken">Stops it early. The points that are done are returned, as not complete.</param>
    /// <exception cref="ScenarioException">A key does not exist, or the scenario is invalid whatever the point.</exception>
    public static SweepResult Sweep(
        ScenarioDocument scenario,
        IEnumerable<Dimension> vary,
        EvaluationOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        var batch = BatchOf(options, cancellationToken);
        var plan = SweepPlan.Create(Arguments.NotNull(scenario), Arguments.OneOrMore(vary), batch.Options);
        var points = plan.Run(batch, point => point);
        return new(points, isComplete: points.Count == plan.Grid.Count);
    }

    /// <summary>Works out the few changes that would help a system most, as <c>eval --advice</c> does.</summary>
    /// <param name="result">Of the system as it is.</param>
    /// <param name="options">For the seed, the threads, the progress, and one time limit for all the changes.</param>
    /// <param name="cancellationToken">Stops it early. What it has so far is returned, as not complete.</param>
    /// <returns>Null if the result has no loss probability that a change could be weighed against.</returns>
    public static Advice? Advise(Result result, EvaluationOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(result);
        return Adviser.Advise(result, BatchOf((options ?? new()) with { Pool = result.PoolName }, cancellationToken));
    }

    /// <summary>Reads failure logs, and estimates the failure rate and the lifetime of each model of drive in them.</summary>
    /// <param name="paths">One or more daily files or lifetime tables: CSV, TSV, xlsx, zip, gzip, or folders of them.</param>
    /// <param name="options">What the files do not say; the defaults if null.</param>
    /// <param name="cancellationToken">Stops it with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ScenarioException">A file is missing, is no failure log, is cut short or is ambiguous.</exception>
    public static FitResult Fit(
        IEnumerable<string> paths,
        FitOptions? options = null,
        CancellationToken cancellationToken = default) =>
        Fit(paths, LogSource.FromPath, options ?? new(), cancellationToken);

    /// <summary>
    /// Reads a log of failures with their places, fits how they came together, and may replay them against a system.
    /// </summary>
    /// <param name="paths">
    /// One or more logs, of the kinds that <see cref="Fit(IEnumerable{string}, FitOptions, CancellationToken)"/> takes.
    /// </param>
    /// <param name="options">What the files do not say; the defaults if null.</param>
    /// <param name="system">The code, placement and repair to replay the failures against, if any.</param>
    /// <param name="cancellationToken">Stops it with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ScenarioException">
    /// A file is missing, is no such log or is ambiguous, or the options or the system are invalid.
    /// </exception>
    public static ReplayResult Replay(
        IEnumerable<string> paths,
        ReplayOptions? options = null,
        ScenarioDocument? system = null,
        CancellationToken cancellationToken = default) =>
        Replay(paths, LogSource.FromPath, options ?? new(), system, cancellationToken);

    internal static FitResult Fit(
        IEnumerable<string> paths,
        Func<string, List<LogSource>> open,
        FitOptions options,
        CancellationToken cancellation) =>
        Refusing(() => FitResult.Of(
            FailureLog.Read(Sources(paths, open), options.Reading(cancellation)),
            options.Models,
            cancellation));

    internal static ReplayResult Replay(
        IEnumerable<string> paths,
        Func<string, List<LogSource>> open,
        ReplayOptions options,
        ScenarioDocument? system,
        CancellationToken cancellation) => Refusing(() =>
        {
            options.Validate();
            var history = FleetHistory.Read(Sources(paths, open), options.Reading(cancellation), options);
            return ReplayResult.Of(history, options, system, cancellation);
        });

    private static Batch BatchOf(EvaluationOptions? options, CancellationToken cancellation)
    {
        Validator.Check(options ??= new());
        return Batch.Of(options, cancellation);
    }

    private static List<LogSource> Sources(IEnumerable<string> paths, Func<string, List<LogSource>> open) =>
        [.. Arguments.OneOrMore(paths).SelectMany(open).DistinctBy(source => source.FullPath ?? source.Name)];

    // A program cannot name the exception of the readers, and so could not catch it.
    private static T Refusing<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InputException error)
        {
            throw new ScenarioException("", error.Message);
        }
    }
}
