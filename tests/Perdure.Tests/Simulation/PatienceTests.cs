using Perdure.Pipeline;

namespace Perdure.Tests.Simulation;

/// <summary>How work and time are shared out, and when a run settles for less than it aims for.</summary>
public class PatienceTests
{
    private const string Serial = "{code: 8+2, drive: {failure: {afr: 2%}, repair: {time: 2d, distribution: exponential}}, repair: {discipline: serial}}";

    // The mission and the first loss have an estimator each.
    private const string Ageing = "{mission: 5y, code: 6+2, drive: {failure: {distribution: weibull, shape: 2, mttf: 10y}, repair: 3d}, repair: {discipline: serial}}";

    private const string Pools = """
        {topology: {nodes: 12, drives: 48}, drive: {capacity: 8TB, failure: {afr: 2%}, repair: 20MB/s},
         pools: [{name: thin, code: 2x, placement: {domain: node, scheme: declustered, placement_groups: 64}},
                 {name: deep, code: 4+6, placement: {domain: node, scheme: declustered, placement_groups: 64}}]}
        """;

    private const string Huge = "{code: 8+3, topology: {drives: 10000000}, drive: {failure: {afr: 1%}, repair: 1d}}";

    [Fact]
    public void The_default_aims_for_one_percent_and_a_given_precision_is_required()
    {
        var given = new EvaluationOptions { Precision = 0.01 };
        var result = Evaluate(Serial, new() { Engine = Engine.Simulation });

        Assert.Equal((0.01, 0.05), (new EvaluationOptions().Precision, new EvaluationOptions().RequiredPrecision));
        Assert.Equal((0.01, double.PositiveInfinity), (given.RequiredPrecision, given.Patience.Work));
        Assert.True(result.Converged);
        Assert.InRange(result.LossProbability!.Value.RelativeError, 0, 0.01);
    }

    [Fact]
    public void A_run_that_settles_gives_one_result_on_any_number_of_threads()
    {
        var options = new EvaluationOptions { Patience = Patience.Default.Share(0.02) };
        var one = Evaluate(Ageing, options with { Threads = 1 });
        var three = Evaluate(Ageing, options with { Threads = 3 });

        Assert.True(one.Converged);
        Assert.InRange(one.Eafdl!.Value.RelativeError, 0.01, 0.05);
        Assert.Equal((one.LossProbability, one.MttdlHours, one.Eafdl, one.Work), (three.LossProbability, three.MttdlHours, three.Eafdl, three.Work));
    }

    [Fact]
    public void A_run_that_gives_up_is_not_converged_and_asks_for_no_time()
    {
        var result = Evaluate(Ageing, new() { Precision = 1e-4, Patience = new(Work: 100_000, SettlesFor: 1e-3, MostWork: 200_000) });

        Assert.Equal((false, false), (result.Converged, result.LacksTime));
        Assert.InRange(result.Work, 200_000, 400_000);
    }

    [Fact]
    public void Only_a_pool_that_carries_risk_must_reach_the_precision()
    {
        var options = new EvaluationOptions { Precision = 0.05 };
        var result = Evaluate(Pools, options with { Threads = 1 });
        var thin = result.Pools[0].Result;
        var deep = result.Pools[1].Result;

        Assert.Equal((true, true, false), (result.Converged, thin.Converged, deep.Converged));
        Run.Agree(result.LossProbability, thin.LossProbability);
        Assert.InRange(deep.LossProbability!.Value.Value, 1e-60, 1e-6 * thin.LossProbability!.Value.Value);
        Assert.Equal(deep.LossProbability, Evaluate(Pools, options with { Threads = 3 }).Pools[1].Result.LossProbability);
    }

    [Fact]
    public void Rare_outright_losses_beside_sector_errors_are_those_of_a_system_without()
    {
        const string Drive = "capacity: 4TB, failure: {afr: 2%}, repair: {time: 3d, distribution: exponential}";
        var flawed = Run.Simulated($"{{code: 6+2, drive: {{{Drive}, sector_errors: {{bit_error_rate: 1e-15}}}}}}");
        var clean = Run.Of(Run.Parse($"{{code: 6+2, drive: {{{Drive}}}}}"), Engine.Exact, 0.01);

        // A further run would have been exact.
        Assert.True(flawed.OutrightLossProbability!.Value.RelativeError > 0);
        Relative.Covers(clean.LossProbability!.Value.Value, flawed.OutrightLossProbability, 0.02);
        Relative.Covers(
            clean.FractionLostInMission!.Value.Value + flawed.SizeClasses.Where(size => !size.IsOutright).Sum(size => size.Hazard * size.Fraction),
            flawed.FractionLostInMission,
            0.02);
    }

    [Fact]
    public void Groups_that_are_damaged_alike_lose_what_each_would_alone()
    {
        // Any two of the three nodes take all of the 400 groups, and a loss takes what the first repair has not reached.
        var result = Run.Simulated(
            """
            {code: 2+1, topology: {nodes: 3, drives: 60}, placement: {scheme: declustered, domain: node, placement_groups: 400},
             drive: {failure: {afr: 0.0001%}, repair: 1h}, node: {failure: {afr: 2%}, repair: 2d}}
            """);

        Relative.Covers(0.5, result.FractionLostPerEvent, 0.03);
    }

    [Fact]
    public void A_large_system_is_given_up_at_the_time_limit_with_what_it_has()
    {
        using var never = new ManualResetEventSlim();
        var scenario = Run.Parse(Huge);
        var main = new Result(scenario, Engine.Simulation) { LossProbability = Estimate.Exactly(1e-3) };

        var soFar = Stuck(keep => keep(main));

        Assert.Null(Stuck(_ => { }));
        Assert.True(soFar is { Converged: false, LacksTime: true, LossProbability.Value: 1e-3, Warnings: [_] });

        Result? Stuck(Action<Action<Result>> start) => LargeSystems.Solve(
            scenario,
            new(TimeSpan.FromSeconds(0.5)),
            (keep, stop) =>
            {
                start(keep);
                never.Wait(stop);
                return main;
            },
            TestContext.Current.CancellationToken);
    }

    [Fact]
    public void A_large_system_does_not_start_while_one_that_was_given_up_still_runs()
    {
        using var release = new ManualResetEventSlim();
        var scenario = Run.Parse(Huge);
        var started = 0;
        try
        {
            Assert.Null(Stuck());
            Assert.Null(Stuck());
        }
        finally
        {
            release.Set();
        }

        Assert.InRange(started, 0, 1);

        Result? Stuck() => LargeSystems.Solve(scenario, new(TimeSpan.FromSeconds(0.01)), Deaf, TestContext.Current.CancellationToken);

        Result Deaf(Action<Result> keep, CancellationToken stop)
        {
            Interlocked.Increment(ref started);
            release.Wait(TestContext.Current.CancellationToken);
            return new(scenario, Engine.Simulation);
        }
    }

    [Fact]
    public void Too_little_memory_is_a_refusal()
    {
        var refusal = Assert.Throws<ScenarioException>(() => LargeSystems.Solve(
            Run.Parse(Serial),
            new(TimeSpan.FromMinutes(1)),
            (_, _) => throw new InsufficientMemoryException(),
            TestContext.Current.CancellationToken));

        Assert.Contains("MB of memory", refusal.Message);
    }

    private static Result Evaluate(string yaml, EvaluationOptions options) =>
        Durability.Evaluate(Run.Parse(yaml), options with { MaxTime = TimeSpan.FromMinutes(20) }, TestContext.Current.CancellationToken);
}
