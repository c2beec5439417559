using static Perdure.Tests.SplitLevels.Systems;

namespace Perdure.Tests.SplitLevels;

/// <summary>The levels apart against <see cref="StripeByStripe"/>. Each side is good to about 5%.</summary>
public class DirectSimulationTests
{
    [Theory]
    [InlineData(1, 1, 2, 3, "failed", 60, 1000)]
    [InlineData(1, 1, 2, 18, "lost", 600, 2000)]
    [InlineData(1, 1, 5, 6, "whole", 60, 300)]
    [InlineData(1, 2, 3, 3, "lost", 100, 2000)]
    [InlineData(1, 2, 3, 9, "minimum", 300, 6000)]
    [InlineData(2, 2, 7, 3, "lost", 100, 3000)]
    [InlineData(2, 2, 7, 6, "lost", 120, 8000)]
    [InlineData(2, 2, 6, 4, "failed", 60, 2000)]
    public void Either_level_may_be_declustered(
        int data, int parity, int sets, int spread, string repair, int symbols, int draws) =>
        Agree(new(data, parity, sets, spread, repair, symbols), draws);

    [Fact]
    public void Repairs_may_wait() => Agree(new(2, 2, 7, 6, "minimum", 120) { Delay = 0.5 }, 7000);

    [Theory]
    [InlineData(7, 6, 0)]
    [InlineData(7, 3, 20)]
    public void Nodes_may_fail_as_often_as_sets_are_beaten(int sets, int spread, double nodeHours) =>
        Agree(new(2, 2, sets, spread, "lost", 60) { NodeMttf = 3e7, NodeHours = nodeHours }, 3000);

    // About five, for which a smooth flow would give a fifth less.
    [Fact]
    public void A_set_may_lose_only_a_few_stripes() => Agree(new(1, 1, 2, 12, "lost", 60), 10_000);

    // A further failure beats 4% and 7% of these sets again, which counts twice.
    [Theory]
    [InlineData(3, 2000)]
    [InlineData(6, 4000)]
    public void Drives_may_fail_while_a_beaten_set_still_rebuilds(int spread, double mttf) =>
        Agree(new(1, 1, 2, spread, "lost", 120) { Mttf = mttf }, 3000);

    private static void Agree(SmallSystem system, int draws)
    {
        var (rate, shareLost, error) = new StripeByStripe(system).Run(draws);
        var result = Solve(system.Scenario, 0.07);
        Assert.InRange(error, 0, 0.08);
        Near(rate, 1 / result.MttdlHours?.Value, 0.1);
        Near(shareLost, result.Eafdl?.Value / Duration.HoursPerYear, 0.1);
    }
}
