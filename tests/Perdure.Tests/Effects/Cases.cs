using Perdure.Formats;
using Perdure.Pipeline;
using Perdure.Structure;

namespace Perdure.Tests.Effects;

internal static class Cases
{
    /// <summary>The SATA array of Iliadis's study.</summary>
    public const string Sata = """
        code: 7+1
        drive: {capacity: 300GB, failure: {afr: 1.752%}, repair: 17.8h}
        """;

    /// <summary>The scenario with overrides, each written as key=value.</summary>
    public static Scenario Read(string yaml, params string[] overrides) =>
        overrides.Select(each => each.Split('=', 2)).Aggregate(ScenarioDocument.Parse(yaml), (document, pair) => document.With(pair[0], pair[1])).ToScenario();

    public static SystemModel Model(string yaml, params string[] overrides) => ModelBuilder.Build(Read(yaml, overrides), 1, new());

    public static LoweredDrive Lowered(params string[] overrides) => Model(Sata, overrides).Scenario.Drive;

    public static Result Solve(Scenario scenario, double precision = 0.02, Engine engine = Engine.Auto, bool contrasts = false) =>
        Durability.Evaluate(scenario, new() { Precision = precision, Engine = engine, Metrics = Metrics.Mttdl, FurtherRuns = contrasts }, TestContext.Current.CancellationToken);

    public static CommandRun Eval(string yaml, string[] overrides, params string[] more) =>
        CommandRun.WithInput(yaml, ["eval", "-", "--precision", "5%", .. overrides.SelectMany(each => new[] { "--set", each }), .. more]);
}
