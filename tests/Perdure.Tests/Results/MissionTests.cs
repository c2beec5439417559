using Perdure.Formats;
using Perdure.Formats.Results;
using Perdure.Studies;
using Perdure.Studies.Assessments;
using Perdure.Tests.Simulation;

namespace Perdure.Tests.Results;

/// <summary>The mission's causes, amounts and sizes, by each engine against the others.</summary>
public class MissionTests
{
    private const string Repaired = "repair: {time: 10d, distribution: exponential}";

    [Theory]
    [InlineData($"{{mission: 3y, code: 3+1, drive: {{failure: {{afr: 100%}}, {Repaired}}}}}")]
    [InlineData($"{{mission: 20y, code: 3+1, drive: {{failure: {{afr: 100%}}, {Repaired}}}}}")]
    [InlineData($"{{mission: 60d, code: 6+1, degraded: [{{drive: 0}}], drive: {{failure: {{afr: 100%}}, {Repaired}}}}}")]
    [InlineData($"{{code: 'raidz1:4', topology: {{drives: 12}}, drive: {{failure: {{afr: 80%}}, {Repaired}}}}}")]
    [InlineData($"{{code: 4+2, drive: {{failure: {{afr: 100%}}, coverage: 99%, {Repaired}}}}}")]
    [InlineData("{code: 4+2, drive: {failure: {afr: 20%, distribution: weibull, shape: 0.8}, coverage: 95%, repair: none}}")]
    public void The_engines_agree_on_the_mission(string yaml)
    {
        var exact = Mission(yaml, Engine.Exact);

        foreach (var engine in new[] { Engine.Simulation, Engine.Plain })
        {
            var found = Mission(yaml, engine);
            Relative.Covers(exact.AnnualFractionLost!.Value.Value, found.AnnualFractionLost, 0.01);
            Relative.Covers(exact.OutrightLossProbability!.Value.Value, found.OutrightLossProbability);
            Relative.Equal(exact.FractionLostOutright!.Value, found.FractionLostOutright!.Value, 0.05);
            Assert.All(exact.Causes, cause => Assert.Equal(cause.Value, found.Causes.GetValueOrDefault(cause.Key), 0.03));
            var middle = exact.LossSizes[exact.LossSizes.Count * 3 / 4];
            var atLeast = found.LossSizes.First(point => point.Fraction >= 0.999 * middle.Fraction);
            Relative.Equal(middle.Probability, atLeast.Probability, 0.25);
        }
    }

    [Fact]
    public void Frequent_small_losses_add_up()
    {
        // A mirror loses half of what two drives share, and each of the 45 pairs fails together 2 λ² r times a year.
        var found = Mission("{mission: 10y, code: 2x, topology: {drives: 10}, placement: declustered, drive: {failure: {afr: 100%}, repair: 1d}}", Engine.Plain);
        var expected = 1 - Math.Exp(-10 / 365.25);

        Assert.True(found.LossProbability?.Value > 0.85);
        Relative.Covers(expected, found.FractionLostInMission, 0.03);
    }

    [Fact]
    public void A_dead_vdev_takes_its_pool_and_no_other()
    {
        const string Drive = $"drive: {{failure: {{afr: 30%}}, {Repaired}}}";
        const string Pools = """
            topology: {tree: [{level: node, name: a, children: [{level: drive, count: 8}]}, {level: node, name: b, children: [{level: drive, count: 4}]}]},
            pools: [{name: big, code: 'raidz1:4', root: a}, {name: small, code: 'raidz1:4', root: b}]
            """;

        foreach (var engine in new[] { Engine.Exact, Engine.Simulation })
        {
            var result = Mission($"{{{Pools}, {Drive}}}", engine);
            var (big, small) = (result.Pools[0].Result, result.Pools[1].Result);
            Assert.Equal([1.0, 1.0], [big.FractionLostOutright!.Value, small.FractionLostOutright!.Value], (a, b) => Math.Abs(a - b) < 1e-9);
            Relative.Equal(5.0 / 9, result.FractionLostOutright!.Value, 0.02);
            Relative.Covers((2 * big.LossProbability!.Value.Value + small.LossProbability!.Value.Value) / 3, result.FractionLostInMission, 1e-9);
        }

        Relative.Equal(1, Mission($"{{code: 2x, loss: pool, topology: {{drives: 8}}, {Drive}}}", Engine.Plain).FractionLostOutright!.Value, 1e-9);
        Assert.InRange(Mission($"{{code: 'raidz1:4', loss: stripes, topology: {{drives: 8}}, {Drive}}}", Engine.Exact).FractionLostOutright!.Value, 0.2, 0.3);
    }

    [Fact]
    public void Pools_that_share_drives_are_lost_together()
    {
        var result = Mission($"{{topology: {{drives: 4}}, pools: [{{name: a, code: 3+1, loss: pool}}, {{name: b, code: 3+1}}], drive: {{failure: {{afr: 2%}}, repair: 10d}}}}", Engine.Simulation);

        // All of one half of the data, and on average half of the other.
        Relative.Equal(0.75, result.FractionLostOutright!.Value, 0.02);
    }

