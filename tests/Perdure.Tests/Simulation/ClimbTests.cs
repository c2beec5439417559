using Perdure.Engines.Simulation;
using Perdure.Engines.Simulation.Process.Mechanisms;
using Perdure.Engines.Simulation.Process.Repairs;
using Perdure.Engines.Simulation.RareEvents;
using Perdure.Pipeline;
using Perdure.Structure;
using static Perdure.Tests.Simulation.KnownSystem;

namespace Perdure.Tests.Simulation;

/// <summary>As <see cref="WeightTests"/>, for the systems that are probed by climbs.</summary>
public class ClimbTests
{
    private const double Precision = 0.04, Margin = 2.5 * Precision;

    private const string Chen = "correlation: {peers: chen}", Flat = "correlation: {peers: 5}";
    private const string Serial = "repair: {discipline: serial}", Restart = "repair: {discipline: restart}";

    [Fact]
    public void A_compound_hazard() => MatchesExact($"{{code: 8+6, {Chen}, {Exponential("0.5%")}}}");

    [Fact]
    public void A_busy_queue() => MatchesExact($"{{code: 10+9, {Serial}, {Exponential("150%")}}}");

    [Fact]
    public void Restarts() => MatchesExact($"{{code: 6+6, {Restart}, {Exponential("20%")}}}");

    [Fact]
    public void A_set_that_mostly_misses_several_symbols() => MatchesExact($"{{code: 4+16, mission: 30d, {Exponential("1500%")}}}");

    [Fact]
    public void Local_groups() => MatchesExact($"{{code: 'lrc:8,2,3', {Chen}, {Exponential("0.5%")}}}");

    [Fact]
    public void A_degraded_start() => MatchesExact($"{{code: 8+6, degraded: [{{drive: 2}}], {Chen}, {Exponential("0.5%")}}}");

    [Fact]
    public void Fixed_repairs_with_peers() => Holds(FlatPeers);

    /// <summary>Each drive is down for a share p of the time. A loss is the first of a run of crossings, of which a share q recur.</summary>
    [Fact]
    public void A_set_that_is_seldom_whole()
    {
        const double Load = 5 * 100 / Year, P = Load / (1 + Load), Q = 2 * Load / 19;
        var crossings = 190 * Math.Pow(P, 18) * Math.Pow(1 - P, 2) * 2 * 5;
        Holds(new("{code: 2+18, mission: 2y, drive: {failure: {afr: 500%}, repair: 100h}}", 2 * crossings * (1 - Q)));
    }

    [Fact]
    public void Older_failures_take_the_blame() => MatchesPlain("{code: 10+5, mission: 30d, drive: {failure: {afr: 1200%}, repair: 100h}}");

    /// <summary>Both groups of a node are lost together, and drives are repaired sooner than nodes.</summary>
    [Fact]
    public void Nodes_under_several_groups() => MatchesPlain(
        """
        {code: 3+3, topology: {nodes: 6, drives: 12}, placement: {domain: node}, correlation: {peers: 4},
         drive: {failure: {afr: 60%}, repair: 100h}, node: {failure: {afr: 150%}, repair: 500h}}
        """);

    [Fact]
    public void Sector_errors_and_ageing_under_a_lognormal_repair() => MatchesPlain(
        $$$"""
        {code: 5+3, {{{Flat}}}, drive: {capacity: 8TB, age: 2y, failure: {distribution: weibull, shape: 2, scale: 2y},
         sector_errors: {bit_error_rate: 1e-14}, repair: {time: 150h, distribution: lognormal, sigma: 0.7} } }
        """);

    /// <summary>The figure is from witnesses, to 5%: they take the same system if it has a detection delay of 0.004s.</summary>
    [Fact]
    public void Rebuilds_by_bandwidth() => Holds(new(
        """
        {code: 6+5, topology: {drives: 60}, placement: {scheme: declustered}, mission: 60d,
         drive: {capacity: 1TB, failure: {afr: 200%}, repair: 15MB/s}}
        """,
        4.49e-17));

