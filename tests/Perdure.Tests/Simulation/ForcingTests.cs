using MathNet.Numerics;
using static Perdure.Tests.Simulation.KnownSystem;

namespace Perdure.Tests.Simulation;

/// <summary>As <see cref="WeightTests"/>, for the factors of shocks, outages and bad batches.</summary>
public class ForcingTests
{
    private const double Precision = 0.03;
    private const double Margin = 2.5 * Precision;
    private const string NeverFail = "drive: {failure: {afr: 0%}, repair: 1h}";

    [Fact]
    public void One_shock_in_a_declustered_set() => Holds(Shocks);

    /// <summary>Only the first group lies in one node, which it shares with the second.</summary>
    [Fact]
    public void A_shock_finds_the_one_crowded_group() => Holds(new(
        $$$"""
        {code: 3x, topology: {nodes: 4, drives: 16}, placement: {groups: [[0, 1, 2], [3, 4, 8], [5, 9, 12], [6, 10, 13], [7, 11, 14]]},
         correlation: {shocks: [{level: node, rate: 0.0001/y, sizes: {4: 100%}}]}, {{{NeverFail}}}}
        """,
        1e-4));

    /// <summary>Two shocks of two drives each, which take four unless they share one: 6 of the 15 pairs do not.</summary>
    [Fact]
    public void Two_shocks_in_one_group() => Holds(new(
        $$$"""{code: 3+3, correlation: {shocks: [{level: system, rate: 0.0001/y, sizes: {2: 100%}}]}, {{{NeverFail}}}}""",
        6.0 / 15 * AllDown(2, 1) / 2));

    [Fact]
    public void A_shock_as_likely_as_two_failures() => Holds(new(
        """
        {code: 2x, drive: {failure: {afr: 0.01%}, repair: 100h},
         correlation: {shocks: [{level: system, rate: 2e-10/y, sizes: {2: 100%}}]}}
        """,
        2e-10 + AllDown(2, 100)));

    [Fact]
    public void Shocks_that_beat_rows() => Holds(new(
        $$$"""
        {code: 2+1 over 3+1, node: {failure: {afr: 0%}, repair: 200h}, {{{NeverFail}}},
         correlation: {shocks: [{level: node, rate: 0.0001/y, sizes: {3: 50%, 9: 50%}}]}}
        """,
        3 * AllDown(2, 200)));

    /// <summary>Any four of the seven are fatal, and often the last of them is not needed.</summary>
    [Fact]
    public void A_shock_to_local_groups() => Holds(new(
        $$$"""{code: 'lrc:4,2,1', correlation: {shocks: [{level: system, rate: 0.0001/y, sizes: {4: 100%}}]}, {{{NeverFail}}}}""",
        1e-4));

    /// <summary>Two of the three rows must miss the same two columns: always, unless both hits take just two, and then 1 time in 6.</summary>
    [Fact]
    public void Shocks_under_chained_recovery() => Holds(new(
        $$$"""
        {code: {outer: 2+1, inner: 3+1, recovery: chained}, {{{NeverFail}}},
         correlation: {shocks: [{level: node, rate: 0.0001/y, sizes: {2: 50%, 4: 50%}}]}}
        """,
        3 * AllDown(2, 1) * (0.75 + 0.25 / 6)));

    /// <summary>The node's group leaves two of its five drives without data, so 3 of the 10 pairs lie in the group.</summary>
    [Fact]
    public void A_shock_can_take_drives_without_data() => Holds(new(
        $$$"""
        {code: 2+1, topology: {nodes: 1, drives: 5}, placement: {groups: [[0, 1, 2]]}, {{{NeverFail}}},
         correlation: {shocks: [{level: node, rate: 0.0001/y, sizes: {2: 100%}}]}}
        """,
        0.3e-4));

    [Fact]
    public void Rare_long_outages() => Holds(LongOutages("720h", meanSquare: 720 * 720));

    [Fact]
    public void Rare_outages_of_random_length() =>
        Holds(LongOutages("{time: 400h, distribution: exponential}", meanSquare: 2 * 400 * 400));

    [Fact]
    public void Outages_that_begin_during_a_repair()
    {
        const string Yaml = "{code: 4+2, drive: {failure: {afr: 30%}, repair: 300h}, outages: [{level: system, rate: 12/y, time: 300h}]}";

        Holds(new(Yaml, Run.Plain(Yaml, Precision / 2, Metrics.LossProbability).LossProbability!.Value.Value));
    }

    [Fact]
    public void Outages_that_have_yet_to_begin()
    {
        const string Yaml = "{code: 2+1, drive: {failure: {afr: 100%}, repair: 30h}, outages: [{level: system, rate: 2.6/y, time: 300h}]}";

        Holds(new(Yaml, Run.Plain(Yaml, Precision / 2, Metrics.LossProbability).LossProbability!.Value.Value));
    }

    /// <summary>
    /// Given which batches are bad, places fail independently. Any three are fatal, so losses come at 3 D² times the sum of the
    /// products of every three of their rates: the cubic term of a product with one factor for each batch.
    /// </summary>
    [Fact]
    public void Bad_batches_that_earlier_failures_give_away()
    {
        const double SoundRate = 0.002, BadRate = 500 * SoundRate, ChanceOfBad = 0.01, RepairYears = 1 / Duration.HoursPerYear;

        Holds(new(
            """
            {mission: 3y, code: 3x, topology: {drives: 200}, placement: {scheme: declustered}, drive: {failure: {afr: 0.2%}, repair: 1h},
             correlation: {batches: {probability: 1%, factor: 500, size: 20} } }
            """,
            3 * RepairYears * RepairYears * Integrate.OnClosedInterval(Triples, 0, 3)));

        static double Triples(double years)
        {
            var original = Math.Exp(-BadRate * years);
            var ofBadBatch = BadRate * original + SoundRate * (1 - original);
            var one = Term(1);
            return 10 * Term(3) + 10 * 9 * Term(2) * one + SpecialFunctions.Binomial(10, 3) * one * one * one;

            double Term(int drives) => SpecialFunctions.Binomial(20, drives)
                * ((1 - ChanceOfBad) * Math.Pow(SoundRate, drives) + ChanceOfBad * Math.Pow(ofBadBatch, drives));
        }
    }

    [Fact]
    public void Rare_bad_batches() => Holds(RareBatches(afr: 1e-4));

    /// <summary>Most of the tilted paths lose data, and few of the model's do.</summary>
    [Fact]
    public void Bad_batches_that_are_sure_to_lose_data() => Holds(RareBatches(afr: 2e-3));

    [Fact]
    public void Shocks_add_to_the_repair_traffic()
    {
        const string System = "code: 4+2, topology: {nodes: 6, drives: 24}, drive: {capacity: 1TB, failure: {afr: 1%}, repair: 1h}";

        // A hit takes 3 of a node's 4 drives on average, so this doubles the failures.
        var calm = Traffic(System);
        var shocked = Traffic(System + ", correlation: {shocks: [{level: node, rate: 0.0133333/y, sizes: {2: 50%, 12: 50%}}]}");

        Relative.Equal(2 * calm, shocked, 1e-4);

        static double Traffic(string keys) =>
            Run.Of(Run.Parse($"{{{keys}}}"), Engine.Simulation, 0.2, Metrics.LossProbability).RepairBytesPerYear!.Value;
    }

    private static void Holds(KnownSystem system)
    {
        var found = Run.Probed(Run.Parse(system.Yaml), Precision, Metrics.LossProbability, mostRounds: 4, seed: 1);

        Relative.Equal(system.LossProbability, found.LossProbability!.Value.Value, Margin);
    }
}
