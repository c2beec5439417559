using Perdure.Formats;
using Perdure.Pipeline;

namespace Perdure.Tests.SplitLevels;

internal static class Systems
{
    /// <summary>Four fixed arrays, which the engines can solve with the levels together.</summary>
    public const string Small = """
        code: {outer: 4+1, inner: 3+1}
        topology: {nodes: 10, drives: 80}
        drive: {capacity: 4TB, failure: {afr: 2%}, repair: {bandwidth: 50MB/s}}
        prices: {drive: 100, node: 1000}
        """;

    public static Scenario Read(string text, params string[] settings) => settings
        .Select(setting => setting.Split('=', 2))
        .Aggregate(ScenarioDocument.Parse(text), (document, pair) => document.With(pair[0], pair[1]))
        .ToScenario();

    public static Result Solve(
        Scenario scenario, double precision = 0.05, Engine engine = Engine.Auto, Metrics metrics = Metrics.All) =>
        Durability.Evaluate(
            scenario, Options(precision, metrics) with { Engine = engine }, TestContext.Current.CancellationToken);

    /// <summary>Level by level, whether or not it need be.</summary>
    public static Result Apart(Scenario scenario, double precision, Metrics metrics = Metrics.All) =>
        new SplitEvaluation(scenario, Options(precision, metrics), TestContext.Current.CancellationToken).Run();

    public static EvaluationOptions Options(double precision, Metrics metrics) =>
        new() { Precision = precision, Metrics = metrics, Threads = 1, FurtherRuns = false };

    public static void Near(double? expected, double? actual, double tolerance) =>
        Relative.Equal(expected ?? double.NaN, actual ?? double.NaN, tolerance);
}
