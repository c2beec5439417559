using Perdure.Formats;
using Perdure.Tests.Importing;
using Perdure.Tests.Sweeps;

namespace Perdure.Tests.Library;

public sealed class ImportTests : IDisposable
{
    private static readonly EvaluationOptions Rough = new() { Precision = 0.3, Metrics = Metrics.LossProbability };
    private static readonly string[] RoughFlags = ["--precision", "30%", "--metrics", "loss_probability", "--format", "json"];

    private readonly Workspace folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_Ceph_report_gives_the_scenario_and_the_riskiest_pool_of_the_command()
    {
        var report = new CephReport().Pool("images", size: 3, pgs: 16).Pool("scratch", size: 2, pgs: 16).ToString();
        var path = folder.Write("report.json", report);

        var document = ScenarioDocument.Import(path);
        var result = document.Evaluate(Rough, TestContext.Current.CancellationToken);

        Assert.Equal(CommandRun.Of("import", path).Succeeded().Output, document.ToYaml());
        Assert.Equal(CommandRun.Of(["eval", path, .. RoughFlags]).Succeeded().Output, result.ToJson() + "\n");
        Assert.Equal(("scratch", 1), (result.RiskiestPool!.Name, result.RiskiestPool.Result.FaultTolerance["node"]));
        Assert.Equal(document.ToScenario(), ScenarioDocument.ImportText(report).ToScenario());
        Assert.Equal(document.ToYaml(), ScenarioDocument.Load(path).ToYaml());
    }

    [Fact]
    public void A_copy_may_name_a_file_to_import()
    {
        folder.Write("zpool.txt", Systems.ZpoolList);
        var path = folder.Write("both.yaml", "copies: [{name: pool, file: zpool.txt, restore: 2d}]");

        var result = ScenarioDocument.Load(path).Evaluate(Rough, TestContext.Current.CancellationToken);

        Assert.Equal(CommandRun.Of(["eval", path, .. RoughFlags]).Succeeded().Output, result.ToJson() + "\n");
        Assert.Equal((5, 1), (result.DriveCount, result.DrivesDown));
    }

    [Fact]
    public void What_cannot_be_imported_is_refused_by_name()
    {
        Assert.Contains("text 1: The format is unknown", Assert.Throws<ScenarioException>(() => ScenarioDocument.ImportText("hello")).Message);
        Assert.Throws<FileNotFoundException>(() => ScenarioDocument.Import(Path.Combine(folder.Root, "missing")));
        Assert.Throws<ArgumentException>(() => ScenarioDocument.Import());
    }
}