    [Fact]
    public void The_sizes_reach_from_a_bad_block_to_the_pool()
    {
        var result = Mission("{mission: 5y, code: 'raidz2:6', drive: {capacity: 16TB, failure: {afr: 2%}, repair: 7d, sector_errors: {bit_error_rate: 1e-15}}}", Engine.Auto);
        var (least, most) = (result.LossSizes[0], result.LossSizes[^1]);

        Assert.InRange(least.Fraction * result.StoredUserBytes!.Value, 1e3, 1e6);
        Relative.Equal(result.LossProbability!.Value.Value, least.Probability, 0.01);
        Relative.Equal(1, most.Fraction, 1e-9);
        Relative.Equal(result.OutrightLossProbability!.Value.Value, most.Probability, 1e-3);
        Relative.Covers(8.827e-7 / 5, result.AnnualFractionLost, 0.02);
    }

    [Theory]
    [InlineData($"{{code: 4+2, drive: {{failure: {{afr: 2%}}, {Repaired}}}}}", false)]
    [InlineData($"{{code: 4+2, degraded: [{{drive: 0}}], drive: {{failure: {{afr: 2%}}, {Repaired}}}}}", true)]
    [InlineData("{code: 4+2, drive: {failure: {afr: 2%}, repair: none}}", true)]
    public void The_long_run_is_said_to_part_from_the_mission(string yaml, bool parts) =>
        Assert.Equal(parts, Run.Of(Run.Parse(yaml), Engine.Exact, 0.01).LongRun.Parts);

    [Fact]
    public void A_design_holds_the_missions_share_where_that_is_worse()
    {
        string[] Design(string limit) => ["design", "-", "--code", "4+2", "--nines", "1", "--max-eafdl", limit];
        const string Young = "{code: 4+2, drive: {failure: {afr: 1%, distribution: weibull, shape: 0.7}, repair: 1d}}";
        var result = Run.Simulated(Young, 0.1);
        var between = Math.Sqrt(result.Eafdl!.Value.Value * result.AnnualFractionLost!.Value.Value);

        Assert.True(result.LongRun is { AmountParts: true, Amount: > 1 });
        Assert.Equal(1, CommandRun.WithInput(Young, [.. Design(Words.Number(between)), "--precision", "15%", "--threads", "1"]).ExitCode);
    }

    [Fact]
    public void A_run_that_rests_on_a_few_samples_has_no_upper_end_and_gives_no_verdict()
    {
        const string Yaml = """
            {code: 3+3 over 3+3, correlation: {peers: {factor: 1.5, growth: compound}}, drive: {failure: {afr: 2%}, repair: 72h}}
            """;
        var result = Run.Probed(Run.Parse(Yaml), 0.05, Metrics.LossProbability, mostRounds: 1, seed: 1);

        Assert.Equal(DoubtKind.FewSamples, Assert.Single(result.Doubts).Kind);
        Assert.True(result is { LacksTime: true, LossProbability.High: double.PositiveInfinity });
        Assert.All(new double[] { 1, 100 }, nines => Assert.Contains("not shown to be met", new NinesTarget(nines, result).ToString()));
    }

    [Fact]
    public void A_target_names_its_kind_of_nines_and_a_doubt_vetoes_it()
    {
        var result = Run.Of(Run.Parse($"{{code: 4+2, topology: {{drives: 600}}, drive: {{failure: {{afr: 2%}}, {Repaired}}}}}"), Engine.Exact, 0.01);
        var between = result.AnnualNines!.Value + 1;
        var vetoed = new NinesTarget(1, result with { Doubts = [new(DoubtKind.Input, "A pool is left out.")] });

        Assert.False(new NinesTarget(between, result).IsMet);
        Assert.True(new NinesTarget(between, result, NinesKind.Object).IsMet);
        Assert.False(vetoed.IsMet);
        Assert.EndsWith("is not shown to be met. A pool is left out.", vetoed.ToString());
    }

    [Theory]
    [InlineData(nameof(DoubtKind.FewSamples), false)]
    [InlineData(nameof(DoubtKind.Model), false)]
    [InlineData(nameof(DoubtKind.Input), true)]
    public void No_design_passes_in_doubt_and_only_a_shared_doubt_about_the_input_leaves_an_order(string kind, bool isOrdered)
    {
        Assessment Assess(string code) => new Choice(code, ScenarioDocument.Parse($"{{code: {code}, drive: {{failure: {{afr: 2%}}, {Repaired}}}}}"), [])
            .Assess(new(), TestContext.Current.CancellationToken);
        var sound = Assess("4+3");
        var doubted = new Assessment(sound.Choice, sound.Result with { Doubts = [new(Enum.Parse<DoubtKind>(kind), "")] }, sound.Iops);

        Assert.Equal([Verdict.Met, Verdict.Undecided], [new Goal { Nines = 3 }.Judge(sound), new Goal { Nines = 3 }.Judge(doubted)]);
        var weaker = Assess("4+1");
        var alike = new Assessment(weaker.Choice, weaker.Result with { Doubts = doubted.Result.Doubts }, weaker.Iops);
        Assert.True(new Difference(doubted, weaker).IsWithinError);
        Assert.Equal(isOrdered, !new Difference(doubted, alike).IsWithinError);
        Assert.Equal(isOrdered, new Goal { Survives = [new("drive", 2)] }.Judge(doubted) == Verdict.Undecided);
    }

    private static Result Mission(string yaml, Engine engine) => Durability.Evaluate(
        Run.Parse(yaml),
        Run.Options(engine, 0.03, Metrics.LossProbability) with { SeeksMissionAmounts = true },
        TestContext.Current.CancellationToken);
}