    /// <summary>The backlog is a second model of the rebuilds. It guides the climbs, but their mean owes it nothing.</summary>
    [Fact]
    public void Fourteen_parities_rebuilt_by_bandwidth_converge_on_the_figure_of_the_backlog()
    {
        var scenario = Run.Parse(
            "{code: 20+14, topology: {drives: 2000}, placement: {scheme: declustered}, drive: {capacity: 8TB, failure: {afr: 4%}, repair: 10MB/s}}");
        var unit = UnitPreparation.Probed(new UnitBuilder(ModelBuilder.Build(scenario, 1, new())).Whole(), copies: 1, new());
        var ofBacklog = Assert.IsType<ClimbTarget>(Assert.Single(unit.Targets!)).Policy!.RateOfLosses * Duration.HoursPerYear;

        var result = Run.Of(scenario, Engine.Simulation, precision: 0.1, Metrics.LossProbability);

        Assert.True(result.Converged);
        Relative.Equal(ofBacklog, result.LossProbability!.Value.Value, 0.25);
    }

    /// <summary>A delay too short to matter keeps the cohorts apart.</summary>
    [Fact]
    public void Merging_cohorts_changes_nothing()
    {
        var apart = AfterSevenFailures("0.004s");
        var merged = AfterSevenFailures("0s");

        Assert.True(2 * merged.Cohorts < apart.Cohorts, $"{merged.Cohorts} against {apart.Cohorts}");
        Assert.All(Enumerable.Range(1, 4), missing => Relative.Equal(apart.HoursOwed[missing], merged.HoursOwed[missing], 1e-3));

        static (int Cohorts, double[] HoursOwed) AfterSevenFailures(string delay)
        {
            var scenario = Run.Parse(
                $$$"""
                {code: 6+7, topology: {drives: 30}, placement: {scheme: declustered}, repair: {detection_delay: {{{delay}}}},
                 drive: {capacity: 1TB, failure: {afr: 0.0001%}, repair: 15MB/s}}
                """);
            var world = MechanismTable.NewWorld(new(new UnitBuilder(ModelBuilder.Build(scenario, 1, new())).Whole()));
            world.StartPath(horizon: 100);
            for (var drive = 0; drive < 7; drive++)
            {
                world.Advance(0.3);
                world.Force(drive, Origin.Chance);
            }

            var hoursOwed = new double[8];
            world.Rebuilds!.HoursOwed(set: 0, hoursOwed);
            return (world.Rebuilds.Cohorts.Count, hoursOwed);
        }
    }

    [Fact]
    public void A_cascade_that_cannot_be_followed_is_not_called_converged()
    {
        var scenario = Run.Parse($"{{code: 8+6, correlation: {{peers: chen, bursts: {{rate: 0.01/y, share: 10%}}}}, {Exponential("0.5%")}}}");
        var result = Run.Probed(scenario, 0.5, Metrics.LossProbability, mostRounds: 1, seed: 1);

        Assert.False(result.Converged);
        Assert.Contains(result.Doubts, doubt => doubt.Kind == DoubtKind.Model && doubt.Reason.Contains("cascades", StringComparison.Ordinal));
    }

    private static string Exponential(string afr) => $"drive: {{failure: {{afr: {afr}}}, repair: {{time: 100h, distribution: exponential}}}}";

    private static void Holds(KnownSystem system) =>
        Relative.Equal(system.LossProbability, Climbed(system.Yaml).LossProbability!.Value.Value, Margin);

    private static void MatchesExact(string yaml) => Matches(yaml, Run.Of(Run.Parse(yaml), Engine.Exact, Precision, Metrics.LossProbability));

    private static void MatchesPlain(string yaml) => Matches(yaml, Run.Plain(yaml, Precision / 2, Metrics.LossProbability));

    private static void Matches(string yaml, Result expected)
    {
        var found = Climbed(yaml);
        Relative.Equal(expected.LossProbability!.Value.Value, found.LossProbability!.Value.Value, Margin);
        Assert.All(expected.Causes, cause => Assert.Equal(cause.Value, found.Causes.GetValueOrDefault(cause.Key), Margin / 2));
    }

    private static Result Climbed(string yaml)
    {
        var scenario = Run.Parse(yaml);
        var model = ModelBuilder.Build(scenario, 1, new());
        var unit = UnitPreparation.Probed(new UnitBuilder(model).Whole(), copies: 1, new());
        Assert.All(unit.Targets!, target => Assert.IsType<ClimbTarget>(target));
        return Run.Probed(scenario, Precision, Metrics.LossProbability, mostRounds: 4, seed: 1);
    }
}
