using System.Collections.Concurrent;

namespace Perdure.Tests.Simulation;

/// <summary>Probes against plain paths, on scenarios that combine every feature at random.</summary>
public class MixedTests
{
    // Common losses make plain paths cheap, and give the probes' survival and blame the most to do.
    private const double LossProbability = 0.3, Precision = 0.045;
    private const int TimesEachFeature = 3;

    // It takes nine failures, and at losses this common its probes do not converge. It has a test of its own.
    private const string DeepestCode = "2+2 over 2+2";

    // The others that have lrc:4,2,2 are cascades, in which probes do not converge.
    private const int PlainLrcSeed = 221;

    private static readonly int[] AllSeeds = [.. MixedScenarios.Covering(TimesEachFeature).Union([PlainLrcSeed])];
    private static readonly ConcurrentDictionary<int, Comparison> Comparisons = new();

    public static TheoryData<int> Seeds => [.. AllSeeds];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Simulation_agrees_with_plain_simulation(int seed)
    {
        var (found, plain, _, description) = Compared(seed);

        Run.Agree(found.LossProbability, plain.LossProbability, description, mostError: 0.055);
        Assert.All(plain.Causes, cause => Assert.True(
            Math.Abs(cause.Value - found.Causes.GetValueOrDefault(cause.Key)) < 0.1,
            $"{cause} against {found.Causes.GetValueOrDefault(cause.Key)}. {description}"));
    }

    [Theory]
    [InlineData(216)]
    [InlineData(201)]
    [InlineData(450)]
    [InlineData(219)]
    public void Copies_agree_too(int seed)
    {
        var (scenario, description) = MixedScenarios.Copies(seed);

        var found = Run.Of(scenario, Engine.Simulation, 0.07, Metrics.LossProbability, seed);
        var plain = Run.Of(scenario, Engine.Plain, 0.07, Metrics.LossProbability, seed);

        Run.Agree(found.LossProbability, plain.LossProbability, description);
        Assert.Equal(plain.LagLossProbability is null, found.LagLossProbability is null);
        Assert.All(plain.Causes, cause => Assert.InRange(cause.Value - found.Causes.GetValueOrDefault(cause.Key), -0.1, 0.1));
    }

    [Fact]
    public void No_bias_shows_in_all_the_scenarios_together() => AgreeTogether("All", AllSeeds, mostError: 0.007);

    [Fact]
    public void No_bias_shows_in_the_scenarios_that_share_a_feature() =>
        Assert.All(OfferedFeatures(), feature => AgreeTogether(feature, SeedsWith(feature), mostError: 0.025));

    [Fact]
    public void Every_feature_is_drawn_and_probed()
    {
        Assert.Subset(
            OfferedFeatures().ToHashSet(),
            new HashSet<string> { "degraded", "regenerating", "unstriped", "several symbols on a drive", "quorum", "timeouts", "threat" });
        Assert.All(OfferedFeatures(), feature =>
        {
            Assert.True(SeedsWith(feature).Length >= TimesEachFeature, $"Too few scenarios have {feature}.");
            Assert.True(feature == DeepestCode || SeedsWith(feature).Any(seed => Compared(seed).IsProbed), $"No scenario with {feature} is probed.");
        });
    }

    [Fact]
    public void The_deepest_code_is_probed_where_losses_are_rare()
    {
        const string Repair = "repair: {time: 100h, distribution: exponential}";
        var scenario = Run.Parse($"{{code: {DeepestCode}, drive: {{failure: {{afr: 20%}}, {Repair}}}, node: {{{Repair}}}}}");

        var probed = Run.Probed(scenario, 0.03, Metrics.LossProbability, mostRounds: 6, seed: 1);

        Relative.Covers(Run.Of(scenario, Engine.Exact, 0.01, Metrics.LossProbability).LossProbability!.Value.Value, probed.LossProbability);
    }

