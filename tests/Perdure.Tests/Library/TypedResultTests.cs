using System.Collections;
using System.Text.Json;
using Perdure.Formats;
using Perdure.Formats.Text;

namespace Perdure.Tests.Library;

/// <summary>Holds the public members of <see cref="Result"/> to the JSON, so that a new key cannot be left without one.</summary>
public class TypedResultTests
{
    private const string Exact = "failure: {afr: 20%}, repair: {time: 9d, distribution: exponential}";

    // Between them, these give every key a value.
    private static readonly string[] Scenarios =
    [
        "{name: Shelf, code: 3+1, prices: {drive: 300}, workload: {requests_per_second: 20}, quorum: {write: 4}, degraded: [{drive: 0}], "
            + "drive: {capacity: 1TB, failure: {failures: 40, drive_days: 73000}, repair: {time: 9d, distribution: exponential}, "
            + "sector_errors: {bit_error_rate: 1e-15}}}",
        $"{{code: 2+1, outages: [{{level: drive, rate: 2/y, time: 1h}}], quorum: {{write: 3}}, drive: {{{Exact}}}}}",
        "{code: 2+1 over 2+1, workload: {requests_per_second: 20}, drive: {capacity: 1TB, failure: {afr: 20%}, repair: none}}",
        $"{{topology: {{drives: 6}}, pools: [{{name: a, code: 2x}}, {{name: b, code: 3x}}], drive: {{{Exact}}}}}",
        $"{{copies: [{{name: a, code: 2x, restore: 9d, drive: {{{Exact}}}}}, {{name: b, code: 2x, restore: 9d, lag: 1d, drive: {{{Exact}}}}}]}}",
        $"{{groups: [{{code: 3x}}, {{code: 2x, drive_type: a}}], drive_types: {{a: {{}}}}, drive: {{{Exact}}}}}",
    ];

    // These answer a further question of the command. A program asks Result.Meets and Study.Advise.
    private static readonly string[] NotOfTheResult = ["version", "target", "advice"];

    // The keys whose member is not simply the key in Pascal case.
    private static readonly Dictionary<string, string> Members = new()
    {
        ["pool"] = "PoolName",
        ["mission_hours"] = "Mission.Hours",
        ["codes"] = "CodeName",
        ["domains"] = "DomainName",
        ["drives"] = "DriveCount",
        ["usable_bytes"] = "UsableCapacity.Bytes",
        ["stored_bytes"] = "StoredUserBytes",
        ["cost_per_usable_tb"] = "CostPerUsableTerabyte",
        ["loss_percentiles"] = "LossQuantiles",
        ["time_to_loss_percentiles"] = "TimeQuantiles",
        ["percentile"] = "Level",
        ["risk_ratio"] = "Risk",
        ["amount_ratio"] = "Amount",
        ["controller_study"] = "Controllers",
        ["drives_only_mttdl_hours"] = "DrivesOnlyHours",
        ["rough"] = "IsRough",
        ["saturated"] = "IsSaturated",
        ["availability"] = "Unavailability",
        ["write_availability"] = "WriteUnavailability",
        ["all_data"] = "AnyData",
        ["any_data_unreadable"] = "AnyData",
        ["any_data_unwritable"] = "AnyData",
        ["stripe_unreadable"] = "Stripe",
        ["stripe_unwritable"] = "Stripe",
    };

    private static readonly EvaluationOptions Rough = new() { Precision = 0.2, Threads = 1 };

    private readonly HashSet<string> filled = [];

