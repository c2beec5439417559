namespace Perdure.Tests.Simulation;

public class CoverageTests
{
    private const int Seeds = 120;

    // From a loss in most missions to one in 1e30.
    private static readonly (string Code, string Afr, string Discipline, int Groups)[] Systems =
    [
        ("3+1", "300%", "parallel", 1),
        ("4+2", "200%", "parallel", 20),
        ("8+2", "20%", "serial", 1),
        ("lrc:6,2,2", "30%", "parallel", 1),
        ("6+3", "10%", "restart", 1),
        ("17+3", "0.4%", "parallel", 500),
        ("14+6", "2%", "serial", 1),
        ("12+9", "0.8%", "parallel", 1),
    ];

    [Fact]
    public void Intervals_cover_the_exact_answers_95_times_in_100()
    {
        var (covered, probabilities) = (new List<double>(), new List<double>());
        foreach (var (code, afr, discipline, groups) in Systems)
        {
            var scenario = Run.Parse($"{{code: '{code}', topology: {{drives: {groups * Code.Parse(code).Width}}}, repair: {{discipline: {discipline}}}, drive: {{failure: {{afr: {afr}}}, repair: {{time: 100h, distribution: exponential}}}}}}");
            var exact = Run.Of(scenario, Engine.Exact, 0.01);
            var hits = Enumerable.Range(0, Seeds).AsParallel().Sum(seed =>
            {
                var found = Run.Of(scenario, Engine.Simulation, 0.05, Metrics.LossProbability | Metrics.Mttdl, 1000 * covered.Count + seed);
                return Covers(found.LossProbability, exact.LossProbability) + Covers(found.MttdlHours, exact.MttdlHours);
            });
            covered.Add(hits / (2.0 * Seeds));
            probabilities.Add(exact.LossProbability!.Value.Value);
        }

        Assert.True(probabilities.Max() > 0.5 && probabilities.Min() < 1e-30, string.Join(", ", probabilities));
        Assert.True(covered.Average() is >= 0.93 and <= 0.97 && covered.Min() > 0.88, string.Join(", ", covered));
    }

    [Fact]
    public void Intervals_cover_closed_forms_that_the_exact_engine_does_not_know()
    {
        const int SeedsEach = 40;
        KnownSystem[] systems =
        [
            KnownSystem.Nodes("parallel"), KnownSystem.Nodes("serial"), KnownSystem.Declustered, KnownSystem.Spares,
            KnownSystem.Bursts, KnownSystem.SectorErrors, KnownSystem.Peers, KnownSystem.Ageing,
            KnownSystem.Shocks,
        ];
        var covered = systems.Select((system, number) =>
        {
            var scenario = Run.Parse(system.Yaml);
            return Enumerable.Range(0, SeedsEach).AsParallel().Average(seed =>
            {
                var found = Run.Of(scenario, Engine.Simulation, 0.1, Metrics.LossProbability, 1000 * number + seed);
                return Covers(found.LossProbability, Estimate.Exactly(system.LossProbability));
            });
        }).ToArray();

        // True intervals fail each of these three bounds with fewer than one random stream in 1,000.
        Assert.True(covered.Average() is >= 0.9 and <= 0.99 && covered.Min() >= 0.775, string.Join(", ", covered));
    }

    private static int Covers(Estimate? found, Estimate? exact) => found!.Value.Low <= exact!.Value.Value && exact.Value.Value <= found.Value.High ? 1 : 0;
}