    [Theory]
    [InlineData("{code: 4+2, topology: {racks: 8, nodes: 16, drives: 48}, placement: {scheme: declustered, domain: rack}, drive: {failure: {distribution: weibull, shape: 1.5, mttf: 2y}, repair: 100h}, node: {failure: {afr: 20%}, repair: {time: 200h, distribution: lognormal, sigma: 0.7}}}")]
    [InlineData("{code: 'lrc:4,2,1', topology: {nodes: 12, drives: 36}, placement: {placement_groups: 40, domain: node}, drive: {capacity: 4TB, failure: {afr: 80%}, repair: 3MB/s}, node: {failure: {afr: 20%}}, repair: {detection_delay: 5h}}")]
    [InlineData("{code: 4+2, topology: {racks: 7, nodes: 14, drives: 42}, placement: {placement_groups: 50, domain: rack}, drive: {capacity: 4TB, failure: {afr: 80%}, repair: 2MB/s}, node: {failure: {afr: 30%}, repair: 200h}, rack: {failure: {afr: 10%}}}")]
    [InlineData("{code: 3x, topology: {drives: 30}, placement: {scheme: declustered}, drive: {capacity: 4TB, failure: {afr: 100%}, repair: 1MB/s}}")]
    [InlineData("{code: {outer: 3+1, inner: 3+1, recovery: chained}, drive: {failure: {afr: 300%}, repair: 200h}, node: {failure: {afr: 30%}, repair: 100h}}")]
    public void The_time_to_a_loss_and_its_size_agree_too(string yaml)
    {
        var probed = Durability.Evaluate(Run.Parse(yaml), Run.Options(Engine.Simulation, 0.05) with { AlwaysProbes = true }, TestContext.Current.CancellationToken);
        var plain = Run.Plain(yaml, 0.06);

        Run.Agree(probed.MttdlHours, plain.MttdlHours);
        Run.Agree(probed.FractionLostPerEvent, plain.FractionLostPerEvent);

        Run.Agree(probed.FractionLostInMission, plain.FractionLostInMission, mostError: 0.15);
        Relative.Equal(plain.LossQuantiles.Single(quantile => quantile.Level == 0.5).Fraction, probed.LossQuantiles.Single(quantile => quantile.Level == 0.5).Fraction, 0.25);
    }

    private static string[] OfferedFeatures() => [.. AllSeeds.SelectMany(seed => MixedScenarios.Features(seed).Offered).Distinct()];

    private static int[] SeedsWith(string feature) => [.. AllSeeds.Where(seed => MixedScenarios.Features(seed).Drawn.Contains(feature))];

    // The mean log ratio, with each scenario weighed by the inverse of its variance, must be within four standard errors of 0.
    private static void AgreeTogether(string name, int[] seeds, double mostError)
    {
        var comparisons = seeds.Select(Compared).ToArray();
        var information = comparisons.Sum(comparison => comparison.Information);
        var bias = comparisons.Sum(comparison => comparison.Information * comparison.LogRatio) / information;
        var error = 1 / Math.Sqrt(information);

        Assert.True(
            error <= mostError && Math.Abs(bias) < 4 * error,
            $"{name}: {seeds.Length} scenarios are off by {bias:P2}, with a standard error of {error:P2}.");
    }

    private static Comparison Compared(int seed) => Comparisons.GetOrAdd(seed, Compare);

    private static Comparison Compare(int seed)
    {
        var (scenario, description) = MixedScenarios.Draw(seed, LossProbability);

        // The seed also places the data, so both runs must have the same.
        var plain = Run.Whole(scenario, Run.Options(Engine.Plain, Precision, Metrics.LossProbability, seed));
        var found = Run.Probed(scenario, Precision, Metrics.LossProbability, mostRounds: 3, seed);

        // Left to itself the engine would seldom probe for losses this common. In a cascade probes do not converge, and it is left to itself.
        var isProbed = found.LossProbability!.Value.RelativeError <= 2 * Precision;
        if (!isProbed)
            found = Run.Whole(scenario, Run.Options(Engine.Simulation, Precision, Metrics.LossProbability, seed));
        return new(found, plain, isProbed, description);
    }

    private sealed record Comparison(Result Found, Result Plain, bool IsProbed, string Description)
    {
        public double LogRatio => Math.Log(Found.LossProbability!.Value.Value / Plain.LossProbability!.Value.Value);

        public double Information => Math.Pow(Run.StandardError(Found.LossProbability!.Value, Plain.LossProbability!.Value), -2);
    }
}
