namespace Perdure.Tests.Simulation;

public class CascadeCoverageTests
{
    private const int Seeds = 30;

    // A second failure within the restocking time waits for the first's spare, and a third must come by then.
    private static readonly KnownSystem Stock = new(
        "{code: 4+1, drive: {failure: {afr: 0.01%}, repair: 20ms}, spares: {count: 1, restock: 48h}}",
        10 * KnownSystem.AllDown(2, 0.02 / 3600) + 5 * 5 * 4 * KnownSystem.AllDown(3, 48) / 6);

    [Fact]
    public void Converged_intervals_cover_outages_cascades_spares_batches_and_ageing_95_times_in_100()
    {
        KnownSystem[] systems =
        [
            Chain("8+5", "0.5%", "correlation: {peers: chen}"), Chain("6+4", "40%", "correlation: {peers: 5}"),
            Chain("6+5", "150%", "repair: {discipline: serial}"), Chain("6+5", "20%", "repair: {discipline: restart}"),
            KnownSystem.FlatPeers, Stock, KnownSystem.AgeingRepaired,
            KnownSystem.LongOutages("720h", 720 * 720), KnownSystem.RareBatches(afr: 1e-4),
        ];
        double[] precisions = [0.05, 0.25];
        var runs = systems.SelectMany(system => precisions.Select(precision => (system, precision))).Index()
            .SelectMany(each => Enumerable.Range(0, Seeds).Select(seed => (each.Item.system, each.Item.precision, Seed: 1000 * each.Index + seed)))
            .AsParallel()
            .Select(run => (run.precision, Covers: Covers(run.system, run.precision, run.Seed)))
            .ToArray();
        var byPrecision = runs.GroupBy(run => run.precision).Select(alike => alike.Average(run => run.Covers)).ToArray();

        // Half as many runs stray further by chance.
        Assert.True(byPrecision.Average() is >= 0.93 and <= 0.97 && byPrecision.Min() > 0.9, string.Join(", ", byPrecision));
    }

    private static int Covers(KnownSystem system, double precision, int seed)
    {
        var result = Run.Of(Run.Parse(system.Yaml), Engine.Simulation, precision, Metrics.LossProbability, seed);
        Assert.True(result.Converged);
        return result.LossProbability is var (_, low, high) && low <= system.LossProbability && system.LossProbability <= high ? 1 : 0;
    }

    private static KnownSystem Chain(string code, string afr, string more)
    {
        var yaml = $"{{code: {code}, {more}, drive: {{failure: {{afr: {afr}}}, repair: {{time: 100h, distribution: exponential}}}}}}";
        return new(yaml, Run.Of(Run.Parse(yaml), Engine.Exact, 0.01, Metrics.LossProbability).LossProbability!.Value.Value);
    }
}
