using Perdure.Tests.Simulation;

namespace Perdure.Tests.Results;

/// <summary>A risk too small for the arithmetic is said to be that, by either engine, and is not taken for an unknown one.</summary>
public class TooSafeTests
{
    private const string Wide = "code: 30+90, drive: {failure: {afr: 1%}, repair: 1h}";

    [Theory]
    [InlineData("code: 30+90, drive: {failure: {afr: 1%}, repair: {time: 1h, distribution: exponential}}")]
    [InlineData(Wide)]
    [InlineData("code: 29+51, topology: {drives: 5000}, placement: declustered, drive: {capacity: 8TB, failure: {afr: 5%}, repair: 10MB/s}")]
    public void It_meets_any_target_that_can_be_shown(string keys)
    {
        var result = Evaluate(keys);

        Assert.Null(result.LossProbability);
        Assert.Contains(TooSafe.TooUnlikely, result.Warnings);
        Assert.True(result.Converged);
        Assert.True(result.Meets(200));
        Assert.False(result.Meets(300));
    }

    /// <summary>With independent repairs, losses come as often as the state of 70 drives down ends: at 70 over the repair time.</summary>
    [Fact]
    public void A_risk_that_can_be_held_is_still_given()
    {
        var result = Evaluate("code: 31+69, drive: {failure: {afr: 100%}, repair: 10h}");

        var expected = MathNet.Numerics.Distributions.Binomial.PMF(10 / (Duration.HoursPerYear + 10), 100, 70) * 70 / 10 * Duration.HoursPerYear;
        Relative.Equal(expected, result.LossProbability!.Value.Value, 0.2);
    }

    [Fact]
    public void A_threat_is_then_the_whole_risk() =>
        Relative.Equal(1 - Math.Exp(-0.001), Evaluate(Wide + ", threats: [{name: fire, rate: 0.001/y}]").LossProbability!.Value.Value, 1e-9);

    [Fact]
    public void Such_a_copy_keeps_the_data_safe() => Assert.True(
        Evaluate($"copies: [{{name: a, restore: 1d, {Wide}}}, {{name: b, restore: 1d, code: 2x, drive: {{failure: {{afr: 1%}}, repair: 1d}}}}]")
            .Meets(200));

    private static Result Evaluate(string keys) => Run.Of(Run.Parse($"{{{keys}}}"), Engine.Auto, precision: 0.1);
}
