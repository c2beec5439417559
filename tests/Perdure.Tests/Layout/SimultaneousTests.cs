using MathNet.Numerics;
using Perdure.Analysis.Simultaneous;
using Perdure.Numerics;
using Perdure.Structure;
using Perdure.Tests.Effects;

namespace Perdure.Tests.Layout;

/// <summary>Parts that fail together, and the failures survived from a degraded state, against trying every choice.</summary>
public class SimultaneousTests
{
    private const string Drive = "drive: {failure: {afr: 1%}, repair: 1d}";

    public static TheoryData<string> Systems =>
    [
        "code: 3+2, topology: {nodes: 5, drives: 15}, degraded: [{drive: 1}]",
        "code: 3+2, topology: {nodes: 7, drives: 14}, placement: {domain: node, placement_groups: 6}, degraded: [{drive: 0}]",
        "code: 4+3, topology: {nodes: 5, drives: 15}, placement: {scheme: declustered, domain: node, symbols_per_domain: 2}, degraded: [{drive: 0}]",
        "code: 3x, topology: {racks: 3, nodes: 6, drives: 12}, placement: {scheme: declustered, domain: rack}, degraded: [{node: 0}]",
        "code: 'lrc:6,2,2', topology: {nodes: 5, drives: 10}, degraded: [{drive: 0}, {drive: 4}]",
        "code: 'lrc:6,3,2', topology: {nodes: 11, drives: 11}, degraded: [{drive: 0}, {drive: 3}, {drive: 6}]",
        "code: 2+2 over 3+1, degraded: [{drive: 0}, {drive: 1}, {drive: 4}]",
        "topology: {nodes: 6, drives: 12}, pools: [{name: a, code: 3x, placement: {domain: node}}, {name: b, code: 4+2}], degraded: [{drive: 3}]",
    ];

    [Theory]
    [MemberData(nameof(Systems))]
    public void Counting_sampling_and_the_tolerance_agree_with_every_choice(string system)
    {
        var model = Cases.Model($"{{{system}, {Drive}}}");

        foreach (var (level, tolerated) in FaultTolerance.Now(model))
        {
            var number = model.Hardware.LevelNamed(level);
            var shares = SharesThatLose(model, number);
            Assert.Equal(Array.FindIndex(shares, share => share > 0) - 1, tolerated);
            for (var count = 1; count < Math.Min(shares.Length, tolerated + 4); count++)
            {
                var failures = new JointFailures(model, number);
                Relative.Equal(shares[count], new CaseCounter(failures, count).Chance()!.Value, 1e-12);
                if (shares[count] > 0)
                    Relative.Covers(shares[count], new CaseSampler(failures, count, new RandomStream(1)).Chance(0.04, TestContext.Current.CancellationToken), 1e-12);
            }
        }
    }

    [Fact]
    public void A_tiny_chance_among_many_groups_is_exact_and_one_among_too_many_choices_is_sampled()
    {
        var groups = AtOnce.Of(Cases.Model($"{{code: 8+3, topology: {{drives: 11000}}, {Drive}}}"), "drive", 4, new(), TestContext.Current.CancellationToken);
        var scattered = AtOnce.Of(
            Cases.Model($"{{code: 8+3, topology: {{drives: 5000}}, placement: {{placement_groups: 1000}}, {Drive}}}"), "drives", 5, new(), TestContext.Current.CancellationToken);

        Relative.Covers(1000 * SpecialFunctions.Binomial(11, 4) / SpecialFunctions.Binomial(11000, 4), groups.LossProbability, 1e-9, widest: 0);
        Relative.Covers(
            1000 * (SpecialFunctions.Binomial(11, 4) * 4989 + SpecialFunctions.Binomial(11, 5)) / SpecialFunctions.Binomial(5000, 5),
            scattered.LossProbability);
        Assert.True(scattered.LossProbability.High > scattered.LossProbability.Low);
    }