    [Fact]
    public void Every_key_of_the_JSON_is_a_public_member_with_its_value()
    {
        List<Result> results =
        [
            .. Scenarios.Select(yaml => Evaluate(yaml, Rough)),
            Evaluate(Scenarios[3], Rough with { Pool = "b", AtOnce = new("drive", 3) }),
        ];
        results.Add(results[0] with { Urgent = ["A drive is down."], Doubts = [new(DoubtKind.Input, "A pool is left out.")] });

        foreach (var result in results)
            Compare(JsonElement.Parse(result.ToJson()), result, "");

        var keys = JsonElement.Parse(results[0].ToJson()).EnumerateObject().Select(key => key.Name);
        Assert.Equal(NotOfTheResult, keys.Except(filled));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    [InlineData(4)]
    public void The_library_gives_the_JSON_of_the_command_and_equal_results_each_time(int scenario)
    {
        var printed = CommandRun.WithInput(Scenarios[scenario], "eval", "-", "--precision", "20%", "--format", "json").Succeeded().Output;
        var ofDocument = Evaluate(Scenarios[scenario], Rough);
        var ofScenario = Durability.Evaluate(ScenarioDocument.Parse(Scenarios[scenario]).ToScenario(), Rough, TestContext.Current.CancellationToken);

        Assert.Equal(printed, ofDocument.ToJson() + "\n");
        Assert.Equal(ofDocument, ofScenario);
        Assert.Equal(ofDocument.GetHashCode(), ofScenario.GetHashCode());
    }

    [Fact]
    public void Options_choose_the_figures_and_report_progress()
    {
        List<RunProgress> reports = [];
        var options = Rough with { Engine = Engine.Simulation, Metrics = Metrics.LossProbability, FurtherRuns = false, Progress = reports.Add };

        var result = Evaluate(Scenarios[0], options);

        Assert.True(result is { LossProbability.Value: > 0, MttdlHours: null, Eafdl: null, WithoutErrorRate: null, RateUncertainty: null });
        Assert.Equal((1, result.LossProbability), (reports[^1].Done, reports[^1].LossProbability));
        Assert.Equal("metrics", Assert.Throws<ScenarioException>(() => Evaluate(Scenarios[0], Rough with { Metrics = 0 })).Key);
        Assert.Contains("no pool 'c'", Assert.Throws<ScenarioException>(() => Evaluate(Scenarios[3], Rough with { Pool = "c" })).Message);
        Assert.Contains("no pools", Assert.Throws<ScenarioException>(() => Evaluate(Scenarios[0], Rough with { Pool = "c" })).Message);
    }

    [Fact]
    public void A_target_is_met_only_by_the_whole_interval_and_without_a_doubt()
    {
        var result = Evaluate(Scenarios[1], Rough) with { LossProbability = new(1e-6, 1e-7, 1e-5) };

        Assert.True(result.Meets(4.9));
        Assert.False(result.Meets(5.1));
        Assert.False((result with { Doubts = [new(DoubtKind.Input, "A pool is left out.")] }).Meets(4.9));
        Assert.True(result.MeetsPerObject(result.ObjectNines!.Value - 0.5));
        Assert.False(result.MeetsPerObject(result.ObjectNines!.Value + 0.01));
        Assert.Throws<KeyNotFoundException>(() => result.FaultTolerance["rack"]);
    }

    [Fact]
    public void A_pool_meets_no_target_while_the_system_has_a_caveat()
    {
        var sound = Evaluate(Scenarios[3], Rough).Pools[1].Result;
        var doubted = Evaluate("{caveats: [A host is left out.], " + Scenarios[3][1..], Rough).Pools[1].Result;

        Assert.Equal(("b", true, false), (sound.PoolName, sound.Meets(1), doubted.Meets(1)));
    }

    private static Result Evaluate(string yaml, EvaluationOptions options) =>
        ScenarioDocument.Parse(yaml).Evaluate(options, TestContext.Current.CancellationToken);

    private static object? Member(object owner, string key) => owner switch
    {
        NamedResult part => key == "name" ? part.Name : Member(part.Result, key),
        ToleranceByLevel levels => levels[key],
        IReadOnlyDictionary<string, double> shares => shares[key],
        IReadOnlyList<FormulaResult> formulas => formulas.Single(formula => formula.Key == key),
        _ => (key, Property(owner, key)) switch
        {
            ("percentile", double level) => Math.Round(100 * level, 6),
            ("all_data" or "stripe", Estimate(var value, var low, var high)) => new Estimate(1 - value, 1 - high, 1 - low),
            var (_, value) => value,
        },
    };

    private static object? Property(object owner, string key)
    {
        var path = Members.GetValueOrDefault(key) ?? string.Concat(key.Split('_').Select(Words.Capital));
        return path.Split('.').Aggregate((object?)owner, (value, name) =>
        {
            var property = value?.GetType().GetProperty(name);
            Assert.True(value is null || property is { DeclaringType.IsVisible: true }, $"{key} needs a public {value?.GetType().Name}.{name}.");
            return property?.GetValue(value);
        });
    }

    private void Compare(JsonElement json, object? typed, string path)
    {
        if (json.ValueKind == JsonValueKind.Object)
        {
            foreach (var key in json.EnumerateObject().Where(key => path != "" || !NotOfTheResult.Contains(key.Name)))
                Compare(key.Value, Member(typed!, key.Name), $"{path}{key.Name}.");
        }
        else if (json.ValueKind == JsonValueKind.Array)
        {
            var items = ((IEnumerable)typed!).Cast<object>().ToList();
            Assert.Equal(json.GetArrayLength(), items.Count);
            foreach (var (element, item) in json.EnumerateArray().Zip(items))
                Compare(element, item, path);
        }
        else
        {
            var isSame = typed switch
            {
                null or double.PositiveInfinity => json.ValueKind == JsonValueKind.Null,
                Enum member => json.GetString() == JsonOutput.Name(member),
                string text => json.GetString() == text,
                bool truth => json.GetBoolean() == truth,
                _ => json.GetDouble() == Convert.ToDouble(typed, null),
            };
            Assert.True(isSame, $"{path} is {json} in the JSON, and {typed} in the result.");
            if (typed is not null)
                filled.Add(path.Split('.')[0]);
        }
    }
}