    [Fact]
    public void Failures_may_miss_all_of_a_few_stripes()
    {
        // There are 1,000 × 100 / 5 stripes, each on one of the C(100, 5) choices of drives.
        var model = Cases.Model("{code: 5x, topology: {drives: 100}, placement: declustered, drive: {capacity: 4000KiB, failure: {afr: 1%}, repair: 1d}}");

        Relative.Covers(1 - Math.Exp(-20_000 / SpecialFunctions.Binomial(100, 5)), AtOnce.Of(model, "drive", 5, new(), TestContext.Current.CancellationToken).LossProbability, 1e-6);
    }

    [Theory]
    [InlineData("rack=1", "no rack")]
    [InlineData("drive=7", "6 working")]
    [InlineData("3", "level=count")]
    public void Parts_that_are_not_there_are_refused(string parts, string message) =>
        CommandRun.WithInput($"{{code: 4+2, {Drive}}}", "eval", "-", "--at-once", parts).Refused(message);

    [Theory]
    [InlineData("0,7", false, 0)]
    [InlineData("0-2", true, 0.5)]
    [InlineData("0,1,6,7", false, 0)]
    public void Failed_nodes_are_those_of_the_whole_system(string nodes, bool isLost, double fraction)
    {
        const string Yaml = "{code: 4+2, topology: {nodes: 12, drives: 12}, placement: {groups: [[0, 1, 2, 3, 4, 5], [6, 7, 8, 9, 10, 11]]}}";
        var json = CommandRun.WithInput(Yaml, "layout", "-", "--failed-nodes", nodes, "--format", "json").Json;

        Assert.Equal(isLost, json.GetProperty("data_lost").GetBoolean());
        Assert.Equal(fraction, json.GetProperty("system").GetProperty("fraction_lost").GetDouble());
    }

    // By how many of the level's working parts fail. A declustered set is tried on every stripe that its caps allow.
    private static double[] SharesThatLose(SystemModel model, int level)
    {
        var tree = model.Tree;
        static int Mask(IEnumerable<int> drives) => drives.Sum(drive => 1 << drive);
        var down = Mask(model.DrivesDown);
        int[] parts = [.. Enumerable.Range(0, tree.Count).Where(part => tree.Level(part) == level)
            .Select(part => Mask(tree.DrivesIn(part))).Where(mask => (mask & ~down) != 0)];
        var stripes = model.Families.SelectMany(family => Enumerable.Range(0, family.Count)
            .SelectMany(set => StripesOf(family, family[set].ToArray())).Select(drives => (family.Code, Drives: drives, Mask: Mask(drives)))).ToArray();
        var shares = new double[parts.Length + 1];
        for (var choice = 0; choice < 1 << parts.Length; choice++)
        {
            var failed = parts.Where((_, part) => (choice >> part & 1) == 1).Aggregate(down, (all, mask) => all | mask);
            var isLost = Array.Exists(stripes, stripe => int.PopCount(stripe.Mask & failed) >= stripe.Code.Distance
                && stripe.Code.Loses([.. Enumerable.Range(0, stripe.Drives.Length).Where(place => (failed >> stripe.Drives[place] & 1) == 1)]));
            shares[int.PopCount(choice)] += isLost ? 1 : 0;
        }

        return [.. shares.Select((losing, count) => losing / SpecialFunctions.Binomial(parts.Length, count))];

        IEnumerable<int[]> StripesOf(StripeFamily family, int[] drives) => !family.IsDeclustered ? [drives] : Enumerable.Range(0, 1 << drives.Length)
            .Where(choice => int.PopCount(choice) == family.Code.Width)
            .Select(choice => drives.Where((_, place) => (choice >> place & 1) == 1).ToArray())
            .Where(stripe => stripe.CountBy(drive => tree.At(drive, family.Domain)).All(part => part.Value <= family.Caps[family.Domain]));
    }
}
